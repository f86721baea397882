//! The ways to read one input.

use super::open::{Loaded, Opened, Role};
use super::options::{Input, ReadOptions, Undetermined};
use super::reading::Reading;
use super::source::Source;
use super::{automata, list};
use crate::{Automaton, Budget, Error, Result};

/// Reads a block language.
///
/// # Errors
///
/// [`Input`](crate::ErrorKind::Input) where the source is malformed, ambiguous or has words of
/// several lengths; [`Limit`](crate::ErrorKind::Limit) where it passes the budget or a stated limit.
pub fn read(source: &Source, options: &ReadOptions, budget: &Budget) -> Result<Input> {
    let attempt = || {
        let mut reading = Reading::new(options, budget);
        let loaded = Opened::new(source, &mut reading, Role::Alone)?.load(&mut reading)?;
        language_in(&loaded, options, reading)
    };
    attempt().map_err(|error| source.blame(error))
}

fn language_in(loaded: &Loaded, options: &ReadOptions, mut reading: Reading) -> Result<Input> {
    let input = loaded.parse(&mut reading)?;
    let found = input.language.length();
    if let Some(wanted) = options.length.filter(|&wanted| wanted != found) {
        return Err(Error::input(format!(
            "the language has length {found}, not {wanted}; leave out --length, or check --alphabet"
        )));
    }
    Ok(finish(input, loaded.source, reading))
}

/// Like [`read`], but leaves an automaton or a pattern as an NFA, since its DFA can be exponentially
/// larger. This is the input of [`minimize_nfa`](crate::minimize::minimize_nfa).
pub fn read_undetermined(
    source: &Source,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Undetermined> {
    let attempt = || {
        let mut reading = Reading::new(options, budget);
        let loaded = Opened::new(source, &mut reading, Role::Alone)?.load(&mut reading)?;
        let Some(automaton) = loaded.automaton(&mut reading)? else {
            return language_in(&loaded, options, reading).map(Undetermined::Language);
        };
        let nfa = automata::in_ranks(&automaton, &mut reading)?;
        Ok(Undetermined::Nfa(automaton.alphabet().clone(), nfa, warnings(source, reading)))
    };
    attempt().map_err(|error| source.blame(error))
}

/// Reads an automaton as its file has it, block language or not. Input of a format that holds no
/// automaton gives its minimal DFA. [`ReadOptions::length`] cuts only such input.
pub fn read_automaton(
    source: &Source,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Automaton> {
    let attempt = || {
        let mut reading = Reading::new(options, budget);
        let loaded = Opened::new(source, &mut reading, Role::Alone)?.load(&mut reading)?;
        reading.options.length = None;
        if let Some(automaton) = loaded.automaton(&mut reading)? {
            return Ok(automaton);
        }
        reading.options.length = options.length;
        let language = loaded.parse(&mut reading)?.language;
        Automaton::from_dfa(language.minimal_dfa(budget)?, language.alphabet())
    };
    attempt().map_err(|error| source.blame(error))
}

/// The language of some words, by the rules of a list in a file. Nothing is trimmed or skipped.
///
/// # Example
///
/// ```
/// use blocklang::{Budget, format};
///
/// let input = format::from_words(["cat", "cot"], &Default::default(), &Budget::default())?;
/// assert_eq!(input.language.alphabet().letters(), ["a", "c", "o", "t"]);
/// # Ok::<(), blocklang::Error>(())
/// ```
pub fn from_words<S: AsRef<str>>(
    words: impl IntoIterator<Item = S>,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Input> {
    let mut reading = Reading::new(options, budget);
    let language = list::of_texts(&Vec::from_iter(words), &mut reading)?;
    Ok(Input { warnings: reading.warnings, ..Input::new(language) })
}

/// The language of some words that come letter by letter, by the rules of a table in a file.
pub fn from_letter_lists<S: AsRef<str>>(
    words: impl IntoIterator<Item = impl AsRef<[S]>>,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Input> {
    let (words, mut reading) = (Vec::from_iter(words), Reading::new(options, budget));
    let each = |visit: &mut list::Visit| {
        (1..).zip(&words).try_for_each(|(number, word)| {
            let cells: Vec<&str> = word.as_ref().iter().map(AsRef::as_ref).collect();
            visit(list::Place::Word(number), list::Word::Cells(&cells))
        })
    };
    let language = list::build(each, &mut reading)?;
    Ok(Input { warnings: reading.warnings, ..Input::new(language) })
}

/// The language of an automaton, or its words of length [`ReadOptions::length`], with its ranked NFA.
///
/// # Errors
///
/// Without a length, where the automaton accepts words of two lengths. The message shows two.
pub fn from_automaton(
    automaton: &Automaton,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Input> {
    let mut reading = Reading::new(options, budget);
    let input = if options.alphabet.is_some() || options.ignore_case {
        automata::unroll(&automata::respell(automaton, &mut reading)?, &mut reading)?
    } else {
        automata::unroll(automaton, &mut reading)?
    };
    Ok(Input { warnings: reading.warnings, ..input })
}

/// Adds the warnings, under the name of their source.
pub(super) fn finish(input: Input, source: &Source, reading: Reading) -> Input {
    Input { warnings: warnings(source, reading), ..input }
}

fn warnings(source: &Source, mut reading: Reading) -> Vec<String> {
    if reading.lacks_length {
        reading.warn("there are no words, so the length is taken to be 0; give --length");
    }
    let named = |warning| match source {
        Source::Path(_) | Source::Stdin => format!("{source}: {warning}"),
        _ => warning,
    };
    reading.warnings.into_iter().map(named).collect()
}
