//! Decides which regions of a text to filter.

use super::{Filter, FilterRegion, arm64, layouts, x86};
use crate::codec::stages::survey::survey;
use crate::codec::stages::wariness::Wariness;
use crate::platform::Cpu;
use std::ops::Range;

/// Records up to this length may gain only from the row above, which a quick opinion does not see.
const LONGEST_PIXEL: usize = 4;

/// What the bytes of a step seem to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    X86,
    Arm64 { skip: usize },
    Records { len: usize },
}

/// Tells by compressing samples what an array's filter is worth.
pub trait Judge {
    /// A quick opinion, which needs no layout.
    fn may_pay(&mut self, array: &[u8], record_len: usize) -> bool;
    fn pays(&mut self, region: &FilterRegion) -> bool;
}

/// Looks at `text` in steps of `step` bytes.
pub fn choose(
    cpu: Cpu,
    text: &[u8],
    step: usize,
    mut wariness: Wariness,
    judge: &mut impl Judge,
) -> Vec<FilterRegion> {
    let steps = (text.len() + step / 2) / step;
    let start_of = |index: usize| {
        if index < steps.max(1) {
            index * step
        } else {
            text.len()
        }
    };
    let look_at = |index: usize| {
        let bytes = Some(&text[start_of(index)..start_of(index + 1)])
            .filter(|it| it.len() >= 2 * layouts::MIN_BYTES)?;
        cpu.run_widest(
            #[inline(always)]
            |cpu| look(cpu, bytes),
        )
    };
    let mut looks = match wariness.is_hasty() {
        true => survey(steps.max(1), look_at),
        false => (0..steps.max(1)).map(look_at).collect(),
    };
    for index in 2..looks.len() {
        if looks[index - 2].is_some() && looks[index - 2] == looks[index] {
            looks[index - 1] = looks[index];
        }
    }
    let (mut regions, mut first) = (Vec::new(), 0);
    for group in looks.chunk_by(|a, b| a == b) {
        let range = start_of(first)..start_of(first + group.len());
        first += group.len();
        match group[0] {
            None => {}
            Some(Look::X86) => {
                let filter = if x86::is_64_bit(&text[range.clone()]) {
                    Filter::X86_64
                } else {
                    Filter::X86
                };
                regions.extend(cut(filter, range, 2, usize::MAX))
            }
            Some(Look::Arm64 { skip }) => {
                let start = range.start + skip;
                let phase =
                    arm64::page_phase(&text[start..range.end.min(start + (128 << 10))], start);
                regions.extend(cut(
                    Filter::Arm64 { phase },
                    start..range.end,
                    4,
                    usize::MAX,
                ));
            }
            // One layout speaks for a long region, but not for ever.
            Some(Look::Records { len }) => {
                for range in pieces(range, 2, 2 << 20) {
                    if wariness.is_hasty()
                        && !layouts::delta_lowers_entropy(&text[range.clone()], len)
                    {
                        continue;
                    }
                    let is_minor = wariness.is_hasty() && 4 * range.len() < text.len();
                    let pieces = wariness.attempt(range.len(), || {
                        if is_minor
                            && len > LONGEST_PIXEL
                            && !judge.may_pay(&text[range.clone()], len)
                        {
                            return None;
                        }
                        let (layout, skip) = cpu.run(
                            #[inline(always)]
                            || layouts::layout(&text[range.clone()], len),
                        );
                        // Long enough for the planes to pay for their tables, and for the first row not to matter.
                        let wanted = (len << 15).max(layout.row * len * 128).max(256 << 10);
                        let whole = FilterRegion {
                            filter: Filter::Array(layout),
                            range: range.start + skip..range.end,
                        };
                        judge
                            .pays(&whole)
                            .then(|| cut(whole.filter, whole.range, 2 * len, wanted))
                    });
                    regions.extend(pieces.into_iter().flatten());
                }
            }
        }
    }
    regions
}

#[inline(always)]
fn look(cpu: Cpu, bytes: &[u8]) -> Option<Look> {
    if x86::is_code(cpu, bytes) {
        Some(Look::X86)
    } else if let Some(skip) = arm64::alignment(bytes) {
        Some(Look::Arm64 { skip })
    } else {
        layouts::record_len(bytes).map(|len| Look::Records { len })
    }
}

/// Pieces of about equal length, each a multiple of `unit` and at most `most`.
fn pieces(range: Range<usize>, unit: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let units = range.len() / unit;
    let len = units.div_ceil(units.div_ceil(most / unit)) * unit;
    let end = range.start + units * unit;
    (range.start..end)
        .step_by(len)
        .map(move |start| start..end.min(start + len))
}

fn cut(
    filter: Filter,
    range: Range<usize>,
    unit: usize,
    wanted: usize,
) -> impl Iterator<Item = FilterRegion> {
    pieces(range, unit, wanted.min(filter.max_len())).map(move |range| FilterRegion {
        filter: filter.clone(),
        range,
    })
}
