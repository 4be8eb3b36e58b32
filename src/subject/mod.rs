//! Searches text that the engines cannot read whole as it is, a window at a time: a C string, whose
//! length is not known, or text that must be converted first.

mod convert;
mod view;
mod window;

pub(crate) use convert::Converted;
pub(crate) use view::{Direct, Extent, Unmeasured};
pub(crate) use window::{WINDOW_MARGIN, WindowSearcher, barriers, search_in_windows};
