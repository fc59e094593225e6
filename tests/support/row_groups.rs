//! Payloads whose text is not compressed further, so that tests can damage their row groups. Columns
//! are used whether they pay or not.
#![allow(dead_code)]

use lzc::internals::bits::{ByteReader, varint};
use lzc::internals::codec::SLACK;
use lzc::internals::codec::lz77::Trace;
use lzc::internals::codec::stages::columns::{self, ColumnParams, Dialect, Output};
use lzc::internals::codec::stages::{self, PayloadObserver, Stages, Transform, list};
use lzc::internals::platform::{Buffer, Cpu};

/// The stages of every payload that is made here.
pub const LISTED: Stages = Stages {
    columns: false,
    filters: false,
    has_transform_list: true,
    dictionary: false,
    lacks_tables: false,
};

/// The first ones suit the generated texts, in their order.
pub const DIALECTS: [Dialect; 19] = [
    Dialect::Table(b','),
    Dialect::Table(b';'),
    Dialect::Table(b'\t'),
    Dialect::Aligned,
    Dialect::Nested(b'"'),
    Dialect::Nested(b'"'),
    Dialect::Nested(b'\''),
    Dialect::Log,
    Dialect::Reads,
    Dialect::Table(b' '),
    Dialect::Table(b':'),
    Dialect::Xml,
    Dialect::Floats,
    Dialect::Fixed(36),
    Dialect::Array {
        width: 4,
        fields: 1,
        is_big_endian: true,
        has_one_scale: false,
    },
    Dialect::Array {
        width: 4,
        fields: 3,
        is_big_endian: false,
        has_one_scale: true,
    },
    Dialect::Array {
        width: 8,
        fields: 1,
        is_big_endian: false,
        has_one_scale: false,
    },
    Dialect::Padded(24),
    Dialect::Pages { with_indexes: true },
];

/// Chunks that hold `text` as raw literals.
pub fn raw_chunks(text: &[u8]) -> Vec<u8> {
    let mut chunks = Vec::new();
    for literals in text.chunks(1 << 18) {
        chunks.extend([4].into_iter().chain(varint(4 * literals.len() as u64)));
        chunks.extend(literals);
    }
    chunks
}

/// A payload with one row group. `None` if `dialect` finds no record, or the row group is too long.
pub fn open_payload(cpu: Cpu, content: &[u8], dialect: Dialect) -> Option<Vec<u8>> {
    let (mut out, mut list) = (Output::default(), Buffer::default());
    let params = ColumnParams {
        short_column: 0,
        max_items: 1 << 16,
        sample_every: 2,
    };
    let mut encoder = columns::Encoder::new(cpu);
    let (end, region) = encoder.encode(content, dialect, 0..content.len(), params, &mut out);
    list::write_list(&[Transform::Columns(vec![region?])], &mut list);
    Some(
        [
            &list[..],
            &raw_chunks(&[&content[end..], &out.text].concat()),
        ]
        .concat(),
    )
}

/// A payload with the transforms that the encoder chooses. `None` if it chooses none.
pub fn opened(content: &[u8], level: u8) -> Option<Vec<u8>> {
    struct Text(Vec<u8>);
    impl PayloadObserver for Text {
        fn chunk(&mut self, trace: Trace) {
            let len = trace.tokens().iter().map(|it| it.text_len()).sum();
            self.0.extend(&trace.text[..len]);
        }
    }
    let (cpu, mut payload, mut text) = (Cpu::best(), Buffer::default(), Text(Vec::new()));
    let mut encoder = stages::Encoder::new(cpu, stages::Level::new(level), None);
    (encoder.encode(content, &mut payload) == LISTED).then_some(())?;
    let (mut input, mut out) = (ByteReader::new(&payload), vec![0; content.len() + SLACK]);
    list::read_list(LISTED, &mut input, content.len()).unwrap();
    let mut decoder = stages::Decoder::new(cpu, None);
    (decoder.decode_observed(&mut text, LISTED, &payload, &mut out)).unwrap();
    Some([&payload[..input.position()], &raw_chunks(&text.0)].concat())
}
