//! Context mixing for literals, with adaptive CDFs and rANS.
//!
//! Each nibble is predicted from three contexts. Their cumulative distributions (CDFs) are mixed
//! linearly, and two interleaved rANS states code the result.
//!
//! The contexts are bytes of the text, so the literals must be decoded one by one between the match
//! copies. That is many times slower than a stream, and saves up to a tenth of a file.

mod decoder;
mod encoder;
mod model;

pub use decoder::{Coded, Decoder};
pub use encoder::{Encoder, Estimator, Pricer};
pub use model::Model;

/// The bits that mixing must save on so many `literals`, in a text of `len` bytes, to be worth its
/// time. The denser the literals, the slower the decoding. If they are over a tenth of the text, no
/// saving is enough: each takes about 25 ns, and without that limit level 9 decodes more slowly than
/// `zstd -19`. The price is about 3% in size on fonts.
pub fn min_saving(literals: usize, len: usize) -> Option<usize> {
    let (literals, len) = (literals as u64, len.max(1) as u64);
    // In bits for each literal: 3/16, plus 20 times the square of the literals' share of the text.
    (10 * literals <= len)
        .then(|| (literals * 3 / 16 + 20 * literals * literals / len * literals / len) as usize)
}

/// The probabilities of a nibble's values add up to 2^this.
const SCALE_BITS: u32 = 14;
/// An rANS state is at least this, and less than 2^32 times this.
const MIN_STATE: u64 = 1 << 31;
