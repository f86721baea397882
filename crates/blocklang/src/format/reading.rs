//! What a reader is given, and what it has to say besides its result.

use super::options::ReadOptions;
use super::stamp::Stamp;
use crate::{Alphabet, Budget};

pub(super) struct Reading<'a> {
    pub options: ReadOptions,
    pub budget: &'a Budget,
    pub stamp: Option<Stamp>,
    /// The other operand's letters, over which a pattern's `.` may range.
    pub neighbours: Option<Alphabet>,
    pub warnings: Vec<String>,
    /// Set where there are no words and nothing gives a length, so that 0 stands in for one.
    pub lacks_length: bool,
    /// Set where no letter occurs, so that `ab` stands in for an alphabet.
    pub lacks_letters: bool,
}

impl<'a> Reading<'a> {
    pub fn new(options: &ReadOptions, budget: &'a Budget) -> Self {
        let (options, warnings) = (options.clone(), Vec::new());
        let (lacks_length, lacks_letters) = (false, false);
        Self {
            options,
            budget,
            stamp: None,
            neighbours: None,
            warnings,
            lacks_length,
            lacks_letters,
        }
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(message.into());
    }

    /// Whether `--alphabet` has this letter, which then is no separator, quote or comment mark.
    pub fn has_letter(&self, letter: char) -> bool {
        let alphabet = self.options.alphabet.as_ref();
        alphabet.is_some_and(|given| given.position(letter.encode_utf8(&mut [0; 4])).is_some())
    }

    /// The length of an input that has no words.
    pub fn length_of_nothing(&mut self) -> usize {
        let stated = self.options.length.or(self.stamp.as_ref().map(|stamp| stamp.length));
        self.lacks_length = stated.is_none();
        stated.unwrap_or(0)
    }
}
