/* Prints the groups of a match. Nothing here is particular to rposix but the way it is built:
 *
 *     cc groups.c $(pkg-config --cflags --libs rposix) -o groups
 *     ./groups '(wee|week)(knights|nights)' weeknights
 */
#include <regex.h>
#include <stdio.h>

enum { MAX_SPANS = 10 };

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: groups PATTERN TEXT\n", stderr);
        return 1;
    }
    const char *pattern = argv[1], *text = argv[2];

    regex_t regex;
    regmatch_t spans[MAX_SPANS];
    int code = regcomp(&regex, pattern, REG_EXTENDED);
    int compiled = code == 0;
    if (compiled)
        code = regexec(&regex, text, MAX_SPANS, spans, 0);

    if (code == 0) {
        for (int i = 0; i < MAX_SPANS; i++)
            if (spans[i].rm_so != -1)
                printf("%d: %.*s\n", i, (int)(spans[i].rm_eo - spans[i].rm_so), text + spans[i].rm_so);
    } else {
        char message[128];
        regerror(code, &regex, message, sizeof message);
        fprintf(stderr, "%s\n", message);
    }
    if (compiled)
        regfree(&regex);
    return code != 0;
}
