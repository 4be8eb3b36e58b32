//! The public Rust API: a safe face on the parsers and the planner.

mod builder;
mod iter;
mod matches;
mod regex;
mod search;

pub use builder::{Encoding, RegexBuilder, Syntax};
pub use iter::{CaptureMatches, Matches};
pub use matches::{Captures, Match};
pub use regex::Regex;
pub use search::Search;
