//! The shell of a self-contained HTML page, and the colours that pages and pictures share.

use super::line::Line;
use super::safe;
use super::table::Column;
use std::io::{self, Write};

/// Variables and the classes of [`super::line::Role`], for light and dark screens.
const BASE_STYLE: &str = include_str!("page.css");

/// Everything but the title is markup or code, taken as it is.
pub struct Page<'a> {
    pub title: &'a str,
    pub style: &'a str,
    pub body: &'a str,
    /// JSON whose strings come from [`safe::json_string`]; the script finds it in `DATA`.
    pub data: &'a str,
    pub script: &'a str,
}

impl Page<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self {
            style,
            body,
            data,
            script,
            ..
        } = self;
        let title = safe::markup(self.title);
        write!(
            out,
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{BASE_STYLE}{style}</style>
</head>
<body>
{body}
<script>
"use strict";
const DATA = {data};
{script}</script>
</body>
</html>
"#
        )
    }
}

/// A line as elements named `tag`, `span` in HTML and `tspan` in SVG, classed by their roles.
pub fn spans(tag: &str, line: &Line) -> String {
    let element = |(role, text): (super::line::Role, &str)| {
        format!(
            r#"<{tag} class="{}">{}</{tag}>"#,
            role.class(),
            safe::markup(text)
        )
    };
    line.parts().map(element).collect()
}

/// A table of `rows`, which are markup.
pub fn table(columns: &[Column], rows: &str) -> String {
    format!("<table>{}<tbody>{rows}</tbody></table>", heading(columns))
}

pub fn heading(columns: &[Column]) -> String {
    let titles: Vec<_> = columns.iter().map(|column| column.title).collect();
    format!(
        "<thead><tr><th>{}</th></tr></thead>",
        titles.join("</th><th>")
    )
}

pub fn cells(lines: &[Line]) -> String {
    let cell = |line| format!("<td>{}</td>", spans("span", line));
    lines.iter().map(cell).collect()
}
