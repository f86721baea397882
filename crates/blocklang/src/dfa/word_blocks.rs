//! Runs of sorted words that share a prefix. In a structured list, such as barcodes put together from
//! parts, many runs have the same suffixes, and only the first of them needs a trie.

use super::naming::{Naming, mix};
use crate::edges::State;
use std::ops::Range;

/// About the fewest words of a run for which comparing runs pays.
const RUN: usize = 64;
const SAMPLES: usize = 64;

pub(super) struct Blocks {
    /// The length of the prefix that the words of a block share.
    pub depth: usize,
    /// Where each block starts, and then the end of the last.
    starts: Vec<u32>,
    naming: Naming,
}

impl Blocks {
    /// The blocks of distinct sorted words, each packed from the top of a limb, if many repeat.
    pub(super) fn find(words: &[u64], letter_bits: usize) -> Option<Self> {
        if words.len() < RUN * SAMPLES {
            return None;
        }
        let mut shared: [u32; SAMPLES] = std::array::from_fn(|sample| {
            let at = sample * ((words.len() - RUN) / SAMPLES);
            (words[at] ^ words[at + RUN]).leading_zeros()
        });
        let depth = *shared.select_nth_unstable(SAMPLES / 2).1 as usize / letter_bits;
        let suffix = u64::MAX >> (depth * letter_bits);
        let mut starts = vec![0];
        for run in words.chunk_by(|a, b| a ^ b <= suffix) {
            starts.push(starts[starts.len() - 1] + run.len() as u32);
        }
        let suffixes = |block| words[range(&starts, block)].iter().map(|word| word & suffix);
        let count = starts.len() - 1;
        let hashes = Vec::from_iter((0..count).map(|block| suffixes(block).fold(0, mix) as u32));
        let naming =
            Naming::by_hash(count, |block| Some(hashes[block]), |a, b| suffixes(a).eq(suffixes(b)));
        let kept: usize = naming.first_positions().map(|block| range(&starts, block).len()).sum();
        (4 * kept <= 3 * words.len()).then_some(Self { depth, starts, naming })
    }

    /// The positions of the words in the blocks that repeat no earlier one.
    pub(super) fn distinct_words(&self) -> impl Iterator<Item = usize> + '_ {
        self.naming.first_positions().flat_map(|block| range(&self.starts, block))
    }

    /// Each block's first word, and its state: states too are numbered by first occurrence.
    pub(super) fn heads(&self) -> impl Iterator<Item = (usize, State)> + '_ {
        self.starts.iter().zip(&self.naming.names).map(|(&start, &name)| (start as usize, name))
    }
}

fn range(starts: &[u32], block: usize) -> Range<usize> {
    starts[block] as usize..starts[block + 1] as usize
}
