/* The rules and examples of Henry Spencer's regex(7), by default and under REG_SPENCER. */

#include "../check.h"

static void atoms_and_pieces(int ere)
{
    EXPECT(ere, "cat|dog|bird", "a dog", "(2,5)");
    EXPECT(ere, "ab", "ba ab", "(3,5)");
    EXPECT(ere, "ab*", "a", "(0,1)");
    EXPECT(ere, "ab*", "abbb", "(0,4)");
    EXPECT(ere, "ab+", "a", "NOMATCH");
    EXPECT(ere, "ab+", "abbb", "(0,4)");
    EXPECT(ere, "ab?", "abbb", "(0,2)");
    EXPECT(ere, "ab?", "ac", "(0,1)");

    EXPECT(ere, "a{2}", "aaaa", "(0,2)");
    EXPECT(ere, "a{2}", "aba", "NOMATCH");
    EXPECT(ere, "a{2,}", "a aaaa", "(2,6)");
    EXPECT(ere, "a{2,3}", "aaaa", "(0,3)");
    EXPECT(ere, "a{0}b", "ab", "(1,2)");
    EXPECT(ere, "a{0,255}", "aaa", "(0,3)");
    REFUSED(ere, "a{3,2}", "BADBR");
    REFUSED(ere, "a{1", "EBRACE");

    EXPECT(ere, "(ab)+", "ababa", "(0,4)(2,4)");
    EXPECT(ere, "a()b", "ab", "(0,2)(1,1)");
    EXPECT(ere, "a.c", "a\nc", "(0,3)");
    EXPECT(ere, "^a", "ba", "NOMATCH");
    EXPECT(ere, "a$", "aba", "(2,3)");
    EXPECT(ere, "a^b", "a^b", "NOMATCH");
    EXPECT(ere | REG_NEWLINE, "^b$", "a\nb\nc", "(2,3)");
    EXPECT(ere, "\\^\\.\\[\\$\\(\\)\\|\\*\\+\\?\\{\\\\", "^.[$()|*+?{\\", "(0,12)");
    EXPECT(ere, "\\d\\%", "1% d%", "(3,5)");
    EXPECT(ere, "a{b}", "a{b}", "(0,4)");
    EXPECT(ere, "a)", "a)", "(0,2)");
    REFUSED(ere, "a\\", "EESCAPE");
    REFUSED(ere, "(a", "EPAREN");
    REFUSED(ere, "*a", "BADRPT");
}

static void brackets(int flags)
{
    EXPECT(flags, "[abc]", "xb", "(1,2)");
    EXPECT(flags, "[^abc]", "bx", "(1,2)");
    EXPECT(flags, "[0-9][0-9]", "/:09", "(2,4)");
    REFUSED(flags, "[a-c-e]", "ERANGE");
    REFUSED(flags, "[a", "EBRACK");
    EXPECT(flags, "[]a]", "x]", "(1,2)");
    EXPECT(flags, "[^]a]", "]ax", "(2,3)");
    EXPECT(flags, "[-a]", "x-", "(1,2)");
    EXPECT(flags, "[a-]", "x-", "(1,2)");
    EXPECT(flags, "[+--]*", "+,-.", "(0,3)");
    EXPECT(flags, "[[.-.]-0]*", "-./01", "(0,4)");
    EXPECT(flags, "[\\.*$]*", "\\.*$a", "(0,4)");

    EXPECT(flags, "[[.a.]]", "ba", "(1,2)");
    EXPECT(flags, "[[.space.][.hyphen.]]*", " -x", "(0,2)");
    REFUSED(flags, "[[.nothing.]]", "ECOLLATE");
    EXPECT(flags, "[[=o=]]", "Oo", "(1,2)");
    REFUSED(flags, "[[=a=]-z]", "ERANGE");
    REFUSED(flags, "[[:digit:]-z]", "ERANGE");
    REFUSED(flags, "[[:nothing:]]", "ECTYPE");

    EXPECT(flags, "[[:alnum:]]*", "aZ9_", "(0,3)");
    EXPECT(flags, "[[:alpha:]]*", "aZ9", "(0,2)");
    EXPECT(flags, "[[:blank:]]*", " \t\n", "(0,2)");
    EXPECT(flags, "[[:cntrl:]]*", "\1\177 ", "(0,2)");
    EXPECT(flags, "[[:digit:]]*", "09a", "(0,2)");
    EXPECT(flags, "[[:graph:]]*", "a~ ", "(0,2)");
    EXPECT(flags, "[[:lower:]]*", "azA", "(0,2)");
    EXPECT(flags, "[[:print:]]*", "a \t", "(0,2)");
    EXPECT(flags, "[[:punct:]]*", "!_a", "(0,2)");
    EXPECT(flags, "[[:space:]]*", " \t\n\v\f\ra", "(0,6)");
    EXPECT(flags, "[[:upper:]]*", "AZa", "(0,2)");
    EXPECT(flags, "[[:xdigit:]]*", "9aFg", "(0,3)");

    EXPECT(flags, "[[:<:]]a", "ba _a 1a a", "(9,10)");
    EXPECT(flags, "a[[:>:]]", "ab a_ a1 a", "(9,10)");

    EXPECT(flags | REG_ICASE, "x", "X", "(0,1)");
    EXPECT(flags | REG_ICASE, "[x]", "X", "(0,1)");
    EXPECT(flags | REG_ICASE, "[^x]", "xXy", "(2,3)");
}

static void which_match_wins(int ere)
{
    EXPECT(ere, "a|bcd", "a bcd", "(0,1)");
    EXPECT(ere, "a|ab|abc", "abc", "(0,3)");
    EXPECT(ere, "bb*", "abbbc", "(1,4)");
    EXPECT(ere, "(wee|week)(knights|nights)", "weeknights", "(0,10)(0,4)(4,10)");
    EXPECT(ere, "(.*).*", "abc", "(0,3)(0,3)");
    EXPECT(ere, "(a*)*", "bc", "(0,0)(0,0)");
    EXPECT(ere, "(a*)(ab)?", "aab", "(0,3)(0,1)(1,3)");
    EXPECT(ere, "((a*)(ab)?)(b?)", "aab", "(0,3)(0,3)(0,1)(1,3)(3,3)");

    char *text = repeated("", "abcdefgh", 100, "");
    EXPECT(ere, text, text, "(0,800)");
    free(text);
}

static void obsolete_syntax(int bre)
{
    EXPECT(bre, "a|b+c?", "a|b+c?", "(0,6)");
    EXPECT(bre, "a\\{2,3\\}", "aaaa", "(0,3)");
    EXPECT(bre, "a{2}", "aa a{2}", "(3,7)");
    EXPECT(bre, "\\(ab\\)*", "abab", "(0,4)(2,4)");
    EXPECT(bre, "(a)", "a (a)", "(2,5)");
    EXPECT(bre, "a^b$c", "a^b$c", "(0,5)");
    EXPECT(bre, "\\(^a\\)", "a", "(0,1)(0,1)");
    EXPECT(bre, "\\(a$\\)", "a$a", "(2,3)(2,3)");
    EXPECT(bre, "*a", "a*a", "(1,3)");
    EXPECT(bre, "^*a", "*a", "(0,2)");
    EXPECT(bre, "\\(*a\\)", "a*a", "(1,3)(1,3)");
    EXPECT(bre, "\\([bc]\\)\\1", "bb", "(0,2)(0,1)");
    EXPECT(bre, "\\([bc]\\)\\1", "cc", "(0,2)(0,1)");
    EXPECT(bre, "\\([bc]\\)\\1", "bc", "NOMATCH");
    EXPECT(bre, "\\(a\\(b\\)\\)\\2\\1", "abbab", "(0,5)(0,2)(1,2)");
    EXPECT(bre, "a\\(\\(b\\)*\\2\\)*d", "abbbd", "(0,5)(1,4)(2,3)");
    REFUSED(bre, "\\(a\\)\\2", "ESUBREG");
}

/* Where glibc's users need something else than the manual says. */
static void differences(void)
{
    const int ere = REG_EXTENDED, strict = REG_EXTENDED | REG_SPENCER;
    REFUSED(strict, "", "EMPTY");
    EXPECT(ere, "", "a", "(0,0)");
    REFUSED(strict, "a||b", "EMPTY");
    EXPECT(ere, "a||b", "c", "(0,0)");
    REFUSED(strict, "a**", "BADRPT");
    EXPECT(ere, "a**", "aa", "(0,2)");
    REFUSED(strict, "a{256}", "BADBR");
    EXPECT(ere, "a{0,256}", "aa", "(0,2)");
    EXPECT(strict, "a{,2}", "aa a{,2}", "(3,8)");
    EXPECT(ere, "a{,2}", "aa a{,2}", "(0,2)");
    EXPECT(strict, "\\w\\<", "a w<", "(2,4)");
    EXPECT(ere, "\\<\\w", " a", "(1,2)");
    EXPECT(strict, "(a)\\1", "aa a1", "(3,5)(3,4)");
    EXPECT(ere, "(a)\\1", "aa a1", "(0,2)(0,1)");
    EXPECT(REG_SPENCER, "a\\+\\|b", "aa+|b", "(1,5)");
    EXPECT(0, "a\\+\\|b", "aa+|b", "(0,2)");

    regex_t regex;
    CHECK(regcomp(&regex, "a.b", strict) == 0);
    CHECK_TEXT(answer_in(&regex, "a\0b", 0, 3, 0), "(0,3)");
    regfree(&regex);
}

static void collation(int flags)
{
    if (enter_locale("cs_CZ.UTF-8"))
        EXPECT(flags, "[[.ch.]]*c", "chchcc", "(0,5)");
    if (enter_locale("en_US.UTF-8")) {
        EXPECT(flags, "[[=o=]]*", "oôx", "(0,3)");
        EXPECT(flags, "[[=ô=]]*", "oôx", "(0,3)");
        EXPECT(flags, "[oô]*", "oôx", "(0,3)");
        EXPECT(flags, "[a-z]", "é", "(0,2)");
    }
    if (enter_locale("ja_JP.UTF-8"))
        EXPECT(flags, "[[:jhira:]]", "カか", "(3,6)");
    enter_locale("C");
}

int main(void)
{
    for (int strict = 0; strict <= REG_SPENCER; strict += REG_SPENCER) {
        atoms_and_pieces(strict | REG_EXTENDED);
        brackets(strict | REG_EXTENDED);
        brackets(strict);
        which_match_wins(strict | REG_EXTENDED);
        obsolete_syntax(strict);
        collation(strict | REG_EXTENDED);
    }
    differences();
    return verdict();
}
