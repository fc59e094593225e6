//! Compares an answer to an exercise with the parse, and finds out why they differ.

mod alternatives;

pub use alternatives::Alternative;

use super::notation::{self, Form};
use super::{Alphabet, Code, CodeError, Decoder, Parse, Scheme, Symbol};

/// A wrong code is decoded to show what it stands for, unless that is this much longer than the text.
const MAX_EXCESS: usize = 1 << 16;

/// The first step at which an answer departs from the parse.
#[derive(Debug)]
pub struct Mistake {
    /// The number of codes that are right.
    pub step: usize,
    pub form: Form,
    /// What the answer has at that step, unless it has ended.
    pub typed: Option<String>,
    pub reason: Reason,
    /// Whether the whole answer decodes to the text all the same.
    pub decodes: bool,
    /// The nearest settings under which the whole answer is right.
    pub alternative: Option<Alternative>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Reason {
    StopsEarly,
    GoesOn,
    Impossible(CodeError),
    /// A clear or an end code is missing or misplaced.
    Control(Code),
    /// The distance and the length have changed places.
    Swapped,
    /// The code stands for these symbols, and the text goes on otherwise.
    OtherText(Vec<Symbol>),
    PastTheEnd,
    /// The code stands for so many symbols of the text, but a longer phrase fits.
    TooShort(usize),
    /// The last code has no symbol, where the scheme keeps one.
    NoSymbolLeft,
    /// The same phrase by another code: a match that lies farther back, or a literal.
    Tie(Code),
}

/// An answer, read as far as it is valid.
struct Reading {
    form: Form,
    decoder: Decoder,
    /// What is wrong with the code after the decoder's last.
    fault: Option<CodeError>,
}

impl Reading {
    fn new(answer: &str, form: Form, scheme: Scheme, alphabet: &Alphabet) -> Self {
        let mut decoder = Decoder::new(scheme, alphabet.len());
        let fault = match notation::feed(&mut decoder, answer, form, alphabet) {
            Ok(rest) if notation::is_padding(rest, form) => None,
            Ok(_) => Some(CodeError::AfterEndCode),
            Err(error) => Some(error.cause),
        };
        Self {
            form,
            decoder,
            fault,
        }
    }

    fn agreement(&self, parse: &Parse) -> usize {
        let pairs = self.decoder.phrases().iter().zip(&parse.phrases);
        pairs.take_while(|(theirs, ours)| theirs == ours).count()
    }

    fn equals(&self, parse: &Parse) -> bool {
        self.fault.is_none() && self.decoder.phrases() == parse.phrases
    }

    /// Whether the answer is valid and has a text of this length.
    fn spans(&self, length: usize) -> bool {
        self.fault.is_none() && self.decoder.length() == length
    }
}

/// Numbers of nothing but 0 and 1 can be codes or bits, and are right if either is.
fn forms(answer: &str) -> &'static [Form] {
    match notation::has_only_bits(answer) {
        true => &[Form::Codes, Form::Bits],
        false => &[Form::Codes],
    }
}

pub fn check(parse: &Parse, answer: &str) -> Result<(), Box<Mistake>> {
    let (scheme, alphabet) = (parse.scheme, &parse.text.alphabet);
    let read = |&form| Reading::new(answer, form, scheme, alphabet);
    let readings: Vec<_> = forms(answer).iter().map(read).collect();
    if readings.iter().any(|reading| reading.equals(parse)) {
        return Ok(());
    }
    // No decimal number starts with a zero.
    let is_padded = |word: &str| word.len() > 1 && word.starts_with('0');
    let is_bits = notation::looks_like_bits(answer, scheme, alphabet.len())
        || answer.split(notation::groups_bits).any(is_padded);
    let reading = (readings.into_iter())
        .max_by_key(|reading| match reading.form {
            Form::Bits => (is_bits, reading.agreement(parse), false),
            Form::Codes => (false, reading.agreement(parse), true),
        })
        .expect("any answer can be read as codes");
    let (step, form) = (reading.agreement(parse), reading.form);
    let decodes = reading.spans(parse.text.symbols.len())
        && read(&form).decoder.finish(alphabet.clone()).text == parse.text;
    let typed = typed(parse, answer, form, step);
    let reason = match (parse.phrases.get(step), &typed) {
        (Some(ours), Some(typed)) if form == Form::Codes && is_swapped(ours.code, typed) => {
            Reason::Swapped
        }
        _ => reason(parse, reading, step),
    };
    Err(Box::new(Mistake {
        step,
        form,
        typed,
        reason,
        decodes,
        alternative: alternatives::nearest(parse, answer),
    }))
}

/// Of bits, as many as the right code has.
fn typed(parse: &Parse, answer: &str, form: Form, step: usize) -> Option<String> {
    if form == Form::Codes {
        let unit = parse.text.alphabet.unit();
        return notation::typed_code(answer, parse.scheme, unit, step).map(str::to_owned);
    }
    let width = |step| parse.bits(step).len();
    let count = if step < parse.phrases.len() {
        width(step)
    } else {
        usize::MAX
    };
    let bits = answer.matches(['0', '1']).skip((0..step).map(width).sum());
    Some(bits.take(count).collect()).filter(|bits: &String| !bits.is_empty())
}

/// It goes by what was typed, since a swapped code is often impossible.
fn is_swapped(ours: Code, typed: &str) -> bool {
    let numbers = typed
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|word| word.parse::<u32>().ok());
    ours.distance() != ours.copied() && numbers.take(2).eq([ours.copied(), ours.distance()])
}

fn reason(parse: &Parse, reading: Reading, step: usize) -> Reason {
    let Some(ours) = parse.phrases.get(step) else {
        return Reason::GoesOn;
    };
    let theirs = match (reading.decoder.phrases().get(step), reading.fault) {
        (Some(&theirs), _) => theirs,
        (None, None) => return Reason::StopsEarly,
        (None, Some(_)) if ours.code.control().is_some() => return Reason::Control(ours.code),
        (None, Some(fault)) => return Reason::Impossible(fault),
    };
    if let Some(&control) = [ours.code, theirs.code]
        .iter()
        .find(|code| code.control().is_some())
    {
        return Reason::Control(control);
    } else if theirs.span().end > parse.text.symbols.len() + MAX_EXCESS {
        return Reason::PastTheEnd;
    }
    let alphabet = parse.text.alphabet.clone();
    let mut decoded = reading.decoder.finish_first(step + 1, alphabet).text;
    let spelled = decoded.symbols.split_off(ours.span().start);
    let rest = &parse.text.symbols[ours.span().start..];
    if spelled.len() > rest.len() && spelled.starts_with(rest) {
        Reason::PastTheEnd
    } else if !rest.starts_with(&spelled) {
        Reason::OtherText(spelled)
    } else if ours.code.symbol().is_some() && theirs.known().end == parse.text.symbols.len() {
        Reason::NoSymbolLeft
    } else if theirs.known().len() < ours.known().len() {
        Reason::TooShort(theirs.known().len())
    } else {
        Reason::Tie(theirs.code)
    }
}
