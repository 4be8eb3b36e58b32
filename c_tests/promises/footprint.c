/* Prints the KiB of heap that 1,000 typical patterns take, after as many searches with each as the
 * argument says. `make footprint` runs it on both libraries. */

#include "heap.h"

enum { PATTERNS = 1000 };

/* As in log filters, configuration files and syntax colouring. The number makes each distinct. */
static const char *const shapes[][2] = {
    {"connection %d refused", "Jan 12 10:31:07 gate sshd[412]: connection %d refused by peer"},
    {"^[[:space:]]*option%d[[:space:]]*=[[:space:]]*(.*)$", "  option%d = a value of some length"},
    {"(error|warning|fatal) E%d:", "src/main.c:31: warning E%d: the result is not used"},
    {"user%d from ([0-9]{1,3}\\.){3}[0-9]{1,3}", "Accepted key for user%d from 192.0.2.17 port 22"},
    {"\\.(jpe?g|png|gif|v%d)$", "/home/someone/pictures/holiday/beach-%d.jpeg"},
    {"^/api/v%d/([a-z]+)/([0-9]+)$", "/api/v%d/accounts/1048576"},
    {"[A-Za-z0-9._-]+@host%d\\.[a-z]{2,}", "Reply-To: Some One <some.one@host%d.example>"},
    {"\\<(if|else|while|for|return|kw%d)\\>", "    total += step(%d); return total;"},
    {"^([0-9]{4})-([0-9]{2})-([0-9]{2}) job%d", "2024-05-17 job%d finished in 12 seconds"},
    {"\"key%d\": *\"([^\"]*)\"", "{\"id\": 7, \"key%d\": \"some text\", \"more\": null}"},
};

static regex_t patterns[PATTERNS];

/* Each pattern sees the lines of every shape in turn, and one line in ten is its own. */
static void use_all(int calls)
{
    char lines[COUNT(shapes)][100];
    regmatch_t spans[4];
    for (int i = 0; i < PATTERNS; i++) {
        for (size_t shape = 0; shape < COUNT(shapes); shape++)
            snprintf(lines[shape], sizeof *lines, shapes[shape][1], i);
        for (int call = 0; call < calls; call++) {
            int code = regexec(&patterns[i], lines[(i + call) % COUNT(shapes)], 4, spans, 0);
            CHECK(code == 0 || (code == REG_NOMATCH && call % COUNT(shapes)));
        }
    }
}

int main(int argc, char **argv)
{
    char pattern[100];
    setlocale(LC_ALL, "");
    long before = heap.bytes;
    for (int i = 0; i < PATTERNS; i++) {
        snprintf(pattern, sizeof pattern, shapes[i % COUNT(shapes)][0], i);
        CHECK(regcomp(&patterns[i], pattern, REG_EXTENDED) == 0);
    }
    use_all(argc > 1 ? atoi(argv[1]) : 0);
    printf("%ld\n", (heap.bytes - before) >> 10);
    return verdict();
}
