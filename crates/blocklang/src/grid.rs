//! The cells of a matrix in text, as people and spreadsheets write it.

use crate::error::{Error, Result};

/// A line's number and its cells.
pub(crate) type Record = (usize, Vec<String>);

/// What spreadsheets write where a formula failed.
pub(crate) const FAILED_FORMULAS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

/// The lines that hold something, of which there is at least one, cut into trimmed cells.
pub(crate) fn records(text: &str) -> Result<Vec<Record>> {
    let text = text.trim_start_matches('\u{feff}');
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    let lines = (1..).zip(text.split(ending)).filter(|(_, line)| !is_skipped(line.trim()));
    // The last line, since a header may have a comma in a name.
    let sample = lines.clone().last().map_or("", |(_, line)| line.trim());
    let separator = ['\t', ';', ','].into_iter().find(|&separator| sample.contains(separator));
    let cut = |(number, line): (usize, &str)| {
        let cells = match separator {
            None => line.split_whitespace().map(str::to_owned).collect(),
            Some(separator) if line.contains('"') => quoted_cells(line, separator),
            Some(separator) => line.split(separator).map(|cell| cell.trim().to_owned()).collect(),
        };
        (number, cells)
    };
    let mut records: Vec<Record> = lines.map(cut).collect();
    // Spreadsheets write empty rows after the last one.
    while records.pop_if(|(_, cells)| cells.iter().all(String::is_empty)).is_some() {}
    if records.is_empty() {
        return Err(Error::input("there is no matrix here: the text has no rows"));
    }
    Ok(records)
}

/// Whether a line is empty, a comment, or Excel's note of the separator.
fn is_skipped(line: &str) -> bool {
    let is_comment =
        line.starts_with('#') && !FAILED_FORMULAS.iter().any(|mark| line.starts_with(mark));
    line.is_empty() || is_comment || (line.starts_with("sep=") && line.len() <= 5)
}

fn quoted_cells(line: &str, separator: char) -> Vec<String> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).delimiter(separator as u8).trim(csv::Trim::All);
    let record = builder.from_reader(line.as_bytes()).into_records().next().and_then(Result::ok);
    record.map_or(vec![line.to_owned()], |record| record.iter().map(str::to_owned).collect())
}
