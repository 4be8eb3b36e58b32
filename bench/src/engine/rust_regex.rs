//! Rust's regex crate, over bytes.

use super::{Engine, Matcher, Request, Span};
use anyhow::Result;
use regex::bytes::{CaptureLocations, Regex, RegexBuilder};
use std::ffi::CStr;

pub struct RustRegex;

struct Compiled {
    regex: Regex,
    groups: CaptureLocations,
}

impl Engine for RustRegex {
    fn can_run(&self, request: &Request<'_>) -> bool {
        !request.has_back_reference
    }

    fn compile(&self, request: &Request<'_>) -> Result<Box<dyn Matcher>> {
        let regex = RegexBuilder::new(request.pattern.to_str()?)
            .case_insensitive(request.ignore_case)
            .unicode(request.unicode)
            .multi_line(request.mode.is_whole_text())
            .build()?;
        Ok(Box::new(Compiled { groups: regex.capture_locations(), regex }))
    }
}

impl Matcher for Compiled {
    fn group_count(&self) -> usize {
        self.groups.len() - 1
    }

    fn search(&mut self, subject: &CStr, start: usize, spans: &mut [Span]) -> bool {
        let subject = subject.to_bytes();
        match spans {
            [] => return self.regex.is_match_at(subject, start),
            [span] => {
                let Some(found) = self.regex.find_at(subject, start) else { return false };
                *span = [found.start() as isize, found.end() as isize];
            }
            _ => {
                if self.regex.captures_read_at(&mut self.groups, subject, start).is_none() {
                    return false;
                }
                for (group, span) in spans.iter_mut().enumerate() {
                    *span = self
                        .groups
                        .get(group)
                        .map_or([-1; 2], |(from, to)| [from as isize, to as isize]);
                }
            }
        }
        true
    }
}
