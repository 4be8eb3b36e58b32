/* A panic becomes an error code, and prints nothing.
 *
 * The library has no hook for this. A strnlen that claims more than its limit trips an assertion
 * in the middle of a search. */

#include "../check.h"
#include <errno.h>

static volatile int lying;

size_t strnlen(const char *string, size_t limit)
{
    const char *end = memchr(string, 0, limit);
    if (lying) {
        errno = EIO;
        return limit + 1;
    }
    return end ? (size_t)(end - string) : limit;
}

int main(void)
{
    char *text = repeated("", "-", 20000, "aab");
    regex_t regex;
    CHECK(regcomp(&regex, "(a+)b", REG_EXTENDED) == 0);
    for (int round = 0; round < 3; round++) {
        regmatch_t spans[2] = {{7, 7}, {7, 7}};
        errno = EDOM;
        lying = 1;
        int code = regexec(&regex, text, 2, spans, 0);
        lying = 0;
        CHECK(code == REG_ESPACE && errno == EDOM);
        CHECK_TEXT(described(0, spans, 2), "(0,0)(?)");
        CHECK_TEXT(answer(&regex, text, 0), "(20000,20003)(20000,20002)");
    }
    regfree(&regex);
    free(text);
    return verdict();
}
