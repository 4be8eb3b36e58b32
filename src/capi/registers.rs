//! GNU's way of reporting groups: two arrays that the caller owns and that we may allocate.

use super::abi::{Flags, re_registers, regex_t, regoff_t};
use super::slots::span;
use crate::base::error::{Exhausted, Fallible};
use std::ffi::c_uint;
use std::ptr::null_mut;

/// Copies `slots`, which has every group, into `regs`.
///
/// # Safety
/// `regs` is writable, and in the state that the pattern's `regs_allocated` claims.
#[inline]
pub(super) unsafe fn fill(
    regex: &regex_t,
    regs: *mut re_registers,
    slots: &[usize],
) -> Fallible<()> {
    // glibc leaves a spare entry of -1 after the last group.
    let needed = (slots.len() / 2 + 1) as c_uint;
    let state = regex.flags() & Flags::REGS_ALLOCATED;
    // SAFETY: `*regs` is read only in the states that promise two arrays of `num_regs` entries.
    unsafe {
        if state == Flags::REGS_UNALLOCATED {
            regs.write(allocate(needed)?);
            regex.change_flags(Flags::REGS_ALLOCATED, Flags::REGS_REALLOCATE);
        } else if state == Flags::REGS_REALLOCATE && (*regs).num_regs < needed {
            grow(&mut *regs, needed)?;
        }
        let re_registers { num_regs, start, end } = regs.read();
        for index in 0..num_regs as usize {
            let [from, to] = span(slots, index);
            start.add(index).write(from as regoff_t);
            end.add(index).write(to as regoff_t);
        }
    }
    Ok(())
}

fn allocate(needed: c_uint) -> Fallible<re_registers> {
    let mut regs = re_registers { num_regs: 0, start: null_mut(), end: null_mut() };
    // SAFETY: the arrays are null, and after a failure only the first can be anything else.
    unsafe { grow(&mut regs, needed).inspect_err(|_| libc::free(regs.start.cast()))? };
    Ok(regs)
}

/// After a failure `regs` is still valid, with as many entries as before.
///
/// # Safety
/// The arrays are null or come from `malloc`.
unsafe fn grow(regs: &mut re_registers, needed: c_uint) -> Fallible<()> {
    for array in [&mut regs.start, &mut regs.end] {
        // SAFETY: the caller vouches for the array.
        let grown = unsafe { libc::realloc(array.cast(), needed as usize * size_of::<regoff_t>()) };
        if grown.is_null() {
            return Err(Exhausted);
        }
        *array = grown.cast();
    }
    regs.num_regs = needed;
    Ok(())
}
