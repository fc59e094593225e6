//! The report as a page: the content coloured by what each byte cost.

use super::row_groups::{self, COLUMN_COLUMNS, TEMPLATE_COLUMNS};
use super::rows::{self, DETAILS, SECTION_COLUMNS, SHARE_COLUMNS, Share};
use super::{Selection, View};
use crate::format::Format;
use crate::format::inspect::{Inspection, RowGroup, Section, Token};
use crate::pipeline::Flow;
use crate::report::line::Line;
use crate::report::page::{self, Page, spans};
use crate::report::safe::{self, json_string, markup};
use serde_json::json;
use std::io::{self, Write};
use std::ops::Range;

/// The most content on a page. Every token is an element, and browsers slow down with many more.
pub const PAGE_BYTES: usize = 64 << 10;
/// Marks have no content, so the bytes alone do not bound the tokens.
const PAGE_TOKENS: usize = 2 * PAGE_BYTES;
const PAGE_SECTIONS: usize = 500;
/// Stands for a byte that is no printable character.
const UNPRINTABLE: &str = "·";

pub struct Html<'a> {
    out: &'a mut dyn Write,
    name: &'a str,
    /// The positions that were asked for, and those of them that there is room for.
    wanted: Range<u64>,
    room: Range<u64>,
    content: Vec<u8>,
    sections: Vec<Vec<Line>>,
    sections_left_out: u64,
    /// The markup of the first that touches the content of the page.
    row_groups: String,
    tokens: Vec<String>,
    notice: Option<String>,
}

impl<'a> Html<'a> {
    pub fn new(out: &'a mut dyn Write, name: &'a str, selection: &Selection) -> Self {
        let Range { start, end } = selection.range;
        Self {
            out,
            name,
            wanted: start..end,
            room: start..end.min(start.saturating_add(PAGE_BYTES as u64)),
            content: Vec::new(),
            sections: Vec::new(),
            sections_left_out: 0,
            row_groups: String::new(),
            tokens: Vec::new(),
            notice: None,
        }
    }

    /// Once the page is written: what it says about stopping early, if it does.
    pub fn into_notice(self) -> Option<String> {
        self.notice
    }

    fn stop_notice(&self, totals: &Inspection, stopped_at: Option<u64>) -> Option<String> {
        let end = self.room.start + self.content.len() as u64;
        let size = totals.content_size;
        let is_full = self.content.len() == PAGE_BYTES || self.tokens.len() == PAGE_TOKENS;
        if is_full && end < self.wanted.end.min(size) {
            let most = PAGE_BYTES >> 10;
            return Some(format!(
                "the page stops at position {end} of {size}: it holds {most} KiB of content; \
                 choose another part with --range"
            ));
        }
        stopped_at.map(|_| format!("the page stops at position {end} of {size} (--limit)"))
    }

    fn body(&self, totals: &Inspection) -> String {
        let notice = self.notice.iter().map(|text| ("Note: ", text.clone()));
        let remarks: String = (rows::remarks(totals).chain(notice))
            .map(|(label, text)| {
                let class = label.trim_end_matches([':', ' ']).to_lowercase();
                format!(
                    r#"<p class="remark {class}"><b>{label}</b>{}</p>"#,
                    markup(&text)
                )
            })
            .collect();
        let (shares, total) = rows::shares(totals);
        let bar = |share: &Share| {
            let width = 100.0 * share.fraction;
            let bar = format!(r#"<td class="bar"><div style="width: {width:.1}%"></div></td>"#);
            table_row(&share.cells, &bar)
        };
        let shares: String = shares.iter().map(bar).collect();
        let sections: String = self.sections.iter().map(|row| section_rows(row)).collect();
        let left_out = match self.sections_left_out {
            0 => String::new(),
            count => format!("The page lists {PAGE_SECTIONS} sections and leaves out {count}."),
        };
        format!(
            r#"<header><h1>{name}</h1><p class="faint">{format}. {sizes} {counts}</p></header>
{remarks}
<main>
<section id="content-panel">
<div class="title"><h2>Content</h2><div id="legend"></div></div>
<div id="scroller" class="scroll"><div id="sheet"><div id="content"></div><svg id="overlay"></svg></div></div>
</section>
<aside>
<section id="token-panel"><h2>Token</h2><div id="token" aria-live="polite"></div></section>
<section><h2>Where the bits went</h2>
<table id="shares">{share_titles}<tbody>{shares}</tbody><tfoot>{total}</tfoot></table>
</section>
<section id="sections-panel"><h2>Sections</h2>
<div class="scroll"><table id="sections">{section_titles}{sections}</table>
<p class="faint">{left_out}</p></div>
</section>
</aside>
</main>
{row_groups}"#,
            row_groups = self.row_groups,
            name = markup(self.name),
            format = totals.format.description().title,
            sizes = rows::sizes_sentence(totals),
            counts = rows::counts_sentence(totals),
            share_titles = page::heading(&SHARE_COLUMNS[..total.cells.len()]),
            total = table_row(&total.cells, "<td></td>"),
            section_titles = page::heading(&SECTION_COLUMNS[..DETAILS]),
        )
    }
}

fn table_row(cells: &[Line], more: &str) -> String {
    format!("<tr>{}{more}</tr>\n", page::cells(cells))
}

/// The details, which come last, get a row of their own under the numbers.
fn section_rows(cells: &[Line]) -> String {
    format!(
        r#"<tbody>{}<tr><td class="details" colspan="{DETAILS}">{}</td></tr></tbody>"#,
        table_row(&cells[..DETAILS], ""),
        spans("span", &cells[DETAILS])
    )
}

/// What to draw for each byte, as JSON. A character of UTF-8 goes to the first of its bytes.
fn glyphs(content: &[u8]) -> Vec<String> {
    let mut glyphs = Vec::with_capacity(content.len());
    for chunk in content.utf8_chunks() {
        for c in chunk.valid().chars() {
            glyphs.push(match c {
                '\n' => json_string("↵\n"),
                _ if c != '\t' && safe::is_hazard(c) => json_string(UNPRINTABLE),
                _ => json_string(c.encode_utf8(&mut [0; 4])),
            });
            glyphs.extend((1..c.len_utf8()).map(|_| json_string("")));
        }
        glyphs.extend(chunk.invalid().iter().map(|_| json_string(UNPRINTABLE)));
    }
    glyphs
}

impl View for Html<'_> {
    fn begin(&mut self, _: Format) -> io::Result<()> {
        Ok(())
    }

    fn section(&mut self, section: &Section) -> io::Result<()> {
        if self.sections.len() < PAGE_SECTIONS || section.damaged {
            self.sections.push(rows::section(section));
        } else {
            self.sections_left_out += 1;
        }
        Ok(())
    }

    fn row_group(&mut self, row_group: &RowGroup) -> io::Result<()> {
        if row_group.content.start < self.room.end && self.row_groups.is_empty() {
            let row = |cells: Vec<Line>| table_row(&cells, "");
            let columns: String = row_groups::column_rows(row_group).map(row).collect();
            let templates: String = row_groups::template_rows(row_group).map(row).collect();
            self.row_groups = format!(
                r#"<section class="row-group"><h2>Columns</h2><p class="faint">{}</p><div class="scroll">{}{}</div></section>"#,
                row_groups::sentence(row_group),
                page::table(&COLUMN_COLUMNS, &columns),
                page::table(&TEMPLATE_COLUMNS, &templates),
            );
        }
        Ok(())
    }

    fn begin_tokens(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn token(&mut self, token: &Token) -> io::Result<Flow> {
        let is_past = token.position >= self.room.end && !token.text.is_empty();
        if is_past || token.position > self.room.end || self.tokens.len() == PAGE_TOKENS {
            return Ok(Flow::Break(()));
        }
        let inside =
            |position: u64| (position.clamp(token.position, token.end()) - token.position) as usize;
        let shown = &token.text[inside(self.room.start)..inside(self.room.end)];
        self.content.extend_from_slice(shown);
        let costs: Vec<_> = token.costs.iter().map(|it| (it.0.name(), it.1)).collect();
        let [_, code, entry] = rows::token_numbers(token);
        let source = token.source().map(|source| [source.start, source.end]);
        let len = token.text.len();
        let numbers = json!([token.position, len, costs, source, code, entry]);
        let text = json_string(rows::token_text(token).text());
        let kind = token.kind.name();
        self.tokens.push(format!(r#"["{kind}",{text},{numbers}]"#));
        Ok(Flow::Continue(()))
    }

    fn finish(&mut self, totals: &Inspection, stopped_at: Option<u64>) -> io::Result<()> {
        self.notice = self.stop_notice(totals, stopped_at);
        let data = format!(
            r#"{{"start":{},"glyphs":[{}],"tokens":[{}]}}"#,
            self.room.start,
            glyphs(&self.content).join(","),
            self.tokens.join(",")
        );
        let page = Page {
            title: self.name,
            style: include_str!("page.css"),
            body: &self.body(totals),
            data: &data,
            script: include_str!("page.js"),
        };
        page.write(self.out)
    }
}
