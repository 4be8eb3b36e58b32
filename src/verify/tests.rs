use super::check::{Engines, check_random};
use super::generate::{Case, Dice};
use crate::engine::input::{Input, Lines};
use crate::syntax::Notation;

const NOTATIONS: [Notation; 2] = [Notation::Posix { extended: true }, Notation::Perl];

/// `RPOSIX_SEEDS=FIRST..LAST` runs other seeds than the usual ones.
fn seeds() -> std::ops::Range<u64> {
    std::env::var("RPOSIX_SEEDS").map_or(0..6000, |range| {
        let (first, last) = range.split_once("..").unwrap();
        first.parse().unwrap()..last.parse().unwrap()
    })
}

#[test]
fn engines_agree_with_the_oracle_on_random_patterns() {
    let checked: usize = seeds().map(|seed| check_random(&mut Dice::Seeded(seed))).sum();
    assert!(checked > 5 * seeds().count(), "only {checked} questions were answered");
}

/// Every pattern made of exactly `size` atoms and operators.
fn patterns(size: usize) -> Vec<String> {
    if size == 1 {
        return ["a", "b", "()", "$"].map(String::from).to_vec();
    }
    let mut all = Vec::new();
    for inner in patterns(size - 1) {
        all.extend(["*", "+", "?", "{2}"].map(|repeat| format!("({inner}){repeat}")));
    }
    for left_size in 1..size - 1 {
        for left in patterns(left_size) {
            for right in patterns(size - 1 - left_size) {
                all.extend([format!("{left}{right}"), format!("({left}|{right})")]);
            }
        }
    }
    all
}

#[test]
fn engines_agree_with_the_oracle_on_all_small_patterns() {
    let letter = |bits: u32, index: u32| b"ab"[(bits >> index & 1) as usize];
    let subjects: Vec<Vec<u8>> = (1..16_u32)
        .map(|bits| (0..bits.ilog2()).map(|index| letter(bits, index)).collect())
        .collect();
    for pattern in (1..=4).flat_map(patterns) {
        for notation in NOTATIONS {
            let case = Case::new(pattern.as_bytes(), notation);
            let mut engines = Engines::new(&case).unwrap();
            for subject in &subjects {
                assert!(engines.check(&Input::new(subject, 0, Lines::default())));
            }
        }
    }
}
