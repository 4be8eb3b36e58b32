/* The regexec of binaries linked before REG_STARTEND, which ignores the flags it does not know.
 *
 * Only the shared library has it: an archive with a versioned symbol could not be linked into
 * another shared library. */

#include "versions.h"
#include <stddef.h>

#ifdef STARTEND_VERSION

#define QUOTED(text) #text
#define NAME_OF(version) QUOTED(version)

enum { NOTBOL_AND_NOTEOL = 3 };

int rposix_regexec(const void *preg, const char *string, size_t nmatch, void *pmatch, int eflags);

int old_regexec(const void *preg, const char *string, size_t nmatch, void *pmatch, int eflags)
{
    return rposix_regexec(preg, string, nmatch, pmatch, eflags & NOTBOL_AND_NOTEOL);
}
__asm__(".symver old_regexec, regexec@" NAME_OF(FIRST_VERSION));

#endif
