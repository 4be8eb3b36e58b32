//! What a transition did to each thread, and how to read the groups back from that.
//!
//! Tags are named by their slots. The first slots each have a bit in a mask, which is all that most
//! patterns need. The others share the last bit, and are listed.

use super::log::Entry;
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::engine::input::UNSET;
use std::ops::Range;

/// The slots below this have a bit of their own.
const MASKED: u32 = 31;
const LISTED: u32 = 1 << MASKED;

/// The end of a list of tags.
const NO_TAGS: u32 = u32::MAX;

/// What a listed slot holds until the backward pass has met its tag.
const PENDING: usize = UNSET - 1;

/// The bits of `slots`.
#[inline(always)]
fn mask(slots: Range<u32>) -> u32 {
    let below = |slot: u32| (1 << slot.min(MASKED)) - 1;
    below(slots.end) & !below(slots.start) | if slots.end > MASKED { LISTED } else { 0 }
}

/// A transition's links are numbered: 0 is for a match that ends there, and the threads follow.
pub(super) const MATCH: u32 = 0;

/// One path from a thread, through states that consume nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    /// The number of the link that made the thread, in the transition before.
    parent: u32,
    /// The slots that the path sets or unsets.
    touched: u32,
    /// Those of them that it leaves set.
    set: u32,
    /// The latest of its listed tags.
    listed: u32,
}

impl Link {
    /// Takes the place of [`MATCH`] in a transition where no match ends.
    pub const NONE: Self = Self::from_thread(u32::MAX);

    /// A new attempt has no parent, and unsets everything.
    pub const NEW_ATTEMPT: Self = Self { touched: u32::MAX, ..Self::from_thread(MATCH) };

    pub const fn from_thread(parent: u32) -> Self {
        Self { parent, touched: 0, set: 0, listed: NO_TAGS }
    }
}

/// Sets or unsets some listed slots. Paths share the tags that they passed before they parted.
struct ListedTag {
    slots: Range<u32>,
    is_set: bool,
    earlier: u32,
}

/// The links of all the transitions in a table.
#[derive(Default)]
pub(super) struct Links {
    /// The parent and the touched slots of each, which is all that the hot loop reads.
    heads: Vec<[u32; 2]>,
    tails: Vec<[u32; 2]>,
    listed: Vec<ListedTag>,
}

impl Links {
    /// Bytes in use.
    pub fn size(&self) -> usize {
        2 * size_of_val(&self.heads[..]) + size_of_val(&self.listed[..])
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.tails.clear();
        self.listed.clear();
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    pub fn push(&mut self, link: Link) -> Fallible<()> {
        self.heads.try_push([link.parent, link.touched])?;
        self.tails.try_push([link.set, link.listed])
    }

    /// Whether a match ends at the transition whose links start at `first`.
    #[inline(always)]
    pub fn has_match(&self, first: u32) -> bool {
        self.heads[first as usize][0] != Link::NONE.parent
    }

    /// Whether the transition whose links are the last leaves every thread as it is.
    pub fn change_nothing(&self, first: usize) -> bool {
        let mut threads = self.heads[first..].iter().zip(MATCH..).skip(1);
        !self.has_match(first as u32) && threads.all(|(&head, number)| head == [number, 0])
    }

    /// Whether a run of one transition, whose links are the last, can be logged as its last step
    /// alone. That is so if every parent is its own parent, and passes no tags unless it is the
    /// thread itself.
    pub fn can_repeat(&self, first: usize) -> bool {
        let heads = &self.heads[first..];
        heads.iter().zip(MATCH..).all(|(&[parent, _], number)| {
            [MATCH, number, Link::NONE.parent].contains(&parent)
                || heads[parent as usize] == [parent, 0]
        })
    }

    /// Whether the transition whose links start at `other` has the same links as the last.
    pub fn are_alike(&self, first: usize, other: usize) -> bool {
        self.heads[other..].starts_with(&self.heads[first..])
            && self.tails[other..].starts_with(&self.tails[first..])
    }

    pub fn truncate(&mut self, len: usize) {
        self.heads.truncate(len);
        self.tails.truncate(len);
    }

    /// The backward pass over one segment's log, which starts at `origin`. It follows
    /// `thread`, and fills the `missing` slots as it meets their tags. Returns both as they end up.
    #[inline(always)]
    pub fn follow(
        &self,
        (log, origin): (&[Entry], usize),
        (mut thread, mut missing): (u32, u32),
        slots: &mut [usize],
    ) -> (u32, u32) {
        let mut entries = log.iter().rev();
        'log: while missing != 0 {
            // A thread mostly keeps its number. While it does, the look-ups need not wait for each other.
            let heads = self.heads.get(thread as usize..).unwrap_or_default();
            let (entry, [parent, touched]) = loop {
                let Some(entry) = entries.next() else { break 'log };
                let head @ [parent, touched] = heads[entry.first_link as usize];
                if (parent ^ thread) | touched & missing != 0 {
                    break (entry, head);
                }
            };
            let [set, listed] = self.tails[entry.first_link as usize + thread as usize];
            missing = self.read(
                Link { parent, touched, set, listed },
                entry.position(origin),
                missing,
                slots,
            );
            thread = parent;
        }
        (thread, missing)
    }

    /// Notes that a path sets or unsets `slots`.
    #[inline]
    pub fn tag(&mut self, link: &mut Link, slots: Range<u32>, is_set: bool) -> Fallible<()> {
        let bits = mask(slots.clone());
        link.touched |= bits;
        link.set = if is_set { link.set | bits & !LISTED } else { link.set & !bits };
        if slots.end > MASKED {
            let index = u32::try_from(self.listed.len()).map_err(|_| Exhausted)?;
            let earlier = std::mem::replace(&mut link.listed, index);
            self.listed.try_push(ListedTag { slots, is_set, earlier })?;
        }
        Ok(())
    }

    /// Prepares `slots` for the backward pass, and returns the mask of the tags that it must find.
    #[inline(always)]
    pub fn begin(slots: &mut [usize]) -> u32 {
        if let Some(listed) = slots.get_mut(MASKED as usize..) {
            listed.fill(PENDING);
        }
        // Slot 1 is the end of the match, where the pass begins.
        mask(0..slots.len() as u32) & !(1 << 1)
    }

    /// Takes in the tags of a link that was made at `at`, and returns those that are still missing.
    /// Going backwards, the first word on a tag is the last that was said.
    #[inline(always)]
    fn read(&self, link: Link, at: usize, missing: u32, slots: &mut [usize]) -> u32 {
        let mut found = link.touched & missing & !LISTED;
        while found != 0 {
            let slot = found.trailing_zeros();
            slots[slot as usize] = if link.set >> slot & 1 != 0 { at } else { UNSET };
            found &= found - 1;
        }
        if link.touched & missing & LISTED != 0 {
            return self.read_listed(link, at, slots) | missing & !link.touched;
        }
        missing & !link.touched
    }

    /// Returns [`LISTED`] unless the link starts the attempt, and so settles every slot.
    #[cold]
    #[inline(never)]
    fn read_listed(&self, link: Link, at: usize, slots: &mut [usize]) -> u32 {
        let mut settle = |range: Range<u32>, value: usize| {
            let named = slots.iter_mut().take(range.end as usize).skip(range.start as usize);
            named.filter(|slot| **slot == PENDING).for_each(|slot| *slot = value);
        };
        let mut next = link.listed;
        while let Some(tag) = self.listed.get(next as usize) {
            settle(tag.slots.clone(), if tag.is_set { at } else { UNSET });
            next = tag.earlier;
        }
        if link.parent != MATCH {
            return LISTED;
        }
        settle(0..u32::MAX, UNSET);
        0
    }
}
