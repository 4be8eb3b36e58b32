//! Waits for the command while standing in for it: a signal that is sent here goes on to the
//! command, and this process ends as the command did.

use libc::{SIGALRM, SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, c_int, sigset_t};
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::ptr::null_mut;

const AWAITED: [c_int; 8] = [SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM];

fn set_of(signals: &[c_int]) -> sigset_t {
    // SAFETY: the set is emptied before it is used.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        for &signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

/// Leaves the signals blocked, so that a second Ctrl-C does not cut the report short.
pub fn run(command: &mut Command) -> io::Result<ExitStatus> {
    let (awaited, mut inherited_mask) = (set_of(&AWAITED), set_of(&[]));
    // SAFETY: there is no other thread, and the child calls only async-signal-safe functions.
    unsafe {
        libc::sigprocmask(libc::SIG_BLOCK, &awaited, &mut inherited_mask);
        // If it is ignored, the kernel throws the command's status away.
        let inherited_action = libc::signal(SIGCHLD, libc::SIG_DFL);
        command.pre_exec(move || {
            // The one signal that cannot be passed on by hand.
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            libc::signal(SIGCHLD, inherited_action);
            libc::sigprocmask(libc::SIG_SETMASK, &inherited_mask, null_mut());
            Ok(())
        });
    }
    let mut child = command.spawn()?;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        // SAFETY: the call fills the struct, and the child's id is ours until it has been reaped.
        unsafe {
            let mut origin: libc::siginfo_t = std::mem::zeroed();
            let signal = libc::sigwaitinfo(&awaited, &mut origin);
            // The terminal has sent its signal to the command as well.
            let is_typed = matches!(signal, SIGINT | SIGQUIT) && origin.si_code == libc::SI_KERNEL;
            if signal > 0 && signal != SIGCHLD && !is_typed {
                libc::kill(child.id() as libc::pid_t, signal);
            }
        }
    }
}

/// Dies of the signal that killed the command, or else returns its exit status.
pub fn end_like(status: ExitStatus) -> u8 {
    let Some(signal) = status.signal() else { return status.code().unwrap_or_default() as u8 };
    // SAFETY: the arguments are valid, and nothing is left to do.
    unsafe {
        // A core file of ours would replace the command's.
        libc::prctl(libc::PR_SET_DUMPABLE, 0 as libc::c_ulong);
        libc::signal(signal, libc::SIG_DFL);
        libc::sigprocmask(libc::SIG_UNBLOCK, &set_of(&[signal]), null_mut());
        libc::raise(signal);
    }
    128 + signal as u8
}
