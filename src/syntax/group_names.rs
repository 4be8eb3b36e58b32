//! The names that a pattern gives its groups.

use crate::base::error::ErrorKind;
use crate::base::interner::Interner;
use crate::base::limits::MAX_GROUP_NAME_LEN;
use crate::base::memory::Grow;
use arrayvec::ArrayVec;
use std::ffi::CStr;
use std::fmt;

/// Both look-ups stay quick however many names there are.
#[derive(Default)]
pub(crate) struct GroupNames {
    /// Gives each name its index in `entries`.
    indices: Interner,
    /// In the order of the groups.
    entries: Vec<Entry>,
    /// The names, each with a NUL after it.
    text: Vec<u8>,
}

struct Entry {
    group: u32,
    /// Where the name is in the text.
    start: u32,
}

fn key(name: &[u8]) -> Option<ArrayVec<u32, MAX_GROUP_NAME_LEN>> {
    (name.len() <= MAX_GROUP_NAME_LEN).then(|| name.iter().map(|&byte| byte.into()).collect())
}

impl GroupNames {
    /// Names a group that comes after all those named so far. A name can be given only once.
    pub(super) fn add(&mut self, name: &[u8], group: u32) -> Result<(), ErrorKind> {
        let index = self.indices.intern(&key(name).ok_or(ErrorKind::TooBig)?)?;
        if (index as usize) < self.entries.len() {
            return Err(ErrorKind::BadPattern);
        }
        self.entries.try_push(Entry { group, start: self.text.len() as u32 })?;
        self.text.try_extend(name)?;
        Ok(self.text.try_push(0)?)
    }

    pub fn group(&self, name: &[u8]) -> Option<u32> {
        Some(self.entries[self.indices.get(&key(name)?)? as usize].group)
    }

    pub fn name(&self, group: u32) -> Option<&CStr> {
        let index = self.entries.binary_search_by_key(&group, |entry| entry.group).ok()?;
        CStr::from_bytes_until_nul(&self.text[self.entries[index].start as usize..]).ok()
    }
}

impl fmt::Debug for GroupNames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups = self.entries.iter().map(|entry| (entry.group, self.name(entry.group)));
        f.debug_map().entries(groups).finish()
    }
}
