//! Reads the text on either side of a position, for the assertions.

use super::input::Input;
use crate::locale::Classes;
use crate::tree::{Context, Look, Tree};

/// What the edge of the subject looks like. `is_line_end` is false if the caller disowns it.
#[inline(always)]
pub(crate) fn of_edge(is_line_end: bool) -> Context {
    if is_line_end { Context::EDGE | Context::LINE | Context::BREAK } else { Context::EDGE }
}

/// Those of the facts in `needs` that are true of the character `c`.
#[inline(always)]
pub(crate) fn of_char(tree: &Tree, c: u32, newline_anchor: bool, needs: Context) -> Context {
    let mut context = Context::empty();
    context.set(Context::LINE, c == 0x0a && newline_anchor);
    if needs.contains(Context::WORD) {
        context.set(Context::WORD, tree.locale.is_in(c, Classes::WORD));
    }
    if needs.intersects(Context::BREAK | Context::LOOKAHEAD) {
        context |= uncommon_facts(tree, c);
    }
    context & needs
}

fn uncommon_facts(tree: &Tree, c: u32) -> Context {
    let mut context = match c {
        0x0a => Context::BREAK | Context::LF,
        0x0d => Context::BREAK | Context::CR,
        _ if tree.locale.is_line_separator(c) => Context::BREAK,
        _ => Context::empty(),
    };
    for (index, &set) in tree.lookahead.iter().enumerate() {
        context.set(Context::lookahead(index as u8), tree.contains(set, c));
    }
    context
}

#[inline(always)]
pub(crate) fn before(tree: &Tree, input: &Input<'_>, at: usize, needs: Context) -> Context {
    if at == 0 {
        return of_edge(!input.lines.not_bol()) & needs;
    }
    of_char(tree, tree.locale.decode_before(input.text, at).0, input.lines.newline_anchor(), needs)
}

#[inline(always)]
pub(crate) fn after(tree: &Tree, input: &Input<'_>, at: usize, needs: Context) -> Context {
    if at == input.text.len() {
        return of_edge(!input.lines.not_eol()) & needs;
    }
    of_char(tree, tree.locale.decode(input.text, at).0, input.lines.newline_anchor(), needs)
}

#[inline(always)]
pub(crate) fn is_line_start(input: &Input<'_>, at: usize) -> bool {
    let before = input.text.get(at.wrapping_sub(1));
    before.map_or(!input.lines.not_bol(), |&byte| byte == b'\n' && input.lines.newline_anchor())
}

#[inline(always)]
pub(crate) fn is_line_end(input: &Input<'_>, at: usize) -> bool {
    let after = input.text.get(at);
    after.map_or(!input.lines.not_eol(), |&byte| byte == b'\n' && input.lines.newline_anchor())
}

#[inline(always)]
pub(crate) fn holds(tree: &Tree, input: &Input<'_>, look: Look, at: usize) -> bool {
    match look {
        Look::LineStart => is_line_start(input, at),
        Look::LineEnd => is_line_end(input, at),
        Look::WordStart | Look::WordEnd | Look::WordBoundary | Look::NotWordBoundary => {
            holds_by_words(tree, input, look, at)
        }
        _ => holds_by_context(tree, input, look, at),
    }
}

#[inline(never)]
fn holds_by_words(tree: &Tree, input: &Input<'_>, look: Look, at: usize) -> bool {
    look.holds(before(tree, input, at, Context::WORD), after(tree, input, at, Context::WORD))
}

#[inline(never)]
fn holds_by_context(tree: &Tree, input: &Input<'_>, look: Look, at: usize) -> bool {
    look.holds(before(tree, input, at, look.needs()), after(tree, input, at, look.needs()))
}
