/* A handler that jumps out of a call finds the thread in the locale where the host put it.
 *
 * The signal comes at the worst moment: as soon as the library has switched to another. */

#include "../check.h"
#include <dlfcn.h>
#include <setjmp.h>
#include <signal.h>

static sigjmp_buf top;
static volatile int switches;

locale_t uselocale(locale_t locale)
{
    locale_t (*real)(locale_t) = (locale_t(*)(locale_t))dlsym(RTLD_NEXT, "uselocale");
    locale_t before = real(locale);
    if (locale && locale != LC_GLOBAL_LOCALE) {
        switches++;
        raise(SIGINT);
    }
    return before;
}

static void jump(int signal)
{
    siglongjmp(top, signal);
}

int main(void)
{
    static const char *const locales[] = {"en_US.UTF-8", "ru_RU.KOI8-R", "zh_CN.GB18030"};
    static const char four_bytes[] = "\x81\x30\x8a\x30";
    static regex_t regex;
    signal(SIGINT, jump);

    /* While the host stays in one locale, there is no switch at all. */
    for (volatile size_t i = 0; i < COUNT(locales); i++) {
        if (!enter_locale(locales[i]))
            return verdict();
        if (!sigsetjmp(top, 1)) {
            regfree(&regex);
            CHECK(regcomp(&regex, "^.$", 0) == 0);
            regexec(&regex, four_bytes, 0, NULL, 0);
        }
        CHECK(switches == 0 && uselocale(NULL) == LC_GLOBAL_LOCALE);
    }

    /* Once it has left the pattern's locale, decoding needs one. */
    enter_locale("C");
    if (!sigsetjmp(top, 1))
        regexec(&regex, four_bytes, 0, NULL, 0);
    CHECK(switches == 1 && uselocale(NULL) == LC_GLOBAL_LOCALE && MB_CUR_MAX == 1);
    signal(SIGINT, SIG_IGN);
    CHECK_TEXT(answer(&regex, four_bytes, 0), "(0,4)");
    regfree(&regex);
    return verdict();
}
