//! Writing a file whole or not at all.

use crate::error::{Error, Result};
use std::io::{BufWriter, Write};
use std::path::Path;

/// Lets `fill` write a temporary file, and renames it to `path` if all went well.
pub fn replace_file<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let attempt = || {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut out = BufWriter::new(tempfile::NamedTempFile::new_in(folder)?);
        let outcome = fill(&mut out)?;
        out.into_inner()
            .map_err(|error| error.into_error())?
            .persist(path)
            .map_err(|error| error.error)?;
        Ok(outcome)
    };
    attempt().map_err(|error: Error| error.in_file(path.display()))
}
