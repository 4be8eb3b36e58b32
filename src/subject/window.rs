//! The loop over windows.
//!
//! Callers walk a long text match by match, so measuring or converting all of it on each call would
//! be quadratic. Instead the search looks at a growing window, and stops as soon as nothing beyond
//! it can change the answer. That is so up to any *barrier*, a byte that no match can have inside it. A
//! pattern without barriers is settled by the greatest length of a match, or once the DFA has died.
//! For yes or no, any match in the window will do.

use super::view::{Extent, View};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::utf8;
use crate::engine::input::{Input, Lines, UNSET};
use crate::tree::{Kind, NodeId, Tree};
use crate::tuning::{MAX_WINDOW_OVERLAP, MAX_WINDOW_STRIDE, WINDOW_GROWTH};

/// The end of a window may cut a character short, and so change what an assertion sees.
pub(crate) const WINDOW_MARGIN: usize = 2 * utf8::MAX_LEN;

/// What the loop needs from a pattern.
pub(crate) trait WindowSearcher {
    /// Searches text that the engines can read as it is.
    fn search(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool>;

    /// The last barrier in `text` after the input's start, for a search that fills `slots`.
    fn last_barrier(&self, text: &[u8], input: &Input<'_>, slots: &[usize]) -> Option<usize>;

    /// A position inside the window after which no text can change the answer.
    fn settled_within(&self, input: &Input<'_>) -> Fallible<Option<usize>>;

    /// No match has more bytes.
    fn max_len(&self) -> usize;

    /// Whether a match can start only at the start of the subject.
    fn is_anchored(&self, lines: Lines) -> bool;
}

/// A match may still start or end with one, as for `<[^<>]*>`. Letters are left out, which saves
/// thinking about case, and so is NUL, which no C string holds.
pub(crate) fn barriers(tree: &Tree) -> ByteSet {
    const LETTERS: [ByteSet; 2] = [ByteSet::range(b'A', b'Z'), ByteSet::range(b'a', b'z')];
    let mut consumable = ByteSet::HIGH | ByteSet::of(0) | LETTERS[0] | LETTERS[1];
    let ends = match tree[tree.without_groups(tree.root())].kind {
        Kind::Concat(first) if tree.referenced == 0 => [Some(first), tree.siblings(first).last()],
        _ => [None; 2],
    };
    for (node, id) in tree.nodes.iter().zip((0..).map(NodeId)) {
        match node.kind {
            Kind::Literal(literal) => {
                let ([first, last], bytes) =
                    (ends.map(|end| usize::from(end == Some(id))), tree.bytes(literal));
                bytes[first..bytes.len() - last].iter().for_each(|&byte| consumable.insert(byte));
            }
            Kind::Set(set) => consumable |= tree.sets[set].bytes,
            _ => {}
        }
    }
    !consumable
}

/// Finds the match that starts first. The first window has `len` bytes.
#[inline(always)]
pub(crate) fn search_in_windows<V: View>(
    searcher: &impl WindowSearcher,
    view: &mut V,
    (mut extent, mut len): (Extent, usize),
    slots: &mut [usize],
) -> Fallible<bool> {
    let mut end = extent.start;
    while extent.start <= extent.last_start {
        end = end.saturating_add(len);
        let is_last = view.advance(extent, end)?;
        let input = view.input(extent);
        // Only a window that ends before the search does may be cut short.
        let is_open = !is_last && input.start <= input.last_start && input.stop == input.text.len();
        let cut = if is_last {
            Some(Cut { stop: input.stop, undecided: usize::MAX })
        } else if is_open {
            Cut::of(searcher, &input, slots, end - extent.start > V::SETTLES_BEYOND)?
        } else {
            None
        };
        len = len.saturating_mul(WINDOW_GROWTH);
        let Some(Cut { stop, undecided }) = cut else { continue };
        let input = &Input { stop, last_start: input.last_start.min(stop), ..input };
        if input.start <= input.last_start
            && searcher.search(input, slots)?
            && slots.first().is_none_or(|&start| start < undecided)
        {
            let found = slots.iter_mut().filter(|slot| **slot != UNSET);
            found.for_each(|slot| *slot = view.to_subject(*slot));
            return Ok(true);
        } else if undecided > input.start {
            if undecided == usize::MAX || searcher.is_anchored(extent.lines) {
                break;
            }
            (extent.start, len) = (view.to_subject(undecided), len.min(MAX_WINDOW_STRIDE));
        }
    }
    Ok(false)
}

/// Where the search of a window stops.
struct Cut {
    stop: usize,
    /// The first start for which the text after the stop may matter, or `usize::MAX`.
    undecided: usize,
}

impl Cut {
    /// `None` if the window is too short to tell anything.
    #[inline(always)]
    fn of(
        searcher: &impl WindowSearcher,
        input: &Input<'_>,
        slots: &[usize],
        may_ask_dfa: bool,
    ) -> Fallible<Option<Self>> {
        let Some(stop) = input.stop.checked_sub(WINDOW_MARGIN) else { return Ok(None) };
        if let Some(barrier) = searcher.last_barrier(&input.text[..stop], input, slots) {
            Ok(Some(Self { stop: barrier + 1, undecided: barrier }))
        } else if searcher.max_len() <= MAX_WINDOW_OVERLAP {
            // The engines move the stop back to the start of its character.
            let undecided = stop.saturating_sub(searcher.max_len() + utf8::MAX_LEN);
            Ok((undecided > input.start || slots.is_empty()).then_some(Self { stop, undecided }))
        } else if may_ask_dfa && (!slots.is_empty() || searcher.is_anchored(input.lines)) {
            // With several starts a DFA dies only after a match, and for yes or no any search shows that.
            Ok(searcher.settled_within(input)?.map(|stop| Self { stop, undecided: usize::MAX }))
        } else {
            Ok(slots.is_empty().then_some(Self { stop, undecided: input.start }))
        }
    }
}
