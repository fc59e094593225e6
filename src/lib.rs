//! Lempel-Ziv compression.

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod bits;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod codec;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod platform;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod suffix;
#[cfg(test)]
mod testing;
#[doc(hidden)]
pub mod textbook;
