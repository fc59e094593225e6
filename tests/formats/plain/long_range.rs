//! "Long-range matches".

use super::preset;
use super::{Cursor, Seen, lz77, require, series, unzigzag};
use std::collections::BTreeMap;

/// The content of a block. `source` gives the bytes at an address.
pub fn undo<'a>(
    list: &[u8],
    residual: &[u8],
    size: usize,
    old_size: u64,
    source: impl Fn(u64, usize) -> Option<&'a [u8]>,
    seen: &mut Seen,
) -> Option<Vec<u8>> {
    let mut cursor = Cursor::new(list);
    let text_size = cursor.varint().filter(|&text_size| text_size <= size)?;
    let text = lz77::decode(cursor, text_size, &preset::predefined(), seen)?;
    let mut cursor = Cursor::new(&text);
    let matches = cursor.varint()?;
    let edits = cursor.varint().filter(|&edits| edits <= size / 4 * 2)?;
    let sizes: Vec<usize> = (0..10).map(|_| cursor.varint()).collect::<Option<_>>()?;
    let symbols = cursor.take(edits)?;
    let counts = [
        matches,
        matches,
        matches,
        edits,
        symbols.iter().filter(|&&symbol| symbol == 255).count(),
    ];
    let mut codes = Vec::new();
    for (count, sizes) in counts.into_iter().zip(sizes.chunks(2)) {
        let streams = [
            cursor.take(count)?,
            cursor.take(sizes[0])?,
            cursor.take(sizes[1])?,
        ];
        codes.push(series::read(streams, seen)?.into_iter().map(|code| code.1));
    }
    require(cursor.bits_left() == 0)?;
    let [gaps, lengths, sources, skips, mut explicit] = codes.try_into().ok()?;

    // For each matched byte: its position, its address, and where its match ends.
    let (mut residual, mut content, mut matched) = (Cursor::new(residual), Vec::new(), Vec::new());
    let (mut end, mut shifts) = (0u64, vec![0u64; 3]);
    for ((gap, length), code) in gaps.zip(lengths).zip(sources) {
        content.extend(residual.take(gap.try_into().ok()?)?);
        let start = content.len();
        let length = usize::try_from(length)
            .ok()?
            .checked_add(12)
            .filter(|&it| it <= size)?;
        let base = match code % 4 {
            1 => end,
            kind => shifts[kind.saturating_sub(1) as usize].wrapping_add(start as u64),
        };
        let address = base.wrapping_add(unzigzag(code / 4) as u64);
        seen.insert(format!(
            "copy from {}",
            if address < old_size { "old" } else { "content" }
        ));
        content.extend(source(address, length)?);
        require(content.len() <= size)?;
        matched.extend(
            (0..length).map(|index| (start + index, address + index as u64, start + length)),
        );
        let shift = address.wrapping_sub(start as u64);
        shifts.remove(
            shifts[..2]
                .iter()
                .position(|&known| known == shift)
                .unwrap_or(2),
        );
        shifts.insert(0, shift);
        end = address + length as u64;
    }
    content.extend(residual.take(residual.bits_left() / 8)?);
    require(content.len() == size)?;

    let (mut next, mut known, mut moves) = (0usize, [0u32; 256], BTreeMap::new());
    for (skip, &symbol) in skips.zip(symbols) {
        next = next.checked_add(skip.try_into().ok()?)?;
        let &(position, address, end) = matched.get(next)?;
        let (bytes, mut word) = (&mut content[position..end.min(position + 4)], [0; 4]);
        word[..bytes.len()].copy_from_slice(bytes);
        let (word, is_old) = (u32::from_le_bytes(word), address < old_size);
        let target = (address as u32).wrapping_add(word) / 512 % 65536;
        let shift = (position as u32).wrapping_sub(address as u32);
        seen.insert(format!(
            "edit {}",
            if symbol % 255 == 0 { symbol } else { 1 }
        ));
        let delta = match symbol {
            0 if is_old => moves
                .get(&target)
                .copied()
                .unwrap_or(0u32)
                .wrapping_sub(shift),
            0 => 0,
            255 => unzigzag(explicit.next()?) as u32,
            _ => known[usize::from(symbol)],
        };
        known[1 + (delta.wrapping_mul(0x9E37_79B1) as usize >> 16) * 254 / 65536] = delta;
        if is_old {
            moves.insert(target, delta.wrapping_add(shift));
        }
        next += bytes.len();
        bytes.copy_from_slice(&word.wrapping_add(delta).to_le_bytes()[..bytes.len()]);
    }
    Some(content)
}
