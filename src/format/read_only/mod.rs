//! The formats that lzc reads and does not write: zstd, xz, bzip2 and LZ4.
//!
//! Other crates decode their blocks. Each module here makes a [`frames::FrameDecoder`] of one, and `frames` runs that over
//! joined frames.

pub mod bzip2;
mod frames;
pub mod lz4;
pub mod xz;
pub mod zstd;

pub use frames::{is_lz4_after_skippable, reader};
