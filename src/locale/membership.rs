//! Which characters a locale puts in each class.

use super::{Classes, LocalClass, Locale};
use crate::base::byte_set::ByteSet;

impl Locale {
    /// The one-byte characters that are in any of `classes`.
    #[inline]
    pub fn class_bytes(&self, classes: Classes) -> ByteSet {
        classes.indices().fold(ByteSet::EMPTY, |bytes, index| bytes | self.class_bytes[index])
    }

    /// Whether `c` is in any of `classes`. A stray counts as the code point of its byte's value.
    #[inline(always)]
    pub fn is_in(&self, c: u32, classes: Classes) -> bool {
        match self.known_facts(c) {
            Some(facts) => facts.is_in(classes),
            None => self.unknown_is_in(c, classes),
        }
    }

    #[inline(never)]
    fn unknown_is_in(&self, c: u32, classes: Classes) -> bool {
        let c = if self.is_stray(c) { c & 0xff } else { c };
        match self.known_facts(c).or_else(|| self.learn_facts(c)) {
            Some(facts) => facts.is_in(classes),
            None => !self.look_up_classes(c, classes).is_empty(),
        }
    }

    /// A class that the locale defines besides the standard ones.
    pub fn local_class(&self, name: &[u8]) -> Option<LocalClass> {
        self.host.as_ref()?.class_named(name)
    }

    pub fn is_in_local(&self, c: u32, class: LocalClass) -> bool {
        let (Some(host), Some(code)) = (&self.host, self.code_point(c)) else { return false };
        host.is_in(code, class)
    }
}
