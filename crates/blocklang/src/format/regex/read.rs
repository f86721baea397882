//! From a pattern to an automaton over letters. `regex-syntax` parses it.

use crate::alphabet::{abridge, nfc};
use crate::format::lettering::{LetterSet, Lettering};
use crate::format::reading::Reading;
use crate::format::source::Source;
use crate::{Alphabet, Automaton, Budget, Error, Letter, Result, State, Transition};
use foldhash::HashMap;
use regex_syntax::ast::ErrorKind::NestLimitExceeded;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};
use unicode_segmentation::UnicodeSegmentation;

const MAX_NESTING: u32 = 10_000;

/// The pattern of an inline source, or of a file without its final line end.
pub(in crate::format) fn pattern_in<'a>(source: &Source, text: &'a str) -> &'a str {
    if matches!(source, Source::Inline(..)) { text } else { text.trim_matches('\n') }
}

pub(in crate::format) fn read(pattern: &str, reading: &mut Reading) -> Result<Automaton> {
    let hir = parse(pattern, reading)?;
    let (mut seen, mut is_open) = (LetterSet::new(), false);
    if reading.options.alphabet.is_none() {
        is_open = name_letters(&hir, &mut seen, reading.budget)?;
        let neighbours = reading.neighbours.iter().filter(|_| is_open).flat_map(Alphabet::letters);
        neighbours.for_each(|letter| seen.insert(letter));
    }
    if is_open && reading.neighbours.is_none() {
        return Err(Error::input(
            "`.` and a negated class stand for letters that the pattern does not name; give --alphabet",
        ));
    }
    let lettering = Lettering::new(seen, reading)?;
    let mut builder = Builder {
        lettering: &lettering,
        budget: reading.budget,
        length: reading.options.length,
        classes: HashMap::default(),
        states: 2,
        transitions: Vec::new(),
        open: vec![Piece { hir: &hir, from: 0, to: 1, is_first: true, is_last: true }],
    };
    builder.run()?;
    let (states, transitions) = (builder.states as usize, builder.transitions);
    Automaton::new(lettering.alphabet.clone(), states, vec![0], vec![1], transitions)
}

/// The letters that a pattern spells out, if any.
pub(in crate::format) fn named_letters(
    pattern: &str,
    reading: &Reading,
) -> Result<Option<Alphabet>> {
    let mut seen = LetterSet::new();
    name_letters(&parse(pattern, reading)?, &mut seen, reading.budget)?;
    let mut scratch = Reading::new(&reading.options, reading.budget);
    (!seen.is_empty()).then(|| Ok(Lettering::new(seen, &mut scratch)?.alphabet)).transpose()
}

fn parse(pattern: &str, reading: &Reading) -> Result<Hir> {
    // The parser's two trees take some hundred bytes a character, and a class such as \w kilobytes.
    let classes: usize =
        [r"\w", r"\W", r"\p", r"\P"].iter().map(|name| pattern.matches(name).count()).sum();
    reading
        .budget
        .reserve(250 * pattern.len() as u64 + 8000 * classes as u64, "parsing the pattern")?;
    let mut parser = regex_syntax::ParserBuilder::new();
    parser
        .nest_limit(MAX_NESTING)
        .dot_matches_new_line(true)
        .case_insensitive(reading.options.ignore_case);
    let pattern = nfc(pattern);
    parser.build().parse(&pattern).map_err(|error| {
        let (cause, at) = match &error {
            regex_syntax::Error::Parse(error) if matches!(error.kind(), NestLimitExceeded(_)) => {
                return Error::limit(format!(
                    "the pattern is nested deeper than the limit of {MAX_NESTING}"
                ));
            }
            regex_syntax::Error::Parse(error) => {
                (error.kind().to_string(), error.span().start.offset)
            }
            regex_syntax::Error::Translate(error) => {
                (error.kind().to_string(), error.span().start.offset)
            }
            _ => (error.to_string(), 0),
        };
        let (before, after) = pattern.split_at_checked(at).unwrap_or(("", &pattern));
        let position = before.chars().count() + 1;
        Error::input(format!(
            "the pattern is malformed at character {position}, {:?}: {cause}",
            abridge(after)
        ))
    })
}

/// Collects the letters of literals and classes. Says whether a class is open, as `.` and `[^a]` are.
fn name_letters(hir: &Hir, seen: &mut LetterSet, budget: &Budget) -> Result<bool> {
    let (mut open, mut is_open, mut named) = (vec![hir], false, ClassUnicode::empty());
    while let Some(hir) = open.pop() {
        budget.check()?;
        open.extend(hir.kind().subs());
        match hir.kind() {
            HirKind::Literal(literal) => {
                String::from_utf8_lossy(&literal.0)
                    .graphemes(true)
                    .for_each(|letter| seen.insert(letter));
            }
            HirKind::Class(class) if is_open_class(&unicode(class)) => is_open = true,
            HirKind::Class(class) => named.union(&without_exotic_members(unicode(class))),
            _ => {}
        }
    }
    for member in named.iter().flat_map(|range| range.start()..=range.end()) {
        seen.insert(member.encode_utf8(&mut [0; 4]));
    }
    Ok(is_open)
}

fn unicode(class: &Class) -> ClassUnicode {
    match class {
        Class::Unicode(class) => class.clone(),
        Class::Bytes(class) => class.to_unicode_class().unwrap_or_else(ClassUnicode::empty),
    }
}

fn is_open_class(class: &ClassUnicode) -> bool {
    class.ranges().last().is_some_and(|range| range.end() == char::MAX)
}

fn has(class: &ClassUnicode, member: char) -> bool {
    let at = class.ranges().partition_point(|range| range.end() < member);
    class.ranges().get(at).is_some_and(|range| range.start() <= member)
}

/// With no alphabet given, `\d`, `\w` and `\s` mean their ASCII members, and `(?i)s` no long s.
fn without_exotic_members(mut class: ClassUnicode) -> ClassUnicode {
    if class.is_ascii() {
        return class;
    }
    for name in [r"\w", r"\d", r"\s", "(?i)s", "(?i)k"] {
        let Ok(HirKind::Class(Class::Unicode(mut exotic))) =
            regex_syntax::parse(name).map(Hir::into_kind)
        else {
            continue;
        };
        let mut missing = exotic.clone();
        missing.difference(&class);
        missing.difference(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7f')]));
        if missing.ranges().is_empty() && class.ranges()[0].start().is_ascii() {
            exotic.difference(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7f')]));
            class.difference(&exotic);
        }
    }
    class
}

/// A part of the pattern, whose words are to lead from one state to another.
#[derive(Clone, Copy)]
struct Piece<'a> {
    hir: &'a Hir,
    from: State,
    to: State,
    /// Whether nothing can come before it, or after it: there an anchor always holds.
    is_first: bool,
    is_last: bool,
}

/// Thompson's construction from the top down, which needs epsilon moves only for repetitions.
struct Builder<'a> {
    lettering: &'a Lettering,
    budget: &'a Budget,
    length: Option<usize>,
    /// The letters of each class, by its address: a repetition visits it many times.
    classes: HashMap<*const Class, Vec<Letter>>,
    states: State,
    transitions: Vec<Transition>,
    open: Vec<Piece<'a>>,
}

impl<'a> Builder<'a> {
    fn run(&mut self) -> Result<()> {
        while let Some(piece) = self.open.pop() {
            self.check(0)?;
            let Piece { hir, from, to, is_first, is_last } = piece;
            match hir.kind() {
                HirKind::Empty => self.transitions.push((from, None, to)),
                HirKind::Literal(literal) => {
                    self.literal(&String::from_utf8_lossy(&literal.0), from, to)?
                }
                HirKind::Class(class) => {
                    let letters = self
                        .classes
                        .entry(class)
                        .or_insert_with(|| members(&unicode(class), &self.lettering.alphabet));
                    self.transitions.extend(letters.iter().map(|&letter| (from, Some(letter), to)));
                }
                HirKind::Look(Look::Start | Look::StartLF | Look::StartCRLF) if is_first => {
                    self.transitions.push((from, None, to))
                }
                HirKind::Look(Look::End | Look::EndLF | Look::EndCRLF) if is_last => {
                    self.transitions.push((from, None, to))
                }
                HirKind::Look(_) => {
                    return Err(Error::input(
                        "a pattern matches whole words, so it takes ^ and $ only at its ends, and no \\b; for such a letter, write \\^ or \\$",
                    ));
                }
                HirKind::Capture(group) => self.open.push(Piece { hir: &group.sub, ..piece }),
                HirKind::Alternation(choices) => {
                    self.open.extend(choices.iter().map(|hir| Piece { hir, ..piece }))
                }
                HirKind::Concat(parts) => self.concatenation(parts, piece),
                HirKind::Repetition(repetition) => self.repetition(repetition, piece)?,
            }
        }
        Ok(())
    }

    fn check(&self, more_pieces: u64) -> Result<()> {
        let pieces = self.open.len() as u64 + more_pieces;
        if u64::from(self.states) + more_pieces >= 1 << 30 {
            return Err(Error::limit("the pattern needs more than the limit of 2^30 states"));
        }
        self.budget
            .grown_to(100 * (self.transitions.len() as u64 + pieces), "the pattern's automaton")
    }

    fn fresh_state(&mut self) -> State {
        self.states += 1;
        self.states - 1
    }

    fn literal(&mut self, text: &str, mut from: State, to: State) -> Result<()> {
        let letters = spell(text, self.lettering)?;
        for (at, &letter) in letters.iter().enumerate() {
            let next = if at + 1 == letters.len() { to } else { self.fresh_state() };
            self.transitions.push((from, Some(letter), next));
            from = next;
        }
        Ok(())
    }

    fn concatenation(&mut self, parts: &'a [Hir], whole: Piece<'a>) {
        let reads = |part: &Hir| part.properties().maximum_len() != Some(0);
        let (first, last) = (parts.iter().position(reads), parts.iter().rposition(reads));
        let mut from = whole.from;
        for (at, hir) in parts.iter().enumerate() {
            let to = if at + 1 == parts.len() { whole.to } else { self.fresh_state() };
            let is_first = whole.is_first && first.is_none_or(|first| at <= first);
            let is_last = whole.is_last && last.is_none_or(|last| at >= last);
            self.open.push(Piece { hir, from, to, is_first, is_last });
            from = to;
        }
    }

    fn repetition(&mut self, repetition: &'a Repetition, whole: Piece<'a>) -> Result<()> {
        // A word of length l has at most l copies that are not empty, so more change nothing.
        let cap = |count: u32| {
            self.length
                .map_or(count, |length| (count as usize).min(length.saturating_add(1)) as u32)
        };
        let (least, most) = (cap(repetition.min), repetition.max.map(cap));
        let copies = most.unwrap_or(least.max(1));
        self.check(copies.into())?;
        let is_once = most == Some(1);
        let (is_first, is_last) = (whole.is_first && is_once, whole.is_last && is_once);
        let mut from = whole.from;
        for copy in 0..copies {
            if copy >= least {
                self.transitions.push((from, None, whole.to));
            }
            let to = self.fresh_state();
            if most.is_none() && copy + 1 == copies {
                // The loop gets a state of its own, since others may leave from this one.
                let entry = self.fresh_state();
                self.transitions.extend([(from, None, entry), (to, None, entry)]);
                from = entry;
            }
            self.open.push(Piece { hir: &repetition.sub, from, to, is_first, is_last });
            from = to;
        }
        self.transitions.push((from, None, whole.to));
        Ok(())
    }
}

/// The letters in a class. One of several characters is only in an open class.
fn members(class: &ClassUnicode, alphabet: &Alphabet) -> Vec<Letter> {
    let size: usize = class.iter().map(ClassUnicodeRange::len).sum();
    if size < alphabet.size() {
        let members = class.iter().flat_map(|range| range.start()..=range.end());
        return members
            .filter_map(|member| alphabet.position(member.encode_utf8(&mut [0; 4])))
            .collect();
    }
    let is_member =
        |text: &String| text.parse().map_or(is_open_class(class), |member| has(class, member));
    (0..)
        .zip(alphabet.letters())
        .filter(|letter| is_member(letter.1))
        .map(|letter| letter.0)
        .collect()
}

/// The letters of a literal: where letters are longer than a grapheme, the longest that fits first.
fn spell(mut text: &str, lettering: &Lettering) -> Result<Vec<Letter>> {
    const LONGEST: usize = 64;
    if let Some(letter) = lettering.find(text) {
        return Ok(vec![letter]);
    }
    let (mut letters, most) =
        (Vec::new(), if lettering.alphabet.is_compact() { 1 } else { LONGEST });
    while let Some(first) = text.graphemes(true).next() {
        let ends: Vec<usize> =
            text.grapheme_indices(true).take(most).map(|(at, piece)| at + piece.len()).collect();
        let longest = ends.iter().rev().find_map(|&end| Some((lettering.find(&text[..end])?, end)));
        let (letter, end) = longest
            .map_or_else(|| lettering.position(first).map(|letter| (letter, first.len())), Ok)?;
        letters.push(letter);
        text = &text[end..];
    }
    Ok(letters)
}
