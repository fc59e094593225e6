//! x86's `call`: the byte E8, then a 32-bit distance to the target.

use crate::platform::simd;

const CALL: u8 = 0xE8;
const CALL_LEN: usize = 5;

/// Calls `visit` with the position of each E8 that has four bytes after it and is not among the four
/// after another. Changing those four bytes therefore does not change the positions.
#[inline(always)]
fn for_each_call<Bytes: AsRef<[u8]>>(mut bytes: Bytes, mut visit: impl FnMut(&mut Bytes, usize)) {
    let (len, mut next) = (bytes.as_ref().len(), 0);
    while let Some(line) = bytes.as_ref().get(next..next + 64 + CALL_LEN) {
        let mut found = 0u64;
        for (index, vector) in line[..64].as_chunks().0.iter().enumerate() {
            found |= u64::from(simd::equal_bytes(vector, &[CALL; 16])) << (16 * index);
        }
        let start = next;
        next += 64;
        while found != 0 {
            let index = found.trailing_zeros() as usize;
            visit(&mut bytes, start + index);
            found &= u64::MAX << CALL_LEN << index;
            next = next.max(start + index + CALL_LEN);
        }
    }
    while next + CALL_LEN <= len {
        if bytes.as_ref()[next] == CALL {
            visit(&mut bytes, next);
            next += CALL_LEN - 1;
        }
        next += 1;
    }
}

#[inline(always)]
fn operand(bytes: &[u8], call: usize) -> i32 {
    i32::from_le_bytes(
        bytes[call + 1..call + CALL_LEN]
            .try_into()
            .expect("four bytes"),
    )
}

/// Wraps `value` to 25 bits with a sign. Real distances are that short; other operands are left alone.
#[inline(always)]
fn near(value: i32) -> i32 {
    value << 7 >> 7
}

/// Adds its position in the block to the operand of each call, or takes it off again.
#[inline(always)]
pub fn shift_targets<const UNDO: bool>(bytes: &mut [u8], start: usize) {
    for_each_call(
        bytes,
        #[inline(always)]
        |bytes, call| {
            let (old, position) = (operand(bytes, call), (start + call) as i32);
            let shifted = near(old.wrapping_add(if UNDO { -position } else { position }));
            let new = std::hint::select_unpredictable(old == near(old), shifted, old);
            bytes[call + 1..call + CALL_LEN].copy_from_slice(&new.to_le_bytes());
        },
    );
}

/// Whether, in a sample, clearly more targets repeat than distances do.
#[inline(always)]
pub fn would_repeat(bytes: &[u8]) -> bool {
    const PIECES: usize = 4;
    const PIECE: usize = 2048;
    let mut seen = [[0; 512]; 2];
    let mut repeats = [0; 2];
    let step = bytes.len() / PIECES;
    for start in (0..PIECES).map(|piece| piece * step) {
        for_each_call(&bytes[start..start + PIECE], |piece, call| {
            let distance = operand(piece, call);
            for (kind, value) in [distance, distance.wrapping_add((start + call) as i32)]
                .into_iter()
                .enumerate()
            {
                let slot = &mut seen[kind][(value as u32).wrapping_mul(0x9E37_79B1) as usize >> 23];
                repeats[kind] += usize::from(
                    std::mem::replace(slot, value) == value && distance == near(distance),
                );
            }
        });
    }
    repeats[1] >= repeats[0] + 5
}
