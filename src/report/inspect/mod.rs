//! The reports of `inspect`.
