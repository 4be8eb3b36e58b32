/* Cancelling a searching thread asynchronously ends that thread alone. Its cleanup handlers run,
 * and the pattern still works. */

#include "interrupt.h"
#include <pthread.h>
#include <sys/time.h>

static const struct sample *sample;
static regex_t regex;
static int cleanups;

static void clean_up(void *unused)
{
    (void)unused;
    cleanups++;
}

/* A request from another thread could arrive inside malloc. This one unwinds the stack from a
 * signal handler in just the same way. */
static void cancel_self(int signal)
{
    (void)signal;
    if (!is_allocating)
        pthread_cancel(pthread_self());
}

static void mask_ticks(int how)
{
    sigset_t ticks;
    sigemptyset(&ticks);
    sigaddset(&ticks, SIGALRM);
    pthread_sigmask(how, &ticks, NULL);
}

static void *search(void *unused)
{
    regmatch_t spans[MAX_SPANS];
    int length = strlen(sample->subject);
    pthread_cleanup_push(clean_up, NULL);
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 500}, {0, 500}}, NULL);
    mask_ticks(SIG_UNBLOCK);
    for (;;) {
        regexec(&regex, sample->subject, span_count(&regex), spans, 0);
        regexec(&regex, sample->subject, 0, NULL, 0);
        re_search(&regex, sample->subject, length, 0, length, NULL);
    }
    pthread_cleanup_pop(0);
    return unused;
}

static void test(const struct sample *next)
{
    sample = next;
    CHECK(regcomp(&regex, sample->pattern, sample->cflags) == 0);
    for (int round = 0; round < 6; round++) {
        pthread_t thread;
        void *result;
        if (round == 3 && strlen(sample->subject) < 100)
            warm(&regex, sample->subject);
        cleanups = 0;
        CHECK(pthread_create(&thread, NULL, search, NULL) == 0);
        CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED && cleanups == 1);
        /* Ignoring the signal discards a tick that is pending. */
        setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
        signal(SIGALRM, signal(SIGALRM, SIG_IGN));
        CHECK_TEXT(answer(&regex, sample->subject, 0), sample->wanted);
    }
    regfree(&regex);
}

int main(void)
{
    mask_ticks(SIG_BLOCK);
    signal(SIGALRM, cancel_self);
    for_each_sample(test);
    test(&(struct sample){ERE, MANY_STATES, coin_flips(20000), "NOMATCH"});
    return verdict();
}
