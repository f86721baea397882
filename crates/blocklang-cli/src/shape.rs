//! The flags that give the size of a language that a command makes.

use blocklang::{Alphabet, Error, ErrorKind, Result};

#[derive(clap::Args)]
pub struct ShapeFlags {
    /// The length of the words
    #[arg(long, value_name = "L")]
    pub length: usize,
    /// The number of letters [default: 2]
    #[arg(long, value_name = "K")]
    letters: Option<usize>,
    /// The letters in order, as ACGT or x,o,blank [default: a, b, ...]
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<Alphabet>,
}

impl ShapeFlags {
    pub fn alphabet(&self, usual_letters: usize) -> Result<Alphabet> {
        match (&self.alphabet, self.letters) {
            (Some(alphabet), Some(letters)) if alphabet.size() != letters => Err(Error::new(
                ErrorKind::Argument,
                format!("--alphabet has {} letters, and --letters says {letters}", alphabet.size()),
            )),
            (Some(alphabet), _) => Ok(alphabet.clone()),
            (None, letters) => Alphabet::standard(letters.unwrap_or(usual_letters)),
        }
    }
}
