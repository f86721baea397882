//! The exact search: bounds rank by rank, local search for the NFA, and SAT for what is left.
//!
//! It runs in rounds of counted steps and merges findings in a fixed order, so the result does
//! not depend on the threads.

mod frontier;
mod joint;
mod lane;
mod ranks;
mod refit;
mod spans;
mod sweep;

use super::bounds::Span;
use super::piece::Piece;
use super::seed::Seed;
use crate::budget::Budget;
use crate::cover::effort::{WORTH_A_THREAD, map_each};
use joint::Finding;
use lane::Lane;
use ranks::Ranks;
use spans::Spans;

/// The state of the search of one piece.
pub(super) struct Search {
    ranks: Ranks,
    lanes: Vec<Lane>,
    spans: Spans,
    seeds_sown: usize,
    steps_so_far: u64,
    /// The steps there had been when the NFA last shrank.
    steps_at_gain: u64,
}

impl Search {
    pub(super) fn new(piece: &Piece) -> Self {
        const LANES: u64 = 2;
        Self {
            ranks: Ranks::default(),
            lanes: (0..LANES).map(|number| Lane::new(&piece.nfa, number)).collect(),
            spans: Spans::default(),
            seeds_sown: 0,
            steps_so_far: 0,
            steps_at_gain: 0,
        }
    }

    /// One round, in which each method works for about `steps` steps.
    pub(super) fn advance(&mut self, piece: &mut Piece, steps: u64, budget: &Budget) {
        self.steps_so_far += steps;
        // Local search that has long found nothing gives way to the proofs.
        let staleness = self.steps_so_far / (4 * self.steps_at_gain + 100 * WORTH_A_THREAD);
        let walking = steps / (1 + staleness).min(4);
        let states = piece.nfa.states();
        if steps < WORTH_A_THREAD {
            // Most inputs end here, often before a sweep and always before a formula.
            self.ranks.advance(2 * steps, piece, budget);
            self.harvest(piece, Vec::new());
            walk(&mut self.lanes, walking, piece, budget);
        } else {
            let settled = self.ranks.settled(piece);
            let (findings, _) = rayon::join(
                || self.spans.advance(steps, piece, &settled, budget),
                || {
                    rayon::join(
                        || self.ranks.advance(2 * steps, piece, budget),
                        || walk(&mut self.lanes, walking, piece, budget),
                    )
                },
            );
            self.harvest(piece, findings);
        }
        self.lanes.iter().for_each(|lane| piece.offer(&lane.best));
        self.lanes.iter_mut().for_each(|lane| lane.offer(&piece.nfa));
        if piece.nfa.states() < states {
            self.steps_at_gain = self.steps_so_far;
        }
        if piece.is_solved() {
            let steps = (self.steps_so_far / 2).min(100 * WORTH_A_THREAD);
            self.ranks.improve_evidence(steps, &mut piece.bounds, budget);
        }
    }

    fn harvest(&mut self, piece: &mut Piece, findings: Vec<(Span, Finding)>) {
        let mut seeds = self.ranks.harvest(piece);
        for (span, finding) in findings {
            match finding {
                Finding::Bound(bound) => {
                    piece.bounds.joint.insert(span, bound);
                }
                Finding::States(seed) if piece.tables.ranks[seed.low].complete => {
                    piece.offer(&seed.grow(&piece.tables));
                    seeds.push(seed);
                }
                Finding::States(_) => {}
            }
        }
        seeds.into_iter().for_each(|seed| self.sow(seed));
    }

    fn sow(&mut self, seed: Seed) {
        self.seeds_sown += 1;
        let lane = self.seeds_sown % self.lanes.len();
        self.lanes[lane].sow(seed);
    }
}

fn walk(lanes: &mut [Lane], steps: u64, piece: &Piece, budget: &Budget) {
    let share = steps / lanes.len() as u64;
    map_each(lanes.iter_mut().collect(), steps, |lane| {
        lane.advance(share, &piece.tables, &piece.bounds, budget);
    });
}
