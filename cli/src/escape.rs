//! Makes any bytes safe to show on a terminal, in the locale's encoding.

use libc::{c_char, c_int, mbstate_t, wchar_t};

unsafe extern "C" {
    fn mbrtowc(wide: *mut wchar_t, text: *const c_char, len: usize, state: *mut mbstate_t)
    -> usize;
    fn wcwidth(wide: wchar_t) -> c_int;
}

/// Bytes for the terminal, and the columns that they fill.
#[derive(Default)]
pub struct Shown {
    pub bytes: Vec<u8>,
    pub width: usize,
}

impl Shown {
    /// Adds ASCII text as it is.
    pub fn plain(&mut self, text: &str) {
        self.bytes.extend(text.as_bytes());
        self.width += text.len();
    }

    /// Adds a pattern, whose backslashes must look as they were typed.
    pub fn pattern(&mut self, mut text: &[u8]) {
        while !text.is_empty() {
            text = &text[self.character(text)..];
        }
    }

    /// Adds a subject. Its backslashes are doubled, to tell them from escapes.
    pub fn text(&mut self, mut text: &[u8]) {
        while let Some(&first) = text.first() {
            if first == b'\\' {
                self.plain(r"\");
            }
            text = &text[self.character(text)..];
        }
    }

    /// Adds the first character of `text`, and returns its length.
    fn character(&mut self, text: &[u8]) -> usize {
        let decoded = decode(text);
        let len = decoded.map_or(1, |(_, len)| len);
        match decoded.and_then(|(code, _)| visible_width(code)) {
            Some(width) => {
                self.bytes.extend(&text[..len]);
                self.width += width;
            }
            None => match decoded {
                Some((code, 2..)) => self.plain(&format!(r"\u{{{code:x}}}")),
                _ => self.plain(&text[0].escape_ascii().to_string()),
            },
        }
        len
    }
}

fn decode(text: &[u8]) -> Option<(wchar_t, usize)> {
    let mut code = 0;
    // SAFETY: the length is the text's, and a zeroed state is the initial one.
    let len =
        unsafe { mbrtowc(&mut code, text.as_ptr().cast(), text.len(), &mut std::mem::zeroed()) };
    (1..=text.len()).contains(&len).then_some((code, len))
}

/// `None` for a control character, or one that hides or reorders text.
fn visible_width(code: wchar_t) -> Option<usize> {
    if matches!(code, 0x200b | 0x200e | 0x200f | 0x2028..=0x202e | 0x2060..=0x2069 | 0xfeff) {
        return None;
    }
    // SAFETY: `wcwidth` takes any value.
    unsafe { wcwidth(code) }.try_into().ok()
}
