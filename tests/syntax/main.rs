//! Seeded random patterns, on rposix and on the program that defines their notation.

#[path = "../support/mod.rs"]
mod support;

mod glibc;
mod pcre2;
mod perl;

/// How many patterns a test tries. `SCALE=100 cargo test --test syntax` tries 100 times as many.
fn scaled(count: usize) -> usize {
    count * std::env::var("SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Fails with the shortest few of `differences`, if there are any.
#[track_caller]
fn assert_none(mut differences: Vec<String>) {
    let count = differences.len();
    differences.sort_by_key(String::len);
    differences.truncate(20);
    assert!(count == 0, "{count} differences, such as:\n{}", differences.join("\n"));
}
