//! `lzc sample`.

use super::model::{Model, ModelArgs, require_symbols};
use crate::analysis::random::Random;
use crate::analysis::{lz78_model, lzw_model};
use crate::cli::explain::input::{InputArgs, Source};
use crate::cli::streams::{print, say};
use crate::readers::Content;
use crate::report::measure::sample::{self as report, Sample};
use crate::textbook::{MAX_SYMBOLS, Sequence};
use anyhow::Result;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal};

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc sample --unit word --gamma 0.0001 --length 50 book.txt
  lzc sample -a lzw --alphabet 01 --text '' --seed 1";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    model: ModelArgs,

    /// How many symbols to draw
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(..=MAX_SYMBOLS as i64))]
    length: u32,

    /// Draw the same text for the same N, on every machine and in every release [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Print the sample and its seed as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let model = self.model.validate()?;
        let Sequence {
            alphabet,
            symbols: input,
        } = self.read_input()?;
        require_symbols(&alphabet)?;

        // Short enough to retype, and exact in JSON readers that know only floating point.
        let seed = self
            .seed
            .unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
        let random = &mut Random::new(seed);
        let length = self.length as usize;
        let symbols = match model {
            Model::Lz78 { gamma } => {
                lz78_model::sample(&input, alphabet.len(), gamma, length, random)
            }
            Model::Lzw => lzw_model::sample(&input, alphabet.len(), length, random),
        };
        let sample = Sample {
            model: model.name(),
            gamma: model.gamma(),
            seed,
            text: Sequence { alphabet, symbols },
        };
        print(|out| match (self.json, io::stdout().is_terminal()) {
            (true, _) => report::json(out, &sample),
            (false, true) => report::for_terminal(out, &sample.text),
            (false, false) => report::raw(out, &sample.text),
        })?;
        if self.seed.is_none() && !self.json && io::stderr().is_terminal() {
            say(&format!("lzc: sample: --seed {seed} draws this text again"));
        }
        Ok(())
    }

    /// At a terminal, naming no input means a cold start rather than a wait for typing.
    fn read_input(&self) -> Result<Sequence> {
        let source = self.input.source();
        if source == Source::Stdin && self.input.file.is_none() && io::stdin().is_terminal() {
            return source.symbols(
                Content::new(io::empty(), None)?,
                self.input.symbols.options(&source)?,
            );
        }
        self.input.read()
    }
}
