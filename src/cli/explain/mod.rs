//! The subcommands that explain.

pub(in crate::cli) mod input;
mod inspect;
mod parse;
mod saved;
mod scheme;
mod unparse;

#[derive(Debug, clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    #[command(flatten)]
    Inspect(inspect::Command),
    /// Show how a textbook scheme cuts a text into phrases and codes them
    #[command(after_help = parse::EXAMPLES)]
    Parse(parse::Args),
    /// Turn the JSON, codes or bits of `parse` back into the text
    #[command(after_help = unparse::EXAMPLES)]
    Unparse(unparse::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Inspect(command) => command.run(),
            Self::Parse(args) => args.run(),
            Self::Unparse(args) => args.run(),
        }
    }
}
