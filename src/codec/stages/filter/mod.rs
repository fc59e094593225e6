//! Reversible rewrites of stretches of a block, which make machine code and 16-bit measurements far
//! more compressible. The chunks of a payload hold the filtered bytes.

mod calls;
mod samples;

use crate::bits::{ByteReader, varint};
use crate::codec::Fault;
use crate::platform::{Buffer, Cpu};
use std::ops::Range;

/// The longest stretch, and the step in which the encoder decides.
pub const MAX_STRETCH: usize = 256 << 10;
/// Less data than this does not pay for a trial.
const MIN_STRETCH: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    /// The relative targets of x86 calls become absolute, and so repeat.
    Calls = 0,
    /// 16-bit numbers become differences: all their low bytes, then all their high bytes.
    LittleEndian = 1,
    BigEndian = 2,
}

impl Filter {
    pub const ALL: [Self; 3] = [Self::Calls, Self::LittleEndian, Self::BigEndian];

    pub fn name(self) -> &'static str {
        ["x86", "delta16le", "delta16be"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub filter: Filter,
    pub range: Range<usize>,
}

impl Stretch {
    /// Where the filtered bytes change their character.
    pub fn seams(&self) -> impl Iterator<Item = usize> + use<> {
        let Range { start, end } = self.range;
        let seams = if self.filter == Filter::Calls { 0 } else { 3 };
        [start, start.midpoint(end), end].into_iter().take(seams)
    }

    /// Fills its range of `filtered` from that of `content`.
    pub fn apply(&self, cpu: Cpu, content: &[u8], filtered: &mut [u8]) {
        let (from, to) = (
            &content[self.range.clone()],
            &mut filtered[self.range.clone()],
        );
        cpu.run(
            #[inline(always)]
            || match self.filter {
                Filter::Calls => {
                    to.copy_from_slice(from);
                    calls::shift_targets::<true>(to, self.range.start);
                }
                Filter::LittleEndian => samples::split::<false>(from, to),
                Filter::BigEndian => samples::split::<true>(from, to),
            },
        )
    }

    pub fn undo(&self, cpu: Cpu, block: &mut [u8], scratch: &mut Buffer) {
        let bytes = &mut block[self.range.clone()];
        if self.filter != Filter::Calls {
            scratch.clear();
            scratch.extend_from_slice(bytes);
        }
        cpu.run(
            #[inline(always)]
            || match self.filter {
                Filter::Calls => calls::shift_targets::<false>(bytes, self.range.start),
                Filter::LittleEndian => samples::join::<false>(scratch, bytes),
                Filter::BigEndian => samples::join::<true>(scratch, bytes),
            },
        )
    }
}

/// The stretches of `content` that are worth filtering. `packed_len` tells what a few KiB compress to,
/// with a new chunk at the given seam.
pub fn choose(
    cpu: Cpu,
    content: &[u8],
    mut packed_len: impl FnMut(&[u8], usize) -> usize,
) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (index, bytes) in content
        .chunks(MAX_STRETCH)
        .enumerate()
        .filter(|(_, bytes)| bytes.len() >= MIN_STRETCH)
    {
        let start = index * MAX_STRETCH;
        let guess = cpu.run(
            #[inline(always)]
            || {
                if calls::would_repeat(bytes) {
                    Some((Filter::Calls, 0))
                } else {
                    samples::guess_layout(bytes)
                }
            },
        );
        let Some((filter, skip)) = guess else {
            continue;
        };
        let range = start + skip..start + skip + (bytes.len() - skip) / 2 * 2;
        // One trial speaks for the next few stretches as well.
        let continues = index % 4 > 0
            && stretches
                .last()
                .is_some_and(|last| last.filter == filter && last.range.end + 2 >= range.start);
        if filter == Filter::Calls
            || continues
            || wins_trial(cpu, filter, &content[range.clone()], &mut packed_len)
        {
            stretches.push(Stretch { filter, range });
        }
    }
    stretches
}

/// A trial sees no far matches, which differences can spoil, so the filter must win clearly.
fn wins_trial(
    cpu: Cpu,
    filter: Filter,
    bytes: &[u8],
    packed_len: &mut impl FnMut(&[u8], usize) -> usize,
) -> bool {
    const PIECE: usize = 2048;
    const PIECES: usize = 6;
    let pieces = bytes
        .chunks_exact(bytes.len() / PIECES / 2 * 2)
        .take(PIECES);
    let plain = pieces
        .map(|piece| &piece[..PIECE])
        .collect::<Vec<_>>()
        .concat();
    let mut filtered = vec![0; plain.len()];
    Stretch {
        filter,
        range: 0..plain.len(),
    }
    .apply(cpu, &plain, &mut filtered);
    packed_len(&filtered, plain.len() / 2) * 100 < packed_len(&plain, 0) * 85
}

pub fn write_list(stretches: &[Stretch], out: &mut Buffer) {
    out.extend(varint(stretches.len() as u64));
    let mut end = 0;
    for Stretch { filter, range } in stretches {
        out.push(*filter as u8);
        out.extend(varint((range.start - end) as u64).chain(varint(range.len() as u64 / 2)));
        end = range.end;
    }
}

/// Reads the list at the start of the payload for `content_len` bytes.
pub fn read_list(input: &mut ByteReader, content_len: usize) -> Result<Vec<Stretch>, Fault> {
    const MAX_STRETCHES: usize = 4096;
    let (count, mut end) = (input.count(MAX_STRETCHES).ok_or(Fault::Field)?, 0);
    let read = |_| {
        let filter = *Filter::ALL.get(usize::from(input.byte()?))?;
        let start = end + input.count(content_len - end)?;
        end = start + 2 * input.count(MAX_STRETCH.min(content_len - start) / 2)?;
        Some(Stretch {
            filter,
            range: start..end,
        })
    };
    (0..count)
        .map(read)
        .collect::<Option<_>>()
        .ok_or(Fault::Field)
}
