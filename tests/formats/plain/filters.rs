//! "Filters".

use super::{Cursor, Seen, require, unfold};
use std::ops::Range;

pub struct Stretch {
    kind: usize,
    range: Range<usize>,
}

pub fn read_list(cursor: &mut Cursor, size: usize, seen: &mut Seen) -> Option<Vec<Stretch>> {
    let (count, mut end, mut stretches) = (cursor.varint()?, 0usize, Vec::new());
    require(count <= 4096)?;
    for _ in 0..count {
        let (kind, start, half) = (
            cursor.bits(8)?,
            end.checked_add(cursor.varint()?)?,
            cursor.varint()?,
        );
        require(kind <= 2 && half <= 128 * 1024 && start <= size && start + 2 * half <= size)?;
        seen.insert(format!("filter {kind}"));
        end = start + 2 * half;
        stretches.push(Stretch {
            kind,
            range: start..end,
        });
    }
    Some(stretches)
}

impl Stretch {
    pub fn undo(self, block: &mut [u8]) {
        match self.kind {
            0 => undo_x86(block, self.range),
            1 => undo_delta(&mut block[self.range], u16::to_le_bytes),
            _ => undo_delta(&mut block[self.range], u16::to_be_bytes),
        }
    }
}

fn undo_x86(block: &mut [u8], range: Range<usize>) {
    let mut position = range.start;
    while position + 4 < range.end {
        if block[position] == 0xE8 {
            let operand = &mut block[position + 1..position + 5];
            let value = i32::from_le_bytes(operand.try_into().unwrap());
            if (-(1 << 24)..1 << 24).contains(&value) {
                let distance =
                    (value - position as i32 + (1 << 24)).rem_euclid(1 << 25) - (1 << 24);
                operand.copy_from_slice(&distance.to_le_bytes());
            }
            position += 4;
        }
        position += 1;
    }
}

fn undo_delta(stretch: &mut [u8], encode: fn(u16) -> [u8; 2]) {
    let (planes, count, mut sum) = (stretch.to_vec(), stretch.len() / 2, 0);
    for index in 0..count {
        sum += unfold(usize::from(planes[index]) + 256 * usize::from(planes[count + index]));
        stretch[2 * index..][..2].copy_from_slice(&encode(sum.rem_euclid(1 << 16) as u16));
    }
}
