//! Works out, from the end of the program back, which bytes can come next at each instruction.
//!
//! The backtracker then never enters a choice that the next byte rules out, and never gives back
//! from a run whose characters cannot start what follows. Most real patterns are left with no
//! backtracking at all.

use super::program::{FirstSet, NAMEABLE_SLOTS, Op, Program, Run};
use crate::base::byte_set::ByteSet;
use crate::base::utf8;
use crate::tree::{Literal, Look, Tree};

/// For each group that a back reference can name, the bytes that its text starts with, if that is plain.
type Openers = [Option<ByteSet>; NAMEABLE_SLOTS / 2];

pub(super) fn annotate(program: &mut Program, tree: &Tree) {
    let openers = (tree.referenced != 0).then(|| openers(program, tree));
    // The first pass sees nothing along a loop's backward edge. One more is enough, because
    // whatever is reached by way of a backward edge is also reached without one.
    for _ in 0..if program.loops.is_empty() { 1 } else { 2 } {
        for address in (0..program.instructions.len()).rev() {
            program.instructions[address].first_set =
                first_set_at(program, tree, openers.as_ref(), address);
        }
    }
}

#[inline(always)]
fn first_set_at(
    program: &Program,
    tree: &Tree,
    openers: Option<&Openers>,
    address: usize,
) -> FirstSet {
    let at = |address: u32| program.instructions[address as usize].first_set;
    let Some(next) = program.instructions.get(address + 1).map(|inst| inst.first_set) else {
        let is_chain = !tree.splits_characters;
        return FirstSet { bytes: ByteSet::EMPTY, can_finish: true, can_stop: true, is_chain };
    };
    let asserting = |bytes: ByteSet| FirstSet { bytes, can_finish: false, ..next };
    let needing = |bytes: ByteSet| FirstSet { can_stop: false, ..asserting(bytes) };
    let either = |left: FirstSet, right: FirstSet| FirstSet {
        bytes: left.bytes | right.bytes,
        can_finish: left.can_finish || right.can_finish,
        can_stop: left.can_stop || right.can_stop,
        is_chain: false,
    };
    match program.instructions[address].op {
        Op::Byte(byte) => needing(ByteSet::of(byte)),
        Op::Literal(literal) => needing(first_bytes(tree, literal)),
        Op::Run(Run { set, min: 0, .. }) | Op::LazyRun(Run { set, min: 0, .. }) => {
            FirstSet { bytes: next.bytes | tree.sets[set].first_bytes(), ..next }
        }
        Op::One(set) | Op::Run(Run { set, .. }) | Op::LazyRun(Run { set, .. }) => {
            needing(tree.sets[set].first_bytes())
        }
        Op::Look(Look::TextEnd | Look::LastLineEnd) => asserting(ByteSet::EMPTY),
        Op::Look(Look::LineEnd) => asserting(ByteSet::of(b'\n')),
        Op::Look(_) if next.can_finish => asserting(ByteSet::ALL),
        Op::BackReference { group, fold } => {
            match openers.and_then(|it| *it.get(group as usize)?) {
                Some(bytes) if !fold => FirstSet { bytes, ..FirstSet::NOTHING },
                _ => FirstSet { bytes: ByteSet::ALL, can_stop: next.can_stop, ..FirstSet::NOTHING },
            }
        }
        Op::Look(_) | Op::Save { .. } | Op::LoopBegin(_) | Op::Match => next,
        Op::Split { first, second, .. } => either(at(first), at(second)),
        Op::Jump(target) => at(target),
        Op::LoopEnter(index) => {
            let repeat = &program.loops[index as usize];
            either(next, if repeat.bounds.min == 0 { at(repeat.exit) } else { FirstSet::NOTHING })
        }
        Op::LoopEnd(index) => either(next, at(program.loops[index as usize].begin)),
    }
}

#[cold]
fn openers(program: &Program, tree: &Tree) -> Openers {
    let mut openers = Openers::default();
    for pair in program.instructions.windows(2) {
        if let Op::Save { slot, .. } = pair[0].op
            && let Some(opener) = openers.get_mut(slot as usize / 2).filter(|_| slot % 2 == 0)
        {
            *opener = match pair[1].op {
                Op::Byte(byte) => Some(ByteSet::of(byte)),
                Op::Literal(literal) => Some(first_bytes(tree, literal)),
                Op::One(set) | Op::Run(Run { set, min: 1.., .. }) => {
                    Some(tree.sets[set].first_bytes())
                }
                _ => None,
            };
        }
    }
    openers
}

fn first_bytes(tree: &Tree, literal: Literal) -> ByteSet {
    let (locale, bytes) = (tree.locale, tree.bytes(literal));
    if !literal.fold {
        return ByteSet::of(bytes[0]);
    }
    let narrow = locale.case_bytes(locale.decode(bytes, 0).0);
    if locale.is_multibyte() { narrow | utf8::LEADS } else { narrow }
}
