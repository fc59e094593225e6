//! What `--check` says about an answer.

use super::Report;
use super::picture::{brief, shortened};
use crate::report::json::{array, object, or_null, string_or_null};
use crate::report::line::{Line, Role};
use crate::report::screen::Screen;
use crate::report::{counted, safe};
use crate::textbook::Code;
use crate::textbook::check::{Alternative, Mistake, Reason};
use crate::textbook::notation::Form;
use std::io::{self, Write};

type Verdict = Result<(), Box<Mistake>>;

impl Report<'_> {
    /// The verdict, after the heading or the whole explanation.
    pub fn write_verdict(
        &self,
        screen: &mut Screen,
        verdict: &Verdict,
        explain: bool,
    ) -> io::Result<()> {
        match explain {
            true => self.write_explanation(screen)?,
            false => self.write_heading(screen)?,
        }
        let Err(mistake) = verdict else {
            return screen.paragraph("check    ", "The answer is right.");
        };
        let step = mistake.step;
        let agreed = match step {
            0 => String::new(),
            _ => format!(", after {}", counted(step, "right code")),
        };
        let summary = format!("The answer departs at {}{agreed}.", self.step_name(step));
        screen.paragraph("check    ", &summary)?;
        if step < self.parse.phrases.len() {
            screen.list("text     ", [self.remaining_cell(step)])?;
        }
        let or_nothing =
            |text: Option<Line>| text.map_or(Line::new(Role::Faint, "nothing"), shortened);
        let typed = mistake
            .typed
            .as_deref()
            .map(|text| Line::plain(safe::line(text)));
        screen.list("expected ", [or_nothing(self.expected(mistake))])?;
        screen.list("found    ", [or_nothing(typed)])?;
        screen.paragraph("why      ", &self.why(mistake))?;
        match &mistake.alternative {
            // An alphabet may hold spaces, at which a paragraph would break.
            Some(other) => {
                let sentence = format!("The answer is right {}", changes(other));
                screen.list("but      ", [Line::plain(sentence)])
            }
            None if mistake.decodes => {
                screen.paragraph("but      ", "The answer does decode to the text.")
            }
            None => Ok(()),
        }
    }

    /// The usual object, with the field `check`.
    pub fn write_json_with_verdict(
        &self,
        out: &mut dyn Write,
        verdict: &Verdict,
    ) -> io::Result<()> {
        let options = |other: &Alternative| {
            let words =
                (other.with.iter()).flat_map(|(option, value)| [Some(*option), value.as_deref()]);
            let with = array(words.flatten().map(safe::json_string));
            let without = array(other.without.iter().copied().map(safe::json_string));
            object([("with", with), ("without", without)])
        };
        let check = match verdict {
            Ok(()) => object([("right", true)]),
            Err(mistake) => {
                let expected = self.expected(mistake);
                let expected = expected.as_ref().map(Line::text);
                let options = mistake.alternative.as_ref().map(options);
                object([
                    ("right", false.to_string()),
                    ("phrase", mistake.step.to_string()),
                    ("expected", string_or_null(expected)),
                    ("found", string_or_null(mistake.typed.as_deref())),
                    ("why", safe::json_string(&self.why(mistake))),
                    ("decodes", mistake.decodes.to_string()),
                    ("options", or_null(options)),
                ])
            }
        };
        let mut fields = self.summary_fields(false);
        fields.push(("check", check));
        self.write_object(out, fields)
    }

    /// A step as the table of `--explain` numbers it.
    pub fn step_name(&self, step: usize) -> String {
        format!("step {}={}", self.step_letter(), self.step_number(step))
    }

    fn expected(&self, mistake: &Mistake) -> Option<Line> {
        (mistake.step < self.parse.phrases.len()).then(|| match mistake.form {
            Form::Codes => self.code(mistake.step),
            Form::Bits => self.bit_fields(mistake.step),
        })
    }

    fn why(&self, mistake: &Mistake) -> String {
        let step = mistake.step;
        let Some(ours) = self.parse.phrases.get(step) else {
            return "The text has ended, but the answer goes on.".to_owned();
        };
        let start = ours.span().start;
        let text = |length: usize| {
            let end = self.parse.text.symbols.len().min(start + length);
            brief(self.run(start..end, Role::Plain))
        };
        let fault = match &mistake.reason {
            Reason::StopsEarly | Reason::GoesOn => "The answer stops early.".to_owned(),
            Reason::Impossible(error) => format!(
                "That cannot be decoded: {}.",
                safe::line(&error.to_string())
            ),
            Reason::Control(code) if *code == ours.code => String::new(),
            Reason::Control(Code::Clear(_)) => "That is the clear code.".to_owned(),
            Reason::Control(_) => "That is the end code, but the text goes on.".to_owned(),
            Reason::Swapped => "The distance comes first, then the length.".to_owned(),
            Reason::OtherText(symbols) => format!(
                "That stands for {}, but the text goes on with {}.",
                brief(Line::plain(safe::visible_symbols(
                    &self.parse.text.alphabet,
                    symbols
                ))),
                text(symbols.len()),
            ),
            Reason::PastTheEnd => "That runs past the end of the text.".to_owned(),
            Reason::TooShort(0) => "That reuses nothing.".to_owned(),
            Reason::TooShort(length) => format!("That reuses only {}.", text(*length)),
            Reason::NoSymbolLeft => {
                return "The last match is shortened, so that a symbol remains.".to_owned();
            }
            Reason::Tie(code) if code.distance() > ours.code.distance() => {
                "That match is as long, but the nearest wins a tie.".to_owned()
            }
            Reason::Tie(_) => "That is another code for the same phrase.".to_owned(),
        };
        let width = match mistake.form {
            Form::Bits => format!(
                " The code is {}, in {}.",
                brief(self.code(step)),
                counted(self.parse.bits(step).len(), "bit")
            ),
            Form::Codes => String::new(),
        };
        format!("{fault} {}{width}", self.choice(step))
            .trim_start()
            .to_owned()
    }

    /// What the scheme finds at a step, and where it has that from.
    fn choice(&self, step: usize) -> String {
        let finding = self.finding(step, brief);
        let used = self.code_at(step).index() as usize;
        let learns_it = |&earlier: &usize| {
            self.parse
                .learned(earlier)
                .is_some_and(|entry| entry.number == used)
        };
        match (self.parse.restart(step)..step).find(learns_it) {
            Some(earlier) => {
                format!("{finding} It was learned at {}.", self.step_name(earlier))
            }
            None => finding,
        }
    }
}

/// `with --first-code 1 and without --end-code`
fn changes(other: &Alternative) -> String {
    let option = |(option, value): &(&str, Option<String>)| match value {
        Some(value) => format!("{option} {}", shell_word(value)),
        None => (*option).to_owned(),
    };
    let with: Vec<_> = other.with.iter().map(option).collect();
    let parts = [
        ("with", with.join(" ")),
        ("without", other.without.join(" ")),
    ];
    let parts = parts.iter().filter(|(_, options)| !options.is_empty());
    parts
        .map(|(word, options)| format!("{word} {options}"))
        .collect::<Vec<_>>()
        .join(" and ")
}

fn shell_word(text: &str) -> String {
    match !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_') {
        true => text.to_owned(),
        false => format!("'{}'", safe::line(text).replace('\'', r"'\''")),
    }
}
