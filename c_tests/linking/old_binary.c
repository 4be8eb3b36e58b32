/* A program linked before REG_STARTEND, whose regexec ignores the flags that it does not know. */

#include "../../src/capi/glibc/versions.h"
#include "../check.h"

#ifdef STARTEND_VERSION
#define QUOTED(text) #text
#define NAME_OF(version) QUOTED(version)
__asm__(".symver regexec, regexec@" NAME_OF(FIRST_VERSION));
#endif

int main(void)
{
    regex_t regex;
    CHECK(regcomp(&regex, "^(a|ab)(bc|c)", REG_EXTENDED) == 0);
    CHECK_TEXT(answer(&regex, "abc", REG_NOTBOL), "NOMATCH");
#ifdef STARTEND_VERSION
    CHECK_TEXT(answer_in(&regex, "abc", 1, 2, 0x100), "(0,3)(0,2)(2,3)");
#endif
    regfree(&regex);
    return verdict();
}
