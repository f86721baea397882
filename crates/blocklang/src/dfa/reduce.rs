//! Minimisation of a ranked DFA: states of one rank are equal when their edges are (Revuz, 1992).

use super::Dfa;
use super::layer::{Layer, SINK};
use crate::budget::Budget;
use crate::edges::{Edge, State};
use crate::error::Result;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::hash::BuildHasher;

/// A layer under construction that holds each list of edges once.
pub(super) struct Register {
    layer: Layer,
    width: State,
    /// Each state beside its hash, so that growing reads no edges.
    table: HashTable<(u32, State)>,
}

impl Register {
    pub(super) fn new(letters: usize) -> Self {
        Self { layer: Layer::new(letters), width: 0, table: HashTable::new() }
    }

    /// The state with these edges, added if it is new.
    #[inline]
    pub(super) fn name(&mut self, edges: &[Edge]) -> State {
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = foldhash::fast::FixedState::default().hash_one(edges) as u32;
        let same = |&(other, state): &(u32, State)| {
            other == hash && self.layer.edges(state).eq(edges.iter().copied())
        };
        match self.table.entry(spread(hash), same, |entry| spread(entry.0)) {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(free) => {
                free.insert((hash, self.width));
                self.add_unique(edges.iter().copied())
            }
        }
    }

    /// Adds a state that the caller knows to be unlike any other.
    #[inline]
    pub(super) fn add_unique(&mut self, edges: impl IntoIterator<Item = Edge>) -> State {
        self.layer.push(edges);
        self.width += 1;
        self.width - 1
    }

    pub(super) fn into_layer(self) -> Layer {
        self.layer
    }
}

impl Dfa {
    /// Merges equal states and drops dead ones.
    ///
    /// Every state must be reachable, and numbered in the order of its smallest prefix. `names`
    /// holds 0 for each final state of rank 0 and [`SINK`] for the others.
    pub(super) fn reduce(
        letters: usize,
        mut layers: Vec<Layer>,
        mut names: Vec<State>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut live = Vec::new();
        for layer in &mut layers {
            budget.check()?;
            let mut register = Register::new(letters);
            let rename = |edges: super::Edges<'_>| {
                live.clear();
                live.extend(
                    edges
                        .map(|(letter, target)| (letter, names[target as usize]))
                        .filter(|edge| edge.1 != SINK),
                );
                if live.is_empty() { SINK } else { register.name(&live) }
            };
            names = layer.iter().map(rename).collect();
            *layer = register.into_layer();
        }
        Ok(Self { letters, layers, has_words: names.first() == Some(&0) })
    }
}
