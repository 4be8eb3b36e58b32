/* usage: answers COUNT [LOCALE]
 *
 * Prints a digest of the answers to each of COUNT seeded random patterns. The output must be the
 * same on every platform. A pattern must also answer alike when it is new and when it is warm.
 *
 * Half of the patterns go through <regex.h>, in LOCALE or else the C locale. The other half go
 * through <rposix.h> in UTF-8, which every platform has. */

#include "../check.h"
#include <rposix.h>

enum { SUBJECTS = 4, LONG_SUBJECT = 20000 };

static uint64_t random_state;

/* A number below `limit`. C leaves the order of calls in one expression open, so each has one. */
static unsigned below(unsigned limit)
{
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(random_state >> 33) % limit;
}

#define ONE_OF(array) (array)[below(COUNT(array))]

struct pattern {
    char text[8192];
    unsigned groups;
    int is_utf8, is_perl, ignores_case, has_lines, may_refer, refers;
    regex_t regex;
    rposix_regex *handle;
};

static void add_branches(struct pattern *pattern, int depth);

static void add_piece(struct pattern *pattern, int depth)
{
    static const char *const atoms[] = {
        "a", "a", "b", "b", "c", "ab", "bca", "0", " ", "é", "世", ".", ".", "[ab]", "[^a]",
        "[a-c0-9]", "[[:alpha:]]", "[^ é]", "\\w", "\\W", "[[=e=]]", "[0-b]", "[c-z]",
    };
    static const char *const anchors[] = {"^", "$", "\\b"};
    static const char *const repeats[] = {"*", "*", "+", "+", "?", "{2}", "{0,3}", "{2,}", "{1,9}"};
    unsigned kind = below(12);
    if (kind == 0) {
        strcat(pattern->text, ONE_OF(anchors));
        return;
    }
    if (kind <= 3 && depth < 2) {
        strcat(pattern->text, "(");
        add_branches(pattern, depth + 1);
        strcat(pattern->text, ")");
        pattern->groups++;
    } else if (kind <= 7 && pattern->may_refer && pattern->groups && !depth) {
        strcat(pattern->text, "\\1");
        pattern->refers = 1;
        return;
    } else {
        strcat(pattern->text, ONE_OF(atoms));
    }
    /* A reference to a repeated group can exhaust the work budget, which takes long. */
    if (below(2) && !(pattern->may_refer && kind <= 3))
        strcat(pattern->text, ONE_OF(repeats));
}

static void add_branches(struct pattern *pattern, int depth)
{
    for (unsigned branches = below(4) ? 1 : 2 + below(2); branches--;) {
        for (unsigned pieces = 1 + below(depth ? 2 : 4); pieces--;)
            add_piece(pattern, depth);
        strcat(pattern->text, branches ? "|" : "");
    }
}

/* Short runs of one character, with `least` bytes and a few more. */
static void make_subject(char *subject, size_t least)
{
    static const char *const units[] = {
        "a", "a", "a", "b", "b", "c", "A", "0", " ", "\n", "é", "É", "世", "\xff",
    };
    for (*subject = 0; strlen(subject) < least;) {
        const char *unit = ONE_OF(units);
        for (unsigned run = below(6) ? 1 : below(12); run--;)
            strcat(subject, unit);
    }
}

static int compile(struct pattern *pattern)
{
    if (!pattern->is_utf8) {
        int cflags = (pattern->is_perl ? REG_PERL : REG_EXTENDED) |
                     (pattern->ignores_case ? REG_ICASE : 0) | (pattern->has_lines ? REG_NEWLINE : 0);
        return regcomp(&pattern->regex, pattern->text, cflags);
    }
    rposix_error error;
    rposix_options *options = rposix_options_new();
    if (pattern->is_perl)
        rposix_options_set(options, RPOSIX_OPTION_SYNTAX, RPOSIX_SYNTAX_PERL);
    rposix_options_set(options, RPOSIX_OPTION_IGNORE_CASE, pattern->ignores_case);
    rposix_options_set(options, RPOSIX_OPTION_NEWLINE, pattern->has_lines);
    pattern->handle = rposix_compile(pattern->text, strlen(pattern->text), options, &error);
    rposix_options_free(options);
    return pattern->handle ? 0 : error.code;
}

static void release(struct pattern *pattern)
{
    if (pattern->is_utf8)
        rposix_free(pattern->handle);
    else
        regfree(&pattern->regex);
}

static uint32_t mix(uint32_t digest, int64_t value)
{
    return (digest ^ (uint32_t)value) * 16777619u + 1;
}

/* A digest of one search that asks for `count` spans. */
static uint32_t search(const struct pattern *pattern, const char *subject, size_t count)
{
    regmatch_t narrow[MAX_SPANS];
    rposix_span wide[MAX_SPANS];
    int code = pattern->is_utf8
                   ? rposix_search(pattern->handle, subject, strlen(subject), 0, 0, wide, count)
                   : regexec(&pattern->regex, subject, count, narrow, 0);
    check(code == 0 || code == REG_NOMATCH, __FILE__, __LINE__, pattern->text);
    uint32_t digest = mix(0, code);
    for (size_t i = 0; i < count && !code; i++) {
        digest = mix(digest, pattern->is_utf8 ? wide[i].start : narrow[i].rm_so);
        digest = mix(digest, pattern->is_utf8 ? wide[i].end : narrow[i].rm_eo);
    }
    return digest;
}

/* Yes or no, the span and all the groups, since each takes another path. */
static uint32_t ask_all(const struct pattern *pattern, char subjects[][128])
{
    const size_t counts[] = {0, 1, pattern->groups < MAX_SPANS ? pattern->groups + 1 : MAX_SPANS};
    uint32_t digest = 0;
    for (size_t i = 0; i < SUBJECTS * COUNT(counts); i++)
        digest = mix(digest, search(pattern, subjects[i % SUBJECTS], counts[i / SUBJECTS]));
    return digest;
}

/* One long subject does it sooner than many calls, unless back references make that slow. */
static uint32_t make_warm(const struct pattern *pattern, const char *long_subject)
{
    if (!pattern->refers)
        return mix(search(pattern, long_subject, 1), search(pattern, long_subject, 0));
    for (int call = 0; call < CALLS_TO_WARM; call++)
        search(pattern, "ab", call % 2);
    return 0;
}

int main(int argc, char **argv)
{
    static char long_subject[LONG_SUBJECT + 64];
    static struct pattern pattern;
    for (char *end = long_subject; end < long_subject + LONG_SUBJECT; end += strlen(end))
        make_subject(end, 1);

    int count = argc > 1 ? atoi(argv[1]) : 0, compiled = 0;
    CHECK(argc < 3 || setlocale(LC_ALL, argv[2]));
    for (int seed = 0; seed < count; seed++) {
        char subjects[SUBJECTS][128];
        random_state = (uint64_t)seed * 0x9e3779b97f4a7c15u;
        memset(&pattern, 0, sizeof pattern);
        pattern.is_utf8 = seed % 2;
        pattern.is_perl = !below(5);
        pattern.ignores_case = !below(5);
        pattern.has_lines = !below(4);
        pattern.may_refer = !pattern.is_perl && !below(4);
        add_branches(&pattern, 0);
        for (int i = 0; i < SUBJECTS; i++)
            make_subject(subjects[i], below(i ? 12 : 80));

        int code = compile(&pattern);
        printf("%d %s: ", seed, pattern.text);
        if (code) {
            printf("code %d\n", code);
            continue;
        }
        uint32_t cold = ask_all(&pattern, subjects), on_long = make_warm(&pattern, long_subject);
        check(ask_all(&pattern, subjects) == cold, __FILE__, __LINE__, pattern.text);
        printf("%08lx %08lx\n", (unsigned long)cold, (unsigned long)on_long);
        release(&pattern);
        compiled++;
    }
    CHECK(compiled > count / 10 * 9);
    return verdict();
}
