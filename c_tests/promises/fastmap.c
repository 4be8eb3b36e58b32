/* When threads share a pattern that has a fastmap, one of them fills it, and the others neither
 * write it nor wait.
 *
 * The fastmap lies on a read-only page, so that its first writer stops in a signal handler. */

#include "../check.h"
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

static regex_t regex;
static volatile sig_atomic_t writers;

static void *search(void *unused)
{
    CHECK(re_search(&regex, "--yz", 4, 0, 4, NULL) == 2);
    return unused;
}

static void on_write(int signal)
{
    (void)signal;
    if (++writers == 1) {
        pthread_t other;
        sigset_t none;
        sigemptyset(&none);
        pthread_sigmask(SIG_SETMASK, &none, NULL);
        CHECK(pthread_create(&other, NULL, search, NULL) == 0 && pthread_join(other, NULL) == 0);
        CHECK(!regex.fastmap_accurate);
    }
    mprotect(regex.fastmap, 256, PROT_READ | PROT_WRITE);
}

int main(void)
{
    const char expected[256] = {['a'] = 1, ['x'] = 1, ['y'] = 1};
    CHECK(re_compile_pattern("ab\\|[xy]z", 9, &regex) == NULL);
    regex.fastmap = mmap(NULL, 256, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    signal(SIGSEGV, on_write);
    search(NULL);
    CHECK(writers == 1 && regex.fastmap_accurate && !memcmp(regex.fastmap, expected, 256));

    /* It is filled again only on request. */
    memset(regex.fastmap, 0, 256);
    search(NULL);
    CHECK(!regex.fastmap['a']);
    regex.fastmap_accurate = 0;
    search(NULL);
    CHECK(regex.fastmap_accurate && !memcmp(regex.fastmap, expected, 256));

    regex.fastmap = NULL;
    regfree(&regex);
    return verdict();
}
