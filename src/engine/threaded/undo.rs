//! What loops have overwritten in the slots, for the choice points that may want it back.

use crate::tuning::MAX_CHOICE_POINTS;
use arrayvec::ArrayVec;
use std::ops::Range;

struct Overwritten {
    span: [usize; 2],
    group: u8,
    /// The choice points that were open by then.
    choice_point_count: u8,
}

pub(super) struct UndoLog(ArrayVec<Overwritten, MAX_CHOICE_POINTS>);

impl UndoLog {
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
    pub fn keep(&mut self, slots: &[usize], groups: Range<u8>, choice_point_count: u8) -> bool {
        for (group, &span) in
            groups.clone().zip(slots.as_chunks().0.iter().skip(groups.start.into()))
        {
            // An earlier iteration may have recorded it for the same choice points.
            let mut recorded =
                self.0.iter().rev().take_while(|it| it.choice_point_count == choice_point_count);
            if !recorded.any(|it| it.group == group)
                && self.0.try_push(Overwritten { span, group, choice_point_count }).is_err()
            {
                return false;
            }
        }
        true
    }

    /// Puts back what was overwritten while more than `choice_point_count` choice points were open.
    #[inline(always)]
    pub fn undo(&mut self, slots: &mut [usize], choice_point_count: usize) {
        while let Some(last) =
            self.0.last().filter(|last| usize::from(last.choice_point_count) > choice_point_count)
        {
            slots.as_chunks_mut().0[usize::from(last.group)] = last.span;
            self.0.pop();
        }
    }
}
