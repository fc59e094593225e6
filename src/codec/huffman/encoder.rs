//! Encodes Huffman streams, with a new table or the previous one.
#![allow(unsafe_code)]

use super::table::{Lengths, TableHeader};
use super::{
    GROUP, MAX_BITS, MIN_INTERLEAVED, SUBSTREAMS, WIDTH_SHIFT, canonical_codes, code_lengths,
    coded_bits, substream_size_width,
};
use crate::bits::BitWriter;
use crate::platform::{Buffer, Cpu, hot_loop};

pub type Scratch = Vec<[u64; SUBSTREAMS]>;

/// Remembers its last table, as the decoder does.
#[derive(Clone)]
pub struct Encoder {
    lengths: Lengths,
    codes: [u16; 256],
}

impl Default for Encoder {
    fn default() -> Self {
        Self {
            lengths: [0; 256],
            codes: [0; 256],
        }
    }
}

/// The cheaper of a new table and the last one.
pub struct Plan {
    pub bits: usize,
    new_table: Option<(Lengths, TableHeader)>,
}

impl Plan {
    pub fn has_new_table(&self) -> bool {
        self.new_table.is_some()
    }
}

impl Encoder {
    pub fn set_table(&mut self, lengths: &Lengths) {
        self.lengths = *lengths;
        canonical_codes(lengths, &mut self.codes);
    }

    /// The size of `symbols` in the previous table, or `None` if that lacks one of them.
    pub fn bits_of(&self, symbols: &[u8]) -> Option<usize> {
        let lengths = symbols
            .iter()
            .map(|&symbol| usize::from(self.lengths[usize::from(symbol)]));
        lengths
            .clone()
            .all(|length| length > 0)
            .then(|| lengths.sum())
    }

    /// Writes a few symbols with the previous table, without interleaving.
    pub fn write_serial(&self, symbols: &[u8], writer: &mut BitWriter) {
        symbols
            .chunks(GROUP)
            .for_each(|group| self.write_group(group, writer));
    }

    /// The cheaper of a new table and the last one, if that takes fewer than `max_bits`. At least two
    /// symbols must have a count, and `entropy` is theirs.
    pub fn plan(&self, counts: &[u32; 256], entropy: usize, max_bits: usize) -> Option<Plan> {
        let (mut used, mut covered) = (0, true);
        for (&count, &length) in counts.iter().zip(&self.lengths) {
            used += u32::from(count > 0);
            covered &= (count == 0) | (length > 0);
        }
        let same = covered.then(|| Plan {
            bits: coded_bits(counts, &self.lengths),
            new_table: None,
        });
        let same = same.filter(|it| it.bits < max_bits);
        let to_beat = same.as_ref().map_or(max_bits, |it| it.bits);
        // Building a table takes far longer than coding a short stream, and few headers are smaller than this.
        let least_header = 12 + 2 * used as usize;
        if entropy + least_header >= to_beat {
            return same;
        }
        let mut lengths = [0; 256];
        code_lengths(counts, MAX_BITS, &mut lengths);
        let header = TableHeader::new(&lengths, &self.lengths);
        let bits = header.bits + coded_bits(counts, &lengths);
        let new_table = Some((lengths, header));
        (bits < to_beat)
            .then_some(Plan { bits, new_table })
            .or(same)
    }

    pub fn write(
        &mut self,
        cpu: Cpu,
        plan: &Plan,
        symbols: &[u8],
        scratch: &mut Scratch,
        out: &mut Buffer,
    ) {
        let mut writer = BitWriter::new(out.spare(plan.bits / 8 + 4 * SUBSTREAMS + 16));
        if let Some((lengths, header)) = &plan.new_table {
            header.write(&mut writer);
            self.set_table(lengths);
        }
        let joined = self.join_rounds(cpu, symbols, scratch);
        let written = hot_loop!(cpu, || self.write_substreams(symbols, joined, writer));
        out.advance(written);
    }

    /// Concatenates the codes of each group with AVX-512, for as many rounds as it can. Without
    /// AVX-512 the result is empty.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    fn join_rounds<'a>(
        &self,
        cpu: Cpu,
        symbols: &[u8],
        scratch: &'a mut Scratch,
    ) -> &'a [[u64; SUBSTREAMS]] {
        #[cfg(target_arch = "x86_64")]
        if cpu.has_avx512() && symbols.len() >= MIN_INTERLEAVED {
            let rounds = symbols.len() / super::ROUND - 1;
            scratch.resize(rounds.max(scratch.len()), [0; _]);
            let joined = &mut scratch[..rounds];
            // SAFETY: the processor has the features.
            unsafe { super::avx512::join_rounds(&self.lengths, &self.codes, symbols, joined) };
            return joined;
        }
        &[]
    }

    #[inline(always)]
    fn write_substreams(
        &self,
        symbols: &[u8],
        joined: &[[u64; SUBSTREAMS]],
        mut writer: BitWriter,
    ) -> usize {
        let (groups, tail) = symbols.as_chunks::<GROUP>();
        let substreams = if symbols.len() < MIN_INTERLEAVED {
            1
        } else {
            SUBSTREAMS
        };
        let sizes_at = writer.position();
        let size_width = substream_size_width(symbols.len()) as usize;
        let mut sizes = [0; SUBSTREAMS];
        for _ in 1..substreams {
            writer.write(0, size_width as u32);
        }
        for (substream, size) in sizes.iter_mut().enumerate().take(substreams) {
            let start = writer.position();
            for round in joined {
                let group = round[substream];
                writer.write(group % (1 << WIDTH_SHIFT), (group >> WIDTH_SHIFT) as u32);
            }
            let mut next = joined.len() * SUBSTREAMS + substream;
            while let Some(group) = groups.get(next) {
                self.write_group(group, &mut writer);
                next += substreams;
            }
            if next == groups.len() {
                self.write_group(tail, &mut writer);
            }
            *size = writer.position() - start;
        }
        for (substream, &size) in sizes[..substreams - 1].iter().enumerate() {
            writer.patch(sizes_at + substream * size_width, size as u32);
        }
        writer.finish()
    }

    #[inline(always)]
    fn write_group(&self, group: &[u8], writer: &mut BitWriter) {
        // Joining the codes outside the writer lets a group start before the last is written.
        let (mut bits, mut width) = (0, 0);
        for &symbol in group {
            bits |= u64::from(self.codes[usize::from(symbol)]) << width;
            width += u32::from(self.lengths[usize::from(symbol)]);
        }
        writer.write(bits, width);
    }
}
