//! The last check of a result against the DFA. It uses none of the tables.

use super::classes::{self, Class};
use super::layers::collected;
use crate::budget::Budget;
use crate::cover::bit_set::BitSet;
use crate::cover::effort::Meter;
use crate::dfa::Dfa;
use crate::error::Result;
use crate::nfa::Nfa;

/// Whether the NFA has the DFA's language.
pub(super) fn same_language(nfa: &Nfa, dfa: &Dfa, budget: &Budget) -> Result<bool> {
    if (nfa.letters(), nfa.length(), nfa.is_empty())
        != (dfa.letters(), dfa.length(), dfa.is_empty())
    {
        return Ok(false);
    }
    Ok(dfa.is_empty() || (has_no_other_word(nfa, dfa) && has_every_word(nfa, dfa, budget)?))
}

/// Since the NFA is trim, it is enough that none of its paths leads the DFA into the sink.
fn has_no_other_word(nfa: &Nfa, dfa: &Dfa) -> bool {
    let step = |beside: Vec<BitSet>, rank: usize| {
        let mut images = Vec::new();
        let mut arriving = vec![Vec::new(); nfa.width(rank - 1)];
        for (edges, states) in nfa.layer(rank).iter().zip(&beside) {
            for run in edges.chunk_by(|a, b| a.0 == b.0) {
                let image = states.iter().map(|state| dfa.layer(rank).next(state, run[0].0));
                run.iter().for_each(|edge| arriving[edge.1 as usize].push(images.len()));
                images.push(image.collect::<Option<BitSet>>()?);
            }
        }
        let unite = |list: &Vec<usize>| BitSet::union_of(list.iter().map(|&image| &images[image]));
        Some(arriving.iter().map(unite).collect())
    };
    (1..=dfa.length()).rev().try_fold(vec![BitSet::single(0)], step).is_some()
}

fn has_every_word(nfa: &Nfa, dfa: &Dfa, budget: &Budget) -> Result<bool> {
    let (mut classes, mut meter) = (Class::first(), Meter::unlimited(budget));
    for rank in (1..=dfa.length()).rev() {
        let reference = collected(dfa.layer(rank).iter());
        let Some(next) = classes::step(&classes, &reference, nfa.layer(rank), &mut meter) else {
            budget.check()?;
            return Err(budget.refusal("checking the NFA", "more memory"));
        };
        classes = next;
    }
    Ok(classes.iter().all(|class| !class.states.is_empty()))
}
