/* The rules and examples of the Perl-style manual, section by section. */

#include "../check.h"

#define PERL(...) EXPECT(REG_PERL, __VA_ARGS__)

static void characters(void)
{
    PERL("bluh", "a bluh", "(2,6)");
    PERL("foobar", "foobar", "(0,6)");
    PERL("\\^FooBarPtr", "^FooBarPtr", "(0,10)");
    PERL("\\\\", "a\\", "(1,2)");
    PERL("foo\\x20bar", "foo bar", "(0,7)");
    PERL("\\tfoobar", "\tfoobar", "(0,7)");
    PERL("\\t\\n\\r\\f\\a\\e", "\x09\x0a\x0d\x0c\x07\x1b", "(0,6)");
    PERL("\\x{41}\\x{0042}\\xe9", "AB\xe9", "(0,3)");
}

static void classes(void)
{
    PERL("foob[aeiou]r", "foobbr foobcr foober", "(14,20)");
    PERL("foob[^aeiou]r", "foobar foober foobcr", "(14,20)");
    PERL("[-az]+", "b-az", "(1,4)");
    PERL("[az-]+", "b-az", "(1,4)");
    PERL("[a\\-z]+", "b-az", "(1,4)");
    PERL("[a-z]+", "`abcdefghijklmnopqrstuvwxyz{", "(1,27)");
    PERL("[\\n-\\x0D]+", "\x09\x0a\x0b\x0c\x0d\x0e", "(1,5)");
    PERL("[\\d-t]+", "a5-t", "(1,4)");
    PERL("[]-a]+", "\\]^_`ab", "(1,6)");
    PERL("[a\\]]+", "x]a", "(1,3)");

    PERL("\\w+", "-a_Z9-", "(1,5)");
    PERL("\\W+", "a-= _", "(1,4)");
    PERL("\\d+\\D", "a123b", "(1,5)");
    PERL("\\s+", "\v \t\n\r\fa", "(1,6)");
    PERL("\\S+", " ab ", "(1,3)");
    PERL("[\\W\\d]+", "a-1b", "(1,3)");
    PERL("foob\\dr", "foobar foob6r", "(7,13)");
    PERL("foob[\\w\\s]r", "foob=r foob r", "(7,13)");
    PERL("foob[\\w\\s]r", "foob1r", "(0,6)");

    PERL("\\bab\\b", "cab abc ab", "(8,10)");
    PERL("\\Bb\\B", "b ab abc", "(6,7)");
}

static void lines(void)
{
    PERL("^foobar", "a\nfoobar", "NOMATCH");
    PERL("foobar$", "foobar\na", "NOMATCH");
    PERL("^foobar$", "foobar", "(0,6)");
    PERL("foob.r", "foob1r", "(0,6)");
    PERL("(?m)\\Ab", "a\nb", "NOMATCH");
    PERL("(?m)a\\Z", "a\na", "(2,3)");
    EXPECT(REG_PERL | REG_NEWLINE, "^b.*", "a\nbc\nd", "(2,4)");

    const char *separated[] = {"a\nb", "a\rb", "a\vb", "a\fb"};
    for (size_t i = 0; i < COUNT(separated); i++) {
        PERL("(?m)^b", separated[i], "(2,3)");
        PERL("(?m)a$", separated[i], "(0,1)");
        PERL("a.b", separated[i], "(0,3)");
        PERL("(?-s)a.b", separated[i], "NOMATCH");
    }
    PERL("(?m)^b", "a\r\nb", "(3,4)");
    PERL("(?m)^$", "a\r\nb", "NOMATCH");
    PERL("(?m)^$", "a\n\rb", "(2,2)");
    PERL("(?m)^b", "a\x85" "b", "NOMATCH");
}

static void iterators(void)
{
    PERL("foob.*r", "foobalkjdflkj9r", "(0,15)");
    PERL("foob.*r", "foobr", "(0,5)");
    PERL("foob.+r", "foobar", "(0,6)");
    PERL("foob.+r", "foobr", "NOMATCH");
    PERL("foob.?r", "foobr", "(0,5)");
    PERL("foob.?r", "foobalkj9r", "NOMATCH");
    PERL("fooba{2}r", "foobar foobaar", "(7,14)");
    PERL("fooba{2,}r", "foobaaaar", "(0,9)");
    PERL("fooba{2,3}r", "foobaaaar foobaaar", "(10,18)");
    PERL("a{0,1000}", "aaa", "(0,3)");
    PERL("a{x}{", "a{x}{", "(0,5)");

    PERL("b+", "abbbbc", "(1,5)");
    PERL("b*", "abbbbc", "(0,0)");
    PERL("b+?", "abbbbc", "(1,2)");
    PERL("b*?", "abbbbc", "(0,0)");
    PERL("ab??", "abbbbc", "(0,1)");
    PERL("b{2}?", "abbbbc", "(1,3)");
    PERL("b{2,}?", "abbbbc", "(1,3)");
    PERL("b{2,3}?", "abbbbc", "(1,3)");
    PERL("b{2,3}", "abbbbc", "(1,4)");
}

static void alternatives_and_groups(void)
{
    PERL("fee|fie|foe", "a foe", "(2,5)");
    PERL("f(e|i|o)e", "a fie", "(2,5)(3,4)");
    PERL("foo|foot", "barefoot", "(4,7)");
    PERL("(foo|foot)$", "barefoot", "(4,8)(4,8)");
    PERL("[fee|fie|foe]+", "xfeio|", "(1,6)");
    PERL("foo(bar|foo)", "foofoo", "(0,6)(3,6)");
    PERL("((a)|b)*", "ab", "(0,2)(1,2)(0,1)");
    PERL("(?:a(b))+", "abab", "(0,4)(3,4)");
    PERL("foob([0-9]|a+)r", "foob0r", "(0,6)(4,5)");
    PERL("foob([0-9]|a+)r", "foobaar", "(0,7)(4,6)");

    char *eleven = repeated("", "foobar", 11, "");
    PERL("(foobar){8,10}", eleven, "(0,60)(54,60)");
    PERL("(foobar){8,10}", eleven + 3 * 6, "(0,48)(42,48)");
    PERL("(foobar){8,10}", eleven + 4 * 6, "NOMATCH");
    free(eleven);

    PERL("(.)\\1+", "aaaa", "(0,4)(0,1)");
    PERL("(.)\\1+", "cc", "(0,2)(0,1)");
    PERL("(.+)\\1+", "abab", "(0,4)(0,2)");
    PERL("(.+)\\1+", "123123", "(0,6)(0,3)");
    PERL("(['\"]?)(\\d+)\\1", "\"13\"", "(0,4)(0,1)(1,3)");
    PERL("(['\"]?)(\\d+)\\1", "'4'", "(0,3)(0,1)(1,2)");
    PERL("(['\"]?)(\\d+)\\1", "77", "(0,2)(0,0)(0,2)");
}

static void modifiers(void)
{
    PERL("(?i)Saint-Petersburg", "Saint-petersburg", "(0,16)");
    PERL("(?i)Saint-(?-i)Petersburg", "saint-Petersburg", "(0,16)");
    PERL("(?i)Saint-(?-i)Petersburg", "Saint-petersburg", "NOMATCH");
    PERL("(?i)(Saint-)?Petersburg", "saint-petersburg", "(0,16)(0,6)");
    PERL("((?i)Saint-)?Petersburg", "saint-Petersburg", "(0,16)(0,6)");
    PERL("((?i)Saint-)?Petersburg", "saint-petersburg", "NOMATCH");
    EXPECT(REG_PERL | REG_ICASE, "a(?-i)b", "AB Ab", "(3,5)");
    PERL("(?-g)b+", "abbbbc", "(1,2)");
    PERL("(?x)(\n(abc) # comment 1\n| # spaces\n(efg) # comment 2\n)", "efg", "(0,3)(0,3)(?)(0,3)");
    PERL("(?x)a\\ \\#[ #]+\\x20", "a # # ", "(0,6)");
    PERL("a(?#a (comment)b", "ab", "(0,2)");

    /* Constructs that the manual lacks are refused, never given another meaning. */
    const char *foreign[] = {"a(?=b)", "a(?!b)", "(?<=a)b", "(?>a)", "a*+"};
    for (size_t i = 0; i < COUNT(foreign); i++) {
        regex_t regex;
        CHECK(regcomp(&regex, foreign[i], REG_PERL) > REG_NOMATCH);
    }
}

/* What Perl itself has, and the manual lacks. */
static void from_perl(void)
{
    PERL("a\\R+b", "a\r\n\n\rb", "(0,6)");
    PERL("\\R\\n", "\r\n", "NOMATCH");
    PERL("\\R{2}", "\r\n", "NOMATCH");
    PERL("(?<quote>['\"]).*?\\k<quote>", "'a\"b' 'c'", "(0,5)(0,1)");
    PERL("()()()()()()()()()()()()()()()()(\\w+) \\g{17}\\z", "ab b",
         "(1,4)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,1)(1,2)");
    if (enter_locale("de_DE"))
        PERL("\\h\\H\\R", "\xa0\xa0\xe4\x85", "(1,4)");
    enter_locale("C");
}

static void unicode(void)
{
    PERL("\\x{4e16}", "a世", "(1,4)");
    PERL("(?i)é", "É", "(0,2)");
    PERL("\\h[\\H]\\R", "\xe3\x80\x80\xe3\x80\x80é\xe2\x80\xa8", "(3,11)");
    PERL("(?m)^b", "a\xc2\x85" "b", "(3,4)");
    PERL("(?m)a$", "a\xe2\x80\xa8" "b", "(0,1)");
    PERL("(?-s)a.b", "a\xe2\x80\xa9" "b", "NOMATCH");
    PERL("[а-я]", "ё", "(0,2)");
    PERL("[А-Я]", "Ё", "(0,2)");
    PERL("[а-Я]+", "яЁёА", "(0,8)");
    PERL("(?-r)[а-я]", "ё", "NOMATCH");
}

int main(void)
{
    characters();
    classes();
    lines();
    iterators();
    alternatives_and_groups();
    modifiers();
    from_perl();
    if (enter_locale("C.UTF-8"))
        unicode();
    return verdict();
}
