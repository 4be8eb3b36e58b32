/* A thread that has searched outlives dlclose. The one argument is the library's path. */

#include "../check.h"
#include <dlfcn.h>
#include <pthread.h>

static void *library;
static pthread_barrier_t turn;

#define CALL(name, ...) ((__typeof__(name) *)dlsym(library, "rposix_" #name))(__VA_ARGS__)

static void *search_then_linger(void *unused)
{
    regex_t regex;
    regmatch_t spans[2];
    CHECK(CALL(regcomp, &regex, "(wee|week)(knights|nights)", REG_EXTENDED) == 0);
    for (int call = 0; call < CALLS_TO_WARM; call++)
        CHECK(CALL(regexec, &regex, "only on weeknights", 2, spans, 0) == 0 && spans[1].rm_eo == 12);
    CALL(regfree, &regex);
    pthread_barrier_wait(&turn);
    pthread_barrier_wait(&turn);
    return unused;
}

int main(int argc, char **argv)
{
    pthread_barrier_init(&turn, NULL, 2);
    for (int round = 0; round < 5; round++) {
        pthread_t thread;
        if (!CHECK(argc == 2 && (library = dlopen(argv[1], RTLD_NOW))))
            break;
        CHECK(pthread_create(&thread, NULL, search_then_linger, NULL) == 0);
        pthread_barrier_wait(&turn);
        CHECK(dlclose(library) == 0);
        pthread_barrier_wait(&turn);
        pthread_join(thread, NULL);
    }
    return verdict();
}
