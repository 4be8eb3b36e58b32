//! How the searches of a warm pattern open, decided once for each kind of call.

use super::Matcher;
use super::backtrack::{FRUGAL, GENEROUS};
use super::plan::Plan;
use crate::engine::backtrack::Thrift;
use crate::engine::input::Input;

/// A pattern that ends at the end of the text is tried forwards if it has at most this many starts.
const MAX_STARTS_NEAR_END: usize = 8;

/// A pattern that can only match at the start scans no longer a subject than this for its factor.
const MAX_SCREENED_LEN: usize = 512;

/// How a search opens.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opening {
    /// A match must start at the start of the text.
    pub checks_first: bool,
    /// A match must end at the end of the text.
    pub checks_last: bool,
    /// Bounds on the length of a match.
    pub min_len: usize,
    pub max_len: usize,
    /// Shorter subjects than this are scanned for the prefilter's factor.
    pub screens_below: usize,
    pub route: Route,
    /// The route is one of the fused ones, which are compiled into the callers.
    pub is_inline: bool,
    pub thrift: Thrift,
}

impl Opening {
    pub const BLIND: Self = Self {
        checks_first: false,
        checks_last: false,
        min_len: 0,
        max_len: usize::MAX,
        screens_below: 0,
        route: Route::InEarnest,
        is_inline: false,
        thrift: GENEROUS,
    };

    /// The first and the last start that the route tries, if it is a fused one.
    #[inline(always)]
    pub fn starts(&self, input: &Input<'_>) -> (usize, usize) {
        match self.route {
            Route::AtStart => (input.start, 0),
            Route::NearEnd => (
                input.start.max(input.stop.saturating_sub(self.max_len)),
                input.stop.saturating_sub(self.min_len),
            ),
            _ => (input.start, input.stop),
        }
    }

    /// For a caller that wants `spans` spans.
    pub fn choose(matcher: &Matcher, plan: &Plan, newline_anchor: bool, spans: usize) -> Self {
        // A glance would see the text before it is converted.
        if matcher.tree.locale.is_legacy() {
            return Self::BLIND;
        }
        let (program, backtracks) = (&matcher.program, plan.backtracks);
        let checks_first = program.start_anchor.is_pinned(newline_anchor);
        let checks_last = program.end_anchor.is_pinned(newline_anchor);
        let max_len = matcher.max_len as usize;
        let if_narrow = |route| if backtracks.at_one_start { route } else { Route::InEarnest };
        let (screens_below, route, thrift) = if checks_first {
            let screens = plan.screens_one_start(spans > 1);
            (if screens { MAX_SCREENED_LEN } else { 0 }, if_narrow(Route::AtStart), GENEROUS)
        } else if checks_last
            && plan.fused.is_some()
            && max_len <= program.min_len + MAX_STARTS_NEAR_END
        {
            (0, if_narrow(Route::NearEnd), GENEROUS)
        } else if checks_last && matcher.is_regular() {
            (0, Route::DfaFromEnd, GENEROUS)
        } else if backtracks.at_any_start(spans) {
            (usize::MAX, Route::Everywhere, GENEROUS)
        } else if (spans > 1 || spans > 0 && program.min_len <= 1) && plan.fused.is_some() {
            // If one byte can match, attempts seldom fail, and whoever asks for groups expects a match.
            // A few attempts cost less than the DFA's passes.
            (usize::MAX, Route::Everywhere, FRUGAL)
        } else {
            (usize::MAX, Route::Dfa, GENEROUS)
        };
        let is_inline = matches!(route, Route::Everywhere | Route::AtStart | Route::NearEnd)
            && matcher.tree.referenced == 0;
        Self {
            checks_first,
            checks_last,
            is_inline,
            min_len: program.min_len,
            max_len,
            screens_below,
            route,
            thrift,
        }
    }
}

/// What follows the glance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// The fused program, at any start.
    Everywhere,
    AtStart,
    /// A match is short, and can only end at the end of the text.
    NearEnd,
    Dfa,
    DfaFromEnd,
    /// There is no short way.
    InEarnest,
}
