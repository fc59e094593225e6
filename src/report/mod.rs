//! Tables, JSON, CSV, trees, plots and pages: rendering only.

pub mod benchmark;
pub mod inspect;
mod json;
pub mod line;
pub mod listing;
pub mod measure;
pub mod page;
pub mod parse;
pub mod safe;
pub mod screen;
pub mod table;

/// `3 chars`, `1 char`, `2 matches`.
fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    match count {
        1 => format!("1 {noun}"),
        _ if noun.ends_with("ch") => format!("{count} {noun}es"),
        _ => format!("{count} {noun}s"),
    }
}

/// Keeps the kind of an I/O error, by which a closed pipe is recognised.
fn csv_error(error: csv::Error) -> std::io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => std::io::Error::new(cause.kind(), error),
        _ => std::io::Error::other(error),
    }
}
