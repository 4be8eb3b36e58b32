/* The rules of Inferno's regexp(6). Delimiters are in api/handle.c. */

#include "../check.h"

#define INFERNO(...) EXPECT(REG_INFERNO, __VA_ARGS__)

int main(void)
{
    /* A character is a rune, even in the C locale, and never a newline. */
    INFERNO("^.$", "世", "(0,3)");
    INFERNO("é+", "éé", "(0,4)");
    INFERNO("a.b", "a\nb", "NOMATCH");

    /* Literals. There are no bounds and no back references. */
    INFERNO("\\.\\*\\+\\?\\[\\]\\(\\)\\|\\\\\\^\\$", ".*+?[]()|\\^$", "(0,12)");
    INFERNO("a{2}", "aa a{2}", "(3,7)");
    INFERNO("(a)\\1", "aa", "NOMATCH");

    /* Classes. */
    INFERNO("[abc]+", "xcab", "(1,4)");
    INFERNO("[^a]", "a\nb", "(2,3)");
    INFERNO("[b-d]+", "abcde", "(1,4)");
    INFERNO("[α-γ]+", "aαβγδ", "(1,7)");
    INFERNO("[a\\-c]+", "b-ac", "(1,4)");
    INFERNO("[\\]a]+", "x]a", "(1,3)");
    INFERNO("[\\^a]+", "x^a", "(1,3)");
    INFERNO("[.*+?(|)$^[]+", "x.*+?(|)$^[", "(1,11)");
    REFUSED(REG_INFERNO, "[c-a]", "ERANGE");
    REFUSED(REG_INFERNO, "[a", "EBRACK");

    /* Lines. */
    INFERNO("^b", "ab\nb", "(3,4)");
    INFERNO("a$", "ab\na\n", "(3,4)");

    /* Repetition, which can be stacked, concatenation and alternation. */
    INFERNO("ab*", "a", "(0,1)");
    INFERNO("ab+", "a abb", "(2,5)");
    INFERNO("ab?", "abb", "(0,2)");
    INFERNO("ab+?", "abb", "(0,3)");
    INFERNO("(ab)*c", "ababc", "(0,5)(2,4)");
    INFERNO("ab|cd", "acd", "(1,3)");
    REFUSED(REG_INFERNO, "", "EMPTY");
    REFUSED(REG_INFERNO, "a|", "EMPTY");
    REFUSED(REG_INFERNO, "*a", "BADRPT");
    REFUSED(REG_INFERNO, "(a", "EPAREN");

    /* Each part extends as far as it can without stopping the rest from matching. */
    INFERNO("a|ab", "ab", "(0,2)");
    INFERNO("(a*)(ab)", "aaab", "(0,4)(0,2)(2,4)");
    INFERNO("(a|ab)(bc|c)", "abc", "(0,3)(0,2)(2,3)");
    return verdict();
}
