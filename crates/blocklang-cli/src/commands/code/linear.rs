use crate::context::Context;
use crate::output::OutputFlags;
use crate::report::{Answer, Report};
use blocklang::Result;
use blocklang::code::{Matrix, named};
use blocklang::format::{self, ReadOptions, Source, Subject};
use std::ffi::OsString;

/// Build the minimal trellis of a linear code, without listing its words
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("code").required(true), after_help = "\
Examples:
  blocklang code linear --generator golay24.generator -o golay.blk
  blocklang code linear --parity-check checks.txt --field 3
  blocklang code linear --name rm-3-6")]
pub struct Args {
    /// A generator matrix, a row a line
    #[arg(long, value_name = "FILE", group = "code")]
    generator: Option<OsString>,
    /// A parity-check matrix, a row a line
    #[arg(long, value_name = "FILE", group = "code")]
    parity_check: Option<OsString>,
    /// hamming-R, golay24, golay23, golay12, golay11 or rm-R-M
    #[arg(long, group = "code")]
    name: Option<String>,
    /// The size of the field, a prime [default: 2]
    #[arg(long, value_name = "P")]
    field: Option<u32>,
    #[command(flatten)]
    writing: OutputFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Answer> {
        let matrix = |file: &OsString| {
            let text =
                format::read_text(&Source::parse(file), &ReadOptions::default(), &context.budget)?;
            Matrix::parse(&text, self.field.unwrap_or(2))
                .map_err(|error| error.in_file(file.display()))
        };
        let code = match (&self.generator, &self.parity_check) {
            (Some(file), _) => matrix(file)?.generated_code(&context.budget)?,
            (_, Some(file)) => matrix(file)?.checked_code(&context.budget)?,
            _ => named(self.name.as_deref().unwrap_or_default(), self.field, &context.budget)?,
        };
        self.writing.deliver(Subject::Language(&code), context, || Report::summary(&code, context))
    }
}
