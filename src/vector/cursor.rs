//! Measures one run after another in the same block of text.
//!
//! Loading a block at each run's start makes every load wait for the previous run's end, some 25
//! cycles in all. With the block held, the tests for all the runs overlap, and only a shift and a
//! bit count stand between one end and the next.

use super::flags::first_lanes;
use super::{Lanes, Spans};
use crate::base::byte_set::ByteSet;
use arrayvec::ArrayVec;

/// Every call must pass the same text. The type names no instruction set, so that code which knows
/// none can make one.
pub(crate) struct Cursor {
    /// Where the block starts.
    base: usize,
    /// Not an `Option`, which the compiler would clear all through. That shows in a short search.
    held: ArrayVec<Held<Room>, 1>,
}

/// Room for a block of any instruction set.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Room([u8; 64]);

impl Room {
    #[inline(always)]
    fn new<L: Lanes>(block: L::Block) -> Self {
        const { assert!(size_of::<L::Block>() == L::WIDTH && L::WIDTH <= 64) };
        let mut room = Self([0; 64]);
        // SAFETY: a block is `WIDTH` plain bytes, and there is room for them.
        unsafe { room.0.as_mut_ptr().cast::<L::Block>().write_unaligned(block) };
        room
    }

    /// Not [`Lanes::load`], which reads text: a block need not keep its lanes in that order.
    #[inline(always)]
    fn block<L: Lanes>(&self, _: L) -> L::Block {
        const { assert!(size_of::<L::Block>() <= size_of::<Self>()) };
        // SAFETY: a block is plain bytes, and fits in the room.
        unsafe { self.0.as_ptr().cast::<L::Block>().read_unaligned() }
    }
}

#[derive(Clone, Copy)]
struct Held<Block> {
    block: Block,
    row_bits: Block,
    /// The lanes that hold text.
    filled: u64,
    /// The bytes outside ASCII, and the lane after the block if the text goes on there.
    unsettled: u64,
}

/// A run of ASCII within one block.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub len: usize,
    /// What stopped it is not the end of the block, nor a byte outside ASCII.
    pub is_settled: bool,
}

/// The lanes in use. A mask has room for one more, so that every run stops.
const fn span<L: Lanes>() -> usize {
    if L::WIDTH < 64 { L::WIDTH } else { 63 }
}

impl Cursor {
    /// No block is loaded until one is needed.
    #[inline(always)]
    pub fn new() -> Self {
        Self { base: 0, held: ArrayVec::new() }
    }

    /// The block, if it holds the position `at`.
    #[inline(always)]
    pub fn holding<L: Lanes>(&self, lanes: L, at: usize) -> Option<Window<L>> {
        let &Held { ref block, ref row_bits, filled, unsettled } =
            self.held.first().filter(|_| at.wrapping_sub(self.base) < span::<L>())?;
        let (block, row_bits) = (block.block(lanes), row_bits.block(lanes));
        Some(Window { lanes, base: self.base, held: Held { block, row_bits, filled, unsettled } })
    }

    /// Whether [`Cursor::load`] need not piece a block of `text` together.
    #[inline(always)]
    pub fn loads_at_once<L: Lanes>(_: L, text: &[u8]) -> bool {
        L::HAS_MASKED_LOAD || text.len() >= L::WIDTH
    }

    /// Loads a block in which a run can start at `at`, which is at most the length of the text.
    #[inline(always)]
    pub fn load<L: Lanes>(&mut self, lanes: L, text: &[u8], at: usize) -> Window<L> {
        let (base, block, filled) = if !L::HAS_MASKED_LOAD && text.len() >= L::WIDTH {
            // Piecing a block together is slow, so the last one overlaps what came before.
            let base = at.min(text.len() - L::WIDTH);
            (base, lanes.block(&text[base..][..L::WIDTH]), first_lanes(L::WIDTH))
        } else {
            let rest = &text[at.min(text.len())..];
            let rest = &rest[..rest.len().min(span::<L>())];
            (at, lanes.block(rest), first_lanes(rest.len()))
        };
        let goes_on = u64::from(base + span::<L>() < text.len()) << span::<L>();
        let (row_bits, unsettled) = (lanes.row_bits(block), lanes.high(block) | goes_on);
        self.base = base;
        self.held.clear();
        self.held.push(Held {
            block: Room::new::<L>(block),
            row_bits: Room::new::<L>(row_bits),
            filled,
            unsettled,
        });
        Window { lanes, base, held: Held { block, row_bits, filled, unsettled } }
    }

    /// The last position from `floor` to before `end` whose byte is in `set`.
    #[inline(always)]
    pub fn find_back<L: Lanes>(
        &self,
        lanes: L,
        set: &ByteSet,
        text: &[u8],
        floor: usize,
        mut end: usize,
    ) -> Option<usize> {
        if let Some(Window { base, held, .. }) = self.holding(lanes, end.wrapping_sub(1)) {
            let members = lanes.members(held.block, set) & first_lanes(end - base);
            if let Some(lane) = members.checked_ilog2() {
                return Some(base + lane as usize).filter(|&at| at >= floor);
            } else if floor >= base {
                return None;
            }
            end = base;
        }
        lanes.find_back(set, &text[..end], floor)
    }

    /// The first position from `from` on whose byte is not in `set`, but at most `from + most`.
    #[inline(always)]
    pub fn skip<L: Lanes>(
        &mut self,
        lanes: L,
        set: &ByteSet,
        text: &[u8],
        from: usize,
        most: usize,
    ) -> usize {
        let Window { base, held, .. } = match self.holding(lanes, from) {
            Some(window) => window,
            None => self.load(lanes, text, from),
        };
        let members = lanes.members(held.block, set) & held.filled;
        let len = (members >> (from - base)).trailing_ones() as usize;
        if from + len < base + span::<L>() || len >= most {
            return from + len.min(most);
        }
        lanes.skip(set, &text[..text.len().min(from.saturating_add(most))], from + len)
    }
}

/// A cursor's block. Its methods take positions from the one that it was asked for to its end.
#[derive(Clone, Copy)]
pub(crate) struct Window<L: Lanes> {
    lanes: L,
    base: usize,
    held: Held<L::Block>,
}

impl<L: Lanes> Window<L> {
    /// Bit n is set if the byte at `from + n` is in the block, in ASCII and in `set`.
    #[inline(always)]
    pub fn ascii_members(&self, set: &ByteSet, from: usize) -> u64 {
        let Held { block, row_bits, filled, .. } = self.held;
        (self.lanes.ascii_members(block, row_bits, set) & filled) >> (from - self.base)
    }

    /// The ASCII members of `set` at `from`, up to the lowest bit in `limit`.
    #[inline(always)]
    pub fn stretch(&self, set: &ByteSet, from: usize, limit: u64) -> Stretch {
        let len = (!self.ascii_members(set, from) | limit).trailing_zeros() as usize;
        Stretch { len, is_settled: self.held.unsettled >> (from - self.base + len) & 1 == 0 }
    }
}
