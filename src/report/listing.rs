//! What became of compressed files: the table of `lzc list`, and the JSON of every such command.

use super::line::Line;
use super::safe;
use super::screen::Screen;
use super::table::{self, Column};
use crate::format::Format;
use crate::format::lzc::{ListedBlock, Lost};
use serde_json::{Value, json};
use std::io::{self, Write};

/// One input. Its texts are not yet safe for a terminal.
#[derive(Debug, Default)]
pub struct Entry {
    pub file: String,
    pub output: Option<String>,
    pub sizes: Option<Sizes>,
    /// Only from a listing.
    pub layout: Option<Layout>,
    /// Only from a recovery.
    pub lost: Option<Vec<Lost>>,
    pub warnings: Vec<String>,
    pub error: Option<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sizes {
    pub format: Option<Format>,
    pub compressed: u64,
    pub uncompressed: u64,
}

/// Only `.lzc` has the counts and the blocks.
#[derive(Debug, Default)]
pub struct Layout {
    pub algorithm: String,
    pub member_count: Option<u64>,
    pub block_count: Option<u64>,
    pub blocks: Option<Vec<ListedBlock>>,
}

impl Entry {
    pub fn is_ok(&self) -> bool {
        self.error.is_none() && self.lost.as_ref().is_none_or(Vec::is_empty)
    }
}

impl Sizes {
    pub fn add(&mut self, other: Self) {
        self.compressed = self.compressed.saturating_add(other.compressed);
        self.uncompressed = self.uncompressed.saturating_add(other.uncompressed);
    }

    /// How many times larger the content is; none if either side is empty.
    pub fn ratio(self) -> Option<f64> {
        (self.compressed > 0 && self.uncompressed > 0)
            .then(|| self.uncompressed as f64 / self.compressed as f64)
    }

    pub fn has_checksum(self) -> bool {
        self.format
            .is_some_and(|format| format.description().has_checksum)
    }

    fn of_block(block: &ListedBlock) -> Self {
        Self {
            format: None,
            compressed: block.stored_len,
            uncompressed: block.content_len,
        }
    }

    fn cells(self) -> [String; 3] {
        let ratio = self
            .ratio()
            .map_or("-".to_owned(), |ratio| format!("{ratio:.3}"));
        [
            self.compressed.to_string(),
            self.uncompressed.to_string(),
            ratio,
        ]
    }
}

/// A known loss is written as `--range` takes it.
pub fn describe_loss(&Lost { start, len }: &Lost) -> String {
    match len {
        Some(len) => format!(
            "lost {start}:{len} (bytes {start} to {}); zeros stand in",
            start + len - 1
        ),
        None => format!("lost an unknown amount, if any, at byte {start} of the content"),
    }
}

const SIZE_COLUMNS: [Column; 3] = [
    Column::number("compressed"),
    Column::number("uncompressed"),
    Column::number("ratio"),
];

fn row(cells: impl IntoIterator<Item = String>) -> Vec<Line> {
    cells.into_iter().map(Line::plain).collect()
}

/// A row for each file that could be listed, then the blocks of those that have them.
pub fn write_table(out: &mut dyn Write, entries: &[Entry]) -> io::Result<()> {
    let screen = &mut Screen::new(out, None, false);
    let listed = || {
        (entries.iter())
            .filter_map(|entry| Some((&entry.file, entry.sizes?, entry.layout.as_ref()?)))
    };
    let file_row = |sizes: Sizes, algorithm: &str, name: &str| {
        let texts = [
            sizes.format.map_or("", Format::name),
            algorithm,
            &safe::line(name),
        ]
        .map(str::to_owned);
        row(sizes.cells().into_iter().chain(texts))
    };
    let mut total = Sizes::default();
    listed().for_each(|(_, sizes, _)| total.add(sizes));
    let rows = (listed().map(|(file, sizes, layout)| file_row(sizes, &layout.algorithm, file)))
        .chain((listed().count() > 1).then(|| file_row(total, "", "(total)")));
    let columns = [
        SIZE_COLUMNS,
        ["format", "algorithm", "name"].map(Column::whole),
    ]
    .concat();
    table::write(screen, &columns, rows)?;
    for (file, _, layout) in listed() {
        if let Some(blocks) = layout.blocks.as_ref().filter(|blocks| !blocks.is_empty()) {
            screen.blank()?;
            screen.paragraph("", &format!("Blocks of {}:", safe::line(file)))?;
            write_blocks(screen, blocks)?;
        }
    }
    Ok(())
}

fn write_blocks(screen: &mut Screen, blocks: &[ListedBlock]) -> io::Result<()> {
    let places = ["block", "member", "offset", "position"].map(Column::number);
    let columns = [
        &places[..],
        &SIZE_COLUMNS,
        &["algorithm", "stages"].map(Column::whole),
    ]
    .concat();
    let rows = blocks.iter().zip(0..).map(|(block, number)| {
        let places =
            [number, block.member, block.offset, block.position].map(|place| place.to_string());
        row(places
            .into_iter()
            .chain(Sizes::of_block(block).cells())
            .chain([
                block.header.codec.name().to_owned(),
                block.header.stage_names().join(", "),
            ]))
    });
    table::write(screen, &columns, rows)
}

/// An array with an object for each input, one to a line.
pub fn write_json(out: &mut dyn Write, entries: &[Entry]) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, entry) in entries.iter().enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        // Hazards can stand only inside strings, where JSON allows them as escapes.
        for piece in to_json(entry).to_string().split_inclusive(safe::is_hazard) {
            match piece
                .char_indices()
                .next_back()
                .filter(|&(_, c)| safe::is_hazard(c))
            {
                Some((end, hazard)) => {
                    write!(out, "{}\\u{:04x}", &piece[..end], u32::from(hazard))?
                }
                None => out.write_all(piece.as_bytes())?,
            }
        }
    }
    out.write_all(b"\n]\n")
}

fn to_json(entry: &Entry) -> Value {
    let sizes = entry.sizes;
    let mut object = json!({
        "file": entry.file,
        "ok": entry.is_ok(),
        "error": entry.error,
        "warnings": entry.warnings,
        "format": sizes.and_then(|sizes| sizes.format).map(Format::name),
        "has_checksum": sizes.map(Sizes::has_checksum),
        "compressed_size": sizes.map(|sizes| sizes.compressed),
        "uncompressed_size": sizes.map(|sizes| sizes.uncompressed),
        "ratio": sizes.and_then(Sizes::ratio),
    });
    if let Some(output) = &entry.output {
        object["output"] = json!(output);
    }
    if let Some(lost) = &entry.lost {
        object["lost"] = lost
            .iter()
            .map(|lost| json!({"start": lost.start, "length": lost.len}))
            .collect();
    }
    if let Some(layout) = &entry.layout {
        object["algorithm"] = json!(layout.algorithm);
        object["member_count"] = json!(layout.member_count);
        object["block_count"] = json!(layout.block_count);
        if let Some(blocks) = &layout.blocks {
            object["blocks"] = blocks.iter().map(block_to_json).collect();
        }
    }
    object
}

fn block_to_json(block: &ListedBlock) -> Value {
    json!({
        "member": block.member,
        "offset": block.offset,
        "position": block.position,
        "compressed_size": block.stored_len,
        "uncompressed_size": block.content_len,
        "algorithm": block.header.codec.name(),
        "stages": block.header.stage_names(),
    })
}
