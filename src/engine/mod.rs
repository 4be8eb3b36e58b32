//! The matching engines.

pub(crate) mod input;
