//! Lines, paragraphs and wrapped lists for a terminal or a pipe.

use super::line::{Keep, Line, Role};
use std::io::{self, Write};

/// Prose is wrapped here even if there is more room.
const PROSE_WIDTH: usize = 100;
/// Narrower terminals are treated as this wide.
const LEAST_WIDTH: usize = 20;

/// Where a report for people goes.
pub struct Screen<'a> {
    out: &'a mut dyn Write,
    width: usize,
    colour: bool,
}

impl<'a> Screen<'a> {
    /// Without a width, as on a pipe, only prose is wrapped and nothing is clipped.
    pub fn new(out: &'a mut dyn Write, width: Option<usize>, colour: bool) -> Self {
        let width = width.map_or(usize::MAX, |width| width.max(LEAST_WIDTH));
        Self { out, width, colour }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn blank(&mut self) -> io::Result<()> {
        self.out.write_all(b"\n")
    }

    pub fn line(&mut self, line: Line, keep: Keep) -> io::Result<()> {
        match self.width {
            usize::MAX => line.write(self.out, self.colour)?,
            width => line.clip(width, keep).write(self.out, self.colour)?,
        }
        self.blank()
    }

    /// Prose, broken at spaces, with `label` before its first line and an indent before the rest.
    pub fn paragraph(&mut self, label: &str, text: &str) -> io::Result<()> {
        let words = text.split(' ').map(Line::plain);
        self.flow(label, words, "", self.width.min(PROSE_WIDTH))
    }

    /// Items with a `|` between them, laid out as [`Self::paragraph`] lays out words.
    pub fn list(&mut self, label: &str, items: impl IntoIterator<Item = Line>) -> io::Result<()> {
        self.flow(label, items.into_iter(), " |", self.width)
    }

    fn flow(
        &mut self,
        label: &str,
        items: impl Iterator<Item = Line>,
        separator: &str,
        width: usize,
    ) -> io::Result<()> {
        let label = Line::new(Role::Heading, label);
        let (indent, separator) = (label.width(), Line::new(Role::Faint, separator));
        let room = width.saturating_sub(indent + separator.width()).max(2);
        label.write(self.out, self.colour)?;
        let mut used = 0;
        for (index, item) in items.enumerate() {
            let needed = item.width();
            if index > 0 {
                separator.write(self.out, self.colour)?;
                used += separator.width() + 1;
                if used + needed > room {
                    write!(self.out, "\n{:indent$}", "")?;
                    used = 0;
                } else {
                    self.out.write_all(b" ")?;
                }
            }
            if needed <= room {
                item.write(self.out, self.colour)?;
                used += needed;
                continue;
            }
            for (index, piece) in item.pieces(room).iter().enumerate() {
                if index > 0 {
                    write!(self.out, "\n{:indent$}", "")?;
                }
                piece.write(self.out, self.colour)?;
                used = piece.width();
            }
        }
        self.blank()
    }
}
