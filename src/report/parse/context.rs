//! The text around a step, cut to a length that does not grow with the input.

use super::{Report, signed};
use crate::report::line::{Keep, Line, Role};
use crate::textbook::Unit;

/// The most columns that a cell of context takes.
const CONTEXT_WIDTH: usize = 48;

impl Report<'_> {
    /// How many symbols of context are worth showing on one side of a step.
    fn reach(&self) -> usize {
        match self.parse.text.alphabet.unit() {
            Unit::Line => 2,
            Unit::Word => 5,
            _ => 32,
        }
    }

    fn ahead(&self, step: usize, reach: usize) -> Line {
        let ahead = self.parse.lookahead(step);
        let end = ahead.end.min(ahead.start + reach);
        let fresh = signed(self.fresh(step));
        let role = |position| match position {
            _ if position < fresh.start => Role::Known,
            _ if position < fresh.end => Role::New,
            _ => Role::Plain,
        };
        (self.symbols(signed(ahead.start..end), role)).then(&Line::ellipsis_if(end < ahead.end))
    }

    pub(super) fn lookahead_cell(&self, step: usize) -> Line {
        (self.ahead(step, self.reach())).clip(CONTEXT_WIDTH, Keep::Start)
    }

    /// The text with a `*` where the step starts.
    pub(super) fn remaining_cell(&self, step: usize) -> Line {
        let start = self.parse.phrases[step].span().start;
        let whole = self.reach() * 2;
        let (behind, ahead) = match self.parse.text.symbols.len() <= whole {
            true => (start, whole),
            false => (start.min(self.reach().div_ceil(4)), self.reach()),
        };
        let before = self.run(start - behind..start, Role::Faint);
        let line = Line::ellipsis_if(behind < start).then(&before);
        let line = line.with(Role::Plain, "*").then(&self.ahead(step, ahead));
        line.clip(CONTEXT_WIDTH, Keep::Start)
    }

    /// The end of the window, and the start of the match's source if that lies further back.
    pub(super) fn window_cell(&self, step: usize) -> Line {
        let (window, source) = (self.parse.window(step), self.parse.source(step));
        let role = |position| match source.contains(&position) {
            true => Role::Source,
            false => Role::Plain,
        };
        let reach = self.reach() as i64;
        let first = window.start.max(window.end - reach);
        let line = if source.is_empty() || source.start >= first {
            Line::ellipsis_if(first > window.start).then(&self.symbols(first..window.end, role))
        } else {
            let far = source.start..source.end.min(source.start + reach / 2);
            let near = window.end - (reach - 1 - (far.end - far.start)).max(1)..window.end;
            (Line::ellipsis_if(far.start > window.start).then(&self.symbols(far, role)))
                .then(&Line::ellipsis_if(true))
                .then(&self.symbols(near, role))
        };
        line.clip(CONTEXT_WIDTH, Keep::End)
    }

    /// What a decoder has written once a step is done.
    pub(super) fn output_cell(&self, step: usize) -> Line {
        let phrase = self.parse.phrases[step];
        let end = phrase.span().end;
        let first = end.saturating_sub(self.reach());
        let source = self.parse.source(step);
        let role = |position| match position as usize {
            at if at >= phrase.known().end => Role::New,
            at if at >= phrase.span().start => Role::Known,
            _ if source.contains(&position) => Role::Source,
            _ => Role::Plain,
        };
        let line = Line::ellipsis_if(first > 0).then(&self.symbols(signed(first..end), role));
        line.clip(CONTEXT_WIDTH, Keep::End)
    }
}
