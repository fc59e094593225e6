//! What became of compressed files: the table of `lzc list`, and the JSON of every such command.

use super::screen::Screen;
use super::table::{self, Column, plain_row};
use super::{json, safe};
use crate::format::lzc::{Codec, DictionaryId, ListedBlock, Lost, StageList};
use crate::format::{Format, hex};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use std::collections::BTreeSet;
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
    /// Only from `--recompress`, for which `sizes` are those of the new file.
    pub conversion: Option<Conversion>,
    pub warnings: Vec<String>,
    pub error: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Conversion {
    pub original_format: Option<Format>,
    pub original_size: u64,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Converted,
    /// The output was there, with the same content.
    AlreadyConverted,
    /// Nothing was written.
    WouldGrow,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sizes {
    pub format: Option<Format>,
    pub has_checksum: bool,
    pub compressed: u64,
    pub uncompressed: u64,
}

#[derive(Debug)]
pub enum Layout {
    /// The name of the format's one algorithm.
    Stream(&'static str),
    Blocks(Blocks),
}

/// What the headers of a `.lzc` file say.
#[derive(Debug, Default)]
pub struct Blocks {
    pub member_count: u64,
    /// The short members whose sizes could not be checked for want of their dictionary.
    pub unchecked_count: u64,
    count: u64,
    /// In the order of their first use, without `stored`.
    codecs: Vec<Codec>,
    dictionaries: BTreeSet<DictionaryId>,
    /// The size and the hash of each.
    old_versions: BTreeSet<(u64, [u8; 16])>,
    rows: Option<Vec<BlockRow>>,
    /// Only beside the rows.
    sections: Vec<SectionRow>,
}

#[derive(Debug, Serialize)]
struct SectionRow {
    member: u64,
    offset: u64,
    r#type: u64,
    size: u64,
}

/// It is kept small, since a file can have millions of blocks.
#[derive(Debug, Serialize)]
struct BlockRow {
    member: u64,
    offset: u64,
    position: u64,
    compressed_size: u32,
    uncompressed_size: u32,
    #[serde(serialize_with = "codec_name")]
    algorithm: Codec,
    #[serde(flatten, serialize_with = "stage_names")]
    stages: StageList,
}

fn codec_name<S: Serializer>(codec: &Codec, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(codec.name())
}

fn stage_names<S: Serializer>(stages: &StageList, serializer: S) -> Result<S::Ok, S::Error> {
    let transforms = stages.transforms().collect();
    serializer.collect_map([("stages", stages.names()), ("transforms", transforms)])
}

impl Blocks {
    pub fn new(with_rows: bool) -> Self {
        Self {
            rows: with_rows.then(Vec::new),
            ..Self::default()
        }
    }

    pub fn add(&mut self, block: ListedBlock) {
        let header = &block.header;
        if let Some(r#type) = header.section {
            return self
                .sections
                .extend(self.rows.is_some().then_some(SectionRow {
                    member: block.member,
                    offset: block.offset,
                    r#type,
                    size: header.payload_len as u64,
                }));
        }
        self.count += 1;
        if header.codec != Codec::Stored && !self.codecs.contains(&header.codec) {
            self.codecs.push(header.codec);
        }
        self.dictionaries.extend(header.dictionary);
        self.old_versions
            .extend(header.old.map(|old| (old.len, old.hash)));
        if let Some(rows) = &mut self.rows {
            rows.push(BlockRow {
                member: block.member,
                offset: block.offset,
                position: block.position,
                compressed_size: block.stored_len as u32,
                uncompressed_size: block.content_len as u32,
                algorithm: header.codec,
                stages: block.stages,
            });
        }
    }
}

impl Layout {
    fn algorithm(&self) -> String {
        match self {
            Self::Stream(name) => (*name).to_owned(),
            Self::Blocks(blocks) if blocks.codecs.is_empty() => Codec::Stored.name().to_owned(),
            Self::Blocks(blocks) => {
                Vec::from_iter(blocks.codecs.iter().map(|codec| codec.name())).join("+")
            }
        }
    }

    fn blocks(&self) -> Option<&Blocks> {
        match self {
            Self::Stream(_) => None,
            Self::Blocks(blocks) => Some(blocks),
        }
    }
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

/// A row for each file that could be listed, then the blocks of those that have them.
pub fn write_table(out: &mut dyn Write, entries: &[Entry]) -> io::Result<()> {
    let screen = &mut Screen::new(out, None, false);
    let listed = || {
        (entries.iter())
            .filter_map(|entry| Some((&entry.file, entry.sizes?, entry.layout.as_ref()?)))
    };
    let file_row = |sizes: Sizes, algorithm: &str, name: &str| {
        let format = sizes.format.map_or("", Format::name);
        let texts = [format, algorithm, &safe::line(name)].map(str::to_owned);
        plain_row(sizes.cells().into_iter().chain(texts))
    };
    let mut total = Sizes::default();
    listed().for_each(|(_, sizes, _)| total.add(sizes));
    let rows = (listed().map(|(file, sizes, layout)| file_row(sizes, &layout.algorithm(), file)))
        .chain((listed().count() > 1).then(|| file_row(total, "", "(total)")));
    let texts = ["format", "algorithm", "name"].map(Column::whole);
    table::write(screen, &[SIZE_COLUMNS, texts].concat(), rows)?;
    for (file, _, layout) in listed() {
        if let Some(blocks) = layout.blocks()
            && let Some(rows @ [_, ..]) = blocks.rows.as_deref()
        {
            screen.blank()?;
            write_references(screen, &safe::line(file), blocks)?;
            screen.paragraph("", &format!("Blocks of {}:", safe::line(file)))?;
            write_blocks(screen, rows)?;
        }
        if let Some(sections @ [_, ..]) = layout.blocks().map(|it| &it.sections[..]) {
            screen.blank()?;
            screen.paragraph("", &format!("Skippable sections of {}:", safe::line(file)))?;
            let columns = ["member", "offset", "type", "size"].map(Column::number);
            let rows =
                (sections.iter()).map(|it| plain_row([it.member, it.offset, it.r#type, it.size]));
            table::write(screen, &columns, rows)?;
        }
    }
    Ok(())
}

fn write_references(screen: &mut Screen, file: &str, blocks: &Blocks) -> io::Result<()> {
    let dictionaries = (blocks.dictionaries.iter())
        .map(|id| format!("{file} needs the dictionary {} (-D).", hex(id)));
    let old_versions = blocks.old_versions.iter().map(|(size, hash)| {
        format!(
            "{file} needs the old version of {size} bytes with the hash {} (--patch-from).",
            hex(hash)
        )
    });
    let unchecked = (blocks.unchecked_count > 0)
        .then(|| "Without it, the sizes of short members are shown unchecked.".to_owned());
    dictionaries
        .chain(unchecked)
        .chain(old_versions)
        .try_for_each(|sentence| screen.paragraph("", &sentence))
}

/// Such as `columns (2 passes), lz77`.
fn describe_stages(stages: &StageList) -> String {
    let describe = |name: &str| match stages.transforms().filter(|&it| it == name).count() {
        ..2 => name.to_owned(),
        passes => format!("{name} ({passes} passes)"),
    };
    Vec::from_iter(stages.names().into_iter().map(describe)).join(", ")
}

fn write_blocks(screen: &mut Screen, blocks: &[BlockRow]) -> io::Result<()> {
    let places = ["block", "member", "offset", "position"].map(Column::number);
    let names = ["algorithm", "stages"].map(Column::whole);
    let columns = [&places[..], &SIZE_COLUMNS, &names].concat();
    let rows = blocks.iter().zip(0..).map(|(block, number)| {
        let places =
            [number, block.member, block.offset, block.position].map(|place| place.to_string());
        let sizes = Sizes {
            compressed: block.compressed_size.into(),
            uncompressed: block.uncompressed_size.into(),
            ..Sizes::default()
        };
        let names = [
            block.algorithm.name().to_owned(),
            describe_stages(&block.stages),
        ];
        plain_row(places.into_iter().chain(sizes.cells()).chain(names))
    });
    table::write(screen, &columns, rows)
}

/// An array with an object for each input, one to a line.
pub fn write_json(out: &mut dyn Write, entries: &[Entry]) -> io::Result<()> {
    json::write_rows(out, entries.iter())
}

impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Loss {
            start: u64,
            length: Option<u64>,
        }
        #[derive(Serialize)]
        struct OldVersion {
            size: u64,
            hash: String,
        }
        let (mut object, sizes) = (serializer.serialize_map(None)?, self.sizes);
        object.serialize_entry("file", &self.file)?;
        object.serialize_entry("ok", &self.is_ok())?;
        object.serialize_entry("error", &self.error)?;
        object.serialize_entry("warnings", &self.warnings)?;
        object.serialize_entry("format", &sizes.and_then(|it| it.format).map(Format::name))?;
        object.serialize_entry("has_checksum", &sizes.map(|it| it.has_checksum))?;
        object.serialize_entry("compressed_size", &sizes.map(|it| it.compressed))?;
        object.serialize_entry("uncompressed_size", &sizes.map(|it| it.uncompressed))?;
        object.serialize_entry("ratio", &sizes.and_then(Sizes::ratio))?;
        if let Some(output) = &self.output {
            object.serialize_entry("output", output)?;
        }
        if let Some(conversion) = self.conversion {
            object.serialize_entry(
                "original_format",
                &conversion.original_format.map(Format::name),
            )?;
            object.serialize_entry("original_size", &conversion.original_size)?;
            object.serialize_entry("result", &Some(conversion.verdict).filter(|_| self.is_ok()))?;
        }
        if let Some(lost) = &self.lost {
            let losses = lost
                .iter()
                .map(|&Lost { start, len }| Loss { start, length: len });
            object.serialize_entry("lost", &Vec::from_iter(losses))?;
        }
        let blocks = self.layout.as_ref().and_then(Layout::blocks);
        if let Some(layout) = &self.layout {
            object.serialize_entry("algorithm", &layout.algorithm())?;
            object.serialize_entry("member_count", &blocks.map(|it| it.member_count))?;
            object.serialize_entry("block_count", &blocks.map(|it| it.count))?;
            object.serialize_entry("unchecked_count", &blocks.map(|it| it.unchecked_count))?;
        }
        if let Some(blocks) = blocks
            && let Some(rows) = &blocks.rows
        {
            let dictionaries = blocks.dictionaries.iter().map(|id| hex(id));
            object.serialize_entry("dictionaries", &Vec::from_iter(dictionaries))?;
            let old_versions = (blocks.old_versions.iter()).map(|&(size, hash)| OldVersion {
                size,
                hash: hex(&hash),
            });
            object.serialize_entry("old_versions", &Vec::from_iter(old_versions))?;
            object.serialize_entry("blocks", rows)?;
            if !blocks.sections.is_empty() {
                object.serialize_entry("skippable_sections", &blocks.sections)?;
            }
        }
        object.end()
    }
}
