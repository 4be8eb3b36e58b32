/* Caches are bounded, regfree returns everything, and threads that end leave nothing behind. */

#include "heap.h"
#include "samples.h"
#include <pthread.h>
#include <rposix.h>

static const struct sample *sample;
static regex_t shared;

static void *search(void *unused)
{
    for (int call = 0; call < 20; call++)
        CHECK_TEXT(answer(&shared, sample->subject, 0), sample->wanted);
    return unused;
}

static void come_and_go(int threads)
{
    while (threads--) {
        /* A stack of its own gives each thread another address and identity. */
        static char stacks[64][128 << 10] __attribute__((aligned(4096)));
        pthread_t thread;
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        pthread_attr_setstack(&attributes, stacks[threads % 64], sizeof *stacks);
        CHECK(pthread_create(&thread, &attributes, search, NULL) == 0);
        pthread_join(thread, NULL);
    }
}

static void nothing_stays(const struct sample *next)
{
    /* What is built once for a locale stays. */
    sample = next;
    EXPECT(sample->cflags, sample->pattern, sample->subject, sample->wanted);

    long before = heap.blocks;
    CHECK(regcomp(&shared, sample->pattern, sample->cflags) == 0);
    warm(&shared, sample->subject);
    come_and_go(4);
    long after_a_few = heap.bytes;
    come_and_go(64);
    CHECK(heap.bytes <= after_a_few + 1024);
    regfree(&shared);
    CHECK(heap.blocks == before);
}

/* The most heap taken by a search whose automaton has millions of states. */
static long peak_with_budget(const char *pattern, const char *text, int64_t budget)
{
    rposix_span spans[3];
    rposix_options *options = rposix_options_new();
    if (budget)
        CHECK(rposix_options_set(options, RPOSIX_OPTION_CACHE_BUDGET, budget) == RPOSIX_OK);
    long before = heap.peak_bytes = heap.bytes;
    rposix_regex *regex = rposix_compile(pattern, strlen(pattern), options, NULL);
    for (size_t at = 0; at + 1000 <= strlen(text); at += 1000)
        CHECK(rposix_search(regex, text + at, 1000, 0, 0, spans, 3) <= RPOSIX_NOMATCH);
    rposix_free(regex);
    rposix_options_free(options);
    return heap.peak_bytes - before;
}

static void caches_are_bounded(void)
{
    const char *patterns[] = {"a[ab]{24}[cd]", "^([ab]*)a([ab]{20})", "([ab]{20}a[ab]*)b$"};
    char *text = coin_flips(300000);
    for (size_t i = 0; i < COUNT(patterns); i++) {
        long usual = peak_with_budget(patterns[i], text, 0);
        long small = peak_with_budget(patterns[i], text, 64 << 10);
        if (!CHECK(usual <= 3 << 20 && small <= 256 << 10))
            fprintf(stderr, "  %s took %ld and %ld bytes\n", patterns[i], usual, small);
    }
    free(text);
}

static void recompiling_frees_the_old_pattern(void)
{
    regex_t regex = {0};
    long before = heap.blocks;
    for (int i = 0; i < 10; i++)
        CHECK(re_compile_pattern("a*b", 3, &regex) == NULL);
    regfree(&regex);
    CHECK(heap.blocks == before);
}

int main(void)
{
    for_each_sample(nothing_stays);
    caches_are_bounded();
    recompiling_frees_the_old_pattern();
    return verdict();
}
