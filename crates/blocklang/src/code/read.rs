//! Matrices over a prime field, from text.

use super::matrix::{Matrix, check_field, check_row};
use crate::alphabet::abridge;
use crate::error::{Error, Result};
use crate::grid::{FAILED_FORMULAS, Record, records};

impl Matrix {
    /// Reads a row a line: digits side by side, or numbers parted by blanks, tabs, commas or
    /// semicolons. Empty lines and `#` comments are skipped.
    ///
    /// It also reads matrices in brackets, as MATLAB, NumPy, Sage and Python print them.
    pub fn parse(text: &str, field: u32) -> Result<Self> {
        check_field(field)?;
        let text = without_comments(text);
        let records = if text.contains('[') { bracketed(&text) } else { records(&text)? };
        let mut rows: Vec<Vec<u32>> = Vec::new();
        for (line, cells) in records {
            let row = parse_row(cells, field).and_then(|row| {
                check_row(field, rows.first().unwrap_or(&row).len(), &row).map(|()| row)
            });
            rows.push(row.map_err(|fault| Error::input(fault).at_line(line))?);
        }
        Self::new(field, rows)
    }
}

/// The same lines, each ended by a line feed.
fn without_comments(text: &str) -> String {
    let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'));
    let content = |line: &str| {
        let is_comment =
            |&at: &usize| !FAILED_FORMULAS.iter().any(|mark| line[at..].starts_with(mark));
        let comment = line.find('#').filter(is_comment);
        comment.map_or(line, |at| line[..at].trim_end()).to_owned() + "\n"
    };
    lines.map(content).collect()
}

/// A row ends at a closing bracket or a semicolon, and at a line's end unless it has brackets of its
/// own: NumPy wraps long rows.
fn bracketed(text: &str) -> Vec<Record> {
    let wraps = text.matches('[').count() > 1;
    let (mut records, mut line) = (Vec::new(), 1);
    for row in text.split_inclusive(|c| c == ']' || c == ';' || (c == '\n' && !wraps)) {
        let inside = row.trim_start_matches(|c: char| c.is_whitespace() || "[,".contains(c));
        let first_line = line + row[..row.len() - inside.len()].matches('\n').count();
        line += row.matches('\n').count();
        let inside = inside.trim_end_matches(|c: char| c.is_whitespace() || "];".contains(c));
        let cells: Vec<String> = match inside.contains(',') {
            true => inside.split(',').map(|cell| cell.trim().to_owned()).collect(),
            false => inside.split_whitespace().map(str::to_owned).collect(),
        };
        if !cells.is_empty() {
            records.push((first_line, cells));
        }
    }
    records
}

fn parse_row(mut cells: Vec<String>, field: u32) -> Result<Vec<u32>, String> {
    if let [digits] = &cells[..]
        && field <= 10
        && digits.starts_with(|c: char| c.is_ascii_digit())
        && !digits.contains('.')
    {
        cells = digits.chars().map(String::from).collect();
    }
    let last = field - 1;
    let entry = |(column, cell): (usize, &String)| match whole_number(cell) {
        Some(entry) => Ok(entry),
        None if cell.is_empty() && column == cells.len() => Err(format!(
            "column {column} is blank; write a number from 0 to {last}, or end the line without a separator"
        )),
        None if cell.is_empty() => {
            Err(format!("column {column} is blank; write a number from 0 to {last}"))
        }
        None => Err(format!(
            "column {column} holds {:?}, which is not a number from 0 to {last}",
            abridge(cell)
        )),
    };
    (1..).zip(&cells).map(entry).collect()
}

/// Also `1.0` and `1.000e+00`, as NumPy saves a 1.
fn whole_number(cell: &str) -> Option<u32> {
    let number = cell.parse::<f64>().ok()?;
    (f64::from(number as u32) == number).then_some(number as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_gives_the_same_matrix() {
        let expected = Matrix::new(3, vec![vec![1, 0, 2], vec![0, 1, 1]]).unwrap();
        for text in [
            "102\n011",
            "\u{feff}# G\r1 0 2 # first\r\r0 1 1\r",
            "1\t0\t2\r\n0\t1\t1\r\n\t\t\r\n",
            "sep=;\n\"1\";\"0\";\"2\"\n0;1;1\n",
            "1.000e+00 0.000e+00 2.000e+00\n0.0 1.0 1.0\n",
            "[1 0 2; 0 1 1];",
            "[1, 0, 2\n 0, 1, 1]",
            "[[1,0,2],[0,1,1]]",
            "[[1. 0.\n  2.]\n [0. 1.\n  1.]]",
            "[1 0 2]\n[0 1 1]\n",
        ] {
            assert_eq!(Matrix::parse(text, 3).unwrap(), expected, "{text:?}");
        }
    }

    #[test]
    fn a_missing_or_broken_entry_is_never_skipped() {
        for (text, message) in [
            ("1\t\t1\n0\t\t1\n", "line 1: column 2 is blank"),
            ("1,0,\n0,1,\n", "line 1: column 3 is blank"),
            ("1,0\n#DIV/0!,1\n0,1\n", "line 2: column 1 holds \"#DIV/0!\""),
            ("1 0\n0 #N/A\n", "line 2: column 2 holds \"#N/A\""),
            ("1 0.5\n", "column 2 holds \"0.5\""),
            ("1 -1\n", "column 2 holds \"-1\""),
            ("[[1, 0],\n\n [1, , 1]]", "line 3: column 2 is blank"),
            ("[[1 0]\n [1 ... 1]]", "line 2: column 2 holds \"...\""),
            ("[]", "no rows"),
        ] {
            let error = Matrix::parse(text, 2).unwrap_err().to_string();
            assert!(error.contains(message), "{text:?}: {error}");
        }
    }
}
