/* The API of <rposix.h>. The one argument is the version that the library should report. */

#include "../check.h"
#include <rposix.h>

static const char *found(const rposix_regex *regex, const char *subject, size_t length,
                         size_t start, uint32_t flags)
{
    rposix_span wide[MAX_SPANS];
    regmatch_t spans[MAX_SPANS];
    size_t count = rposix_group_count(regex) + 1;
    int code = rposix_search(regex, subject, length, start, flags, wide, count);
    for (size_t i = 0; !code && i < count; i++)
        spans[i] = (regmatch_t){wide[i].start, wide[i].end};
    return described(code, spans, count);
}

static const char *tried(const rposix_options *options, const char *pattern, const char *subject)
{
    rposix_error error;
    rposix_regex *regex = rposix_compile(pattern, strlen(pattern), options, &error);
    const char *text =
        regex ? found(regex, subject, strlen(subject), 0, 0) : described(error.code, NULL, 0);
    rposix_free(regex);
    return text;
}

static void set(rposix_options *options, int option, int64_t value)
{
    CHECK(rposix_options_set(options, option, value) == RPOSIX_OK);
}

static void searching(void)
{
    rposix_error error;
    rposix_regex *regex = rposix_compile("(a\0)|(b)ignored", 8, NULL, &error);
    CHECK(error.code == RPOSIX_OK && error.offset == -1);
    CHECK(rposix_group_count(regex) == 2 && rposix_pattern_end(regex) == 8);
    CHECK_TEXT(found(regex, "\0a\0b", 4, 0, 0), "(1,3)(1,3)(?)");
    CHECK_TEXT(found(regex, "\0a\0b", 4, 2, 0), "(3,4)(?)(3,4)");
    CHECK_TEXT(found(regex, "\0a\0b", 2, 0, 0), "NOMATCH");
    CHECK_TEXT(found(regex, "b", 1, 2, 0), "NOMATCH");
    CHECK_TEXT(found(regex, NULL, 0, 0, 0), "NOMATCH");

    rposix_span spans[5] = {{7, 7}, [4] = {7, 7}};
    CHECK(rposix_search(regex, "b", 1, 0, 0, NULL, 0) == RPOSIX_OK);
    CHECK(rposix_search(regex, "x", 1, 0, 0, spans, 5) == RPOSIX_NOMATCH && spans[0].start == 7);
    CHECK(rposix_search(regex, "b", 1, 0, 0, spans, 4) == RPOSIX_OK);
    CHECK(spans[3].start == -1 && spans[3].end == -1 && spans[4].start == 7);

    CHECK(rposix_search(regex, "b", 1, 0, 0, NULL, 1) == RPOSIX_BADPAT);
    CHECK_TEXT(found(regex, "b", 1, 0, 4), "BADPAT");
    CHECK_TEXT(found(regex, NULL, 1, 0, 0), "BADPAT");
    CHECK_TEXT(found(NULL, "b", 1, 0, 0), "BADPAT");
    rposix_free(regex);

    regex = rposix_compile("^a|\\<b|c$", 9, NULL, NULL);
    CHECK_TEXT(found(regex, "aab b", 5, 1, 0), "(4,5)");
    CHECK_TEXT(found(regex, "ac", 2, 0, RPOSIX_NOTBOL), "(1,2)");
    CHECK_TEXT(found(regex, "ac", 2, 0, RPOSIX_NOTBOL | RPOSIX_NOTEOL), "NOMATCH");
    rposix_free(regex);
}

static void errors(void)
{
    rposix_error error;
    CHECK(!rposix_compile("abc\\", 4, NULL, &error));
    CHECK(error.code == REG_EESCAPE && error.offset == 3);
    CHECK_TEXT(error.message, "Trailing backslash");
    CHECK(!rposix_compile("(", 1, NULL, NULL));
    CHECK(!rposix_compile(NULL, 1, NULL, &error) && error.code == RPOSIX_BADPAT);
    CHECK_TEXT(rposix_message(RPOSIX_NOMATCH), "No match");
    CHECK_TEXT(rposix_message(99), "Unknown error");
    CHECK(RPOSIX_NOMATCH == REG_NOMATCH && RPOSIX_BADPAT == REG_BADPAT);
    CHECK(RPOSIX_ESPACE == REG_ESPACE);
}

static void notations(rposix_options *options)
{
    const struct { int syntax; const char *pattern, *wanted; } cases[] = {
        {RPOSIX_SYNTAX_EXTENDED, "\\w|\\w+", "(0,2)"},
        {RPOSIX_SYNTAX_BASIC, "a\\+", "(0,2)"},
        {RPOSIX_SYNTAX_SPENCER_EXTENDED, "(\\w)", "(3,4)(3,4)"},
        {RPOSIX_SYNTAX_SPENCER_BASIC, "\\(a\\)*\\+", "(0,3)(1,2)"},
        {RPOSIX_SYNTAX_LITERAL, "\\{2}", "NOMATCH"},
        {RPOSIX_SYNTAX_INFERNO, "w+{2}", "(3,7)"},
        {RPOSIX_SYNTAX_ED, "\\(a\\)*", "BADRPT"},
        {RPOSIX_SYNTAX_PERL, "\\w|\\w+", "(0,1)"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        set(options, RPOSIX_OPTION_SYNTAX, cases[i].syntax);
        CHECK_TEXT(tried(options, cases[i].pattern, "aa+w{2}"), cases[i].wanted);
    }
}

static void encodings(rposix_options *options)
{
    CHECK_TEXT(tried(options, ".", "é"), "(0,2)");
    set(options, RPOSIX_OPTION_ENCODING, RPOSIX_ENCODING_LOCALE);
    CHECK_TEXT(tried(options, ".", "é"), "(0,1)");
    if (enter_locale("C.UTF-8"))
        CHECK_TEXT(tried(options, ".", "é"), "(0,2)");
    set(options, RPOSIX_OPTION_ENCODING, RPOSIX_ENCODING_BYTES);
    CHECK_TEXT(tried(options, ".", "é"), "(0,1)");
    enter_locale("C");
}

static void switches(rposix_options *options)
{
    CHECK_TEXT(tried(options, "^é", "a\nÉ"), "NOMATCH");
    set(options, RPOSIX_OPTION_IGNORE_CASE, 1);
    CHECK_TEXT(tried(options, "^é", "a\nÉ"), "NOMATCH");
    set(options, RPOSIX_OPTION_NEWLINE, 1);

    const int64_t refused[][2] = {
        {0, 0}, {99, 0}, {RPOSIX_OPTION_SYNTAX, 99}, {RPOSIX_OPTION_ENCODING, -1},
        {RPOSIX_OPTION_NEWLINE, 2}, {RPOSIX_OPTION_DELIMITER, 0xd800},
        {RPOSIX_OPTION_CACHE_BUDGET, -1}, {RPOSIX_OPTION_WORK_BUDGET, -1},
    };
    for (size_t i = 0; i < COUNT(refused); i++)
        CHECK(rposix_options_set(options, refused[i][0], refused[i][1]) == RPOSIX_BADPAT);
    CHECK(rposix_options_set(NULL, RPOSIX_OPTION_NEWLINE, 1) == RPOSIX_BADPAT);
    CHECK_TEXT(tried(options, "^é", "a\nÉ"), "(2,4)");
}

static void enhancements(rposix_options *options)
{
    CHECK_TEXT(tried(options, "\\d+?", "d12"), "(0,1)");
    set(options, RPOSIX_OPTION_ENHANCED, 1);
    CHECK_TEXT(tried(options, "\\d+?", "d12"), "(1,2)");
    CHECK_TEXT(tried(options, "^a|(?n)^b", "\na\nb"), "(3,4)");
    set(options, RPOSIX_OPTION_MINIMAL, 1);
    CHECK_TEXT(tried(options, "\\d+?", "d12"), "(1,3)");
    set(options, RPOSIX_OPTION_SYNTAX, RPOSIX_SYNTAX_ED);
    CHECK_TEXT(tried(options, "a", "a"), "BADPAT");
}

static void names(rposix_options *options)
{
    const char *pattern = "(?<key>\\w+)(=)(?P<value>.*)";
    set(options, RPOSIX_OPTION_SYNTAX, RPOSIX_SYNTAX_PERL);
    rposix_regex *regex = rposix_compile(pattern, strlen(pattern), options, NULL);
    CHECK(rposix_group_index(regex, "keys", 3) == 1 && rposix_group_index(regex, "value", 5) == 3);
    CHECK(rposix_group_index(regex, "keys", 4) == -1 && rposix_group_index(regex, NULL, 1) == -1);
    CHECK_TEXT(rposix_group_name(regex, 1), "key");
    CHECK_TEXT(rposix_group_name(regex, 3), "value");
    CHECK(!rposix_group_name(regex, 0) && !rposix_group_name(regex, 2));
    CHECK(!rposix_group_name(regex, 4) && !rposix_group_name(regex, SIZE_MAX));
    CHECK(rposix_group_index(NULL, "key", 3) == -1 && !rposix_group_name(NULL, 1));
    rposix_free(regex);
}

static void delimiters(rposix_options *options)
{
    set(options, RPOSIX_OPTION_SYNTAX, RPOSIX_SYNTAX_INFERNO);
    set(options, RPOSIX_OPTION_DELIMITER, '/');
    CHECK_TEXT(tried(options, "a\\/[\\/b]+/rest", "a/b/"), "(0,4)");

    set(options, RPOSIX_OPTION_SYNTAX, RPOSIX_SYNTAX_ED);
    rposix_regex *regex = rposix_compile("a\\/b/c/g", 8, options, NULL);
    CHECK(rposix_pattern_end(regex) == 4);
    CHECK_TEXT(found(regex, "a/b", 3, 0, 0), "(0,3)");
    rposix_free(regex);

    char previous[] = "ab*";
    CHECK_TEXT(tried(options, "/x/", "abb"), "EMPTY");
    CHECK(rposix_options_set_previous(options, previous, 3) == RPOSIX_OK);
    memset(previous, 'x', 3);
    CHECK_TEXT(tried(options, "/x/", "abb"), "(0,3)");
    CHECK(rposix_options_set_previous(options, NULL, 0) == RPOSIX_OK);
    CHECK_TEXT(tried(options, "/x/", "abb"), "EMPTY");

    set(options, RPOSIX_OPTION_DELIMITER, -1);
    CHECK_TEXT(tried(options, "a/b", "a/b"), "(0,3)");
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    CHECK_TEXT(rposix_version(), argv[1]);
    searching();
    errors();
    void (*const with_options[])(rposix_options *) = {
        notations, encodings, switches, enhancements, names, delimiters,
    };
    for (size_t i = 0; i < COUNT(with_options); i++) {
        rposix_options *options = rposix_options_new();
        with_options[i](options);
        rposix_options_free(options);
    }
    rposix_options_free(NULL);
    return verdict();
}
