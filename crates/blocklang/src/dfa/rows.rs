//! Merging the equal rows of a transition table.

use super::layer::SINK;
use super::naming::{Naming, mix};
use crate::edges::State;
use crate::pages;

/// Keeps the first of each kind among rows of k targets, drops the rows that lead only to the sink,
/// and returns each row's new number.
///
/// The targets must be the states below `width`, first occurring in ascending order.
pub(super) fn merge_rows(targets: &mut Vec<State>, letters: usize, width: usize) -> Vec<State> {
    if targets.len() == width {
        return pages::tabulate(width / letters, |row| row as State);
    }
    let all = &targets[..];
    // A constant row length lets the compiler unroll the loops over a row.
    let naming = match letters {
        2 => name_rows(move |row| &all[2 * row..][..2], targets, 2, width),
        3 => name_rows(move |row| &all[3 * row..][..3], targets, 3, width),
        4 => name_rows(move |row| &all[4 * row..][..4], targets, 4, width),
        _ => name_rows(move |row| &all[letters * row..][..letters], targets, letters, width),
    };
    naming.keep_firsts(targets, letters);
    naming.names
}

fn name_rows<'a>(
    row: impl Fn(usize) -> &'a [State] + Sync + Copy,
    targets: &[State],
    letters: usize,
    width: usize,
) -> Naming {
    let count = targets.len() / letters;
    if let Some(space) =
        (width + 1).checked_pow(letters as u32).filter(|&space| space <= (2 * count).min(1 << 22))
    {
        let key = move |index| {
            row(index)
                .iter()
                .fold(0, |key, target| key * (width + 1) + target.wrapping_add(1) as usize)
        };
        return Naming::by_table(count, space, key);
    }
    let hash = move |index| {
        let pairs = row(index)
            .chunks(2)
            .map(|pair| pair.iter().fold(0, |both, &target| both << 32 | u64::from(!target)));
        let (hash, any) = pairs.fold((0, 0), |(hash, any), pair| (mix(hash, pair), any | pair));
        (any != 0).then_some(hash as u32)
    };
    if 2 * width < targets.len() {
        return Naming::by_hash(count, hash, |a, b| row(a) == row(b));
    }
    // A row with a target that occurs once is unlike every other, and here most rows have one.
    let repeated = repeated_targets(targets, width);
    let is_shared = |&target: &State| {
        target == SINK || repeated[target as usize / 64] >> (target % 64) & 1 == 1
    };
    let suspects: Vec<State> =
        (0..count as State).filter(|&index| row(index as usize).iter().all(is_shared)).collect();
    let suspect = |i: usize| suspects[i] as usize;
    let among = Naming::by_hash(
        suspects.len(),
        |i| hash(suspect(i)),
        |a, b| row(suspect(a)) == row(suspect(b)),
    );
    let firsts: Vec<State> = among.first_positions().map(|i| suspects[i]).collect();
    let mut links = pages::zeroed(count);
    for (&index, &name) in suspects.iter().zip(&among.names) {
        links[index as usize] = firsts
            .get(name as usize)
            .map_or(SINK, |&first| if first == index { 0 } else { first + 1 });
    }
    Naming::from_links(links)
}

/// A bit for each state, set if it is a target more than once.
fn repeated_targets(targets: &[State], width: usize) -> Vec<u64> {
    let (mut repeated, mut next) = (vec![0; width.div_ceil(64)], 0);
    for &target in targets {
        if target == next {
            next += 1;
        } else if target != SINK {
            repeated[target as usize / 64] |= 1 << (target % 64);
        }
    }
    repeated
}
