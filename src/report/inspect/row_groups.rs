//! The tables of a row group, which the terminal and the page share.

use super::rows::{excerpt, optional};
use crate::format::inspect::{self, RowGroup, Template};
use crate::report::line::{Keep, Line, Role};
use crate::report::table::Column;
use crate::report::{counted, safe};
use std::cmp::Reverse;

/// Only the most used templates and the largest columns are shown.
const MAX_TEMPLATES: usize = 8;
const MAX_COLUMNS: usize = 32;
/// A column has no name, so this many of the fixed bytes before it are shown instead.
const CONTEXT: usize = 16;

pub const TEMPLATE_COLUMNS: [Column; 3] = [
    Column::number("template"),
    Column::number("records"),
    Column::text("text", Keep::Start),
];

pub const COLUMN_COLUMNS: [Column; 8] = [
    Column::number("column"),
    Column::text("type", Keep::Start),
    Column::number("values"),
    Column::number("bytes"),
    Column::number("bits/value"),
    Column::number("share"),
    Column::text("after", Keep::End),
    Column::text("sample", Keep::Start),
];

pub fn sentence(row_group: &RowGroup) -> String {
    let part = |count: usize, most: usize, noun: &str, which: &str| {
        let all = counted(count, noun);
        match count > most {
            true => format!("{all} (the {most} {which} are shown)"),
            false => all,
        }
    };
    let (content, templates) = (&row_group.content, &row_group.templates);
    let records: u64 = templates.iter().map(|template| template.records).sum();
    let (templates, columns) = (templates.len(), row_group.columns.len());
    format!(
        "Positions {} to {}: {} of {} and {}, in {}.",
        content.start,
        content.end.saturating_sub(1),
        counted(records, "record"),
        part(templates, MAX_TEMPLATES, "template", "most used"),
        part(columns, MAX_COLUMNS, "column", "costliest"),
        counted(row_group.bits.div_ceil(8), "byte"),
    )
}

/// The `most` items with the largest `weight`, in their original order and with their indices.
fn largest<T>(items: &[T], most: usize, weight: impl Fn(&T) -> u64) -> Vec<(usize, &T)> {
    let mut items: Vec<_> = items.iter().enumerate().collect();
    items.sort_by_key(|(_, item)| Reverse(weight(item)));
    items.truncate(most);
    items.sort_by_key(|&(number, _)| number);
    items
}

pub fn template_rows(row_group: &RowGroup) -> impl Iterator<Item = Vec<Line>> {
    let row = |(number, template): (usize, &Template)| {
        let mut text = Line::default();
        for (fixed, column) in template.pieces.iter().take(2 * MAX_COLUMNS) {
            text.append(&excerpt(Role::Plain, fixed));
            let hole = column.map(|column| format!("‹{column}›"));
            text.push(Role::Known, &hole.unwrap_or_default());
        }
        vec![Line::plain(number), Line::plain(template.records), text]
    };
    let most_used = largest(&row_group.templates, MAX_TEMPLATES, |it| it.records);
    most_used.into_iter().map(row)
}

pub fn column_rows(row_group: &RowGroup) -> impl Iterator<Item = Vec<Line>> {
    let row = |(number, column): (usize, &inspect::Column)| {
        let mut kind = column.kind.to_owned();
        if column.kind == "list" {
            kind += &format!(" of {}", column.escapes);
        }
        if let Some((predictor, other)) = column.predictor {
            kind += &format!(", {predictor}");
            kind.extend(other.map(|other| format!(" {other}")));
        }
        let users = row_group
            .templates
            .iter()
            .flat_map(|it| it.pieces.iter().map(|piece| (it.records, piece)));
        let before = users
            .filter(|(_, piece)| piece.1 == Some(number as u32))
            .max_by_key(|&(records, _)| records);
        let before = before.map(|(_, (fixed, _))| {
            safe::visible_bytes(&fixed[fixed.len().saturating_sub(CONTEXT)..])
        });
        let percent = 100.0 * column.bits as f64 / row_group.bits.max(1) as f64;
        vec![
            Line::plain(number),
            Line::plain(kind),
            Line::plain(column.values),
            Line::plain(column.bits.div_ceil(8)),
            Line::plain(format!("{:.2}", column.bits as f64 / column.values as f64)),
            Line::plain(format!("{percent:.1}%")),
            optional(before),
            excerpt(Role::New, &column.sample),
        ]
    };
    let costliest = largest(&row_group.columns, MAX_COLUMNS, |it| it.bits);
    costliest.into_iter().map(row)
}
