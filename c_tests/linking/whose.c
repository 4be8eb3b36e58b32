/* Says whose functions it reached: glibc takes "wee" for the first group, and POSIX says "week". */

#define _GNU_SOURCE 1
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>

int report(void)
{
    /* The range also shows that regexec is the version that knows REG_STARTEND. */
    const char *pattern = "(wee|week)(knights|nights)", *text = "weeknights weeknights";
    regmatch_t spans[2] = {{1, 21}};
    regex_t posix, gnu = {0};
    re_syntax_options = RE_SYNTAX_POSIX_EXTENDED;
    if (regcomp(&posix, pattern, REG_EXTENDED) || regexec(&posix, text, 2, spans, REG_STARTEND) ||
        spans[0].rm_so != 11 || re_compile_pattern(pattern, 26, &gnu) ||
        re_match(&gnu, text, 21, 0, NULL) != 10)
        return EXIT_FAILURE;
    regfree(&posix);
    regfree(&gnu);
    puts(spans[1].rm_eo == 15 ? "rposix" : "glibc");
    return EXIT_SUCCESS;
}
