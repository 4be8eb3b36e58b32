/* glibc's symbol versions on each architecture.
 *
 * FIRST_VERSION is the version of every regex symbol. Ports older than REG_STARTEND have a second
 * regexec that understands it, at STARTEND_VERSION. */

#if defined __x86_64__ && defined __LP64__
#define FIRST_VERSION GLIBC_2.2.5
#define STARTEND_VERSION GLIBC_2.3.4
#elif defined __i386__
#define FIRST_VERSION GLIBC_2.0
#define STARTEND_VERSION GLIBC_2.3.4
#elif defined __s390x__
#define FIRST_VERSION GLIBC_2.2
#define STARTEND_VERSION GLIBC_2.3.4
#elif defined __aarch64__ || (defined __powerpc64__ && defined __LITTLE_ENDIAN__)
#define FIRST_VERSION GLIBC_2.17
#elif defined __arm__
#define FIRST_VERSION GLIBC_2.4
#elif defined __riscv && __riscv_xlen == 64
#define FIRST_VERSION GLIBC_2.27
#elif defined __loongarch64
#define FIRST_VERSION GLIBC_2.36
#else
#error "Add this architecture's versions, which `objdump -T libc.so.6 | grep regexec` shows."
#endif
