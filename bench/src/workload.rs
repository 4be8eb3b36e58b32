//! What is measured: patterns of the kinds that scripts, editors and log tools use.
//!
//! Each is written so that POSIX's rule and Perl's give the same match on its text, which lets
//! every engine check every other. The groups are the same too, unless the row says otherwise.

use crate::text::{Text, block_list, word_list};
use std::ffi::CStr;

/// How the caller uses the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    Test,
    Groups,
    Scan,
    Walk,
    Each,
    List,
    Few,
    Once,
}

impl Mode {
    pub const ALL: [Self; 8] = [
        Self::Test,
        Self::Groups,
        Self::Scan,
        Self::Walk,
        Self::Each,
        Self::List,
        Self::Few,
        Self::Once,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Test => "yes or no for each line",
            Self::Groups => "all groups of each line",
            Self::Scan => "all matches in a buffer of known length",
            Self::Walk => "all matches in a C string, by advancing the pointer",
            Self::Each => "all matches in each line with their groups, by advancing the pointer",
            Self::List => "try patterns one at a time on each line, until one matches",
            Self::Few => "compile, find the groups of 100 lines, and free",
            Self::Once => "compile, find the groups of one line, and free",
        }
    }

    pub fn is_whole_text(self) -> bool {
        matches!(self, Self::Scan | Self::Walk)
    }

    pub fn finds_all_matches(self) -> bool {
        matches!(self, Self::Scan | Self::Walk | Self::Each)
    }

    /// How many lines a pattern sees before it is freed, where compiling is part of the work.
    pub fn lines_per_compile(self) -> Option<usize> {
        match self {
            Self::Few => Some(100),
            Self::Once => Some(1),
            _ => None,
        }
    }
}

/// How the pattern reaches rposix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    Basic,
    Extended,
    /// `re_compile_pattern` and `re_search`, in extended syntax.
    Gnu,
    /// `REG_ENHANCED`, in extended syntax.
    Enhanced,
    /// `REG_PERL`
    Perl,
}

impl Interface {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn is_in_glibc(self) -> bool {
        !matches!(self, Self::Enhanced | Self::Perl)
    }
}

pub struct Workload {
    pub name: &'static str,
    pub mode: Mode,
    pub interface: Interface,
    pub text: Text,
    /// One pattern, except in the mode `List`.
    pub patterns: Vec<String>,
    pub locale: &'static CStr,
    pub ignore_case: bool,
    /// The pattern in the peers' notation, where that differs.
    pub for_peers: Option<&'static str>,
    /// The same pattern in another of rposix's notations, to compare their speeds.
    pub twin: Option<(Interface, &'static str)>,
    /// POSIX's rule can give other groups than Perl's. Every engine still finds its groups, but
    /// only the whole match is compared.
    pub groups_differ: bool,
}

impl Workload {
    pub fn id(&self) -> String {
        format!("{}/{}/{}", self.mode.name(), self.interface.name(), self.name)
    }

    pub fn has_back_reference(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.contains(r"\1"))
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
        Self { twin: Some((Interface::Extended, pattern)), ..self }
    }

    fn groups_differ(self) -> Self {
        Self { groups_differ: true, ..self }
    }
}

fn row(
    mode: Mode,
    interface: Interface,
    name: &'static str,
    text: Text,
    pattern: &str,
) -> Workload {
    let (patterns, locale) = (vec![pattern.to_owned()], c"C.UTF-8");
    Workload {
        name,
        mode,
        interface,
        text,
        patterns,
        locale,
        ignore_case: false,
        for_peers: None,
        twin: None,
        groups_differ: false,
    }
}

fn list(name: &'static str, text: Text, patterns: &[&str]) -> Workload {
    let patterns = patterns.iter().map(|&pattern| pattern.to_owned()).collect();
    Workload { patterns, ..row(Mode::List, Interface::Extended, name, text, "") }
}

/// A row under `REG_ENHANCED`, whose twin is the same pattern under `REG_PERL`.
fn enhanced(mode: Mode, name: &'static str, text: Text, pattern: &'static str) -> Workload {
    let twin = Some((Interface::Perl, pattern));
    Workload { twin, ..row(mode, Interface::Enhanced, name, text, pattern) }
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
        row(Groups, Extended, "bounded-context", Syslog, "(.{0,60})status=bounced"),
        row(Groups, Extended, "word-list", English, &format!(r"\b({}) ([a-z]+)", word_list(250))),
        row(Groups, Basic, "look-up-table", SyslogWithTable, r"^\([A-Z][a-z]*\) \([^;]*\);.*\1\([0-9][0-9]\)")
            .peers(r"^([A-Z][a-z]*) ([^;]*);.*\1([0-9][0-9])"),
        row(Groups, Extended, "log-rule", Syslog,
            r"^(\w{3} [ :0-9]{11}) ([._[:alnum:]-]+) postfix/smtp\[([0-9]+)\]: ([[:xdigit:]]+): to=<([^@>]+)@([._[:alnum:]-]+)>, delay=([.0-9]+), status=(sent|deferred|bounced)( \(.*\))?$")
            .locale(EN_US),

        // Groups that repeat, and could divide their text in more than one way.
        row(Groups, Extended, "repeat-fields", English, "^( *[^ ]+){4} *(.*)$").locale(c"C"),
        row(Groups, Extended, "repeat-folders", Paths, "^(.*/)*(.*)$"),
        row(Groups, Extended, "repeat-address", Syslog, " from ([[:xdigit:].:]{3,39})+ port ([0-9]+)").locale(EN_US),
        row(Groups, Extended, "repeat-settings", Syslog, ": (([A-Za-z]+)=([^ ]*) ?)+$"),
        row(Groups, Extended, "repeat-cells", Csv, r#"^(([^,]*|"[^"]*"),?)*$"#).groups_differ(),
        row(Groups, Extended, "repeat-tokens", Source, "^( +|[a-z]+|[a-z_]+|[0-9]+|.)*$").groups_differ(),
        row(Groups, Extended, "repeat-cyrillic", Russian, "^([[:alpha:]]+,? ?){3}(.*)$").peers(r"^(\pL+,? ?){3}(.*)$"),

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

        row(Each, Basic, "comma", Csv, ","),
        row(Each, Extended, "words", English, "[[:alpha:]]+").locale(EN_US),
        row(Each, Extended, "trim", Source, "^ +| +$"),
        row(Each, Extended, "settings", Syslog, "([A-Za-z]+)=([^ ,]*)").locale(c"C"),
        row(Each, Extended, "cyrillic-words", Russian, "[[:alpha:]]+").peers(r"\pL+"),

        list("file-types", Paths, &[
            r"\.(c|h)$", r"\.py[co]?$", r"\.(md|txt|rst)$", r"\.so(\.[0-9]+)*$", r"\.tar\.(gz|xz|bz2)$",
            r"\.(png|jpe?g|svg)$", r"(~|\.bak)$", "/(Makefile|README)$", "^/var/(cache|tmp)/",
        ]),
        list("ignore-rules", Syslog, &[
            r"^\w{3} [ :0-9]{11} [^ ]+ dhclient\[[0-9]+\]: DHCP(ACK|OFFER) of [.0-9]+ from [.0-9]+$",
            r"^\w{3} [ :0-9]{11} [^ ]+ CRON\[[0-9]+\]: pam_unix\(cron:session\): session (opened|closed) for user [a-z]+$",
            r"^\w{3} [ :0-9]{11} [^ ]+ systemd\[1\]: (Started|Stopped) .*\.$",
            r"^\w{3} [ :0-9]{11} [^ ]+ ntpd\[[0-9]+\]: adjusting local clock by -?[.0-9]+s$",
            r"^\w{3} [ :0-9]{11} [^ ]+ postfix/smtp\[[0-9]+\]: [[:xdigit:]]+: to=<[^>]+>, .*status=sent$",
            r"^\w{3} [ :0-9]{11} [^ ]+ api\[[0-9]+\]: level=(debug|info) ",
        ]).locale(EN_US),
        list("line-kinds", Source, &[
            "^ *$", "^# *(include|define|if|endif)", r"^ */\*", r"^ *(if|for|while) \(", "^ *return[ ;]",
            r"^[a-z].*\) \{$", "[a-z_]+ = ", r"[a-z_]+\(.*\);$",
        ]),

        row(Few, Basic, "phrase", Syslog, "session closed"),
        row(Few, Extended, "assignment", Source, "^ *([a-z_]+) = (.*);$").locale(EN_US),
        row(Few, Extended, "version", Paths, r"-([0-9]+)\.([0-9]+)(\.([0-9]+))?"),
        row(Few, Extended, "login", Syslog, "(Accepted|Failed) ([a-z]+) for .* from ([0-9.]+)").locale(EN_US),
        row(Few, Extended, "repeat-fields", English, "^( *[^ ]+){4} *(.*)$").locale(c"C"),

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

        enhanced(Groups, "minimal-tag", Html, "<(.+?)>"),
        enhanced(Groups, "minimal-string", Source, r#""(.*?)""#),
        enhanced(Groups, "minimal-fields", Csv, "^(.*?),(.*?),(.*?)@(.*?),"),
        enhanced(Scan, "minimal-comments", Html, "<!--.*?-->"),
        enhanced(Each, "minimal-tags", Html, "<(.+?)>"),
    ];
    all.sort_by_key(|workload| workload.mode);
    all
}
