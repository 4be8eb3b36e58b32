//! Ways for the interpreter to do less, found once each instruction's first set is known.

use super::program::{GiveBack, Op, Program, Run, Step};
use crate::base::byte_set::ByteSet;
use crate::locale::Classes;
use crate::tree::{Context, Look, Multibyte, Tree, UNBOUNDED};
use crate::tuning::{MAX_SCANNED_LOOP_LEN, PEEPHOLE_LEN};

pub(super) fn add(program: &mut Program, tree: &Tree) {
    for address in 0..program.steps.len() - 1 {
        let (step, rest) = program.steps[address..].split_at_mut(1);

        if let Op::Run(run) = &mut step[0].op {
            run.give_back = give_back(tree, run, rest);
        }
    }
    for index in 0..program.loops.len() {
        program.loops[index].plain_bytes = plain_bytes(program, tree, index);
    }
    let is_opening = |step: &&mut Step| matches!(step.op, Op::Save { .. } | Op::Look(_));
    if let Some(Step { op: Op::Run(run), .. }) =
        program.steps.iter_mut().find(|step| !is_opening(step))
    {
        run.is_leading = tree.referenced == 0 && !tree.splits_characters;
    }
    if tree.context.contains(Context::WORD) {
        program.word_bytes = tree.locale.class_bytes(Classes::WORD);
        let first_set = &program.steps[0].first_set;
        let first_is_word = !first_set.can_stop
            && (first_set.bytes & !program.word_bytes & tree.locale.single_bytes()).is_empty();
        program.starts_word = match next_op(&program.steps) {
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

/// The first of `steps` that is not a save.
fn next_op(steps: &[Step]) -> Option<Op> {
    steps.iter().take(PEEPHOLE_LEN).map(|step| step.op).find(|op| !matches!(op, Op::Save { .. }))
}

fn give_back(tree: &Tree, run: &Run, rest: &[Step]) -> GiveBack {
    let (set, follow) = (&tree.sets[run.set], rest[0].first_set.bytes);
    let ends_word = || {
        matches!(next_op(rest), Some(Op::Look(Look::WordEnd | Look::WordBoundary)))
            && run.min > 0
            && tree.sets.is_all_word(run.set, tree.locale)
    };
    if run.min == run.max
        || (set.first_bytes() & follow).is_empty()
        || ends_word()
        || is_absorbed(tree, run, rest)
    {
        GiveBack::Never
    } else if (set.bytes & follow).is_empty() {
        GiveBack::IfMultibyte
    } else {
        GiveBack::Maybe
    }
}

/// Whether, as in `[^/?]*[^?]*\?`, the next run would only take up whatever this one gave back.
fn is_absorbed(tree: &Tree, run: &Run, rest: &[Step]) -> bool {
    let saves = rest
        .iter()
        .take(PEEPHOLE_LEN)
        .take_while(|step| matches!(step.op, Op::Save { .. }))
        .count();
    let [Step { op: Op::Run(next @ Run { min: 0, max: usize::MAX, .. }), .. }, after, ..] =
        &rest[saves..]
    else {
        return false;
    };
    let (set, next_set) = (&tree.sets[run.set], &tree.sets[next.set]);
    tree.referenced == 0
        && (set.bytes & !next_set.bytes).is_empty()
        && (set.multibyte == Multibyte::None || next_set.multibyte == Multibyte::All)
        && (set.first_bytes() & after.first_set.bytes).is_empty()
}

/// The bytes on which a loop such as `([^"\]|\\.)*` has no choice but to take that one byte.
fn plain_bytes(program: &Program, tree: &Tree, index: usize) -> Option<ByteSet> {
    let (repeat, steps) = (&program.loops[index], &program.steps);
    let end = repeat.exit as usize - 1;
    // In Perl style a group keeps its value from an earlier iteration, which must then be run.
    let saves = steps[repeat.begin as usize..end]
        .iter()
        .take(MAX_SCANNED_LOOP_LEN)
        .filter(|step| matches!(step.op, Op::Save { .. }));
    let mut at = repeat.begin as usize + 1;
    let own_group = usize::from(
        matches!(steps[at].op, Op::Save { slot, .. } if matches!(steps[end - 1].op, Op::Save { slot: last, .. } if last == slot + 1)),
    );
    if repeat.counter.is_some()
        || !repeat.bounds.greedy
        || repeat.bounds.max != UNBOUNDED
        || end - at >= MAX_SCANNED_LOOP_LEN
        || saves.count() > 2 * own_group
    {
        return None;
    }
    let (mut plain, mut contested) = (ByteSet::EMPTY, steps[repeat.exit as usize].first_set.bytes);
    at += own_group;
    loop {
        let (branch, next) = match steps[at].op {
            Op::Split { first, second, .. } if first as usize == at + 1 => {
                (at + 1, Some(second as usize))
            }
            _ => (at, None),
        };
        let after =
            if let Op::Jump(target) = steps[branch + 1].op { target as usize } else { branch + 1 };
        match steps[branch].op {
            Op::Byte(byte) if after == end - own_group => plain.insert(byte),
            Op::One(_) if after == end - own_group => plain |= steps[branch].set,
            _ => contested |= steps[branch].first_set.bytes,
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
