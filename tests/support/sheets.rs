//! Payloads with columns, made whether they pay or not, and with their sheets in the open.

use lzc::bits::varint;
use lzc::codec::stages::columns::{self, Care, Dialect, Output};
use lzc::platform::{Buffer, Cpu};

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

/// Its one chunk is raw literals, so `content` may have 256 KiB. `None` if the sheet is longer than its stretch.
pub fn open_payload(cpu: Cpu, content: &[u8], dialect: Dialect) -> Option<Vec<u8>> {
    let (mut sheet, mut payload) = (Buffer::default(), Buffer::default());
    let care = Care {
        most_items: 1 << 16,
        sparseness: 2,
        tries_others: false,
    };
    let out = Output {
        text: &mut sheet,
        segments: &mut Vec::new(),
    };
    let stretch = columns::Encoder::new(cpu).encode(content, dialect, 0..content.len(), care, out);
    if !(1..=stretch.range.len()).contains(&sheet.len()) {
        return None;
    }
    let text = [&content[stretch.range.end..], &sheet].concat();
    columns::write_list(&[stretch], &mut payload);
    payload.extend([4].into_iter().chain(varint(4 * text.len() as u64)));
    Some([&payload[..], &text].concat())
}
