/* What callers of POSIX's four functions rely on. glibc passes this test too. */

#include "../check.h"
#ifndef _WIN32
#include <sys/mman.h>
#endif

static regex_t compiled(const char *pattern, int cflags)
{
    regex_t regex;
    memset(&regex, 0xa5, sizeof regex);
    CHECK(regcomp(&regex, pattern, cflags | REG_EXTENDED) == 0);
    return regex;
}

#define ANSWERS(pattern, cflags, call, wanted) \
    do { \
        regex_t regex = compiled(pattern, cflags); \
        CHECK_TEXT(call, wanted); \
        regfree(&regex); \
    } while (0)

static void fields(void)
{
/* musl's header does not name them. */
#ifdef RE_ICASE
    re_syntax_options = RE_ICASE;
    regex_t regex = compiled("(a)(b)*", 0);
    CHECK(regex.buffer && !regex.translate && regex.re_nsub == 2);
    CHECK(regex.syntax == RE_SYNTAX_POSIX_EXTENDED && re_syntax_options == RE_ICASE);
    CHECK(!regex.can_be_null && !regex.no_sub && !regex.newline_anchor);
    CHECK(!regex.not_bol && !regex.not_eol && regex.regs_allocated == REGS_UNALLOCATED);
    CHECK_TEXT(answer(&regex, "A", 0), "NOMATCH");
    regfree(&regex);
    CHECK(!regex.buffer && !regex.allocated && !regex.fastmap && regex.re_nsub == 2);
    regfree(&regex);

    regex = compiled("(a)*", REG_ICASE | REG_NEWLINE | REG_NOSUB | 0x40000);
    CHECK(regex.syntax == 0x43b3bc && regex.re_nsub == 1);
    CHECK(regex.can_be_null && regex.no_sub && regex.newline_anchor);
    regfree(&regex);

    memset(&regex, 0xa5, sizeof regex);
    CHECK(regcomp(&regex, "\\(a\\)\\(b\\)\\)", 0) == REG_EPAREN);
    CHECK(!regex.buffer && !regex.allocated && !regex.fastmap && !regex.translate);
    CHECK(regex.re_nsub == 2);
    regfree(&regex);

    memset(&regex, 0, sizeof regex);
    regfree(&regex);
#endif
}

static void moved_and_read_only(void)
{
#ifndef _WIN32
    regex_t first = compiled("(a+)b", 0);
    regex_t *moved = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *moved = first;
    memset(&first, 0xa5, sizeof first);
    CHECK(mprotect(moved, 4096, PROT_READ) == 0);
    warm(moved, "xaab");
    CHECK_TEXT(answer(moved, "xaab", 0), "(1,4)(1,3)");
    first = *moved;
    munmap(moved, 4096);
    regfree(&first);
#endif
}

static void what_is_written(void)
{
    regmatch_t spans[4] = {{7, 7}, {7, 7}, {7, 7}, {7, 7}};
    regex_t regex = compiled("(a)", REG_NOSUB);
    CHECK(regexec(&regex, "a", 4, spans, 0) == 0);
    CHECK(regexec(&regex, "a", 0, NULL, 0) == 0);
    regfree(&regex);

    regex = compiled("(a)", 0);
    CHECK(regexec(&regex, "b", 4, spans, 0) == REG_NOMATCH);
    CHECK(regexec(&regex, "a", 0, spans, 0) == 0);
    CHECK(regexec(&regex, "a", 4, spans, 8) == REG_BADPAT);
    CHECK_TEXT(described(0, spans, 4), "(7,7)(7,7)(7,7)(7,7)");
    CHECK(regexec(&regex, "ba", 1, spans, 0) == 0);
    CHECK_TEXT(described(0, spans, 4), "(1,2)(7,7)(7,7)(7,7)");
    CHECK(regexec(&regex, "a", 3, spans, 0) == 0);
    CHECK_TEXT(described(0, spans, 4), "(0,1)(0,1)(?)(7,7)");
    regfree(&regex);

    /* Every count of spans, across the sizes at which the library changes where it keeps them. */
    char *pattern = repeated("", "(a)", 40, ""), *subject = repeated("", "a", 40, "");
    regex = compiled(pattern, 0);
    for (int count = 2; count <= 41; count++) {
        regmatch_t *exact = malloc(count * sizeof *exact);
        CHECK(regexec(&regex, subject, count, exact, 0) == 0);
        CHECK(exact[0].rm_eo == 40 && exact[count - 1].rm_eo == count - 1);
        free(exact);
    }
    regfree(&regex);
    free(pattern);
    free(subject);
}

static void ends_of_lines(void)
{
    ANSWERS("^a", 0, answer(&regex, "a\na", REG_NOTBOL), "NOMATCH");
    ANSWERS("^a", REG_NEWLINE, answer(&regex, "a\na", REG_NOTBOL), "(2,3)");
    ANSWERS("a$", 0, answer(&regex, "a\na", REG_NOTEOL), "NOMATCH");
    ANSWERS("a$", REG_NEWLINE, answer(&regex, "a\na", REG_NOTEOL), "(0,1)");
    ANSWERS("\\`\\<a\\>\\'", 0, answer(&regex, "a", REG_NOTBOL | REG_NOTEOL), "(0,1)");
    ANSWERS("a(.|[^x])", REG_NEWLINE, answer(&regex, "a\n", 0), "NOMATCH");
    ANSWERS("a\\W", REG_NEWLINE, answer(&regex, "a\n", 0), "(0,2)");
}

static void start_and_end(void)
{
    ANSWERS("b", 0, answer_in(&regex, "abab", 2, 4, 0), "(3,4)");
    ANSWERS("b", 0, answer_in(&regex, "abab", 2, 3, 0), "NOMATCH");
    ANSWERS("^b", 0, answer_in(&regex, "ab", 1, 2, 0), "NOMATCH");
    ANSWERS("^b", REG_NEWLINE, answer_in(&regex, "\nb", 1, 2, REG_NOTBOL), "(1,2)");
    ANSWERS("\\<b", 0, answer_in(&regex, "ab", 1, 2, 0), "NOMATCH");
    ANSWERS("\\Bb", 0, answer_in(&regex, "ab", 1, 2, 0), "(1,2)");
    ANSWERS("a\\>$", 0, answer_in(&regex, "ab", 0, 1, 0), "(0,1)");
    ANSWERS("a$", REG_NEWLINE, answer_in(&regex, "a\n", 0, 1, REG_NOTEOL), "NOMATCH");
    ANSWERS("a[^x]b", 0, answer_in(&regex, "a\0b", 0, 3, 0), "(0,3)");
    ANSWERS("a.b", 0, answer_in(&regex, "a\0b", 0, 3, 0), "NOMATCH");
    ANSWERS("x*", 0, answer_in(&regex, NULL, 0, 0, 0), "(0,0)");
    if (enter_locale("C.UTF-8"))
        ANSWERS(".", 0, answer_in(&regex, "éa", 1, 3, 0), "(2,3)");
    enter_locale("C");

    regmatch_t range = {1, 3};
    regex_t regex = compiled("a", REG_NOSUB);
    CHECK(regexec(&regex, "abba", 0, &range, REG_STARTEND) == REG_NOMATCH);
    CHECK(regexec(&regex, "abab", 1, &range, REG_STARTEND) == 0);
    CHECK_TEXT(described(0, &range, 1), "(1,3)");
    regfree(&regex);
}

static void messages(void)
{
    char text[80] = "untouched";
    CHECK(regerror(REG_NOMATCH, NULL, NULL, 0) == sizeof "No match");
    CHECK(regerror(REG_NOMATCH, NULL, text, 0) == sizeof "No match");
    CHECK_TEXT(text, "untouched");
    CHECK(regerror(REG_NOMATCH, NULL, text, 4) == sizeof "No match");
    CHECK(!memcmp(text, "No \0uched", 10));
    regerror(REG_NOMATCH, NULL, text, 1);
    CHECK_TEXT(text, "");
    regerror(REG_EPAREN, NULL, text, sizeof text);
    CHECK_TEXT(text, "Unmatched ( or \\(");
}

int main(void)
{
    fields();
    moved_and_read_only();
    what_is_written();
    ends_of_lines();
    start_and_end();
    messages();
    return verdict();
}
