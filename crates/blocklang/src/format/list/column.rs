//! `csv`: words in one column.

use super::build::{Place, Visit, Word, build};
use super::header::Evidence;
use super::sheet::{Row, Sheet, below_titles, warn_of_comments};
use crate::alphabet::{abridge, nfc};
use crate::format::reading::Reading;
use crate::{Error, Language, Result};
use std::cell::Cell;
use unicode_segmentation::UnicodeSegmentation;

/// Where the words are.
struct Layout {
    column: usize,
    /// The first line that may hold one.
    start: usize,
    /// The number of columns, where a header gives it.
    width: Option<usize>,
}

pub(in crate::format) fn read(text: &str, reading: &mut Reading) -> Result<Language> {
    let sheet = Sheet::new(text, reading);
    let sample = sheet.sample();
    let Layout { column, start, width } = lay_out(&sample, reading)?;
    // Joined files repeat their header.
    let header =
        sample.iter().find(|row| row.line + 1 == start && width.is_some() && row.width > 1);
    let is_header = |row: &Row| header.is_some_and(|header| header.cells().eq(row.cells()));
    let keeps_empty = reading.stamp.as_ref().is_some_and(|stamp| stamp.length == 0);
    let gaps = Cell::new((0, 0));
    let each = |visit: &mut Visit| {
        gaps.set((0, 0));
        for row in sheet.rows() {
            let row = row?;
            let word = row.cell(column);
            if row.line < start || row.is_comment || is_header(&row) {
                continue;
            } else if let Some(width) = width.filter(|&width| row.width > width) {
                let cause = format!(
                    "the row has {} cells and the header {width}; put a cell that holds the separator in quotes",
                    row.width
                );
                return Err(Error::input(cause).at_line(row.line));
            } else if word.is_empty() && !keeps_empty {
                let (count, first) = gaps.get();
                gaps.set((count + 1, if count == 0 { row.line } else { first }));
            } else {
                visit(Place::Line(row.line), Word::Text(word))?;
            }
        }
        Ok(())
    };
    let language = build(each, reading)?;
    if let (count @ 1.., first) = gaps.get() {
        reading.warn(format!("rows with no word are skipped: {count}, the first on line {first}"));
    }
    let usual_width =
        sample.iter().find(|row| row.line >= start && !row.is_comment).map_or(0, |row| row.width);
    warn_of_comments(&sheet, start, usual_width, reading);
    Ok(language)
}

fn lay_out(sample: &[Row], reading: &mut Reading) -> Result<Layout> {
    let wanted = reading.options.column.clone();
    if let Some(layout) = wanted.as_ref().map(|name| by_name(sample, name)).transpose()?.flatten() {
        return Ok(layout);
    } else if reading.stamp.is_some() {
        return Ok(Layout { column: 0, start: 3, width: None });
    }
    let rows = below_titles(sample);
    let rows = below_lone_title(&rows);
    let Some(first) = rows.first() else { return Ok(Layout { column: 0, start: 0, width: None }) };
    let width = rows.iter().map(|row| row.width).max().unwrap_or(0);
    if width > 1 << 14 {
        let cause =
            "the rows have too many cells to choose from; give --column NAME, or --from table";
        return Err(Error::input(cause).at_line(first.line));
    }
    let has_header =
        reading.options.header.unwrap_or_else(|| (0..width).any(|column| names(rows, column)));
    let (header, body) = if has_header { (Some(*first), &rows[1..]) } else { (None, rows) };
    let label = |column: usize| match header.map(|row| row.cell(column)) {
        Some(name) if !name.is_empty() => format!("{:?}", abridge(name)),
        _ => (column + 1).to_string(),
    };
    let labels = |columns: &[usize]| {
        let shown: Vec<String> = columns.iter().take(20).map(|&column| label(column)).collect();
        shown.join(", ") + if columns.len() > 20 { ", ..." } else { "" }
    };
    let is_filled = |&column: &usize| rows.iter().any(|row| !row.cell(column).is_empty());
    let all: Vec<usize> = (0..width).filter(is_filled).collect();
    let likely: Vec<usize> =
        all.iter().copied().filter(|&column| holds_words(body, column, reading)).collect();
    let refuse = |cause: String| Err(Error::input(cause).at_line(first.line));
    let column = match (wanted, &all[..], &likely[..]) {
        (Some(name), ..) => match name.trim().parse::<usize>() {
            Ok(number) if (1..=width).contains(&number) => number - 1,
            _ => {
                return refuse(format!(
                    "there is no column {name:?}; give --column one of {}",
                    labels(&all)
                ));
            }
        },
        (None, &[only], _) => only,
        (None, _, &[only]) => {
            reading.warn(format!(
                "the words are read from column {}; --column chooses another",
                label(only)
            ));
            only
        }
        (None, _, []) => {
            return refuse(format!(
                "no column holds words of one length; give --column one of {}, or --from table for a letter in each cell",
                labels(&all)
            ));
        }
        (None, ..) => {
            return refuse(format!(
                "several columns may hold the words; give --column one of {}, or --from table for a letter in each cell",
                labels(&likely)
            ));
        }
    };
    let (line, word) = (first.line, abridge(first.cell(column)));
    match (reading.options.header, has_header) {
        (None, false) => reading.warn(format!("line {line}: {word:?} is read as a word; give --header if it is a header, or --no-header")),
        (None, true) if !word.is_empty() && !names(rows, column) => {
            reading.warn(format!("line {line}: {word:?} is skipped as a header; give --no-header if it is a word"));
        }
        _ => {}
    }
    Ok(Layout {
        column,
        start: first.line + usize::from(has_header),
        width: header.map(Row::size).filter(|&own| own >= width),
    })
}

/// In a sheet of one column a title is as wide as the header, and is known by the header below it.
fn below_lone_title<'a, 'b>(rows: &'a [&'b Row]) -> &'a [&'b Row] {
    let is_header = |&at: &usize| {
        let evidence = evidence(&rows[at..], 0);
        evidence.is_strong()
            || evidence.is_usual_name && evidence.has_other_length
            || evidence.is_usual_name && rows[0].cell(0).contains(' ')
    };
    let is_lone = rows.iter().all(|row| row.width == 1);
    &rows[(1..rows.len().min(4)).filter(|_| is_lone).find(is_header).unwrap_or(0)..]
}

/// The header is the first row that has the name, however many titles stand above it.
fn by_name(sample: &[Row], name: &str) -> Result<Option<Layout>> {
    let exact = |text: &str| nfc(text.trim()).into_owned();
    let loose = |text: &str| {
        exact(text)
            .trim_start_matches('#')
            .to_lowercase()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    };
    let is_number = name.trim().parse::<usize>().is_ok();
    let below = below_titles(sample);
    // A number is a name only where it stands among other names, and not in the data.
    let is_header =
        below.first().is_some_and(|row| (0..row.width.min(64)).any(|column| names(&below, column)));
    let searched = below.iter().take(if is_number { usize::from(is_header) } else { 30 }).copied();
    let above = sample
        .iter()
        .filter(|row| !is_number && below.first().is_none_or(|first| row.line < first.line));
    for spelling in [&exact as &dyn Fn(&str) -> String, &loose] {
        let name = spelling(name);
        for row in searched.clone().chain(above.clone().rev()) {
            let mut columns = (0..row.width).filter(|&column| spelling(row.cell(column)) == name);
            let Some(column) = columns.next() else { continue };
            if let Some(other) = columns.next() {
                let cause = format!(
                    "columns {} and {} are both named {name:?}; give --column the number of one",
                    column + 1,
                    other + 1
                );
                return Err(Error::input(cause).at_line(row.line));
            }
            // Rows may all have cells that the header does not name.
            let is_usual =
                below.iter().filter(|other| other.width > row.width).count() * 2 < below.len();
            return Ok(Some(Layout {
                column,
                start: row.line + 1,
                width: is_usual.then_some(row.size()),
            }));
        }
    }
    Ok(None)
}

fn evidence(rows: &[&Row], column: usize) -> Evidence {
    let others = rows[1..].iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
    Evidence::new(rows[0].cell(column), &others.collect::<Vec<_>>())
}

/// Whether the first cell of a column names the others.
fn names(rows: &[&Row], column: usize) -> bool {
    let evidence = evidence(rows, column);
    rows[0].cell(column).contains(char::is_alphabetic)
        && (evidence.is_any() || evidence.has_other_length)
}

fn holds_words(body: &[&Row], column: usize, reading: &Reading) -> bool {
    let cells = body.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
    let length = |cell: &str| match &reading.options.alphabet {
        Some(given) if !reading.options.ignore_case => {
            given.parse_word(cell).ok().map(|word| word.len())
        }
        _ => Some(cell.graphemes(true).count()),
    };
    let lengths: Vec<Option<usize>> = cells.map(length).collect();
    match (reading.options.length, lengths.first()) {
        (Some(wanted), _) => lengths.contains(&Some(wanted)),
        // One mistyped word must not hand the choice to a column of names.
        (None, Some(_)) => {
            let share =
                |usual: &Option<usize>| lengths.iter().filter(|&other| other == usual).count();
            let mut tried = lengths.iter().take(3).filter(|usual| usual.is_some());
            tried.any(|usual| {
                share(usual) == lengths.len()
                    || usual > &Some(3) && 3 * share(usual) >= 2 * lengths.len()
            })
        }
        (None, None) => false,
    }
}
