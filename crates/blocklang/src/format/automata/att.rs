//! The AT&T text format of OpenFst and HFST: `from to label [label] [weight]` and `final [weight]`.

use super::export::{Export, from_start};
use super::import::{Import, malformed, several_automata, transducer};
use super::symbols::{self, EPSILON, Symbols, escape, unescape};
use crate::format::kind::Format;
use crate::format::lettering::require_letters;
use crate::format::reading::Reading;
use crate::format::text::is_blank;
use crate::{Automaton, Error, Result};
use std::io::Write;
use std::path::Path;

/// The first fields of each line that has some, with its number. Between tabs a blank is a label.
fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    fn fields(line: &str) -> Vec<&str> {
        let tabbed = || line.split('\t').take(6).collect::<Vec<_>>();
        match line.contains("\t \t").then(tabbed) {
            Some(fields) if matches!(fields[..], [_, _, " ", label, ..] if !label.is_empty()) => {
                fields
            }
            _ => line
                .trim_matches(is_blank)
                .split([' ', '\t'])
                .filter(|field| !field.is_empty())
                .take(6)
                .collect(),
        }
    }
    let rows = (1..).zip(text.lines().map(fields));
    rows.filter(|(_, fields)| fields.first().is_some_and(|first| !first.starts_with('#')))
}

fn is_number(field: &str) -> bool {
    field.parse::<u64>().is_ok()
}

/// Whether a text has arcs and a final state, and nothing else.
pub(in crate::format) fn looks_like(head: &str) -> bool {
    let (mut arcs, mut finals) = (0, 0);
    for (_, fields) in rows(head) {
        match fields[..] {
            [from, to, _, ref rest @ ..] if is_number(from) && is_number(to) && rest.len() < 3 => {
                arcs += 1
            }
            [state] | [state, _] if is_number(state) => finals += 1,
            _ => return false,
        }
    }
    arcs > 0 && finals > 0 && head.contains([' ', '\t'])
}

/// What the columns of one file mean, which no single line tells.
struct Dialect {
    has_two_labels: bool,
    /// Whether the labels are names in the symbol table rather than its numbers.
    by_name: bool,
    zero_is_epsilon: bool,
}

impl Dialect {
    fn new(text: &str, symbols: Option<&Symbols>, reading: &mut Reading) -> Self {
        let (mut widths, mut all_numbers, mut all_names, mut has_zero) =
            ([false; 7], true, true, None);
        let (mut all_equal, mut all_weights, mut some_fraction) = (true, true, false);
        for (number, fields) in rows(text) {
            widths[fields.len()] = true;
            let Some(&label) = fields.get(2) else { continue };
            all_numbers &= is_number(label);
            all_names &= symbols.is_some_and(|table| table.has_name(label));
            has_zero = has_zero.or((label == "0").then_some(number));
            if let Some(&fourth) = fields.get(3) {
                all_equal &= fourth == label;
                all_weights &= fourth.parse::<f64>().is_ok();
                some_fraction |= !is_number(fourth);
            }
        }
        let fourth_is_weight = widths[3]
            || !all_equal && all_weights && (some_fraction || !all_numbers && symbols.is_none());
        let zero_is_epsilon = all_numbers && !reading.has_letter('0');
        if let Some(line) =
            has_zero.filter(|_| symbols.is_none() && reading.options.alphabet.is_none())
        {
            reading.warn(match zero_is_epsilon {
                true => format!("line {line}: the label 0 is read as epsilon, since all labels are numbers; if it is a letter, name it in --alphabet"),
                false => format!("line {line}: the label 0 is read as a letter, since it stands among letters; for epsilon, write <eps> or give --symbols"),
            });
        }
        Self {
            has_two_labels: widths[5] || !fourth_is_weight,
            by_name: all_names || !all_numbers,
            zero_is_epsilon,
        }
    }

    fn letter<'a>(&self, label: &'a str, symbols: Option<&'a Symbols>) -> Result<Option<&'a str>> {
        let name = match symbols {
            Some(table) => table.name(label, self.by_name)?,
            None => Some(label).filter(|&label| !(self.zero_is_epsilon && label == "0")),
        };
        Ok(name.and_then(unescape))
    }
}

pub(in crate::format) fn read(
    text: &str,
    symbols: Option<Symbols>,
    reading: &mut Reading,
) -> Result<Automaton> {
    let symbols = symbols.as_ref();
    let dialect = Dialect::new(text, symbols, reading);
    let (mut import, mut weighted_line) = (Import::default(), None);
    for (number, fields) in rows(text) {
        let mut read_line = || {
            let (from, arc, weight) = match fields[..] {
                ["--"] => return Err(several_automata()),
                [state] | [state, _] => (state, None, fields.get(1)),
                [from, to, input, output] | [from, to, input, output, _]
                    if dialect.has_two_labels =>
                {
                    (from, Some((to, input, output)), fields.get(4))
                }
                [from, to, label] | [from, to, label, _] => {
                    (from, Some((to, label, label)), fields.get(3))
                }
                _ => {
                    return Err(malformed(
                        &fields.join(" "),
                        "`from to label [label] [weight]` or `final [weight]`",
                    ));
                }
            };
            let weight = weight.map_or(Ok(0.0), |weight| weight.parse::<f64>());
            let weight = weight.map_err(|_| {
                malformed(&fields.join(" "), "a number as the weight in the last column")
            })?;
            if !is_number(from) || arc.is_some_and(|arc| !is_number(arc.0)) {
                return Err(malformed(&fields.join(" "), "states that are numbers, as in `0 1 a`"));
            }
            weighted_line =
                weighted_line.or((weight != 0.0 && weight.is_finite()).then_some(number));
            let from = import.state(from.trim_start_matches('0'));
            if import.initials.is_empty() {
                import.initials.push(from);
            }
            match arc {
                _ if weight == f64::INFINITY => {}
                None => import.finals.push(from),
                Some((to, input, output)) => {
                    let letter = dialect.letter(input, symbols)?;
                    if input != output && dialect.letter(output, symbols).ok() != Some(letter) {
                        return Err(transducer(format_args!(
                            "it reads {input:?} and writes {output:?}"
                        )));
                    }
                    let to = import.state(to.trim_start_matches('0'));
                    import.add((from, letter.map(Into::into), to), number, reading.budget)?;
                }
            }
            Ok(())
        };
        read_line().map_err(|error| error.at_line(number))?;
    }
    if let Some(line) = weighted_line {
        reading.warn(format!("line {line}: weights are ignored"));
    }
    // A table gives the letters and their order, as --alphabet does.
    if reading.options.alphabet.is_none() && !reading.options.ignore_case {
        reading.options.alphabet = symbols.and_then(Symbols::alphabet);
    }
    import.finish(reading)
}

/// Writes an acceptor, as `fstcompile --acceptor` reads it, and its symbol table if that has a place.
pub(in crate::format) fn write(
    export: &Export,
    table: Option<&Path>,
    out: &mut dyn Write,
) -> Result<Vec<String>> {
    let ((automaton, start), alphabet) = (export.with_one_start()?, export.automaton.alphabet());
    let fits = |letter: &str| {
        let label = escape(letter);
        unescape(label) == Some(letter) && !label.contains(|c: char| is_blank(c) || c.is_control())
    };
    require_letters(alphabet, Format::Att, fits)?;
    let labels: Vec<&str> = alphabet.letters().iter().map(|letter| escape(letter)).collect();
    if table.is_none()
        && export.used_letters().all(is_number)
        && export.used_letters().any(|letter| letter == "0")
    {
        return Err(Error::argument(
            "without a symbol table the att format cannot hold the letter \"0\", which means epsilon; write to a file with -o, or give --write-symbols FILE",
        ));
    }
    // The first line names the start, so a start with no arcs comes first as a state.
    let is_lone = automaton.moves(start).is_empty();
    if is_lone {
        writeln!(out, "{start}{}", if automaton.is_final(start) { "" } else { "\tInfinity" })?;
    }
    for &(from, letter, to) in from_start(&automaton, start) {
        writeln!(
            out,
            "{from}\t{to}\t{}",
            letter.map_or(EPSILON, |letter| labels[letter as usize])
        )?;
    }
    for state in automaton.finals().iter().filter(|&&state| !is_lone || state != start) {
        writeln!(out, "{state}")?;
    }
    // A failure to write the arcs must come before an old table is replaced.
    out.flush()?;
    table.map_or(Ok(()), |path| symbols::write(&labels, path))?;
    let length = export.length.filter(|&length| length > 0 && automaton.finals().is_empty());
    let note = |length| {
        format!(
            "an automaton with no words does not hold their length; read it back with --length {length}"
        )
    };
    Ok(Vec::from_iter(length.map(note)))
}
