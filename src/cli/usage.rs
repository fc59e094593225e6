//! Wrong usage that only shows once the arguments are seen together.

/// An error that ends the program with exit status 2; every other error gives 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(pub String);
