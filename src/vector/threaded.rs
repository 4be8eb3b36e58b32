//! Threaded code: steps that each have a small routine, and a link to the step that comes next.
//!
//! Going on to the next step is then one load and one jump, straight into a function that is
//! compiled for the instruction set.

use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::{self, Grow};

/// The types that the routines of one interpreter work with.
pub(crate) trait Interpreter: Sized + 'static {
    type Step: Sync;
    type State<'a>;
    type Flow;
}

/// The body of a routine. It takes the instruction set, its step, the state and two words, all in registers.
pub(crate) trait Body<L, I: Interpreter>:
    for<'a> Fn(L, &'a Linked<I>, &mut I::State<'a>, usize, u64) -> I::Flow + Copy + Sync + 'static
{
    /// # Safety
    /// A value of the type has existed.
    #[inline(always)]
    unsafe fn conjure() -> Self {
        const { assert!(size_of::<Self>() == 0, "a routine's body must capture nothing") };
        // SAFETY: the type has no bytes and is `Copy`, so this is a copy of that value.
        unsafe { std::mem::zeroed() }
    }
}

impl<L, I: Interpreter, F> Body<L, I> for F where
    F: for<'a> Fn(L, &'a Linked<I>, &mut I::State<'a>, usize, u64) -> I::Flow
        + Copy
        + Sync
        + 'static
{
}

/// Only [`Lanes::routine`](super::Lanes::routine) makes one, which proves that it may be called.
pub(crate) struct Routine<I: Interpreter>(
    pub(super) for<'a> unsafe fn(&'a Linked<I>, &mut I::State<'a>, usize, u64) -> I::Flow,
);

/// A step of a [`Threaded`] program. It can only be borrowed, and only from there.
#[repr(C)]
pub(crate) struct Linked<I: Interpreter> {
    routine: Routine<I>,
    next: *const Self,
    pub step: I::Step,
}

// SAFETY: `next` stands for a shared reference to a step of the same program.
unsafe impl<I: Interpreter> Sync for Linked<I> {}
// SAFETY: the steps move only all together, and stay where they are on the heap.
unsafe impl<I: Interpreter<Step: Send>> Send for Linked<I> {}

impl<I: Interpreter> Linked<I> {
    #[inline(always)]
    pub fn next(&self) -> &Self {
        // SAFETY: `Threaded::new` points it into the program, which is borrowed as long as `self`.
        unsafe { &*self.next }
    }

    #[inline(always)]
    pub fn run<'a>(&'a self, state: &mut I::State<'a>, at: usize, marks: u64) -> I::Flow {
        // SAFETY: see `Routine`.
        unsafe { (self.routine.0)(self, state, at, marks) }
    }
}

/// A program of at least one step.
pub(crate) struct Threaded<I: Interpreter>(Vec<Linked<I>>);

impl<I: Interpreter> Threaded<I> {
    /// `link` gives a step's routine, and the index of the step after it.
    pub fn new(
        steps: Vec<I::Step>,
        link: impl Fn(&I::Step) -> (Routine<I>, usize),
    ) -> Fallible<Self> {
        let len = steps.len();
        let mut all: Vec<Linked<I>> = memory::with_capacity(len)?;
        // The vector never grows past this capacity, so its items stay where they are put.
        let base = all.as_ptr();
        for step in steps {
            let (routine, next) = link(&step);
            assert!(next < len);
            all.try_push(Linked { routine, next: base.wrapping_add(next), step })?;
        }
        if len == 0 { Err(Exhausted) } else { Ok(Self(all)) }
    }

    #[inline(always)]
    pub fn first(&self) -> &Linked<I> {
        // SAFETY: `new` refuses a program without steps.
        unsafe { self.0.get_unchecked(0) }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&Linked<I>> {
        self.0.get(index)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }
}
