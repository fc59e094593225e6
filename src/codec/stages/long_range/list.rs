//! Serializes a block's matches and edits as a text of streams, which is then compressed like any
//! other.

use super::compare::common_len;
use super::edits::{self, DeltaModel, EditSite};
use super::{LongMatch, MIN_MATCH};
use crate::bits::{ByteReader, unzigzag, varint, zigzag};
use crate::codec::matching::{MatchPolicy, Segment};
use crate::codec::stages::series::{self, BATCH};
use crate::platform::Cpu;

/// The bytes that an edit covers, unless its copy ends sooner.
const WORD: usize = 4;
/// A shorter stream shares its entropy code with the one before it.
const MIN_SEGMENT: usize = 200;

/// The bases that a source address is coded against: the end of the last source, and the
/// continuations of the last three alignments, which work like repeat offsets.
#[derive(Default)]
struct SourceBases {
    end: u64,
    shifts: [u64; 3],
}

impl SourceBases {
    fn at(&self, start: usize) -> [u64; 4] {
        let [first, second, third] = self.shifts.map(|shift| shift.wrapping_add(start as u64));
        [first, self.end, second, third]
    }

    fn record(&mut self, copy: LongMatch) {
        let shift = copy.source.wrapping_sub(copy.start as u64);
        let [first, second, third] = self.shifts;
        self.end = copy.source.wrapping_add(copy.len as u64);
        if shift != first {
            self.shifts = [shift, first, if shift == second { third } else { second }];
        }
    }
}

fn word(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .take(WORD)
        .rfold(0, |word, &byte| word << 8 | u32::from(byte))
}

#[derive(Clone, Default)]
pub struct Streams {
    pub text: Vec<u8>,
    pub segments: Vec<Segment>,
}

impl Streams {
    /// `aligned` holds each match's source bytes at the match's position.
    #[inline(always)]
    pub fn new(copies: &[LongMatch], content: &[u8], aligned: &[u8], old_len: u64) -> Self {
        let [mut gaps, mut lens, mut sources, mut skips, mut explicit] = [const { Vec::new() }; 5];
        let mut bases = SourceBases::default();
        let mut model = None::<DeltaModel>;
        let mut symbols = Vec::new();
        let (mut end, mut skipped) = (0, 0);
        for &copy in copies {
            gaps.push((copy.start - std::mem::replace(&mut end, copy.range().end)) as u64);
            lens.push((copy.len - MIN_MATCH) as u64);
            let codes = bases
                .at(copy.start)
                .into_iter()
                .zip(0..)
                .map(|(base, kind)| {
                    zigzag(copy.source.wrapping_sub(base) as i64)
                        .saturating_mul(4)
                        .saturating_add(kind)
                });
            sources.push(codes.min().expect("there are bases"));
            bases.record(copy);
            let mut position = copy.start;
            loop {
                let equal = common_len(&content[position..end], &aligned[position..end]);
                (position, skipped) = (position + equal, skipped + equal);
                if position == end {
                    break;
                }
                let address = copy.source + (position - copy.start) as u64;
                let site = EditSite {
                    position,
                    address,
                    word: word(&aligned[position..end]),
                    is_old: address < old_len,
                };
                let delta = word(&content[position..end]).wrapping_sub(site.word);
                skips.push(std::mem::take(&mut skipped) as u64);
                symbols.push(model.get_or_insert_default().encode(site, delta));
                explicit.extend(
                    (symbols.last() == Some(&edits::NEW)).then(|| zigzag((delta as i32).into())),
                );
                position = end.min(position + WORD);
            }
        }
        let writers = [&gaps, &lens, &sources, &skips, &explicit].map(|codes| {
            let mut writer = series::Writer::default();
            codes.chunks(BATCH).for_each(|batch| writer.write(batch));
            writer
        });
        let sizes = writers
            .iter()
            .flat_map(|writer| writer.streams().map(<[u8]>::len).into_iter().skip(1));
        let head = [copies.len(), symbols.len()].into_iter().chain(sizes);
        let mut streams = Self {
            text: head.flat_map(|number| varint(number as u64)).collect(),
            segments: Vec::new(),
        };
        for bytes in [&symbols[..]]
            .into_iter()
            .chain(writers.iter().flat_map(series::Writer::streams))
        {
            if bytes.len() >= MIN_SEGMENT {
                streams.segments.push(Segment {
                    start: streams.text.len(),
                    match_policy: MatchPolicy::LongOnly,
                });
            }
            streams.text.extend_from_slice(bytes);
        }
        streams
    }

    /// A bound on the compressed size, which holds even for incompressible streams.
    pub fn max_packed_len(&self) -> usize {
        self.text.len() + self.text.len() / 4 + 32
    }
}

/// The matches of a block. They are in order and lie inside it, but their sources are unchecked.
#[derive(Default)]
pub struct List {
    pub copies: Vec<LongMatch>,
    /// Each edit's position in the block, and its symbol.
    edits: Vec<(u32, u8)>,
    explicit: Vec<u64>,
}

impl List {
    /// Returns `None` unless `text` is a valid list for a block of `content_len` bytes.
    pub fn read(text: &[u8], content_len: usize) -> Option<Self> {
        let mut input = ByteReader::new(text);
        let copies = input.count(content_len / MIN_MATCH)?;
        let edits = input.count(content_len / WORD * 2)?;
        let sizes: Vec<usize> = (0..10)
            .map(|_| input.count(text.len()))
            .collect::<Option<_>>()?;
        let symbols = input.take(edits)?;
        let explicit = symbols
            .iter()
            .filter(|&&symbol| symbol == edits::NEW)
            .count();
        let mut sizes = sizes.chunks(2);
        let mut series = |count: usize| {
            let (sizes, mut streams) = (sizes.next()?, [const { 0..0 }; 3]);
            for (stream, size) in streams.iter_mut().zip([count, sizes[0], sizes[1]]) {
                *stream = input.position()..input.take(size).map(|_| input.position())?;
            }
            let (mut reader, mut codes) = (series::Reader::new(streams), vec![0; count]);
            codes
                .chunks_mut(BATCH)
                .try_for_each(|batch| reader.read(Cpu::PORTABLE, text, batch).map(drop))?;
            reader
                .streams
                .iter()
                .all(|rest| rest.is_empty())
                .then_some(codes)
        };
        let gaps = series(copies)?;
        let lens = series(copies)?;
        let sources = series(copies)?;
        let skips = series(edits)?;
        let mut list = Self {
            explicit: series(explicit)?,
            ..Self::default()
        };
        let within = |number: u64, most: usize| (number <= most as u64).then_some(number as usize);
        let (mut bases, mut end) = (SourceBases::default(), 0);
        for ((gap, len), code) in gaps.into_iter().zip(lens).zip(sources) {
            let start = end + within(gap, content_len - end)?;
            end = start + within(len.checked_add(MIN_MATCH as u64)?, content_len - start)?;
            let source = bases.at(start)[code as usize % 4].wrapping_add(unzigzag(code / 4) as u64);
            list.copies.push(LongMatch {
                start,
                len: end - start,
                source,
            });
            bases.record(*list.copies.last()?);
        }
        let (mut copies, mut rest) = (list.copies.iter(), 0..0);
        for (mut skip, &symbol) in skips.into_iter().zip(symbols) {
            while skip >= rest.len() as u64 {
                (skip, rest) = (skip - rest.len() as u64, copies.next()?.range());
            }
            let position = rest.start + skip as usize;
            list.edits.push((position as u32, symbol));
            rest.start = rest.end.min(position + WORD);
        }
        input.rest().is_empty().then_some(list)
    }

    /// The number of edits within `copy`.
    pub fn edits_of(&self, copy: &LongMatch) -> usize {
        let before = |end: usize| self.edits.partition_point(|edit| (edit.0 as usize) < end);
        before(copy.range().end) - before(copy.start)
    }

    /// The parts of the matches between their edits, if they are long enough to be matches.
    pub fn exact_parts(&self) -> impl Iterator<Item = LongMatch> {
        let mut edits = self.edits.iter().map(|edit| edit.0 as usize).peekable();
        let (mut copies, mut start) = (self.copies.iter().peekable(), 0);
        let parts = std::iter::from_fn(move || {
            let copy = **copies.peek()?;
            let edit = edits.next_if(|&edit| edit < copy.range().end);
            let range = start.max(copy.start)..edit.unwrap_or(copy.range().end);
            start = edit.map_or(0, |edit| edit + WORD);
            copies.next_if(|_| edit.is_none());
            Some(LongMatch {
                start: range.start,
                len: range.len(),
                source: (copy.source).wrapping_add((range.start - copy.start) as u64),
            })
        });
        parts.filter(|part| part.len >= MIN_MATCH)
    }

    /// Applies the edits to `content`, into which the matches have been copied.
    pub fn edit(&self, content: &mut [u8], old_len: u64) {
        if self.edits.is_empty() {
            return;
        }
        let mut model = DeltaModel::default();
        let mut explicit = self.explicit.iter();
        let mut copies = &self.copies[..];
        for &(position, symbol) in &self.edits {
            let position = position as usize;
            while copies[0].range().end <= position {
                copies = &copies[1..];
            }
            let address = copies[0]
                .source
                .wrapping_add((position - copies[0].start) as u64);
            let end = copies[0].range().end;
            let bytes = &mut content[position..end.min(position + WORD)];
            let site = EditSite {
                position,
                address,
                word: word(bytes),
                is_old: address < old_len,
            };
            let delta = model.decode(site, symbol, || {
                explicit.next().map_or(0, |&code| unzigzag(code) as u32)
            });
            let edited = site.word.wrapping_add(delta).to_le_bytes();
            bytes
                .iter_mut()
                .zip(edited)
                .for_each(|(byte, edited)| *byte = edited);
        }
    }
}
