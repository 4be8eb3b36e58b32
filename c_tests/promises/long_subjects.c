/* Past 2 GiB yes or no is still right, and an offset that does not fit is an error. */

#include "../check.h"
#include <rposix.h>
#include <sys/mman.h>
#include <unistd.h>

/* A 32-bit process has no room for 2 GiB. It gets a subject that is long all the same. */
static const size_t PIECE = 4 << 20, FILLER = (size_t)(sizeof(size_t) < 8 ? 257 : 513) * (4 << 20);

/* A string of FILLER dashes and then `tail`. One piece of memory is mapped again and again. */
static char *long_string(const char *tail)
{
    int both = PROT_READ | PROT_WRITE, piece = memfd_create("piece", 0);
    char *text = mmap(NULL, FILLER + PIECE, both, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(text != MAP_FAILED && ftruncate(piece, PIECE) == 0);
    for (size_t at = 0; at < FILLER; at += PIECE)
        CHECK(mmap(text + at, PIECE, both, MAP_SHARED | MAP_FIXED, piece, 0) == text + at);
    memset(text, '-', PIECE);
    strcpy(text + FILLER, tail);
    return text;
}

/* Lengths that are multiplied or added to must not wrap around. */
static void within_2_gib(const char *text)
{
    static const char *const patterns[] = {"^.*(y)", "^-*k.(y)", "^[^y]*(y)"};
    for (size_t i = 0; i < COUNT(patterns); i++) {
        regex_t regex;
        CHECK(regcomp(&regex, patterns[i], REG_EXTENDED) == 0);
        CHECK_TEXT(answer(&regex, text + FILLER - 100000, 0), "(0,100003)(100002,100003)");
        CHECK(regexec(&regex, i ? text + FILLER - PIECE : text, 0, NULL, 0) == 0);
        regfree(&regex);
    }
    regex_t regex;
    CHECK(regcomp(&regex, "key=([0-9]+)", REG_EXTENDED) == 0);
    CHECK_TEXT(answer(&regex, text, 0), "(1077936128,1077936134)(1077936132,1077936134)");
    regfree(&regex);
}

int main(void)
{
    const char *text = long_string("key=12;");
    if (sizeof(size_t) < 8) {
        within_2_gib(text);
        return verdict();
    }
    regmatch_t spans[2] = {{7, 7}, {7, 7}};
    regex_t regex;

    CHECK(regcomp(&regex, "key=([0-9]+)", REG_EXTENDED) == 0);
    CHECK(regexec(&regex, text, 0, NULL, 0) == 0);
    if (MAX_OFFSET > INT_MAX) {
        CHECK_TEXT(answer(&regex, text, 0), "(2151677952,2151677958)(2151677956,2151677958)");
    } else {
        CHECK(regexec(&regex, text, 2, spans, 0) == REG_ESPACE);
        CHECK_TEXT(described(0, spans, 2), "(0,0)(?)");
        CHECK_TEXT(answer(&regex, text + FILLER + 5 - INT_MAX, 0), "ESPACE");
    }
    CHECK_TEXT(answer(&regex, text + FILLER + 6 - INT_MAX, 0),
               "(2147483641,2147483647)(2147483645,2147483647)");
    regfree(&regex);

    CHECK(regcomp(&regex, "key=[a-z]", REG_EXTENDED) == 0);
    CHECK_TEXT(answer(&regex, text, 0), "NOMATCH");
    regfree(&regex);

    rposix_span wide[2];
    rposix_regex *handle = rposix_compile("=([0-9]+)", 9, NULL, NULL);
    CHECK(rposix_search(handle, text, FILLER + 7, 0, 0, wide, 2) == RPOSIX_OK);
    CHECK(wide[0].start == (int64_t)FILLER + 3 && wide[1].end == (int64_t)FILLER + 6);
    rposix_free(handle);
    return verdict();
}
