//! Small payloads for each mechanism of codec 5, written field by field from docs/format.md, and what
//! they mean. They are far too small for the encoder to use a transform.
#![allow(dead_code)]

use super::row_groups::{LISTED, raw_chunks};
use lzc::internals::bits::{varint, zigzag};
use lzc::internals::format::lzc::{Codec, Header, MARKER, MEMBER_HEADER};

pub const COLUMNS: u8 = 0;
pub const FILTERS: u8 = 1;
pub const UTF16: u8 = 2;
pub const PACKING: u8 = 3;

pub fn varints(numbers: &[usize]) -> Vec<u8> {
    Vec::from_iter(numbers.iter().flat_map(|&it| varint(it as u64)))
}

/// A member of one block with codec 5, whose checksums are right even if its `payload` is not.
pub fn member(payload: &[u8], content: &[u8]) -> Vec<u8> {
    let hash = |bytes| twox_hash::XxHash3_64::oneshot(bytes) as u32 * u32::from(!cfg!(fuzzing));
    let header = Header {
        codec: Codec::Lz77,
        stages: LISTED,
        last: true,
        content_len: content.len(),
        payload_len: payload.len(),
        content_check: hash(content),
        payload_check: hash(payload),
        ..Header::default()
    };
    let mut block = Vec::new();
    header.write(&mut block);
    block.extend(payload);
    let sizes = varints(&[content.len(), 1, block.len(), content.len()]);
    let mut trailer = [&MARKER[..], &[0xFF], &sizes].concat();
    trailer.extend(crc32fast::hash(&hash(content).to_le_bytes()).to_le_bytes());
    trailer.extend((trailer.len() as u32 + 8).to_le_bytes());
    trailer.extend(crc32fast::hash(&trailer).to_le_bytes());
    [&MEMBER_HEADER[..], &block, &trailer].concat()
}

#[derive(Clone)]
pub struct Example {
    pub content: Vec<u8>,
    /// Each one's number and parameters.
    pub transforms: Vec<(u8, Vec<u8>)>,
    pub text: Vec<u8>,
}

impl Example {
    pub fn new(content: &[u8], number: u8, parameters: &[u8], text: &[u8]) -> Self {
        Self {
            content: content.to_vec(),
            transforms: vec![(number, parameters.to_vec())],
            text: text.to_vec(),
        }
    }

    pub fn list(&self) -> Vec<u8> {
        let mut list = vec![self.transforms.len() as u8];
        list.extend(self.transforms.iter().map(|it| it.0));
        for (_, parameters) in &self.transforms {
            list.extend(varints(&[parameters.len()]).iter().chain(parameters));
        }
        list
    }

    pub fn payload(&self) -> Vec<u8> {
        [self.list(), raw_chunks(&self.text)].concat()
    }

    /// A payload and its content, which has 1,000 dots in front. In a file a payload must be the smaller.
    pub fn after_dots(&self) -> (Vec<u8>, Vec<u8>) {
        let mut shifted = self.clone();
        for (number, parameters) in &mut shifted.transforms {
            let first_gap = 1 + usize::from(*number == FILTERS);
            let gap = varints(&[1000 + usize::from(parameters[first_gap])]);
            parameters.splice(first_gap..=first_gap, gap);
        }
        // A chunk of one literal, and a match of 33 + 255 + 711 bytes.
        let dots = vec![1, 4, b'.', 4, 0xF9, 0, 4, 255, 2, 0xC7, 5, 0, 0];
        let payload = [shifted.list(), dots, raw_chunks(&self.text)].concat();
        (payload, [&[b'.'; 1000], &self.content[..]].concat())
    }

    /// Adds the transforms of an example whose content is this one's text.
    pub fn then(mut self, next: impl FnOnce(&[u8]) -> Self) -> Self {
        let next = next(&self.text);
        self.transforms.extend(next.transforms);
        self.text = next.text;
        self
    }
}

/// A column's part of a row group's header, and its streams.
#[derive(Clone, Default)]
pub struct Column {
    pub header: Vec<u8>,
    texts: Vec<u8>,
    series: Vec<u8>,
}

impl Column {
    pub fn lines(lines: &[u8]) -> Self {
        Self {
            header: [vec![0], varints(&[2 * lines.len()])].concat(),
            texts: lines.to_vec(),
            series: Vec::new(),
        }
    }

    /// With predictor 0, so that code 1 stands for `least`, and code 0 is an escape.
    fn integers(kind: u8, least: i64, codes: &[u8]) -> Self {
        Self {
            header: [kind]
                .into_iter()
                .chain(varint(zigzag(least)))
                .chain([0, 0])
                .collect(),
            texts: Vec::new(),
            series: codes.to_vec(),
        }
    }

    pub fn numbers(least: i64, codes: &[u8], step: usize, format: &[u8]) -> Self {
        let mut column = Self::integers(2, least, codes);
        column.header.extend(varints(&[step]).iter().chain(format));
        column
    }

    pub fn counted(least: i64, codes: &[u8], bytes: &[u8]) -> Self {
        let mut column = Self::integers(3, least, codes);
        column.header.extend(varints(&[bytes.len()]));
        column.texts.extend(bytes);
        column
    }

    pub fn with_inner(mut self, inner: Self) -> Self {
        self.header.extend(inner.header);
        self.texts.extend(inner.texts);
        self.series.extend(inner.series);
        self
    }

    /// A row group for all of `content`, in which each of the `count` values is followed by `tail`.
    pub fn example(self, count: usize, tail: &[u8], content: &[u8]) -> Example {
        let template = [&[0, 1, tail.len() as u8], tail, &[0]].concat();
        row_group(&template, &vec![0; count], vec![(count, self)], content)
    }
}

/// A row group for all of `content`. `records` has the numbers of their `templates`, and each column
/// comes with its count of values.
pub fn row_group(
    templates: &[u8],
    records: &[u8],
    columns: Vec<(usize, Column)>,
    content: &[u8],
) -> Example {
    let codes = Vec::from_iter(records.iter().map(|&it| if it == 0 { 1 } else { it + 2 }));
    let mut all = Column::integers(1, 0, &codes);
    all.header.splice(
        ..0,
        varints(&[columns.len(), 1 << 24, templates.len(), records.len()]),
    );
    all.texts.extend(templates);
    for (number, (count, column)) in columns.into_iter().enumerate() {
        all.header.extend(varints(&[number, count]));
        all = all.with_inner(column);
    }
    let parts = [all.texts, all.series, all.header];
    let [texts, series, header] = parts.each_ref().map(Vec::len);
    let parameters = varints(&[1, 0, content.len(), 0, texts, series, header]);
    Example::new(content, COLUMNS, &parameters, &parts.concat())
}

/// Columns in which all of `content` is one counted text.
pub fn wrapped(content: &[u8]) -> Example {
    Column::counted(content.len() as i64, &[1], content).example(1, b"", content)
}

/// Each has a column, its number of values, and the values with a comma after each.
pub fn columns() -> Vec<(Column, usize, Vec<u8>)> {
    let binary = |kind: u8, parameter: u8, least: i64, values: [&[u8]; 2]| {
        let column = Column::numbers(least, &[1, 0, 2], 1, &[3, kind, parameter]);
        let content = [values[0], b",odd,", values[1], b","].concat();
        (column.with_inner(Column::lines(b"odd\n")), 3, content)
    };
    let table = |len: u8| Column::numbers(0, &[2, 1, 0, 2], 1, &[4, len]);
    let digits = Column::numbers(7, &[1, 3, 9], 5, b"\0\0\0\0\x030.0\0");
    let inner_table = Column::numbers(0, &[2, 1], 1, &[4, 2]).with_inner(Column::lines(b"a\nb\n"));
    let odd = || Column::lines(b"?\n");
    vec![
        binary(0, 3, -1, [b"\xFF\xFF\xFF", b"\0\0\0"]),
        binary(1, 2, 0x1_02FF, [b"\x02\xFF", b"\x03\0"]),
        binary(0, 0, 127, [b"\x7F", b"\x80\0"]),
        binary(1, 0, -129, [b"\xFF\x7F", b"\x80"]),
        binary(2, 0, 299, [b"\xAB\x02", b"\xAC\x02"]),
        binary(3, 0, 299, [b"\x82\x2B", b"\x82\x2C"]),
        binary(3, 0, -1, [b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x7F", b"\0"]),
        binary(4, 1, -1, [&(-0.1f32).to_le_bytes(), &[0; 4]]),
        binary(5, 2, 214, [&2.14f32.to_be_bytes(), &2.15f32.to_be_bytes()]),
        binary(6, 22, 1, [&1e-22f64.to_le_bytes(), &2e-22f64.to_le_bytes()]),
        binary(
            7,
            3,
            1250,
            [&1.25f64.to_be_bytes(), &1.251f64.to_be_bytes()],
        ),
        (
            Column::counted(0, &[3, 0, 1, 2], b"a\nb\nc"),
            4,
            b"a\n,b\n,,c,".into(),
        ),
        (
            table(3).with_inner(digits).with_inner(odd()),
            4,
            b"4.5,3.5,?,4.5,".into(),
        ),
        (
            table(2).with_inner(inner_table).with_inner(odd()),
            4,
            b"a,b,?,a,".into(),
        ),
    ]
}

pub fn examples() -> Vec<Example> {
    let narrow = b"<>a\xC3\xA9\xED\xA0\x80bc";
    let utf16 = Example::new(b"<a\0\xE9\0\0\xD8b\0c\0>", UTF16, &[1, 1, 10, 8], narrow);
    let bases =
        |content: &[u8]| Example::new(content, PACKING, b"\x01\x01\x02ACGT", b">\n\xE4\x03");
    let marked = b">\0A\0C\0G\0T\0T\0A\0A\0A\0\n\0";
    let floats = [1.0f32, -2.5].map(f32::to_be_bytes).concat();
    let planes = b"\0\x01\0\0\0\x40\x7F\x80";
    let rotated = Example::new(&floats, FILTERS, &[1, 4, 0, 4, 3, 1, 22], planes);
    let mut examples = vec![
        utf16.clone(),
        // Two regions, big-endian, in forms that are not UTF-8.
        Example::new(
            b"\0\0-\0\x41\0b",
            UTF16,
            &[2, 0, 3, 2, 1, 5, 4],
            b"-\x80\0\xF0\x01\x01b",
        ),
        bases(b">ACGTTAAA\n"),
        Example::new(marked, UTF16, &[1, 0, 20, 10], b">ACGTTAAA\n").then(bases),
        rotated.clone(),
        rotated.then(wrapped),
        (0..7).fold(utf16, |example, _| example.then(wrapped)),
    ];
    let columns = columns().into_iter();
    examples.extend(columns.map(|(column, count, content)| column.example(count, b",", &content)));
    examples
}
