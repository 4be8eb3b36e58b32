//! The texts that are searched. All come from a fixed seed, so every machine gets the same.

mod prose;
mod records;

use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Text {
    English,
    Russian,
    Chinese,
    Syslog,
    /// The system log with a table of months after each line, as a sed script appends one.
    SyslogWithTable,
    Csv,
    Source,
    Html,
    Paths,
}

impl Text {
    /// Whole lines, of `bytes` or a little more in all.
    pub fn generate(self, bytes: usize) -> String {
        let line = match self {
            Self::English => prose::english,
            Self::Russian => prose::russian,
            Self::Chinese => prose::chinese,
            Self::Syslog => records::syslog,
            Self::SyslogWithTable => records::syslog_with_table,
            Self::Csv => records::csv,
            Self::Source => records::source,
            Self::Html => records::html,
            Self::Paths => records::path,
        };
        let (mut rng, mut text) = (Rng::with_seed(1003), String::new());
        while text.len() < bytes {
            text += &line(&mut rng);
            text.push('\n');
        }
        text
    }
}

/// An alternation of `count` host names, as in a block list. The system log has few of them.
pub fn block_list(count: usize) -> String {
    let mut rng = Rng::with_seed(2);
    let hosts = std::iter::repeat_with(|| records::domain(&mut rng).replace('.', r"\."));
    hosts.take(count).collect::<Vec<_>>().join("|")
}

/// An alternation of `count` different English words. Most lines of the prose have one.
pub fn word_list(count: usize) -> String {
    let (mut rng, mut words) = (Rng::with_seed(3), Vec::new());
    while words.len() < count {
        let word = prose::name(&mut rng);
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words.join("|")
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}
