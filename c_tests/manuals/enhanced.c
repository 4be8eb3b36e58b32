/* REG_ENHANCED and REG_MINIMAL: the examples of macOS's re_format(7), and each clause of our rule
 * for minimal repetition. */

#include "../check.h"

enum { ENHANCED = REG_EXTENDED | REG_ENHANCED };

static void from_the_manual(void)
{
    EXPECT(ENHANCED, "a*?", "aaa", "(0,0)");
    EXPECT(ENHANCED, ".*?b", "ababab", "(0,2)");
    EXPECT(ENHANCED, "(aaa?\?)*", "aaaaa", "(0,4)(2,4)");
    EXPECT(ENHANCED, "(aaa?\?)*$", "aaaaa", "(0,5)(2,5)");
    EXPECT(ENHANCED, "(?:fu)*(bar)", "fufubar", "(0,7)(4,7)");
    EXPECT(ENHANCED, "(fu(?i)bar)baz", "fuBARBAZ fuBARbaz", "(9,17)(9,14)");
    EXPECT(ENHANCED, "fu(?i:bar)baz", "FUbarbaz fuBARbaz", "(9,17)");
    EXPECT(REG_ENHANCED, "\\d\\{2\\}\\t\\Q.*", "1\t.* 23\t.*", "(5,10)");
    EXPECT(REG_EXTENDED | REG_UNGREEDY, "(a+)(a+?)", "aaaa", "(0,4)(0,1)(1,4)");
}

static void newlines(void)
{
    EXPECT(ENHANCED, "^b|a$", "a\nb", "NOMATCH");
    EXPECT(ENHANCED, "(?n)^b.*$", "a\nbc\nd", "(2,4)");
    EXPECT(ENHANCED | REG_NEWLINE, "^b(?-n).*$", "a\nbc\nd", "(2,6)");
    EXPECT(ENHANCED | REG_NEWLINE, "\\D+", "1a\nb", "(1,2)");
    EXPECT(REG_ENHANCED, "^b", "a\nb", "NOMATCH");
}

static void ranking(void)
{
    /* The leftmost start wins, and a piece with no minimal repetition is as long as it can be. */
    EXPECT(ENHANCED, "a.*?c", "aabc", "(0,4)");
    EXPECT(ENHANCED, ".*?(a|ab)", "xab", "(0,3)(1,3)");
    /* Short means little text, not few iterations. Inside that text each iteration is long. */
    EXPECT(ENHANCED, "(abb|a|b)+?b", "abbb", "(0,2)(0,1)");
    EXPECT(ENHANCED, "(a|aa)*?b", "aab", "(0,3)(0,2)");
    EXPECT(ENHANCED, "(a*)*?", "b", "(0,0)(?)");
    /* What holds a minimal repetition is ranked by its parts. */
    EXPECT(ENHANCED, "a+?|ab", "ab", "(0,1)");
    EXPECT(ENHANCED, "(a.*?b)+", "abaxbb", "(0,5)(2,5)");
    EXPECT(ENHANCED, "(a*?)*", "aa", "(0,0)(0,0)");
    EXPECT(ENHANCED, "(a*?)*b", "aab", "(0,3)(1,2)");
    EXPECT(ENHANCED, "((a)|b+?)+", "ab", "(0,2)(1,2)(?)");
    /* A fixed count is not minimal. */
    EXPECT(ENHANCED, "a{1}?|ab", "ab", "(0,2)");

    EXPECT(ENHANCED, "(['\"]).*?\\1", "'a\"b' 'c'", "(0,5)(0,1)");
    EXPECT(ENHANCED, "(a*?)*b\\1$", "ab", "(0,2)(1,1)");
}

int main(void)
{
    from_the_manual();
    newlines();
    ranking();
    return verdict();
}
