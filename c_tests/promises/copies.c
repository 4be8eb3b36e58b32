/* As in glibc, the copies of a struct share one pattern, and compiling again leaves none of them
 * with freed memory. Unlike glibc, that leaks nothing. */

#include "heap.h"

static void compile_into(regex_t *regex, const char *pattern)
{
    CHECK(re_compile_pattern(pattern, strlen(pattern), regex) == NULL);
}

static int search(regex_t *regex)
{
    return re_search(regex, "abc", 3, 0, 3, NULL);
}

static void compile_into_one_copy(regex_t regex, int zeroes_allocated)
{
    compile_into(&regex, "a");
    regex_t copy = regex;
    for (int round = 0; round < 3; round++) {
        if (zeroes_allocated)
            regex.allocated = 0;
        compile_into(&regex, round % 2 ? "b" : "c");
        if (!CHECK(copy.buffer == regex.buffer))
            return;
        CHECK(search(&regex) == (round % 2 ? 1 : 2) && search(&copy) == search(&regex));
    }
    regfree(&copy);
}

/* Emptying the struct first is how to keep both patterns. */
static void keep_both(void)
{
    regex_t regex = {0};
    compile_into(&regex, "b");
    regex_t copy = regex;
    regex.buffer = NULL, regex.allocated = 0;
    compile_into(&regex, "c");
    CHECK(search(&copy) == 1 && search(&regex) == 2);
    regfree(&copy);
    regex.allocated = 0;
    regfree(&regex);
}

int main(void)
{
    long blocks = heap.blocks;
    /* Freed memory is overwritten. */
    mallopt(M_PERTURB, 0x55);
    for (int zeroes_allocated = 0; zeroes_allocated <= 1; zeroes_allocated++) {
        compile_into_one_copy((regex_t){0}, zeroes_allocated);
        compile_into_one_copy((regex_t){.buffer = malloc(100), .allocated = 100}, zeroes_allocated);
        CHECK(heap.blocks == blocks);
    }
    keep_both();
    CHECK(heap.blocks == blocks);
    return verdict();
}
