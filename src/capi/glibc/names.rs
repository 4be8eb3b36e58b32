//! The standard names, for programs built with the system's header and for preloading.

use crate::capi::abi::{re_registers, reg_syntax_t, regex_t, regmatch_t, regoff_t};
use crate::capi::execute::regexec as execute;
use crate::capi::{bsd::*, gnu::*, posix::*};
use std::ffi::{c_char, c_int, c_uint};

type Text = *const c_char;
type Registers = *mut re_registers;

macro_rules! standard_names {
    ($($name:ident = $ours:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) $(-> $result)? {
            // SAFETY: the two names have one contract.
            unsafe { $ours($($argument),*) }
        }
    )*};
}

standard_names! {
    regcomp = rposix_regcomp(regex: *mut regex_t, pattern: Text, cflags: c_int) -> c_int;
    // Its body itself, since a jump to `rposix_regexec` would go by way of a table.
    regexec = execute(
        regex: *const regex_t, text: Text, nmatch: usize, pmatch: *mut regmatch_t, eflags: c_int
    ) -> c_int;
    regerror = rposix_regerror(
        code: c_int, regex: *const regex_t, buffer: *mut c_char, size: usize
    ) -> usize;
    regfree = rposix_regfree(regex: *mut regex_t);

    re_set_syntax = rposix_re_set_syntax(syntax: reg_syntax_t) -> reg_syntax_t;
    re_compile_pattern = rposix_re_compile_pattern(
        pattern: Text, length: usize, regex: *mut regex_t
    ) -> Text;
    re_compile_fastmap = rposix_re_compile_fastmap(regex: *mut regex_t) -> c_int;
    re_search = rposix_re_search(
        regex: *mut regex_t, text: Text, length: regoff_t, start: regoff_t, range: regoff_t,
        regs: Registers
    ) -> regoff_t;
    re_search_2 = rposix_re_search_2(
        regex: *mut regex_t, text1: Text, length1: regoff_t, text2: Text, length2: regoff_t,
        start: regoff_t, range: regoff_t, regs: Registers, stop: regoff_t
    ) -> regoff_t;
    re_match = rposix_re_match(
        regex: *mut regex_t, text: Text, length: regoff_t, start: regoff_t, regs: Registers
    ) -> regoff_t;
    re_match_2 = rposix_re_match_2(
        regex: *mut regex_t, text1: Text, length1: regoff_t, text2: Text, length2: regoff_t,
        start: regoff_t, regs: Registers, stop: regoff_t
    ) -> regoff_t;
    re_set_registers = rposix_re_set_registers(
        regex: *mut regex_t, regs: Registers, count: c_uint, starts: *mut regoff_t,
        ends: *mut regoff_t
    );

    re_comp = rposix_re_comp(pattern: Text) -> *mut c_char;
    re_exec = rposix_re_exec(text: Text) -> c_int;
}
