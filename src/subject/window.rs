//! The loop over windows.
//!
//! Callers walk a long text match by match, so measuring or converting all of it on each call would
//! be quadratic. Instead the search looks at a growing window, and stops as soon as nothing beyond
//! it can change the answer. That is so up to any *barrier*, a byte that no match can contain. For
//! a pattern without barriers it is so once the DFA has died.

use super::view::{Extent, View};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::engine::input::{Input, Lines, UNSET};
use crate::tree::{Kind, Tree};
use crate::tuning::{MAX_WINDOW_STRIDE, WINDOW_GROWTH};

/// What the loop needs from a pattern.
pub(crate) trait WindowSearcher {
    /// Searches text that the engines can read as it is.
    fn search(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool>;

    /// The last barrier in the text from the input's start on, for a search that fills `slots`.
    fn last_barrier(&self, input: &Input<'_>, slots: &[usize]) -> Option<usize>;

    /// A position inside the window after which no text can change the answer.
    fn settled_within(&self, input: &Input<'_>) -> Fallible<Option<usize>>;

    /// Whether a match can start only at the start of the subject.
    fn is_anchored(&self, lines: Lines) -> bool;
}

/// Letters are left out, which saves thinking about case, and so is NUL, which no C string holds.
pub(crate) fn barriers(tree: &Tree) -> ByteSet {
    const LETTERS: [ByteSet; 2] = [ByteSet::range(b'A', b'Z'), ByteSet::range(b'a', b'z')];
    let mut consumable = ByteSet::HIGH | ByteSet::of(0) | LETTERS[0] | LETTERS[1];
    for node in &tree.nodes {
        match node.kind {
            Kind::Literal(literal) => {
                tree.bytes(literal).iter().for_each(|&byte| consumable.insert(byte))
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
        let barrier = if is_open { searcher.last_barrier(&input, slots) } else { None };
        let stop = match barrier {
            _ if is_last => Some(input.stop),
            None if is_open && end - extent.start > V::SETTLES_BEYOND => {
                searcher.settled_within(&input)?
            }
            barrier => barrier,
        };
        let Some(stop) = stop else {
            len = len.saturating_mul(WINDOW_GROWTH);
            continue;
        };
        let input = &Input { stop, last_start: input.last_start.min(stop), ..input };
        if input.start <= input.last_start && searcher.search(input, slots)? {
            let found = slots.iter_mut().filter(|slot| **slot != UNSET);
            found.for_each(|slot| *slot = view.to_subject(*slot));
            return Ok(true);
        } else if barrier.is_none() || searcher.is_anchored(extent.lines) {
            break;
        }
        extent.start = view.to_subject(stop + 1);
        len = MAX_WINDOW_STRIDE.min(len.saturating_mul(WINDOW_GROWTH));
    }
    Ok(false)
}
