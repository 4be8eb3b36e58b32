//! Makes a step for each place in the program that control can reach from another step.

use super::membership::MembershipCache;
use super::step::{CONTESTED, Choice, FALLBACK, MAX_SAVES, MAY_BE_LONGER, Op, Save, Step, StepId};
use crate::base::byte_set::ByteSet;
use crate::base::byte_table::ByteTable;
use crate::base::error::{Exhausted, Fallible};
use crate::base::graph::MAX_SUCCESSORS;
use crate::base::memory::{self, Grow};
use crate::engine::backtrack::program::{FirstSet, Instruction, Loop, Op as Source, Program};
use crate::tree::{Context, Literal, Look, Multibyte, Preference, SetId, Tree, UNBOUNDED};
use crate::tuning::{
    MAX_COUNTERS, MAX_MEMBERSHIP_CACHES, MAX_SPLIT_LITERAL, MAX_THREADED_INSTRUCTIONS,
    MAX_THREADED_STEPS, MAX_UNROLLED_COUNT, MAX_VARYING_REST,
};
use crate::vector::Template;
use arrayvec::ArrayVec;
use std::ops::Range;

/// A point in the program with its loops written out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Place {
    address: u32,
    /// The bytes of the literal there that earlier steps have taken.
    taken: u8,
    /// The iterations that each counted loop has finished.
    counts: [u8; MAX_COUNTERS],
    /// An iteration begins here that may close a cycle, or overwrite the groups of the one before.
    is_again: bool,
    /// The step's template may hold only what has no spelling of several bytes.
    is_fallback: bool,
}

impl Place {
    fn at(self, address: u32) -> Self {
        Self { address, taken: 0, ..self }
    }
}

struct Compiler<'a> {
    tree: &'a Tree,
    program: &'a Program,
    /// Where each step starts, also those that are yet to be made.
    places: Vec<Place>,
    memberships: Vec<MembershipCache>,
}

/// `None` if the program is too large, or has a loop that is not simple.
pub(super) fn steps(
    tree: &Tree,
    program: &Program,
) -> Fallible<Option<(Vec<Step>, Vec<MembershipCache>)>> {
    let is_suitable = program.len() <= MAX_THREADED_INSTRUCTIONS
        && program.slot_count <= u64::BITS as usize
        && program.register_count <= MAX_COUNTERS
        && !tree.splits_characters
        && program.instructions.iter().all(|source| (source.set & trail_bytes(tree)).is_empty())
        && program.loops.iter().all(|repeat| is_simple(tree, program, repeat));
    if !is_suitable {
        return Ok(None);
    }
    let mut compiler = Compiler { tree, program, places: Vec::new(), memberships: Vec::new() };
    let mut steps = Vec::new();
    compiler.step_at(Place::default())?;
    while let Some(&place) = compiler.places.get(steps.len()) {
        if compiler.places.len() > MAX_THREADED_STEPS {
            return Ok(None);
        }
        steps.try_push(compiler.step(place)?)?;
    }
    note_excluded_ways(&mut steps);
    Ok(Some((steps, compiler.memberships)))
}

fn note_excluded_ways(steps: &mut [Step]) {
    for index in 0..steps.len() {
        let Step { op: Op::Choose(choice), successors, .. } = &steps[index] else { continue };
        let ways = &successors[..choice.way_count];
        let excluded = std::array::from_fn(|first| {
            let later = ways.iter().enumerate().skip(first + 1);
            let is_excluded =
                |way: StepId| excludes(&steps[usize::from(ways[first])], &steps[usize::from(way)]);
            later.fold(0, |bits, (bit, &way)| bits | u8::from(is_excluded(way)) << bit)
        });
        if let Op::Choose(choice) = &mut steps[index].op {
            choice.excluded = excluded;
        }
    }
}

/// Whether `other` must fail on any text that fits the template of `step`. After a byte outside ASCII,
/// a step with a fallback may place its characters elsewhere than its template does.
fn excludes(step: &Step, other: &Step) -> bool {
    (0..step.template.len().min(other.template.len()))
        .map(|lane| (step.template.set_at(lane), other.template.set_at(lane)))
        .take_while(|&(own, _)| !other.has_fallback || (own & ByteSet::HIGH).is_empty())
        .any(|(own, others)| (own & others).is_empty())
}

/// The bytes that a run gives back only with the rest of their character.
fn trail_bytes(tree: &Tree) -> ByteSet {
    if tree.locale.is_multibyte() { ByteSet::range(0x80, 0xbf) } else { ByteSet::EMPTY }
}

fn body<'p>(program: &'p Program, repeat: &Loop) -> impl Iterator<Item = Source> + use<'p> {
    program.instructions[repeat.begin as usize..repeat.exit as usize].iter().map(|step| step.op)
}

fn slots_in(program: &Program, repeat: &Loop) -> Range<u32> {
    let slots = || {
        body(program, repeat)
            .filter_map(|op| if let Source::Save { slot, .. } = op { Some(slot) } else { None })
    };
    slots().min().unwrap_or(0)..slots().max().map_or(0, |last| last + 1)
}

/// Whether every iteration consumes text, and nothing reads what an earlier one set.
fn is_simple(tree: &Tree, program: &Program, repeat: &Loop) -> bool {
    let (min, max) = (repeat.bounds.min, repeat.bounds.max);
    let has_choices =
        body(program, repeat).any(|op| matches!(op, Source::Split { .. } | Source::LoopEnter(_)));
    // In Perl style a group that an iteration passes over keeps its value.
    let may_keep = tree.preference == Preference::First && has_choices;
    let is_read = |slot: u32| may_keep || tree.is_referenced(&(slot / 2..slot / 2 + 1));
    repeat.origin.is_none()
        && (if max == UNBOUNDED { min } else { max }) <= MAX_UNROLLED_COUNT
        && !slots_in(program, repeat).any(is_read)
}

impl Compiler<'_> {
    fn step_at(&mut self, place: Place) -> Fallible<StepId> {
        if !self.places.contains(&place) {
            self.places.try_push(place)?;
        }
        Ok(self.places.iter().take_while(|&&known| known != place).count() as StepId)
    }

    fn step(&mut self, start: Place) -> Fallible<Step> {
        let (program, mut place) = (self.program, Place { is_fallback: false, ..start });
        let (mut saves, mut template) = (ArrayVec::<Save, MAX_SAVES>::new(), Template::EMPTY);
        let (mut set, mut follow, mut has_multibyte) = (ByteSet::EMPTY, FirstSet::NOTHING, false);
        let (mut successors, mut is_ordered) = ([0; MAX_SUCCESSORS], true);

        let (op, next) = loop {
            let (source, after) =
                (&program.instructions[place.address as usize], place.address + 1);
            if let Some((longer, is_multibyte)) = self.extend(template, source)?
                && !(is_multibyte && start.is_fallback)
            {
                (template, has_multibyte, place) =
                    (longer, has_multibyte || is_multibyte, place.at(after));
                continue;
            }
            let op = match source.op {
                Source::Save { .. } if saves.is_full() => break (Op::Nothing, Some(place)),
                Source::Save { slot, .. } => {
                    if !self.is_overwritten(place) {
                        saves.push(Save { slot: slot as u8, offset: template.len() as u8 });
                    }
                    place = place.at(after);
                    continue;
                }
                Source::Jump(target) => {
                    place = place.at(target);
                    continue;
                }
                Source::Split { first, second, ordered } => {
                    is_ordered = ordered;
                    break (
                        self.choice(
                            [first, second].map(|way| place.at(way)),
                            ordered,
                            &mut successors,
                        )?,
                        None,
                    );
                }
                Source::LoopEnter(index) | Source::LoopEnd(index) => {
                    let repeat = &program.loops[index as usize];
                    match self.ways(repeat, place) {
                        (only, None) => place = only,
                        (first, Some(second)) => {
                            is_ordered = repeat.ordered;
                            break (
                                self.choice([first, second], is_ordered, &mut successors)?,
                                None,
                            );
                        }
                    }
                    continue;
                }
                Source::LoopBegin(index) => {
                    let repeat = &program.loops[index as usize];
                    if std::mem::take(&mut place.is_again) {
                        let resets = repeat.resets.clone().fold(0, |bits, slot| bits | 1 << slot);
                        let first_slot = slots_in(program, repeat).start as usize;
                        break (Op::Again { resets, first_slot }, Some(place));
                    }
                    place = place.at(after);
                    let Some(plain) = repeat.plain_bytes else { continue };
                    set = plain;
                    break (Op::SkipPlain, Some(place));
                }
                Source::Look(Look::LineEnd) if after as usize + 1 == program.len() => {
                    break (Op::Match, None);
                }
                Source::Match => break (Op::Match, None),
                Source::Byte(_) => break (Op::Nothing, Some(place)),
                Source::Literal(
                    literal @ Literal { len: ..=MAX_SPLIT_LITERAL, fold: false, .. },
                ) => {
                    let rest = &self.tree.bytes(literal)[place.taken.into()..];
                    let room = Template::LANES - template.len();
                    template = template.with_bytes(rest);
                    if rest.len() > room {
                        place.taken += room as u8;
                        break (Op::Nothing, Some(place));
                    }
                    place = place.at(after);
                    continue;
                }
                _ if template.len() > 0
                    && !start.is_fallback
                    && self.extend(Template::EMPTY, source)?.is_some() =>
                {
                    break (Op::Nothing, Some(place));
                }
                Source::Literal(literal) => Op::Literal(literal),
                Source::One(set) => {
                    self.cache_membership(set)?;
                    Op::One(set)
                }
                Source::Run(run) => {
                    self.cache_membership(run.set)?;
                    is_ordered = run.ordered;
                    Op::Run(run)
                }
                Source::LazyRun(run) => Op::LazyRun(run),
                Source::Look(Look::LineStart) => Op::LineStart,
                Source::Look(Look::LineEnd) => Op::LineEnd,
                Source::Look(look) if look.needs() == Context::WORD => {
                    let side = |bit: u8| if bit != 0 { Context::WORD } else { Context::empty() };
                    let holds = (0..4)
                        .map(|bit| u8::from(look.holds(side(bit & 2), side(bit & 1))) << bit)
                        .sum();
                    set = program.word_bytes;
                    break (Op::WordEdge { look, holds }, Some(place.at(after)));
                }
                Source::Look(look) => Op::Look(look),
                Source::BackReference { group, fold } => Op::BackReference { group, fold },
            };
            (set, follow) = (source.set, program.instructions[after as usize].first_set);
            break (op, Some(place.at(after)));
        };
        saves.sort_unstable();
        if let Some(next) = next {
            successors[0] = self.step_at(next)?;
        }
        let is_unbeatable = self.tree.preference == Preference::First
            || follow.is_chain
            || matches!(op, Op::Run(run) if run.ordered && self.rest_varies_little(place.address + 1));
        let after_run = next.filter(|_| matches!(op, Op::Run(_)));
        if has_multibyte {
            successors[FALLBACK] = self.step_at(Place { is_fallback: true, ..start })?;
        }
        let unused = Save { slot: u8::MAX, offset: 0 };
        Ok(Step {
            saves: std::array::from_fn(|index| saves.get(index).copied().unwrap_or(unused)),
            saved: saves.iter().fold(0, |bits, save| bits | 1 << save.slot),
            bytes: ByteTable::new([
                &template.set_at(0),
                &set,
                if follow.can_finish { &ByteSet::ALL } else { &follow.bytes },
                &if matches!(op, Op::Run(run) if run.is_multibyte) {
                    set | ByteSet::HIGH
                } else {
                    set
                },
            ]),
            limit: match op {
                Op::Run(run) if run.max < u64::BITS as usize => 1 << run.max,
                _ => 0,
            },
            contest: if is_unbeatable {
                0
            } else if is_ordered {
                MAY_BE_LONGER
            } else {
                CONTESTED
            },
            is_last: matches!(op, Op::Match),
            ends_line: after_run
                .or(matches!(op, Op::Match).then_some(place))
                .and_then(|next| self.steps_from(next).next())
                .is_some_and(|next| matches!(next.op, Source::Look(Look::LineEnd))),
            second_bytes: after_run.map_or(ByteSet::ALL, |next| self.second_bytes(next)),
            template,
            successors,
            has_fallback: has_multibyte,
            after_shorter: follow.bytes & !trail_bytes(self.tree),
            op,
            set,
            follow,
        })
    }

    /// `template` with the instruction's text added, and whether that text can also be spelled with
    /// characters of several bytes.
    fn extend(
        &self,
        template: Template,
        source: &Instruction,
    ) -> Fallible<Option<(Template, bool)>> {
        let of_set = |id: SetId, count: usize| {
            let is_multibyte = self.tree.sets[id].multibyte != Multibyte::None;
            template.with(&source.set, count).map(|longer| (longer, is_multibyte))
        };
        Ok(match source.op {
            Source::Byte(byte) => {
                template.with(&ByteSet::of(byte), 1).map(|longer| (longer, false))
            }
            Source::Literal(literal) if literal.fold => self.extend_folded(template, literal)?,
            Source::One(set) => of_set(set, 1),
            Source::Run(run) if run.min == run.max => of_set(run.set, run.min),
            _ => None,
        })
    }

    fn extend_folded(
        &self,
        mut template: Template,
        literal: Literal,
    ) -> Fallible<Option<(Template, bool)>> {
        let (locale, mut is_multibyte) = (self.tree.locale, false);
        for c in self.tree.chars(literal) {
            let Some(longer) = template.with(&locale.case_bytes(c), 1) else { return Ok(None) };
            template = longer;
            is_multibyte |=
                locale.case_variants(c)?.iter().any(|&it| it > locale.last_single_byte());
        }
        Ok(Some((template, is_multibyte)))
    }

    fn cache_membership(&mut self, set: SetId) -> Fallible<()> {
        let all = &mut self.memberships;
        let is_new = all.len() < MAX_MEMBERSHIP_CACHES && all.iter().all(|cache| cache.set != set);
        if is_new && self.tree.sets[set].multibyte == Multibyte::Some {
            all.try_reserve_exact(1).map_err(|_| Exhausted)?;
            all.try_push(MembershipCache::new(set))?;
        }
        Ok(())
    }

    /// Whether the lengths that the program can match from `address` on differ by at most one byte. Then
    /// a shorter run before it can at best tie.
    fn rest_varies_little(&self, address: u32) -> bool {
        let (tree, rest) = (self.tree, &self.program.instructions[address as usize..]);
        let mut lengths = [(0, 0); MAX_VARYING_REST + 1];
        let within = |target: u32| target.checked_sub(address).map(|it| it as usize);
        let measure = |index: usize, lengths: &[(u32, u32)]| {
            let then = |len: u32| Some((lengths[index + 1].0 + len, lengths[index + 1].1 + len));
            match rest[index].op {
                Source::Save { .. } | Source::Look(_) | Source::Match => then(0),
                Source::Byte(_) => then(1),
                Source::One(set) if tree.sets[set].multibyte == Multibyte::None => then(1),
                Source::Literal(Literal { len, fold: false, .. }) => then(len),
                Source::Jump(target) => Some(lengths[within(target)?]),
                Source::Split { first, second, .. } => {
                    let (left, right) = (lengths[within(first)?], lengths[within(second)?]);
                    Some((left.0.min(right.0), left.1.max(right.1)))
                }
                _ => None,
            }
        };
        rest.len() <= MAX_VARYING_REST
            && (0..rest.len())
                .rev()
                .all(|index| measure(index, &lengths).map(|it| lengths[index] = it).is_some())
            && lengths[0].1 - lengths[0].0 <= 1
    }

    /// Whether a further iteration must follow the one that `place` is in.
    fn is_overwritten(&self, place: Place) -> bool {
        self.program.loops.iter().any(|repeat| {
            let done = repeat.counter.map_or(0, |counter| place.counts[counter as usize]);
            (repeat.begin..repeat.exit).contains(&place.address)
                && u32::from(done) + 1 < repeat.bounds.min
        })
    }

    /// Where to go from the entry or the end of a loop, and where else if there is a choice.
    fn ways(&self, repeat: &Loop, place: Place) -> (Place, Option<Place>) {
        let done = repeat.counter.map_or(0, |counter| place.counts[counter as usize]);
        let count = if place.address < repeat.begin { 0 } else { u32::from(done) + 1 };
        let to = |address: u32| {
            let (mut way, bounds) = (place.at(address), repeat.bounds);
            let kept = if bounds.max == UNBOUNDED { count.min(bounds.min) } else { count };
            if let Some(counter) = repeat.counter {
                way.counts[counter as usize] = if address == repeat.exit { 0 } else { kept as u8 };
            }
            way.is_again = address == repeat.begin
                && count >= bounds.min.max(1)
                && (bounds.max == UNBOUNDED || !slots_in(self.program, repeat).is_empty());
            way
        };
        let (first, second) = repeat.ways(count as usize);
        (to(first), second.map(to))
    }

    /// Takes in the further splits that `second` leads straight to.
    fn choice(
        &mut self,
        [first, mut second]: [Place; 2],
        ordered: bool,
        successors: &mut [StepId; MAX_SUCCESSORS],
    ) -> Fallible<Op> {
        let (steps, mut ways) = (&self.program.instructions, ArrayVec::<Place, FALLBACK>::new());
        ways.push(first);
        while ways.len() + 1 < FALLBACK
            && let Source::Split { first, second: rest, ordered: also } =
                steps[second.address as usize].op
            && also == ordered
        {
            ways.push(second.at(first));
            second = second.at(rest);
        }
        ways.push(second);
        let mut choice = Choice {
            by_byte: ByteTable::new([]),
            by_second_byte: ByteTable::new([]),
            finishing: 0,
            at_end: 0,
            way_count: ways.len(),
            excluded: [0; _],
        };
        for (index, &way) in ways.iter().enumerate() {
            let first_set = &steps[way.address as usize].first_set;
            successors[index] = self.step_at(way)?;
            choice.by_byte.add(index, &first_set.bytes);
            choice.by_second_byte.add(index, &self.second_bytes(way));
            choice.finishing |= u8::from(first_set.can_finish) << index;
            choice.at_end |= u8::from(first_set.can_stop) << index;
        }
        Ok(Op::Choose(memory::boxed(choice)?))
    }

    /// A superset of the bytes that can follow the first one that is taken from `place` on.
    fn second_bytes(&self, place: Place) -> ByteSet {
        let (tree, mut rest) = (self.tree, self.steps_from(place));
        let second = match rest.next().map(|step| step.op) {
            Some(Source::Literal(literal)) if !literal.fold => ByteSet::of(tree.bytes(literal)[1]),
            Some(Source::Literal(literal)) => match tree.chars(literal).nth(1) {
                Some(c) => tree.locale.case_bytes(c),
                None => ByteSet::ALL,
            },
            Some(Source::Byte(_) | Source::One(_)) => {
                match rest.next().map(|step| step.first_set) {
                    Some(first_set) if !first_set.can_finish => first_set.bytes,
                    _ => ByteSet::ALL,
                }
            }
            _ => ByteSet::ALL,
        };
        let is_exact = matches!(
            self.steps_from(place).next().map(|step| step.op),
            Some(Source::Literal(Literal { fold: false, .. }))
        );
        // The first character may have several bytes.
        if is_exact { second } else { second | ByteSet::HIGH }
    }

    /// The instructions from `place` on, without the saves that come first.
    fn steps_from(&self, place: Place) -> impl Iterator<Item = &Instruction> {
        let is_save = |step: &&Instruction| matches!(step.op, Source::Save { .. });
        self.program.instructions[place.address as usize..].iter().skip_while(is_save)
    }
}
