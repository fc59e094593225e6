//! The report of `lzc inspect`: the sections of a file, its tokens, and where its bits went.

mod json;
mod page;
mod row_groups;
mod rows;
mod terminal;

pub use json::Json;
pub use page::Html;
#[cfg(feature = "internals")]
pub use page::PAGE_BYTES;
pub use terminal::Terminal;

use crate::format::inspect::{Inspection, Observer, RowGroup, Section, Token};
use crate::format::{Error, Format, Result};
use crate::pipeline::Flow;
use std::io;
use std::ops::Range;

/// What to show. The totals cover the whole file whatever this says.
#[derive(Clone, Debug)]
pub struct Selection {
    /// Of the content.
    pub range: Range<u64>,
    /// The most tokens.
    pub limit: u64,
}

impl Selection {
    /// What has no content is shown if it touches the range.
    fn covers(&self, content: &Range<u64>) -> bool {
        match content.is_empty() {
            true => (self.range.start..=self.range.end).contains(&content.start),
            false => content.start.max(self.range.start) < content.end.min(self.range.end),
        }
    }
}

/// One form of the report. Its methods are called in the order in which they stand here.
pub trait View {
    fn begin(&mut self, format: Format) -> io::Result<()>;
    fn section(&mut self, section: &Section) -> io::Result<()>;
    /// Called after the section that holds it.
    fn row_group(&mut self, row_group: &RowGroup) -> io::Result<()>;
    fn begin_tokens(&mut self) -> io::Result<()>;
    /// Breaks if it has no room for the token.
    fn token(&mut self, token: &Token) -> io::Result<Flow>;
    /// `stopped_at` is the position of the first token that a limit kept out.
    fn finish(&mut self, totals: &Inspection, stopped_at: Option<u64>) -> io::Result<()>;
}

/// Writes the report on a file that `walk` inspects from its start at every call.
///
/// The size of a block is known only after its tokens, but is shown before them. Walking twice
/// spares keeping either in memory.
pub fn write(
    view: &mut dyn View,
    selection: &Selection,
    mut walk: impl FnMut(&mut dyn Observer) -> Result<Inspection>,
) -> Result<Inspection> {
    let totals = walk(&mut Sections { view, selection })?;
    view.begin_tokens().map_err(Error::Write)?;
    let mut tokens = Tokens {
        view,
        selection,
        shown: 0,
        stopped_at: None,
    };
    if selection.limit > 0 {
        walk(&mut tokens)?;
    }
    let stopped_at = tokens.stopped_at;
    view.finish(&totals, stopped_at).map_err(Error::Write)?;
    Ok(totals)
}

struct Sections<'a> {
    view: &'a mut dyn View,
    selection: &'a Selection,
}

impl Observer for Sections<'_> {
    fn format(&mut self, format: Format) -> io::Result<()> {
        self.view.begin(format)
    }

    fn section(&mut self, section: &Section) -> io::Result<()> {
        if section.damaged || self.selection.covers(&section.content) {
            self.view.section(section)?;
            for row_group in section
                .row_groups
                .iter()
                .filter(|row_group| self.selection.covers(&row_group.content))
            {
                self.view.row_group(row_group)?;
            }
        }
        Ok(())
    }
}

struct Tokens<'a> {
    view: &'a mut dyn View,
    selection: &'a Selection,
    shown: u64,
    stopped_at: Option<u64>,
}

impl Observer for Tokens<'_> {
    fn token(&mut self, token: &Token) -> io::Result<Flow> {
        if token.position > self.selection.range.end {
            return Ok(Flow::Break(()));
        }
        if self.selection.covers(&(token.position..token.end())) {
            if self.shown == self.selection.limit || self.view.token(token)?.is_break() {
                self.stopped_at = Some(token.position);
                return Ok(Flow::Break(()));
            }
            self.shown += 1;
        }
        Ok(Flow::Continue(()))
    }
}
