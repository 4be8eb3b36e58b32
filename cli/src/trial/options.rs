//! The command line of `rposix try`.

use anyhow::{Result, bail, ensure};
use clap::{ColorChoice, ValueEnum};
use rposix::{Encoding, RegexBuilder, Syntax};
use std::ffi::{OsString, c_int};

const AFTER_HELP: &str = r#"Offsets count bytes. Characters, classes and case follow the locale.
Of the lines of a file or a pipe, only those that match are shown.

The exit status is 0 if something matched, 1 if nothing did, and 2 on an error.

Examples:
  rposix try '([0-9]+)-([0-9]+)' 'pages 12-34'
  rposix try -P '<(.+?)>' '<b>bold</b>'
  rposix try --enhanced '(\d+?)0*$' 1200
  rposix try --syntax ed '^\(.*\)\1$' couscous
  rposix try --libc '(wee|week)(knights|nights)' weeknights
  rposix try '^([^:]*):.*sh$' < /etc/passwd"#;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Notation {
    Extended,
    Basic,
    Literal,
    Perl,
    SpencerExtended,
    SpencerBasic,
    Inferno,
    Ed,
}

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The regular expression; put -- before one that starts with a hyphen
    pub pattern: OsString,
    /// The texts to search [default: each line of standard input]
    #[arg(value_name = "TEXT")]
    pub texts: Vec<OsString>,

    /// The notation of the pattern
    #[arg(short, long, value_name = "NAME", default_value = "extended", group = "notation")]
    syntax: Notation,
    /// Short for --syntax extended
    #[arg(short = 'E', group = "notation")]
    extended: bool,
    /// Short for --syntax basic
    #[arg(short = 'G', group = "notation")]
    basic: bool,
    /// Short for --syntax literal
    #[arg(short = 'F', group = "notation")]
    literal: bool,
    /// Short for --syntax perl
    #[arg(short = 'P', group = "notation")]
    perl: bool,

    /// Match letters in either case (REG_ICASE)
    #[arg(short, long)]
    ignore_case: bool,
    /// Treat each text as lines (REG_NEWLINE)
    #[arg(long)]
    newline: bool,
    /// Add macOS's \d, \t, *? and (?i) to basic or extended syntax (REG_ENHANCED)
    #[arg(long)]
    pub enhanced: bool,
    /// Make each repetition shortest, unless ? follows it (REG_MINIMAL)
    #[arg(long)]
    pub minimal: bool,
    /// Show libc's answer beside ours, in basic or extended syntax
    #[arg(long)]
    libc: bool,
    /// When to colour the output
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

impl Arguments {
    pub fn notation(&self) -> Notation {
        let shorthands = [
            (self.extended, Notation::Extended),
            (self.basic, Notation::Basic),
            (self.literal, Notation::Literal),
            (self.perl, Notation::Perl),
        ];
        shorthands
            .into_iter()
            .find(|&(given, _)| given)
            .map_or(self.syntax, |(_, notation)| notation)
    }

    pub fn builder(&self) -> Result<RegexBuilder<'static>> {
        let notation = self.notation();
        ensure!(
            !self.enhanced || matches!(notation, Notation::Extended | Notation::Basic),
            "--enhanced needs basic or extended syntax"
        );
        ensure!(
            !self.minimal || matches!(notation, Notation::Extended | Notation::Perl),
            "--minimal needs extended syntax or Perl style"
        );
        Ok(self.builder_for(notation))
    }

    /// The same options with another notation.
    pub fn builder_for(&self, notation: Notation) -> RegexBuilder<'static> {
        let mut builder = RegexBuilder::new();
        builder.encoding(Encoding::Locale).ignore_case(self.ignore_case).newline(self.newline);
        builder.enhanced(self.enhanced).minimal(self.minimal).syntax(match notation {
            Notation::Extended => Syntax::Extended,
            Notation::Basic => Syntax::Basic,
            Notation::Literal => Syntax::Literal,
            Notation::Perl => Syntax::Perl,
            Notation::SpencerExtended => Syntax::SpencerExtended,
            Notation::SpencerBasic => Syntax::SpencerBasic,
            Notation::Inferno => Syntax::Inferno,
            Notation::Ed => Syntax::Ed,
        });
        builder
    }

    /// The flags for libc's `regcomp`, if its answer is wanted.
    pub fn libc_flags(&self) -> Result<Option<c_int>> {
        let notation = match self.notation() {
            _ if !self.libc => return Ok(None),
            Notation::Extended => libc::REG_EXTENDED,
            Notation::Basic => 0,
            _ => bail!("--libc needs basic or extended syntax: libc has no other notation"),
        };
        let case = if self.ignore_case { libc::REG_ICASE } else { 0 };
        Ok(Some(notation | case | if self.newline { libc::REG_NEWLINE } else { 0 }))
    }

    pub fn colour(&self) -> anstream::ColorChoice {
        match self.color {
            ColorChoice::Auto => anstream::AutoStream::choice(&std::io::stdout()),
            ColorChoice::Always => anstream::ColorChoice::Always,
            ColorChoice::Never => anstream::ColorChoice::Never,
        }
    }
}
