//! Writes the columns of a row group as streams, and describes them in its header.

use super::inference::{Coding, EncodingSelector, IntegerColumn, ValueType};
use super::predictor::{Cell, CodeKind, Predictor, PredictorState, cell};
use super::{Output, Span, TextStream, flags, padded, part, series};
use crate::bits::{varint, zigzag};
use crate::codec::matching::MatchPolicy;
use crate::platform::{Buffer, Cpu, hot_loop, simd};

/// A shorter stream does not pay for an entropy code of its own, so it joins the other short
/// streams.
pub const MIN_LONG_STREAM: usize = 320;

pub struct Writer {
    cpu: Cpu,
    pub selector: EncodingSelector,
    /// The row group's parts. The first stays empty, since long streams go straight to the output.
    parts: [Vec<u8>; part::COUNT],
    series: series::Writer,
    state: PredictorState,
}

impl Writer {
    pub fn new(cpu: Cpu, selector: EncodingSelector) -> Self {
        Self {
            cpu,
            selector,
            parts: Default::default(),
            series: series::Writer::default(),
            state: PredictorState::default(),
        }
    }

    /// Completes the row group that began at `start` of the output, and returns its parts' lengths.
    pub fn finish(&mut self, start: usize, out: &mut Output) -> [usize; part::COUNT] {
        let mut lens = self.parts.each_ref().map(Vec::len);
        lens[part::LONG_STREAMS] = out.text.len() - start;
        for (index, bytes) in self.parts.iter_mut().enumerate() {
            // A very short part is not worth a segment of its own, and extends the previous one.
            if bytes.len() >= MIN_LONG_STREAM / 2 || index == part::SHORT_TEXTS {
                out.begin(match_policy_of_part(index));
            }
            out.text.extend_from_slice(bytes);
            bytes.clear();
        }
        lens
    }

    pub fn number(&mut self, number: usize) {
        self.parts[part::HEADER].extend(varint(number as u64));
    }

    /// Text goes to [`part::SHORT_TEXTS`] if it is short, and a series to [`part::SHORT_SERIES`].
    pub fn stream(&mut self, bytes: &[u8], short_part: usize, out: &mut Output) {
        if bytes.len() < MIN_LONG_STREAM {
            return self.parts[short_part].extend_from_slice(bytes);
        }
        out.begin(match_policy_of_part(short_part));
        out.text.extend_from_slice(bytes);
    }

    /// For a column of integers, `integers` holds its description, its own cells and those of the
    /// column that predicts it, and whether it predicts other columns.
    pub fn column(
        &mut self,
        content: &[u8],
        values: &[Span],
        integers: Option<(&IntegerColumn, [&[Cell]; 2], bool)>,
        depth: usize,
        out: &mut Output,
    ) {
        let Some((integers, [cells, other], is_kept)) = integers else {
            return self.text(content, values, out);
        };
        self.integers(integers.coding, is_kept, cells, other, out);
        if let Some((format, step)) = &integers.numbers {
            self.parts[part::HEADER].extend(varint(*step as u64));
            format.write(&mut self.parts[part::HEADER]);
        }
        let table_type = match integers.table.is_empty() {
            true => ValueType::Unexamined,
            false => self.selector.examine(content, &integers.table),
        };
        for (values, value_type) in [
            (&integers.table, &table_type),
            (&integers.inner, &integers.inner_type),
        ] {
            if !values.is_empty() {
                let mut cells = vec![0; values.len()];
                let inner =
                    (self.selector).choose(content, values, value_type, &mut cells, depth + 1);
                let inner = inner.as_ref().map(|it| (it, [&cells[..], &[]], false));
                self.column(content, values, inner, depth + 1, out);
            }
        }
    }

    fn text(&mut self, content: &[u8], values: &[Span], out: &mut Output) {
        let has_one_width = values[0].len > 0 && values.iter().all(|it| it.len == values[0].len);
        let width = has_one_width.then_some(values[0].len as usize);
        let mut len = join(content, values, !has_one_width, &mut out.text);
        let count_newlines = |text: &[u8]| simd::count(text, |byte| byte == b'\n');
        let is_counted =
            !has_one_width && count_newlines(&out.text.spare(len)[..len]) > values.len();
        if is_counted {
            let lengths = Vec::from_iter(values.iter().map(|it| cell(it.len.into(), false)));
            let (coding, flags_at) = (
                self.selector.estimator.best_alone(&lengths, false),
                self.parts[part::HEADER].len(),
            );
            self.integers(coding, false, &lengths, &[], out);
            self.parts[part::HEADER][flags_at] |= flags::COUNTED_TEXT;
            len = join(content, values, false, &mut out.text);
            self.number(len);
        } else {
            self.parts[part::HEADER].push(flags::TEXT);
            self.number(width.map_or(2 * len, |width| 2 * width + 1));
        }
        let (start, stream) = (out.text.len(), &out.text.spare(len)[..len]);
        if len < MIN_LONG_STREAM {
            return self.parts[part::SHORT_TEXTS].extend_from_slice(stream);
        }
        let (match_policy, range) = (match_policy_of(stream), start..start + len);
        out.begin(match_policy);
        out.text.advance(len);
        out.text_streams
            .extend((!is_counted).then_some(TextStream { range, width }));
    }

    pub fn integers(
        &mut self,
        coding: Coding,
        is_kept: bool,
        cells: &[Cell],
        other: &[Cell],
        out: &mut Output,
    ) {
        let (predictor, argument) = match coding.predictor {
            Predictor::FrameOfReference(reference) => (0, Some(zigzag(reference))),
            Predictor::Previous => (1, None),
            Predictor::Trend => (2, None),
            Predictor::Successor => (3, None),
            Predictor::Keyed(column) => (4, Some(column as u64)),
            Predictor::Beside(column) => (5, Some(column as u64)),
        };
        let kind = match coding.code_kind {
            CodeKind::Difference => flags::NUMBERS,
            CodeKind::Index => flags::DICTIONARY,
            CodeKind::Age => flags::DICTIONARY | flags::BY_AGE,
        };
        self.parts[part::HEADER]
            .push(kind | (u8::from(is_kept) * flags::KEPT) | predictor << flags::PREDICTOR_SHIFT);
        self.parts[part::HEADER].extend(argument.into_iter().flat_map(varint));
        let mut writer = std::mem::take(&mut self.series);
        let slots = hot_loop!(self.cpu, || {
            let (slots, mut codes) = (coding.predictor.slots(cells, other), [0; series::BATCH]);
            self.state.reset(slots);
            writer.clear();
            for (index, cells) in cells.chunks(series::BATCH).enumerate() {
                let other = other.get(index * series::BATCH..).unwrap_or_default();
                let (kind, state) = (coding.code_kind, &mut self.state);
                (coding.predictor).encode(kind, state, cells, other, &mut codes);
                writer.write(&codes[..cells.len()]);
            }
            slots
        });
        if coding.predictor.has_table() {
            self.number(slots.ilog2() as usize);
        }
        let streams = writer.streams();
        self.number(streams[1].len());
        self.number(streams[2].len());
        for stream in streams {
            self.stream(stream, part::SHORT_SERIES, out);
        }
        self.series = writer;
    }
}

/// Writes the values after the end of `out`, without claiming that room. Returns their length.
fn join(content: &[u8], values: &[Span], as_lines: bool, out: &mut Buffer) -> usize {
    const MOVE: usize = 32;
    let end_len = usize::from(as_lines);
    let len: usize = values.iter().map(|it| it.len as usize + end_len).sum();
    let (room, mut at) = (out.spare(len + MOVE + 1), 0);
    for value in values {
        let end = at + value.len as usize;
        if value.len as usize <= MOVE {
            room[at..at + MOVE].copy_from_slice(&padded::<MOVE>(content, value.start as usize, 0));
        } else {
            room[at..end].copy_from_slice(&content[value.range()]);
        }
        room[end] = b'\n';
        at = end + end_len;
    }
    len
}

fn match_policy_of_part(part: usize) -> MatchPolicy {
    match part {
        part::SHORT_SERIES => MatchPolicy::LongOnly,
        _ => MatchPolicy::AnyLength,
    }
}

/// With a small alphabet, as in hashes or DNA, short matches occur by chance and cost more than
/// literals.
fn match_policy_of(text: &[u8]) -> MatchPolicy {
    const MAX_DIFFERENT: usize = 20;
    let mut is_used = [false; 256];
    text.iter()
        .step_by((text.len() / 512) | 1)
        .for_each(|&byte| is_used[usize::from(byte)] = true);
    match is_used.iter().filter(|&&is_used| is_used).count() {
        ..=MAX_DIFFERENT => MatchPolicy::LongOnly,
        _ => MatchPolicy::AnyLength,
    }
}
