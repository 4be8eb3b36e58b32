//! Any other libc is asked only whether the locale's encoding is UTF-8. One of the two built-in
//! locales then stands in for it, so there is never a [`Host`].

mod stand_in;

pub(in crate::locale) use stand_in::current;

use super::MAX_CHAR_LEN;
use crate::locale::Classes;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LocalClass {}

pub(in crate::locale) enum Host {}

impl Host {
    pub fn classes(&self, _: u32, _: Classes) -> Classes {
        match *self {}
    }

    pub fn upper(&self, _: u32) -> u32 {
        match *self {}
    }

    pub fn lower(&self, _: u32) -> u32 {
        match *self {}
    }

    pub fn class_named(&self, _: &[u8]) -> Option<LocalClass> {
        match *self {}
    }

    pub fn is_in(&self, _: u32, _: LocalClass) -> bool {
        match *self {}
    }

    pub fn decode(&self, _: &[u8]) -> Option<(u32, usize)> {
        match *self {}
    }

    pub fn encode(&self, _: u32, _: &mut [u8; MAX_CHAR_LEN]) -> Option<usize> {
        match *self {}
    }
}
