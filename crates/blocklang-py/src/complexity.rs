//! Bounds, witnesses, the census and the paper's claims.

use crate::arguments::{Letters, alphabet_of, call, seconds};
use crate::errors::OrRaise;
use crate::runner::run;
use crate::values::{Automaton, Kind, Language};
use blocklang::complexity::{self, Census, CensusOptions, Family, Shard};
use pyo3::prelude::*;

/// The largest sc and nsc that a language of this size can have.
#[pyfunction]
#[pyo3(signature = (length, letters=2))]
pub fn bound(py: Python<'_>, length: usize, letters: usize) -> PyResult<Bound<'_, PyAny>> {
    let bound = run(py, |budget| complexity::bound(letters, length, budget))?;
    call(
        py,
        "results",
        "Bound",
        (bound.max_sc, bound.max_nsc, bound.r, bound.dfa_widths, bound.nfa_widths),
    )
}

fn widened(widths: Option<Vec<u32>>) -> Vec<usize> {
    widths.into_iter().flatten().map(|width| width as usize).collect()
}

/// The paper's bound on the sc of an operation's result, from the widths of its operands' DFAs.
#[pyfunction]
#[pyo3(signature = (operation, first, second=None))]
pub fn sc_bound(
    operation: &str,
    first: Vec<u32>,
    second: Option<Vec<u32>>,
) -> PyResult<Option<u128>> {
    Ok(complexity::sc_bound(operation.parse().or_raise()?, &widened(Some(first)), &widened(second)))
}

/// The paper's bound on the nsc of an operation's result, from the widths of its operands' NFAs.
#[pyfunction]
#[pyo3(signature = (operation, first, second=None))]
pub fn nsc_bound(
    operation: &str,
    first: Vec<u32>,
    second: Option<Vec<u32>>,
) -> PyResult<Option<u128>> {
    Ok(complexity::nsc_bound(
        operation.parse().or_raise()?,
        &widened(Some(first)),
        &widened(second),
    ))
}

/// The member of a family of witnesses, such as `"max"` or `"palindromes"`.
#[pyfunction]
#[pyo3(signature = (family, length, letters=None, *, alphabet=None, parity=0))]
pub fn witness(
    py: Python<'_>,
    family: &str,
    length: usize,
    letters: Option<usize>,
    alphabet: Option<Letters>,
    parity: u8,
) -> PyResult<Language> {
    let family: Family = family.parse().or_raise()?;
    let alphabet = alphabet_of(alphabet, letters, family.usual_letters())?;
    Ok(run(py, |budget| complexity::witness(family, &alphabet, length, parity, budget))?.into())
}

/// The NFA of (k - 1) d^2 + 2d states for the Karhumäki-Okhotin language of length 2d.
#[pyfunction]
#[pyo3(signature = (length, letters=2))]
pub fn karhumaki_okhotin_nfa(py: Python<'_>, length: usize, letters: usize) -> PyResult<Automaton> {
    let alphabet = alphabet_of(None, Some(letters), 2)?;
    let build = |budget: &_| {
        blocklang::Automaton::from_nfa(
            &complexity::karhumaki_okhotin_nfa(letters, length, budget)?,
            &alphabet,
        )
    };
    Ok(Kind::General(run(py, build)?).into())
}

/// Check each claim of arXiv:2404.11746, and reproduce its errata.
#[pyfunction]
pub fn paper(py: Python<'_>) -> PyResult<Vec<Bound<'_, PyAny>>> {
    let record = |claim: complexity::Claim| {
        call(
            py,
            "results",
            "Claim",
            (
                claim.label,
                claim.claim,
                claim.expected,
                claim.measured,
                claim.counterexample,
                claim.verdict.to_string(),
            ),
        )
    };
    run(py, complexity::paper)?.into_iter().map(record).collect()
}

/// One shard of a census, as JSON.
#[pyfunction]
pub fn census_shard(
    py: Python<'_>,
    length: usize,
    letters: usize,
    shard: (u64, u64),
    sample: Option<u64>,
    seed: u64,
    time_limit: Option<f64>,
) -> PyResult<String> {
    let mut options = CensusOptions::default();
    (options.shard, options.sample, options.seed, options.time_limit) =
        (Shard::new(shard.0, shard.1).or_raise()?, sample, seed, seconds(time_limit)?);
    run(py, |budget| Ok(complexity::census(letters, length, &options, budget)?.to_json()))
}

/// The whole census from the JSON of its shards, each beside the name of its source.
#[pyfunction]
pub fn merge_shards(shards: Vec<(String, String)>) -> PyResult<String> {
    let shards = shards
        .iter()
        .map(|(name, text)| Census::from_json(text).map_err(|error| error.in_file(name)));
    Ok(Census::merge(&shards.collect::<Result<Vec<_>, _>>().or_raise()?).or_raise()?.to_json())
}
