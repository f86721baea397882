//! From a bitmap to its minimal DFA.

use super::Dfa;
use crate::alphabet::Letter;
use crate::bitmap::Bitmap;
use crate::budget::Budget;
use crate::error::Result;

impl Dfa {
    /// The minimal DFA of a bitmap: Algorithm 1 of arXiv:2404.11746.
    pub fn from_bitmap(bitmap: &Bitmap, budget: &Budget) -> Result<Self> {
        let k = bitmap.letters();
        Self::explore(
            (k, bitmap.length()),
            0usize,
            |_, &j, out| out.extend((0..k).map(|a| (a as Letter, j * k + a))),
            |&j| bitmap.get(j),
            budget,
        )
    }
}
