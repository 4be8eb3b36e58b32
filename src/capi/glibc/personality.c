/* Lets a thread be cancelled inside the library.
 *
 * glibc ends a cancelled thread by unwinding its stack, and asks the "personality routine" of each
 * frame what to run on the way. Rust's would catch that like a panic, or find the frame at an
 * instruction where it cannot be cleaned up, and either aborts the process. So for a cancellation
 * our frames run nothing, like the C frames of glibc's own regex. Panics unwind as before. */

#include <unwind.h>

/* 32-bit Arm unwinds by other rules, and its frames name Rust's routine directly. */
#ifndef __arm__

typedef _Unwind_Reason_Code routine(int, _Unwind_Action, _Unwind_Exception_Class,
                                    struct _Unwind_Exception *, struct _Unwind_Context *);

routine rust_eh_personality;

static _Unwind_Reason_Code personality(int version, _Unwind_Action actions,
                                       _Unwind_Exception_Class class,
                                       struct _Unwind_Exception *exception,
                                       struct _Unwind_Context *context)
{
    if (actions & _UA_FORCE_UNWIND)
        return _URC_CONTINUE_UNWIND;
    return rust_eh_personality(version, actions, class, exception, context);
}

/* Rust's frames find their routine through this pointer, which the compiler defines weakly. */
__attribute__((visibility("hidden")))
routine *const personality_of_rust __asm__("DW.ref.rust_eh_personality") = personality;

#endif
