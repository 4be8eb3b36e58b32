/* Puts subjects and patterns against unreadable pages, where a stray read is a crash. */

#include "samples.h"
#include <sys/mman.h>
#include <unistd.h>

static char *page;
static size_t page_size;

/* Copies `size` bytes to the very start or the very end of the readable page. */
static const char *placed(const char *bytes, size_t size, int at_end)
{
    return memcpy(at_end ? page + page_size - size : page, bytes, size);
}

static void search_at_both_edges(regex_t *regex, const char *text)
{
    int length = strlen(text);
    char wanted[MAX_SPANS * 26];
    strcpy(wanted, answer(regex, text, 0));
    int matches = *wanted == '(', first = matches ? atoi(wanted + 1) : -1;
    for (int at_end = 0; at_end <= 1; at_end++) {
        const char *string = placed(text, length + 1, at_end);
        CHECK_TEXT(answer(regex, string, 0), wanted);
        CHECK(regexec(regex, string, 0, NULL, 0) == !matches);

        const char *bytes = placed(text, length, at_end);
        regmatch_t range = {0, length};
        CHECK_TEXT(answer_in(regex, bytes, 0, length, 0), wanted);
        CHECK(regexec(regex, bytes, 0, &range, REG_STARTEND) == !matches);
        CHECK(re_search(regex, bytes, length, 0, length, NULL) == first);
        int last = re_search(regex, bytes, length, length, -length, NULL);
        CHECK(matches ? last >= first : last == -1);
    }
}

static void test(const struct sample *sample)
{
    regex_t warmed, fresh;
    CHECK(regcomp(&warmed, sample->pattern, sample->cflags) == 0);
    warm(&warmed, sample->subject);

    /* Every length up to a few vectors, cut at the front and at the back, inside characters too. */
    char *text = repeated("", sample->subject, 300 / strlen(sample->subject) + 1, "");
    char *padded = repeated("", "~", 300, sample->subject), *end = strchr(padded, 0);
    for (int length = 300; length >= 0; length--) {
        text[length] = 0;
        search_at_both_edges(&warmed, text);
        search_at_both_edges(&warmed, end - length);
        if (length < 70) {
            CHECK(regcomp(&fresh, sample->pattern, sample->cflags) == 0);
            search_at_both_edges(&fresh, text);
            search_at_both_edges(&fresh, end - length);
            regfree(&fresh);
        }
    }
    free(text);
    free(padded);
    regfree(&warmed);

    for (size_t length = 0; length <= strlen(sample->pattern); length++) {
        fresh = (regex_t){0};
        re_compile_pattern(placed(sample->pattern, length, 1), length, &fresh);
        regfree(&fresh);
    }
}

int main(void)
{
    page_size = sysconf(_SC_PAGESIZE);
    page = (char *)mmap(NULL, 3 * page_size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + page_size;
    CHECK(mprotect(page, page_size, PROT_READ | PROT_WRITE) == 0);
    re_syntax_options = RE_SYNTAX_POSIX_EXTENDED;
    for_each_sample(test);
    return verdict();
}
