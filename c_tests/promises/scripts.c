/* Back references whose work is at most quadratic give their answer, however long the subject. */

#include "../check.h"

/* Lines or words that all differ: `format` with 1, 2 and so on for each of its two numbers. */
static char *numbered(const char *format, int count, const char *tail)
{
    char *text = malloc((strlen(format) + 12) * count + strlen(tail) + 1), *end = text;
    for (int number = 1; number <= count; number++)
        end += sprintf(end, format, number, number);
    strcpy(end, tail);
    return text;
}

/* Checks the text of one group, and that the match ends with the subject. Frees the subject. */
static void finds(int cflags, const char *pattern, char *subject, int group, const char *wanted)
{
    regex_t regex;
    regmatch_t spans[MAX_SPANS];
    CHECK(regcomp(&regex, pattern, cflags) == 0);
    int code = regexec(&regex, subject, span_count(&regex), spans, 0);
    if (code) {
        check_text(described(code, NULL, 0), wanted, __FILE__, __LINE__, pattern);
    } else {
        check(subject[spans[0].rm_eo] == '\0', __FILE__, __LINE__, pattern);
        subject[spans[group].rm_eo] = '\0';
        check_text(subject + spans[group].rm_so, wanted, __FILE__, __LINE__, pattern);
    }
    regfree(&regex);
    free(subject);
}

static void scripts_for_sed(void)
{
    const char *repeat = "\\b([[:alnum:]]+)\\b(.*)\\b\\1\\b";
    finds(REG_EXTENDED, repeat, numbered("w%dx%d ", 3000, "again x again"), 1, "again");
    finds(REG_EXTENDED, repeat, numbered("w%dx%d ", 3000, ""), 0, "NOMATCH");

    const char *look_up = "^(\\w+) (\\w+)(.*\n)(.*)\\b\\1\\b", *row = "old%d new%d\n";
    finds(REG_EXTENDED, look_up, numbered(row, 25000, "call old1"), 4, "call ");
    finds(REG_EXTENDED | REG_ICASE, look_up, numbered(row, 25000, "call OLD1"), 4, "call ");

    /* 50,621 is 223 times 227, and 10,007 is prime. */
    char *factor = repeated("", "x", 227, "");
    finds(REG_EXTENDED, "^(xx+)\\1+$", repeated("", "x", 50621, ""), 1, factor);
    finds(REG_EXTENDED, "^(xx+)\\1+$", repeated("", "x", 10007, ""), 0, "NOMATCH");
    free(factor);
}

/* Each of these outgrows any fixed amount of memory. */
static void long_matches(void)
{
    const int enhanced = REG_EXTENDED | REG_ENHANCED;
    finds(enhanced, "<(\\w+)>.*?</\\1>", repeated("<em>", "some text ", 100000, "</em>"), 1, "em");
    finds(REG_PERL, "()()()()()()()()()<(\\w+)>.*</\\g{10}>",
          repeated("<em>", "some text ", 100000, "</em>"), 10, "em");
    finds(REG_EXTENDED, "^((((.))))*\\1$", repeated("", "ab", 50000, "cc"), 4, "c");
}

/* Only the memo can search this, and it meets each pair of positions. */
static void more_choices_than_the_memo_holds(void)
{
    finds(REG_PERL, "^()()()()()()()()()(.*).*;\\g{10}$", repeated("ab", "c", 2000, ";ab"), 10, "ab");
}

int main(void)
{
    scripts_for_sed();
    long_matches();
    more_choices_than_the_memo_holds();
    return verdict();
}
