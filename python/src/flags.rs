//! The flags of `compile`. Those that `re` has too keep its values.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rposix::{Encoding, RegexBuilder, Syntax};

macro_rules! flags {
    ($($name:ident = $value:expr,)*) => {
        $(const $name: i64 = $value;)*
        pub const NAMES: [(&str, i64); [$($name),*].len()] = [$((stringify!($name), $name)),*];
    };
}

flags! {
    IGNORECASE = 2,
    NEWLINE = 8,
    DOTALL = 16,
    EXTENDED = 1 << 10,
    BASIC = 1 << 11,
    SPENCER = 1 << 12,
    LITERAL = 1 << 13,
    INFERNO = 1 << 14,
    ED = 1 << 15,
    PERL = 1 << 16,
    ENHANCED = 1 << 17,
    MINIMAL = 1 << 18,
}

pub fn builder(flags: i64, is_str: bool) -> PyResult<RegexBuilder<'static>> {
    const SPENCER_EXTENDED: i64 = SPENCER | EXTENDED;
    const SPENCER_BASIC: i64 = SPENCER | BASIC;
    let unknown = NAMES.iter().fold(flags, |rest, (_, flag)| rest & !flag);
    if unknown != 0 {
        return Err(PyValueError::new_err(format!("rposix has no flag {unknown:#x}")));
    }
    if flags & DOTALL != 0 && flags & (NEWLINE | INFERNO | ED) != 0 {
        return Err(PyValueError::new_err("DOTALL cannot be used with NEWLINE, INFERNO or ED"));
    }
    let syntax = match flags & (EXTENDED | BASIC | SPENCER | LITERAL | INFERNO | ED | PERL) {
        0 | EXTENDED => Syntax::Extended,
        BASIC => Syntax::Basic,
        SPENCER | SPENCER_EXTENDED => Syntax::SpencerExtended,
        SPENCER_BASIC => Syntax::SpencerBasic,
        LITERAL => Syntax::Literal,
        INFERNO => Syntax::Inferno,
        ED => Syntax::Ed,
        PERL => Syntax::Perl,
        _ => return Err(PyValueError::new_err("the flags name more than one notation")),
    };
    let (enhanced, minimal) = (flags & ENHANCED != 0, flags & MINIMAL != 0);
    if enhanced && !matches!(syntax, Syntax::Extended | Syntax::Basic) {
        return Err(PyValueError::new_err("ENHANCED goes only with EXTENDED or BASIC"));
    } else if minimal && !matches!(syntax, Syntax::Extended | Syntax::Perl) {
        return Err(PyValueError::new_err("MINIMAL goes only with EXTENDED or PERL"));
    }
    let mut builder = RegexBuilder::new();
    builder.syntax(syntax).encoding(if is_str { Encoding::Utf8 } else { Encoding::Bytes });
    builder.ignore_case(flags & IGNORECASE != 0).newline(flags & NEWLINE != 0);
    builder.enhanced(enhanced).minimal(minimal);
    Ok(builder)
}
