//! Reads what a [`Locale`] must know from the start out of the calling thread's locale.

use super::{Host, byte_classes, byte_upper, tables};
use crate::base::error::Fallible;
use crate::locale::case_tables::Partners;
use crate::locale::legacy::Legacy;
use crate::locale::{Collation, Encoding, Facts, LATIN_SEPARATORS, Locale, NEXT_LINE};
use std::num::NonZeroU32;

impl Locale {
    /// `host` is the calling thread's locale.
    pub(super) fn of_this_thread(host: Host) -> Fallible<Self> {
        let encoding = host.encoding();
        if encoding != Encoding::Utf8 {
            host.load_converter()?;
        }
        let count = if encoding == Encoding::SingleByte { 256 } else { 128 };
        let mut byte_facts = [Facts(0); 256];
        for (byte, facts) in (0..=u8::MAX).zip(&mut byte_facts[..count]) {
            let upper = match encoding {
                Encoding::SingleByte => byte_upper(byte).into(),
                _ => u16::try_from(host.upper(byte.into())).unwrap_or(byte.into()),
            };
            *facts = Facts::new(byte_classes(byte), upper);
        }
        let partners = match encoding {
            Encoding::SingleByte => Partners::NONE,
            _ => Partners::find(|c| host.upper(c)),
        };
        let mut locale = Self::new(encoding, &byte_facts[..count], partners);
        let code_point = |byte: u8| match encoding {
            Encoding::SingleByte => host.decode(&[byte]).map(|(code, _)| code),
            _ => byte.is_ascii().then_some(byte.into()),
        };
        for (byte, code) in (0x80..=u8::MAX).zip(&mut locale.high_code_points) {
            *code = code_point(byte).and_then(NonZeroU32::new);
        }
        if code_point(NEXT_LINE) == Some(NEXT_LINE.into()) {
            locale.line_separators = LATIN_SEPARATORS;
        }
        if let Some(tables) = tables() {
            locale.collation = Collation::new(tables, code_point)?;
        }
        if encoding == Encoding::Legacy {
            locale.legacy = Some(Legacy::new(host.codeset())?);
        }
        locale.host = Some(host);
        Ok(locale)
    }
}
