/* A child that is forked during the first compilation in a locale can compile too.
 *
 * The bad moment is while duplocale holds libc's locale lock. To stop there, duplocale is given a
 * read-only block, and the handler of the fault has another thread fork. */

#include "../check.h"
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

void *__libc_malloc(size_t);

static void *volatile trap, *volatile next_block;
static volatile int forks;
static locale_t english, turkish;

void *malloc(size_t size)
{
    void *block = next_block;
    next_block = NULL;
    return block ? block : __libc_malloc(size);
}

locale_t duplocale(locale_t locale)
{
    locale_t (*real)(locale_t) = (locale_t(*)(locale_t))dlsym(RTLD_NEXT, "duplocale");
    if (!trap)
        next_block = trap = mmap(NULL, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return real(locale);
}

static void in_child(void (*work)(void))
{
    int status;
    if (fork() == 0) {
        sigset_t none;
        sigemptyset(&none);
        sigprocmask(SIG_SETMASK, &none, NULL);
        alarm(20);
        work();
        _exit(verdict());
    }
    wait(&status);
    CHECK(WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS);
}

static void compile_in_each_locale(void)
{
    char message[80];
    EXPECT(REG_EXTENDED, "[[:alpha:]]+", "1éa", "(1,4)");
    uselocale(english);
    EXPECT(REG_ICASE, "i[a-z]", "İéIé", "(4,7)");
    uselocale(turkish);
    EXPECT(REG_ICASE, "i[a-z]", "IéİÉ", "(3,7)");
    regerror(REG_NOMATCH, NULL, message, sizeof message);
    CHECK_TEXT(message, "No match");
}

static void *fork_now(void *unused)
{
    in_child(compile_in_each_locale);
    return unused;
}

static void on_fault(int signal)
{
    pthread_t other;
    (void)signal;
    forks++;
    CHECK(pthread_create(&other, NULL, fork_now, NULL) == 0 && pthread_join(other, NULL) == 0);
    mprotect(trap, 4096, PROT_READ | PROT_WRITE);
}

/* This needs no lock, so a child can even call setlocale. */
static void in_the_global_locale(void)
{
    EXPECT(0, "[[:alpha:]]", "1é", "(1,3)");
    CHECK(forks == 0);
}

static void in_a_threads_locale(void)
{
    uselocale(english);
    EXPECT(0, "[a-z]", "1é", "(1,3)");
    CHECK(forks == 1);
}

int main(void)
{
    if (!enter_locale("en_US.UTF-8") || !enter_locale("tr_TR.UTF-8") || !enter_locale("C.UTF-8"))
        return verdict();
    english = newlocale(LC_ALL_MASK, "en_US.UTF-8", NULL);
    turkish = newlocale(LC_ALL_MASK, "tr_TR.UTF-8", NULL);
    signal(SIGSEGV, on_fault);
    in_child(in_the_global_locale);
    in_child(in_a_threads_locale);
    return verdict();
}
