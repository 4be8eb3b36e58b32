/* Fails each allocation in turn, alone and with all that follow it. Every call must give the right
 * answer or REG_ESPACE, keep errno, leak nothing, and leave the pattern working. */

#include "heap.h"
#include "samples.h"
#include <limits.h>
#include <rposix.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct sample *sample;

static void stop_failing(void)
{
    heap.last_failure = -1;
}

static void check_answer(const char *got)
{
    if (strcmp(got, "ESPACE"))
        CHECK_TEXT(got, sample->wanted);
}

static void through_posix(void)
{
    regex_t regex;
    int code = regcomp(&regex, sample->pattern, sample->cflags), matches = *sample->wanted == '(';
    if (code) {
        CHECK(code == REG_ESPACE);
        return;
    }
    for (int call = 0; call < CALLS_TO_WARM / 2 && !failures; call++) {
        check_answer(answer(&regex, sample->subject, 0));
        code = regexec(&regex, sample->subject, 0, NULL, 0);
        CHECK(code == REG_ESPACE || code == !matches);
    }
    stop_failing();
    CHECK_TEXT(answer(&regex, sample->subject, 0), sample->wanted);
    regfree(&regex);
}

static void through_gnu(void)
{
    static unsigned char swap_case[256] = {['a'] = 'A', ['b'] = 'B', ['A'] = 'A', ['B'] = 'B'};
    struct re_registers regs = {0};
    regex_t small = {0}, large = {0};
    const char *messages[] = {re_compile_pattern("b", 1, &small),
                              re_compile_pattern("\\(A\\)\\(B*\\)", 11, &large)};
    if (!messages[0] && !messages[1]) {
        int at = re_search_2(&small, "a", 1, "bb", 2, 0, 3, &regs, 3);
        CHECK(at == -2 || (at == 1 && regs.end[0] == 2));
        large.regs_allocated = small.regs_allocated;
        large.translate = swap_case;
        for (int range = -3; range <= 3; range += 6) {
            at = re_search(&large, "babb", 4, range < 0 ? 3 : 0, range, &regs);
            CHECK(at == -2 || (at == 1 && regs.end[2] == 4));
        }
        large.translate = NULL;
        at = re_compile_fastmap(&large);
        CHECK(at == -2 || (at == 0 && large.fastmap['A']));
    }
    for (size_t i = 0; i < COUNT(messages); i++)
        CHECK(!messages[i] || !strcmp(messages[i], "Memory exhausted"));
    free(regs.start);
    free(regs.end);
    regfree(&small);
    regfree(&large);
}

static void through_handles(void)
{
    rposix_error error;
    rposix_span spans[2];
    rposix_options *options = rposix_options_new();
    if (options && rposix_options_set_previous(options, "(\\w+)!", 6) == RPOSIX_OK) {
        rposix_regex *regex = rposix_compile("", 0, options, &error);
        int code = regex ? rposix_search(regex, " жж!", 6, 0, 0, spans, 2) : error.code;
        CHECK(code == RPOSIX_ESPACE || (code == RPOSIX_OK && spans[1].end == 5));
        rposix_free(regex);
    }
    rposix_options_free(options);
}

/* Returns whether the scenario made enough requests to reach the first failure. */
static int run_failing(void (*scenario)(void), long first, long last)
{
    heap.requests = 0, heap.first_failure = first, heap.last_failure = last;
    errno = EDOM;
    scenario();
    CHECK(errno == EDOM);
    stop_failing();
    return heap.requests > first;
}

/* Some engines allocate in every call, and past the first few calls that is nothing new. */
static long next_failure(long request)
{
    return request + 1 + (request > 150 ? request / 16 : 0);
}

static void fail_each(void (*scenario)(void))
{
    /* What is built once for a locale stays. */
    scenario();
    long blocks = heap.blocks, request = 0;
    int before = failures;
    for (; failures == before && run_failing(scenario, request, request); request = next_failure(request)) {
        run_failing(scenario, request, LONG_MAX);
        CHECK(heap.blocks == blocks);
    }
    if (!CHECK(request > 0 && failures == before))
        fprintf(stderr, "  near allocation %ld\n", request);
}

static void fail_each_in_sample(const struct sample *next)
{
    sample = next;
    fail_each(through_posix);
}

/* A locale's data is built only once, so each failure needs a process that has not built it. */
static void fail_each_in_first_use(const char *locale, struct sample first)
{
    enum { REACHED = 10, NOT_REACHED };
    int status = 0;
    sample = &first;
    if (!enter_locale(locale))
        return;
    for (long request = 0; request == 0 || WEXITSTATUS(status) == REACHED;
         request = next_failure(request)) {
        if (fork() == 0) {
            failures = 0;
            int reached = run_failing(through_posix, request, request);
            /* libc never retries a converter that it failed to load, so REG_ESPACE may last. */
            if (strcmp(locale, "C") && mblen(first.subject + 1, MB_CUR_MAX) < 0)
                through_posix();
            else
                EXPECT(first.cflags, first.pattern, first.subject, first.wanted);
            _exit(failures ? EXIT_FAILURE : reached ? REACHED : NOT_REACHED);
        }
        wait(&status);
        if (!CHECK(WIFEXITED(status) && WEXITSTATUS(status) >= REACHED))
            fprintf(stderr, "  at allocation %ld of the first use of %s\n", request, locale);
    }
}

int main(void)
{
    fail_each_in_first_use("C", (struct sample){REG_INFERNO | REG_ICASE, "жs+", "ЖſS", "(0,5)"});
    fail_each_in_first_use("en_US.UTF-8",
                           (struct sample){REG_ICASE, "[a-z][[=o=]]ж\\w", "-Éôжж", "(1,9)"});
    fail_each_in_first_use("ru_RU.KOI8-R", (struct sample){REG_ICASE, "\xd6\\w", "-\xf6\xd6", "(1,3)"});
    fail_each_in_first_use("ja_JP.EUC-JP",
                           (struct sample){0, "\xa4\xa2[[:jhira:]]", "-\xa4\xa2\xa4\xa4", "(1,5)"});
    for_each_sample(fail_each_in_sample);
    fail_each(through_gnu);
    fail_each(through_handles);
    return verdict();
}
