//! The fractional bound.
//!
//! Give each element a price y >= 0. Any cover has at least sum(y) - sum(max(0, y(S) - 1)) sets,
//! the second sum over all sets S. Good prices come from a primal-dual iteration in floating
//! point (Chambolle and Pock's, with diagonal steps); the bound is then taken in integers, so
//! rounding can only weaken it.

use super::instance::Instance;
use crate::cover::effort::Meter;

/// The integer that stands for the cost of one set.
pub(super) const UNIT: i64 = 1 << 24;

/// A proven bound, in parts of [`UNIT`].
pub(super) struct Bound {
    pub(super) value: i64,
    /// For each set, 1 - y(S). Where it is positive, a cover with the set costs that much more.
    pub(super) surcharges: Vec<i64>,
}

impl Bound {
    /// The fewest sets that a cover can have.
    pub(super) fn sets(&self) -> usize {
        (self.value.max(0) as u64).div_ceil(UNIT as u64) as usize
    }
}

impl Instance {
    /// Improves the prices for some iterations, or until they show that `room` sets are too few.
    pub(super) fn fractional_bound(
        &mut self,
        room: usize,
        iterations: usize,
        meter: &mut Meter<'_>,
    ) -> Bound {
        let balance: f32 = 2.0;
        let stride: f32 = 1.3;
        let set_steps: Vec<f32> =
            self.members.iter().map(|list| stride * balance / list.len() as f32).collect();
        let element_steps: Vec<f32> =
            self.holders.iter().map(|list| stride / balance / list.len() as f32).collect();
        let mut prices: Vec<f32> = self.elements.iter().map(|element| element.value).collect();
        let (mut best, mut best_prices) = (f32::MIN, prices.clone());
        let mut coverage = vec![0.0; prices.len()];
        for _ in 0..iterations {
            let mut value: f32 = prices.iter().sum();
            for ((list, set), step) in self.members.iter().zip(&mut self.sets).zip(&set_steps) {
                let excess = list.iter().map(|&e| prices[e as usize]).sum::<f32>() - 1.0;
                value -= excess.max(0.0);
                let share = (set.value + step * excess).clamp(0.0, 1.0);
                let ahead = 2.0 * share - std::mem::replace(&mut set.value, share);
                if ahead != 0.0 {
                    list.iter().for_each(|&element| coverage[element as usize] += ahead);
                }
            }
            if value > best {
                best = value;
                best_prices.copy_from_slice(&prices);
            }
            if best > room as f32 + 0.001 || !meter.spend(self.size() + 4 * self.sets.len()) {
                break;
            }
            for ((price, covered), step) in prices.iter_mut().zip(&mut coverage).zip(&element_steps)
            {
                *price = (*price + step * (1.0 - std::mem::take(covered))).max(0.0);
            }
        }
        self.elements.iter_mut().zip(prices).for_each(|(element, price)| element.value = price);
        self.exact_bound(&best_prices)
    }

    fn exact_bound(&self, prices: &[f32]) -> Bound {
        let whole = |price: &f32| ((price * UNIT as f32) as i64).clamp(0, UNIT);
        let prices: Vec<i64> = prices.iter().map(whole).collect();
        let surcharge = |list: &[u32]| UNIT - list.iter().map(|&e| prices[e as usize]).sum::<i64>();
        let surcharges: Vec<i64> = self.members.iter().map(surcharge).collect();
        let overpriced: i64 = surcharges.iter().map(|&surcharge| surcharge.min(0)).sum();
        Bound { value: prices.iter().sum::<i64>() + overpriced, surcharges }
    }
}
