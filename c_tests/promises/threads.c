/* Many threads share one pattern, cold and warm, while they also compile their own. */

#include "samples.h"
#include <pthread.h>

enum { THREADS = 8 };

static const struct sample *sample;
static regex_t shared;
static pthread_barrier_t ready;

static void *search(void *unused)
{
    int length = strlen(sample->subject), matches = *sample->wanted == '(';
    pthread_barrier_wait(&ready);
    for (int call = 0; call < CALLS_TO_WARM; call++) {
        CHECK_TEXT(answer(&shared, sample->subject, 0), sample->wanted);
        CHECK((re_search(&shared, sample->subject, length, 0, length, NULL) >= 0) == matches);
        if (call % 100 == 0) {
            regex_t own;
            CHECK(regcomp(&own, sample->pattern, sample->cflags) == 0);
            CHECK_TEXT(answer(&own, sample->subject, 0), sample->wanted);
            regfree(&own);
        }
    }
    return unused;
}

static void test(const struct sample *next)
{
    pthread_t threads[THREADS];
    sample = next;
    CHECK(regcomp(&shared, sample->pattern, sample->cflags) == 0);
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, search, NULL) == 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    regfree(&shared);
}

int main(void)
{
    pthread_barrier_init(&ready, NULL, THREADS);
    for_each_sample(test);
    return verdict();
}
