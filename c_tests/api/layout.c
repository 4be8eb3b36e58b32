/* Prints every layout and constant. The output must not depend on whose <regex.h> is included. */

#include "../check.h"
#include <stddef.h>

#define SHOW(value) printf("%s = %ld, in %zu bytes\n", #value, (long)(value), sizeof(value))
#define SHOW_TYPE(type) printf("%s: %zu bytes, aligned to %zu\n", #type, sizeof(type), __alignof__(type))
#define SHOW_FIELD(type, field) \
    printf("%s: %zu bytes at %zu\n", #field, sizeof((type *)0)->field, offsetof(type, field))
#define SHOW_BITS(field, value) show_bytes(#field, &(regex_t){.field = value})

static void show_bytes(const char *name, const regex_t *regex)
{
    const unsigned char *bits = (const unsigned char *)(&regex->re_nsub + 1);
    printf("%s: %#x\n", name, *bits);
}

static void layouts(void)
{
    SHOW_TYPE(regex_t);
    SHOW_FIELD(struct re_pattern_buffer, buffer);
    SHOW_FIELD(struct re_pattern_buffer, allocated);
    SHOW_FIELD(struct re_pattern_buffer, used);
    SHOW_FIELD(struct re_pattern_buffer, syntax);
    SHOW_FIELD(struct re_pattern_buffer, fastmap);
    SHOW_FIELD(struct re_pattern_buffer, translate);
    SHOW_FIELD(struct re_pattern_buffer, re_nsub);
    SHOW_BITS(can_be_null, 1);
    SHOW_BITS(regs_allocated, 3);
    SHOW_BITS(fastmap_accurate, 1);
    SHOW_BITS(no_sub, 1);
    SHOW_BITS(not_bol, 1);
    SHOW_BITS(not_eol, 1);
    SHOW_BITS(newline_anchor, 1);
    SHOW_TYPE(regmatch_t);
    SHOW_FIELD(regmatch_t, rm_so);
    SHOW_FIELD(regmatch_t, rm_eo);
    SHOW_TYPE(struct re_registers);
    SHOW_FIELD(struct re_registers, num_regs);
    SHOW_FIELD(struct re_registers, start);
    SHOW_FIELD(struct re_registers, end);
    SHOW_TYPE(reg_errcode_t);
    SHOW_TYPE(RE_TRANSLATE_TYPE);
    SHOW((regoff_t)-1);
    SHOW(re_syntax_options);
}

int main(void)
{
    layouts();
    SHOW(REG_EXTENDED); SHOW(REG_ICASE); SHOW(REG_NEWLINE); SHOW(REG_NOSUB); SHOW(REG_NOTBOL);
    SHOW(REG_NOTEOL); SHOW(REG_STARTEND); SHOW(REG_ENOSYS); SHOW(REG_NOERROR); SHOW(REG_NOMATCH);
    SHOW(REG_BADPAT); SHOW(REG_ECOLLATE); SHOW(REG_ECTYPE); SHOW(REG_EESCAPE); SHOW(REG_ESUBREG);
    SHOW(REG_EBRACK); SHOW(REG_EPAREN); SHOW(REG_EBRACE); SHOW(REG_BADBR); SHOW(REG_ERANGE);
    SHOW(REG_ESPACE); SHOW(REG_BADRPT); SHOW(REG_EEND); SHOW(REG_ESIZE); SHOW(REG_ERPAREN);
    SHOW(RE_NREGS); SHOW(REGS_UNALLOCATED); SHOW(REGS_REALLOCATE); SHOW(REGS_FIXED);
    SHOW(RE_BACKSLASH_ESCAPE_IN_LISTS); SHOW(RE_BK_PLUS_QM); SHOW(RE_CHAR_CLASSES);
    SHOW(RE_CONTEXT_INDEP_ANCHORS); SHOW(RE_CONTEXT_INDEP_OPS); SHOW(RE_CONTEXT_INVALID_OPS);
    SHOW(RE_DOT_NEWLINE); SHOW(RE_DOT_NOT_NULL); SHOW(RE_HAT_LISTS_NOT_NEWLINE); SHOW(RE_INTERVALS);
    SHOW(RE_LIMITED_OPS); SHOW(RE_NEWLINE_ALT); SHOW(RE_NO_BK_BRACES); SHOW(RE_NO_BK_PARENS);
    SHOW(RE_NO_BK_REFS); SHOW(RE_NO_BK_VBAR); SHOW(RE_NO_EMPTY_RANGES);
    SHOW(RE_UNMATCHED_RIGHT_PAREN_ORD); SHOW(RE_NO_POSIX_BACKTRACKING); SHOW(RE_NO_GNU_OPS);
    SHOW(RE_DEBUG); SHOW(RE_INVALID_INTERVAL_ORD); SHOW(RE_ICASE); SHOW(RE_CARET_ANCHORS_HERE);
    SHOW(RE_CONTEXT_INVALID_DUP); SHOW(RE_NO_SUB); SHOW(0UL + RE_SYNTAX_EMACS);
    SHOW(RE_SYNTAX_POSIX_BASIC); SHOW(RE_SYNTAX_POSIX_EXTENDED);
    SHOW(RE_SYNTAX_POSIX_MINIMAL_BASIC); SHOW(RE_SYNTAX_POSIX_MINIMAL_EXTENDED); SHOW(RE_SYNTAX_ED);
    SHOW(RE_SYNTAX_SED); SHOW(RE_SYNTAX_GREP); SHOW(RE_SYNTAX_EGREP); SHOW(RE_SYNTAX_POSIX_EGREP);
    SHOW(RE_SYNTAX_AWK); SHOW(RE_SYNTAX_GNU_AWK); SHOW(RE_SYNTAX_POSIX_AWK); SHOW(RE_DUP_MAX);
    SHOW(_RE_SYNTAX_POSIX_COMMON);
    return verdict();
}
