//! The sentences that head and close a report.

use super::Report;
use crate::report::counted;
use crate::textbook::{Convention, Scheme, Unit, Window};

/// An alphabet is listed if that takes no more columns than this.
const LISTED_WIDTH: usize = 120;

impl Report<'_> {
    /// The scheme and its settings.
    pub(super) fn title(&self) -> String {
        let settings = self.parse.scheme.settings();
        let convention = settings.convention;
        let flag = |is_set: bool, words: &str| is_set.then(|| words.to_owned());
        let first_code = self.number(convention.first_code as usize);
        let parts = [
            Some(self.parse.scheme.kind().name().to_owned()),
            settings.window.size.map(|size| format!("window {size}")),
            (settings.window.lookahead).map(|size| format!("lookahead {size}")),
            settings.window.no_overlap.then(|| "no overlap".to_owned()),
            settings.prefill.then(|| "prefilled".to_owned()),
            (settings.min_match).map(|least| format!("min match {least}")),
            flag(
                convention.first_code > 0,
                &format!("codes from {first_code}"),
            ),
            flag(convention.clear_code, "clear code"),
            flag(convention.end_code, "end code"),
            (convention.code_width).map(|width| format!("code width {width}")),
            (convention.max_width).map(|width| format!("max width {width}")),
            flag(convention.early_change, "early change"),
            flag(convention.hex, "hexadecimal"),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The text's length, unit and alphabet.
    pub(super) fn subject(&self) -> String {
        let text = &self.parse.text;
        let unit = text.alphabet.unit();
        let length = counted(text.symbols.len(), unit.name());
        let subject = format!("{length}, alphabet of {}", self.names.len());
        let listed_width = self.names.iter().map(|name| name.chars().count() + 1);
        match listed_width.sum::<usize>() {
            1..=LISTED_WIDTH if unit != Unit::Line => {
                format!("{subject}: {}", self.names.join(" "))
            }
            _ if text.alphabet.is_ascii() => format!("{subject}: ASCII"),
            _ => subject,
        }
    }

    /// The bits before and after.
    pub(super) fn totals(&self) -> String {
        let (before, after) = (self.parse.input_bits(), self.parse.output_bits());
        let symbols = self.parse.text.symbols.len();
        let each = self.parse.text.alphabet.bits_per_symbol();
        let codes = self.parse.phrases.iter().map(|phrase| phrase.code);
        let controls = codes.filter_map(|code| code.control()).count();
        let mut phrases = counted(self.parse.phrases.len() - controls, "phrase");
        if controls > 0 {
            phrases += &format!(" and {}", counted(controls, "control code"));
        }
        let totals = format!("{before} before, {after} after, in {phrases}");
        match symbols {
            0 => totals,
            _ => format!(
                "{totals}: {each} → {:.2} per symbol",
                after as f64 / symbols as f64
            ),
        }
    }

    /// How the scheme cuts and codes.
    pub(super) fn rule(&self) -> String {
        let size = self.names.len();
        let symbol = counted(self.parse.text.alphabet.bits_per_symbol(), "bit");
        match self.parse.scheme {
            Scheme::Lz78(convention) => format!(
                "Each phrase is the shortest not seen before: a known phrase, then one new symbol. \
                 Step i writes the known phrase's index in {} and the symbol in {}.{}",
                (convention.code_width)
                    .map_or("⌈log i⌉ bits".into(), |width| counted(width, "bit")),
                counted(crate::textbook::bits_for(size as u64), "bit"),
                self.limit_of_dictionary(),
            ),
            Scheme::Lzw(_) if self.has_convention() => format!(
                "{} Each step writes the code of the longest familiar phrase, and learns that \
                 phrase plus the next symbol.{}",
                self.lzw_convention(),
                match self.parse.numbering().clears_at() {
                    Some(code) => format!(
                        " Rather than give out code {}, the encoder clears the phrasebook.",
                        self.number(code as usize)
                    ),
                    None => self.limit_of_dictionary(),
                },
            ),
            Scheme::Lzw(_) => format!(
                "The phrasebook starts as the alphabet. Step t writes the code of the longest \
                 familiar phrase in ⌈log({size}+t)⌉ bits, and learns that phrase plus the next symbol."
            ),
            Scheme::Lz77(window) => format!(
                "Each phrase is the longest match in the window (the nearest on a tie), then one \
                 new symbol. The code is {} and the symbol in {symbol}.",
                copy_fields(window)
            ),
            Scheme::Prefilled(coder) => {
                let codewords = coder.codewords(size);
                format!(
                    "The window starts full of the first symbol. Each phrase is the longest match \
                     in it, then one new symbol. The codeword, in base {}, is the pointer in {}, \
                     the length in {} and the symbol in 1.",
                    codewords.base,
                    counted(codewords.pointer_digits, "digit"),
                    codewords.length_digits
                )
            }
            Scheme::Lzss { min_match, .. } => format!(
                "Each phrase is the longest match if that has at least {}, else one literal. A \
                 literal is 0 and the symbol in {symbol}; a match is 1, distance−1 and \
                 length−{min_match}.",
                counted(min_match, "symbol")
            ),
            Scheme::Lz76 => format!(
                "Each phrase is the shortest that starts nowhere earlier; an unfinished last one \
                 counts. The code is {} and the symbol in {symbol}.",
                copy_fields(Window::default())
            ),
        }
    }

    fn has_convention(&self) -> bool {
        self.parse.scheme.convention() != Convention::default()
            || self.parse.text.alphabet.is_ascii()
    }

    /// Which codes there are, and how wide.
    fn lzw_convention(&self) -> String {
        let numbering = self.parse.numbering();
        let convention = numbering.convention;
        let number = |code: u32| self.number(code as usize);
        let alphabet = match self.parse.text.alphabet.is_ascii() {
            true => "the ASCII characters",
            false => "the alphabet",
        };
        let hex = match convention.hex {
            true => "Codes are hexadecimal. ",
            false => "",
        };
        let first = number(convention.first_code);
        let mut text = format!("{hex}The phrasebook starts as {alphabet}, numbered from {first}.");
        if let Some(code) = numbering.clear_code() {
            text += &format!(" Code {} clears it, and comes first.", number(code));
        }
        if let Some(code) = numbering.end_code() {
            text += &format!(" Code {} ends the text.", number(code));
        }
        let width = match convention.code_width {
            Some(width) => counted(width, "bit"),
            None => format!(
                "as many bits as the greatest code so far{}{}",
                if convention.early_change {
                    " plus 1"
                } else {
                    ""
                },
                (convention.max_width).map_or(String::new(), |most| format!(", at most {most}")),
            ),
        };
        let learned = number(numbering.first_learned());
        format!("{text} New entries count from {learned}. A code takes {width}.")
    }

    /// A sentence with a space before it, or nothing.
    fn limit_of_dictionary(&self) -> String {
        match self.parse.scheme.convention().capacity() {
            u64::MAX => String::new(),
            capacity => format!(
                " Nothing is learned after entry {}.",
                self.parse.scheme.convention().spell(capacity - 1)
            ),
        }
    }

    /// How the scheme decodes.
    pub(super) fn decoding_rule(&self) -> String {
        let (steps, limit) = (self.decoding_steps(), self.limit_of_dictionary());
        match (self.parse.scheme, self.parse.scheme.convention().code_width) {
            (Scheme::Lzw(_), _) if self.has_convention() => {
                format!("{} {steps}{limit}", self.lzw_convention())
            }
            (_, Some(width)) => format!("{steps} An index takes {}.{limit}", counted(width, "bit")),
            _ => steps.to_owned(),
        }
    }

    fn decoding_steps(&self) -> &'static str {
        match self.parse.scheme {
            Scheme::Lz78(_) => {
                "Each code names a known phrase and a new symbol. The decoder writes both, and \
                 learns them as the next phrase."
            }
            Scheme::Lzw(_) => {
                "The decoder writes each code's entry. It learns one step behind the encoder: an \
                 entry is complete only when the next phrase shows its last symbol."
            }
            Scheme::Lzss { .. } => {
                "The decoder writes a literal as it is. For a match it goes back by the distance \
                 and copies, a symbol at a time, so a copy can read what it has just written."
            }
            _ => {
                "The decoder goes back by the distance, copies so many symbols and adds the new \
                 one. It copies a symbol at a time, so a copy can read what it has just written."
            }
        }
    }
}

fn copy_fields(window: Window) -> String {
    let bits = |choices| counted(crate::textbook::bits_for(choices), "bit");
    let distance = (window.size).map_or("⌈log(position+1)⌉ bits".into(), |size| bits(size + 1));
    let length = match window.lookahead {
        Some(size) => format!("the length in {}", bits(size)),
        None => "length+1 in Elias gamma".to_owned(),
    };
    format!("the distance in {distance}, {length}")
}
