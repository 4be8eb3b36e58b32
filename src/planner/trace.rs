//! Lets the tests see which routes their searches took. Other builds record nothing.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Route: u16 {
        const QUICK_REJECT = 1;
        const PREFILTER_REJECT = 1 << 1;
        const BACKTRACKER = 1 << 2;
        const THREADED = 1 << 3;
        const GAVE_UP = 1 << 4;
        const DROPPED = 1 << 5;
        const SUBSTRING = 1 << 6;
        const FORWARD_DFA = 1 << 7;
        const REVERSE_DFA = 1 << 8;
        const TAGGED_DFA = 1 << 9;
        const REFERENCES = 1 << 10;
        const MEMO = 1 << 11;
        const WINDOWS = 1 << 12;
        const CONVERTED = 1 << 13;
        const FIRST_PATH = 1 << 14;
    }
}

#[cfg(test)]
thread_local! {
    /// The routes that this thread's searches have taken.
    pub(crate) static TAKEN: std::cell::Cell<Route> = const { std::cell::Cell::new(Route::empty()) };
}

impl Route {
    #[inline(always)]
    pub(super) fn trace(self) {
        #[cfg(test)]
        TAKEN.set(TAKEN.get() | self);
    }
}
