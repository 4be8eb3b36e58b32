/* A search with back references that explodes ends in an error, and leaves harmless values.
 * RPOSIX_WORK_BUDGET can put that off for libc's functions, and for no others. */

#include "../check.h"
#include <rposix.h>
#include <sys/wait.h>
#include <unistd.h>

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

/* Trying every split of this many letters takes a few times the default budget. */
enum { HARD_LENGTH = 23 };

/* The result of a hard search in a new process, since the variable is read only once. */
static int result_with_variable(const char *value, int uses_libc_names)
{
    int status = -1;
    pid_t child = fork();
    if (child == 0) {
        char *pattern = repeated("^", explosive, 1, ""), *text = repeated("", "a", HARD_LENGTH, "");
        regex_t regex;
        regcomp(&regex, pattern, REG_EXTENDED);
        rposix_regex *handle = rposix_compile(pattern, strlen(pattern), NULL, NULL);
        /* Neither loading nor compiling has read it. */
        setenv("RPOSIX_WORK_BUDGET", value, 1);
        _exit(uses_libc_names ? regexec(&regex, text, 0, NULL, 0)
                              : rposix_search(handle, text, HARD_LENGTH, 0, 0, NULL, 0));
    }
    waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void the_variable_only_raises_the_budget(void)
{
    CHECK(result_with_variable("100000000000", 1) == REG_NOMATCH);
    CHECK(result_with_variable("unlimited", 1) == REG_NOMATCH);
    CHECK(result_with_variable("100000000000x", 1) == REG_ESPACE);
    CHECK(result_with_variable("-1", 1) == REG_ESPACE);
    CHECK(result_with_variable("unlimited", 0) == RPOSIX_ESPACE);

    /* From here on a low value is in force. This search needs millions of steps. */
    setenv("RPOSIX_WORK_BUDGET", "1", 1);
    char *pattern = repeated("^", explosive, 1, ""), *text = repeated("", "a", 15, "");
    regex_t regex;
    CHECK(regcomp(&regex, pattern, REG_EXTENDED) == 0);
    CHECK(regexec(&regex, text, 0, NULL, 0) == REG_NOMATCH);
    regfree(&regex);
    free(pattern);
    free(text);
}

int main(void)
{
    the_variable_only_raises_the_budget();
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
