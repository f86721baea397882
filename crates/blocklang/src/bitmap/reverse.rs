//! Reversal in place.
//!
//! Write an index as a head, a middle and a tail, the two ends having equally many digits. The bits
//! of one middle form a square with a row for each head. Reversal swaps it with the square of the
//! reversed middle, transposed, and with the digits of its row and column numbers reversed.

use super::{Bitmap, bits};
use multiversion::multiversion;

/// The side of a tile in bits. Two tiles of 128 KiB fit the second-level cache.
const SIDE: usize = 1024;

impl Bitmap {
    /// Reverses every word, with at most 300 KiB of extra memory.
    pub fn reverse_in_place(&mut self) {
        let (letters, length) = (self.letters, self.length);
        if letters == 1 || length < 2 {
            return;
        }
        let end_digits = (SIDE.ilog(letters) as usize).clamp(1, length / 2);
        let middle_digits = length - 2 * end_digits;
        let (ends, middles) = (letters.pow(end_digits as u32), letters.pow(middle_digits as u32));
        // Only a single digit can have more values than a tile has rows, and reversing it changes nothing.
        let side = ends.min(SIDE);
        let row_order: Vec<usize> =
            (0..side).map(|row| reverse_digits(row, letters, end_digits)).collect();
        let place = |middle: usize, head: usize, tail: usize| Place {
            start: (head * middles + middle) * ends + tail,
            stride: middles * ends,
            rows: &row_order[..side.min(ends - head)],
            columns: side.min(ends - tail),
        };
        let mut tiles = [Tile::new(side), Tile::new(side)];
        for middle in 0..middles {
            let partner = reverse_digits(middle, letters, middle_digits);
            let corners = (0..ends)
                .step_by(side)
                .flat_map(|head| (0..ends).step_by(side).map(move |tail| (head, tail)));
            for (head, tail) in corners.filter(|&(head, tail)| (middle, head) <= (partner, tail)) {
                let places = [place(middle, head, tail), place(partner, tail, head)];
                tiles[0].load_transposed(&self.limbs, &places[0]);
                tiles[1].load_transposed(&self.limbs, &places[1]);
                tiles[0].store(&mut self.limbs, &places[1]);
                tiles[1].store(&mut self.limbs, &places[0]);
            }
        }
    }
}

fn reverse_digits(number: usize, base: usize, digits: usize) -> usize {
    (0..digits)
        .fold((0, number), |(reversed, rest), _| (reversed * base + rest % base, rest / base))
        .0
}

/// Where a tile lies in the bitmap: its row i has `columns` bits from `start + rows[i] * stride`.
struct Place<'a> {
    start: usize,
    stride: usize,
    rows: &'a [usize],
    columns: usize,
}

impl Place<'_> {
    fn row_starts(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|row| self.start + row * self.stride)
    }
}

/// Rows of [`SIDE`] bits, in bands of 64.
struct Tile(Vec<[[u64; SIDE / 64]; 64]>);

impl Tile {
    fn new(side: usize) -> Self {
        Self(vec![[[0; SIDE / 64]; 64]; side.div_ceil(64)])
    }

    /// Reads a tile and transposes each of its blocks of 64 x 64 bits.
    fn load_transposed(&mut self, limbs: &[u64], place: &Place<'_>) {
        let used = place.columns.div_ceil(64);
        for (row, start) in self.0.as_flattened_mut().iter_mut().zip(place.row_starts()) {
            bits::read_range(&mut row[..used], limbs, start);
        }
        self.0.iter_mut().for_each(transpose_blocks);
    }

    /// Writes the tile with its blocks mirrored, which completes the transposition.
    fn store(&self, limbs: &mut [u64], place: &Place<'_>) {
        let mut row = [0; SIDE / 64];
        for (index, start) in place.row_starts().enumerate() {
            row.iter_mut()
                .zip(&self.0)
                .for_each(|(limb, band)| *limb = band[index % 64][index / 64]);
            bits::write_range(limbs, start, &row, place.columns);
        }
    }
}

/// Transposes the blocks of a band side by side, by swapping ever smaller corners.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn transpose_blocks(band: &mut [[u64; SIDE / 64]; 64]) {
    let mut mask = u64::from(u32::MAX);
    for step in [32, 16, 8, 4, 2, 1] {
        for group in band.chunks_exact_mut(2 * step) {
            let (upper, lower) = group.split_at_mut(step);
            for (upper, lower) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut())
            {
                let swapped = (*upper >> step ^ *lower) & mask;
                *upper ^= swapped << step;
                *lower ^= swapped;
            }
        }
        mask ^= mask << (step / 2);
    }
}
