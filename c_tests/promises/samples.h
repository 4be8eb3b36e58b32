/* Patterns that between them reach every engine, with their answers in any locale that extends
 * ASCII. */

#ifndef SAMPLES_H
#define SAMPLES_H

#include "../check.h"

struct sample {
    int cflags;
    const char *pattern, *subject, *wanted;
};

#define ERE REG_EXTENDED

static const struct sample samples[] = {
    {0, "needle", "a haystack, and in the haystack a needle", "(34,40)"},
    {REG_ICASE, "needle", "a haystack, and in the haystack a NeedLE", "(34,40)"},
    {ERE, "Holmes|Watson|Adler", "it was Mrs Hudson who spoke to Watson", "(31,37)"},
    {ERE, "[a-z]+ing", "THE 2 OF THEM WERE singing", "(19,26)"},
    {ERE, "[0-9]{4}-[0-9]{2}", "filed 12-3, then again 2024-05", "(23,30)"},
    {ERE, "\\.(c|h)$", "src/a.c/some/long/path/to/b.h", "(27,29)(28,29)"},
    {ERE, "^([a-z]+)=([^;]*);", "key=a rather long value; more", "(0,24)(0,3)(4,23)"},
    {ERE, "\"([^\"]*)\"", "she said \"nothing much at all\"", "(9,30)(10,29)"},
    {ERE, "(.*)@(.*)\\.", "one@two@example.org.", "(0,20)(0,7)(8,19)"},
    {ERE, "(wee|week)(knights|nights)", "only on weeknights", "(8,18)(8,12)(12,18)"},
    {ERE, "((a)|b|ab)*c", "xxababbc", "(2,8)(6,7)(?)"},
    {ERE | REG_NEWLINE, "^\\<[[:upper:]]\\w*$", "one\nTwo 2\nThree\nfour", "(10,15)"},
    {ERE, "x.{2,300}y", "y and x, some way before y", "(6,26)"},
    {ERE, "\\b([a-z]+) \\1\\b", "this is the the end", "(8,15)(8,11)"},
    {ERE, "(a)(b)(c)(d)(e)(f)(g)(h)(i)(j)(k)(l)(m+)", "abcdefghijklmm",
     "(0,14)(0,1)(1,2)(2,3)(3,4)(4,5)(5,6)(6,7)(7,8)(8,9)(9,10)(10,11)(11,12)(12,14)"},
    {ERE, "[[:digit:]]+z|q$", "\xd0\xb6\xd0\xb6 \xff\xe4\xb8\x96 12 345 and no more", "NOMATCH"},
    {REG_PERL, "<(.+?)>(\\d|\\d\\d)", "a <b> <c>12", "(2,10)(3,8)(9,10)"},
    {REG_INFERNO, "([α-ω]+) .", "a βγ δ", "(2,9)(2,6)"},
};

static const char *const sample_locales[] = {"C", "C.UTF-8", "en_US.UTF-8", "ja_JP.EUC-JP"};

/* Runs `test` on every sample in every locale. */
static inline void for_each_sample(void (*test)(const struct sample *))
{
    for (size_t l = 0; l < COUNT(sample_locales); l++) {
        if (!enter_locale(sample_locales[l]))
            continue;
        for (size_t i = 0; i < COUNT(samples); i++) {
            int before = failures;
            test(&samples[i]);
            if (failures > before)
                fprintf(stderr, "  with %s in %s\n", samples[i].pattern, sample_locales[l]);
        }
    }
    enter_locale("C");
}

/* `length` random letters, a or b, in a block from malloc. */
static inline char *coin_flips(size_t length)
{
    unsigned seed = 1;
    char *text = repeated("", "a", length, "");
    while (length--)
        text[length] += rand_r(&seed) >> 8 & 1;
    return text;
}

#endif
