//! Payloads with a row group that is not compressed further, so that tests can damage it. Columns
//! are used whether they pay or not.

use lzc::internals::bits::varint;
use lzc::internals::codec::stages::columns::{self, ColumnParams, Dialect, Output};
use lzc::internals::platform::{Buffer, Cpu};

pub const DIALECTS: [Dialect; 9] = [
    Dialect::Table(b','),
    Dialect::Table(b';'),
    Dialect::Table(b'\t'),
    Dialect::Aligned,
    Dialect::Nested(b'"'),
    Dialect::Nested(b'"'),
    Dialect::Nested(b'\''),
    Dialect::Log,
    Dialect::Reads,
];

/// The payload has one chunk of raw literals, which limits `content` to 256 KiB. `None` if the row
/// group is longer than its region.
pub fn open_payload(cpu: Cpu, content: &[u8], dialect: Dialect) -> Option<Vec<u8>> {
    let (mut row_group, mut payload) = (Buffer::default(), Buffer::default());
    let params = ColumnParams {
        max_items: 1 << 16,
        sample_every: 2,
    };
    let out = Output {
        text: &mut row_group,
        segments: &mut Vec::new(),
    };
    let region = columns::Encoder::new(cpu).encode(content, dialect, 0..content.len(), params, out);
    if !(1..=region.range.len()).contains(&row_group.len()) {
        return None;
    }
    let text = [&content[region.range.end..], &row_group].concat();
    columns::write_list(&[region], &mut payload);
    payload.extend([4].into_iter().chain(varint(4 * text.len() as u64)));
    Some([&payload[..], &text].concat())
}
