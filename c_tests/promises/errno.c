/* No call changes errno, though libc's conversions and catalogues do. */

#include "samples.h"
#include <errno.h>

#define KEEPS_ERRNO(call) (errno = EDOM, (void)(call), check(errno == EDOM, __FILE__, __LINE__, #call))

static void test(const struct sample *sample)
{
    const char *invalid = "\xff\xa4 \xc3\xe4\xb8 needle \x8f\xa1";
    char message[80];
    regex_t regex;
    KEEPS_ERRNO(regcomp(&regex, sample->pattern, sample->cflags | REG_ICASE));
    KEEPS_ERRNO(warm(&regex, sample->subject));
    KEEPS_ERRNO(warm(&regex, invalid));
    KEEPS_ERRNO(re_search(&regex, invalid, 9, 9, -9, NULL));
    KEEPS_ERRNO(re_compile_fastmap(&regex));
    KEEPS_ERRNO(re_compile_pattern(invalid, strlen(invalid), &regex));
    KEEPS_ERRNO(re_compile_pattern("[\xff", 2, &regex));
    KEEPS_ERRNO(regerror(REG_EBRACK, &regex, message, sizeof message));
    KEEPS_ERRNO(regfree(&regex));
    KEEPS_ERRNO(re_comp(invalid));
    KEEPS_ERRNO(re_exec(invalid));
}

int main(void)
{
    for_each_sample(test);
    return verdict();
}
