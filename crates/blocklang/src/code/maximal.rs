//! Whether a code has room for another word.

use super::coset::Coset;
use super::metric::{Metric, check_distance};
use crate::alphabet::Letter;
use crate::budget::Budget;
use crate::dfa::Dfa;
use crate::edges::State;
use crate::error::Result;
use crate::language::Language;

/// A word at least `distance` from every codeword, or `None` if the code is maximal.
///
/// The code's own minimum distance is not checked.
pub fn addable_word(
    code: &Language,
    distance: usize,
    metric: Metric,
    budget: &Budget,
) -> Result<Option<String>> {
    check_distance(distance)?;
    let dfa = code.minimal_dfa(budget)?;
    let coset = if metric == Metric::Hamming { Coset::recognise(dfa, budget)? } else { None };
    let word = match coset {
        Some(coset) if coset.has_few_syndromes(budget) => coset.far_word(distance, budget)?,
        _ => Threats {
            dfa,
            edits: metric == Metric::Edit,
            distance: distance.min(dfa.length() + 1) as u32,
        }
        .escape(budget)?,
    };
    Ok(word.map(|word| code.alphabet().format_word(&word)))
}

/// The rank and state that some codeword's prefix reaches, and its errors against ours.
type Threat = (u32, State, u32);

/// A search over prefixes that follows the codewords which could still end up too close.
struct Threats<'a> {
    dfa: &'a Dfa,
    edits: bool,
    distance: u32,
}

impl Threats<'_> {
    /// Depth first, with the least threatened letter first, and no set of threats opened twice.
    fn escape(&self, budget: &Budget) -> Result<Option<Vec<Letter>>> {
        let length = self.dfa.length();
        let start = self.settle(
            Vec::from_iter(self.dfa.start().map(|start| (length as u32, start, 0))),
            length,
        );
        let (mut open, mut word) = (vec![(length, 0, start)], vec![0; length + 1]);
        let (mut opened, mut bytes) = (foldhash::HashSet::default(), 0);
        while let Some((left, letter, threats)) = open.pop() {
            word[length - left] = letter;
            if threats.is_empty() {
                return Ok(Some(word.split_off(1)));
            }
            let is_doomed = threats
                .iter()
                .any(|&(rank, _, errors)| errors + rank.max(left as u32) < self.distance);
            let key = (left, threats);
            if is_doomed || opened.contains(&key) {
                continue;
            }
            let mut children: Vec<_> = (0..self.dfa.letters() as Letter)
                .map(|letter| (left - 1, letter, self.advance(&key.1, letter, left - 1)))
                .collect();
            children.sort_by_cached_key(|child| {
                child.2.iter().map(|threat| 1u64 << (self.distance - threat.2).min(32)).sum::<u64>()
            });
            bytes += 12 * key.1.len() as u64 + 96;
            budget.grown_to(
                bytes
                    + 12 * (left * children.iter().map(|child| child.2.len()).sum::<usize>())
                        as u64,
                "the search for a word to add",
            )?;
            budget.report("looking for a word to add", 0, 0);
            open.extend(children.into_iter().rev());
            opened.insert(key);
        }
        Ok(None)
    }

    /// The threats after our word's next letter, with `left` letters still to come.
    fn advance(&self, threats: &[Threat], letter: Letter, left: usize) -> Vec<Threat> {
        let mut next = Vec::new();
        for &(rank, state, errors) in threats {
            next.extend(
                self.dfa
                    .edges(rank as usize, state)
                    .map(|edge| (rank - 1, edge.1, errors + u32::from(edge.0 != letter))),
            );
            next.extend(self.edits.then_some((rank, state, errors + 1)));
        }
        self.settle(next, left)
    }

    /// Lets codewords run ahead by deletions, then keeps the fewest errors of each state, if these
    /// can still end below the distance.
    fn settle(&self, mut pending: Vec<Threat>, left: usize) -> Vec<Threat> {
        let mut settled = Vec::new();
        loop {
            pending
                .retain(|&(rank, _, errors)| errors + rank.abs_diff(left as u32) < self.distance);
            pending.sort_unstable();
            pending.dedup_by_key(|threat| (threat.0, threat.1));
            let Some(&(top, ..)) = pending.last() else { return settled };
            let highest = pending.split_off(pending.partition_point(|threat| threat.0 < top));
            for &(rank, state, errors) in highest.iter().filter(|_| self.edits) {
                pending.extend(
                    self.dfa.edges(rank as usize, state).map(|edge| (rank - 1, edge.1, errors + 1)),
                );
            }
            settled.extend(highest);
        }
    }
}
