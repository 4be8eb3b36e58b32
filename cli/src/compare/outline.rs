//! A rough reading of a pattern: enough to name the rule behind a difference, and no more.

const RE_BK_PLUS_QM: u64 = 0x2;
const RE_NO_BK_BRACES: u64 = 0x1000;
pub const RE_NO_BK_PARENS: u64 = 0x2000;
pub const RE_ICASE: u64 = 0x40_0000;

#[derive(Clone, Copy, Default)]
struct Group {
    parent: usize,
    /// It is followed by `*`, `+` or a bound.
    is_repeated: bool,
    holds_anchor: bool,
}

pub struct Outline {
    /// Number 0 is the whole pattern.
    groups: Vec<Group>,
    /// The characters that follow a backslash outside brackets.
    pub escapes: Vec<u8>,
}

impl Outline {
    /// `syntax` is GNU's syntax bits, which say how the operators are spelled.
    pub fn new(mut pattern: &[u8], syntax: u64) -> Self {
        let mut outline = Self { groups: vec![Group::default()], escapes: Vec::new() };
        let (mut open, mut just_closed) = (0, None);
        while let [first, rest @ ..] = pattern {
            let (is_escaped, byte);
            (is_escaped, byte, pattern) = match (first, rest) {
                (b'\\', [second, rest @ ..]) => (true, *second, rest),
                _ => (false, *first, rest),
            };
            outline.escapes.extend(is_escaped.then_some(byte));
            let is_operator = match byte {
                b'(' | b')' => is_escaped == (syntax & RE_NO_BK_PARENS == 0),
                b'{' => is_escaped == (syntax & RE_NO_BK_BRACES == 0),
                b'+' => is_escaped == (syntax & RE_BK_PLUS_QM != 0),
                b'b' | b'B' | b'<' | b'>' | b'`' | b'\'' => is_escaped,
                _ => !is_escaped,
            };
            match (byte, just_closed.take()) {
                _ if !is_operator => {}
                (b'[', _) => pattern = after_bracket(pattern),
                (b'(', _) => {
                    outline.groups.push(Group { parent: open, ..Group::default() });
                    open = outline.groups.len() - 1;
                }
                (b')', _) if open > 0 => {
                    (just_closed, open) = (Some(open), outline.groups[open].parent)
                }
                (b'*' | b'+' | b'{', Some(group)) => outline.groups[group].is_repeated = true,
                (b'^' | b'$' | b'b' | b'B' | b'<' | b'>' | b'`' | b'\'', _) => {
                    outline.groups[open].holds_anchor = true;
                }
                _ => {}
            }
        }
        outline
    }

    /// Whether the group, or one around it, is repeated.
    pub fn is_in_repetition(&self, group: usize) -> bool {
        std::iter::successors(Some(group), |&group| Some(self.groups.get(group)?.parent))
            .take_while(|&group| group > 0)
            .any(|group| self.groups.get(group).is_some_and(|group| group.is_repeated))
    }

    pub fn is_inside_repeated_group(&self, group: usize) -> bool {
        self.groups.get(group).is_some_and(|group| self.is_in_repetition(group.parent))
    }

    pub fn has_anchor(&self) -> bool {
        self.groups.iter().any(|group| group.holds_anchor)
    }

    pub fn has_repeated_anchor(&self) -> bool {
        (0..self.groups.len()).any(|at| self.groups[at].holds_anchor && self.is_in_repetition(at))
    }

    pub fn has_back_reference(&self) -> bool {
        self.escapes.iter().any(|byte| matches!(byte, b'1'..=b'9'))
    }
}

/// What follows the bracket expression whose `[` came just before `list`.
fn after_bracket(list: &[u8]) -> &[u8] {
    let list = list.strip_prefix(b"^").unwrap_or(list);
    let mut list = list.strip_prefix(b"]").unwrap_or(list);
    loop {
        list = match list {
            [] => return list,
            [b']', rest @ ..] => return rest,
            [b'[', mark @ (b':' | b'.' | b'='), rest @ ..] => {
                let end = rest.windows(2).position(|pair| pair == [*mark, b']']);
                end.map_or(rest, |end| &rest[end + 2..])
            }
            [_, rest @ ..] => rest,
        }
    }
}
