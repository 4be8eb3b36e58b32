/* Different characters never match each other, even if libc decodes them to the same wide one.
 * They still have its classes and lie in its ranges.
 *
 * This goes through every character of each multibyte encoding in which glibc supports a locale,
 * or of the locales that the arguments name. */

#include "../check.h"
#include <wchar.h>
#include <wctype.h>

enum { LONGEST = 4, CODE_POINTS = 0x110000, MOST_ALIKE = 4 };

typedef char character[LONGEST + 1];

/* The characters met so far for each wide character. */
static character (*met)[MOST_ALIKE];
static long pairs;

static int matches(int cflags, const char *format, const char *one, const char *subject)
{
    char pattern[64];
    regex_t regex;
    snprintf(pattern, sizeof pattern, format, one, one);
    if (!CHECK(regcomp(&regex, pattern, cflags) == 0))
        return -1;
    int found = regexec(&regex, subject, 0, NULL, 0) == 0;
    /* Warming takes long, so only the first few patterns are asked again. */
    if (pairs <= 12) {
        warm(&regex, subject);
        CHECK(found == (regexec(&regex, subject, 0, NULL, 0) == 0));
    }
    regfree(&regex);
    return found;
}

static void compare(const char *one, const char *other, wchar_t wide)
{
    char both[2 * LONGEST + 1], ends[32];
    snprintf(both, sizeof both, "%.4s%.4s", one, other);
    CHECK(matches(REG_NOSPEC, "%s", one, one) && !matches(REG_NOSPEC, "%s", one, other));
    CHECK(!matches(REG_NOSPEC | REG_ICASE, "%s", one, other));
    CHECK(matches(0, "^..$", "", both) && !matches(0, "\\(.\\)\\1", "", both));
    CHECK(matches(0, "[[:alpha:]]", "", one) == !!iswalpha(wide));
    if (wide < 0x80)
        return;
    CHECK(matches(0, "[%s]", one, one) && !matches(0, "[%s]", one, other));
    CHECK(matches(0, "[^%s]", one, other));
    snprintf(ends, sizeof ends, "\\x{%x}", (unsigned)wide + 1);
    CHECK(matches(REG_PERL, "[!-%s]", one, other) && matches(REG_PERL, "[!-%s]", ends, one));
    CHECK(!matches(REG_PERL, "[%s-\\x{10ffff}]", ends, one));
}

/* Meets each character that starts with the first `length` bytes of `text`. */
static void explore(character text, size_t length)
{
    /* libc asks for all four bytes of a long character before it refuses any. To save time: the
     * third is never ASCII, and the fourth is a digit if the second is. */
    int first = length == 2 ? 0x80 : 1;
    int last = length == 3 && (unsigned char)text[1] <= '9' ? '9' : 0xff;
    for (int byte = first; byte <= last && !failures; byte++) {
        mbstate_t state = {0};
        wchar_t wide = 0;
        text[length] = byte, text[length + 1] = 0;
        size_t used = mbrtowc(&wide, text, length + 1, &state);
        if (used == (size_t)-2 && length + 1 < LONGEST)
            explore(text, length + 1);
        if (used != length + 1 || !wide)
            continue;
        int alike = 0;
        for (; CHECK(alike < MOST_ALIKE) && *met[wide][alike]; alike++) {
            pairs++;
            compare(text, met[wide][alike], wide);
            compare(met[wide][alike], text, wide);
        }
        if (failures)
            fprintf(stderr, "  with U+%04X in %s\n", (unsigned)wide, setlocale(LC_CTYPE, NULL));
        else
            strcpy(met[wide][alike], text);
    }
}

static long pairs_in(const char *locale)
{
    character text;
    if (!enter_locale(locale))
        return -1;
    met = calloc(CODE_POINTS, sizeof *met);
    pairs = 0;
    explore(text, 0);
    free(met);
    return pairs;
}

int main(int count, char **arguments)
{
    static const char *const with_pairs[] = {"zh_TW.BIG5", "zh_HK.BIG5-HKSCS", "zh_TW.EUC-TW"};
    static const char *const others[] = {"ja_JP.EUC-JP", "ko_KR.EUC-KR", "zh_CN.GB2312",
                                         "zh_CN.GBK", "zh_CN.GB18030"};
    for (int i = 1; i < count; i++)
        printf("%s: %ld pairs\n", arguments[i], pairs_in(arguments[i]));
    for (size_t i = 0; count == 1 && i < COUNT(with_pairs); i++)
        CHECK(pairs_in(with_pairs[i]) != 0);
    for (size_t i = 0; count == 1 && i < COUNT(others); i++)
        pairs_in(others[i]);
    return verdict();
}
