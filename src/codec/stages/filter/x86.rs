//! BCJ (branch, call, jump) for x86, like the filter of that name in xz: relative targets become
//! absolute.
//!
//! It converts the 32-bit displacement of `call` (opcode E8), and in 64-bit code also that of the
//! commonest RIP-relative instructions: an opcode from 80 to 8F, followed by a ModRM byte of the
//! form 00xxx101.

use crate::platform::Cpu;

const CALL: u8 = 0xE8;
const OPERAND: usize = 4;

#[inline(always)]
fn addresses_data(opcode: u8, next: u8) -> bool {
    (opcode & 0xF0 == 0x80) & (next & 0xC7 == 0x05)
}

/// Calls `visit` with the position of each complete operand. Opcodes inside an operand are skipped,
/// so changing the operands does not change which positions are visited.
#[inline(always)]
fn for_each_operand<const WITH_DATA: bool, Bytes: AsRef<[u8]>>(
    cpu: Cpu,
    mut bytes: Bytes,
    mut visit: impl FnMut(&mut Bytes, usize),
) {
    const LINES: usize = 32;
    let (len, mut next, mut start) = (bytes.as_ref().len(), 0, 0);
    // Candidates are first listed, four at a time, because a loop over each line's hits would
    // mispredict its exit.
    let mut listed = [0u16; 64 * LINES + 4];
    while let Some(batch) = bytes.as_ref()[start..].first_chunk::<{ 64 * LINES + 2 + OPERAND }>() {
        let mut count = 0;
        for line in 0..LINES {
            let [opcodes, following] = [0, 1].map(|skip| {
                batch[64 * line + skip..]
                    .first_chunk::<64>()
                    .expect("it is longer")
            });
            let mut found = cpu.positions(opcodes, |byte| byte == CALL);
            if WITH_DATA {
                found |= cpu.positions(opcodes, |byte| byte & 0xF0 == 0x80)
                    & cpu.positions(following, |byte| byte & 0xC7 == 0x05);
            }
            let end = count + found.count_ones() as usize;
            loop {
                for slot in &mut listed[count % (64 * LINES)..][..4] {
                    *slot = (64 * line) as u16 + found.trailing_zeros() as u16;
                    found &= found.wrapping_sub(1);
                }
                count += 4;
                if found == 0 {
                    break;
                }
            }
            count = end;
        }
        for &index in &listed[..count] {
            let position = start + usize::from(index);
            if position >= next {
                let at = position + 1 + usize::from(WITH_DATA && bytes.as_ref()[position] != CALL);
                visit(&mut bytes, at);
                next = at + OPERAND;
            }
        }
        start += 64 * LINES;
    }
    next = next.max(start);
    while next + OPERAND < len {
        let (opcode, following) = (bytes.as_ref()[next], bytes.as_ref()[next + 1]);
        let is_data = WITH_DATA && addresses_data(opcode, following) && next + 1 + OPERAND < len;
        next += 1 + usize::from(is_data);
        if is_data || opcode == CALL {
            visit(&mut bytes, next);
            next += OPERAND;
        }
    }
}

#[inline(always)]
fn operand(bytes: &[u8], at: usize) -> i32 {
    i32::from_le_bytes(bytes[at..at + OPERAND].try_into().expect("four bytes"))
}

/// Sign-extends the low 25 bits. Real displacements fit in those; other operands are left alone.
#[inline(always)]
fn near(value: i32) -> i32 {
    value << 7 >> 7
}

/// Adds to each operand the position of the byte before it, or with `UNDO` subtracts it.
#[inline(always)]
pub fn shift_targets<const UNDO: bool, const WITH_DATA: bool>(
    cpu: Cpu,
    bytes: &mut [u8],
    start: usize,
) {
    for_each_operand::<WITH_DATA, _>(
        cpu,
        bytes,
        #[inline(always)]
        |bytes, at| {
            let (old, position) = (operand(bytes, at), (start + at - 1) as i32);
            let shifted = near(old.wrapping_add(if UNDO { -position } else { position }));
            let new = std::hint::select_unpredictable(old == near(old), shifted, old);
            bytes[at..at + OPERAND].copy_from_slice(&new.to_le_bytes());
        },
    );
}

/// Tells 64-bit code by its many REX.W prefixes (48). In 32-bit code, data operands are absolute
/// already.
#[inline(always)]
pub fn is_64_bit(code: &[u8]) -> bool {
    const PIECE: usize = 256;
    let pieces = (code.chunks_exact(PIECE)).step_by(code.len() / PIECE / 16 + 1);
    let is_prefix = |pair: &&[u8]| (pair[0] == 0x48) & (pair[1] & 0xF0 == 0x80);
    let prefixed = |piece: &[u8]| piece.windows(2).filter(is_prefix).count();
    pieces.clone().map(prefixed).sum::<usize>() > pieces.count() * PIECE / 128
}

/// Whether the bytes look like x86 code: in a sample, call targets repeat clearly more often than
/// displacements.
#[inline(always)]
pub fn is_code(cpu: Cpu, bytes: &[u8]) -> bool {
    const PIECES: usize = 4;
    const PIECE: usize = 2048 + 6;
    let mut seen = [[0; 512]; 2];
    let mut repeats = [0; 2];
    let step = bytes.len() / PIECES;
    for start in (0..PIECES).map(|piece| piece * step) {
        for_each_operand::<false, _>(cpu, &bytes[start..start + PIECE], |piece, at| {
            let distance = operand(piece, at);
            let target = distance.wrapping_add((start + at) as i32);
            for (kind, value) in [(0, distance), (1, target)] {
                let slot = &mut seen[kind][(value as u32).wrapping_mul(0x9E37_79B1) as usize >> 23];
                let is_repeat = std::mem::replace(slot, value) == value;
                repeats[kind] += usize::from(is_repeat && distance == near(distance));
            }
        });
    }
    repeats[1] >= repeats[0] + 5
}
