//! `lzc predict`.

use super::model::{Model, ModelArgs, require_symbols};
use crate::analysis::lz78_model::Lz78Model;
use crate::analysis::lzw_model::LzwModel;
use crate::cli::explain::input::{InputArgs, Source};
use crate::cli::streams::print;
use crate::cli::usage::refuse;
use crate::readers::symbols::SymbolOptions;
use crate::report::measure::predict::{self as report, Loss, Prediction, Score};
use crate::textbook::{Alphabet, Sequence, Symbol};
use anyhow::Result;
use std::num::NonZeroUsize;
use std::path::PathBuf;

pub(super) const EXAMPLES: &str = "\
Examples:
  lzc predict --top 5 --text abracadabra
  lzc predict --unit byte english.txt --score a.txt b.txt";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    model: ModelArgs,

    /// Show the N likeliest symbols [default: 20 in the table, all in JSON]
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,

    /// Give the log loss of these files under the lz78 model of the input
    #[arg(long, value_name = "FILE", num_args = 1..)]
    score: Vec<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let model = self.model.validate()?;
        let scored: Vec<_> = self.score.iter().map(Source::at).collect();
        refuse(
            matches!(model, Model::Lzw) && !scored.is_empty(),
            "--score belongs to -a lz78; lzw only predicts the next symbol",
        )?;
        let stdin_count = scored.iter().filter(|it| **it == Source::Stdin).count()
            + usize::from(self.input.source() == Source::Stdin);
        refuse(
            stdin_count > 1,
            "standard input can be read only once; name the input before --score",
        )?;
        let mut training = self.input.read()?;
        let texts = self.read_scored(&scored, &mut training)?;
        require_symbols(&training.alphabet)?;

        let Sequence { alphabet, symbols } = &training;
        let (pending, next, loss, scores) = match model {
            Model::Lzw => {
                let model = LzwModel::train(symbols, alphabet.len());
                (
                    model.pending().to_vec(),
                    model.next_distribution(),
                    None,
                    Vec::new(),
                )
            }
            Model::Lz78 { gamma } => {
                let mut model = Lz78Model::new(alphabet.len(), gamma);
                let loss = Loss::new(model.train(symbols), symbols.len());
                let score = |(source, text): (&Source, &Vec<Symbol>)| Score {
                    file: source.name(),
                    length: text.len(),
                    loss: Loss::new(model.score(text), text.len()),
                };
                let scores = scored.iter().zip(&texts).map(score).collect();
                (
                    model.pending(),
                    model.next_distribution(),
                    Some(loss),
                    scores,
                )
            }
        };
        let prediction = Prediction {
            model: model.name(),
            gamma: model.gamma(),
            input: &training,
            pending,
            next,
            loss,
            scores,
            top: self.top.map(NonZeroUsize::get),
        };
        print(|out| {
            if self.json {
                report::json(out, &prediction)
            } else {
                report::text(out, &prediction)
            }
        })
    }

    /// Reads the files to score in the unit of the input. Unless the alphabet was given, it grows
    /// to hold their symbols too: one new character should be improbable, not an error.
    fn read_scored(&self, sources: &[Source], training: &mut Sequence) -> Result<Vec<Vec<Symbol>>> {
        let unit = training.alphabet.unit();
        let listing = self.input.symbols.alphabet.as_deref();
        let mut texts = Vec::new();
        for source in sources {
            let asked = self.input.symbols.options(source)?;
            let options = SymbolOptions {
                unit: Some(unit),
                ..asked
            };
            texts.push(source.symbols(source.content(asked)?, options)?);
        }
        if listing.is_none() && !texts.is_empty() {
            let names = texts
                .iter()
                .chain([&*training])
                .flat_map(|text| text.alphabet.names());
            let joint = Alphabet::covering(unit, names);
            let by_name = joint.by_name();
            for text in texts.iter_mut().chain([&mut *training]) {
                let in_joint: Vec<Symbol> =
                    text.alphabet.names().map(|name| by_name[name]).collect();
                text.symbols
                    .iter_mut()
                    .for_each(|symbol| *symbol = in_joint[*symbol as usize]);
            }
            training.alphabet = joint;
        }
        Ok(texts.into_iter().map(|text| text.symbols).collect())
    }
}
