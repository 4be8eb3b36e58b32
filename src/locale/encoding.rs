//! The kinds of encoding, which differ in how bytes become characters.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    SingleByte,
    Utf8,
    /// A multibyte encoding other than UTF-8.
    Legacy,
}
