//! Reading and writing, for languages and automata alike.

use crate::arguments::{Keywords, call, read_options, write_options};
use crate::errors::warn;
use crate::runner::run;
use crate::values::Language;
use blocklang::Budget;
use blocklang::format::{self, Input, ReadOptions, Source, Subject};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};

/// Runs one of the library's readers and shows its warnings.
pub fn load(
    py: Python<'_>,
    options: Option<&Keywords<'_>>,
    read: impl FnOnce(&ReadOptions, &Budget) -> blocklang::Result<Input> + Send,
) -> PyResult<Language> {
    let options = read_options(options)?;
    let input = run(py, |budget| read(&options, budget))?;
    warn(py, input.warnings)?;
    Ok(Language { inner: input.language, start: input.nfa })
}

/// A matrix as a path or as rows.
#[derive(FromPyObject)]
pub enum MatrixSource<'py> {
    File(PathBuf),
    Rows(Bound<'py, PyAny>),
}

impl MatrixSource<'_> {
    /// Rows take the way of a file's text, so that they get the same checks and messages.
    pub fn parse<T: Send>(
        self,
        py: Python<'_>,
        parse: impl FnOnce(&str) -> blocklang::Result<T> + Send,
    ) -> PyResult<T> {
        match self {
            Self::File(path) => run(py, |budget| {
                let source = Source::Path(path);
                parse(&format::read_text(&source, &ReadOptions::default(), budget)?)
                    .map_err(|error| error.in_file(&source))
            }),
            Self::Rows(rows) => {
                let text: String = call(py, "_rows", "as_text", (rows,))?.extract()?;
                run(py, |_| parse(&text))
            }
        }
    }
}

pub fn write(
    py: Python<'_>,
    subject: Subject<'_>,
    path: &Path,
    format: Option<&str>,
    options: Option<&Keywords<'_>>,
) -> PyResult<()> {
    let options = write_options(format, options)?;
    warn(py, run(py, |budget| format::write_file(subject, path, &options, budget))?)
}

/// The bytes of a format, and the writer's notes.
fn render(
    py: Python<'_>,
    subject: Subject<'_>,
    format: &str,
    options: Option<&Keywords<'_>>,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let options = write_options(Some(format), options)?;
    run(py, |budget| {
        let mut out = Capped { bytes: Vec::new(), budget };
        format::write(subject, &mut out, &options, budget).map(|notes| (out.bytes, notes))
    })
}

pub fn to_bytes(
    py: Python<'_>,
    subject: Subject<'_>,
    format: &str,
    options: Option<&Keywords<'_>>,
) -> PyResult<Vec<u8>> {
    let (bytes, notes) = render(py, subject, format, options)?;
    warn(py, notes).map(|()| bytes)
}

/// The picture for a notebook. One that only plots the widths says so itself.
pub fn svg(py: Python<'_>, subject: Subject<'_>) -> PyResult<String> {
    Ok(String::from_utf8(render(py, subject, "svg", None)?.0)?)
}

/// Memory to write to, which refuses to grow past the limit: a language can have 2^99 words.
struct Capped<'a> {
    bytes: Vec<u8>,
    budget: &'a Budget,
}

impl std::io::Write for Capped<'_> {
    fn write(&mut self, more: &[u8]) -> std::io::Result<usize> {
        // The buffer doubles as it grows, and Python copies it.
        if 3 * (self.bytes.len() + more.len()) as u64 > self.budget.max_memory() {
            let message = "the output does not fit the memory limit; write it to a file, or choose another format";
            return Err(std::io::Error::other(blocklang::Error::new(
                blocklang::ErrorKind::Limit,
                message,
            )));
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
