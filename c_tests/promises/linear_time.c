/* Work that takes a moment in linear time and hours in quadratic time. Only the test runner's
 * deadline times it. */

#include "samples.h"

enum { SIZE = 4 << 20 };

static void failing_searches(void)
{
    const char *cases[][2] = {
        {"(a|b)*[cd]", "ab"}, {"a.*[cd]", "ab"},        {"(x+x+)+[yz]", "xx"},
        {" +[xy]$", "  "},    {"[A-Z].*bc", "bc"},      {"ab[a-c]*[xy]", "ab"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        regex_t regex;
        char *text = repeated("", cases[i][1], SIZE / 2, "");
        CHECK(regcomp(&regex, cases[i][0], ERE) == 0);
        CHECK_TEXT(answer(&regex, text, 0), "NOMATCH");
        CHECK(re_search(&regex, text, SIZE, SIZE, -SIZE, NULL) == -1);
        regfree(&regex);
        free(text);
    }
}

/* Each call may cost only as much as the text near its own start. */
static void walks(int translated)
{
    struct re_registers regs;
    regmatch_t span;
    regex_t regex;
    char *text = repeated("", "abbc", SIZE / 4, "");
    CHECK(regcomp(&regex, "a(b+)", ERE) == 0);
    if (translated) {
        regex.translate = malloc(256);
        for (int byte = 0; byte < 256; byte++)
            regex.translate[byte] = byte;
    }
    for (int at = 0; at < SIZE && !failures; at += 16) {
        CHECK(translated || (regexec(&regex, text + at, 1, &span, 0) == 0 && span.rm_eo == 3));
        CHECK(re_search(&regex, text, SIZE, at + 1, SIZE, &regs) == at + 4);
        CHECK(re_search(&regex, text, SIZE, at + 3, -SIZE, &regs) == at);
        CHECK(re_match(&regex, text, SIZE, at, NULL) == 3);
    }

    /* A limited range that holds no match does not send the search on to the end. */
    memset(text, 'c', SIZE);
    for (int at = 8; at < SIZE && !failures; at += 16) {
        CHECK(re_search(&regex, text, SIZE, at, 4, NULL) == -1);
        CHECK(re_search(&regex, text, SIZE, at, -4, NULL) == -1);
    }
    free(regs.start);
    free(regs.end);
    regfree(&regex);
    free(text);
}

int main(void)
{
    failing_searches();
    walks(1);
    walks(0);
    if (enter_locale("en_US.UTF-8"))
        walks(0);
    if (enter_locale("ja_JP.EUC-JP"))
        walks(0);
    return verdict();
}
