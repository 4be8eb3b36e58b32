//! POSIX's names for the portable characters, as in `[[.hyphen.]]`.

// Runs of consecutive characters. A slash separates synonyms. They are strings rather than arrays
// of strings so that the loader has nothing to relocate.
const CONTROLS_AND_SIGNS: &str = "NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab \
    LF/newline VT/vertical-tab FF/form-feed CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN \
    ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US space exclamation-mark quotation-mark \
    number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis right-parenthesis \
    asterisk plus-sign comma hyphen/hyphen-minus period/full-stop slash/solidus zero one two \
    three four five six seven eight nine colon semicolon less-than-sign equals-sign \
    greater-than-sign question-mark commercial-at";
const AFTER_CAPITALS: &str = "left-square-bracket backslash/reverse-solidus right-square-bracket \
    circumflex/circumflex-accent underscore/low-line grave-accent";
const AFTER_SMALL_LETTERS: &str =
    "left-brace/left-curly-bracket vertical-line right-brace/right-curly-bracket tilde DEL";

pub(super) fn character(name: &[u8]) -> Option<u32> {
    let find = |first: u8, run: &str| {
        let is_named = |synonyms: &str| synonyms.split('/').any(|it| it.as_bytes() == name);
        run.split(' ').position(is_named).map(|index| u32::from(first) + index as u32)
    };
    (find(0, CONTROLS_AND_SIGNS))
        .or_else(|| find(b'[', AFTER_CAPITALS))
        .or_else(|| find(b'{', AFTER_SMALL_LETTERS))
}
