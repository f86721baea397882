//! A file for each command.

mod basis;
mod dfa;
mod nfa;
mod verify;

use crate::context::Context;
use crate::report::Answer;
use blocklang::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    Dfa(dfa::Args),
    Nfa(nfa::Args),
    Verify(verify::Args),
    Basis(basis::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Answer> {
        match self {
            Self::Dfa(args) => args.run(context),
            Self::Nfa(args) => args.run(context),
            Self::Verify(args) => args.run(context),
            Self::Basis(args) => args.run(context),
        }
    }
}
