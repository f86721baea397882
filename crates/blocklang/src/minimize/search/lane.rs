//! A walk among NFAs of the language, by sweeps.

use super::frontier::Direction;
use super::sweep::Sweep;
use crate::budget::Budget;
use crate::cover::effort::{Meter, Random, seeded};
use crate::minimize::bounds::Bounds;
use crate::minimize::seed::Seed;
use crate::minimize::tables::Tables;
use crate::nfa::Nfa;
use rand::Rng;
use std::collections::VecDeque;

pub(super) struct Lane {
    pub(super) best: Nfa,
    current: Nfa,
    /// Good states for some ranks, around which an NFA is still to be fitted.
    seeds: VecDeque<Seed>,
    /// Steps granted and not used yet. A sweep cannot pause, so they are saved up for it.
    savings: u64,
    price: u64,
    sweeps: u64,
    rng: Random,
}

impl Lane {
    const MOST_ABOVE_BEST: usize = 3;

    pub(super) fn new(start: &Nfa, number: u64) -> Self {
        let (best, current, rng) = (start.clone(), start.clone(), seeded(number));
        Self { best, current, seeds: VecDeque::new(), savings: 0, price: 0, sweeps: number, rng }
    }

    /// Moves to an NFA that was found elsewhere, if it is better than any found here.
    pub(super) fn offer(&mut self, nfa: &Nfa) {
        if nfa.states() < self.best.states() {
            (self.best, self.current) = (nfa.clone(), nfa.clone());
        }
    }

    pub(super) fn sow(&mut self, seed: Seed) {
        // Each seed costs a sweep of the whole piece, so a long one drops the older seeds.
        const MOST_WAITING: usize = 8;
        self.seeds.push_back(seed);
        if self.seeds.len() > MOST_WAITING {
            self.seeds.pop_front();
        }
    }

    pub(super) fn advance(
        &mut self,
        steps: u64,
        tables: &Tables,
        bounds: &Bounds,
        budget: &Budget,
    ) {
        self.savings += steps;
        let goal = bounds.total();
        while self.savings > self.price && self.best.states() > goal && !budget.is_spent() {
            let mut meter = Meter::new(2 * self.savings + 1_000_000, budget);
            let found = match self.seeds.pop_front() {
                Some(seed) => self.fit_around(&seed, tables, &mut meter),
                None => self.wander(tables, bounds, &mut meter),
            };
            self.price = if meter.left() == 0 { meter.spent() } else { meter.spent() / 2 };
            self.savings = self.savings.saturating_sub(meter.spent() + 1000);
            if found.states() <= self.best.states() {
                self.best = found.clone();
            }
            self.current = if found.states() <= self.best.states() + Self::MOST_ABOVE_BEST {
                found
            } else {
                self.best.clone()
            };
        }
    }

    fn fit_around(&mut self, seed: &Seed, tables: &Tables, meter: &mut Meter<'_>) -> Nfa {
        let mut nfa = seed.grow(tables);
        let sides: [(Direction, &dyn Fn(usize) -> bool); 2] = [
            (Direction::Down, &|rank| rank < seed.low),
            (Direction::Up, &|rank| rank > seed.high()),
        ];
        for (direction, chosen) in sides {
            let sweep = Sweep { direction, chosen, reach: 1, keenness: 5, daring: 0.0, tables };
            nfa = sweep.run(&nfa, &mut self.rng, meter);
        }
        if nfa.states() <= self.current.states() { nfa } else { self.current.clone() }
    }

    fn wander(&mut self, tables: &Tables, bounds: &Bounds, meter: &mut Meter<'_>) -> Nfa {
        self.sweeps += 1;
        let widths = self.current.widths();
        // A rank at its bound may still have to change, to make room for a neighbour.
        let margin = self.rng.random_range(1..=3);
        let near_a_gap = |rank: usize| {
            let mut near = rank.saturating_sub(margin)..widths.len().min(rank + margin + 1);
            near.any(|other| widths[other] > bounds.ranks[other].states)
        };
        let sweep = Sweep {
            direction: if self.sweeps.is_multiple_of(2) { Direction::Down } else { Direction::Up },
            chosen: &near_a_gap,
            reach: if self.sweeps < 4 { 1 } else { self.rng.random_range(1..=3) },
            keenness: (4 + self.sweeps / 8).min(7) as u32,
            daring: if self.sweeps < 20 { 0.0 } else { 0.1 },
            tables,
        };
        sweep.run(&self.current, &mut self.rng, meter)
    }
}
