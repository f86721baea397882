//! The rows of a CSV or TSV file, as spreadsheets save them.

use super::header::sample;
use crate::format::reading::Reading;
use crate::format::text::is_blank;
use crate::{Error, Result};
use csv::StringRecord;

pub(super) struct Row {
    pub line: usize,
    record: StringRecord,
    /// Whether the line starts with `#`.
    pub is_comment: bool,
    /// The number of cells up to the last that is not empty.
    pub width: usize,
    is_verbatim: bool,
}

impl Row {
    /// A cell without the blanks around it, unless it is nothing else. Missing cells are empty.
    pub fn cell(&self, column: usize) -> &str {
        let cell = self.record.get(column).unwrap_or("");
        let trimmed = cell.trim_matches(is_blank);
        // The reader takes a quote for text where a blank stands before it.
        let quoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        match quoted.filter(|_| cell.starts_with(' ')) {
            _ if self.is_verbatim || trimmed.is_empty() && column < self.width => cell,
            Some(inner) => inner,
            None => trimmed,
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.width).map(|column| self.cell(column))
    }

    /// The number of cells, empty ones included.
    pub fn size(&self) -> usize {
        self.record.len()
    }

    fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.trim().is_empty()).count()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    text: &'a str,
    /// The number of the line on which `text` starts.
    first_line: usize,
    delimiter: u8,
    hash_is_letter: bool,
    blank_is_letter: bool,
    /// A stamped file has a header, and no comments or margins.
    is_verbatim: bool,
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str, reading: &Reading) -> Self {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let stated = match first.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] => Some(*delimiter),
            _ => None,
        };
        let is_verbatim = reading.stamp.is_some();
        let (text, first_line) =
            if stated.is_some() || is_verbatim { (rest, 2) } else { (text, 1) };
        let (hash_is_letter, blank_is_letter) = (reading.has_letter('#'), reading.has_letter(' '));
        let with = |delimiter| Self {
            text,
            first_line,
            delimiter,
            hash_is_letter,
            blank_is_letter,
            is_verbatim,
        };
        if is_verbatim {
            return with(if rest.lines().next().is_some_and(|header| header.contains('\t')) {
                b'\t'
            } else {
                b','
            });
        }
        stated.map(with).unwrap_or_else(|| {
            // The later of two equals wins, and a comma is the likeliest to be part of a cell.
            let best = |marks: &[u8]| {
                let scored = marks.iter().map(|&mark| (with(mark).regularity(), mark));
                scored
                    .filter(|choice| choice.0.0 > 0)
                    .max_by_key(|choice| choice.0)
                    .map(|choice| with(choice.1))
            };
            let blanks = || best(b" ").filter(|sheet| !blank_is_letter && sheet.is_rectangular());
            best(b"|,;\t").or_else(blanks).unwrap_or(with(b','))
        })
    }

    /// How many of the first rows have the usual number of cells, and that number; zero unless most
    /// rows have several.
    fn regularity(&self) -> (usize, usize) {
        let rows = self.sample();
        let sizes = rows.iter().filter(|row| !row.is_comment).map(|row| row.record.len());
        let (usual, count) = commonest(sizes.clone());
        if usual > 1 && 2 * count >= sizes.count() { (count, usual) } else { (0, 0) }
    }

    fn is_rectangular(&self) -> bool {
        self.regularity().0 == self.sample().iter().filter(|row| !row.is_comment).count()
    }

    /// The first rows that are not empty, comments among them.
    pub fn sample(&self) -> Vec<Row> {
        sample(self.rows().map_while(Result::ok), |row| {
            row.record.as_slice().len() + 8 * row.record.len()
        })
    }

    /// The rows that are not empty, comments among them.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row>> + use<'a> {
        let sheet = *self;
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(self.delimiter).has_headers(false).flexible(true);
        let mut reader = builder.from_reader(self.text.as_bytes());
        let rows = std::iter::from_fn(move || {
            let mut record = StringRecord::new();
            let start = reader.position().clone();
            match reader.read_record(&mut record) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(Error::input(error.to_string()))),
            }
            let span =
                &sheet.text.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
            let empty_lines = span.iter().take_while(|&&byte| byte == b'\n').count();
            let line = sheet.first_line + start.line() as usize - 1 + empty_lines;
            Some(sheet.row(record, &span[empty_lines..], line))
        });
        rows.filter(move |row| sheet.is_verbatim || !row.as_ref().is_ok_and(|row| row.width == 0))
    }

    fn row(&self, mut record: StringRecord, raw: &[u8], line: usize) -> Result<Row> {
        let quotes = || memchr::memchr_iter(b'"', raw).count();
        if record.as_slice().contains('\n') && quotes() % 2 == 1 {
            let cause = "a quote opens a cell and is never closed; close it, or write it twice inside quotes";
            return Err(Error::input(cause).at_line(line));
        }
        if self.delimiter == b' ' {
            record = record.iter().filter(|cell| !cell.is_empty()).collect();
        }
        let is_empty = |cell: &str| {
            cell.is_empty()
                || !self.is_verbatim && !self.blank_is_letter && cell.chars().all(is_blank)
        };
        let width = record.len() - record.iter().rev().take_while(|cell| is_empty(cell)).count();
        let first = record.get(0).unwrap_or("");
        // A lone # is a letter, or the name of a column of numbers.
        let is_comment = !self.is_verbatim
            && raw.trim_ascii_start().starts_with(b"#")
            && (first != "#" && !self.hash_is_letter
                || first.starts_with("# ")
                || width == 1 && !self.hash_is_letter);
        Ok(Row { line, record, is_comment, width, is_verbatim: self.is_verbatim })
    }
}

/// The rows of a sample from the first that is no title: a title fills fewer cells than the rows below.
pub(super) fn below_titles(sample: &[Row]) -> Vec<&Row> {
    let rows: Vec<&Row> = sample.iter().filter(|row| !row.is_comment).collect();
    let usual = commonest(rows.iter().map(|row| row.filled())).0;
    let is_title =
        |row: &&&Row| row.filled() < usual && (row.filled() == 1 || 2 * row.filled() <= usual);
    let titles = rows.iter().take_while(is_title).count();
    rows[titles..].to_vec()
}

/// The commonest value, the greatest among equals, and its count.
fn commonest(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts = std::collections::BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by_key(|entry| entry.1).unwrap_or((0, 0))
}

/// Warns of a comment below line `start` that is as wide as a row of data.
pub(super) fn warn_of_comments(sheet: &Sheet, start: usize, width: usize, reading: &mut Reading) {
    let is_like_data = |row: &Row| {
        row.is_comment && row.line >= start && row.width == width && !row.cell(0).starts_with("# ")
    };
    if width > 1
        && sheet.text.contains('#')
        && let Some(row) = sheet.rows().flatten().find(is_like_data)
    {
        reading.warn(format!(
            "line {} is skipped as a comment; if it is a row, put its first cell in quotes",
            row.line
        ));
    }
}
