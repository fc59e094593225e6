//! Lempel-Ziv compression.

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod codec;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod suffix;
#[doc(hidden)]
pub mod textbook;
