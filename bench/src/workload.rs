//! What is measured: patterns of the kinds that scripts, editors and log tools use.
//!
//! Each is written so that POSIX's rule and Perl's give the same answer on its text, which lets
//! every engine check every other.

use crate::text::{Text, block_list};
use std::ffi::CStr;

/// How the caller uses the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    Test,
    Groups,
    Scan,
    Walk,
    Once,
}

impl Mode {
    pub const ALL: [Self; 5] = [Self::Test, Self::Groups, Self::Scan, Self::Walk, Self::Once];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Test => "yes or no for each line",
            Self::Groups => "all groups of each line",
            Self::Scan => "all matches in a buffer of known length",
            Self::Walk => "all matches in a C string, by advancing the pointer",
            Self::Once => "compile, match and free for each line, with PCRE2's JIT off",
        }
    }

    pub fn is_whole_text(self) -> bool {
        matches!(self, Self::Scan | Self::Walk)
    }
}

/// How the pattern reaches rposix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    Basic,
    Extended,
    /// `re_compile_pattern` and `re_search`, in extended syntax.
    Gnu,
    /// `REG_PERL`
    Perl,
}

impl Interface {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

pub struct Workload {
    pub name: &'static str,
    pub mode: Mode,
    pub interface: Interface,
    pub text: Text,
    pub pattern: String,
    pub locale: &'static CStr,
    pub ignore_case: bool,
    /// The pattern in the peers' notation, where that differs.
    pub for_peers: Option<&'static str>,
    /// A Perl-style pattern in extended syntax, where it can be said there.
    pub extended_twin: Option<&'static str>,
}

impl Workload {
    pub fn id(&self) -> String {
        format!("{}/{}/{}", self.mode.name(), self.interface.name(), self.name)
    }

    /// Of the peers, only PCRE2 has back references.
    pub fn has_back_reference(&self) -> bool {
        self.pattern.contains(r"\1")
    }

    fn locale(self, locale: &'static CStr) -> Self {
        Self { locale, ..self }
    }

    fn ignore_case(self) -> Self {
        Self { ignore_case: true, ..self }
    }

    fn peers(self, pattern: &'static str) -> Self {
        Self { for_peers: Some(pattern), ..self }
    }

    fn twin(self, pattern: &'static str) -> Self {
        Self { extended_twin: Some(pattern), ..self }
    }
}

fn row(
    mode: Mode,
    interface: Interface,
    name: &'static str,
    text: Text,
    pattern: &str,
) -> Workload {
    let (pattern, locale) = (pattern.to_owned(), c"C.UTF-8");
    Workload {
        name,
        mode,
        interface,
        text,
        pattern,
        locale,
        ignore_case: false,
        for_peers: None,
        extended_twin: None,
    }
}

/// Every workload, in the order of the modes.
#[rustfmt::skip]
pub fn all() -> Vec<Workload> {
    use {Interface::*, Mode::*, Text::*};
    const EN_US: &CStr = c"en_US.UTF-8";
    let mut all = vec![
        row(Test, Basic, "phrase", Syslog, "Out of memory"),
        row(Test, Extended, "levels", Syslog, "error|warning|fatal|panic").ignore_case().locale(EN_US),
        row(Test, Extended, "extension", Paths, r"\.(bak|orig|tmp|swp)$").locale(c"C"),
        row(Test, Extended, "blank-or-comment", Source, r"^[[:space:]]*(/\*.*)?$"),
        row(Test, Basic, "trailing-space", Source, "[[:blank:]]$").locale(EN_US),
        row(Test, Extended, "ignore-rule", Syslog,
            r"^\w{3} [ :0-9]{11} [._[:alnum:]-]+ sshd\[[0-9]+\]: Accepted (password|publickey) for [^ ]+ from [.0-9]+ port [0-9]+( ssh2)?$")
            .locale(EN_US),
        row(Test, Extended, "classes-only", English, "[A-Z][a-z]+ [a-z]+ [0-9]+").locale(EN_US),
        row(Test, Extended, "long-line", English, "^.{100,}$"),
        row(Test, Extended, "near", English, "(window|door).{0,40}(night|morning|light)"),
        row(Test, Extended, "block-list", Syslog, &block_list(1000)),
        row(Test, Extended, "cyrillic-case", Russian, "москва|новгород").ignore_case(),
        row(Test, Basic, "repeated-name", Paths, r"/\([a-z][a-z]*\)/\(.*/\)*\1[/_.]").peers(r"/([a-z]+)/(.*/)*\1[/_.]"),

        row(Groups, Extended, "syslog", Syslog,
            r"^([A-Z][a-z]{2}) +([0-9]+) ([0-9:]{8}) ([^ ]+) ([^ :[]+)(\[([0-9]+)\])?: (.*)$")
            .peers(r"^([A-Z][a-z]{2}) +([0-9]+) ([0-9:]{8}) ([^ ]+) ([^ :\[]+)(\[([0-9]+)\])?: (.*)$").locale(EN_US),
        row(Groups, Extended, "failed-login", Syslog,
            "Failed (password|publickey) for (invalid user )?([^ ]+) from ([0-9.]+) port ([0-9]+)"),
        row(Groups, Extended, "csv", Csv, r#"^([^,]*),([^,]*),([^,]*),([^,]*),([^,]*),("[^"]*"|[^,]*)$"#).locale(c"C"),
        row(Groups, Extended, "address", Csv, r"([[:alnum:]._-]+)@([[:alnum:]-]+)\.([[:alpha:]]+)").locale(EN_US),
        row(Groups, Basic, "basename", Paths, r"^\(.*\)/\([^/]*\)\.\([^./]*\)$").peers(r"^(.*)/([^/]*)\.([^./]*)$"),
        row(Groups, Extended, "repeated-group", Paths, r"^(/[a-z_]+)+(\.[a-z]+)?$"),
        row(Groups, Extended, "definition", Source, r"^(static )?([a-z_ ]+) ([a-z_]+)\((.*)\) \{$"),
        row(Groups, Extended, "cyrillic-ends", Russian, "^([[:upper:]][[:lower:]]*) .* ([[:alpha:]]+)([.?!])$")
            .peers(r"^(\p{Lu}\p{Ll}*) .* (\pL+)([.?!])$"),
        row(Groups, Extended, "element", Html, r"<([a-z0-9]+)[^>]*>([^<]*)</\1>"),

        row(Scan, Basic, "word", English, "lighthouse"),
        row(Scan, Extended, "keywords", Source, r"\b(if|else|for|while|return|static|const|struct|sizeof)\b"),
        row(Scan, Extended, "suffix", English, r"[a-z]+(tion|ment)\b").locale(EN_US),
        row(Scan, Extended, "uuid", Syslog, "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}").locale(c"C"),
        row(Scan, Extended, "strings", Source, r#""([^"\]|\\.)*""#).peers(r#""([^"\\\n]|\\.)*""#),
        row(Scan, Extended, "directives", Source, "^#[[:blank:]]*(include|define).*$"),
        row(Scan, Extended, "cyrillic-names", Russian, "[[:upper:]][[:lower:]]{5,}").peers(r"\p{Lu}\p{Ll}{5,}"),
        row(Scan, Extended, "chinese-dates", Chinese, "[0-9]{4}年[0-9]{1,2}月|今天|明天"),

        row(Walk, Extended, "identifiers", Source, "[[:alpha:]_][[:alnum:]_]{11,}"),
        row(Walk, Extended, "amounts", Csv, r"-?[0-9]+\.[0-9]{2}").locale(EN_US),
        row(Walk, Basic, "tags", Html, "</[^>]*>").locale(c"C"),

        row(Once, Basic, "prefix", Paths, "^/usr/"),
        row(Once, Extended, "integer", Csv, "^[+-]?[0-9]+,").locale(EN_US),
        row(Once, Extended, "archive", Paths, r"([a-z_]+)-([0-9]+(\.[0-9]+)*)\.tar\.(gz|xz|bz2)$").locale(EN_US),
        row(Once, Extended, "date", Csv, "([0-9]{4})-(0[1-9]|1[0-2])-([0-3][0-9])"),
        row(Once, Extended, "level", Syslog, "level=(error|warning)").ignore_case(),

        row(Test, Gnu, "markers", Source, "TODO|FIXME|XXX").locale(EN_US),
        row(Groups, Gnu, "firewall", Syslog, "SRC=([0-9.]+) DST=([0-9.]+) .*PROTO=([A-Z]+) DPT=([0-9]+)").locale(EN_US),
        row(Groups, Gnu, "swap", English, "([[:alpha:]]+), ([[:alpha:]]+)").locale(EN_US),
        row(Scan, Gnu, "indentation", Source, " {2,}"),
        row(Once, Gnu, "call", Source, r"([a-z_]+)\(([^)]*)\)"),

        row(Test, Perl, "duration", Syslog, r"took=\d{3,}ms$").twin("took=[0-9]{3,}ms$"),
        row(Test, Perl, "lazy-gap", Syslog, r"sshd.*?invalid.*?port \d+").twin("sshd.*invalid.*port [0-9]+"),
        row(Groups, Perl, "mail", Syslog, r"to=<(\w+)@([\w.]+)>, delay=(\d+), status=(\w+)")
            .twin(r"to=<(\w+)@([[:alnum:]_.]+)>, delay=([0-9]+), status=(\w+)"),
        row(Groups, Perl, "columns", Syslog, r"^(\S+)\s+(\d+)\s(\S+)\s(\S+)\s(.*)$").twin(r"^(\S+)\s+([0-9]+)\s(\S+)\s(\S+)\s(.*)$"),
        row(Groups, Perl, "lazy-link", Html, r#"<a .*?href="(.*?)".*?>(.*?)</a>"#),
        row(Groups, Perl, "lazy-fields", Csv, "^(.*?),(.*?),(.*?)@(.*?),"),
        row(Groups, Perl, "lazy-trim", Source, r"^\s*(.*?)\s*$"),
        row(Scan, Perl, "numbers", Source, r"\b(?:0x[\da-f]+|\d+(?:\.\d+)?)\b").twin(r"\b(0x[0-9a-f]+|[0-9]+(\.[0-9]+)?)\b"),
        row(Scan, Perl, "lazy-comments", Html, "<!--.*?-->"),
        row(Once, Perl, "pair", Syslog, r"(\w+)=(\d+)").twin(r"(\w+)=([0-9]+)"),
    ];
    all.sort_by_key(|workload| workload.mode);
    all
}
