/* The rules of ed's simple regular expressions, by the manual's numbers. Delimiters and the
 * previous pattern are in api/handle.c. */

#include "../check.h"

#define ED(...) EXPECT(REG_ED, __VA_ARGS__)

int main(void)
{
    /* 1.1 and 1.2: ordinary and special characters. */
    ED("a+?|(){}", "a+?|(){}", "(0,8)");
    ED("\\.\\*\\[\\\\", "a.*[\\", "(1,5)");
    ED("\\^a\\$", "a ^a$", "(2,5)");
    ED("a^b$c", "a^b$c", "(0,5)");
    ED("\\(^a$\\)", "a\n^a$", "(2,5)(2,5)");

    /* 1.3: the period. */
    ED("a.c", "a\nc abc", "(4,7)");

    /* 1.4: brackets. */
    ED("[abc]", "xb", "(1,2)");
    ED("[^a]", "a\nb", "(2,3)");
    ED("[a^]*", "^ab", "(0,2)");
    ED("[0-9]*", "0123456789:", "(0,10)");
    ED("[-a]*", "-ab", "(0,2)");
    ED("[a-]*", "-ab", "(0,2)");
    ED("[^-a]", "-ab", "(2,3)");
    ED("[]a-f]*", "]abcdefg", "(0,7)");
    ED("[^]a]", "]ab", "(2,3)");
    ED("[.*[\\]*", ".*[\\a", "(0,4)");
    if (enter_locale("en_US.UTF-8"))
        ED("[a-z]", "éz", "(2,3)");

    /* 2.2 and 2.3: only one-character expressions repeat. */
    ED("ab*", "abb abbbb", "(0,3)");
    ED("b*", "abb", "(0,0)");
    ED("a\\{2\\}", "aaaa", "(0,2)");
    ED("a\\{2,\\}", "a aaaa", "(2,6)");
    ED("[ab]\\{2,3\\}", "abab", "(0,3)");
    ED("a\\{0,255\\}", "aa", "(0,2)");
    REFUSED(REG_ED, "a\\{256\\}", "BADBR");
    REFUSED(REG_ED, "\\(ab\\)*", "BADRPT");

    /* 2.4 to 2.6: concatenation, groups and back references. */
    ED("a\\(b*\\)c", "abbc", "(0,4)(1,3)");
    ED("\\(a\\(b\\)\\)\\2\\1", "abbab", "(0,5)(0,2)(1,2)");
    ED("^\\(.*\\)\\1$", "abcabc", "(0,6)(0,3)");
    ED("^\\(.*\\)\\1$", "abcab", "NOMATCH");
    REFUSED(REG_ED, "\\(a\\)\\2", "ESUBREG");

    /* 3.1 and 3.2: the ends of a line. */
    ED("^b", "ab\nb", "(3,4)");
    ED("a$", "ab\na\n", "(3,4)");
    ED("^completeexpression$", "a completeexpression\ncompleteexpression", "(21,39)");
    REFUSED(REG_ED, "", "EMPTY");
    return verdict();
}
