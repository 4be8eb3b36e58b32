//! The locales under test, and text in their encodings.

use crate::support::{ThreadLocale, has_locale};
use libc::{c_char, c_uint, size_t, wchar_t};
use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::Once;

pub const LOCALES: [&str; 16] = [
    "C.UTF-8",
    "en_US.UTF-8",
    "tr_TR.UTF-8",
    "cs_CZ.UTF-8",
    "hu_HU.UTF-8",
    "ja_JP.UTF-8",
    "de_DE.ISO-8859-1",
    "cs_CZ.ISO-8859-2",
    "el_GR.ISO-8859-7",
    "tr_TR.ISO-8859-9",
    "ru_RU.KOI8-R",
    "yi_US.CP1255",
    "ja_JP.EUC-JP",
    "zh_TW.BIG5",
    "zh_CN.GBK",
    "zh_CN.GB18030",
];

unsafe extern "C" {
    fn wcrtomb(text: *mut c_char, c: wchar_t, state: *mut [u64; 16]) -> size_t;
    safe fn towupper(c: c_uint) -> c_uint;
}

/// Whether the locale can be used. If not, the test is skipped. Every test starts here.
pub fn is_available(name: &str) -> bool {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        if LOCALES.iter().any(|name| ThreadLocale::enter(name).is_none()) {
            build_all();
        }
    });
    has_locale(name)
}

/// `LOCPATH` hides the system's archive of locales, so one missing locale means building all.
fn build_all() {
    let dir = Path::new(env!("CARGO_TARGET_TMPDIR")).join("locales");
    fs::create_dir_all(&dir).unwrap();
    let is_built = |name: &str| dir.join(name).join("LC_IDENTIFICATION").exists();
    let builders: Vec<_> = (LOCALES.iter().filter(|name| !is_built(name)))
        .flat_map(|name| {
            let (source, charmap) = name.split_once('.').unwrap();
            let arguments = ["--quiet", "-i", source, "-f", charmap];
            Command::new("localedef").args(arguments).arg(dir.join(name)).spawn()
        })
        .collect();
    for mut builder in builders {
        builder.wait().unwrap();
    }
    if is_built("en_US.UTF-8") {
        // SAFETY: every other test is waiting in `is_available`, so none reads the environment.
        unsafe { std::env::set_var("LOCPATH", dir) };
    }
}

/// Runs `test` with the thread in the locale, if that is available.
pub fn in_locale(name: &str, test: impl FnOnce()) {
    if is_available(name) {
        let _locale = ThreadLocale::enter(name).unwrap();
        test();
    }
}

/// `text` in the thread's encoding, if that has all of its characters.
pub fn encode(text: &str) -> Option<Vec<u8>> {
    let encode_char = |c: char| {
        let mut room = [0; 16];
        // SAFETY: the buffer has `MB_LEN_MAX` bytes, and zeros are the initial state.
        let len = unsafe { wcrtomb(room.as_mut_ptr().cast(), c as wchar_t, &mut [0; 16]) };
        room.get(..len).filter(|bytes| !bytes.is_empty()).map(<[u8]>::to_vec)
    };
    text.chars().map(encode_char).collect::<Option<Vec<_>>>().map(|chars| chars.concat())
}

/// Whether the upper case of a character of `text` takes more bytes than it does, or is not in the
/// encoding at all. glibc then loses its place when it ignores case.
pub fn grows_in_upper_case(text: &str) -> bool {
    let len = |c: char| encode(&c.to_string()).map_or(usize::MAX, |bytes| bytes.len());
    text.chars().any(|c| len(char::from_u32(towupper(c.into())).unwrap()) > len(c))
}

/// The euro sign of GBK is a character to `mbrtowc`, but not to glibc's `.` and brackets.
pub fn is_lost_on_glibc(locale: &str, character: &[u8]) -> bool {
    locale == "zh_CN.GBK" && character == [0x80]
}
