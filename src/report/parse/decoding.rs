//! The decoder's table: a row for each code.

use super::Report;
use super::picture::brief;
use super::steps::{BITS, CODE, Cell, LEARNED, LZW_STEP, POSITION, STEP};
use crate::report::line::{Keep, Line, Role};
use crate::report::screen::Screen;
use crate::report::table::Column;
use crate::textbook::Scheme;
use std::io;

/// Marks an lzw code that is used before its entry is complete.
const EARLY: &str = "!";

const WRITES: Cell = (Column::text("writes", Keep::Ends), |report, step| {
    report.phrase(step)
});
const OUTPUT: Cell = (Column::text("text so far", Keep::End), |report, step| {
    report.output_cell(step)
});

const LZ78: &[Cell] = &[STEP, POSITION, BITS, CODE, WRITES, LEARNED, OUTPUT];

const LZW: &[Cell] = &[
    LZW_STEP,
    POSITION,
    BITS,
    (Column::whole("code"), |report, step| {
        match report.parse.uses_unfinished_entry(step) {
            true => report.code(step).with(Role::New, format!(" {EARLY}")),
            false => report.code(step),
        }
    }),
    WRITES,
    (Column::text("completes", Keep::Ends), |report, step| {
        (step.checked_sub(1)).map_or_else(Line::default, |before| report.learned_cell(before))
    }),
    (Column::text("begins", Keep::Ends), |report, step| {
        let Some(number) = report.parse.next_entry(step) else {
            return Line::default();
        };
        let number = Line::plain(format!("{} = ", report.number(number)));
        let phrase = number.then(&report.phrase(step));
        phrase
            .with(Role::Plain, report.separator())
            .with(Role::New, "?")
    }),
    OUTPUT,
];

const COPIES: Cell = (Column::text("copies", Keep::Start), |report, step| {
    let code = report.code_at(step);
    let (distance, length) = (code.distance(), code.copied());
    match length {
        0 => Line::default(),
        _ if length > distance => {
            Line::plain(format!("{length} from {distance} back, overlapping"))
        }
        _ => Line::plain(format!("{length} from {distance} back")),
    }
});

const WINDOWED: &[Cell] = &[STEP, POSITION, BITS, CODE, COPIES, WRITES, OUTPUT];

impl Report<'_> {
    pub(super) fn write_decoder_steps(&self, screen: &mut Screen) -> io::Result<()> {
        let cells = match self.parse.scheme {
            Scheme::Lz78(_) => LZ78,
            Scheme::Lzw(_) => LZW,
            _ => WINDOWED,
        };
        self.write_steps(screen, cells)?;
        let Some(step) = (self.steps()).find(|&step| self.parse.uses_unfinished_entry(step)) else {
            return Ok(());
        };
        let start = self.parse.phrases[step].span().start;
        let note = format!(
            "The code is used before its entry is complete. At t = {step}, entry {} is {} and one \
             unknown symbol. That symbol starts the phrase now being read, which is the entry \
             itself, so it is {} and the entry is {}.",
            self.code(step).text(),
            brief(self.phrase(step - 1)),
            brief(self.run(start..start + 1, Role::New)),
            brief(self.phrase(step)),
        );
        screen.blank()?;
        screen.paragraph(&format!("{EARLY} "), &note)
    }
}
