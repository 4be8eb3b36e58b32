/* Prints the layouts and constants that musl's <regex.h> has. Ours must give the same. */

#include "../check.h"
#include <stddef.h>

#define SHOW(value) printf("%s = %ld\n", #value, (long)(value))

int main(void)
{
    SHOW(sizeof(regex_t)); SHOW(__alignof__(regex_t)); SHOW(offsetof(regex_t, re_nsub));
    SHOW(sizeof(regmatch_t)); SHOW(offsetof(regmatch_t, rm_eo)); SHOW(sizeof(regoff_t));
    SHOW(REG_EXTENDED); SHOW(REG_ICASE); SHOW(REG_NEWLINE); SHOW(REG_NOSUB); SHOW(REG_NOTBOL);
    SHOW(REG_NOTEOL); SHOW(REG_OK); SHOW(REG_NOMATCH); SHOW(REG_BADPAT); SHOW(REG_ECOLLATE);
    SHOW(REG_ECTYPE); SHOW(REG_EESCAPE); SHOW(REG_ESUBREG); SHOW(REG_EBRACK); SHOW(REG_EPAREN);
    SHOW(REG_EBRACE); SHOW(REG_BADBR); SHOW(REG_ERANGE); SHOW(REG_ESPACE); SHOW(REG_BADRPT);
    SHOW(REG_ENOSYS);
    return verdict();
}
