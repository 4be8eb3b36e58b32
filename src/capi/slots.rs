//! Room for the offsets of one search, on the stack unless the pattern has many groups.

use crate::base::errno::keeping_errno;
use crate::base::error::Fallible;
use crate::base::memory::filled;
use crate::engine::input::UNSET;

/// Slots for this many spans lie on the stack.
const MAX_ON_STACK: usize = 16;

/// Runs `search` with a start and an end for each of `spans` spans.
#[inline(always)]
pub(super) fn with_slots<T>(
    spans: usize,
    search: impl FnOnce(&mut [usize]) -> Fallible<T>,
) -> Fallible<T> {
    // Several sizes on the stack, because clearing the largest would show in the time of a short call.
    let (mut one, mut few, mut some, mut several, mut many);
    let slots = match spans {
        0..=1 => {
            one = [0; 2];
            &mut one[..2 * spans]
        }
        2..=4 => {
            few = [0; 8];
            &mut few[..2 * spans]
        }
        5..=8 => {
            some = [0; 16];
            &mut some[..2 * spans]
        }
        9..=MAX_ON_STACK => {
            several = [0; 2 * MAX_ON_STACK];
            &mut several[..2 * spans]
        }
        _ => {
            many = OnHeap::new(spans)?;
            &mut many.0[..]
        }
    };
    search(slots)
}

/// Slots whose allocation and release leave `errno` alone.
struct OnHeap(Vec<usize>);

impl OnHeap {
    #[cold]
    fn new(spans: usize) -> Fallible<Self> {
        keeping_errno(|| filled(2 * spans, 0)).map(Self)
    }
}

impl Drop for OnHeap {
    #[cold]
    fn drop(&mut self) {
        keeping_errno(|| self.0 = Vec::new());
    }
}

/// The start and end of span `index` as C sees them: -1 if it is unset or does not exist.
#[inline(always)]
pub(super) fn span(slots: &[usize], index: usize) -> [isize; 2] {
    const { assert!(UNSET as isize == -1) };
    slots.as_chunks().0.get(index).map_or([-1; 2], |span| span.map(|offset| offset as isize))
}
