//! The report as JSON, written as it is found, with a line for each section and token.

use super::{View, rows};
use crate::format::inspect::{
    Field, Inspection, Kind, Part, Purpose, RowGroup, Section, Token, fault_offset,
};
use crate::format::{Format, hex};
use crate::pipeline::Flow;
use crate::report::json::{array, object, or_null, string_or_null, write_unquoted};
use crate::report::safe::json_string;
use std::io::{self, Write};

/// A match can be megabytes long, and six times that in escapes; it is written in such pieces.
const TEXT_PIECE: usize = 4096;

/// One file's object in the array of all files.
pub struct Json<'a> {
    out: &'a mut dyn Write,
    in_list: bool,
    list_is_empty: bool,
}

impl<'a> Json<'a> {
    pub fn open(out: &'a mut dyn Write, name: &str, is_first: bool) -> io::Result<Self> {
        let bracket = if is_first { "[" } else { "" };
        writeln!(out, "{bracket}{{\n  \"file\": {},", json_string(name))?;
        Ok(Self {
            out,
            in_list: false,
            list_is_empty: true,
        })
    }

    /// Leaves valid JSON however far the report has come.
    pub fn close(mut self, error: Option<String>, is_last: bool) -> io::Result<()> {
        if self.in_list {
            self.end_list()?;
        }
        let (ok, end) = (error.is_none(), if is_last { ']' } else { ',' });
        let error = string_or_null(error.as_deref());
        writeln!(self.out, "  \"ok\": {ok},\n  \"error\": {error}\n}}{end}")
    }

    fn begin_list(&mut self, name: &str) -> io::Result<()> {
        (self.in_list, self.list_is_empty) = (true, true);
        write!(self.out, "  \"{name}\": [")
    }

    fn begin_item(&mut self, kind: &str) -> io::Result<()> {
        let comma = if self.list_is_empty { "" } else { "," };
        self.list_is_empty = false;
        write!(self.out, "{comma}\n    {{\"kind\": \"{kind}\"")
    }

    fn end_list(&mut self) -> io::Result<()> {
        let gap = if self.list_is_empty { "" } else { "\n  " };
        self.in_list = false;
        writeln!(self.out, "{gap}],")
    }

    /// Adds those of `numbers` that are present to the open object.
    fn numbers(&mut self, numbers: &[(&str, Option<u64>)]) -> io::Result<()> {
        numbers.iter().try_for_each(|(name, number)| match number {
            Some(number) => write!(self.out, ", \"{name}\": {number}"),
            None => Ok(()),
        })
    }
}

fn row_group(row_group: &RowGroup) -> String {
    let text = |bytes: &[u8]| json_string(&rows::latin1(bytes));
    let templates = row_group.templates.iter().map(|template| {
        let pieces = (template.pieces.iter())
            .flat_map(|(fixed, column)| [Some(text(fixed)), column.map(|it| it.to_string())]);
        object([
            ("records", template.records.to_string()),
            ("pieces", array(pieces.flatten())),
        ])
    });
    let columns = row_group.columns.iter().map(|column| {
        let (predictor, other_column) = column.predictor.unzip();
        object([
            ("type", json_string(column.kind)),
            ("predictor", string_or_null(predictor)),
            ("other_column", or_null(other_column.flatten())),
            ("values", column.values.to_string()),
            ("escapes", column.escapes.to_string()),
            ("bits", column.bits.to_string()),
            ("sample", text(&column.sample)),
        ])
    });
    let content = &row_group.content;
    object([
        ("position", content.start.to_string()),
        ("length", (content.end - content.start).to_string()),
        ("bits", row_group.bits.to_string()),
        ("templates", array(templates)),
        ("columns", array(columns)),
    ])
}

fn field(value: &Field) -> String {
    match value {
        Field::Flag(set) => set.to_string(),
        Field::Number(number) => number.to_string(),
        Field::Time(seconds) => seconds.to_string(),
        Field::Word(word) => json_string(word),
        Field::Text(bytes) => json_string(&rows::header_text(bytes)),
        Field::Hex(bytes) => json_string(&hex(bytes)),
    }
}

impl View for Json<'_> {
    fn begin(&mut self, format: Format) -> io::Result<()> {
        writeln!(self.out, "  \"format\": \"{}\",", format.name())?;
        self.begin_list("sections")
    }

    fn section(&mut self, section: &Section) -> io::Result<()> {
        let in_member = !matches!(section.part, Part::Trailing | Part::Unread);
        let block = (section.part == Part::Block).then_some(section.block);
        self.begin_item(section.part.name())?;
        self.numbers(&[
            ("member", in_member.then_some(section.member)),
            ("block", block),
            ("position", Some(section.content.start)),
            ("length", Some(section.content.end - section.content.start)),
            ("bit_position", Some(section.bit_position)),
            ("bits", Some(section.bits.total())),
        ])?;
        let spent = Purpose::ALL.map(|purpose| (purpose.name(), section.bits[purpose]));
        let spent = object(spent.into_iter().filter(|&(_, bits)| bits > 0));
        let fields = object(section.fields.iter().map(|it| (it.0, field(&it.1))));
        let damaged = section.damaged;
        write!(
            self.out,
            r#", "spent": {spent}, "fields": {fields}, "damaged": {damaged}"#
        )?;
        if !section.row_groups.is_empty() {
            let row_groups = array(section.row_groups.iter().map(row_group));
            write!(self.out, r#", "sheets": {row_groups}"#)?;
        }
        self.out.write_all(b"}")
    }

    /// A row group is part of its section's object.
    fn row_group(&mut self, _: &RowGroup) -> io::Result<()> {
        Ok(())
    }

    fn begin_tokens(&mut self) -> io::Result<()> {
        self.end_list()?;
        self.begin_list("tokens")
    }

    fn token(&mut self, token: &Token) -> io::Result<Flow> {
        let [offset, code, entry] = rows::token_numbers(token).map(|it| it.map(u64::from));
        self.begin_item(token.kind.name())?;
        self.numbers(&[
            ("block", Some(token.block)),
            ("position", Some(token.position)),
            ("length", Some(token.text.len() as u64)),
            ("offset", offset),
            ("code", code),
            ("adds", entry),
            ("source", token.source().map(|source| source.start)),
            ("bit_position", token.bit_position),
            ("bits", Some(token.bits().into())),
        ])?;
        if let Kind::Copy {
            source,
            is_old,
            edits,
        } = token.kind
        {
            let place = if is_old { "old_position" } else { "address" };
            self.numbers(&[(place, Some(source)), ("edits", Some(edits.into()))])?;
        }
        let spent = object(token.costs.iter().map(|it| (it.0.name(), it.1)));
        write!(self.out, r#", "spent": {spent}, "text": ""#)?;
        for piece in token.text.chunks(TEXT_PIECE) {
            write_unquoted(self.out, &rows::latin1(piece))?;
        }
        self.out.write_all(b"\"}").map(Flow::Continue)
    }

    fn finish(&mut self, totals: &Inspection, stopped_at: Option<u64>) -> io::Result<()> {
        self.end_list()?;
        let counts = totals.counts;
        let counts = object([
            ("members", counts.members),
            ("blocks", counts.blocks),
            ("tokens", counts.tokens),
            ("literals", counts.literals),
            ("matches", counts.matches),
            ("codes", counts.codes),
            ("records", counts.records),
            ("copies", counts.copies),
        ]);
        let spent = object(Purpose::ALL.map(|purpose| (purpose.name(), totals.bits[purpose])));
        let warning = totals.warning.map(|it| json_string(&it.to_string()));
        let fault = totals.fault.as_ref().and_then(fault_offset);
        let members = [
            ("stopped_at", or_null(stopped_at)),
            ("compressed_size", totals.size.to_string()),
            ("uncompressed_size", totals.content_size.to_string()),
            ("spent", spent),
            ("counts", counts),
            ("warnings", format!("[{}]", warning.unwrap_or_default())),
            ("fault_at", or_null(fault)),
        ];
        (members.iter()).try_for_each(|(name, value)| writeln!(self.out, "  \"{name}\": {value},"))
    }
}
