//! One page that steps through a parse.
//!
//! All markup is made here, where users' text is escaped. The script only shows, hides and
//! classes what is already there.

use super::narration::quoted;
use super::picture::{self, shortened};
use super::tree::Node;
use super::{Report, control_name, signed};
use crate::report::line::{Line, Role};
use crate::report::page::{self, Page};
use crate::report::safe;
use crate::report::table::Column;
use crate::textbook::Scheme;
use std::io::{self, Write};

/// How much of a prefilled window is drawn, beyond what a match reaches.
const GIVEN_SYMBOLS: i64 = 64;

impl Report<'_> {
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let title = self.title();
        let notice = self.notice().unwrap_or_default();
        let body = format!(
            r#"<header><h1>{}</h1><p class="faint">{}</p><p class="new">{notice}</p></header>
<section id="text-panel"><h2>Text</h2><div id="text" class="scroll" dir="ltr">{}</div></section>
<div id="story" aria-live="polite">{}</div>
<main class="{}">
{}
<section id="output-panel"><h2>Output so far</h2><div class="scroll">{}</div><p id="sum"></p></section>
</main>
<nav>
<button id="first" aria-label="First step">«</button>
<button id="back" aria-label="Back">←</button>
<button id="forward" aria-label="Forward">→</button>
<button id="last" aria-label="Last step">»</button>
<input id="slider" type="range" min="0" max="{}" value="0" aria-label="Step">
<span id="counter"></span>
<span id="keys" class="faint">Keys: ← → Home End</span>
</nav>"#,
            safe::markup(&title),
            safe::markup(&self.subject()),
            self.text_markup(),
            self.story_markup(),
            if self.parse.scheme.has_dictionary() {
                "dictionary"
            } else {
                "windowed"
            },
            self.memory_markup(),
            self.output_markup(),
            self.shown,
        );
        let page = Page {
            title: &title,
            style: &[picture::STYLE, include_str!("stepper.css")].concat(),
            body: &body,
            data: &self.page_data(),
            script: include_str!("stepper.js"),
        };
        page.write(out)
    }

    fn first_drawn(&self) -> i64 {
        match self.parse.scheme {
            Scheme::Prefilled(_) if self.shown > 0 => {
                (self.parse.window(0).start.max(-GIVEN_SYMBOLS)).min(self.first_position())
            }
            _ => 0,
        }
    }

    /// A `span` for every symbol.
    fn text_markup(&self) -> String {
        let cell = |position| {
            let name = Line::plain(self.name(self.parse.symbol_at(position)));
            format!("<span>{}</span>", safe::markup(shortened(name).text()))
        };
        (self.first_drawn()..self.covered() as i64)
            .map(cell)
            .collect()
    }

    /// A paragraph for the start and for each step.
    fn story_markup(&self) -> String {
        let steps = self
            .steps()
            .map(|step| format!("<p hidden>{}</p>\n", self.narrate(step)));
        format!(
            "<p>{}</p>\n{}",
            safe::markup(&self.rule()),
            steps.collect::<String>()
        )
    }

    /// What the coder remembers: its dictionary with the tree, or its window and lookahead.
    fn memory_markup(&self) -> String {
        if !self.parse.scheme.has_dictionary() {
            return r#"<section><h2>Window and lookahead</h2><div class="scroll">
<p id="window-size" class="faint"></p><div id="window" class="strip"></div>
<p id="lookahead-size" class="faint"></p><div id="lookahead" class="strip"></div>
</div></section>"#
                .to_owned();
        }
        let entries = self.entries_markup();
        let picture::Drawing {
            markup,
            width,
            height,
        } = self.draw_tree(0);
        format!(
            r#"<section><h2>Dictionary</h2><ol id="entries" class="scroll">{entries}</ol></section>
<section><h2>Tree of phrases</h2><div class="scroll"><svg id="tree" class="picture" viewBox="0 0 {width} {height}" style="--width: {width}px; --height: {height}px">
{markup}</svg></div></section>"#
        )
    }

    /// The alphabet, the clear and end codes, then what is learned.
    fn entries_markup(&self) -> String {
        let item = |attributes: String, numeral: &str, text| {
            format!("<li {attributes}><b>{numeral}</b>{}</li>\n", quoted(text))
        };
        let entry = |node: &Node| item(node.attributes(), &node.numeral, node.text.clone());
        let numbering = self.parse.numbering();
        let controls = [numbering.clear_code(), numbering.end_code()];
        let controls = controls.into_iter().flatten().map(|code| {
            let attributes = format!(r#"data-since="0" data-number="{code}""#);
            item(
                attributes,
                &self.number(code as usize),
                control_name(numbering.code(code)).unwrap_or_default(),
            )
        });
        let tree = self.tree(0);
        let numbered = tree.iter().filter(|node| node.number.is_some());
        let (given, learned): (Vec<_>, Vec<_>) = numbered.partition(|node| node.since == 0);
        (given.into_iter().map(entry).chain(controls))
            .chain(learned.into_iter().map(entry))
            .collect()
    }

    fn output_markup(&self) -> String {
        let row = |step| {
            let number = Line::new(Role::Faint, self.step_number(step).to_string());
            let (phrase, code) = (shortened(self.phrase(step)), shortened(self.code(step)));
            let cells = page::cells(&[number, phrase, code, self.bit_fields(step)]);
            format!("<tr data-since=\"{}\">{cells}</tr>\n", step + 1)
        };
        let rows: String = self.steps().map(row).collect();
        let columns = [self.step_letter(), "phrase", "code", "bits"].map(Column::whole);
        page::table(&columns, &rows)
    }

    /// Only numbers. A range is its first position and the one after its last.
    fn page_data(&self) -> String {
        let pair = |range: std::ops::Range<i64>| format!("[{},{}]", range.start, range.end);
        let step = |step: usize| {
            let phrase = self.parse.phrases[step];
            let spans = [phrase.span(), phrase.known(), self.fresh(step)];
            let [span, known, fresh] = spans.map(signed).map(pair);
            let origin = if self.parse.scheme.has_dictionary() {
                format!(r#""entry":{}"#, phrase.code.index())
            } else {
                let (source, window) =
                    (pair(self.parse.source(step)), pair(self.parse.window(step)));
                let lookahead = pair(signed(self.parse.lookahead(step)));
                format!(r#""source":{source},"window":{window},"lookahead":{lookahead}"#)
            };
            let bits = self.parse.bits(step).len();
            format!(r#"{{"phrase":{span},"known":{known},"fresh":{fresh},"bits":{bits},{origin}}}"#)
        };
        format!(
            r#"{{"first":{},"prefill":{},"bitsPerSymbol":{},"steps":[{}]}}"#,
            self.first_drawn(),
            self.parse.scheme.settings().prefill,
            self.parse.text.alphabet.bits_per_symbol(),
            self.steps().map(step).collect::<Vec<_>>().join(","),
        )
    }
}
