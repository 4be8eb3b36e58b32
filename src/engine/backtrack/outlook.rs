//! Works out, from the end of the program back, which bytes can come next at each instruction.
//!
//! The backtracker then never enters a choice that the next byte rules out, and never gives back
//! from a run whose characters cannot start what follows. Most real patterns are left with no
//! backtracking at all.

use super::program::{GiveBack, Op, Outlook, Program, Run};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::{memory, utf8};
use crate::tree::{Literal, Look, Tree};

const NOTHING: Outlook = Outlook { bytes: ByteSet::EMPTY, can_finish: false, is_chain: false };

pub(super) fn annotate(program: &mut Program, tree: &Tree) -> Fallible<()> {
    program.outlooks = memory::filled(program.ops.len(), NOTHING)?;
    // The first pass sees nothing along a loop's backward edge. One more is enough, because
    // whatever is reached by way of a backward edge is also reached without one.
    for _ in 0..if program.loops.is_empty() { 1 } else { 2 } {
        for address in (0..program.ops.len()).rev() {
            program.outlooks[address] = outlook_at(program, tree, address);
        }
    }
    for address in 0..program.ops.len() {
        if let Op::Run(run) = program.ops[address] {
            let give_back = give_back(program, tree, run, address + 1);
            program.ops[address] = Op::Run(Run { give_back, ..run });
        }
    }
    Ok(())
}

#[inline(always)]
fn outlook_at(program: &Program, tree: &Tree, address: usize) -> Outlook {
    let at = |address: u32| program.outlooks[address as usize];
    let Some(&next) = program.outlooks.get(address + 1) else {
        let is_chain = !tree.splits_characters;
        return Outlook { bytes: ByteSet::EMPTY, can_finish: true, is_chain };
    };
    let needing = |bytes: ByteSet| Outlook { bytes, can_finish: false, ..next };
    let either = |left: Outlook, right: Outlook| Outlook {
        bytes: left.bytes | right.bytes,
        can_finish: left.can_finish || right.can_finish,
        is_chain: false,
    };
    match program.ops[address] {
        Op::Byte(byte) => needing(ByteSet::of(byte)),
        Op::Literal(literal) => needing(first_bytes(tree, literal)),
        Op::Run(Run { set, min: 0, .. }) | Op::LazyRun(Run { set, min: 0, .. }) => {
            Outlook { bytes: next.bytes | tree.sets[set].first_bytes(), ..next }
        }
        Op::One(set) | Op::Run(Run { set, .. }) | Op::LazyRun(Run { set, .. }) => {
            needing(tree.sets[set].first_bytes())
        }
        Op::Look(Look::TextEnd | Look::LastLineEnd) => needing(ByteSet::EMPTY),
        Op::Look(Look::LineEnd) => needing(ByteSet::of(b'\n')),
        Op::Look(_) if next.can_finish => needing(ByteSet::ALL),
        Op::BackReference { .. } => Outlook { bytes: ByteSet::ALL, ..NOTHING },
        Op::Look(_) | Op::Save { .. } | Op::LoopBegin(_) | Op::Match => next,
        Op::Split { first, second, .. } => either(at(first), at(second)),
        Op::Jump(target) => at(target),
        Op::LoopEnter(index) => {
            let repeat = &program.loops[index as usize];
            either(next, if repeat.bounds.min == 0 { at(repeat.exit) } else { NOTHING })
        }
        Op::LoopEnd(index) => either(next, at(program.loops[index as usize].begin)),
    }
}

fn first_bytes(tree: &Tree, literal: Literal) -> ByteSet {
    let (locale, bytes) = (tree.locale, tree.bytes(literal));
    if !literal.fold {
        return ByteSet::of(bytes[0]);
    }
    let narrow = locale.case_bytes(locale.decode(bytes, 0).0);
    if locale.is_multibyte() { narrow | utf8::LEADS } else { narrow }
}

fn give_back(program: &Program, tree: &Tree, run: Run, next: usize) -> GiveBack {
    let (set, follow) = (&tree.sets[run.set], program.outlooks[next].bytes);
    let ends_word = || {
        // Only a few instructions are looked at, so that compiling stays linear.
        let mut ahead = program.ops[next..].iter().take(4);
        let look = ahead.find(|op| !matches!(op, Op::Save { .. }));
        matches!(look, Some(Op::Look(Look::WordEnd | Look::WordBoundary)))
            && run.min > 0
            && tree.sets.is_all_word(run.set, tree.locale)
    };
    if run.min == run.max || (set.first_bytes() & follow).is_empty() || ends_word() {
        GiveBack::Never
    } else if (set.bytes & follow).is_empty() {
        GiveBack::IfWide
    } else {
        GiveBack::Maybe
    }
}
