//! The flags that say where a result goes.

use crate::context::Context;
use crate::report::{Answer, Report};
use blocklang::Result;
use blocklang::format::{self, Subject, WriteOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// Also write the result to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a DFA with its sink
    #[arg(long)]
    complete: bool,
}

impl OutputFlags {
    /// Whether the result is to be written anywhere.
    pub fn is_wanted(&self) -> bool {
        self.output.is_some()
    }

    /// Writes the result where the flags say, and prints the report unless the result took its place.
    pub fn deliver(
        &self,
        subject: Subject<'_>,
        context: &Context,
        report: impl FnOnce() -> Result<Report>,
    ) -> Result<Answer> {
        let mut options = WriteOptions::default();
        options.complete = self.complete;
        if let Some(path) = &self.output {
            let notes = format::write_file(subject, path, &options, &context.output_budget())?;
            notes.iter().for_each(|note| context.warn(note));
        }
        report()?.print(context)
    }
}
