//! Literals in an adaptive code: each half of a byte is predicted from three contexts, the predictions are averaged, and
//! range ANS codes it.
//!
//! The contexts are bytes of the text, so the literals can only be decoded between the copies, one after another. That
//! is many times slower than a stream, and saves up to a tenth of a file.

mod decoder;
mod encoder;
mod model;

pub use decoder::{Coded, Decoder};
pub use encoder::{Encoder, Estimator, Pricer};
pub use model::Model;

/// The bits that mixing must save on so many `literals`, in a text of `len` bytes, to be worth its time. The denser they are,
/// the more it slows decoding down: over a tenth of the text, no saving is enough.
pub fn min_saving(literals: usize, len: usize) -> Option<usize> {
    let (literals, len) = (literals as u64, len.max(1) as u64);
    // For each literal: 3/16 of a bit, and 20 times the square of their share.
    (10 * literals <= len)
        .then(|| (literals * 3 / 16 + 20 * literals * literals / len * literals / len) as usize)
}

/// The probabilities of a half's values add up to two to the power of this.
const SCALE_BITS: u32 = 14;
/// The coder's state is at least this, and less than this times 2^32.
const MIN_STATE: u64 = 1 << 31;
