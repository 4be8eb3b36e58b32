/* Takes the place of malloc for the whole process, to count blocks and to fail on demand. */

#ifndef HEAP_H
#define HEAP_H

#include "../check.h"
#include <errno.h>
#include <malloc.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

/* Volatile, because the compiler believes that malloc changes no variable. */
static volatile struct {
    long blocks, bytes, peak_bytes;
    /* Requests numbered from `first_failure` up to `last_failure` fail. */
    long requests, first_failure, last_failure;
} heap = {.last_failure = -1};

#define ADD(counter, amount) __atomic_add_fetch(&heap.counter, amount, __ATOMIC_RELAXED)

static int refused(void)
{
    long request = ADD(requests, 1) - 1;
    if (request < heap.first_failure || request > heap.last_failure)
        return 0;
    errno = ENOMEM;
    return 1;
}

static void *counted(void *block, int sign)
{
    if (block) {
        ADD(blocks, sign);
        long bytes = ADD(bytes, sign * (long)malloc_usable_size(block));
        if (bytes > heap.peak_bytes)
            heap.peak_bytes = bytes;
    }
    return block;
}

void *malloc(size_t size)
{
    return refused() ? NULL : counted(__libc_malloc(size), 1);
}

void *calloc(size_t count, size_t size)
{
    return refused() ? NULL : counted(__libc_calloc(count, size), 1);
}

void *realloc(void *block, size_t size)
{
    return refused() ? NULL : counted(__libc_realloc(counted(block, -1), size), 1);
}

int posix_memalign(void **block, size_t alignment, size_t size)
{
    return !refused() && (*block = counted(__libc_memalign(alignment, size), 1)) ? 0 : ENOMEM;
}

void free(void *block)
{
    __libc_free(counted(block, -1));
}

#endif
