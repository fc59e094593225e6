//! Writes a byte stream in the cheapest of its four modes.

use super::table::{Description, Lengths};
use super::{
    GROUP, LEAST_FOR_PARTS, MAX_BITS, PARTS, ROUND, canonical_codes, code_lengths, coded_bits,
    histogram, mode, part_size_width,
};
use crate::bits::{BitWriter, varint};
use crate::platform::{Buffer, Cpu};

/// The encoder of one kind of stream. It remembers its last table, as the decoder does.
#[derive(Clone)]
pub struct StreamEncoder {
    lengths: Lengths,
    codes: [u16; 256],
}

impl Default for StreamEncoder {
    fn default() -> Self {
        Self {
            lengths: [0; 256],
            codes: [0; 256],
        }
    }
}

fn write_header(symbols: usize, mode: usize, out: &mut Buffer) {
    out.extend(varint((symbols << 2 | mode) as u64));
}

impl StreamEncoder {
    pub fn write_raw(symbols: &[u8], out: &mut Buffer) {
        write_header(symbols.len(), mode::RAW, out);
        out.extend_from_slice(symbols);
    }

    pub fn write(&mut self, cpu: Cpu, symbols: &[u8], out: &mut Buffer) {
        if symbols.len() < 2 || looks_like_noise(symbols) {
            return Self::write_raw(symbols, out);
        }
        let counts = histogram(symbols);
        if counts[usize::from(symbols[0])] as usize == symbols.len() {
            write_header(symbols.len(), mode::ONE_SYMBOL, out);
            return out.push(symbols[0]);
        }

        let mut lengths = [0; 256];
        code_lengths(&counts, MAX_BITS, &mut lengths);
        let description = Description::new(&lengths, &self.lengths);
        let new_bits = description.bits + coded_bits(&counts, &lengths);
        let covered =
            (counts.iter().zip(self.lengths)).all(|(&count, length)| count == 0 || length > 0);
        let same_bits = covered.then(|| coded_bits(&counts, &self.lengths));
        let (bits, description) = match same_bits {
            Some(same_bits) if same_bits <= new_bits => (same_bits, None),
            _ => (new_bits, Some(description)),
        };
        // A raw stream costs nothing to decode, so a code must save something worth having.
        if bits / 8 + symbols.len() / 64 >= symbols.len() {
            return Self::write_raw(symbols, out);
        }

        let mode = description
            .as_ref()
            .map_or(mode::SAME_TABLE, |_| mode::NEW_TABLE);
        write_header(symbols.len(), mode, out);
        let mut writer = BitWriter::new(out.spare(bits / 8 + 4 * PARTS + 16));
        if let Some(description) = description {
            description.write(&mut writer);
            self.lengths = lengths;
            canonical_codes(&lengths, &mut self.codes);
        }
        let written = cpu.run(
            #[inline(always)]
            || self.write_parts(symbols, writer),
        );
        out.advance(written);
    }

    #[inline(always)]
    fn write_parts(&self, symbols: &[u8], mut writer: BitWriter) -> usize {
        let (groups, tail) = symbols.as_chunks::<GROUP>();
        let parts = if symbols.len() < LEAST_FOR_PARTS {
            1
        } else {
            PARTS
        };
        let (sizes_at, size_width) = (writer.position(), part_size_width(symbols.len()) as usize);
        let mut sizes = [0; PARTS];
        for _ in 1..parts {
            writer.write(0, size_width as u32);
        }
        for (part, size) in sizes.iter_mut().enumerate().take(parts) {
            let start = writer.position();
            let mut next = part;
            while let Some(group) = groups.get(next) {
                self.write_group(group, &mut writer);
                next += parts;
            }
            if next == groups.len() {
                self.write_group(tail, &mut writer);
            }
            *size = writer.position() - start;
        }
        for (part, &size) in sizes[..parts - 1].iter().enumerate() {
            writer.patch(sizes_at + part * size_width, size as u32);
        }
        writer.finish()
    }

    #[inline(always)]
    fn write_group(&self, group: &[u8], writer: &mut BitWriter) {
        // Joined apart from the writer, so that one group does not wait for the one before.
        let (mut bits, mut width) = (0, 0);
        for &symbol in group {
            bits |= u64::from(self.codes[usize::from(symbol)]) << width;
            width += u32::from(self.lengths[usize::from(symbol)]);
        }
        writer.write(bits, width);
    }
}

/// Tells from a sample whether the bytes are too evenly spread to shrink, which spares counting
/// them all.
fn looks_like_noise(symbols: &[u8]) -> bool {
    const RUNS: usize = 128;
    const SAMPLE: usize = RUNS * ROUND;
    if symbols.len() < 8 * SAMPLE {
        return false;
    }
    let mut counts = [0usize; 256];
    for run in symbols.chunks_exact(symbols.len() / RUNS).take(RUNS) {
        for &symbol in &run[..ROUND] {
            counts[usize::from(symbol)] += 1;
        }
    }
    // Two samples of noise are equal once in 256 times; a tenth more would save under 2%.
    let equal_pairs: usize = counts
        .iter()
        .map(|count| count * count.saturating_sub(1))
        .sum();
    equal_pairs * 256 < SAMPLE * SAMPLE * 11 / 10
}
