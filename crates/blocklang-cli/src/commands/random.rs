use crate::context::Context;
use crate::output::OutputFlags;
use crate::report::{Answer, Report};
use crate::shape::ShapeFlags;
use blocklang::format::Subject;
use blocklang::{Bitmap, Language, Result};

/// Build a random language
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  blocklang random --length 8 --density 0.25 --seed 7 -o random.bits")]
pub struct Args {
    #[command(flatten)]
    shape: ShapeFlags,
    /// The probability that a word is in the language
    #[arg(long, value_name = "P", default_value_t = 0.5)]
    density: f64,
    /// The same seed gives the same language
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    writing: OutputFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<Answer> {
        let alphabet = self.shape.alphabet(2)?;
        let bitmap = Bitmap::random(
            alphabet.size(),
            self.shape.length,
            self.density,
            self.seed,
            &context.budget,
        )?;
        let language = Language::from_bitmap(alphabet, bitmap)?;
        self.writing
            .deliver(Subject::Language(&language), context, || Report::summary(&language, context))
    }
}
