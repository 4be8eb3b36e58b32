//! Ways for the interpreter to do less, found once each instruction's first set is known.

use super::program::{GiveBack, Instruction, Op, Program, Run};
use crate::base::byte_set::ByteSet;
use crate::locale::Classes;
use crate::tree::{Context, Look, Tree, UNBOUNDED};
use crate::tuning::{MAX_SCANNED_LOOP_LEN, PEEPHOLE_LEN};

pub(super) fn add(program: &mut Program, tree: &Tree) {
    for address in 0..program.instructions.len() - 1 {
        let (inst, rest) = program.instructions[address..].split_at_mut(1);

        if let Op::Run(run) = &mut inst[0].op {
            run.give_back = give_back(tree, run, rest);
        }
    }
    for index in 0..program.loops.len() {
        program.loops[index].plain_bytes = plain_bytes(program, tree, index);
    }
    let is_opening = |inst: &&mut Instruction| matches!(inst.op, Op::Save { .. } | Op::Look(_));
    if let Some(Instruction { op: Op::Run(run), .. }) =
        program.instructions.iter_mut().find(|inst| !is_opening(inst))
    {
        run.is_leading = tree.referenced == 0 && !tree.splits_characters;
    }
    if tree.context.contains(Context::WORD) {
        program.word_bytes = tree.locale.class_bytes(Classes::WORD);
        let first_set = &program.instructions[0].first_set;
        let first_is_word = !first_set.can_stop
            && (first_set.bytes & !program.word_bytes & tree.locale.single_bytes()).is_empty();
        program.starts_word = match next_op(&program.instructions) {
            Some(Op::Look(Look::WordStart)) => true,
            // A multibyte character may be either, so it could follow a word across a boundary.
            Some(Op::Look(Look::WordBoundary)) => {
                first_is_word
                    && (!tree.locale.is_multibyte() || (first_set.bytes & ByteSet::HIGH).is_empty())
            }
            _ => false,
        };
    }
}

/// The first of `instructions` that is not a save.
fn next_op(instructions: &[Instruction]) -> Option<Op> {
    instructions
        .iter()
        .take(PEEPHOLE_LEN)
        .map(|inst| inst.op)
        .find(|op| !matches!(op, Op::Save { .. }))
}

fn give_back(tree: &Tree, run: &Run, rest: &[Instruction]) -> GiveBack {
    let (set, follow) = (&tree.sets[run.set], rest[0].first_set.bytes);
    let ends_word = || {
        matches!(next_op(rest), Some(Op::Look(Look::WordEnd | Look::WordBoundary)))
            && run.min > 0
            && tree.sets.is_all_word(run.set, tree.locale)
    };
    if run.min == run.max || (set.first_bytes() & follow).is_empty() || ends_word() {
        GiveBack::Never
    } else if (set.bytes & follow).is_empty() {
        GiveBack::IfMultibyte
    } else {
        GiveBack::Maybe
    }
}

/// The bytes on which a loop such as `([^"\]|\\.)*` has no choice but to take that one byte.
fn plain_bytes(program: &Program, tree: &Tree, index: usize) -> Option<ByteSet> {
    let (repeat, instructions) = (&program.loops[index], &program.instructions);
    let end = repeat.exit as usize - 1;
    // In Perl style a group keeps its value from an earlier iteration, which must then be run.
    let saves = instructions[repeat.begin as usize..end]
        .iter()
        .take(MAX_SCANNED_LOOP_LEN)
        .filter(|inst| matches!(inst.op, Op::Save { .. }));
    let mut at = repeat.begin as usize + 1;
    let own_group = usize::from(
        matches!(instructions[at].op, Op::Save { slot, .. } if matches!(instructions[end - 1].op, Op::Save { slot: last, .. } if last == slot + 1)),
    );
    if repeat.counter.is_some()
        || !repeat.bounds.greedy
        || repeat.bounds.max != UNBOUNDED
        || end - at >= MAX_SCANNED_LOOP_LEN
        || saves.count() > 2 * own_group
    {
        return None;
    }
    let (mut plain, mut contested) =
        (ByteSet::EMPTY, instructions[repeat.exit as usize].first_set.bytes);
    at += own_group;
    loop {
        let (branch, next) = match instructions[at].op {
            Op::Split { first, second, .. } if first as usize == at + 1 => {
                (at + 1, Some(second as usize))
            }
            _ => (at, None),
        };
        let after = if let Op::Jump(target) = instructions[branch + 1].op {
            target as usize
        } else {
            branch + 1
        };
        match instructions[branch].op {
            Op::Byte(byte) if after == end - own_group => plain.insert(byte),
            Op::One(_) if after == end - own_group => plain |= instructions[branch].set,
            _ => contested |= instructions[branch].first_set.bytes,
        }
        match next {
            Some(next) => at = next,
            None => {
                return Some(plain & !contested & tree.locale.single_bytes())
                    .filter(|plain| !plain.is_empty());
            }
        }
    }
}
