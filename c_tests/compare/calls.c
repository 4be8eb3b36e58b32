/* Makes regex calls for `rposix compare` to watch. It checks that the answers are glibc's. */

#include "../check.h"
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

/* On "abc" glibc ends the first group at 1, and rposix at 2. */
#define DISPUTED "(a|ab)(bc|c)"

static void match_disputed(const regex_t *regex)
{
    regmatch_t spans[10];
    errno = EDOM;
    CHECK(regexec(regex, "abc", COUNT(spans), spans, 0) == 0 && spans[1].rm_eo == 1);
    CHECK(errno == EDOM);
}

/* One difference through each function, each with a pattern of its own. */
static void every_function(void)
{
    regex_t compiled, moved;
    struct re_registers registers;
    regmatch_t range = {1, 3};
    CHECK(regcomp(&compiled, DISPUTED, REG_EXTENDED) == 0);
    moved = compiled;
    memset(&compiled, 0, sizeof compiled);
    match_disputed(&moved);
    /* Neither a caller that asks for the span alone nor one that gives a range sees a change. */
    CHECK(regexec(&moved, "abc", 1, &(regmatch_t){0}, 0) == 0);
    CHECK(regexec(&moved, "abc", 0, &range, REG_STARTEND) == REG_NOMATCH);
    regfree(&moved);
    CHECK(regcomp(&moved, "[[:<:]]a", REG_EXTENDED) == REG_ECTYPE);
    CHECK(regcomp(&moved, "(", REG_EXTENDED) == REG_EPAREN);

    re_syntax_options = RE_SYNTAX_POSIX_EXTENDED;
    for (int function = 0; function < 4; function++) {
        char pattern[32];
        int length = sprintf(pattern, DISPUTED "%d?", function);
        /* Into a struct that still holds the pattern before, and with garbage for registers. */
        CHECK(!re_compile_pattern(pattern, length, &compiled));
        memset(&registers, 0x55, sizeof registers);
        CHECK(re_search(&compiled, "x", 1, 0, 1, &registers) == -1);
        CHECK(function != 0 || re_search(&compiled, "xabc", 4, 0, 4, &registers) == 1);
        CHECK(function != 1 || re_search_2(&compiled, "xa", 2, "bc", 2, 0, 4, &registers, 4) == 1);
        CHECK(function != 2 || re_match(&compiled, "xabc", 4, 1, &registers) == 3);
        CHECK(function != 3 || re_match_2(&compiled, "xa", 2, "bc", 2, 1, &registers, 4) == 3);
        CHECK(registers.end[1] == 2);
    }
    CHECK(!re_comp(".\\b(\\ba){2}|(\\ba){2}") && !re_comp(NULL) && re_exec("aa") == 1);

    /* rposix must see the fields that a program assigns, or these would differ. */
    CHECK(!re_compile_pattern("^b$", 3, &compiled));
    CHECK(re_search(&compiled, "a\nb", 3, 0, 3, NULL) == 2);
    compiled.newline_anchor = 0;
    CHECK(re_search(&compiled, "a\nb", 3, 0, 3, NULL) == -1);
    compiled.not_eol = 1;
    CHECK(re_search(&compiled, "b", 1, 0, 1, NULL) == -1);
    compiled.translate = memset(malloc(256), 'b', 256);
    CHECK(!re_compile_pattern("z", 1, &compiled) && re_match(&compiled, "q", 1, 0, NULL) == 1);
    regfree(&compiled);
}

static void *compile_and_match(void *shared)
{
    for (int round = 0; round < 500; round++) {
        regex_t own;
        CHECK(regcomp(&own, DISPUTED, REG_EXTENDED) == 0);
        match_disputed(&own);
        regfree(&own);
        match_disputed(shared);
    }
    return NULL;
}

/* 4,000 differences in threads, and 40 in children that are forked meanwhile and die abruptly. */
static void threads_and_forks(void)
{
    pthread_t threads[4];
    regex_t shared, inherited;
    CHECK(regcomp(&shared, DISPUTED, REG_EXTENDED) == 0);
    CHECK(regcomp(&inherited, DISPUTED, REG_EXTENDED) == 0);
    for (size_t at = 0; at < COUNT(threads); at++)
        pthread_create(&threads[at], NULL, compile_and_match, &shared);
    for (int child = 0; child < 40; child++) {
        if (fork() == 0) {
            match_disputed(&inherited);
            if (child % 2)
                raise(SIGKILL);
            _exit(0);
        }
        wait(NULL);
    }
    for (size_t at = 0; at < COUNT(threads); at++)
        pthread_join(threads[at], NULL);
}

/* More patterns than there is room for: 20,000 that agree, and then 300 that differ. */
static void flood(void)
{
    for (int number = 0; number < 20300; number++) {
        char pattern[32];
        regex_t regex;
        sprintf(pattern, number < 20000 ? "%d" : DISPUTED "|%d", number);
        CHECK(regcomp(&regex, pattern, REG_EXTENDED) == 0);
        if (number >= 20000)
            match_disputed(&regex);
        regfree(&regex);
    }
}

static sigjmp_buf interrupted;

static void jump(int signal)
{
    siglongjmp(interrupted, signal);
}

/* Jumps out of searches at random moments, as ed does on an interrupt. glibc turns these searches
 * down before it takes a lock of its own, so only the comparison could hang. */
static void jumps(void)
{
    static int count;
    regex_t regex;
    re_syntax_options = RE_SYNTAX_POSIX_EXTENDED;
    memset(&regex, 0, sizeof regex);
    CHECK(!re_compile_pattern("a", 1, &regex));
    signal(SIGALRM, jump);
    sigsetjmp(interrupted, 1);
    if (++count < 500) {
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 200}, NULL);
        for (;;)
            re_match(&regex, "a", 1, 2, NULL);
    }
    CHECK(re_match(&regex, "a", 1, 0, NULL) == 1);
}

static void one_search(const char *pattern, const char *subject, int cflags)
{
    regex_t regex;
    regmatch_t spans[64];
    setlocale(LC_ALL, "");
    if (regcomp(&regex, pattern, REG_EXTENDED | cflags) == 0)
        regexec(&regex, subject, COUNT(spans), spans, 0);
}

int main(int argc, char **argv)
{
    if (argc > 2)
        one_search(argv[1], argv[2], argc > 3 ? REG_ICASE : 0);
    else if (!strcmp(argv[1], "functions"))
        every_function();
    else if (!strcmp(argv[1], "threads"))
        threads_and_forks();
    else if (!strcmp(argv[1], "jumps"))
        jumps();
    else
        flood();
    return verdict();
}
