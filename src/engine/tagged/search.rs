//! The two passes: forwards with a log of the transitions taken, and backwards along their links.
//!
//! The log is good only while the table is, and it must not grow without end. So when the table is
//! full or the log is long, the forward pass saves its state as a *checkpoint* and starts a new
//! *segment* with an empty log. The backward pass runs an earlier segment again from its checkpoint
//! when it gets there. No character is passed more than twice.

use super::links::{Link, Links, MATCH};
use super::log::{Entry, Log, UNCHANGED};
use super::order::Order;
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::engine::alphabet::{Alphabet, ClassId};
use crate::engine::automaton::{Automaton, Forward, Start};
use crate::engine::cells::{Cell, Row, TAGGED, Transition, UNKNOWN};
use crate::engine::table::{
    ACCELERATED, DEAD, FIRST_FLAG, Header, IDLE, MATCHED, MAX_BUDGET, Table,
};
use crate::tuning::TAGGED_ACCELERATION_PRICE;
use crate::vector::{Spans, with_lanes};
use std::ops::Range;

/// The transition leads from a state to itself, and a run of it needs only one entry in the log.
/// The flag for a match is free for this, since here the links say where matches end.
const REPEATS: Transition = MATCHED;

/// The start of a segment.
#[derive(Clone, Copy)]
struct Checkpoint {
    at: usize,
    /// Where the DFA's state there starts in [`TaggedDfa::saved_states`].
    state: usize,
}

/// The tagged DFA's states so far, and the log of its latest search.
#[derive(Default)]
pub(crate) struct TaggedDfa {
    table: Table<TAGGED>,
    links: Links,
    order: Order,
    log: Log,
    /// For each segment but the first, which begins with the search.
    checkpoints: Vec<Checkpoint>,
    saved_states: Vec<u32>,
    /// The last of the finished segments in which a match ends.
    matching_segment: Option<usize>,
    budget: usize,
}

impl TaggedDfa {
    /// The table is emptied as needed to stay near `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self { budget: budget.min(MAX_BUDGET), ..Self::default() }
    }

    /// Searches as the plain DFA does, and fills `slots`, which is not empty, after a match.
    #[inline(always)]
    pub fn search(
        &mut self,
        automaton: &mut Automaton<'_>,
        start: Start,
        slots: &mut [usize],
    ) -> Fallible<Forward> {
        let header = automaton.first_header(start)?;
        let row = self.table.start(&automaton.scratch.alphabet, header, &[])?;
        self.log.restart(start.at);
        // Most searches are one stretch of known transitions, and need none of the rest.
        let end = automaton.next_pause(start.at).min(start.at + self.table.sample_interval);
        let (row, at) = self.pass_bytes(automaton, row, start.at..end)?;
        let (class, _) = automaton.class_after(at)?;
        match self.table.cell(row, class) {
            Cell { next: DEAD, first_link } => self.log.push(first_link, at),
            _ => return self.search_on(automaton, (row, at), start, slots),
        }
        let end = self.backward(automaton, start, slots)?;
        Ok(Forward::Done { end, settled: at })
    }

    /// Carries on a search that has come to `place`.
    #[inline(never)]
    fn search_on(
        &mut self,
        automaton: &mut Automaton<'_>,
        place: (Row, usize),
        start: Start,
        slots: &mut [usize],
    ) -> Fallible<Forward> {
        let mut outcome = self.forward(automaton, place, start, None)?;
        if let Forward::Done { end, .. } = &mut outcome {
            if let (None, Some(segment)) = (self.last_match(), self.matching_segment) {
                self.replay(automaton, start, segment)?;
            }
            *end = self.backward(automaton, start, slots)?;
        }
        if !self.saved_states.is_empty() {
            self.forget_segments();
        }
        Ok(outcome)
    }

    #[cold]
    fn forget_segments(&mut self) {
        if size_of_val(&self.saved_states[..]) > self.budget {
            *self = Self::new(self.budget);
        }
        self.checkpoints.clear();
        self.saved_states.clear();
        self.matching_segment = None;
    }

    /// Letting a segment take as much memory as all the checkpoints keeps both near the square root
    /// of what one endless log would take.
    fn segment_budget(&self) -> usize {
        self.budget.max(size_of_val(&self.saved_states[..]))
    }

    /// The bytes of text in a segment whose log takes at most a quarter of `budget`.
    #[inline(always)]
    fn segment_len(budget: usize) -> usize {
        1 + budget.min(u32::MAX as usize) / 4 / size_of::<Entry>()
    }

    /// The forward pass. With `replay_until` it only runs one earlier segment again, up to there.
    /// It never reports an end: matches are in the log, where the backward pass finds them.
    #[inline(always)]
    fn forward(
        &mut self,
        automaton: &mut Automaton<'_>,
        (mut row, mut at): (Row, usize),
        start: Start,
        replay_until: Option<usize>,
    ) -> Fallible<Forward> {
        let input = automaton.input;
        let (mut pause, mut sample_at) =
            (automaton.next_pause(start.at), start.at + self.table.sample_interval);
        let mut limit = replay_until.unwrap_or(at + Self::segment_len(self.budget));
        loop {
            if at == pause && pause < input.stop {
                (row, pause) = (self.table.with_last_start(row)?, input.stop);
            }
            let (class, len) = automaton.class_after(at)?;
            let mut next = self.table.cell(row, class).next;
            if next == UNKNOWN || at >= limit {
                let alphabet = &automaton.scratch.alphabet;
                if replay_until == Some(at) {
                    return Ok(Forward::Idle(at));
                } else if replay_until.is_none() && (at >= limit || self.is_full(alphabet)) {
                    row = self.begin_segment(alphabet, row, at)?;
                    limit = at + Self::segment_len(self.segment_budget());
                }
                next = self.transition(automaton, row, class)?;
            }
            let first_link = self.table.cells.get(row, class).first_link;
            if next & DEAD != 0 || at == input.stop {
                self.log.push(first_link, at);
                return Ok(Forward::Done { end: None, settled: at });
            } else if next & ACCELERATED != 0 {
                let text = &input.text[..pause.min(limit)];
                let more = self.table.skip(row, TAGGED_ACCELERATION_PRICE, |bytes| {
                    with_lanes!(automaton.isa, |lanes| lanes.skip(bytes, text, at + 1)) - (at + 1)
                });
                (at, sample_at) = (at + more, sample_at + more);
            } else if at >= sample_at {
                let required = if first_link == UNCHANGED { 0 } else { REPEATS };
                self.table.accelerate(&automaton.scratch.alphabet, (row, class), required)?;
                sample_at = at + self.table.sample_interval;
            }
            self.log.push(first_link, at);
            (row, at) = (next % FIRST_FLAG, at + len);
            if next & IDLE != 0 && start.idle_after.is_some_and(|after| at > after) {
                return Ok(Forward::Idle(at));
            }
            (row, at) = self.pass_bytes(automaton, row, at..pause.min(limit).min(sample_at))?;
        }
    }

    /// The hot loop. It follows transitions on single bytes while they have no flags and fit the log.
    #[inline(always)]
    fn pass_bytes(
        &mut self,
        automaton: &Automaton<'_>,
        row: Row,
        range: Range<usize>,
    ) -> Fallible<(Row, usize)> {
        let (cells, alphabet) = (self.table.cells.view(), &automaton.scratch.alphabet);
        // A count of one byte needs no check against the size of the room.
        let (room, mut count) = (self.log.room()?, 0_u8);
        let text = &automaton.input.text[..range.end.min(range.start + usize::from(u8::MAX))];
        let (mut row, mut at) = (row, range.start);
        // The transition on the byte before `at`. Testing it first spares the look-up a bounds check.
        let mut cell = Cell { next: row, first_link: UNCHANGED };
        'text: loop {
            while cells.is_row(cell.next) {
                room[usize::from(count)] = Entry::new(cell.first_link, at.wrapping_sub(1));
                (row, count) =
                    (cell.next, count.wrapping_add(u8::from(cell.first_link != UNCHANGED)));
                let Some(&byte) = text.get(at) else { break 'text };
                (cell, at) = (cells.get(row, alphabet.of_byte(byte)), at + 1);
            }
            if cell.next != row | REPEATS {
                at -= 1;
                break;
            }
            // Inside a run the state is known, so the look-ups do not wait for each other.
            row = cell.next % FIRST_FLAG;
            while at < text.len() && cells.get(row, alphabet.of_byte(text[at])) == cell {
                at += 1;
            }
            cell.next = row;
        }
        self.log.advance(count.into());
        Ok((row, at))
    }

    /// The stored transition, which is built if need be.
    #[cold]
    fn transition(
        &mut self,
        automaton: &mut Automaton<'_>,
        row: Row,
        id: ClassId,
    ) -> Fallible<Transition> {
        if self.table.cell(row, id).next != UNKNOWN {
            return Ok(self.table.cell(row, id).next);
        }
        if self.links.len() == UNCHANGED as usize {
            self.links.push(Link::NONE)?;
        }
        let first = self.links.len();
        let (class, (state, next)) =
            (automaton.scratch.alphabet.class(id), self.table.state_and_next(row));
        next.try_push(0)?;
        let matched = self.order.step(automaton, (state, class), next, &mut self.links)?;
        let flags = Header::of(state).advance(class, matched, next);
        let is_loop = flags & (DEAD | IDLE) == 0 && state == &next[..];
        // A loop that is not logged needs no flag, and the end of its run costs no mispredicted branch.
        let is_unchanged = self.links.change_nothing(first);
        let repeats =
            if is_loop && !is_unchanged && self.links.can_repeat(first) { REPEATS } else { 0 };
        // Classes that do the same share their links, so that they make one run.
        let is_alike = |cell: &Cell| {
            cell.next & !ACCELERATED == row | REPEATS
                && self.links.are_alike(first, cell.first_link as usize)
        };
        let mut cells = self.table.classes().map(|class| self.table.cell(row, class));
        let shared = match is_unchanged {
            true => Some(UNCHANGED),
            false if repeats == 0 => None,
            false => cells.find(is_alike).map(|cell| cell.first_link),
        };
        shared.inspect(|_| self.links.truncate(first));
        let own = u32::try_from(first).map_err(|_| Exhausted)?;
        self.table.store((row, id), flags & !MATCHED | repeats, shared.unwrap_or(own))
    }

    fn is_full(&self, alphabet: &Alphabet) -> bool {
        let size = self.table.size() + self.links.size();
        size > self.segment_budget() || self.table.is_too_narrow(alphabet)
    }

    /// The row for the state in the table's `next`. A full table is emptied first.
    fn resume(&mut self, alphabet: &Alphabet) -> Fallible<Row> {
        if self.is_full(alphabet) {
            self.table.clear(alphabet);
            self.links.clear();
        }
        self.table.intern_next()
    }

    /// Makes a checkpoint of the state at `row`, and returns the row that it has afterwards.
    #[cold]
    fn begin_segment(&mut self, alphabet: &Alphabet, row: Row, at: usize) -> Fallible<Row> {
        if self.last_match().is_some() {
            self.matching_segment = Some(self.checkpoints.len());
        }
        self.checkpoints.try_push(Checkpoint { at, state: self.saved_states.len() })?;
        self.saved_states.try_extend(self.table.state(row))?;
        self.log.restart(at);
        self.table.copy_to_next(row)?;
        self.resume(alphabet)
    }

    /// Logs an earlier segment again, and forgets those after it.
    #[cold]
    #[inline(never)]
    fn replay(
        &mut self,
        automaton: &mut Automaton<'_>,
        start: Start,
        segment: usize,
    ) -> Fallible<()> {
        let end = self.checkpoints[segment];
        self.checkpoints.truncate(segment);
        self.table.next.clear();
        match self.checkpoints.last() {
            Some(begin) => {
                self.table.next.try_extend(&self.saved_states[begin.state..end.state])?
            }
            None => self.table.next.try_push(automaton.first_header(start)?.bits())?,
        }
        let row = self.resume(&automaton.scratch.alphabet)?;
        let at = self.checkpoints.last().map_or(start.at, |begin| begin.at);
        self.log.restart(at);
        self.log.room()?;
        self.forward(automaton, (row, at), Start { at, idle_after: None }, Some(end.at)).map(drop)
    }

    /// The last entry in the log where a match ends. Each such match beats those before it.
    #[inline(always)]
    fn last_match(&self) -> Option<usize> {
        let mut entries = self.log.entries();
        // `rposition` would not be inlined.
        while !self.links.has_match(entries.last()?.first_link) {
            entries = &entries[..entries.len() - 1];
        }
        Some(entries.len() - 1)
    }

    /// The backward pass. Returns the end of the match, if there is one.
    #[inline(always)]
    fn backward(
        &mut self,
        automaton: &mut Automaton<'_>,
        start: Start,
        slots: &mut [usize],
    ) -> Fallible<Option<usize>> {
        let Some(last) = self.last_match() else { return Ok(None) };
        let (mut missing, mut thread) = (Links::begin(slots), MATCH);
        slots[1] = self.log.entries()[last].position(self.log.origin);
        if start.at == automaton.input.last_start {
            (slots[0], missing) = (start.at, missing & !1);
        }
        let mut unread = last + 1;
        while missing != 0 {
            let log = (&self.log.entries()[..unread], self.log.origin);
            (thread, missing) = self.links.follow(log, (thread, missing), slots);
            if missing != 0 {
                let earlier = self.checkpoints.len().checked_sub(1).ok_or(Exhausted)?;
                self.replay(automaton, start, earlier)?;
                unread = self.log.entries().len();
            }
        }
        Ok(Some(slots[1]))
    }
}
