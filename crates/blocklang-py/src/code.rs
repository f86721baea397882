//! Block codes.

use crate::arguments::{Letters, call, strings};
use crate::errors::{ArgumentError, OrRaise};
use crate::files::MatrixSource;
use crate::runner::run;
use crate::values::Language;
use blocklang::code::{self, Matrix, Nearest};

use blocklang::{BigUint, Budget};
use pyo3::prelude::*;

/// The linear code of a generator or parity-check matrix, given as rows or as a file.
#[pyfunction]
#[pyo3(signature = (generator=None, *, parity_check=None, field=2))]
pub fn linear(
    py: Python<'_>,
    generator: Option<MatrixSource<'_>>,
    parity_check: Option<MatrixSource<'_>>,
    field: u32,
) -> PyResult<Language> {
    let (source, build): (_, fn(&Matrix, &Budget) -> _) = match (generator, parity_check) {
        (Some(source), None) => (source, Matrix::generated_code),
        (None, Some(source)) => (source, Matrix::checked_code),
        _ => return Err(ArgumentError::new_err("give either generator or parity_check")),
    };
    let matrix = source.parse(py, |text| Matrix::parse(text, field))?;
    Ok(run(py, |budget| build(&matrix, budget))?.into())
}

/// A classical code: `hamming-R`, `golay24`, `golay23`, `golay12`, `golay11` or `rm-R-M`.
#[pyfunction]
#[pyo3(signature = (name, *, field=None))]
pub fn named(py: Python<'_>, name: &str, field: Option<u32>) -> PyResult<Language> {
    Ok(run(py, |budget| code::named(name, field, budget))?.into())
}

/// The minimum `"hamming"` or `"edit"` distance, or `None` for a code of fewer than two words.
#[pyfunction]
#[pyo3(signature = (code, metric="hamming"))]
pub fn distance<'py>(
    py: Python<'py>,
    code: &Language,
    metric: &str,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let found = run(py, |budget| code::distance(&code.inner, metric.parse()?, budget))?;
    let record = |found: code::Distance| {
        call(
            py,
            "results",
            "Distance",
            (
                found.distance,
                <(String, String)>::from(found.pair.clone()),
                found.detects(),
                found.corrects(),
            ),
        )
    };
    found.map(record).transpose()
}

/// The number of words of each weight: of letters other than `0`, or than the first letter.
#[pyfunction]
pub fn weights(py: Python<'_>, code: &Language) -> PyResult<Vec<BigUint>> {
    run(py, |budget| code::weights(&code.inner, budget))
}

/// A word at least `distance` from every codeword, or `None` if the code is maximal.
#[pyfunction]
#[pyo3(signature = (code, distance, metric="hamming"))]
pub fn addable_word(
    py: Python<'_>,
    code: &Language,
    distance: usize,
    metric: &str,
) -> PyResult<Option<String>> {
    run(py, |budget| code::addable_word(&code.inner, distance, metric.parse()?, budget))
}

/// The lexicode within a language. For the plain one, give `Language.full(length, "01")`.
#[pyfunction]
#[pyo3(signature = (within, distance, metric="hamming"))]
pub fn greedy(
    py: Python<'_>,
    within: &Language,
    distance: usize,
    metric: &str,
) -> PyResult<Language> {
    Ok(run(py, |budget| code::greedy(&within.inner, distance, metric.parse()?, budget))?.into())
}

/// Finds nearest codewords. `erasures` are letters that received words may have and that match nothing.
#[pyclass(frozen, module = "blocklang.code")]
pub struct Decoder(code::Decoder);

#[pymethods]
impl Decoder {
    #[new]
    #[pyo3(signature = (code, metric="hamming", *, erasures=None, ignore_case=false))]
    fn new(
        py: Python<'_>,
        code: &Language,
        metric: &str,
        erasures: Option<Letters>,
        ignore_case: bool,
    ) -> PyResult<Self> {
        let decoder = run(py, |budget| code::Decoder::new(&code.inner, metric.parse()?, budget))?
            .with_ignore_case(ignore_case);
        Ok(Self(
            erasures
                .iter()
                .try_fold(decoder, |decoder, letters| decoder.with_erasures(&letters.0))
                .or_raise()?,
        ))
    }

    /// The codeword nearest to one word.
    fn nearest<'py>(&self, py: Python<'py>, word: &str) -> PyResult<Bound<'py, PyAny>> {
        call(py, "results", "Nearest", fields(run(py, |budget| self.0.nearest(word, budget))?))
    }

    /// The codeword nearest to each of many words, on all cores.
    fn nearest_all<'py>(
        &self,
        py: Python<'py>,
        words: &Bound<'py, PyAny>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (words, record) =
            (strings(words)?, py.import("blocklang.results")?.getattr("Nearest")?);
        let found: Vec<Nearest> =
            run(py, |budget| self.0.nearest_all(&words, budget).into_iter().collect())?;
        found.into_iter().map(|nearest| record.call1(fields(nearest))).collect()
    }
}

fn fields(nearest: Nearest) -> (String, usize, bool, Option<String>) {
    (nearest.word, nearest.distance, nearest.tie.is_none(), nearest.tie)
}
