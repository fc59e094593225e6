//! The header of `.Z`.

use crate::codec::lzw::Dialect;
use crate::format::input::Input;
use crate::format::{Damage, Result};
use std::io::Read;

pub const MAGIC: [u8; 2] = [0x1F, 0x9D];
pub const BLOCK_MODE: u8 = 0x80;
const RESERVED_FLAGS: u8 = 0x60;
const WIDTH_MASK: u8 = 0x1F;

/// Reads the header of `.Z`, whose magic the caller has seen.
pub fn read_header(input: &mut Input<impl Read>) -> Result<Dialect> {
    let [_, _, flags] = input.take()?;
    let max_bits = u32::from(flags & WIDTH_MASK);
    if flags & RESERVED_FLAGS != 0 {
        return Err(Damage::Other("the .Z header has unknown flags").at(input.offset() - 1));
    }
    if !(9..=16).contains(&max_bits) {
        return Err(
            Damage::Other("the .Z header's code width is not from 9 to 16 bits")
                .at(input.offset() - 1),
        );
    }
    Ok(Dialect::unix(max_bits, flags & BLOCK_MODE != 0))
}
