//! Any finite automaton: cycles, epsilon moves and several starts allowed.

mod unbounded;
mod unroll;

use crate::alphabet::{Alphabet, Letter};
use crate::dfa::Dfa;
use crate::edges::{Edge, State};
use crate::error::{Error, Result};
use crate::nfa::Nfa;

/// Far above any automaton whose transitions fit in memory, and low enough for a table of states to.
const MAX_STATES: usize = 1 << 27;

/// A move from a state, on a letter or on none, to a state.
pub type Transition = (State, Option<Letter>, State);

/// A finite automaton with its alphabet: what files hold and pictures show.
///
/// States are numbered from 0. It need not be deterministic, trim or acyclic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    alphabet: Alphabet,
    states: usize,
    initials: Vec<State>,
    finals: Vec<State>,
    transitions: Vec<Transition>,
    /// Each state's rank, where the automaton was built in ranks. A sink has none.
    ranks: Option<Vec<Option<u32>>>,
}

impl Automaton {
    /// An automaton from its parts, in any order. Fails on a state or letter that is out of range.
    pub fn new(
        alphabet: Alphabet,
        states: usize,
        mut initials: Vec<State>,
        mut finals: Vec<State>,
        mut transitions: Vec<Transition>,
    ) -> Result<Self> {
        if states > MAX_STATES {
            return Err(Error::limit(format!(
                "{states} states are more than the limit of {MAX_STATES}"
            )));
        }
        let ends = transitions.iter().flat_map(|(from, _, to)| [from, to]);
        if let Some(state) =
            initials.iter().chain(&finals).chain(ends).find(|&&state| state as usize >= states)
        {
            return Err(Error::argument(format!(
                "there is no state {state} among {states} states counted from 0"
            )));
        }
        if let Some(letter) = transitions
            .iter()
            .filter_map(|step| step.1)
            .find(|&letter| letter as usize >= alphabet.size())
        {
            return Err(Error::argument(format!(
                "there is no letter {letter} in the alphabet {alphabet}"
            )));
        }
        sort_set(&mut initials);
        sort_set(&mut finals);
        sort_set(&mut transitions);
        Ok(Self { alphabet, states, initials, finals, transitions, ranks: None })
    }

    /// A minimal DFA without its sink, numbered from the start down to the final state.
    pub fn from_dfa(dfa: &Dfa, alphabet: &Alphabet) -> Result<Self> {
        Self::from_ranks(alphabet, &dfa.widths(), |rank, state| dfa.edges(rank, state))
    }

    /// A ranked NFA, numbered from the start down to the final state.
    pub fn from_nfa(nfa: &Nfa, alphabet: &Alphabet) -> Result<Self> {
        Self::from_ranks(alphabet, &nfa.widths(), |rank, state| nfa.edges(rank, state))
    }

    fn from_ranks<I: Iterator<Item = Edge>>(
        alphabet: &Alphabet,
        widths: &[usize],
        edges: impl Fn(usize, State) -> I,
    ) -> Result<Self> {
        let (mut ranks, mut transitions) = (Vec::new(), Vec::new());
        for (rank, &width) in widths.iter().enumerate().rev() {
            let (first, below) = (ranks.len() as State, (ranks.len() + width) as State);
            for state in 0..width as State {
                transitions.extend(
                    edges(rank, state)
                        .map(|(letter, to)| (first + state, Some(letter), below + to)),
                );
                ranks.push(Some(rank as u32));
            }
        }
        let last = (ranks.len() as State).checked_sub(1);
        let (initials, finals) = (Vec::from_iter(last.and(Some(0))), Vec::from_iter(last));
        let plain = Self::new(alphabet.clone(), ranks.len(), initials, finals, transitions)?;
        Ok(Self { ranks: Some(ranks), ..plain })
    }

    /// The letters.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The initial states, ascending.
    pub fn initials(&self) -> &[State] {
        &self.initials
    }

    /// The final states, ascending.
    pub fn finals(&self) -> &[State] {
        &self.finals
    }

    /// The transitions, sorted. An epsilon move has no letter.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    pub(crate) fn ranks(&self) -> Option<&[Option<u32>]> {
        self.ranks.as_deref()
    }

    pub(crate) fn is_final(&self, state: State) -> bool {
        self.finals.binary_search(&state).is_ok()
    }

    /// The transitions out of a state: epsilon moves first, then by letter.
    pub(crate) fn moves(&self, state: State) -> &[Transition] {
        let rest = &self.transitions[self.transitions.partition_point(|step| step.0 < state)..];
        &rest[..rest.partition_point(|step| step.0 == state)]
    }

    /// Whether it has at most one start, no epsilon move and no choice of moves.
    pub fn is_deterministic(&self) -> bool {
        self.initials.len() <= 1
            && self.transitions.iter().all(|step| step.1.is_some())
            && self
                .transitions
                .windows(2)
                .all(|pair| (pair[0].0, pair[0].1) != (pair[1].0, pair[1].1))
    }

    /// Whether some path reads the word from an initial state to a final one.
    pub fn accepts(&self, word: &[Letter]) -> bool {
        self.has_final(
            &word.iter().fold(self.start(), |states, &letter| self.step(&states, letter)),
        )
    }

    /// The states that the empty word reaches.
    pub(crate) fn start(&self) -> Vec<State> {
        self.closure(self.initials.iter().copied())
    }

    /// The states that one more letter reaches.
    pub(crate) fn step(&self, states: &[State], letter: Letter) -> Vec<State> {
        let moves = states.iter().flat_map(|&state| self.moves(state));
        self.closure(moves.filter(|step| step.1 == Some(letter)).map(|step| step.2))
    }

    pub(crate) fn has_final(&self, states: &[State]) -> bool {
        states.iter().any(|&state| self.is_final(state))
    }

    /// The given states and all that epsilon moves reach from them, ascending.
    pub(crate) fn closure(&self, states: impl IntoIterator<Item = State>) -> Vec<State> {
        let mut open = Vec::from_iter(states);
        let mut reached = std::collections::BTreeSet::new();
        while let Some(state) = open.pop() {
            if reached.insert(state) {
                open.extend(
                    self.moves(state).iter().take_while(|step| step.1.is_none()).map(|step| step.2),
                );
            }
        }
        reached.into_iter().collect()
    }
}

fn sort_set<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}
