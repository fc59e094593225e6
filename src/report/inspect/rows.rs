//! The cells and sentences that the terminal and the page share.

use crate::format::hex;
use crate::format::inspect::{Field, Inspection, Kind, Part, Purpose, Section, Token};
use crate::report::line::{ELLIPSIS, Keep, Line, Role};
use crate::report::table::Column;
use crate::report::{counted, safe};
use chrono::DateTime;

/// The most bytes of a token's text, or of a binary field, that a cell shows.
const LONGEST_TEXT: usize = 48;
const LONGEST_HEX: usize = 16;

pub fn byte_and_bit(bit_position: u64) -> String {
    format!("{}:{}", bit_position / 8, bit_position % 8)
}

/// Each byte as the character of the same number.
pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// gzip prescribes Latin-1 for names, but its writers copy the bytes of the file system.
pub fn header_text(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| latin1(bytes), str::to_owned)
}

fn per_byte(bits: u64, bytes: u64) -> Option<String> {
    (bytes > 0).then(|| format!("{:.3}", bits as f64 / bytes as f64))
}

pub fn optional(value: Option<impl ToString>) -> Line {
    value.map(Line::plain).unwrap_or_default()
}

pub const SECTION_COLUMNS: [Column; 7] = [
    Column::whole("section"),
    Column::number("byte:bit"),
    Column::number("bits"),
    Column::number("position"),
    Column::number("length"),
    Column::number("bits/byte"),
    Column::text("details", Keep::Start),
];
/// The index of the last of those.
pub const DETAILS: usize = SECTION_COLUMNS.len() - 1;

pub fn section(section: &Section) -> Vec<Line> {
    let bits = section.bits.total();
    let len = section.content.end - section.content.start;
    let is_block = section.part == Part::Block;
    let name = match section.part {
        Part::Block => format!("block {}", section.block),
        Part::Header if section.member > 0 => format!("header {}", section.member),
        part => part.name().to_owned(),
    };
    vec![
        Line::plain(name),
        Line::new(Role::Faint, byte_and_bit(section.bit_position)),
        Line::plain(bits),
        optional(is_block.then_some(section.content.start)),
        optional(is_block.then_some(len)),
        optional(per_byte(bits, len)),
        details(section),
    ]
}

fn details(section: &Section) -> Line {
    let mut fields: Vec<_> = section.fields.iter().collect();
    // A narrow screen clips the end, and the name is what a reader looks for.
    fields.sort_by_key(|(name, _)| *name != "name");
    let mut items: Vec<_> = (fields.into_iter())
        .filter_map(|(name, value)| describe(name, value))
        .collect();
    if let tables @ 1.. = section.bits[Purpose::Tables] {
        items.push(format!("tables {tables} bits"));
    }
    let mut line = Line::default();
    if section.damaged {
        line.push(Role::New, "damaged");
        line.push(Role::Plain, if items.is_empty() { "" } else { ": " });
    }
    line.with(Role::Plain, items.join(", "))
}

fn describe(name: &str, value: &Field) -> Option<String> {
    let label = name.replace('_', " ");
    let value = match (name, value) {
        (_, Field::Flag(set)) => return set.then_some(label),
        (_, Field::Word(word)) => return Some((*word).to_owned()),
        ("os", Field::Number(0)) => "FAT".to_owned(),
        ("os", Field::Number(3)) => "Unix".to_owned(),
        ("os", Field::Number(7)) => "Macintosh".to_owned(),
        ("os", Field::Number(11)) => "NTFS".to_owned(),
        ("os", Field::Number(255)) => "unknown".to_owned(),
        ("extra_flags", Field::Number(2)) => "2 (best)".to_owned(),
        ("extra_flags", Field::Number(4)) => "4 (fastest)".to_owned(),
        (_, Field::Number(number)) => number.to_string(),
        (_, Field::Time(seconds)) => DateTime::from_timestamp((*seconds).into(), 0)?.to_string(),
        (_, Field::Text(bytes)) => format!("\"{}\"", safe::line(&header_text(bytes))),
        (_, Field::Hex(bytes)) if bytes.len() > LONGEST_HEX => {
            format!("{}{ELLIPSIS}", hex(&bytes[..LONGEST_HEX]))
        }
        (_, Field::Hex(bytes)) => hex(bytes),
    };
    Some(format!("{label} {value}"))
}

/// A token's text: what is copied in one role, what is spelled out in another.
pub fn token_text(token: &Token) -> Line {
    let copied = match token.kind {
        Kind::Quote { .. } | Kind::Copy { .. } => token.text.len() as u64,
        _ => token.source().map_or(0, |source| source.end - source.start),
    };
    let (known, new) = token.text.split_at(copied as usize);
    excerpt(Role::Known, known).then(&excerpt(Role::New, new))
}

pub fn excerpt(role: Role, text: &[u8]) -> Line {
    let shown = &text[..text.len().min(LONGEST_TEXT)];
    Line::new(role, safe::visible_bytes(shown)).then(&Line::ellipsis_if(shown.len() < text.len()))
}

/// A token's offset, its code or template, and the code that it adds to the dictionary.
pub fn token_numbers(token: &Token) -> [Option<u32>; 3] {
    match token.kind {
        Kind::Match { offset } => [Some(offset), None, None],
        Kind::Code { code, entry, .. } | Kind::Pair { code, entry, .. } => {
            [None, Some(code), entry]
        }
        Kind::Quote { back } => [Some(back), None, None],
        Kind::Record { template } => [None, Some(template), None],
        Kind::Literal | Kind::Copy { .. } | Kind::Clear | Kind::End => [None; 3],
    }
}

/// The last is for a bar, which each view draws in its own way.
pub const SHARE_COLUMNS: [Column; 5] = [
    Column::whole("spent on"),
    Column::number("bits"),
    Column::number("bytes"),
    Column::number("share"),
    Column::whole(""),
];

pub struct Share {
    /// All but the bar.
    pub cells: Vec<Line>,
    /// From 0 to 1.
    pub fraction: f64,
}

/// The purposes that took any bits, and their total.
pub fn shares(totals: &Inspection) -> (Vec<Share>, Share) {
    let total = totals.bits.total();
    let share = |(name, bits): (&str, u64)| {
        let fraction = bits as f64 / total.max(1) as f64;
        let cells = vec![
            Line::plain(name),
            Line::plain(bits),
            // Three places hold any eighth, so the column adds up exactly.
            Line::plain(format!("{}.{:03}", bits / 8, bits % 8 * 125)),
            Line::plain(format!("{:.1}%", 100.0 * fraction)),
        ];
        Share { cells, fraction }
    };
    let spent = Purpose::ALL.map(|purpose| (purpose.name(), totals.bits[purpose]));
    let used = spent.into_iter().filter(|&(_, bits)| bits > 0);
    (used.map(share).collect(), share(("total", total)))
}

pub fn sizes_sentence(totals: &Inspection) -> String {
    let size = counted(totals.size, "byte");
    let content = counted(totals.content_size, "byte");
    let rate = per_byte(8 * totals.size, totals.content_size);
    match (&totals.fault, rate) {
        (Some(_), _) => format!("{content} of content before the fault, in a file of {size}."),
        (None, Some(rate)) => format!("{content} of content in {size}: {rate} bits per byte."),
        (None, None) => format!("No content, in {size}."),
    }
}

pub fn counts_sentence(totals: &Inspection) -> String {
    let counts = totals.counts;
    let tokens = [
        (counts.literals, "literal"),
        (counts.matches, "match"),
        (counts.codes, "code"),
        (counts.records, "record"),
        (counts.copies, "long-range match"),
    ];
    let parts = [(counts.members, "member"), (counts.blocks, "block")];
    let items: Vec<_> = (parts.into_iter())
        .chain(tokens.into_iter().filter(|&(count, _)| count > 0))
        .map(|(count, noun)| counted(count, noun))
        .collect();
    format!("{}.", items.join(", "))
}

/// The warning and the fault, each with its label.
pub fn remarks(totals: &Inspection) -> impl Iterator<Item = (&'static str, String)> {
    let warning = totals.warning.map(|it| ("Warning: ", it.to_string()));
    let fault = totals.fault.as_ref().map(|it| ("Fault: ", it.to_string()));
    warning.into_iter().chain(fault)
}
