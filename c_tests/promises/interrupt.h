/* Interrupts searches at arbitrary instructions, except inside malloc, which nobody survives. */

#ifndef INTERRUPT_H
#define INTERRUPT_H

#include "samples.h"
#include <errno.h>
#include <malloc.h>
#include <signal.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static __thread volatile sig_atomic_t is_allocating;

#define ALLOCATING(call) (is_allocating = 1, block = call, is_allocating = 0, block)

void *malloc(size_t size)
{
    void *block;
    return ALLOCATING(__libc_malloc(size));
}

void *calloc(size_t count, size_t size)
{
    void *block;
    return ALLOCATING(__libc_calloc(count, size));
}

void *realloc(void *block, size_t size)
{
    return ALLOCATING(__libc_realloc(block, size));
}

int posix_memalign(void **place, size_t alignment, size_t size)
{
    void *block;
    return !(*place = ALLOCATING(__libc_memalign(alignment, size))) * ENOMEM;
}

void free(void *block)
{
    is_allocating = 1;
    __libc_free(block);
    is_allocating = 0;
}

/* On random letters this has more states than a cache holds. */
#define MANY_STATES "^(a|b)*a(a|b){20}(a|b)*[^ab]"

#endif
