//! `table`: a row is a word and a cell a letter.

use super::build::{Place, Visit, Word, build};
use super::sheet::{Row, Sheet, below_titles, warn_of_comments};
use crate::format::lettering::no_words;
use crate::format::reading::Reading;
use crate::{Language, Result};
use foldhash::HashSet;

/// The name that this library gives a column.
pub(super) fn column_name(column: usize) -> String {
    format!("letter{}", column + 1)
}

pub(in crate::format) fn read(text: &str, reading: &mut Reading) -> Result<Language> {
    let sheet = Sheet::new(text, reading);
    let sample = sheet.sample();
    let is_stamped = reading.stamp.is_some();
    let rows = if is_stamped { sample.iter().collect() } else { below_titles(&sample) };
    let (first_line, width) = rows.first().map_or((0, 0), |row| (row.line, row.width));
    let has_header = !rows.is_empty()
        && (is_stamped
            || reading.options.header.unwrap_or_else(|| starts_with_header(&rows, reading)));
    // A short first row is a title only above a header. Otherwise it is a word of another length.
    let start = if has_header { first_line + 1 } else { 0 };
    let each = |visit: &mut Visit| {
        sheet.rows().try_for_each(|row| match row? {
            row if row.line < start || row.is_comment => Ok(()),
            row => visit(Place::Line(row.line), Word::Cells(&row.cells().collect::<Vec<_>>())),
        })
    };
    let language = build(each, reading)?;
    warn_of_comments(&sheet, start, width, reading);
    if has_header && reading.lacks_length {
        reading.lacks_length = false;
        return no_words(language.alphabet().clone(), width, reading.budget);
    }
    if has_header && language.length() < width && reading.options.length.is_none() {
        let length = language.length();
        reading.warn(format!(
            "the header has {width} columns, and only the first {length} hold letters"
        ));
    }
    Ok(language)
}

/// A header has distinct cells that are not among the letters below it.
fn starts_with_header(rows: &[&Row], reading: &mut Reading) -> bool {
    let (first, body) = (rows[0], &rows[1..]);
    if first.cells().enumerate().all(|(column, cell)| cell == column_name(column)) {
        return true;
    }
    let given = reading.options.alphabet.as_ref().filter(|_| !reading.options.ignore_case);
    let letters: HashSet<&str> = body.iter().flat_map(|row| row.cells()).collect();
    let is_letter =
        |cell: &str| given.map_or(letters.contains(cell), |given| given.position(cell).is_some());
    let foreign = first.cells().filter(|cell| !is_letter(cell)).count();
    let is_distinct = first.cells().collect::<HashSet<_>>().len() == first.width;
    if foreign == 0 || !is_distinct && foreign < first.width {
        return false;
    }
    let cells: usize = body.iter().map(|row| row.width).sum();
    let size = |cell: &str| cell.chars().count();
    let is_wordier = !body.is_empty()
        && first.cells().map(size).min() > letters.iter().map(|cell| size(cell)).max();
    let is_number = |cell: &str| cell.parse::<i64>().is_ok();
    let names_numbers = !body.is_empty()
        && letters.iter().all(|cell| is_number(cell))
        && !first.cells().any(is_number);
    let repeats = body.len() >= 2 && cells >= 3 * letters.len();
    let is_header = 2 * foreign >= first.width
        && (repeats || is_wordier || names_numbers || given.is_some() && !body.is_empty());
    let line = first.line;
    if is_header && (foreign < first.width || !is_wordier && cells < 20 * letters.len()) {
        reading
            .warn(format!("line {line} is skipped as a header; give --no-header if it is a word"));
    } else if !is_header
        && 2 * foreign >= first.width
        && (body.len() > 1 || first.cells().any(|cell| size(cell) > 1))
    {
        reading.warn(format!("line {line} is read as a word; give --header if it is a header"));
    }
    is_header
}
