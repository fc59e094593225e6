//! The choice of model that `predict` and `sample` share.

use crate::cli::usage::{UsageError, refuse};
use crate::textbook::Alphabet;

const DEFAULT_GAMMA: f64 = 0.5;

#[derive(Debug, clap::Args)]
pub(super) struct ModelArgs {
    /// The model
    #[arg(short, long, value_name = "MODEL", value_enum, default_value_t = ModelName::Lz78)]
    algorithm: ModelName,

    /// What lz78 adds to every count; smaller trusts the input more [default: 0.5]
    #[arg(long, value_name = "NUMBER", value_parser = parse_gamma, allow_negative_numbers = true)]
    gamma: Option<f64>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum ModelName {
    Lz78,
    Lzw,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Model {
    Lz78 { gamma: f64 },
    Lzw,
}

impl Model {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lz78 { .. } => "lz78",
            Self::Lzw => "lzw",
        }
    }

    pub fn gamma(self) -> Option<f64> {
        match self {
            Self::Lz78 { gamma } => Some(gamma),
            Self::Lzw => None,
        }
    }
}

impl ModelArgs {
    pub fn validate(&self) -> Result<Model, UsageError> {
        match (self.algorithm, self.gamma) {
            (ModelName::Lz78, gamma) => Ok(Model::Lz78 {
                gamma: gamma.unwrap_or(DEFAULT_GAMMA),
            }),
            (ModelName::Lzw, None) => Ok(Model::Lzw),
            (ModelName::Lzw, Some(_)) => Err(UsageError(
                "--gamma belongs to -a lz78; lzw keeps no counts".into(),
            )),
        }
    }
}

/// The bounds keep every probability a normal, positive number.
fn parse_gamma(text: &str) -> Result<f64, &'static str> {
    let gamma = text
        .parse()
        .ok()
        .filter(|gamma| (1e-12..=1e12).contains(gamma));
    gamma.ok_or("not a number from 1e-12 to 1e12")
}

pub(super) fn require_symbols(alphabet: &Alphabet) -> Result<(), UsageError> {
    refuse(
        alphabet.is_empty(),
        "there are no symbols to choose from; give an input or an --alphabet",
    )
}
