use crate::context::Context;
use crate::report::Answer;
use blocklang::{Error, ErrorKind, Result};

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _context: &Context) -> Result<Answer> {
        Err(Error::new(ErrorKind::Argument, "basis is not built yet"))
    }
}
