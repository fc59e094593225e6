//! The subcommands that measure.

mod complexity;
mod model;
mod plot;
mod predict;
mod sample;
mod series;
mod stats;

use anyhow::Result;

#[derive(Debug, clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Report an input's entropies and how close each scheme comes to them
    #[command(after_help = stats::EXAMPLES)]
    Stats(stats::Args),
    /// Measure the Lempel-Ziv complexity of text, tables, recordings, arrays or DNA
    #[command(after_help = complexity::EXAMPLES)]
    Complexity(complexity::Args),
    /// Predict the next symbol, or score other files under the model of an input
    #[command(after_help = predict::EXAMPLES)]
    Predict(predict::Args),
    /// Generate text from a Lempel-Ziv model, cold or continuing an input
    #[command(after_help = sample::EXAMPLES)]
    Sample(sample::Args),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Stats(args) => args.run(),
            Self::Complexity(args) => args.run(),
            Self::Predict(args) => args.run(),
            Self::Sample(args) => args.run(),
        }
    }
}
