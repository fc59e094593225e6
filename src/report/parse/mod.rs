//! The reports of `parse` and `unparse`.

mod arcs;
mod codes;
mod context;
mod decoding;
mod dot;
mod html;
mod narration;
mod picture;
mod prose;
mod records;
mod steps;
mod terminal;
mod tree;
mod verdict;

use super::line::{Line, Role};
use super::safe;
use crate::textbook::{Code, Kind, Parse, Symbol};
use std::ops::Range;

/// Where a picture or a page stops: before the step that would pass either number.
#[derive(Clone, Copy, Debug)]
pub struct SizeLimit {
    what: &'static str,
    steps: usize,
    symbols: usize,
}

pub const PICTURE_LIMIT: SizeLimit = SizeLimit {
    what: "a picture",
    steps: 200,
    symbols: 1000,
};

pub const PAGE_LIMIT: SizeLimit = SizeLimit {
    what: "a page",
    steps: 1000,
    symbols: 10_000,
};

/// The first steps of a parse, ready to be written in any format.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    parse: &'a Parse,
    /// Each symbol of the alphabet, made visible.
    names: &'a [String],
    shown: usize,
    /// The size limit that decided `shown`, if one did.
    stopped_by: Option<SizeLimit>,
    /// Whether lz78 can be written `1c` rather than `(1,c)`.
    bare_pairs: bool,
}

/// The visible names of an alphabet's symbols, which a [`Report`] borrows.
pub struct Names(Vec<String>);

impl Names {
    pub fn of(parse: &Parse) -> Self {
        let alphabet = &parse.text.alphabet;
        let visible = |name| safe::visible(name, alphabet.unit());
        Self(alphabet.names().map(visible).collect())
    }
}

impl<'a> Report<'a> {
    /// A report of at most `limit` steps.
    pub fn new(parse: &'a Parse, Names(names): &'a Names, limit: Option<usize>) -> Self {
        let is_letter = |name: &String| name.chars().all(char::is_alphabetic);
        Self {
            parse,
            names,
            shown: parse.phrases.len().min(limit.unwrap_or(usize::MAX)),
            stopped_by: None,
            bare_pairs: parse.text.alphabet.unit().separator().is_empty()
                && names.iter().all(is_letter),
        }
    }

    /// The same report, no larger than the limit.
    pub fn within(self, limit: SizeLimit) -> Self {
        let phrases = &self.parse.phrases[..self.shown.min(limit.steps)];
        let shown = phrases.partition_point(|phrase| phrase.span().end <= limit.symbols);
        if shown == self.shown {
            return self;
        }
        Self {
            shown,
            stopped_by: Some(limit),
            ..self
        }
    }

    /// A sentence that says where the report stops, if a size limit stops it.
    pub fn size_notice(&self) -> Option<String> {
        self.stopped_by.and_then(|_| self.notice())
    }

    fn notice(&self) -> Option<String> {
        let (shown, all) = (self.shown, self.parse.phrases.len());
        let reason = self.stopped_by.map_or(String::new(), |limit| {
            let (what, steps, symbols) = (limit.what, limit.steps, limit.symbols);
            format!(": {what} holds at most {steps} steps and {symbols} symbols")
        });
        (shown < all).then(|| format!("Stopped after {shown} of {all} steps{reason}."))
    }

    fn steps(&self) -> Range<usize> {
        0..self.shown
    }

    /// The number of symbols that the shown steps cover.
    fn covered(&self) -> usize {
        let last = self.parse.phrases[self.steps()].last();
        last.map_or(0, |phrase| phrase.span().end)
    }

    fn name(&self, symbol: Symbol) -> &'a str {
        &self.names[symbol as usize]
    }

    fn separator(&self) -> &'static str {
        safe::visible_separator(self.parse.text.alphabet.unit())
    }

    /// The symbols at these positions, each in its role.
    fn symbols(&self, positions: Range<i64>, role: impl Fn(i64) -> Role) -> Line {
        let mut line = Line::default();
        for position in positions.clone() {
            if position > positions.start {
                line.push(role(position - 1), self.separator());
            }
            line.push(role(position), self.name(self.parse.symbol_at(position)));
        }
        line
    }

    fn run(&self, span: Range<usize>, role: Role) -> Line {
        self.symbols(signed(span), |_| role)
    }

    /// A span of the text whose symbols from `new` on are new.
    fn known_then_new(&self, span: Range<usize>, new: usize) -> Line {
        self.symbols(signed(span), |position| match position < new as i64 {
            true => Role::Known,
            false => Role::New,
        })
    }

    fn phrase(&self, step: usize) -> Line {
        let phrase = self.parse.phrases[step];
        control_name(phrase.code)
            .unwrap_or_else(|| self.known_then_new(phrase.span(), phrase.known().end))
    }

    fn matched(&self, step: usize) -> Line {
        let phrase = self.parse.phrases[step];
        control_name(phrase.code).unwrap_or_else(|| self.run(phrase.known(), Role::Known))
    }

    /// The symbols after a step's known part that it writes out or learns.
    fn fresh(&self, step: usize) -> Range<usize> {
        let (phrase, learned) = (self.parse.phrases[step], self.parse.learned(step));
        phrase.known().end..learned.map_or(phrase.span().end, |entry| entry.span.end)
    }

    /// The symbol that a step writes out; empty if it writes none.
    fn new_symbol(&self, step: usize) -> Line {
        let symbol = self.parse.phrases[step].code.symbol();
        Line::new(Role::New, symbol.map_or("", |symbol| self.name(symbol)))
    }

    /// The text of a dictionary entry, whose last symbol is the new one.
    fn entry_text(&self, span: &Range<usize>) -> Line {
        self.known_then_new(span.clone(), span.end - 1)
    }

    /// The number that the literature gives a step: lzw counts from 0, the others from 1.
    fn step_number(&self, step: usize) -> usize {
        step + usize::from(self.parse.scheme.kind() != Kind::Lzw)
    }

    /// The letter by which the tables count steps.
    fn step_letter(&self) -> &'static str {
        match self.parse.scheme.kind() {
            Kind::Lzw => "t",
            _ => "i",
        }
    }

    /// An index or a code, in the convention's base.
    fn number(&self, number: usize) -> String {
        self.parse.scheme.convention().spell(number as u64)
    }
}

/// What stands in the place of a phrase for a clear or an end code.
fn control_name(code: Code) -> Option<Line> {
    (code.control()).map(|name| Line::new(Role::Faint, format!("‹{name}›")))
}

fn signed(span: Range<usize>) -> Range<i64> {
    span.start as i64..span.end as i64
}
