//! A code as a list of words, compared pair by pair.

use super::metric::Metric;
use crate::alphabet::Letter;
use crate::budget::Budget;
use crate::dfa::{Cursor, Dfa, Direction};
use crate::error::Result;
use rapidfuzz::distance::levenshtein::{Args, BatchComparator};
use rayon::prelude::*;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A distance, and the positions of two words in the list.
type Found = (usize, usize, usize);

/// Words of one length, at least 1.
pub(super) struct WordList {
    length: usize,
    letter_bits: usize,
    letters: Vec<Letter>,
    /// For each word and each 64 of its places, a limb for each binary digit of the letters.
    planes: Vec<u64>,
}

/// One word, made ready to be compared with many.
pub(super) struct Probe<'a> {
    list: &'a WordList,
    index: usize,
    edits: Option<BatchComparator<Letter>>,
}

impl WordList {
    pub(super) fn new(letters: usize, length: usize) -> Self {
        Self {
            length,
            letter_bits: letters.next_power_of_two().ilog2().max(1) as usize,
            letters: Vec::new(),
            planes: Vec::new(),
        }
    }

    pub(super) fn reserve(count: usize, length: usize, budget: &Budget) -> Result<()> {
        budget.grown_to(
            (count as u64).saturating_mul(10 * length as u64 + 64),
            "the list of codewords",
        )
    }

    pub(super) fn of(dfa: &Dfa, budget: &Budget) -> Result<Self> {
        let (mut list, mut cursor) = (Self::new(dfa.letters(), dfa.length()), Cursor::default());
        while let Some(word) = cursor.advance(dfa, Direction::Forward) {
            budget.check()?;
            list.push(word);
        }
        Ok(list)
    }

    pub(super) fn push(&mut self, word: &[Letter]) {
        self.letters.extend_from_slice(word);
        let plane = |run: &[Letter], bit| {
            run.iter().fold(0, |plane, letter| plane << 1 | u64::from(letter >> bit & 1))
        };
        self.planes.extend(
            word.chunks(64).flat_map(|run| (0..self.letter_bits).map(move |bit| plane(run, bit))),
        );
    }

    pub(super) fn pop(&mut self) {
        self.letters.truncate(self.letters.len() - self.length);
        self.planes.truncate(self.len() * self.stride());
    }

    pub(super) fn len(&self) -> usize {
        self.letters.len() / self.length
    }

    fn stride(&self) -> usize {
        self.length.div_ceil(64) * self.letter_bits
    }

    pub(super) fn word(&self, index: usize) -> &[Letter] {
        &self.letters[index * self.length..][..self.length]
    }

    pub(super) fn probe(&self, index: usize, metric: Metric) -> Probe<'_> {
        Probe {
            list: self,
            index,
            edits: (metric == Metric::Edit)
                .then(|| BatchComparator::new(self.word(index).iter().copied())),
        }
    }

    /// The distance and a closest pair of two or more words.
    pub(super) fn closest_pair(
        &self,
        metric: Metric,
        budget: &Budget,
    ) -> Result<(usize, [Vec<Letter>; 2])> {
        let mut errors = 1;
        let (distance, first, second) = loop {
            budget.report(&format!("distance at least {errors}"), 0, 0);
            match self.pair_with_common_piece(errors, metric, budget)? {
                Some(Some(found)) => break found,
                Some(None) => errors += 1,
                None => break self.closest_of_all_pairs(metric, budget)?,
            }
        };
        Ok((distance, [first, second].map(|index| self.word(index).to_vec())))
    }

    /// A pair within `errors`, if there is one; `None` if comparing all pairs is as quick.
    ///
    /// Cut a word into one piece more than there are errors, and some piece arrives intact. So only
    /// words that share a piece, in about the same place, need comparing.
    fn pair_with_common_piece(
        &self,
        errors: usize,
        metric: Metric,
        budget: &Budget,
    ) -> Result<Option<Option<Found>>> {
        let (count, pieces, drift) = (self.len(), errors + 1, metric.drift(errors));
        for piece in 0..pieces {
            let (start, end) = (piece * self.length / pieces, (piece + 1) * self.length / pieces);
            let key = |index, from: usize| {
                foldhash::fast::FixedState::default()
                    .hash_one(&self.word(index)[from..from + end - start])
            };
            let mut keys: Vec<(u64, usize)> =
                (0..count).into_par_iter().map(|index| (key(index, start), index)).collect();
            keys.par_sort_unstable();
            let candidates: f64 = keys
                .chunk_by(|a, b| a.0 == b.0)
                .map(|group| (group.len() as f64).powi(2) + 50.0)
                .sum();
            if 4.0 * candidates * (pieces * (2 * drift + 1)) as f64 >= (count as f64).powi(2) {
                return Ok(None);
            }
            let partner = |&(_, index): &(u64, usize)| {
                let probe = self.probe(index, metric);
                let places =
                    start.saturating_sub(drift)..=(start + drift).min(self.length - (end - start));
                let mut others = places.flat_map(|from| {
                    // In step, each pair turns up twice, so the later words are enough.
                    let least = (key(index, from), if from == start { index } else { 0 });
                    keys[keys.partition_point(|&entry| entry < least)..]
                        .iter()
                        .take_while(move |entry| entry.0 == least.0)
                });
                others.find_map(|&(_, other)| {
                    Some((probe.within(other, errors).filter(|_| other != index)?, index, other))
                })
            };
            let found = keys.par_iter().filter(|_| !budget.is_spent()).find_map_first(partner);
            budget.check()?;
            if found.is_some() {
                return Ok(Some(found));
            }
        }
        Ok(Some(None))
    }

    fn closest_of_all_pairs(&self, metric: Metric, budget: &Budget) -> Result<Found> {
        let (least, done) = (AtomicUsize::new(self.length), AtomicUsize::new(0));
        let closest_earlier = |index: usize| {
            budget.report("comparing pairs", done.fetch_add(1, Relaxed) as u64, self.len() as u64);
            // Ties with the best so far are kept, so that the pair does not depend on the threads.
            let (probe, cutoff) = (self.probe(index, metric), least.load(Relaxed));
            let found = (0..index)
                .filter_map(|other| Some((probe.within(other, cutoff)?, other, index)))
                .min()?;
            least.fetch_min(found.0, Relaxed);
            Some(found)
        };
        let found = (1..self.len())
            .into_par_iter()
            .with_max_len(64)
            .filter(|_| !budget.is_spent())
            .filter_map(closest_earlier)
            .min();
        budget.check()?;
        Ok(found.unwrap_or((self.length, 0, 1)))
    }
}

impl Probe<'_> {
    /// The distance to another word of the list, if it is at most `cutoff`.
    #[inline]
    pub(super) fn within(&self, other: usize, cutoff: usize) -> Option<usize> {
        if let Some(edits) = &self.edits {
            return edits.distance_with_args(
                self.list.word(other).iter().copied(),
                &Args::default().score_cutoff(cutoff),
            );
        }
        let stride = self.list.stride();
        let [mine, theirs] =
            [self.index, other].map(|index| &self.list.planes[index * stride..][..stride]);
        let (mut distance, mut differing, mut planes) = (0, 0u64, 0);
        for (a, b) in mine.iter().zip(theirs) {
            (differing, planes) = (differing | a ^ b, planes + 1);
            if planes == self.list.letter_bits {
                (distance, differing, planes) = (distance + differing.count_ones() as usize, 0, 0);
            }
        }
        (distance <= cutoff).then_some(distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::Rng;

    #[test]
    fn pieces_find_what_all_pairs_find() {
        let (budget, mut rng) = (Budget::default(), crate::random::seeded(3));
        for (metric, length) in
            [(Metric::Hamming, 14), (Metric::Hamming, 18), (Metric::Edit, 18), (Metric::Edit, 22)]
        {
            let mut words: Vec<Vec<Letter>> =
                (0..2200).map(|_| (0..length).map(|_| rng.random_range(0..6)).collect()).collect();
            words.push([&words[0][1..], &[0]].concat());
            let list = WordList::of(&Dfa::from_words(6, length, words, &budget).unwrap(), &budget)
                .unwrap();
            let expected = list.closest_of_all_pairs(metric, &budget).unwrap().0;
            assert!(
                list.pair_with_common_piece(2, metric, &budget).unwrap().is_some(),
                "the pieces must be used"
            );
            assert_eq!(list.closest_pair(metric, &budget).unwrap().0, expected);
        }
    }
}
