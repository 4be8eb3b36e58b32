//! Lines that programs write: logs, tables, source code, markup and paths.

use super::pick;
use super::prose::{english, name};
use fastrand::Rng;

fn address(rng: &mut Rng) -> String {
    format!("{}.{}.{}.{}", rng.u8(1..224), rng.u8(..), rng.u8(..), rng.u8(1..))
}

fn uuid(rng: &mut Rng) -> String {
    let mut part = |len| (0..len).map(|_| rng.digit(16)).collect::<String>();
    [part(8), part(4), part(4), part(4), part(12)].join("-")
}

fn identifier(rng: &mut Rng) -> String {
    if rng.bool() { name(rng) } else { format!("{}_{}", name(rng), name(rng)) }
}

pub fn domain(rng: &mut Rng) -> String {
    format!("{}{}.{}", name(rng), name(rng), pick(rng, &["example", "test", "invalid"]))
}

pub fn syslog(rng: &mut Rng) -> String {
    let (month, day) = (pick(rng, &["Sep", "Oct", "Nov"]), rng.u8(1..=30));
    let time = format!("{:02}:{:02}:{:02}", rng.u8(..24), rng.u8(..60), rng.u8(..60));
    let host = pick(rng, &["gateway", "db-01", "db-02", "mail", "build7"]);
    let (pid, port, from, who) = (rng.u32(300..99_999), rng.u16(1024..), address(rng), name(rng));
    let event = match rng.usize(..100) {
        0..3 => format!(
            "sshd[{pid}]: Failed password for invalid user {who} from {from} port {port} ssh2"
        ),
        3..7 => format!("sshd[{pid}]: Failed publickey for {who} from {from} port {port} ssh2"),
        7..22 => format!("sshd[{pid}]: Accepted publickey for {who} from {from} port {port} ssh2"),
        22..40 => format!("CRON[{pid}]: pam_unix(cron:session): session closed for user {who}"),
        40..55 => {
            format!("systemd[1]: Started session-{port}.scope - Session {port} of User {who}.")
        }
        55..70 => {
            let status = pick(rng, &["sent", "sent", "sent", "deferred", "bounced"]);
            format!(
                "postfix/smtp[{pid}]: {:X}: to=<{who}@{}>, delay={}, status={status}",
                rng.u32(..),
                domain(rng),
                rng.u8(..)
            )
        }
        70..84 => {
            let protocol = pick(rng, &["TCP", "UDP"]);
            format!(
                "kernel: [UFW BLOCK] IN=eth0 OUT= SRC={from} DST={} LEN=60 PROTO={protocol} DPT={port}",
                address(rng)
            )
        }
        84 => format!("kernel: Out of memory: Killed process {pid} ({who})"),
        _ => {
            let level = pick(rng, &["info", "info", "info", "debug", "WARNING", "Error"]);
            format!(
                "api[{pid}]: level={level} request={} path={} took={}ms",
                uuid(rng),
                path(rng),
                rng.u16(..900)
            )
        }
    };
    format!("{month} {day:2} {time} {host} {event}")
}

pub fn syslog_with_table(rng: &mut Rng) -> String {
    syslog(rng) + ";Jan01Feb02Mar03Apr04May05Jun06Jul07Aug08Sep09Oct10Nov11Dec12"
}

pub fn csv(rng: &mut Rng) -> String {
    let date = format!("{}-{:02}-{:02}", rng.u32(2015..2026), rng.u8(1..=12), rng.u8(1..=28));
    let amount = format!("{}{}.{:02}", pick(rng, &["", "", "-"]), rng.u32(..20_000), rng.u8(..100));
    let note = match rng.usize(..3) {
        0 => String::new(),
        1 => name(rng),
        _ => format!("\"{}, {}\"", name(rng), name(rng)),
    };
    let (id, currency) = (rng.u32(..1_000_000), pick(rng, &["EUR", "USD", "JPY", "GBP"]));
    format!("{id},{date},{}.{}@{},{amount},{currency},{note}", name(rng), name(rng), domain(rng))
}

pub fn source(rng: &mut Rng) -> String {
    let (a, b, c) = (identifier(rng), identifier(rng), identifier(rng));
    let kind = pick(rng, &["int", "size_t", "char", "double", "unsigned long"]);
    let indent = "    ".repeat(rng.usize(1..4));
    match rng.usize(..100) {
        0..3 => format!("#include <{a}.h>"),
        3..6 => format!("#define {} 0x{:04x}", a.to_uppercase(), rng.u16(..)),
        6..14 => format!("static {kind} {a}(const struct {b} *{c}, int flags) {{"),
        14..22 => format!("{indent}/* {} */", english(rng)),
        22 => format!("{indent}/* {}: {} */ ", pick(rng, &["TODO", "FIXME", "XXX"]), english(rng)),
        23..35 => format!("{indent}if ({a}->{b} != NULL && {c} < {}) {{", rng.u8(..)),
        35..40 => format!("{indent}for (size_t i = 0; i < {a}; i++) {{"),
        40..52 => format!("{indent}{kind} {a} = {b} * {}.{};", rng.u8(..), rng.u8(..)),
        52..66 => format!("{indent}{a} = {b}({c}, sizeof *{c});"),
        66..72 => format!("{indent}fprintf(stderr, \"{a}: \\\"%s\\\" is {}\\n\", {b});", name(rng)),
        72..78 => format!("{indent}return {a};"),
        78..92 => format!("{indent}}}"),
        _ => String::new(),
    }
}

pub fn html(rng: &mut Rng) -> String {
    let (class, words) = (name(rng), english(rng));
    match rng.usize(..10) {
        0..3 => format!(
            "<li><a class=\"{class}\" href=\"https://{}{}\">{}</a></li>",
            domain(rng),
            path(rng),
            name(rng)
        ),
        3..6 => format!("<p>{words} <em>{class}</em> {}</p>", english(rng)),
        6 => format!("<!-- {words} -->"),
        7 => format!("<h2 id=\"{class}\">{words}</h2>"),
        _ => format!("<tr><td>{class}</td><td>{}</td></tr>", rng.u16(..)),
    }
}

pub fn path(rng: &mut Rng) -> String {
    let mut path = pick(rng, &["/usr/share", "/usr/lib", "/var/cache", "/srv", "/opt"]).to_owned();
    for _ in 0..rng.usize(1..6) {
        path = format!("{path}/{}", identifier(rng));
    }
    match rng.usize(..8) {
        0 => format!(
            "{path}-{}.{}.{}.tar.{}",
            rng.u8(..9),
            rng.u8(..30),
            rng.u8(..9),
            pick(rng, &["gz", "xz"])
        ),
        _ => {
            path + pick(
                rng,
                &["", ".c", ".h", ".txt", ".json", ".so", ".md", ".py", ".bak", ".svg"],
            )
        }
    }
}
