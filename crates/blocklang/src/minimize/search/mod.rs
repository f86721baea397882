//! The exact search: bounds rank by rank, local search for the NFA, and SAT for what is left.
//!
//! It runs in rounds of counted steps and merges findings in a fixed order, so the result does
//! not depend on the threads.

mod frontier;
mod joint;
mod lane;
mod refit;
mod spans;
mod sweep;

use super::piece::Piece;
use super::seed::Seed;
use crate::budget::Budget;
use crate::cover::Proof;
use crate::cover::effort::{WORTH_A_THREAD, map_each};
use crate::cover::search::BasisSearch;
use crate::nfa::Nfa;
use joint::Finding;
use lane::Lane;
use spans::{Position, Spans};

/// The state of the search of one piece.
pub(super) struct Search {
    bases: Vec<Option<Box<Basis>>>,
    lanes: Vec<Lane>,
    spans: Spans,
    seeds_sown: usize,
    steps_so_far: u64,
}

/// The search of one rank on its own.
struct Basis {
    search: BasisSearch,
    /// The size of the last cover that was handed to a lane.
    sown: usize,
}

impl Search {
    pub(super) fn new(piece: &Piece) -> Self {
        const LANES: u64 = 2;
        Self {
            bases: piece.tables.ranks.iter().map(|_| None).collect(),
            lanes: (0..LANES).map(|number| Lane::new(&piece.nfa, number)).collect(),
            spans: Spans::default(),
            seeds_sown: 0,
            steps_so_far: 0,
        }
    }

    /// One round, in which each method works for about `steps` steps.
    pub(super) fn advance(&mut self, piece: &mut Piece, steps: u64, budget: &Budget) {
        self.steps_so_far += steps;
        let settled = self.bound_ranks(piece, steps, budget);
        if !piece.is_solved() {
            self.join_ranks(piece, &settled, steps, budget);
        }
        if piece.is_solved() {
            self.improve_evidence(piece, budget);
        }
    }

    /// Advances the ranks that may be wider than they must, and tells which need no more search.
    fn bound_ranks(&mut self, piece: &mut Piece, steps: u64, budget: &Budget) -> Vec<bool> {
        let (tables, widths) = (&piece.tables, piece.nfa.widths());
        let is_settled = |rank: usize, bound: usize, basis: &Option<Box<Basis>>| {
            bound >= widths[rank] || basis.as_ref().is_some_and(|basis| basis.search.is_solved())
        };
        let ranks = self.bases.iter_mut().zip(&mut piece.bounds.ranks).enumerate();
        let open: Vec<_> = ranks
            .filter(|(rank, (basis, bound))| !is_settled(*rank, bound.states, basis))
            .collect();
        let share = 2 * steps / open.len().max(1) as u64;
        let set_up = 100 * tables.dfa.sc() as u64;
        let seeds = map_each(open, steps + set_up, |(rank, (basis, bound))| {
            let table = &tables.ranks[rank];
            if budget.is_spent() {
                return None;
            }
            let Basis { search, sown } = &mut **basis.get_or_insert_with(|| {
                Box::new(Basis {
                    search: BasisSearch::new(&table.matrix, budget),
                    sown: usize::MAX,
                })
            });
            search.advance(share, budget);
            bound.raise(search);
            let is_news = table.complete && search.size() < widths[rank].min(*sown);
            is_news.then(|| {
                *sown = search.size();
                Seed::of_cover(rank, search.cover())
            })
        });
        seeds.into_iter().flatten().for_each(|seed| self.sow(seed));
        let bounds = piece.bounds.ranks.iter().zip(&self.bases).enumerate();
        bounds.map(|(rank, (bound, basis))| is_settled(rank, bound.states, basis)).collect()
    }

    /// Looks for a smaller NFA by local search, and for either answer by SAT.
    fn join_ranks(&mut self, piece: &mut Piece, settled: &[bool], steps: u64, budget: &Budget) {
        let (tables, bounds, widths) = (&piece.tables, &piece.bounds, &piece.nfa.widths());
        let Self { lanes, spans, .. } = self;
        let mut walk = || {
            map_each(lanes.iter_mut().collect(), steps, |lane| {
                lane.advance(steps / 2, tables, bounds, budget);
            })
        };
        let mut ask = || spans.advance(steps, Position { tables, bounds, widths, settled }, budget);
        let findings = if steps < WORTH_A_THREAD {
            walk();
            Vec::new()
        } else {
            rayon::join(&mut ask, &mut walk).0
        };
        for (span, finding) in findings {
            match finding {
                Finding::Bound(bound) => {
                    piece.bounds.joint.insert(span, bound);
                }
                Finding::States(seed) if piece.tables.ranks[seed.low].complete => {
                    piece.offer(&seed.grow(&piece.tables));
                    self.sow(seed);
                }
                Finding::States(_) => {}
            }
        }
        self.lanes.iter().for_each(|lane| piece.offer(&lane.best));
        self.share(&piece.nfa);
    }

    fn share(&mut self, best: &Nfa) {
        self.lanes.iter_mut().for_each(|lane| lane.offer(best));
    }

    fn sow(&mut self, seed: Seed) {
        // Each seed costs a sweep of the whole piece, so a long one drops the older seeds.
        const MOST_WAITING: usize = 8;
        self.seeds_sown += 1;
        let lane = self.seeds_sown % self.lanes.len();
        let waiting = &mut self.lanes[lane].seeds;
        waiting.push_back(seed);
        if waiting.len() > MOST_WAITING {
            waiting.pop_front();
        }
    }

    /// Spends a little more on fooling sets where a bound rests on search.
    fn improve_evidence(&mut self, piece: &mut Piece, budget: &Budget) {
        let ranks = self.bases.iter_mut().zip(&mut piece.bounds.ranks);
        let open: Vec<_> = ranks.filter(|(_, bound)| bound.proof != Proof::FoolingSet).collect();
        let steps = (self.steps_so_far / 2).min(100_000_000);
        let share = steps / open.len().max(1) as u64;
        map_each(open, steps, |(basis, bound)| {
            if let Some(basis) = basis {
                basis.search.enlarge_fooling_set(share, budget);
                bound.raise(&basis.search);
            }
        });
    }
}
