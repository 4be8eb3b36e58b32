//! Turns a tree into a program: one pass up the tree to measure, one pass down to emit.
//!
//! This runs in every `regcomp`, so bounds become counters and nothing is written out.
//!
//! The downward pass also finds the choices that are *ordered*. POSIX ranks two matches of equal
//! length by the first node, outer before inner, whose length differs. Call a node *pinned* if the
//! end of the match fixes its end, and *ordered* if making it longer makes every node around it
//! longer too, up to a pinned one. For a choice in an ordered node, greedy order is POSIX order.

use super::program::{
    Anchor, FirstSet, GiveBack, Instruction, Loop, NAMEABLE_SLOTS, Op, Program, Run,
};
use super::{first_set, references, shortcuts};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::tree::{Bounds, Kind, Look, Multibyte, Node, NodeId, Preference, Tree, UNBOUNDED};
use arrayvec::ArrayVec;
use smallvec::SmallVec;

const LAST_INSTRUCTION: Instruction =
    Instruction { op: Op::Match, set: ByteSet::EMPTY, first_set: FirstSet::NOTHING };

/// A node's place in the program.
#[derive(Clone, Copy)]
struct Place {
    len: u32,
    start_anchor: Anchor,
    end_anchor: Anchor,
    /// `None` until the parent has been emitted, and for good if it has no use for the node.
    address: Option<u32>,
    standing: Standing,
}

#[derive(Clone, Copy)]
struct Standing {
    pinned: bool,
    ordered: bool,
    optional: bool,
}

struct Compiler<'t> {
    tree: &'t Tree,
    places: &'t mut [Place],
    program: &'t mut Program,
}

impl Program {
    pub fn new(tree: &Tree) -> Fallible<Self> {
        let mut room = SmallVec::<[Place; 48]>::new();
        room.try_resize(tree.nodes.len(), measure(tree, Kind::Empty, &[]))?;
        let places = &mut room[..];
        for (index, node) in tree.nodes.iter().enumerate() {
            places[index] = measure(tree, node.kind, places);
        }
        let either =
            |id: NodeId| places[id.index()].start_anchor.max(places[id.index()].end_anchor);
        let top = tree.without_groups(tree.root());
        let either_anchor = match tree[top].kind {
            Kind::Alternate(first) => {
                tree.siblings(first).map(either).fold(Anchor::Text, Anchor::min)
            }
            _ => either(top),
        };
        let root: &mut Place = &mut places[tree.root().index()];
        root.address = Some(0);
        // A way with a last-resort iteration loses every tie, whichever choices led to it.
        let has_last_resort = |node: &Node| match node.kind {
            Kind::Repeat { child, bounds } => bounds.max > 1 && tree.has_last_resort(child),
            _ => false,
        };
        if tree.referenced != 0 && tree.nodes.iter().any(has_last_resort) {
            (root.standing.pinned, root.standing.ordered) = (false, false);
        }
        let written_size = root.len + tree.text.len() as u32;
        let (slot_count, whole) = (2 * (tree.group_count as usize + 1), &tree[tree.root()]);
        let mut program = Self {
            instructions: memory::filled(root.len as usize + 1, LAST_INSTRUCTION)?,
            loops: Vec::new(),
            slot_count,
            nameable_slots: if tree.referenced == 0 { 0 } else { slot_count.min(NAMEABLE_SLOTS) },
            memo_keys: ArrayVec::new(),
            register_count: 0,
            has_optional_groups: false,
            starts_word: false,
            word_bytes: ByteSet::EMPTY,
            min_len: whole.min_len as usize,
            max_len: if whole.max_len == UNBOUNDED { usize::MAX } else { whole.max_len as usize },
            counted_size: whole.expanded_size.saturating_sub(written_size),
            start_anchor: root.start_anchor,
            end_anchor: root.end_anchor,
            either_anchor,
        };
        let mut compiler = Compiler { tree, places, program: &mut program };
        for index in (0..tree.nodes.len() as u32).rev() {
            compiler.emit(NodeId(index))?;
        }
        first_set::annotate(&mut program, tree);
        shortcuts::add(&mut program, tree);
        if tree.referenced != 0 {
            references::mark_runs(&mut program, tree);
        }
        Ok(program)
    }
}

#[inline(always)]
fn measure(tree: &Tree, kind: Kind, places: &[Place]) -> Place {
    let standing = Standing { pinned: true, ordered: true, optional: false };
    let (start_anchor, end_anchor) = (Anchor::Anywhere, Anchor::Anywhere);
    let plain = |len: u32| Place { len, start_anchor, end_anchor, address: None, standing };
    match kind {
        Kind::Empty => plain(0),
        Kind::Look(Look::LineStart) => Place { start_anchor: Anchor::Line, ..plain(1) },
        Kind::Look(Look::LineEnd) => Place { end_anchor: Anchor::Line, ..plain(1) },
        Kind::Look(Look::TextStart | Look::FirstLineStart) => {
            Place { start_anchor: Anchor::Text, ..plain(1) }
        }
        Kind::Look(Look::TextEnd | Look::LastLineEnd) => {
            Place { end_anchor: Anchor::Text, ..plain(1) }
        }
        Kind::Literal(_) | Kind::Set(_) | Kind::Look(_) | Kind::BackReference { .. } => plain(1),
        Kind::Group { child, .. } => {
            Place { len: places[child.index()].len + 2, ..places[child.index()] }
        }
        Kind::Repeat { child, bounds } => {
            let inner = places[child.index()];
            match (bounds.min, bounds.max) {
                (_, 0) => plain(0),
                _ if matches!(tree[child].kind, Kind::Set(_)) => plain(1),
                (0, 1) => plain(inner.len + 1),
                (1, 1) => inner,
                (0, _) => plain(inner.len + 3),
                _ => Place { len: inner.len + 3, ..inner },
            }
        }
        Kind::Concat(first) => {
            let mut place = places[first.index()];
            for piece in tree.siblings(first).skip(1).map(|id| &places[id.index()]) {
                place.len += piece.len;
                place.end_anchor = piece.end_anchor;
            }
            place
        }
        Kind::Alternate(first) => {
            let mut place = places[first.index()];
            for branch in tree.siblings(first).skip(1).map(|id| &places[id.index()]) {
                place.len += branch.len + 2;
                place.start_anchor = place.start_anchor.min(branch.start_anchor);
                place.end_anchor = place.end_anchor.min(branch.end_anchor);
            }
            place
        }
    }
}

impl Compiler<'_> {
    /// Writes the node's own instructions, and tells its children where theirs go.
    #[inline(always)]
    fn emit(&mut self, id: NodeId) -> Fallible<()> {
        let Place { len, address: Some(at), standing, .. } = self.places[id.index()] else {
            self.program.has_optional_groups |= !self.tree[id].groups.is_empty();
            return Ok(());
        };
        let (tree, end) = (self.tree, at + len);
        match tree[id].kind {
            Kind::Empty => {}
            Kind::Literal(literal) => match tree.bytes(literal) {
                &[byte] if !literal.fold => self.set(at, Op::Byte(byte)),
                _ => self.set(at, Op::Literal(literal)),
            },
            Kind::Set(set) => {
                self.set(at, Op::One(set));
                self.program.instructions[at as usize].set = tree.sets[set].bytes;
            }
            Kind::Look(look) => self.set(at, Op::Look(look)),
            Kind::BackReference { group, fold } => self.set(at, Op::BackReference { group, fold }),
            Kind::Group { index, child } => {
                let optional = standing.optional;
                self.program.has_optional_groups |= optional;
                self.set(at, Op::Save { slot: 2 * index, optional });
                self.set(end - 1, Op::Save { slot: 2 * index + 1, optional });
                self.place(child, at + 1, standing);
            }
            Kind::Repeat { child, bounds } => self.emit_repeat(child, bounds, at, end, standing)?,
            Kind::Concat(first) => self.emit_concat(first, at, standing),
            Kind::Alternate(first) => self.emit_alternate(first, at, end, standing),
        }
        Ok(())
    }

    fn emit_concat(&mut self, first: NodeId, mut at: u32, outer: Standing) {
        let tree = self.tree;
        let varies = |&id: &NodeId| tree[id].min_len != tree[id].max_len;
        let last_varying = tree.siblings(first).filter(varies).last();
        let mut rest_is_fixed = last_varying.is_none();
        for piece in tree.siblings(first) {
            rest_is_fixed |= Some(piece) == last_varying;
            let pinned = outer.pinned && rest_is_fixed;
            let ordered = outer.pinned || outer.ordered && rest_is_fixed;
            at = self.place(piece, at, Standing { pinned, ordered, ..outer });
        }
    }

    fn emit_alternate(&mut self, first: NodeId, mut at: u32, end: u32, outer: Standing) {
        let standing = Standing { optional: true, ..outer };
        for branch in self.tree.siblings(first) {
            if self.tree[branch].next.is_none() {
                self.place(branch, at, standing);
            } else {
                let after = self.place(branch, at + 1, standing);
                self.set(at, Op::Split { first: at + 1, second: after + 1, ordered: outer.pinned });
                self.set(after, Op::Jump(end));
                at = after + 1;
            }
        }
    }

    fn emit_repeat(
        &mut self,
        child: NodeId,
        bounds: Bounds,
        at: u32,
        end: u32,
        outer: Standing,
    ) -> Fallible<()> {
        let (Bounds { min, max, greedy }, ordered) = (bounds, outer.ordered);
        match (self.tree[child].kind, min, max) {
            (_, _, 0) => {}
            (Kind::Set(set), ..) => {
                let (members, give_back) = (&self.tree.sets[set], GiveBack::Maybe);
                let is_multibyte = members.multibyte != Multibyte::None;
                let (min, max) =
                    (min as usize, if max == UNBOUNDED { usize::MAX } else { max as usize });
                let run = Run {
                    set,
                    min,
                    max,
                    give_back,
                    is_multibyte,
                    is_leading: false,
                    repetitions: 0,
                    memo: None,
                    ordered,
                };
                self.program.instructions[at as usize].set = members.bytes;
                self.set(at, if greedy || min == max { Op::Run(run) } else { Op::LazyRun(run) });
            }
            (_, 0, 1) => {
                let (first, second) = if greedy { (at + 1, end) } else { (end, at + 1) };
                self.set(at, Op::Split { first, second, ordered });
                self.place(child, at + 1, Standing { optional: true, ..outer });
            }
            (_, 1, 1) => _ = self.place(child, at, outer),
            _ => {
                let index = self.program.loops.len() as u32;
                let repeat = self.describe_loop(child, bounds, at + 1, end, ordered);
                self.program.loops.try_push(repeat)?;
                self.set(at, Op::LoopEnter(index));
                self.set(at + 1, Op::LoopBegin(index));
                self.set(end - 1, Op::LoopEnd(index));
                let inner = Standing { pinned: false, ordered: false, optional: true };
                self.place(child, at + 2, inner);
            }
        }
        Ok(())
    }

    fn describe_loop(
        &mut self,
        child: NodeId,
        bounds: Bounds,
        begin: u32,
        exit: u32,
        ordered: bool,
    ) -> Loop {
        let (body, is_perl) = (&self.tree[child], self.tree.preference == Preference::First);
        let can_be_empty = body.min_len == 0;
        let may_end_empty = can_be_empty && (is_perl || self.tree.is_referenced(&body.groups));
        let mut register = |needed: bool| {
            self.program.register_count += usize::from(needed);
            needed.then(|| self.program.register_count as u32 - 1)
        };
        // A group that is the whole body is set anew by every iteration.
        let own_group = u32::from(matches!(body.kind, Kind::Group { .. }));
        let resets = 2 * (body.groups.start + own_group)..2 * body.groups.end;
        Loop {
            bounds,
            begin,
            exit,
            counter: register(can_be_empty || bounds.min > 1 || bounds.max != UNBOUNDED),
            origin: register(can_be_empty),
            resets: if is_perl { 0..0 } else { resets },
            may_end_empty,
            plain_bytes: None,
            // An empty last iteration is tried before leaving the loop, but ranks after it.
            ordered: ordered && !may_end_empty,
        }
    }

    /// Returns the address after the node.
    fn place(&mut self, id: NodeId, address: u32, standing: Standing) -> u32 {
        let place = &mut self.places[id.index()];
        (place.address, place.standing) = (Some(address), standing);
        address + place.len
    }

    fn set(&mut self, address: u32, op: Op) {
        self.program.instructions[address as usize].op = op;
    }
}
