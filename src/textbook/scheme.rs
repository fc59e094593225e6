//! The choice of a scheme and its settings.

use super::coding::{Field, Place, Reader};
use super::{Code, CodeError, Phrase, Sequence, Window, lz76, lz77, lz78, lzss, lzw, prefill};

/// The largest window, lookahead or shortest match: far beyond any input, and exact in JSON.
pub const MAX_SETTING: u64 = 1 << 40;

/// A scheme by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Lz78,
    Lzw,
    Lz77,
    Lzss,
    Lz76,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Lz78, Self::Lzw, Self::Lz77, Self::Lzss, Self::Lz76];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lz78 => "lz78",
            Self::Lzw => "lzw",
            Self::Lz77 => "lz77",
            Self::Lzss => "lzss",
            Self::Lz76 => "lz76",
        }
    }
}

/// Every setting that some scheme has, not yet checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub window: Window,
    pub prefill: bool,
    pub min_match: Option<u64>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SettingError {
    #[error("{scheme} has no {option}; that is an option of {owners}")]
    Foreign {
        scheme: &'static str,
        option: &'static str,
        owners: String,
    },
    #[error("{0} cannot be {1}; it must be from 1 to {MAX_SETTING}")]
    OutOfRange(&'static str, u64),
    #[error("--prefill needs both --window and --lookahead")]
    UnboundedPrefill,
}

/// A scheme with settings that fit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Lz78,
    Lzw,
    Lz77(Window),
    Prefilled(prefill::Coder),
    Lzss { window: Window, min_match: u64 },
    Lz76,
}

impl Scheme {
    pub fn new(kind: Kind, settings: Settings) -> Result<Self, SettingError> {
        let Settings {
            window,
            prefill,
            min_match,
        } = settings;
        let windowed = &[Kind::Lz77, Kind::Lzss][..];
        let options = [
            ("--window", window.size, windowed),
            ("--lookahead", window.lookahead, windowed),
            ("--no-overlap", window.no_overlap.then_some(1), windowed),
            ("--prefill", prefill.then_some(1), &[Kind::Lz77]),
            ("--min-match", min_match, &[Kind::Lzss]),
        ];
        for (option, value, owners) in options {
            let Some(value) = value else { continue };
            if !owners.contains(&kind) {
                let owners: Vec<_> = owners.iter().map(|owner| owner.name()).collect();
                return Err(SettingError::Foreign {
                    scheme: kind.name(),
                    option,
                    owners: owners.join(" and "),
                });
            }
            if !(1..=MAX_SETTING).contains(&value) {
                return Err(SettingError::OutOfRange(option, value));
            }
        }
        if !prefill {
            return Ok(Self::within(kind, window, min_match));
        }
        Ok(Self::Prefilled(prefill::Coder {
            size: window.size.ok_or(SettingError::UnboundedPrefill)?,
            lookahead: window.lookahead.ok_or(SettingError::UnboundedPrefill)?,
            no_overlap: window.no_overlap,
        }))
    }

    /// The scheme with no setting given.
    pub fn plain(kind: Kind) -> Self {
        Self::within(kind, Window::default(), None)
    }

    fn within(kind: Kind, window: Window, min_match: Option<u64>) -> Self {
        match kind {
            Kind::Lz78 => Self::Lz78,
            Kind::Lzw => Self::Lzw,
            Kind::Lz77 => Self::Lz77(window),
            Kind::Lzss => Self::Lzss {
                window,
                min_match: min_match.unwrap_or(lzss::DEFAULT_MIN_MATCH),
            },
            Kind::Lz76 => Self::Lz76,
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Lz78 => Kind::Lz78,
            Self::Lzw => Kind::Lzw,
            Self::Lz77(_) | Self::Prefilled(_) => Kind::Lz77,
            Self::Lzss { .. } => Kind::Lzss,
            Self::Lz76 => Kind::Lz76,
        }
    }

    pub fn settings(self) -> Settings {
        let (window, min_match) = match self {
            Self::Lz78 | Self::Lzw | Self::Lz76 => (Window::default(), None),
            Self::Lz77(window) => (window, None),
            Self::Prefilled(coder) => (coder.window(), None),
            Self::Lzss { window, min_match } => (window, Some(min_match)),
        };
        Settings {
            window,
            prefill: matches!(self, Self::Prefilled(_)),
            min_match,
        }
    }

    /// Whether codes refer to a dictionary rather than to a place in the text.
    pub fn has_dictionary(self) -> bool {
        matches!(self, Self::Lz78 | Self::Lzw)
    }

    pub fn phrases(self, input: &Sequence) -> Vec<Phrase> {
        let symbols = &input.symbols;
        match self {
            Self::Lz78 => lz78::parse(symbols).0,
            Self::Lzw => lzw::parse(symbols, input.alphabet.len()).0,
            Self::Lz77(window) => lz77::parse(symbols, window),
            Self::Prefilled(coder) => coder.parse(symbols),
            Self::Lzss { window, min_match } => lzss::parse(symbols, window, min_match),
            Self::Lz76 => lz76::parse(symbols),
        }
    }

    /// The bits that the codes of all these phrases take.
    pub fn total_bits(self, phrases: &[Phrase], alphabet_size: usize) -> u64 {
        let mut total = 0;
        for (step, phrase) in phrases.iter().enumerate() {
            let mut count = |field: Field| total += u64::from(field.width());
            self.write(step, phrase, alphabet_size, &mut count);
        }
        total
    }

    /// Gives `put` each field of the code for a phrase, at a step counted from 0.
    pub fn write(
        self,
        step: usize,
        phrase: &Phrase,
        alphabet_size: usize,
        put: &mut impl FnMut(Field),
    ) {
        let code = phrase.code;
        let place = Place {
            step,
            position: phrase.start as usize,
            alphabet_size,
        };
        match self {
            Self::Lz78 => lz78::write(code, place, put),
            Self::Lzw => lzw::write(code, place, put),
            Self::Lz77(_) | Self::Lz76 => lz77::write(code, place, self.settings().window, put),
            Self::Prefilled(coder) => coder.codewords(alphabet_size).write(code, place, put),
            Self::Lzss { window, min_match } => lzss::write(code, place, window, min_match, put),
        }
    }

    pub(super) fn read(
        self,
        bits: &mut Reader,
        place: Place,
        ends_in_symbol: bool,
    ) -> Result<Code, CodeError> {
        match self {
            Self::Lz78 => lz78::read(bits, place, ends_in_symbol),
            Self::Lzw => lzw::read(bits, place),
            Self::Lz77(_) | Self::Lz76 => lz77::read(bits, place, self.settings().window),
            Self::Prefilled(coder) => coder.codewords(place.alphabet_size).read(bits, place),
            Self::Lzss { window, min_match } => lzss::read(bits, place, window, min_match),
        }
    }
}
