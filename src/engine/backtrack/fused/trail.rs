//! What loops have overwritten in the slots, for the detours that may want it back.

use arrayvec::ArrayVec;
use std::ops::Range;

/// With more groups to put back, the search gives up.
const MAX_LEN: usize = 96;

struct Overwritten {
    span: [usize; 2],
    group: u8,
    /// The detours that were open by then.
    detour_count: u8,
}

pub(super) struct Trail(ArrayVec<Overwritten, MAX_LEN>);

impl Trail {
    #[inline(always)]
    pub fn new() -> Self {
        Self(ArrayVec::new())
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Records those of `groups` that have slots. Says whether there was room.
    #[inline(always)]
    pub fn keep(&mut self, slots: &[usize], groups: Range<u8>, detour_count: u8) -> bool {
        for (group, &span) in
            groups.clone().zip(slots.as_chunks().0.iter().skip(groups.start.into()))
        {
            // An earlier iteration may have recorded it for the same detours.
            let mut recorded = self.0.iter().rev().take_while(|it| it.detour_count == detour_count);
            if !recorded.any(|it| it.group == group)
                && self.0.try_push(Overwritten { span, group, detour_count }).is_err()
            {
                return false;
            }
        }
        true
    }

    /// Puts back what was overwritten while more than `detour_count` detours were open.
    #[inline(always)]
    pub fn undo(&mut self, slots: &mut [usize], detour_count: usize) {
        while let Some(last) =
            self.0.last().filter(|last| usize::from(last.detour_count) > detour_count)
        {
            slots.as_chunks_mut().0[usize::from(last.group)] = last.span;
            self.0.pop();
        }
    }
}
