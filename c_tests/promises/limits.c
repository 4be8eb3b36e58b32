/* Large patterns work, patterns past a limit are refused, and all of it fits a 128 KiB stack. */

#include "samples.h"
#include <pthread.h>

/* Checks the whole match, with every group asked for, and frees both texts. */
#define LARGE(cflags, pattern, subject, wanted) large(cflags, pattern, subject, wanted, __LINE__)

static void large(int cflags, char *pattern, char *subject, const char *wanted, int line)
{
    regex_t regex;
    int code = regcomp(&regex, pattern, cflags);
    regmatch_t *spans = calloc(regex.re_nsub + 1, sizeof *spans);
    if (code == 0)
        code = regexec(&regex, subject, regex.re_nsub + 1, spans, 0);
    check_text(described(code, spans, 1), wanted, __FILE__, line, "the pattern");
    regfree(&regex);
    free(spans);
    free(pattern);
    free(subject);
}

static char *nested(const char *open, const char *inside, const char *close, size_t depth)
{
    char *head = repeated("", open, depth, inside), *whole = repeated(head, close, depth, "");
    free(head);
    return whole;
}

static char *alternatives(int count)
{
    char *pattern = malloc(count * 16), *end = pattern;
    for (int i = 0; i < count; i++)
        end += sprintf(end, "%sw%08xs", i ? "|" : "", i * 2654435761u);
    return pattern;
}

static void within_the_limits(void)
{
    LARGE(ERE, nested("(", "a", ")", 1000), strdup("ba"), "(1,2)");
    LARGE(ERE, nested("(", "a", ")", 10000), strdup("ba"), "(1,2)");
    LARGE(ERE, nested("(", "a", ")*", 1000), strdup("aaa"), "(0,3)");
    LARGE(ERE, nested("(b|", "a", ")c", 1000), repeated("a", "c", 1000, ""), "(0,1001)");
    LARGE(0, nested("\\(", "a", "\\)", 1000), strdup("ba"), "(1,2)");
    LARGE(REG_PERL, nested("(", "a", ")+?", 1000), strdup("baa"), "(1,2)");
    LARGE(REG_INFERNO, nested("(", "a", ")", 1000), strdup("ba"), "(1,2)");
    LARGE(ERE, repeated("a", "+", 5000, ""), strdup("aaa"), "(0,3)");
    LARGE(ERE, repeated("", "(a?)", 2000, ""), repeated("", "a", 1000, ""), "(0,1000)");
    LARGE(ERE, alternatives(50000), repeated("", "- ", 20000, "w9e3779b1s"), "(40000,40010)");
    LARGE(ERE, repeated("", "ab", 500000, ""), repeated("b", "ab", 500000, ""), "(1,1000001)");
    LARGE(ERE, strdup("a{0,32767}b"), repeated("", "a", 32768, "b"), "(1,32769)");
    LARGE(ERE, strdup("^((a|b)*)c"), repeated("", "ab", 500000, "c"), "(0,1000001)");
    LARGE(ERE, strdup("^(a|b)*\\1$"), repeated("", "ab", 50000, "b"), "(0,100001)");
}

static void past_the_limits(void)
{
    LARGE(ERE, nested("(", "a", ")", 10001), strdup("a"), "ESIZE");
    LARGE(REG_PERL, nested("(?:", "a", ")", 200000), strdup("a"), "ESIZE");
    LARGE(ERE, repeated("", "a", (16 << 20) + 1, ""), strdup("a"), "ESIZE");
    REFUSED(ERE, "a{32768}", "ESIZE");
    REFUSED(ERE, "a{99999999999999999999}", "ESIZE");
    REFUSED(ERE, "((a{1000}){1000}){1000}", "ESIZE");
}

static void ordinary(const struct sample *sample)
{
    EXPECT(sample->cflags, sample->pattern, sample->subject, sample->wanted);
}

static void *on_small_stack(void *unused)
{
    for_each_sample(ordinary);
    within_the_limits();
    past_the_limits();
    return unused;
}

int main(void)
{
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    CHECK(pthread_attr_setstacksize(&attributes, 128 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, on_small_stack, NULL) == 0);
    pthread_join(thread, NULL);
    return verdict();
}
