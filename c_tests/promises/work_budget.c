/* A search with back references that explodes ends in an error, and leaves harmless values. */

#include "../check.h"
#include <rposix.h>

static const char explosive[] = "(.*)(.*)(.*)(.*)(.*)(.*)(.*)(.*)(.*)\\9\\8\\7\\6\\5\\4\\3\\2\\1$";

static int search_with_budget(int64_t steps)
{
    const char *pattern = "^(a*)(a*)\\2\\1b", *subject = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
    char *text = repeated("", subject, 7, "b");
    rposix_options *options = rposix_options_new();
    CHECK(rposix_options_set(options, RPOSIX_OPTION_WORK_BUDGET, steps) == RPOSIX_OK);
    rposix_regex *regex = rposix_compile(pattern, strlen(pattern), options, NULL);
    int code = rposix_search(regex, text, strlen(text), 0, 0, NULL, 0);
    rposix_free(regex);
    rposix_options_free(options);
    free(text);
    return code;
}

/* Trying every way would take cubic time. Only 40 letters in the middle come again. */
static void finds_a_repeated_passage(void)
{
    enum { LENGTH = 8000 };
    static char text[LENGTH + 1];
    for (unsigned at = 0, dice = 1; at < LENGTH; at++, dice = dice * 1103515245 + 12345)
        text[at] = "etao insh"[(dice >> 16) % 9];
    memcpy(text + 7000, text + 3000, 40);
    text[2999] = text[3040] = 'x';
    for (int is_perl = 0; is_perl <= 1; is_perl++) {
        regex_t regex;
        CHECK(regcomp(&regex, "(.{20,})(.*)\\1", is_perl ? REG_PERL : REG_EXTENDED) == 0);
        for (int call = 0; call < 3; call++)
            CHECK_TEXT(answer(&regex, text, 0), "(3000,7040)(3000,3040)(3040,7000)");
        regfree(&regex);
    }

}

int main(void)
{
    finds_a_repeated_passage();

    /* No palindrome of even length covers an odd number of letters, but every split is tried. */
    char *pattern = repeated("^x", explosive, 1, ""), *text = repeated("x", "a", 301, "");
    regmatch_t spans[3] = {{7, 7}, {7, 7}, {7, 7}};
    struct re_registers regs = {0};
    regex_t regex;
    CHECK(regcomp(&regex, pattern, REG_EXTENDED) == 0);
    CHECK(regexec(&regex, text, 3, spans, 0) == REG_ESPACE);
    CHECK_TEXT(described(0, spans, 3), "(0,0)(?)(?)");
    CHECK(re_match(&regex, text, 302, 0, &regs) == -2 && !regs.start);
    CHECK(regexec(&regex, "xabba", 1, spans, 0) == 0 && spans[0].rm_eo == 5);
    regfree(&regex);
    free(pattern);
    free(text);

    CHECK(search_with_budget(0) == RPOSIX_ESPACE);
    CHECK(search_with_budget(INT64_MAX) == RPOSIX_NOMATCH);
    return verdict();
}
