//! Generates `include/` with cbindgen, and checks that the committed headers are current.
//!
//! Each header has a template in `src/capi/headers/`, where a line `@FILE` stands for the
//! declarations in that Rust file.

use crate::support::{Scratch, root, succeed};
use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};
use std::fs;

/// Rust has no bit-fields. `src/capi/abi/flags.rs` reads these as one byte.
const BIT_FIELDS: &str = "    \
    // Set by regcomp if the pattern may match the empty string.
    unsigned RPOSIX_GNU(can_be_null) : 1;
    // How GNU's searches treat their registers: one of the REGS_ values.
    unsigned RPOSIX_GNU(regs_allocated) : 2;
    // `fastmap` has been filled.
    unsigned RPOSIX_GNU(fastmap_accurate) : 1;
    // Searches report no groups.
    unsigned RPOSIX_GNU(no_sub) : 1;
    // For GNU's searches, as REG_NOTBOL is for regexec.
    unsigned RPOSIX_GNU(not_bol) : 1;
    // For GNU's searches, as REG_NOTEOL is for regexec.
    unsigned RPOSIX_GNU(not_eol) : 1;
    // `^` and `$` match at newlines.
    unsigned RPOSIX_GNU(newline_anchor) : 1;
";

/// What cbindgen makes of one file of `src/capi/`.
fn declarations(file: &str) -> String {
    let mut config = Config {
        language: Language::C,
        documentation_style: DocumentationStyle::C99,
        no_includes: true,
        usize_is_size_t: true,
        tab_width: 4,
        style: if file.starts_with("handle/") { Style::Both } else { Style::Tag },
        ..Config::default()
    };
    config.defines.insert("musl".into(), "RPOSIX_MUSL".into());
    if file.starts_with("abi/") {
        config.export.include = ["regex_t", "regmatch_t", "re_registers"].map(String::from).into();
    } else {
        for tag in ["re_pattern_buffer", "re_registers"] {
            config.export.rename.insert(tag.into(), format!("struct {tag}"));
        }
    }
    // Given the file's own path, cbindgen would follow its `mod` lines.
    let scratch = Scratch::new();
    let source = fs::read_to_string(root().join("src/capi").join(file)).unwrap();
    let source = scratch.file("lib.rs", source.replace("\nmod common;\nmod options;", ""));
    let mut text = Vec::new();
    Builder::new().with_config(config).with_src(source).generate().unwrap().write(&mut text);
    let text = String::from_utf8(text).unwrap().replace("    AtomicU8 flags;\n", BIT_FIELDS);
    // cbindgen leaves the semicolon of a conditional field outside the condition.
    text.replace("\n#endif\n    ;", ";\n#endif")
}

/// Says in C what Rust's declarations cannot.
fn refine(line: &str, file: &str) -> String {
    let name = line.split(['(', ';']).next().unwrap().rsplit([' ', '*']).next().unwrap();
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["#define", constant, value] => match value.parse::<u32>() {
            Ok(bits) if constant.starts_with("RE_") => format!("#define {constant} {bits:#x}UL"),
            Ok(bits) if bits > 0xff => format!("#define {constant} {bits:#x}"),
            _ if value.starts_with('-') => format!("#define {constant} ({value})"),
            _ => line.into(),
        },
        _ if file.starts_with("handle/") => line.into(),
        _ if ["buffer", "allocated", "used", "syntax", "fastmap", "translate"].contains(&name)
            && line.ends_with(&format!("{name};")) =>
        {
            line.replace(&format!("{name};"), &format!("RPOSIX_GNU({name});"))
        }
        _ => line.into(),
    }
}

/// A paragraph of `regex.h`. If it declares a function, this adds the standard name twice over: as a
/// function bound to the same symbol, and as a macro.
fn with_standard_name(paragraph: &str) -> String {
    let declaration = paragraph.rsplit("*/\n").next().unwrap();
    let name = declaration.split('(').next().unwrap().rsplit([' ', '*']).next().unwrap();
    let Some(standard) = name.strip_prefix("rposix_") else { return paragraph.into() };
    let twin = declaration.replace(name, standard).replace("\n       ", "\n");
    let twin = twin.trim_end_matches(';');
    format!("{paragraph}\n{twin} RPOSIX_SYMBOL({name});\n#define {standard} {name}")
}

/// One file's part of a header, with comments that C89 accepts too.
fn section(file: &str) -> String {
    let text = declarations(file).replace("// # Safety\n", "// Requirements:\n");
    let lines: Vec<_> = text.trim().lines().collect();
    let is_comment = |line: &str| line.trim_start().starts_with("//");
    let mut out = Vec::new();
    for run in lines.chunk_by(|a, b| is_comment(a) && is_comment(b)) {
        if is_comment(run[0]) {
            let comment = run.join("\n").replacen("//", "/*", 1).replace("\n//", "\n *");
            out.push(comment + " */");
        } else {
            out.push(refine(run[0], file));
        }
    }
    let text = out.join("\n");
    if file.starts_with("handle/") {
        return text;
    }
    text.split("\n\n").map(with_standard_name).collect::<Vec<_>>().join("\n\n")
}

fn generate(header: &str) -> String {
    let template =
        fs::read_to_string(root().join(format!("src/capi/headers/{header}.in"))).unwrap();
    let expand = |line: &str| line.strip_prefix('@').map_or(line.into(), section) + "\n";
    template.lines().map(expand).collect()
}

#[test]
fn committed_headers_are_current() {
    for header in ["regex.h", "rposix.h"] {
        let (path, fresh) = (root().join("include").join(header), generate(header));
        if std::env::var_os("RENEW_HEADERS").is_some() {
            fs::write(&path, &fresh).unwrap();
        }
        assert!(
            fs::read_to_string(path).unwrap() == fresh,
            "{header} is stale: run `make headers`"
        );
    }
}

fn check_syntax(compiler: &str, language: &str, standards: [&str; 3]) {
    let scratch = Scratch::new();
    let source = "#include <regex.h>\n#include <rposix.h>\n#include <limits.h>\nregex_t pattern;\n";
    let source = scratch.file("source", source);
    for standard in standards {
        for features in [&[][..], &["-D_GNU_SOURCE", "-D_REGEX_RE_COMP"]] {
            let mut command = std::process::Command::new(compiler);
            command.args(["-fsyntax-only", "-Wall", "-Wextra", "-Werror", "-pedantic", standard]);
            command.args(features).arg("-I").arg(root().join("include"));
            succeed(command.args(["-x", language]).arg(&source));
        }
    }
}

#[test]
fn headers_are_valid_c() {
    check_syntax("cc", "c", ["-std=c89", "-std=c99", "-std=c11"]);
}

#[test]
fn headers_are_valid_cpp() {
    if crate::support::has_program("c++") {
        check_syntax("c++", "c++", ["-std=c++98", "-std=c++11", "-std=c++17"]);
    }
}
