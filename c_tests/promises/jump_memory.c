/* A handler may jump out of a search any number of times, or search with the same pattern and
 * return. The pattern keeps working, and each jump soon wastes only a little memory. */

#include "interrupt.h"
#include <setjmp.h>
#include <sys/time.h>

enum { JUMPS = 60, FIRST_JUMPS = 20, LENGTH = 1 << 20 };

static regex_t regex;
static char *text;
static sigjmp_buf top;
static volatile sig_atomic_t is_searching, ticks;

static void every_tick(void (*handler)(int))
{
    struct itimerval timer = {{0, 4000}, {0, 4000}};
    signal(SIGPROF, handler);
    setitimer(ITIMER_PROF, &timer, NULL);
}

static size_t heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void check_answers(void)
{
    CHECK(regexec(&regex, "babbbbbbbbbbbbbbbbbbbbc", 0, NULL, 0) == 0);
    CHECK(regexec(&regex, "bbabbbbbbbbbbbbbbbbbbbc", 0, NULL, 0) == REG_NOMATCH);
}

/* A cold search has working memory of its own, which any jump loses. This test is about caches. */
static void compile_and_warm(void)
{
    CHECK(regcomp(&regex, MANY_STATES, REG_EXTENDED) == 0);
    warm(&regex, text + LENGTH - 24);
}

static void jump(int signal)
{
    if (is_searching && !is_allocating && ++ticks % 4 == 0)
        siglongjmp(top, signal);
}

static void search_again(int signal)
{
    (void)signal;
    if (is_searching && !is_allocating) {
        ticks++;
        check_answers();
    }
}

static void jump_out(int frees_each_time)
{
    static size_t before;
    every_tick(jump);
    for (volatile int jumps = 0; jumps < JUMPS; jumps++) {
        if (jumps == FIRST_JUMPS)
            before = heap_bytes();
        if (!sigsetjmp(top, 1))
            for (is_searching = 1;;)
                regexec(&regex, text, 0, NULL, 0);
        is_searching = 0;
        check_answers();
        if (frees_each_time) {
            regfree(&regex);
            compile_and_warm();
        }
    }
    size_t each = (heap_bytes() - before) / (JUMPS - FIRST_JUMPS);
    if (!CHECK(heap_bytes() <= before || each < 48 << 10))
        fprintf(stderr, "  each jump wasted %zu bytes\n", each);
}

int main(void)
{
    text = coin_flips(LENGTH);
    text[LENGTH - 1] = 'c';
    compile_and_warm();

    every_tick(search_again);
    for (is_searching = 1; ticks < 20;)
        CHECK(regexec(&regex, text + LENGTH - 50000, 0, NULL, 0) == 0);
    is_searching = 0;

    jump_out(0);
    jump_out(1);
    return verdict();
}
