/* The habits of real callers of GNU's functions. glibc passes this test too. */

#include "../check.h"
#include <ctype.h>
#include <limits.h>

static void compile_into(regex_t *regex, const char *pattern)
{
    CHECK(re_compile_pattern(pattern, strlen(pattern), regex) == NULL);
}

static regex_t compiled(const char *pattern)
{
    regex_t regex = {0};
    compile_into(&regex, pattern);
    return regex;
}

static const char *registers(const struct re_registers *regs)
{
    regmatch_t spans[MAX_SPANS];
    for (unsigned i = 0; i < regs->num_regs; i++)
        spans[i] = (regmatch_t){regs->start[i], regs->end[i]};
    return described(0, spans, regs->num_regs);
}

static void free_registers(struct re_registers *regs)
{
    free(regs->start);
    free(regs->end);
}

static int search(regex_t *regex, const char *subject, struct re_registers *regs)
{
    int length = strlen(subject);
    return re_search(regex, subject, length, 0, length, regs);
}

static void syntax_variable(void)
{
    CHECK(re_set_syntax(RE_SYNTAX_GREP) == RE_SYNTAX_EMACS);
    CHECK(re_syntax_options == RE_SYNTAX_GREP);

    /* busybox assigns it, which moves the variable into the executable. */
    re_syntax_options = RE_SYNTAX_POSIX_EXTENDED | RE_ICASE;
    regex_t regex = compiled("(a)+");
    CHECK(regex.syntax == re_syntax_options && search(&regex, "xA", NULL) == 1);
    regfree(&regex);
    CHECK(re_set_syntax(RE_SYNTAX_POSIX_EXTENDED) == (RE_SYNTAX_POSIX_EXTENDED | RE_ICASE));
}

static void compiling(void)
{
    /* Only four fields are inputs. */
    regex_t regex;
    memset(&regex, 0xff, sizeof regex);
    regex.buffer = NULL, regex.allocated = 0, regex.fastmap = NULL, regex.translate = NULL;
    CHECK(re_compile_pattern("(a\0b)ignored", 5, &regex) == NULL);
    CHECK(regex.re_nsub == 1 && regex.newline_anchor && !regex.no_sub && !regex.fastmap_accurate);
    CHECK(!regex.not_bol && !regex.not_eol && regex.regs_allocated == REGS_UNALLOCATED);
    CHECK(re_match(&regex, "a\0b", 3, 0, NULL) == 3);
    regfree(&regex);

    /* find brings a block of its own, which it never frees. */
    for (size_t size = 100; size <= 1000; size *= 10) {
        regex = (regex_t){.buffer = malloc(size), .allocated = size};
        compile_into(&regex, "a|ab");
        CHECK(re_match(&regex, "ab", 2, 0, NULL) == 2);
        regfree(&regex);

        regex = (regex_t){.buffer = malloc(size), .allocated = size, .fastmap = malloc(256)};
        CHECK_TEXT(re_compile_pattern("a(", 2, &regex), "Unmatched ( or \\(");
        CHECK(!regex.buffer && !regex.allocated && regex.fastmap);
        regfree(&regex);
    }

    /* diff compiles again and again into one struct, and grep moves the result. */
    regex = compiled("a");
    compile_into(&regex, "(b)");
    compile_into(&regex, "a|b|c");
    regex_t moved = regex;
    memset(&regex, 0xff, sizeof regex);
    CHECK(moved.re_nsub == 0 && search(&moved, "xc", NULL) == 1);
    regfree(&moved);

    reg_syntax_t syntax = re_set_syntax(RE_SYNTAX_POSIX_BASIC);
    regex = (regex_t){0};
    CHECK_TEXT(re_compile_pattern("a\\)", 3, &regex), "Unmatched ) or \\)");
    re_set_syntax(syntax);
}

static void fastmap(void)
{
    char expected[256] = {['a'] = 1, ['x'] = 1, ['y'] = 1};
    regex_t regex = compiled("ab|[xy]z");
    regex.fastmap = malloc(256);
    CHECK(search(&regex, "--yz", NULL) == 2);
    CHECK(regex.fastmap_accurate && !memcmp(regex.fastmap, expected, 256));
    compile_into(&regex, "a*");
    CHECK(!regex.fastmap_accurate && re_compile_fastmap(&regex) == 0 && regex.can_be_null);
    CHECK(regex.fastmap_accurate && !memchr(regex.fastmap, 0, 256));
    regfree(&regex);

    CHECK(regcomp(&regex, "ab", REG_ICASE) == 0 && re_compile_fastmap(&regex) == 0);
    CHECK(regex.fastmap['a'] && regex.fastmap['A'] && !regex.fastmap['b']);
    regfree(&regex);
}

static unsigned char *upper_case_table(void)
{
    unsigned char *table = malloc(256);
    for (int byte = 0; byte < 256; byte++)
        table[byte] = toupper(byte);
    return table;
}

static void translate(void)
{
    regex_t regex = {.translate = upper_case_table()};
    compile_into(&regex, "(a[b-d])\\w\\W\\1");
    CHECK(search(&regex, "-aCx Ac", NULL) == 1);
    CHECK(re_search(&regex, "-aCx Ac", 7, 7, -7, NULL) == 1);
    CHECK_TEXT(answer(&regex, "-aCx Ac", 0), "(1,7)(1,3)");
    CHECK_TEXT(answer_in(&regex, "-aCx Ac", 1, 7, 0), "(1,7)(1,3)");
    regfree(&regex);
    CHECK(!regex.translate);

    /* A late table maps only the subject. */
    regex = compiled("A|b");
    regex.translate = upper_case_table();
    CHECK(search(&regex, "ba", NULL) == 1);
    regfree(&regex);
}

static void changed_fields(void)
{
    regex_t regex = compiled("^a$");
    for (int call = 0; call < CALLS_TO_WARM; call++) {
        regex.newline_anchor = call % 2;
        CHECK(search(&regex, "b\na\nb", NULL) == (call % 2 ? 2 : -1));
        CHECK(regexec(&regex, "b\na\nb", 0, NULL, 0) == (call % 2 ? 0 : REG_NOMATCH));
    }
    regex.not_bol = 1;
    CHECK(search(&regex, "a", NULL) == -1 && regexec(&regex, "a", 0, NULL, 0) == 0);
    regex.not_bol = 0, regex.not_eol = 1;
    CHECK(re_match(&regex, "a", 1, 0, NULL) == -1 && regexec(&regex, "a", 0, NULL, 0) == 0);

    struct re_registers regs = {0};
    regex.not_eol = 0, regex.no_sub = 1;
    CHECK(search(&regex, "a", &regs) == 0 && !regs.start);
    regfree(&regex);

    re_syntax_options |= RE_NO_SUB;
    regex = compiled("a|ab");
    re_syntax_options &= ~RE_NO_SUB;
    CHECK(regex.no_sub && re_match(&regex, "ab", 2, 0, &regs) == 2 && !regs.start);
    regex.no_sub = 0;
    CHECK(search(&regex, "xab", &regs) == 1);
    CHECK_TEXT(registers(&regs), "(1,3)(?)");
    free_registers(&regs);
    regfree(&regex);
}

static void register_modes(void)
{
    /* less passes garbage. */
    struct re_registers regs;
    memset(&regs, 0xff, sizeof regs);
    regex_t regex = compiled("(a)|(b)"), plain = compiled("b");
    CHECK(search(&regex, "x", &regs) == -1 && regex.regs_allocated == REGS_UNALLOCATED);
    CHECK(search(&regex, "xb", &regs) == 1 && regex.regs_allocated == REGS_REALLOCATE);
    CHECK_TEXT(registers(&regs), "(1,2)(?)(1,2)(?)");

    /* sed shares one set between patterns, and starts it empty or with arrays of its own. */
    plain.regs_allocated = REGS_REALLOCATE;
    CHECK(search(&plain, "b", &regs) == 0);
    CHECK_TEXT(registers(&regs), "(0,1)(?)(?)(?)");
    free_registers(&regs);
    regs = (struct re_registers){0};
    CHECK(search(&plain, "b", &regs) == 0);
    CHECK_TEXT(registers(&regs), "(0,1)(?)");
    free_registers(&regs);
    re_set_registers(&regex, &regs, 0, NULL, NULL);
    CHECK(regex.regs_allocated == REGS_UNALLOCATED && !regs.num_regs && !regs.start && !regs.end);
    re_set_registers(&regex, &regs, 1, malloc(sizeof(regoff_t)), malloc(sizeof(regoff_t)));
    CHECK(regex.regs_allocated == REGS_REALLOCATE && search(&regex, "a", &regs) == 0);
    CHECK_TEXT(registers(&regs), "(0,1)(0,1)(?)(?)");
    free_registers(&regs);

    regoff_t starts[5] = {7, 7, 7, 7, 7}, ends[5] = {7, 7, 7, 7, 7};
    const char *wanted[] = {"(7,7)(7,7)(7,7)(7,7)(7,7)", "(0,1)(0,1)(7,7)(7,7)(7,7)",
                            "(0,1)(0,1)(?)(?)(7,7)"};
    regex.regs_allocated = REGS_FIXED;
    for (unsigned i = 0; i < COUNT(wanted); i++) {
        regs = (struct re_registers){2 * i, starts, ends};
        CHECK(search(&regex, "a", &regs) == 0 && regex.regs_allocated == REGS_FIXED);
        CHECK(regs.num_regs == 2 * i);
        regs.num_regs = 5;
        CHECK_TEXT(registers(&regs), wanted[i]);
    }
    regfree(&regex);
    regfree(&plain);
}

static void ranges(void)
{
    struct re_registers regs;
    regex_t regex = compiled("ab*");
    CHECK(re_search(&regex, "abb abb", 7, 1, 2, NULL) == -1);
    CHECK(re_search(&regex, "abb abb", 7, 1, 3, &regs) == 4 && regs.end[0] == 7);
    CHECK(re_search(&regex, "abb abb", 7, 1, MAX_OFFSET, NULL) == 4);
    CHECK(re_search(&regex, "abb abb", 7, 5, -1, &regs) == 4 && regs.end[0] == 7);
    CHECK(re_search(&regex, "abb abb", 7, 3, -2, NULL) == -1);
    CHECK(re_search(&regex, "abb abb", 7, 3, INT_MIN, NULL) == 0);
    CHECK(re_search(&regex, "abb abb", 7, 8, -8, NULL) == -1);
    CHECK(re_search(&regex, "abb abb", 7, -1, 8, NULL) == -1);
    CHECK(re_match(&regex, "abb abb", 7, 4, NULL) == 3);
    CHECK(re_match(&regex, "abb abb", 7, 3, NULL) == -1);
    CHECK(re_match(&regex, "abb abb", 2, 0, NULL) == 2);

    CHECK(re_search_2(&regex, "xa", 2, "bbb", 3, 0, 5, &regs, 5) == 1 && regs.end[0] == 5);
    CHECK(re_search_2(&regex, "xa", 2, "bbb", 3, 0, 5, &regs, 3) == 1 && regs.end[0] == 3);
    CHECK(re_search_2(&regex, NULL, 0, "xab", 3, 0, 3, NULL, 1) == -1);
    CHECK(re_search_2(&regex, "ab", 2, "ab", 2, 4, -4, NULL, 1) == 0);
    CHECK(re_match_2(&regex, "xa", 2, "bbb", 3, 1, NULL, 4) == 3);
    CHECK(re_match_2(&regex, "ab", 2, NULL, 0, 0, NULL, 2) == 2);
    CHECK(re_match_2(&regex, "a", 1, "b", 1, 0, NULL, -1) == -2);

    /* `stop` is not an end, and an empty match can lie past it. */
    compile_into(&regex, "a$");
    CHECK(re_match_2(&regex, "a", 1, "b", 1, 0, NULL, 1) == -1);
    compile_into(&regex, "\\>");
    CHECK(re_search_2(&regex, "abc", 3, " d", 2, 0, 5, NULL, 1) == 3);
    CHECK(re_search_2(&regex, "abc", 3, " d", 2, 5, -5, NULL, 1) == 5);
    free_registers(&regs);
    regfree(&regex);

    CHECK(regcomp(&regex, "b", 0) == 0 && search(&regex, "ab", NULL) == 1);
    regfree(&regex);
}

static void hidden_pattern(void)
{
    CHECK_TEXT(re_comp(NULL), "No previous regular expression");
    CHECK(re_comp("^a+$") == NULL && re_exec("b\naa") == 1 && re_exec("ba") == 0);
    CHECK(re_comp(NULL) == NULL && re_exec("b") == 0);
    CHECK_TEXT(re_comp("("), "Unmatched ( or \\(");
    CHECK(re_comp("") == NULL && re_exec("b") == 1);
}

int main(void)
{
    syntax_variable();
    compiling();
    fastmap();
    translate();
    changed_fields();
    register_modes();
    ranges();
    hidden_pattern();
    return verdict();
}
