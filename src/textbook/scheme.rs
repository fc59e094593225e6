//! The choice of a scheme and its settings.

use super::coding::{Field, Place, Reader};
use super::convention::MAX_FIRST_CODE;
use super::{
    Code, CodeError, Convention, Phrase, Sequence, Window, lz76, lz77, lz78, lzss, lzw, prefill,
};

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
    pub convention: Convention,
}

/// An option of the command line that is in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting {
    pub option: &'static str,
    /// A flag has none.
    pub value: Option<u64>,
    owners: &'static [Kind],
    most: u64,
}

impl Settings {
    /// Those that differ from the default.
    pub fn given(self) -> impl Iterator<Item = Setting> {
        let (window, convention) = (self.window, self.convention);
        let (windowed, lzw) = (&[Kind::Lz77, Kind::Lzss][..], &[Kind::Lzw][..]);
        let number = |option, value: Option<u64>, owners, most| {
            value.map(|_| Setting {
                option,
                value,
                owners,
                most,
            })
        };
        let flag = |option, is_set: bool, owners| {
            is_set.then_some(Setting {
                option,
                value: None,
                owners,
                most: 0,
            })
        };
        let width = |option, value: Option<u32>, owners| {
            number(option, value.map(u64::from), owners, u32::BITS.into())
        };
        let first_code = Some(convention.first_code.into()).filter(|&code| code > 0);
        let settings = [
            number("--window", window.size, windowed, MAX_SETTING),
            number("--lookahead", window.lookahead, windowed, MAX_SETTING),
            flag("--no-overlap", window.no_overlap, windowed),
            flag("--prefill", self.prefill, &[Kind::Lz77]),
            number("--min-match", self.min_match, &[Kind::Lzss], MAX_SETTING),
            number("--first-code", first_code, lzw, MAX_FIRST_CODE.into()),
            flag("--clear-code", convention.clear_code, lzw),
            flag("--end-code", convention.end_code, lzw),
            width(
                "--code-width",
                convention.code_width,
                &[Kind::Lz78, Kind::Lzw],
            ),
            width("--max-width", convention.max_width, lzw),
            flag("--early-change", convention.early_change, lzw),
            flag("--hex", convention.hex, lzw),
        ];
        settings.into_iter().flatten()
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SettingError {
    #[error("{scheme} has no {option}; that is an option of {owners}")]
    Foreign {
        scheme: &'static str,
        option: &'static str,
        owners: String,
    },
    #[error("{0} cannot be {1}; it must be from 1 to {2}")]
    OutOfRange(&'static str, u64, u64),
    #[error("--code-width fixes the width, so it cannot go with --max-width or --early-change")]
    FixedAndGrowing,
    #[error("{width} bits are too few: the phrasebook starts with codes up to {greatest}, which take {}", super::bits_for(u64::from(*.greatest) + 1))]
    TooNarrow { width: u32, greatest: u32 },
    #[error("--prefill needs both --window and --lookahead")]
    UnboundedPrefill,
}

/// A scheme with settings that fit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Lz78(Convention),
    Lzw(Convention),
    Lz77(Window),
    Prefilled(prefill::Coder),
    Lzss { window: Window, min_match: u64 },
    Lz76,
}

impl Scheme {
    pub fn new(kind: Kind, settings: Settings) -> Result<Self, SettingError> {
        let (window, convention) = (settings.window, settings.convention);
        for setting in settings.given() {
            let (option, owners, most) = (setting.option, setting.owners, setting.most);
            if !owners.contains(&kind) {
                let owners: Vec<_> = owners.iter().map(|owner| owner.name()).collect();
                return Err(SettingError::Foreign {
                    scheme: kind.name(),
                    option,
                    owners: owners.join(" and "),
                });
            }
            if let Some(value) = setting.value.filter(|value| !(1..=most).contains(value)) {
                return Err(SettingError::OutOfRange(option, value, most));
            }
        }
        if convention.code_width.is_some()
            && (convention.max_width.is_some() || convention.early_change)
        {
            return Err(SettingError::FixedAndGrowing);
        }
        if !settings.prefill {
            return Ok(Self::within(kind, settings));
        }
        Ok(Self::Prefilled(prefill::Coder {
            size: window.size.ok_or(SettingError::UnboundedPrefill)?,
            lookahead: window.lookahead.ok_or(SettingError::UnboundedPrefill)?,
            no_overlap: window.no_overlap,
        }))
    }

    /// The scheme with no setting given.
    pub fn plain(kind: Kind) -> Self {
        Self::within(kind, Settings::default())
    }

    fn within(kind: Kind, settings: Settings) -> Self {
        match kind {
            Kind::Lz78 => Self::Lz78(settings.convention),
            Kind::Lzw => Self::Lzw(settings.convention),
            Kind::Lz77 => Self::Lz77(settings.window),
            Kind::Lzss => Self::Lzss {
                window: settings.window,
                min_match: settings.min_match.unwrap_or(lzss::DEFAULT_MIN_MATCH),
            },
            Kind::Lz76 => Self::Lz76,
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Lz78(_) => Kind::Lz78,
            Self::Lzw(_) => Kind::Lzw,
            Self::Lz77(_) | Self::Prefilled(_) => Kind::Lz77,
            Self::Lzss { .. } => Kind::Lzss,
            Self::Lz76 => Kind::Lz76,
        }
    }

    pub fn settings(self) -> Settings {
        let (window, min_match) = match self {
            Self::Lz78(_) | Self::Lzw(_) | Self::Lz76 => (Window::default(), None),
            Self::Lz77(window) => (window, None),
            Self::Prefilled(coder) => (coder.window(), None),
            Self::Lzss { window, min_match } => (window, Some(min_match)),
        };
        Settings {
            window,
            prefill: matches!(self, Self::Prefilled(_)),
            min_match,
            convention: self.convention(),
        }
    }

    pub fn convention(self) -> Convention {
        match self {
            Self::Lz78(convention) | Self::Lzw(convention) => convention,
            _ => Convention::default(),
        }
    }

    /// Checks that the codes are wide enough for an alphabet. Parsing and decoding rely on it.
    pub fn admit(self, alphabet_size: usize) -> Result<(), SettingError> {
        let Self::Lzw(convention) = self else {
            return Ok(());
        };
        let count = convention.numbering(alphabet_size).first_learned();
        match u64::from(count) <= convention.capacity() {
            true => Ok(()),
            false => Err(SettingError::TooNarrow {
                width: convention.capacity().ilog2(),
                greatest: count - 1,
            }),
        }
    }

    /// Whether codes refer to a dictionary rather than to a place in the text.
    pub fn has_dictionary(self) -> bool {
        matches!(self, Self::Lz78(_) | Self::Lzw(_))
    }

    pub fn phrases(self, input: &Sequence) -> Vec<Phrase> {
        let symbols = &input.symbols;
        match self {
            Self::Lz78(convention) => lz78::parse(symbols, convention).0,
            Self::Lzw(convention) => lzw::parse(symbols, input.alphabet.len(), convention).0,
            Self::Lz77(window) => lz77::parse(symbols, window),
            Self::Prefilled(coder) => coder.parse(symbols),
            Self::Lzss { window, min_match } => lzss::parse(symbols, window, min_match),
            Self::Lz76 => lz76::parse(symbols),
        }
    }

    /// The bits that the codes of all these phrases take.
    pub fn total_bits(self, phrases: &[Phrase], alphabet_size: usize) -> u64 {
        let (mut total, mut step) = (0, 0);
        for phrase in phrases {
            let mut count = |field: Field| total += u64::from(field.width());
            self.write(step, phrase, alphabet_size, &mut count);
            step = match phrase.code {
                Code::Clear(_) => 0,
                _ => step + 1,
            };
        }
        total
    }

    /// Gives `put` each field of the code for a phrase, at a step counted from 0 and anew after a clear code.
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
            Self::Lz78(convention) => lz78::write(code, place, convention, put),
            Self::Lzw(convention) => lzw::write(code, place, convention, put),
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
            Self::Lz78(convention) => lz78::read(bits, place, convention, ends_in_symbol),
            Self::Lzw(convention) => lzw::read(bits, place, convention),
            Self::Lz77(_) | Self::Lz76 => lz77::read(bits, place, self.settings().window),
            Self::Prefilled(coder) => coder.codewords(place.alphabet_size).read(bits, place),
            Self::Lzss { window, min_match } => lzss::read(bits, place, window, min_match),
        }
    }
}
