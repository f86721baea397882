//! The flags that say how to read an INPUT.

use crate::context::Context;
use blocklang::format::{self, Format, Input, ReadOptions, Source};
use blocklang::{Alphabet, Result};
use std::ffi::OsStr;

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    /// The input's format [default: by extension and content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// The letters in order, as ACGT or x,o,blank [default: the input's, sorted]
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<Alphabet>,
    /// Keep the words of this length
    #[arg(long, value_name = "N")]
    length: Option<usize>,
}

impl InputFlags {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = (self.from.as_deref() == Some("bits")).then_some(Format::Bits);
        options.alphabet = self.alphabet.clone();
        options.length = self.length;
        options
    }

    /// Reads one INPUT and shows its warnings.
    pub fn read(&self, argument: &OsStr, context: &Context) -> Result<Input> {
        read(argument, &self.options(), context)
    }

    /// Reads two operands.
    pub fn read_pair(
        &self,
        first: &OsStr,
        second: &OsStr,
        context: &Context,
    ) -> Result<(Input, Input)> {
        Ok((self.read(first, context)?, self.read(second, context)?))
    }
}

/// Reads one INPUT and shows its warnings.
pub fn read(argument: &OsStr, options: &ReadOptions, context: &Context) -> Result<Input> {
    let input = format::read(&Source::parse(argument), options, &context.budget)?;
    input.warnings.iter().for_each(|warning| context.warn(warning));
    Ok(input)
}
