//! The report as tables.

use super::View;
use super::row_groups::{self, COLUMN_COLUMNS, TEMPLATE_COLUMNS};
use super::rows::{self, DETAILS, SECTION_COLUMNS, SHARE_COLUMNS, optional};
use crate::format::Format;
use crate::format::inspect::{Inspection, RowGroup, Section, Token};
use crate::pipeline::Flow;
use crate::report::line::{Keep, Line, Role};
use crate::report::safe;
use crate::report::screen::Screen;
use crate::report::table::{self, Column};
use std::io;

/// Rows wait until there are this many, and then make a table of their own.
const BATCH: usize = 1000;
/// The columns that a share of 100% takes.
const BAR: f64 = 30.0;
/// Details are wrapped to no less than this, and clipped if even that does not fit.
const NARROWEST_DETAILS: usize = 12;

const TOKEN_COLUMNS: [Column; 10] = [
    Column::number("position"),
    Column::number("byte:bit"),
    Column::whole("token"),
    Column::number("length"),
    Column::number("offset"),
    Column::number("code"),
    Column::number("adds"),
    Column::number("bits"),
    Column::whole(""),
    Column::text("text", Keep::Start),
];

pub struct Terminal<'a, 'out> {
    screen: &'a mut Screen<'out>,
    name: &'a str,
    is_first: bool,
    waiting: Vec<Vec<Line>>,
}

impl<'a, 'out> Terminal<'a, 'out> {
    pub fn new(screen: &'a mut Screen<'out>, name: &'a str, is_first: bool) -> Self {
        Self {
            screen,
            name,
            is_first,
            waiting: Vec::new(),
        }
    }

    /// Prints the waiting sections, with their details over as many rows as the screen needs.
    fn flush_sections(&mut self) -> io::Result<()> {
        let width = |index: usize| {
            let cells = self.waiting.iter().map(|row| row[index].width());
            cells.fold(SECTION_COLUMNS[index].title.len(), usize::max) + "  ".len()
        };
        let taken: usize = (0..DETAILS).map(width).sum();
        let room = self.screen.width().saturating_sub(taken);
        for mut row in std::mem::take(&mut self.waiting) {
            for line in wrap(&row[DETAILS], room.max(NARROWEST_DETAILS)) {
                row[DETAILS] = line;
                let blank = vec![Line::default(); row.len()];
                self.waiting.push(std::mem::replace(&mut row, blank));
            }
        }
        self.flush(&SECTION_COLUMNS)
    }

    /// Prints the waiting rows, without the columns that are empty in all of them.
    fn flush(&mut self, columns: &[Column]) -> io::Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        let is_used = |index: usize| self.waiting.iter().any(|row| !row[index].text().is_empty());
        let used: Vec<bool> = (0..columns.len()).map(is_used).collect();
        let columns = only(&used, columns.to_vec());
        self.screen.blank()?;
        let rows = self.waiting.drain(..).map(|row| only(&used, row));
        table::write(self.screen, &columns, rows)
    }
}

/// At least one line. Words are kept whole where they fit a line.
fn wrap(text: &Line, room: usize) -> Vec<Line> {
    let (mut lines, mut line, mut gap) = (Vec::new(), Line::default(), "");
    for (role, part) in text.parts() {
        for spaced in part.split_inclusive(' ') {
            let word = spaced.trim_end_matches(' ');
            for piece in Line::new(role, word).pieces(room) {
                if line.width() + gap.len() + piece.width() > room {
                    lines.push(std::mem::take(&mut line));
                    gap = "";
                }
                line.push(Role::Plain, std::mem::take(&mut gap));
                line.append(&piece);
            }
            gap = &spaced[word.len()..];
        }
    }
    lines.push(line);
    lines
}

fn only<T>(used: &[bool], cells: Vec<T>) -> Vec<T> {
    let marked = cells.into_iter().zip(used);
    marked.filter(|cell| *cell.1).map(|cell| cell.0).collect()
}

impl View for Terminal<'_, '_> {
    fn begin(&mut self, format: Format) -> io::Result<()> {
        if !self.is_first {
            self.screen.blank()?;
        }
        let title = Line::new(Role::Heading, safe::line(self.name))
            .with(Role::Plain, format!(": {}", format.description().title));
        self.screen.line(title, Keep::End)
    }

    fn section(&mut self, section: &Section) -> io::Result<()> {
        self.waiting.push(rows::section(section));
        if self.waiting.len() == BATCH {
            self.flush_sections()?;
        }
        Ok(())
    }

    fn row_group(&mut self, row_group: &RowGroup) -> io::Result<()> {
        self.flush_sections()?;
        self.screen.blank()?;
        let sentence = row_groups::sentence(row_group);
        self.screen.paragraph("", &sentence)?;
        self.screen.blank()?;
        let templates = row_groups::template_rows(row_group);
        table::write(self.screen, &TEMPLATE_COLUMNS, templates)?;
        self.screen.blank()?;
        let columns = row_groups::column_rows(row_group);
        table::write(self.screen, &COLUMN_COLUMNS, columns)
    }

    fn begin_tokens(&mut self) -> io::Result<()> {
        self.flush_sections()
    }

    fn token(&mut self, token: &Token) -> io::Result<Flow> {
        let [offset, code, entry] = rows::token_numbers(token).map(optional);
        let split = match token.costs {
            [(_, first), (_, second)] => format!("{first}+{second}"),
            _ => String::new(),
        };
        let place = token.bit_position.map(rows::byte_and_bit);
        self.waiting.push(vec![
            Line::plain(token.position),
            Line::new(Role::Faint, place.unwrap_or_default()),
            Line::plain(token.kind.name()),
            optional(Some(token.text.len()).filter(|&len| len > 0)),
            offset,
            code,
            entry,
            Line::plain(token.bits()),
            Line::new(Role::Faint, split),
            rows::token_text(token),
        ]);
        if self.waiting.len() == BATCH {
            self.flush(&TOKEN_COLUMNS)?;
        }
        Ok(Flow::Continue(()))
    }

    fn finish(&mut self, totals: &Inspection, stopped_at: Option<u64>) -> io::Result<()> {
        self.flush(&TOKEN_COLUMNS)?;
        if let Some(position) = stopped_at {
            let notice = format!("… --limit leaves out the tokens from position {position} on.");
            self.screen.paragraph("", &notice)?;
        }
        let (shares, total) = rows::shares(totals);
        for share in shares {
            let bar = "■".repeat((share.fraction * BAR).round() as usize);
            let bar = vec![Line::new(Role::Known, bar)];
            self.waiting.push([share.cells, bar].concat());
        }
        let cells = total.cells.into_iter().chain([Line::default()]);
        let bold = cells.map(|cell| Line::new(Role::Heading, cell.text()));
        self.waiting.push(bold.collect());
        self.flush(&SHARE_COLUMNS)?;
        self.screen.blank()?;
        self.screen.paragraph("", &rows::sizes_sentence(totals))?;
        self.screen.paragraph("", &rows::counts_sentence(totals))?;
        rows::remarks(totals).try_for_each(|(label, text)| self.screen.paragraph(label, &text))
    }
}
