//! Building blocks that know nothing about patterns.

pub(crate) mod byte_set;
pub(crate) mod byte_table;
pub(crate) mod errno;
pub(crate) mod error;
pub(crate) mod graph;
pub(crate) mod hash;
pub(crate) mod hint;
pub(crate) mod interner;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod once;
pub(crate) mod utf8;
