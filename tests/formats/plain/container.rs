//! "File", "Block" and "Trailer".

use super::{Cursor, Seen, dictionaries, require, stages};

const MARKER: [u8; 4] = [0xB7, 0x4C, 0xD9, 0x1A];

fn hash(bytes: &[u8]) -> usize {
    twox_hash::XxHash3_64::oneshot(bytes) as u32 as usize
}

fn crc(bytes: &[u8]) -> usize {
    crc32fast::hash(bytes) as usize
}

struct Block {
    content: Vec<u8>,
    size_in_file: usize,
    last: bool,
}

pub fn decode_file(file: &[u8], seen: &mut Seen) -> Option<Vec<u8>> {
    let mut cursor = Cursor::new(file);
    let mut content = member(&mut cursor, seen)?;
    while file[cursor.bit / 8..].iter().any(|&byte| byte != 0) {
        seen.insert("joined members".into());
        content.extend(member(&mut cursor, seen)?);
    }
    Some(content)
}

fn member(cursor: &mut Cursor, seen: &mut Seen) -> Option<Vec<u8>> {
    require(cursor.take(6)? == [0x89, 0x4C, 0x5A, 0x43, 1, 0])?;
    let mut blocks: Vec<Block> = Vec::new();
    while *cursor.bytes.get(cursor.bit / 8 + 4)? != 0xFF {
        require(blocks.last().is_none_or(|block| !block.last))?;
        blocks.push(block(cursor, &blocks, seen)?);
    }
    require(blocks.last().is_none_or(|block| block.last))?;
    seen.insert(format!(
        "{} blocks",
        ["no", "single", "several"][blocks.len().min(2)]
    ));
    trailer(cursor, &blocks)?;
    Some(blocks.into_iter().flat_map(|block| block.content).collect())
}

fn block(cursor: &mut Cursor, earlier: &[Block], seen: &mut Seen) -> Option<Block> {
    let start = cursor.bit;
    require(cursor.take(4)? == MARKER)?;
    let (codec, flags) = (cursor.bits(8)?, cursor.bits(8)?);
    let (position, content_size) = (cursor.varint()?, cursor.varint()?);
    let (payload_size, mask) = (cursor.varint()?, cursor.varint()?);
    require(
        flags <= if codec == 4 { 7 } else { 1 }
            && position
                == earlier
                    .iter()
                    .map(|block| block.content.len())
                    .sum::<usize>(),
    )?;
    require(content_size <= 1 << 24 && (1..=content_size).contains(&payload_size))?;
    if position > 0 {
        require(cursor.bits(32)? == hash(&earlier[0].content))?;
    }
    let (content_hash, payload_hash) = (cursor.bits(32)?, cursor.bits(32)?);
    require(crc(cursor.since(start)) == cursor.bits(32)?)?;

    let mut payload = cursor.take(payload_size)?.to_vec();
    require(hash(&payload) == payload_hash && !payload.windows(4).any(|four| four == MARKER))?;
    if mask > 0 {
        seen.insert("mask".into());
        let pattern = (mask as u64)
            .wrapping_add((content_hash as u64) << 32)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15);
        for (index, byte) in payload.iter_mut().enumerate() {
            *byte ^= pattern.to_le_bytes()[index % 8];
        }
    }
    let content = decode_payload(codec, flags, &payload, content_size, seen)?;
    require(hash(&content) == content_hash)?;
    Some(Block {
        content,
        size_in_file: cursor.since(start).len(),
        last: flags % 2 == 1,
    })
}

pub fn decode_payload(
    codec: usize,
    flags: usize,
    payload: &[u8],
    size: usize,
    seen: &mut Seen,
) -> Option<Vec<u8>> {
    seen.insert(format!("codec {codec}"));
    let content = match codec {
        0 => payload.to_vec(),
        1 => stages::decode(payload, 4, size, seen)?,
        2 => dictionaries::lz78(payload, size, seen)?,
        3 => dictionaries::lzw(payload, size, seen)?,
        4 => stages::decode(payload, flags, size, seen)?,
        _ => return None,
    };
    (content.len() == size).then_some(content)
}

fn trailer(cursor: &mut Cursor, blocks: &[Block]) -> Option<()> {
    let start = cursor.bit;
    require(cursor.take(4)? == MARKER && cursor.bits(8)? == 0xFF)?;
    require(
        cursor.varint()?
            == blocks
                .iter()
                .map(|block| block.content.len())
                .sum::<usize>(),
    )?;
    require(cursor.varint()? == blocks.len())?;
    for block in blocks {
        require((cursor.varint()?, cursor.varint()?) == (block.size_in_file, block.content.len()))?;
    }
    let hashes: Vec<u8> = blocks
        .iter()
        .flat_map(|block| (hash(&block.content) as u32).to_le_bytes())
        .collect();
    require(cursor.bits(32)? == crc(&hashes))?;
    require(cursor.bits(32)? == cursor.since(start).len() + 4)?;
    require(crc(cursor.since(start)) == cursor.bits(32)?)
}
