/* The standard names on musl, for a program built with musl's own header. */

#include "../check.h"
#include <limits.h>
#include <wchar.h>
#include <wctype.h>

static void classes_are_musls(void)
{
    static const char *const names[] = {"alnum", "alpha", "blank", "cntrl", "digit", "graph",
                                        "lower", "print", "punct", "space", "upper", "xdigit"};
    for (size_t i = 0; i < COUNT(names); i++) {
        char pattern[32], text[MB_LEN_MAX + 1];
        regex_t regex;
        sprintf(pattern, "^[[:%s:]]$", names[i]);
        CHECK(regcomp(&regex, pattern, 0) == 0);
        for (wchar_t c = 1; c < 0xd800; c++) {
            text[wctomb(text, c)] = 0;
            CHECK(!regexec(&regex, text, 0, NULL, 0) == !!iswctype(c, wctype(names[i])));
        }
        regfree(&regex);
    }
}

int main(void)
{
    /* musl's own engine refuses the first, since its bounds end at 255. */
    EXPECT(REG_EXTENDED, "a{0,300}", "aa", "(0,2)");
    EXPECT(REG_EXTENDED, "(wee|week)(knights|nights)", "weeknights", "(0,10)(0,4)(4,10)");

    /* Only codes that the header has. */
    char *deep = repeated("", "(", 20000, "");
    REFUSED(REG_EXTENDED, "a{40000}", "BADBR");
    REFUSED(REG_EXTENDED, deep, "ESPACE");
    REFUSED(0, "a\\)", "EPAREN");
    free(deep);

    EXPECT(0, "^..$", "é", "(0,2)");
    CHECK(setlocale(LC_ALL, "en_US.UTF-8"));
    EXPECT(0, "^.$", "é", "(0,2)");
    EXPECT(REG_ICASE, "éσ", "ÉΣ", "(0,4)");
    EXPECT(0, "[a-z]", "éBz", "(3,4)");
    classes_are_musls();

    /* A thread's own locale counts, not the process's. */
    locale_t bytes = newlocale(LC_ALL_MASK, "C", 0);
    uselocale(bytes);
    EXPECT(0, "^..$", "é", "(0,2)");
    return verdict();
}
