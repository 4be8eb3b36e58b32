/* What every C test uses. A test reports each failed check, and ends with `return verdict();`.
 *
 * Answers are written as text: "(0,3)(1,2)(?)" for a match and its groups, or a code's name. */

#ifndef CHECK_H
#define CHECK_H

#define _GNU_SOURCE 1
#define _REGEX_RE_COMP 1

#include <locale.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define MAX_OFFSET ((regoff_t)((1ULL << (8 * sizeof(regoff_t) - 1)) - 1))

/* A pattern builds its tables only once it has been used enough. This many calls is enough. */
enum { CALLS_TO_WARM = 1000, MAX_SPANS = 24 };

static int failures;

/* musl's header lacks the flag, but a program may define it for itself. */
#ifndef REG_STARTEND
#define REG_STARTEND 4
#endif

#ifdef _WIN32
#define stpcpy(to, text) (strcpy(to, text) + strlen(text))
#endif

#define CHECK(condition) check(!!(condition), __FILE__, __LINE__, #condition)

static inline int check(int holds, const char *file, int line, const char *what)
{
    if (!holds && __atomic_add_fetch(&failures, 1, __ATOMIC_RELAXED) <= 40)
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    return holds;
}

#define CHECK_TEXT(got, wanted) check_text(got, wanted, __FILE__, __LINE__, #got)

static inline int check_text(const char *got, const char *wanted, const char *file, int line,
                             const char *what)
{
    char report[1024];
    if (got && !strcmp(got, wanted))
        return 1;
    snprintf(report, sizeof report, "%.200s gave %.300s, not %.300s", what, got ? got : "NULL",
             wanted);
    return check(0, file, line, report);
}

static inline int verdict(void)
{
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* Enters a locale, or tells the test runner that it is missing. */
static inline int enter_locale(const char *name)
{
#ifndef __GLIBC__
    /* The tests expect glibc's collation and encodings. musl takes any name for UTF-8. */
    if (strcmp(name, "C") && strcmp(name, "C.UTF-8"))
        return 0;
#endif
    if (setlocale(LC_ALL, name))
        return 1;
    printf("lacks the locale %s\n", name);
    fflush(stdout);
    return 0;
}

/* `head`, then `unit` that many times, then `tail`, in a block from malloc. */
static inline char *repeated(const char *head, const char *unit, size_t times, const char *tail)
{
    size_t step = strlen(unit);
    char *text = malloc(strlen(head) + step * times + strlen(tail) + 1), *end = stpcpy(text, head);
    while (times--)
        end = mempcpy(end, unit, step);
    strcpy(end, tail);
    return text;
}

/* The answer as text, which lasts until the thread's next call. */
static inline const char *described(int code, const regmatch_t *spans, size_t count)
{
    static const char *const names[] = {
        "",       "NOMATCH", "BADPAT", "ECOLLATE", "ECTYPE", "EESCAPE", "ESUBREG", "EBRACK", "EPAREN",
        "EBRACE", "BADBR",   "ERANGE", "ESPACE",   "BADRPT", "EEND",    "ESIZE",   "ERPAREN", "EMPTY",
    };
    static __thread char text[MAX_SPANS * 26];
    char *end = text;
    if (code || !count)
        return code >= 0 && code < (int)COUNT(names) ? names[code] : "an unknown code";
    for (size_t i = 0; i < count; i++) {
        if (spans[i].rm_so == -1 && spans[i].rm_eo == -1)
            end = stpcpy(end, "(?)");
        else
            end += sprintf(end, "(%ld,%ld)", (long)spans[i].rm_so, (long)spans[i].rm_eo);
    }
    return text;
}

static inline size_t span_count(const regex_t *regex)
{
    return regex->re_nsub < MAX_SPANS ? regex->re_nsub + 1 : MAX_SPANS;
}

static inline const char *answer(const regex_t *regex, const char *subject, int eflags)
{
    regmatch_t spans[MAX_SPANS];
    size_t count = span_count(regex);
    return described(regexec(regex, subject, count, spans, eflags), spans, count);
}

/* The answer under REG_STARTEND. */
static inline const char *answer_in(const regex_t *regex, const char *subject, int start, int end,
                                    int eflags)
{
    regmatch_t spans[MAX_SPANS] = {{start, end}};
    size_t count = span_count(regex);
    return described(regexec(regex, subject, count, spans, eflags | REG_STARTEND), spans, count);
}

/* Uses a pattern until it has built all that it builds for this subject. */
static inline void warm(const regex_t *regex, const char *subject)
{
    regmatch_t spans[MAX_SPANS];
    for (int call = 0; call < CALLS_TO_WARM; call++)
        regexec(regex, subject, call % 3 == 2 ? span_count(regex) : call % 3u, spans, 0);
}

/* Checks an answer from a new pattern and from a warm one, and that yes or no agrees with it. */
#define EXPECT(cflags, pattern, subject, wanted) \
    expect(cflags, pattern, subject, wanted, __FILE__, __LINE__)

static inline void expect(int cflags, const char *pattern, const char *subject, const char *wanted,
                          const char *file, int line)
{
    regex_t regex;
    int code = regcomp(&regex, pattern, cflags);
    if (code) {
        check_text(described(code, NULL, 0), wanted, file, line, pattern);
        return;
    }
    for (int is_warm = 0; is_warm <= 1; is_warm++) {
        if (is_warm)
            warm(&regex, subject);
        if (!check_text(answer(&regex, subject, 0), wanted, file, line, pattern))
            break;
        code = regexec(&regex, subject, 0, NULL, 0);
        check(code == (*wanted == '(' ? 0 : REG_NOMATCH), file, line, "yes or no alone agrees");
    }
    regfree(&regex);
}

#define REFUSED(cflags, pattern, code) EXPECT(cflags, pattern, "", code)

#endif
