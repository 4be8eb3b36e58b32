//! GNU's syntax bits, which describe a whole family of notations.

bitflags::bitflags! {
    /// GNU's syntax bits, with glibc's values. Each comment gives the effect of setting the bit.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct SyntaxBits: u64 {
        /// In brackets, a backslash makes the next character a plain member.
        const BACKSLASH_ESCAPE_IN_LISTS = 1;
        /// `\+` and `\?` are the operators, rather than `+` and `?`.
        const BK_PLUS_QM = 1 << 1;
        /// `[:name:]` is recognised in brackets.
        const CHAR_CLASSES = 1 << 2;
        /// `^` and `$` are anchors everywhere.
        const CONTEXT_INDEP_ANCHORS = 1 << 3;
        /// A repetition operator with no operand is dropped, rather than ordinary.
        const CONTEXT_INDEP_OPS = 1 << 4;
        /// A repetition operator with no operand is an error.
        const CONTEXT_INVALID_OPS = 1 << 5;
        /// `.` matches a newline.
        const DOT_NEWLINE = 1 << 6;
        /// `.` does not match NUL.
        const DOT_NOT_NULL = 1 << 7;
        /// A negated bracket does not match a newline.
        const HAT_LISTS_NOT_NEWLINE = 1 << 8;
        /// Bounds exist.
        const INTERVALS = 1 << 9;
        /// `+`, `?` and `|` are ordinary, with or without a backslash.
        const LIMITED_OPS = 1 << 10;
        /// A newline separates branches.
        const NEWLINE_ALT = 1 << 11;
        /// Bounds are written without backslashes.
        const NO_BK_BRACES = 1 << 12;
        /// Groups are written without backslashes.
        const NO_BK_PARENS = 1 << 13;
        /// `\1` to `\9` are ordinary digits.
        const NO_BK_REFS = 1 << 14;
        /// `|` is the operator, rather than `\|`.
        const NO_BK_VBAR = 1 << 15;
        /// A range that runs backwards is an error, rather than empty.
        const NO_EMPTY_RANGES = 1 << 16;
        /// A closing parenthesis with no group is ordinary.
        const UNMATCHED_RIGHT_PAREN_ORD = 1 << 17;
        /// No effect.
        const NO_POSIX_BACKTRACKING = 1 << 18;
        /// `\w`, `\b` and GNU's other escapes are ordinary characters.
        const NO_GNU_OPS = 1 << 19;
        /// No effect.
        const DEBUG = 1 << 20;
        /// A malformed bound is ordinary text.
        const INVALID_INTERVAL_ORD = 1 << 21;
        /// Case is ignored.
        const ICASE = 1 << 22;
        /// `^` is an anchor everywhere.
        const CARET_ANCHORS_HERE = 1 << 23;
        /// A bound needs an operand, and neither it nor `*` may follow another repetition.
        const CONTEXT_INVALID_DUP = 1 << 24;
        /// Searches report no groups.
        const NO_SUB = 1 << 25;

        const POSIX_BASIC = 0x101_02c6;
        const POSIX_EXTENDED = 0x3_b2fc;
    }
}

impl SyntaxBits {
    /// The syntax that `regcomp`'s flags select.
    pub fn posix(extended: bool, ignore_case: bool, newline: bool) -> Self {
        let mut bits = if extended { Self::POSIX_EXTENDED } else { Self::POSIX_BASIC };
        bits.set(Self::ICASE, ignore_case);
        bits.set(Self::DOT_NEWLINE, !newline);
        bits.set(Self::HAT_LISTS_NOT_NEWLINE, newline);
        bits
    }
}
