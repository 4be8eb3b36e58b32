/* A child forked while other threads match and compile can do both. */

#include "samples.h"
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 3, ROUNDS = 12, FORKS = 6 };

static regex_t shared[COUNT(samples)];
static int done;

static void match_and_compile(void)
{
    for (size_t i = 0; i < COUNT(samples); i++) {
        regex_t own;
        CHECK(regcomp(&own, samples[i].pattern, samples[i].cflags) == 0);
        CHECK_TEXT(answer(&own, samples[i].subject, 0), samples[i].wanted);
        regfree(&own);
        for (int call = 0; call < 50; call++)
            CHECK_TEXT(answer(&shared[i], samples[i].subject, 0), samples[i].wanted);
    }
}

static void *keep_busy(void *unused)
{
    while (!__atomic_load_n(&done, __ATOMIC_RELAXED))
        match_and_compile();
    return unused;
}

static void in_child(void (*work)(void))
{
    int status;
    if (fork() == 0) {
        /* A child that waits for a thread it does not have must not outlive the test. */
        alarm(60);
        work();
        _exit(verdict());
    }
    wait(&status);
    CHECK(WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS);
}

static void use_and_free(void)
{
    match_and_compile();
    for (size_t i = 0; i < COUNT(samples); i++)
        regfree(&shared[i]);
}

static void fork_under_load(void)
{
    pthread_t threads[THREADS];
    for (size_t i = 0; i < COUNT(samples); i++)
        CHECK(regcomp(&shared[i], samples[i].pattern, samples[i].cflags) == 0);
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, keep_busy, NULL) == 0);
    for (int i = 0; i < FORKS; i++)
        in_child(use_and_free);
    __atomic_store_n(&done, 1, __ATOMIC_RELAXED);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

int main(void)
{
    /* Each round is a new process, so that forks also fall among things that are built once. */
    for (int round = 0; round < ROUNDS && !failures; round++)
        if (enter_locale(sample_locales[round % COUNT(sample_locales)]))
            in_child(fork_under_load);
    return verdict();
}
