//! Wrong usage.

/// An error that ends the program with exit status 2; every other error gives 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(pub String);

pub fn refuse(condition: bool, message: &str) -> Result<(), UsageError> {
    match condition {
        true => Err(UsageError(message.to_owned())),
        false => Ok(()),
    }
}

/// Clap's message and tips, on one line.
pub fn to_one_line(error: &clap::Error) -> UsageError {
    let text = error.to_string();
    let paragraphs = (text.trim_start_matches("error: ").split("\n\n"))
        .filter(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"))
        .map(|part| part.lines().map(str::trim).collect::<Vec<_>>().join(" "));
    let parts: Vec<_> = paragraphs.chain(["see --help".to_owned()]).collect();
    UsageError(parts.join("; "))
}
