//! gzip and zlib as other programs write them, by way of zlib-rs.

use lzc::internals::codec::deflate::PART_END;
use zlib_rs::{Deflate, DeflateFlush};

pub const PLAIN_HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 255];

/// Raw DEFLATE or, if `zlib`, a zlib stream. Each piece is followed by its flush and its bytes.
pub fn deflate<'a>(
    zlib: bool,
    level: i32,
    pieces: impl IntoIterator<Item = (&'a [u8], DeflateFlush, &'a [u8])>,
) -> Vec<u8> {
    let (mut deflate, mut packed) = (Deflate::new(level, zlib, 15), Vec::new());
    for (piece, flush, after) in pieces {
        let (before, mut room) = (deflate.total_out(), vec![0; 2 * piece.len() + 70_000]);
        deflate.compress(piece, &mut room, flush).unwrap();
        packed.extend(&room[..(deflate.total_out() - before) as usize]);
        packed.extend(after);
    }
    packed
}

pub fn member(header: &[u8], blocks: &[u8], content: &[u8]) -> Vec<u8> {
    let trailer = [crc32fast::hash(content), content.len() as u32].map(u32::to_le_bytes);
    [header, blocks, trailer.as_flattened()].concat()
}

/// A member in which each of the `pieces` but the last is followed by [`PART_END`], though the next may
/// refer back past it.
pub fn foreign(header: &[u8], level: i32, pieces: &[&[u8]]) -> Vec<u8> {
    let flushed = (1..)
        .zip(pieces)
        .map(|(count, &piece)| match count == pieces.len() {
            true => (piece, DeflateFlush::Finish, &[][..]),
            false => (piece, DeflateFlush::SyncFlush, &PART_END[4..]),
        });
    member(header, &deflate(false, level, flushed), &pieces.concat())
}

pub fn gzip(content: &[u8]) -> Vec<u8> {
    foreign(&PLAIN_HEADER, 6, &[content])
}

pub fn zlib(content: &[u8]) -> Vec<u8> {
    deflate(true, 6, [(content, DeflateFlush::Finish, &[][..])])
}

pub fn bgzf(content: &[u8]) -> Vec<u8> {
    let member = |content| {
        let mut member = foreign(
            b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\0\0",
            1,
            &[content],
        );
        let size = (member.len() as u16 - 1).to_le_bytes();
        member[16..18].copy_from_slice(&size);
        member
    };
    content
        .chunks(9000)
        .chain([&[][..]])
        .flat_map(member)
        .collect()
}
