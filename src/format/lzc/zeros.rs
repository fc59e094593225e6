//! A cache of one block of zeros. A disk image has thousands that are all alike.

use super::{Block, Header};
use crate::format::{Result, is_zeros};

/// Every codec shrinks zeros by more than this.
const LEAST_RATIO: usize = 64;

/// The latest block that decoded to zeros. Without long-range matches the content follows from the header and the payload,
/// so an equal block needs no decoding and no check.
#[derive(Default)]
pub struct ZeroBlock {
    /// Without its place in the member.
    header: Header,
    payload: Vec<u8>,
}

impl ZeroBlock {
    /// Whether the content of `block` is known to be zeros. If not, it has been decoded.
    pub fn recognize(
        &mut self,
        block: &mut Block,
        decode: impl FnOnce(&mut Block) -> Result<()>,
    ) -> Result<bool> {
        let header = Header {
            last: false,
            position: 0,
            member: 0,
            ..block.frame.header
        };
        if header.uses_history() {
            return decode(block).map(|()| false);
        }
        if header == self.header && block.payload[..] == self.payload {
            return Ok(true);
        }
        let is_tiny = header.payload_len <= header.content_len / LEAST_RATIO;
        let payload = is_tiny.then(|| block.payload.to_vec());
        decode(block)?;
        let Some(payload) = payload.filter(|_| is_zeros(&block.content)) else {
            return Ok(false);
        };
        *self = Self { header, payload };
        Ok(true)
    }
}
