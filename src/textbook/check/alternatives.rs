//! Searches for the scheme, settings and alphabet under which an answer is right.

use super::{Reading, forms};
use crate::textbook::notation::{self, Form};
use crate::textbook::{
    Alphabet, Code, Convention, Kind, Parse, Phrase, Scheme, Sequence, Settings, Unit, Window,
};

/// The longest text, in symbols, and the longest answer, in bytes, for which there is a search.
const MAX_SEARCHED: usize = 4096;
/// The widest codes that are tried.
const MAX_WIDTH: u32 = 16;

const UPPER: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const LOWER: &str = "abcdefghijklmnopqrstuvwxyz";

/// Other options, as changes to those in force. An option is its name and perhaps a value.
#[derive(Debug, PartialEq, Eq)]
pub struct Alternative {
    pub with: Vec<(&'static str, Option<String>)>,
    pub without: Vec<&'static str>,
}

/// The text over another alphabet, and the option that gives that.
struct Spelling {
    option: Option<(&'static str, Option<String>)>,
    text: Sequence,
}

/// The alternative with the fewest changes.
pub(super) fn nearest(parse: &Parse, answer: &str) -> Option<Alternative> {
    if parse.text.symbols.len().max(answer.len()) > MAX_SEARCHED {
        return None;
    }
    let mut best: Option<Alternative> = None;
    let spellings = spellings(parse, answer);
    for &form in forms(answer) {
        for scheme in schemes(parse, answer, form) {
            // Codes that name their symbols are the same over any alphabet, and window schemes have
            // too many settings to try with every one.
            let count = match (scheme, form) {
                (Scheme::Lzw(_) | Scheme::Prefilled(_), _) | (Scheme::Lz78(_), Form::Bits) => {
                    spellings.len()
                }
                (_, Form::Bits) if scheme == parse.scheme => spellings.len(),
                _ => 1,
            };
            for spelling in &spellings[..count] {
                let changes = changes(parse.scheme, scheme, spelling);
                let is_nearer = best
                    .as_ref()
                    .is_none_or(|best| changes.count() < best.count());
                if is_nearer && is_right(answer, form, scheme, &spelling.text) {
                    best = Some(changes);
                }
            }
        }
    }
    best
}

impl Alternative {
    fn count(&self) -> usize {
        self.with.len() + self.without.len()
    }
}

fn is_right(answer: &str, form: Form, scheme: Scheme, text: &Sequence) -> bool {
    // No course has a phrasebook without room for one entry, though it would excuse much.
    scheme.admit(text.alphabet.len() + 1).is_ok() && {
        let reading = Reading::new(answer, form, scheme, &text.alphabet);
        reading.spans(text.symbols.len()) && reading.decoder.phrases() == scheme.phrases(text)
    }
}

fn changes(from: Scheme, to: Scheme, spelling: &Spelling) -> Alternative {
    let given = |scheme: Scheme| -> Vec<_> {
        let defaults: Vec<_> = Scheme::plain(scheme.kind()).settings().given().collect();
        (scheme.settings().given())
            .filter(|setting| !defaults.contains(setting))
            .collect()
    };
    let (old, new) = (given(from), given(to));
    let kind = (from.kind() != to.kind()).then(|| ("-a", Some(to.kind().name().to_owned())));
    let added = (new.iter().filter(|setting| !old.contains(setting)))
        .map(|setting| (setting.option, setting.value.map(|value| value.to_string())));
    let options = old.iter().map(|setting| setting.option);
    Alternative {
        with: (kind.into_iter().chain(spelling.option.clone()).chain(added)).collect(),
        without: (options.filter(|&option| new.iter().all(|kept| kept.option != option))).collect(),
    }
}

/// The alphabet in force, then the usual ones, then those that the answer suggests.
fn spellings(parse: &Parse, answer: &str) -> Vec<Spelling> {
    let Sequence { alphabet, symbols } = &parse.text;
    let unit = alphabet.unit();
    let names = || symbols.iter().map(|&symbol| alphabet.name(symbol));
    let mut spellings = vec![Spelling {
        option: None,
        text: parse.text.clone(),
    }];
    let mut add = |option, value, alphabet: Option<Alphabet>| {
        let text = alphabet.and_then(|alphabet| Sequence::from_names(names(), alphabet).ok());
        let is_new = |text: &Sequence| spellings.iter().all(|known| known.text != *text);
        if let Some(text) = text.filter(is_new) {
            spellings.push(Spelling {
                option: Some((option, value)),
                text,
            });
        }
    };
    let is_ascii = matches!(unit, Unit::Char | Unit::Byte) && names().all(|name| name.is_ascii());
    let mut listings = Vec::new();
    if is_ascii {
        let ascii = Alphabet::from_listing(unit, &Alphabet::ascii_listing());
        add("--ascii", None, ascii.ok());
        let bytes = Alphabet::covering(Unit::Byte, []);
        add("--unit", Some("byte".to_owned()), Some(bytes));
    }
    let by_appearance = distinct(names());
    let mut sorted = by_appearance.clone();
    sorted.sort_unstable();
    let orders = [sorted, by_appearance]
        .into_iter()
        .chain(orders_by_code(parse, answer));
    listings.extend(orders.map(|names| names.join(unit.separator())));
    if is_ascii {
        for letters in [UPPER, LOWER] {
            listings.extend([letters.to_owned(), format!("{letters} ")]);
            listings.extend([' ', '#', '_'].map(|first| format!("{first}{letters}")));
        }
        listings.push("0123456789".to_owned());
    }
    for listing in listings {
        let alphabet = Alphabet::from_listing(unit, &listing).ok();
        add("--alphabet", Some(listing), alphabet);
    }
    spellings
}

/// The symbols in the order of the codes that the answer gives them, if it is lzw's. Each symbol is
/// a phrase of its own where it first occurs, however the phrasebook is numbered.
fn orders_by_code<'a>(parse: &'a Parse, answer: &str) -> Vec<Vec<&'a str>> {
    let Sequence { alphabet, symbols } = &parse.text;
    let phrases = Scheme::plain(Kind::Lzw).phrases(&parse.text);
    let numbers = numbers(parse, answer);
    let order = |clear_codes| {
        let pairs = numbers.iter().skip(clear_codes).zip(&phrases);
        let singles = pairs.filter(|(_, phrase)| phrase.length == 1);
        let mut named: Vec<_> = singles
            .map(|(code, phrase)| (code, alphabet.name(symbols[phrase.span().start])))
            .collect();
        named.sort_unstable();
        named.dedup();
        named.into_iter().map(|(_, name)| name).collect()
    };
    vec![order(0), order(1)]
}

fn numbers(parse: &Parse, answer: &str) -> Vec<u32> {
    notation::numbers(answer, Scheme::Lzw(parse.scheme.convention())).unwrap_or_default()
}

/// Each value once, in order.
fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for value in values {
        if !kept.contains(&value) {
            kept.push(value);
        }
    }
    kept
}

/// Replaces each of `all` by its variants: one for each value, as `set` sets it.
fn vary<S: Copy, T: Copy + PartialEq>(
    all: &mut Vec<S>,
    values: impl IntoIterator<Item = T>,
    set: impl Fn(&mut S, T),
) {
    let values = distinct(values);
    for base in std::mem::take(all) {
        all.extend(values.iter().map(|&value| {
            let mut variant = base;
            set(&mut variant, value);
            variant
        }));
    }
}

/// Those of the scheme in force come first, so that they win a tie.
fn schemes(parse: &Parse, answer: &str, form: Form) -> Vec<Scheme> {
    let mut schemes = Vec::new();
    for kind in distinct([parse.scheme.kind()].into_iter().chain(Kind::ALL)) {
        let settings = match kind {
            Kind::Lz78 | Kind::Lzw => dictionary_settings(kind, parse, answer, form),
            Kind::Lz77 | Kind::Lzss => window_settings(kind, parse, answer, form),
            Kind::Lz76 => vec![Settings::default()],
        };
        let valid = |settings| Scheme::new(kind, settings).ok();
        schemes.extend(settings.into_iter().filter_map(valid));
    }
    schemes
}

fn dictionary_settings(kind: Kind, parse: &Parse, answer: &str, form: Form) -> Vec<Settings> {
    let given = parse.scheme.convention();
    let mut all = vec![Convention::default()];
    let widths = [given.code_width, None]
        .into_iter()
        .chain((1..=MAX_WIDTH).map(Some));
    vary(&mut all, widths, |it, width| it.code_width = width);
    if kind == Kind::Lzw {
        let numbers = numbers(parse, answer);
        if form == Form::Codes
            && notation::numbers(answer, Scheme::Lzw(Convention { hex: true, ..given })).is_err()
        {
            return Vec::new();
        }
        let firsts = [given.first_code, 0, 1]
            .into_iter()
            .chain(numbers.into_iter().min());
        vary(&mut all, firsts, |it, first| it.first_code = first);
        vary(&mut all, [false, true], |it, has| it.clear_code = has);
        vary(&mut all, [false, true], |it, has| it.end_code = has);
        let max_widths = [given.max_width, None];
        vary(&mut all, max_widths, |it, width| it.max_width = width);
        let changes = [given.early_change, false, form == Form::Bits];
        vary(&mut all, changes, |it, early| it.early_change = early);
        let bases = [given.hex, !given.hex && form == Form::Codes];
        vary(&mut all, bases, |it, hex| it.hex = hex);
    }
    let settings = |convention| Settings {
        convention,
        ..Settings::default()
    };
    all.into_iter().map(settings).collect()
}

/// If codes are right for some window, lookahead or shortest match, they are right for the tightest
/// that they fit. Bits do not show those, so the sizes around powers of two are tried.
fn window_settings(kind: Kind, parse: &Parse, answer: &str, form: Form) -> Vec<Settings> {
    let given = parse.scheme.settings();
    let loosest = match kind {
        Kind::Lzss => Scheme::Lzss {
            window: Window::default(),
            min_match: 1,
        },
        _ => Scheme::plain(kind),
    };
    let reading = Reading::new(answer, Form::Codes, loosest, &parse.text.alphabet);
    let phrases = reading.decoder.phrases();
    let bounds = |given: Option<u64>, measure: fn(&Phrase) -> u32| {
        let tried: Vec<u64> = match form {
            Form::Codes => Vec::from_iter(phrases.iter().map(measure).max().map(u64::from)),
            Form::Bits => (1..=MAX_SEARCHED.ilog2())
                .flat_map(|log| [1 << log, (1 << log) - 1])
                .collect(),
        };
        [given, None].into_iter().chain(tried.into_iter().map(Some))
    };
    let mut all = vec![Settings::default()];
    let sizes = bounds(given.window.size, |phrase| phrase.code.distance());
    vary(&mut all, sizes, |it, size| it.window.size = size);
    let lookaheads = bounds(given.window.lookahead, |phrase| phrase.length);
    vary(&mut all, lookaheads, |it, size| it.window.lookahead = size);
    vary(&mut all, [false, true], |it, apart| {
        it.window.no_overlap = apart
    });
    if kind == Kind::Lzss {
        let matches = phrases
            .iter()
            .filter(|phrase| matches!(phrase.code, Code::Copy { .. }));
        let shortest = matches.map(|phrase| u64::from(phrase.length)).min();
        let min_matches = [given.min_match, None, Some(1), Some(2), shortest];
        vary(&mut all, min_matches, |it, least| it.min_match = least);
    } else {
        let prefills = [given.prefill, false, form == Form::Codes];
        vary(&mut all, prefills, |it, prefill| it.prefill = prefill);
    }
    all
}
