//! The subset construction.

use super::Nfa;
use crate::alphabet::Letter;
use crate::budget::Budget;
use crate::dfa::Dfa;
use crate::edges::State;
use crate::error::Result;

impl Nfa {
    /// The minimal DFA of the language.
    pub fn to_dfa(&self, budget: &Budget) -> Result<Dfa> {
        if self.is_empty() {
            return Dfa::empty(self.letters, self.length());
        }
        let mut targets: Vec<Vec<State>> = vec![Vec::new(); self.letters];
        let mut used: Vec<Letter> = Vec::new();
        let moves = |rank, subset: &Vec<State>, out: &mut Vec<(Letter, Vec<State>)>| {
            for &(letter, target) in subset.iter().flat_map(|&state| self.layer(rank).of(state)) {
                let list = &mut targets[letter as usize];
                if list.is_empty() {
                    used.push(letter);
                }
                list.push(target);
            }
            used.sort_unstable();
            for letter in used.drain(..) {
                let list = &mut targets[letter as usize];
                list.sort_unstable();
                list.dedup();
                out.push((letter, list.clone()));
                list.clear();
            }
        };
        Dfa::explore((self.letters, self.length()), vec![0], moves, |_| true, budget)
    }
}

impl Dfa {
    /// The minimal DFA of the reversed words. It can be exponentially larger.
    pub fn reverse(&self, budget: &Budget) -> Result<Self> {
        budget.grown_to(self.bytes() + 32 * self.edge_count() as u64, "reversing the automaton")?;
        Nfa::from(self).reverse().to_dfa(budget)
    }
}
