//! Reading and writing files.

pub(crate) mod replace;

use crate::{Alphabet, Automaton, Bitmap, Budget, Dfa, Error, Language, Nfa, Result};
use std::io::Write;
use std::path::{Path, PathBuf};

pub use replace::replace_file;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Format {
    Words,
    Bits,
    Packed,
    Blk,
    Csv,
    Table,
    Fasta,
    Fado,
    Mata,
    Att,
    Jflap,
    Pbm,
    Png,
    Dot,
    Svg,
    Tikz,
    Regex,
    Json,
}

/// Where input comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// A file.
    Path(PathBuf),
    /// Standard input.
    Stdin,
    /// Text given in place, such as `bits:1011`.
    Inline(Format, String),
    /// The contents of a file.
    Bytes(Vec<u8>),
}

impl Source {
    /// Reads a command-line INPUT: a path, `-`, or inline text.
    pub fn parse(argument: impl AsRef<std::ffi::OsStr>) -> Self {
        match argument.as_ref().to_str().and_then(|text| text.strip_prefix("bits:")) {
            Some(bits) => Self::Inline(Format::Bits, bits.to_owned()),
            None => Self::Path(argument.as_ref().into()),
        }
    }
}

/// How to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, where extension and content should not decide.
    pub format: Option<Format>,
    /// The letters and their order.
    pub alphabet: Option<Alphabet>,
    /// Keep the words of this length.
    pub length: Option<usize>,
}

/// What was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The language.
    pub language: Language,
    /// The automaton in ranks, where the input was one.
    pub nfa: Option<Nfa>,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// The whole of a text source, unzipped and decoded.
pub(crate) fn read_text(
    source: &Source,
    _options: &ReadOptions,
    _budget: &Budget,
) -> Result<String> {
    use std::io::Read;
    match source {
        Source::Inline(_, text) => Ok(text.clone()),
        Source::Path(path) if path.extension().is_some_and(|e| e == "gz") => {
            let mut text = String::new();
            flate2::read::MultiGzDecoder::new(std::fs::File::open(path)?)
                .read_to_string(&mut text)?;
            Ok(text)
        }
        Source::Path(path) => Ok(std::fs::read_to_string(path)?),
        Source::Stdin => Ok(std::io::read_to_string(std::io::stdin())?),
        Source::Bytes(bytes) => Ok(String::from_utf8_lossy(bytes).into_owned()),
    }
}

/// Reads a block language.
pub fn read(source: &Source, options: &ReadOptions, budget: &Budget) -> Result<Input> {
    let text = read_text(source, options, budget)?;
    let language = if matches!(source, Source::Inline(..)) || options.format == Some(Format::Bits) {
        let alphabet = options.alphabet.clone().map_or_else(|| Alphabet::standard(2), Ok)?;
        let bitmap = Bitmap::parse(&text, alphabet.size())?;
        Language::from_bitmap(alphabet, bitmap)?
    } else {
        let lines = text.lines().filter(|line| {
            !line.starts_with('#') && options.length.is_none_or(|l| l == line.len())
        });
        let seen: std::collections::BTreeSet<char> = lines.clone().flat_map(str::chars).collect();
        let alphabet = Alphabet::sorted(seen.iter().map(char::to_string))?;
        let words = lines.map(|line| alphabet.parse_word(line)).collect::<Result<Vec<_>>>()?;
        let dfa =
            Dfa::from_words(alphabet.size(), words.first().map_or(0, Vec::len), &words, budget)?;
        Language::from_dfa(alphabet, dfa)?
    };
    Ok(Input { language, nfa: None, warnings: Vec::new() })
}

/// Reads an automaton as its file has it, block language or not.
pub fn read_automaton(
    _source: &Source,
    _options: &ReadOptions,
    _budget: &Budget,
) -> Result<Automaton> {
    Err(Error::input("automaton files are not read yet"))
}

/// What to write.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// A language. Formats of automata get its minimal DFA.
    Language(&'a Language),
    /// An NFA of a language. Formats of words and bitmaps get the language.
    Nfa(&'a Language, &'a Nfa),
    /// Any automaton.
    Automaton(&'a Automaton),
}

/// How to write.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The format, where the extension should not decide.
    pub format: Option<Format>,
    /// Give a DFA its sink.
    pub complete: bool,
    /// In pictures, name states by their segments.
    pub segments: bool,
}

/// Writes to a stream, and returns notes for the user.
pub fn write(
    _subject: Subject<'_>,
    _out: &mut dyn Write,
    _options: &WriteOptions,
    _budget: &Budget,
) -> Result<Vec<String>> {
    Err(Error::argument("no format is written yet"))
}

/// Writes a file whole or not at all, and returns notes for the user.
pub fn write_file(
    subject: Subject<'_>,
    path: &Path,
    options: &WriteOptions,
    budget: &Budget,
) -> Result<Vec<String>> {
    replace_file(path, |out| write(subject, out, options, budget))
}
