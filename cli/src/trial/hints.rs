//! One-line advice for what was probably meant another way: Perl's habits, a shell wildcard, or a
//! file's name. A hint never changes an answer or the exit status.

use super::options::{Arguments, Notation};
use crate::escape::Shown;
use rposix::{Error, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// For a pattern that was accepted, and for the texts.
pub fn for_accepted(arguments: &Arguments) -> Vec<String> {
    let mut hints = Vec::new();
    for hint in pitfalls(arguments).into_iter().chain(file_as_text(arguments)) {
        if !hints.contains(&hint) {
            hints.push(hint);
        }
    }
    hints
}

/// For a pattern that was refused. The messages are glibc's, which knows only POSIX's notations.
pub fn for_refused(arguments: &Arguments, error: &Error) -> Option<String> {
    let (pattern, offset) = (arguments.pattern.as_bytes(), error.offset()?);
    let (before, rest) = pattern.split_at_checked(offset)?;
    let is_perl = arguments.notation() == Notation::Perl;
    let is_numbered = matches!(rest, [b'\\', b'1'..=b'9', ..]);
    let has_group_in =
        |notation| is_numbered && arguments.builder_for(notation).build(pattern).is_ok();
    Some(match (error.kind(), rest) {
        (ErrorKind::BadRepetition, [b'*', ..]) if before.is_empty() => from_wildcard(pattern),
        (ErrorKind::BadRepetition, [b'?', ..]) if before.ends_with(b"(") && !is_perl => {
            "(?...) is not in this notation: try -P, or -E --enhanced for (?:...) and (?i)".into()
        }
        (ErrorKind::BadBackReference, _) if has_group_in(Notation::Basic) => {
            r"\( and \) make a group only in basic syntax: use -G, or write ( and )".into()
        }
        (ErrorKind::BadBackReference, _) if !is_perl && has_group_in(Notation::Extended) => {
            r"( and ) make a group only in extended syntax: use -E, or write \( and \)".into()
        }
        (ErrorKind::BadBackReference, _) => {
            "a back reference needs a group of that number or name that closes before it".into()
        }
        (ErrorKind::BadEscape, [b'\\', b'p' | b'P', ..]) => no_properties(rest),
        (ErrorKind::BadEscape, [_, b'x', ..]) | (ErrorKind::UnmatchedBrace, [_, b'x', ..]) => {
            r"write the code of a character that the locale has, as in \x41 or \x{263A}".into()
        }
        (ErrorKind::BadEscape, [_, b'g' | b'k', ..]) => {
            r"write a back reference as \g{1} or \k<name>, outside brackets".into()
        }
        (ErrorKind::BadEscape, [_, _, ..]) => "Perl style has no such escape here".into(),
        (ErrorKind::BadPattern, [b'(', b'?', kind @ ..]) => match kind {
            [b'=' | b'!' | b'>', ..] | [b'<', b'=' | b'!', ..] => {
                "rposix has no look-around and no atomic groups"
            }
            _ if !is_perl => "the options are i, n and U; -P has others, and named groups",
            [b'<', ..] | [b'P', b'<' | b'=', ..] => {
                "each group needs a name of its own: letters, digits and _, with no digit first"
            }
            _ => "the modifiers are i, m, s, x, g and r",
        }
        .into(),
        _ => return None,
    })
}

/// What a valid pattern holds that seldom means what its author thinks.
fn pitfalls(arguments: &Arguments) -> Vec<String> {
    let (notation, mut rest) = (arguments.notation(), arguments.pattern.as_bytes());
    let is_default = matches!(notation, Notation::Extended | Notation::Basic);
    if !is_default && notation != Notation::Perl {
        return Vec::new();
    }
    let has_quotations = arguments.enhanced || !is_default;
    let has_modifier = notation != Notation::Basic && (has_quotations || arguments.minimal);
    let mut hints = Vec::new();
    while !rest.is_empty() {
        let (len, hint) = match rest {
            [b'\\', b'Q', ..] if has_quotations => (len_through(rest, br"\E"), None),
            [b'\\', ..] => (2, is_default.then(|| escape(rest, arguments.enhanced)).flatten()),
            [b'[', ..] => {
                let list = &rest[..list_len(rest, !is_default)];
                (list.len(), brackets(list, is_default))
            }
            [sign @ (b'*' | b'+' | b'?' | b'}'), b'?', ..]
                if !has_modifier && (notation == Notation::Extended || *sign == b'*') =>
            {
                let hint =
                    "a ? after a repetition makes it shortest only with -E --enhanced, or -P";
                (2, Some(hint.into()))
            }
            _ => (1, None),
        };
        hints.extend(hint);
        rest = rest.get(len..).unwrap_or_default();
    }
    hints
}

/// For text that starts with a backslash, in basic or extended syntax.
fn escape(text: &[u8], is_enhanced: bool) -> Option<String> {
    let letter = char::from(*text.get(1)?);
    let remedy = match letter {
        'p' | 'P' => return Some(no_properties(text)),
        'A' => r"write \` for the start of the text, or use -P",
        'z' | 'Z' => r"write \' for the end of the text, or use -P",
        'h' => "write [[:blank:]], or use -P",
        'H' | 'R' => "use -P",
        _ if is_enhanced => return None,
        'd' => "write [0-9] for a digit, or use --enhanced or -P",
        'D' => "write [^0-9], or use --enhanced or -P",
        'a' | 'e' | 'f' | 'n' | 'r' | 't' | 'x' => {
            "put the character itself in the pattern, or use --enhanced or -P"
        }
        'Q' => "use --enhanced or -P, or -F if all of the pattern is plain text",
        _ => return None,
    };
    Some(format!(r"\{letter} is just the letter {letter} here: {remedy}"))
}

/// For text that starts with `\p` or `\P`.
fn no_properties(text: &[u8]) -> String {
    let class = match text[2..].strip_prefix(b"{").unwrap_or(&text[2..]) {
        [b'L', b'u', ..] => "upper",
        [b'L', b'l', ..] => "lower",
        [b'N', ..] => "digit",
        [b'P', ..] => "punct",
        [b'Z', ..] => "space",
        _ => "alpha",
    };
    let (letter, negation) = (char::from(text[1]), if text[1] == b'P' { "^" } else { "" });
    format!(r"rposix has no \{letter}{{...}}: write a class, such as [{negation}[:{class}:]]")
}

/// For a whole bracket expression.
fn brackets(list: &[u8], backslash_is_member: bool) -> Option<String> {
    let members = list.strip_prefix(b"[")?.strip_suffix(b"]")?;
    let (negation, members) = members.strip_prefix(b"^").map_or(("", members), |rest| ("^", rest));
    if let [b':', name @ .., b':'] = members
        && name.len() > 1
        && name.iter().all(u8::is_ascii_lowercase)
    {
        let name = shown(name);
        return Some(format!("a class needs two pairs of brackets: write [{negation}[:{name}:]]"));
    }
    let is_escape = |pair: &&[u8]| pair[0] == b'\\' && b"dswnt".contains(&pair[1]);
    let escape = members.windows(2).find(is_escape).filter(|_| backslash_is_member)?;
    Some(format!(
        "in brackets, {} is a backslash and a letter: use a class such as [[:space:]], or -P",
        shown(escape)
    ))
}

/// The length of the bracket expression that `text` starts with.
fn list_len(text: &[u8], has_escapes: bool) -> usize {
    let first = if text.starts_with(b"[^") { 2 } else { 1 };
    let mut at = first;
    loop {
        at += match text.get(at..).unwrap_or_default() {
            [] => return text.len(),
            [b']', ..] if at > first => return at + 1,
            [b'\\', ..] if has_escapes => 2,
            [b'[', kind @ (b':' | b'.' | b'='), name @ ..] => 2 + len_through(name, &[*kind, b']']),
            _ => 1,
        };
    }
}

/// The length of `text` up to the end of the first `closer`, or all of it.
fn len_through(text: &[u8], closer: &[u8; 2]) -> usize {
    text.windows(2).position(|pair| pair == closer).map_or(text.len(), |at| at + 2)
}

fn from_wildcard(wildcard: &[u8]) -> String {
    let (mut regex, mut rest) = (Vec::new(), wildcard);
    while let Some(&first) = rest.first() {
        let (piece, after) = rest.split_at(if first == b'[' { list_len(rest, false) } else { 1 });
        match piece {
            b"*" => regex.extend(b".*"),
            b"?" => regex.push(b'.'),
            b"." | b"+" | b"(" | b")" | b"{" | b"|" | b"^" | b"$" => regex.extend([b'\\', first]),
            [b'[', b'!', members @ ..] => regex.extend([b"[^", members].concat()),
            _ => regex.extend(piece),
        }
        rest = after;
    }
    format!("* repeats what comes before it: for the shell's wildcard, write {}$", shown(&regex))
}

fn file_as_text(arguments: &Arguments) -> Option<String> {
    let name = arguments.texts.iter().find(|text| Path::new(text).is_file())?;
    let name = shown(name.as_bytes());
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c));
    let word = if is_plain { name } else { format!("'{}'", name.replace('\'', r"'\''")) };
    Some(format!("the name was searched, not the file: for that, use rposix try PATTERN < {word}"))
}

fn shown(text: &[u8]) -> String {
    let mut shown = Shown::default();
    shown.pattern(text);
    String::from_utf8_lossy(&shown.bytes).into_owned()
}
