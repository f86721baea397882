//! The weight distribution.

use crate::alphabet::Letter;
use crate::budget::Budget;
use crate::dfa::Dfa;
use crate::error::Result;
use crate::language::Language;
use num_bigint::BigUint;
use rayon::prelude::*;
use std::ops::AddAssign;

/// The number of words of each weight from 0 to l. A word's weight is the number of its letters other
/// than `0`, or other than the first letter where the alphabet has no `0`.
pub fn weights(code: &Language, budget: &Budget) -> Result<Vec<BigUint>> {
    let (dfa, zero) = (code.minimal_dfa(budget)?, code.alphabet().position("0").unwrap_or(0));
    match code.count().bits() {
        0 => Ok(vec![BigUint::ZERO; code.length() + 1]),
        1..=64 => count_by_weight::<u64>(dfa, zero, 8, budget),
        65..=128 => count_by_weight::<u128>(dfa, zero, 16, budget),
        bits => count_by_weight::<BigUint>(dfa, zero, 40 + bits / 8, budget),
    }
}

/// Gives each state the distribution of the words that it accepts, from rank 0 up.
fn count_by_weight<N>(
    dfa: &Dfa,
    zero: Letter,
    bytes_each: u64,
    budget: &Budget,
) -> Result<Vec<BigUint>>
where
    N: Clone + Send + Sync + From<u8> + Into<BigUint> + for<'a> AddAssign<&'a N>,
{
    let mut below = vec![N::from(1)];
    for rank in 1..=dfa.length() {
        let size = dfa.width(rank) * (rank + 1);
        budget.grown_to(bytes_each * (size + below.len()) as u64, "the weight distribution")?;
        budget.report("weights", rank as u64, dfa.length() as u64);
        let mut counts = vec![N::from(0); size];
        counts.par_chunks_mut(rank + 1).enumerate().with_min_len(64).for_each(|(state, counts)| {
            for (letter, target) in dfa.edges(rank, state as u32) {
                let terms = counts[usize::from(letter != zero)..]
                    .iter_mut()
                    .zip(&below[target as usize * rank..][..rank]);
                terms.for_each(|(sum, term)| *sum += term);
            }
        });
        below = counts;
    }
    Ok(below.into_iter().map(Into::into).collect())
}
