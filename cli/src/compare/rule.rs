//! Names the known difference from glibc that an example shows. `docs/preload.md` lists them.
//!
//! The name is inferred from the shape of the pattern and of the two answers.

use super::outline::{Outline, RE_ICASE};
use rposix_findings::{Both, Difference, Group, Search, UNSET};

pub fn name(difference: &Difference) -> Option<&'static str> {
    let Difference { pattern, refusals, search, .. } = difference;
    // glibc knows only the four lowest.
    if pattern.cflags as u32 > 0xf {
        return Some("A flag that glibc ignores selects another notation");
    }
    let too_big = rposix::ErrorKind::TooBig.to_string();
    match (refusals.libc.bytes(), refusals.rposix.bytes()) {
        ([], []) => {}
        (_, []) => return Some("rposix accepts some patterns that glibc refuses"),
        ([], message) if message == too_big.as_bytes() => {
            return Some("The pattern is past a limit");
        }
        _ => return None,
    }
    let outline = Outline::new(pattern.text.bytes(), pattern.syntax);
    if search.results.rposix == Search::FAILED {
        return Some(
            "rposix gives up when memory, or the work budget for back references, runs out",
        );
    }
    let first = search.groups().iter().find(|group| group.differs());
    if let Some(group) = first.filter(|group| group.number > 0) {
        return Some(of_group(group, &outline));
    }
    let ctype = pattern.ctype.bytes().to_ascii_lowercase();
    let is_utf8 = ctype.ends_with(b"utf-8") || ctype.ends_with(b"utf8");
    let subject = search.subject.bytes();
    // `re_search` tells the start even to a caller that takes no spans.
    let start = first.map_or(search.results.libc, |group| group.spans.libc[0].into());
    let first_byte = usize::try_from(start - search.subject_offset as i64).ok();
    let starts_inside =
        first_byte.and_then(|at| subject.get(at)).is_some_and(|byte| byte >> 6 == 2);
    let is_small_letter = |byte: &u8| byte.is_ascii_lowercase() && !b"bsw".contains(byte);
    let rules = [
        (is_utf8 && starts_inside, "No match starts inside a UTF-8 character"),
        (
            is_utf8 && subject.windows(2).any(|pair| matches!(pair, [0xed, 0xa0..=0xbf])),
            "An encoded surrogate is not a character",
        ),
        (
            pattern.syntax & RE_ICASE != 0 && outline.escapes.iter().any(is_small_letter),
            "An escaped small letter matches when case is ignored",
        ),
        (outline.has_back_reference(), "glibc misses or invents matches with back references"),
        (outline.has_repeated_anchor(), "An anchor in a repeated group holds at each iteration"),
        (outline.escapes.contains(&b'B'), r"glibc misplaces \B after a repetition"),
        (
            outline.has_anchor()
                && subject.contains(&b'\n')
                && search.options & Search::NEWLINE_ANCHOR == 0,
            "An anchor does not match at a newline without REG_NEWLINE",
        ),
    ];
    rules.into_iter().find_map(|(applies, rule)| applies.then_some(rule))
}

/// For the first group that differs, when the whole match does not.
fn of_group(group: &Group, outline: &Outline) -> &'static str {
    let (number, Both { libc, rposix }) = (group.number as usize, group.spans);
    let is_empty_at_end_of = |empty: [i32; 2], other: [i32; 2]| empty == [other[1]; 2];
    if !outline.is_in_repetition(number) {
        "Each group is as long as it can be, from left to right"
    } else if rposix == UNSET && outline.is_inside_repeated_group(number) {
        "An iteration resets the groups inside it"
    } else if is_empty_at_end_of(libc, rposix) {
        "There is no needless empty iteration"
    } else if is_empty_at_end_of(rposix, libc) {
        "A required empty iteration is reported"
    } else {
        "Each iteration is as long as it can be, from left to right"
    }
}
