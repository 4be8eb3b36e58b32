//! Real locales: rposix beside the host's glibc, and where glibc is wrong, beside the right answer.

#[path = "../support/mod.rs"]
mod support;

mod brackets;
mod lifetime;
mod programs;
mod rules;
mod setup;
mod texts;
