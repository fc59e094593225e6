//! Aligned columns that fit the screen, for any number of rows.

use super::line::{Keep, Line, Role};
use super::screen::Screen;
use std::io;

/// Rows are measured and printed this many at a time, so that a table of millions starts at once
/// and takes no memory. Columns only grow, and the heading is repeated when they do.
pub const BATCH: usize = 1000;
const GAP: usize = 2;
/// One long cell overflows its own row rather than pad all others beyond this.
const WIDEST_PADDING: usize = 100;
const NARROWEST_TEXT: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub title: &'static str,
    align_right: bool,
    /// How a cell is clipped; none for a column that never is.
    keep: Option<Keep>,
}

impl Column {
    /// Aligned to the right and never clipped.
    pub const fn number(title: &'static str) -> Self {
        Self {
            title,
            align_right: true,
            keep: None,
        }
    }

    /// Aligned to the left and never clipped.
    pub const fn whole(title: &'static str) -> Self {
        Self {
            align_right: false,
            ..Self::number(title)
        }
    }

    /// Aligned to the left, and clipped when the screen is narrow.
    pub const fn text(title: &'static str, keep: Keep) -> Self {
        Self {
            keep: Some(keep),
            ..Self::whole(title)
        }
    }

    /// Aligned to the right, and clipped when the screen is narrow.
    pub const fn trailing(title: &'static str, keep: Keep) -> Self {
        Self {
            keep: Some(keep),
            ..Self::number(title)
        }
    }
}

pub fn plain_row(cells: impl IntoIterator<Item = impl ToString>) -> Vec<Line> {
    cells.into_iter().map(Line::plain).collect()
}

/// Prints rows that each have a cell for every column.
pub fn write(
    screen: &mut Screen,
    columns: &[Column],
    mut rows: impl Iterator<Item = Vec<Line>>,
) -> io::Result<()> {
    let mut table = Table::new(columns.to_vec());
    loop {
        let batch: Vec<_> = rows.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            return Ok(());
        }
        table.write_batch(screen, batch)?;
    }
}

/// A table whose rows are printed as they come.
pub struct Table {
    columns: Vec<Column>,
    wanted: Vec<usize>,
    /// Those of the last heading printed.
    widths: Vec<usize>,
}

impl Table {
    pub fn new(columns: Vec<Column>) -> Self {
        Self {
            wanted: heading(&columns).map(|title| title.width()).collect(),
            widths: Vec::new(),
            columns,
        }
    }

    pub fn write_batch(&mut self, screen: &mut Screen, batch: Vec<Vec<Line>>) -> io::Result<()> {
        for row in &batch {
            for (width, cell) in self.wanted.iter_mut().zip(row) {
                *width = cell.width().min(WIDEST_PADDING).max(*width);
            }
        }
        let fitted = fit(&self.columns, self.wanted.clone(), screen.width());
        if fitted != self.widths {
            self.widths = fitted;
            self.write_row(screen, heading(&self.columns), Some(Keep::Start))?;
        }
        (batch.into_iter()).try_for_each(|row| self.write_row(screen, row, None))
    }

    fn write_row(
        &self,
        screen: &mut Screen,
        cells: impl IntoIterator<Item = Line>,
        keep_instead: Option<Keep>,
    ) -> io::Result<()> {
        const SPACES: &str = "                                ";
        let mut row = Line::default();
        // Spaces are owed until a cell follows them, so that no row ends in any.
        let mut owed = 0;
        for ((column, &width), mut cell) in self.columns.iter().zip(&self.widths).zip(cells) {
            if let Some(keep) = column.keep.filter(|_| screen.width() < usize::MAX) {
                cell = cell.clip(width, keep_instead.unwrap_or(keep));
            }
            let padding = width.saturating_sub(cell.width());
            let before = if column.align_right { padding } else { 0 };
            owed += before;
            while owed > 0 && !cell.text().is_empty() {
                let paid = owed.min(SPACES.len());
                row.push(Role::Plain, &SPACES[..paid]);
                owed -= paid;
            }
            row.append(&cell);
            owed += padding - before + GAP;
        }
        screen.line(row, Keep::Start)
    }
}

fn heading(columns: &[Column]) -> impl Iterator<Item = Line> {
    (columns.iter()).map(|column| Line::new(Role::Heading, column.title))
}

/// Narrows the widest text column, a step at a time; the titles give way last.
fn fit(columns: &[Column], mut widths: Vec<usize>, room: usize) -> Vec<usize> {
    while widths.iter().sum::<usize>() + GAP * (widths.len() - 1) > room {
        let widest = (0..columns.len())
            .filter(|&index| columns[index].keep.is_some() && widths[index] > NARROWEST_TEXT)
            .max_by_key(|&index| (widths[index] > columns[index].title.len(), widths[index]));
        match widest {
            Some(index) => widths[index] -= 1,
            None => break,
        }
    }
    widths
}
