//! LZW as Unix `compress` writes it in `.Z`, and the raw LZW streams of GIF, TIFF and PDF.

mod codes;
mod compress;
mod decode;
mod header;
mod variants;

pub use codes::CodeSource;
pub(super) use compress::{encoding, needs_to_encode};
pub(super) use decode::{needs_to_decode, open};
pub use header::MAGIC;
pub(super) use variants::looks_like_file;
