//! The library that `rposix compare` preloads. It passes each regex call to libc and to rposix,
//! notes how the answers compare, and gives the program libc's.
//!
//! The program's `regex_t` is glibc's in every bit. rposix's copy of the pattern, its *shadow*, is
//! kept on the side. Functions that neither compile, search nor free are left to libc.
//!
//! Nothing here may change what the program does: it prints nothing, keeps no file descriptor,
//! leaves `errno` as libc left it, and goes on without comparing if memory runs out.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod abi;
mod answer;
mod compile;
mod process;
mod search;
mod shadow;

/// Sets up at load: later the program may clear its environment, change its root or enter a
/// sandbox. It is also done before there is a second thread, so no `fork` can catch it halfway.
#[used]
#[unsafe(link_section = ".init_array")]
static AT_LOAD: extern "C" fn() = {
    extern "C" fn at_load() {
        if process::Process::get().comparison.is_some() {
            shadow::prepare_for_fork();
        }
    }
    at_load
};
