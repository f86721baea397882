//! Languages to test on.

use blocklang::{Alphabet, Bitmap, Budget, Language};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::path::PathBuf;

/// The running example of the paper.
pub const EXAMPLE: &str = "1011011100011110";

pub fn budget() -> Budget {
    Budget::default()
}

pub fn rng(seed: u64) -> impl Rng {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn language(bitmap: Bitmap) -> Language {
    Language::from_bitmap(Alphabet::standard(bitmap.letters()).unwrap(), bitmap).unwrap()
}

pub fn bits(text: &str, letters: usize) -> Language {
    language(Bitmap::parse(text, letters).unwrap())
}

pub fn random_bitmap(letters: usize, length: usize, density: f64, rng: &mut impl Rng) -> Bitmap {
    Bitmap::from_fn(letters, length, |_| rng.random_bool(density), &budget()).unwrap()
}

/// Every language of a size, the empty one first.
pub fn all_bitmaps(letters: usize, length: usize) -> impl Iterator<Item = Bitmap> {
    let bitmap = move |mask: u64| {
        Bitmap::from_fn(letters, length, |j| mask >> j & 1 == 1, &budget()).unwrap()
    };
    (0..1 << letters.pow(length as u32)).map(bitmap)
}

/// A row of `cases/nsc.tsv`.
pub struct Case {
    pub language: Language,
    pub sc: usize,
    pub rank_bound: usize,
    pub nsc: usize,
    pub rank_cover: Option<usize>,
}

pub fn cases() -> Vec<Case> {
    let case = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let number = |column: usize| cells[column].parse().unwrap();
        let rank_cover = cells.get(6).and_then(|cell| cell.parse().ok());
        Case {
            language: bits(cells[2], number(0)),
            sc: number(3),
            rank_bound: number(4),
            nsc: number(5),
            rank_cover,
        }
    };
    include_str!("../cases/nsc.tsv").lines().skip(1).map(case).collect()
}

include!("../support/public_data.rs");
