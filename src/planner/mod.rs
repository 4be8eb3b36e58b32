//! Chooses the engines for each search, and runs them.
//!
//! | File | Job |
//! | --- | --- |
//! | `matcher` | The entry points |
//! | `warming` | Keeps a plan for each question that a pattern is asked |
//! | `strategy` | The one place where engines are chosen |
//! | `plan` | What is built for a question: its strategy, a prefilter and threaded code |
//! | `search` | Runs a strategy: quick reject, prefilter, optimistic engine, complete engine |
//! | `automata`, `references` | How the complete engines are run |
//!
//! The thresholds are in [`crate::tuning`].

mod automata;
mod counter;
mod estimate;
mod matcher;
mod pattern;
mod plan;
mod pool;
mod question;
mod ranges;
mod references;
mod sample;
mod search;
mod strategy;
pub(crate) mod trace;
mod trial;
mod warming;

pub(crate) use matcher::Matcher;
#[cfg(feature = "capi")]
pub(crate) use matcher::Warm;
#[cfg(any(test, fuzzing))]
pub(crate) use pattern::Settings;
#[cfg(any(test, fuzzing, feature = "capi"))]
pub(crate) use ranges::Direction;
