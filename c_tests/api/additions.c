/* What rposix adds to glibc's API: flags of its own, and errors where glibc would crash. */

#include "../check.h"
#include <limits.h>

static void notation_flags(void)
{
    EXPECT(REG_NOSPEC, "^a.*[\\", "x^a.*[\\", "(1,7)");
    EXPECT(REG_LITERAL | REG_ICASE, "(a)", "a (A)", "(2,5)");

    EXPECT(REG_NOSPEC, "", "a", "(0,0)");
    EXPECT(REG_NOSPEC | REG_SPENCER, "a*", "aa*", "(1,3)");
    REFUSED(REG_NOSPEC | REG_SPENCER, "", "EMPTY");
    REFUSED(REG_NOSPEC | REG_PERL, "a", "BADPAT");

    const int notations[] = {REG_SPENCER, REG_INFERNO, REG_ED, REG_PERL};
    for (size_t i = 0; i < COUNT(notations); i++)
        for (size_t j = 0; j < COUNT(notations); j++)
            EXPECT(notations[i] | notations[j], "a", "a", i == j ? "(0,1)" : "BADPAT");
}

/* An empty iteration after others is taken only if nothing else gives the same whole match. */
static void empty_iterations(void)
{
    EXPECT(0, "\\(a*\\)*a*\\1", "a", "(0,1)(0,0)");
    EXPECT(REG_EXTENDED, "([a-z]*)+\\1", "abab", "(0,4)(0,2)");
    EXPECT(REG_EXTENDED, "([a-z]*)+\\1", "abc", "(0,3)(3,3)");
    /* That one repetition needs it is no reason for another to take it. */
    EXPECT(REG_EXTENDED, "(a*)*a*\\1(b*)*\\2", "ab", "(0,2)(0,0)(2,2)");
}

static void flags_that_need_a_notation(void)
{
    CHECK(REG_MINIMAL == 0x200 && REG_UNGREEDY == 0x200 && REG_ENHANCED == 0x400);
    EXPECT(REG_PERL | REG_MINIMAL, "(a+)(a*?)", "aaa", "(0,3)(0,1)(1,3)");
    REFUSED(REG_PERL | REG_ENHANCED, "a", "BADPAT");
    REFUSED(REG_BASIC | REG_MINIMAL, "a", "BADPAT");
    REFUSED(REG_BASIC | REG_MINIMAL | REG_ENHANCED, "a", "BADPAT");
    const int others[] = {REG_NOSPEC, REG_SPENCER, REG_INFERNO, REG_ED};
    for (size_t i = 0; i < COUNT(others); i++) {
        REFUSED(others[i] | REG_EXTENDED | REG_MINIMAL, "a", "BADPAT");
        REFUSED(others[i] | REG_EXTENDED | REG_ENHANCED, "a", "BADPAT");
    }
}

static void counted_text(void)
{
    regex_t regex;
    regmatch_t spans[3] = {{7, 7}};
    CHECK(regncomp(&regex, "\\(a\0*\\)$ignored", 8, REG_BASIC) == REG_OK && regex.re_nsub == 1);
    CHECK(regnexec(&regex, "\0a\0\0b", 5, 3, spans, 0) == REG_NOMATCH);
    CHECK(spans[0].rm_so == 7 && spans[0].rm_eo == 7);
    CHECK_TEXT(described(regnexec(&regex, "\0a\0\0b", 4, 3, spans, 0), spans, 3), "(1,4)(1,4)(?)");
    CHECK(regnexec(&regex, "ab", 1, 0, NULL, 0) == REG_OK);
    CHECK(regnexec(&regex, "ab", 1, 0, NULL, REG_NOTEOL) == REG_NOMATCH);
    CHECK(regnexec(&regex, NULL, 0, 0, NULL, 0) == REG_NOMATCH);

    /* Whichever of the two ends comes first ends the subject. */
    spans[0] = (regmatch_t){1, 99};
    CHECK_TEXT(described(regnexec(&regex, "aab", 2, 1, spans, REG_STARTEND), spans, 1), "(1,2)");
    spans[0] = (regmatch_t){0, 1};
    CHECK_TEXT(described(regnexec(&regex, "aab", 3, 1, spans, REG_STARTEND), spans, 1), "(0,1)");

    CHECK(regnexec(&regex, "a", (size_t)MAX_OFFSET + 1, 2, spans, 0) == REG_ESPACE);
    CHECK_TEXT(described(0, spans, 2), "(0,0)(?)");
    CHECK(regnexec(&regex, NULL, 1, 0, NULL, 0) == REG_BADPAT);
    CHECK(regnexec(&regex, "a", 1, 0, NULL, REG_STARTEND) == REG_BADPAT);
    CHECK(regnexec(&regex, "a", 1, 0, NULL, 64) == REG_BADPAT);
    CHECK(regnexec(NULL, "a", 1, 0, NULL, 0) == REG_BADPAT);
    regfree(&regex);

    CHECK(regncomp(&regex, NULL, 1, 0) == REG_BADPAT);
    CHECK(regncomp(&regex, "a", 1, REG_NOSUB) == REG_OK);
    spans[0] = (regmatch_t){7, 7};
    CHECK_TEXT(described(regnexec(&regex, "ba", 2, 1, spans, 0), spans, 1), "(7,7)");
    regfree(&regex);
}

static void check_unusable(regex_t *regex)
{
    CHECK(regexec(regex, "a", 0, NULL, 0) == REG_BADPAT);
    CHECK(re_search(regex, "a", 1, 0, 1, NULL) == -2 && re_match(regex, "a", 1, 0, NULL) == -2);
    CHECK(re_compile_fastmap(regex) == -2);
    regfree(regex);
}

static void no_pattern(void)
{
    regex_t regex = {0};
    check_unusable(&regex);
    CHECK(regcomp(&regex, "[", 0) != 0);
    check_unusable(&regex);
    CHECK(regcomp(&regex, "a", 0) == 0);
    regfree(&regex);
    check_unusable(&regex);
    regex = (regex_t){.buffer = malloc(100), .allocated = 100};
    check_unusable(&regex);
    check_unusable(NULL);

    CHECK(re_exec("a") == 0);
    CHECK(re_comp("a") == NULL && re_comp("\\(") != NULL && re_exec("a") == 0);
}

static void bad_arguments(void)
{
    regex_t regex;
    CHECK(regcomp(NULL, "a", 0) == REG_BADPAT && regcomp(&regex, NULL, 0) == REG_BADPAT);
    CHECK(re_compile_pattern(NULL, 1, &regex) && re_compile_pattern("a", 1, NULL));

    CHECK(regcomp(&regex, "x*", 0) == 0);
    CHECK_TEXT(answer(&regex, NULL, 0), "BADPAT");
    CHECK_TEXT(answer_in(&regex, NULL, 0, 1, 0), "BADPAT");
    CHECK_TEXT(answer_in(&regex, "abcd", 3, 1, 0), "NOMATCH");
    CHECK_TEXT(answer_in(&regex, "abcd", -1, 1, 0), "NOMATCH");
    CHECK_TEXT(answer_in(&regex, "abcd", -2, -1, 0), "NOMATCH");
    CHECK(regexec(&regex, "a", 0, NULL, REG_STARTEND) == REG_BADPAT);
    CHECK(regexec(&regex, "a", 2, NULL, 0) == 0);
    CHECK(re_search(&regex, "a", -1, 0, 1, NULL) == -1);
    CHECK(re_search(&regex, NULL, 1, 0, 1, NULL) == -2);
    CHECK(re_search_2(&regex, "a", -1, "b", 1, 0, 1, NULL, 1) == -2);
    CHECK(re_search_2(&regex, "a", MAX_OFFSET, "b", 1, 0, 1, NULL, 1) == -2);
    regfree(&regex);
}

static void messages(void)
{
    char text[80];
    regerror(REG_EMPTY, NULL, text, sizeof text);
    CHECK_TEXT(text, "Empty regular expression or branch");

    const int unknown[] = {REG_ENOSYS, REG_EMPTY + 1, INT_MAX, INT_MIN};
    for (size_t i = 0; i < COUNT(unknown); i++) {
        CHECK(regerror(unknown[i], NULL, text, sizeof text) == sizeof "Unknown error");
        CHECK_TEXT(text, "Unknown error");
    }
}

int main(void)
{
    notation_flags();
    empty_iterations();
    flags_that_need_a_notation();
    counted_text();
    no_pattern();
    bad_arguments();
    messages();
    return verdict();
}
