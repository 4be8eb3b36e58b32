//! Prints the groups of a match: `cargo run -- PATTERN TEXT`

use rposix::Regex;
use std::error::Error;
use std::process::ExitCode;

fn print_groups() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [pattern, text] = &arguments[..] else { return Err("usage: groups PATTERN TEXT".into()) };
    let groups = Regex::new(pattern)?.captures(text)?.ok_or("No match")?;
    for (number, group) in groups.iter().enumerate() {
        if let Some(group) = group {
            println!("{number}: {}", String::from_utf8_lossy(group.as_bytes()));
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = print_groups() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
