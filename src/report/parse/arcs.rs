//! The picture of a window scheme: the text in a row, with an arc from each match to its source.

use super::picture::{Drawing, label_width, shortened};
use super::{Report, signed};
use crate::report::line::{Line, Role};
use std::ops::Range;

const CELL_HEIGHT: usize = 30;
const CELL_PADDING: usize = 8;
const PHRASE_GAP: usize = 10;
const CODE_HEIGHT: usize = 26;
const HIGHEST_ARC: usize = 240;

/// Where each symbol stands, from the first one drawn.
struct Row {
    first: i64,
    cells: Vec<Range<usize>>,
}

impl Row {
    fn cell(&self, position: i64) -> &Range<usize> {
        &self.cells[(position - self.first) as usize]
    }

    fn middle(&self, position: i64) -> usize {
        self.cell(position).start.midpoint(self.cell(position).end)
    }
}

impl Report<'_> {
    /// The first position that a shown step copies; below 0 only in a prefilled window.
    pub(super) fn first_position(&self) -> i64 {
        let starts = self.steps().map(|step| self.parse.source(step).start);
        starts.fold(0, i64::min)
    }

    pub(super) fn draw_arcs(&self) -> Drawing {
        let row = self.lay_out_row();
        let arcs: Vec<(usize, usize)> = (self.steps())
            .filter(|&step| !self.parse.source(step).is_empty())
            .map(|step| {
                let start = self.parse.phrases[step].start.into();
                (
                    row.middle(start) + 3,
                    row.middle(self.parse.source(step).start) - 3,
                )
            })
            .collect();
        let rise = |&(from, to): &(usize, usize)| (5 * (from - to).isqrt()).min(HIGHEST_ARC);
        let top = arcs.iter().map(rise).max().unwrap_or(0) + 10;
        let mut drawing = Drawing::new(top + CELL_HEIGHT + CODE_HEIGHT);
        for arc @ &(from, to) in &arcs {
            let (tip, end) = (top - 1, top - 8);
            // A cubic curve rises three quarters of the way to its control points.
            let control = end as i64 - (rise(arc) * 4 / 3) as i64;
            drawing.add(format!(
                r#"<path class="arc" d="M{from} {top}V{end}C{from} {control} {to} {control} {to} {end}"/>"#
            ));
            drawing.add(format!(r#"<path class="tip" d="M{to} {tip}l-4 -8h8z"/>"#));
        }
        let draw_cell = |drawing: &mut Drawing, position, class, role| {
            let (cell, label) = (row.cell(position), self.cell_label(position, role));
            let size = [cell.len() - 1, CELL_HEIGHT];
            drawing.boxed(class, [cell.start, top], size, &label);
        };
        for position in row.first..0 {
            draw_cell(&mut drawing, position, "given", Role::Faint);
        }
        for step in self.steps() {
            let phrase = self.parse.phrases[step];
            let span = signed(phrase.span());
            for position in span.clone() {
                match signed(phrase.known()).contains(&position) {
                    true => draw_cell(&mut drawing, position, "copied", Role::Known),
                    false => draw_cell(&mut drawing, position, "written", Role::New),
                }
            }
            let middle = row.middle(span.start).midpoint(row.middle(span.end - 1));
            let code = shortened(self.code(step));
            drawing.label("code", middle, top + CELL_HEIGHT + CODE_HEIGHT / 2, &code);
            drawing.width = drawing.width.max(middle + code_width(&code) / 2);
        }
        drawing
    }

    fn cell_label(&self, position: i64, role: Role) -> Line {
        shortened(Line::new(role, self.name(self.parse.symbol_at(position))))
    }

    /// A phrase takes the room of its symbols or of the code below them, whichever is wider.
    fn lay_out_row(&self) -> Row {
        let first = self.first_position();
        let given = (first < 0).then_some((first..0, 0));
        let phrases = self.steps().map(|step| {
            let code = code_width(&shortened(self.code(step)));
            (signed(self.parse.phrases[step].span()), code)
        });
        let width = |at| label_width(&self.cell_label(at, Role::Plain)) + 2 * CELL_PADDING;
        let (mut cells, mut x) = (Vec::new(), 0);
        for (span, least) in given.into_iter().chain(phrases) {
            let margin = least.saturating_sub(span.clone().map(width).sum()) / 2;
            x += margin;
            for position in span {
                cells.push(x..x + width(position));
                x += width(position);
            }
            x += margin + PHRASE_GAP;
        }
        Row { first, cells }
    }
}

/// Codes are set in 12 pixels rather than 15.
fn code_width(code: &Line) -> usize {
    label_width(code) * 12 / 15
}
