/* Calls whose.c, which may be in a shared library. */

#define _DEFAULT_SOURCE 1
#include <stdlib.h>

int report(void);

int main(void)
{
    /* In a static program, rpmatch pulls in libc's own regex code as well. */
    return rpmatch("yes") == 1 ? report() : EXIT_FAILURE;
}
