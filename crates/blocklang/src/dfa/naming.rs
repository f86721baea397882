//! Numbering keys in the order in which they first occur. Every fast DFA construction comes down to
//! this.

use super::layer::SINK;
use crate::bitmap::bits;
use crate::edges::State;
use crate::pages;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Memory for each key while it is being named.
pub(super) const BYTES_PER_KEY: u64 = 13;

/// A hash table of up to this many keys stays in the cache.
const CACHED_KEYS: usize = 1 << 14;

/// Past this, sorting a chunk writes to more places at once than the cache holds.
const MOST_BUCKETS: usize = 1 << 11;

/// In a table of names, a key that has not occurred.
const UNSEEN: State = SINK - 1;

/// A name for each of a sequence of keys: equal for equal keys, and [`SINK`] for a void one.
pub(super) struct Naming {
    pub names: Vec<State>,
    /// A bit for each key, set where its name is new.
    pub firsts: Vec<u64>,
    pub distinct: usize,
}

impl Naming {
    fn blank(count: usize) -> Self {
        Self { names: pages::zeroed(count), firsts: vec![0; count.div_ceil(64)], distinct: 0 }
    }

    #[inline]
    fn new_name(&mut self, position: usize) -> State {
        self.firsts[position / 64] |= 1 << (position % 64);
        self.distinct += 1;
        (self.distinct - 1) as State
    }

    /// Names keys that are numbers below `space`, with 0 the void one, by direct look-up.
    pub(super) fn by_table(
        count: usize,
        space: usize,
        key: impl Fn(usize) -> usize + Sync + Copy,
    ) -> Self {
        let (mut naming, mut table) = (Self::blank(count), vec![UNSEEN; space]);
        table[0] = SINK;
        // The start shows nearly every key that will occur, so the rest needs only to read the table.
        let start = count.min((1 << 15).max(14 * space));
        naming.learn(&mut table, 0..start, key);
        let unfinished = Mutex::new(Vec::new());
        pages::for_each_chunk(&mut naming.names, |from, names| {
            if look_up(&table, key, from, names) {
                unfinished
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .push((from, from + names.len()));
            }
        });
        let mut unfinished = unfinished.into_inner().unwrap_or_else(PoisonError::into_inner);
        unfinished.sort_unstable();
        for (from, to) in unfinished {
            naming.learn(&mut table, from..to, key);
            look_up(&table, key, from, &mut naming.names[from..to]);
        }
        naming
    }

    /// Names the keys of a range that the table lacks.
    fn learn(&mut self, table: &mut [State], range: Range<usize>, key: impl Fn(usize) -> usize) {
        for position in range {
            let slot = &mut table[key(position)];
            if *slot == UNSEEN {
                *slot = self.new_name(position);
                if self.distinct + 1 == table.len() {
                    break;
                }
            }
        }
    }

    /// Names any keys. `hash` is `None` for a void key, and `same` compares the keys at two positions.
    pub(super) fn by_hash(
        count: usize,
        hash: impl Fn(usize) -> Option<u32> + Sync + Copy,
        same: impl Fn(usize, usize) -> bool + Sync,
    ) -> Self {
        Self::by_one_table(count, hash, &same)
            .unwrap_or_else(|| Self::from_links(link_repeats(count, &hash, &same)))
    }

    /// Gives up once the table outgrows the cache.
    fn by_one_table(
        count: usize,
        hash: impl Fn(usize) -> Option<u32>,
        same: impl Fn(usize, usize) -> bool,
    ) -> Option<Self> {
        let (mut naming, mut seen) =
            (Self::blank(count), Seen::with_capacity(count.min(CACHED_KEYS)));
        for position in 0..count {
            naming.names[position] =
                match hash(position).map(|hash| seen.first(hash, position as u32, &same)) {
                    None => SINK,
                    Some(Some(first)) => naming.names[first as usize],
                    Some(None) if naming.distinct == CACHED_KEYS => return None,
                    Some(None) => naming.new_name(position),
                };
        }
        Some(naming)
    }

    /// Turns links into names. A link is 0 at a first occurrence, [`SINK`] at a void key, and else 1
    /// more than the position of the first occurrence.
    pub(super) fn from_links(mut links: Vec<u32>) -> Self {
        let firsts = pages::tabulate(links.len().div_ceil(64), |limb| {
            zero_mask(&links[64 * limb..links.len().min(64 * limb + 64)])
        });
        let mut distinct = 0;
        let count_up = |limb: &u64| {
            distinct += limb.count_ones();
            distinct - limb.count_ones()
        };
        let before: Vec<State> = firsts.iter().map(count_up).collect();
        let name_at = |position: usize| {
            before[position / 64] + (firsts[position / 64] & !(!0 << (position % 64))).count_ones()
        };
        pages::for_each_chunk(&mut links, |start, chunk| {
            for (limb, links) in (start / 64..).zip(chunk.chunks_mut(64)) {
                if firsts[limb] == !0 {
                    (before[limb]..).zip(links).for_each(|(name, link)| *link = name);
                    continue;
                }
                let mut next = before[limb];
                for link in links {
                    let is_first = *link == 0;
                    *link = if is_first {
                        next
                    } else if *link == SINK {
                        SINK
                    } else {
                        name_at(*link as usize - 1)
                    };
                    next += State::from(is_first);
                }
            }
        });
        Self { names: links, firsts, distinct: distinct as usize }
    }

    /// The position of each name's first occurrence.
    pub(super) fn first_positions(&self) -> impl Iterator<Item = usize> + '_ {
        bits::ones(&self.firsts)
    }

    /// Of `items`, which holds `run` items for each key, keeps the runs of the first occurrences.
    pub(super) fn keep_firsts<T: Copy>(&self, items: &mut Vec<T>, run: usize) {
        if self.distinct == self.names.len() {
            return;
        }
        let mut kept = 0;
        for (limb, mut firsts) in self.firsts.iter().copied().enumerate() {
            while firsts != 0 {
                let (skip, take) = (
                    firsts.trailing_zeros(),
                    (firsts >> firsts.trailing_zeros()).trailing_ones() as usize,
                );
                let from = (64 * limb + skip as usize) * run;
                items.copy_within(from..from + take * run, kept);
                kept += take * run;
                firsts &= !(bits::low_mask(take) << skip);
            }
        }
        items.truncate(kept);
        items.shrink_to_fit();
    }
}

/// Names the keys from position `from` on, and says whether the table lacked any.
#[inline(never)]
fn look_up(
    table: &[State],
    key: impl Fn(usize) -> usize,
    from: usize,
    names: &mut [State],
) -> bool {
    (from..).zip(&mut *names).for_each(|(position, name)| *name = table[key(position)]);
    names.contains(&UNSEEN)
}

/// A bit for each of up to 64 values, set where it is zero.
#[inline]
fn zero_mask(values: &[u32]) -> u64 {
    if values.iter().fold(0, |any, value| any | value) == 0 {
        return bits::low_mask(values.len());
    }
    values.iter().rev().fold(0, |mask, &value| mask << 1 | u64::from(value == 0))
}

/// Folds a value into a hash. The high and the low bits are both well mixed.
#[inline]
pub(super) fn mix(hash: u64, value: u64) -> u64 {
    let product = u128::from(hash ^ value ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// The hashes and first positions of the keys met so far.
struct Seen(HashTable<(u32, u32)>);

impl Seen {
    fn with_capacity(capacity: usize) -> Self {
        Self(HashTable::with_capacity(capacity))
    }

    /// The earlier position of the same key, if it has one.
    #[inline]
    fn first(
        &mut self,
        hash: u32,
        position: u32,
        same: impl Fn(usize, usize) -> bool,
    ) -> Option<u32> {
        let is_it =
            |&(other, first): &(u32, u32)| other == hash && same(first as usize, position as usize);
        match self.0.entry(widen(hash), is_it, |entry| widen(entry.0)) {
            Entry::Occupied(known) => Some(known.get().1),
            Entry::Vacant(free) => {
                free.insert((hash, position));
                None
            }
        }
    }
}

/// The 64 bits that a [`HashTable`] wants, from a stored hash of 32.
#[inline]
pub(super) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// The links of [`Naming::from_links`]. One table for all keys would miss the cache on every probe,
/// so each chunk of keys is sorted into buckets by hash, and each bucket is then searched alone.
fn link_repeats(
    count: usize,
    hash: &(impl Fn(usize) -> Option<u32> + Sync + Copy),
    same: &(impl Fn(usize, usize) -> bool + Sync),
) -> Vec<u32> {
    let buckets = (count / (CACHED_KEYS / 2)).next_power_of_two().clamp(2, MOST_BUCKETS);
    let (shift, chunk) = (32 - buckets.ilog2(), (count / 256).max(1 << 15));
    let links: Vec<AtomicU32> = pages::zeroed(count);
    let mut sorted: Vec<u64> = pages::zeroed(count);
    let sort_chunk = |hashes: &mut Vec<u32>, (index, out): (usize, &mut [u64])| {
        hashes.resize(out.len(), 0);
        fill_hashes(*hash, index * chunk, hashes);
        sort_by_bucket(hashes, index * chunk, shift, out, &links)
    };
    let starts: Vec<Vec<u32>> =
        sorted.par_chunks_mut(chunk).enumerate().map_init(Vec::new, sort_chunk).collect();
    let search_bucket =
        |(counts, suspects, seen): &mut (Vec<u8>, Vec<u64>, Seen), bucket: usize| {
            let runs = sorted.chunks(chunk).zip(&starts).map(|(sorted, starts)| {
                &sorted[starts[bucket] as usize..starts[bucket + 1] as usize]
            });
            suspects.clear();
            runs.for_each(|run| suspects.extend_from_slice(run));
            drop_lone_hashes(suspects, counts);
            seen.0.clear();
            for &key in &*suspects {
                if let Some(first) = seen.first((key >> 32) as u32, key as u32, same) {
                    links[key as u32 as usize].store(first + 1, Relaxed);
                }
            }
        };
    (0..buckets).into_par_iter().for_each_init(
        || (Vec::new(), Vec::new(), Seen::with_capacity(CACHED_KEYS / 8)),
        search_bucket,
    );
    links.into_iter().map(AtomicU32::into_inner).collect()
}

/// On its own, and with the closure by value, this loop keeps all that it reads in registers.
#[inline(never)]
fn fill_hashes(hash: impl Fn(usize) -> Option<u32>, from: usize, hashes: &mut [u32]) {
    (from..)
        .zip(hashes)
        .for_each(|(position, slot)| *slot = hash(position).map_or(0, |hash| hash | 1));
}

/// Writes each hash above its position, sorted by the bits from `shift` up, and returns where each
/// bucket starts. A hash of 0 marks a void key, which is only linked to the sink.
fn sort_by_bucket(
    hashes: &[u32],
    offset: usize,
    shift: u32,
    out: &mut [u64],
    links: &[AtomicU32],
) -> Vec<u32> {
    let mut next = [0u32; MOST_BUCKETS];
    hashes
        .iter()
        .for_each(|hash| next[(hash >> shift) as usize % MOST_BUCKETS] += u32::from(*hash != 0));
    let mut starts = vec![0];
    for slot in &mut next[..1 << (32 - shift)] {
        let start = starts[starts.len() - 1];
        starts.push(start + std::mem::replace(slot, start));
    }
    for (position, &hash) in (offset..).zip(hashes) {
        if hash == 0 {
            links[position].store(SINK, Relaxed);
        } else {
            let slot = &mut next[(hash >> shift) as usize % MOST_BUCKETS];
            out[*slot as usize] = u64::from(hash) << 32 | position as u64;
            *slot += 1;
        }
    }
    starts
}

/// Drops most keys whose hash occurs once, without a branch, since they can repeat nothing.
fn drop_lone_hashes(keys: &mut Vec<u64>, counts: &mut Vec<u8>) {
    counts.clear();
    counts.resize((16 * keys.len()).next_power_of_two().min(1 << 18), 0);
    let (counts, keys_in_place) = (&mut counts[..], &mut keys[..]);
    let mask = counts.len() - 1;
    for key in &*keys_in_place {
        let count = &mut counts[(key >> 33) as usize & mask];
        *count = *count << 1 | 1;
    }
    let mut kept = 0;
    for i in 0..keys_in_place.len() {
        let key = keys_in_place[i];
        keys_in_place[kept] = key;
        kept += usize::from(counts[(key >> 33) as usize & mask] > 1);
    }
    keys.truncate(kept);
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn every_method_names_by_first_occurrence() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for (count, space) in
            [(0, 1), (100, 7), (200_000, 300), (200_000, 40_000), (150_000, 3_000_000)]
        {
            // Keys grow with the position, so that late chunks bring new ones.
            let keys: Vec<usize> =
                (0..count).map(|i| rng.random_range(0..=i * (space - 1) / count)).collect();
            let mut known = indexmap::IndexSet::<usize>::new();
            let expected: Vec<State> = keys
                .iter()
                .map(|&key| if key == 0 { SINK } else { known.insert_full(key).0 as State })
                .collect();
            // Few hash bits, so that different keys collide.
            let hash =
                |i: usize| (keys[i] != 0).then(|| mix(0, keys[i] as u64) as u32 & 0xfff0_00ff);
            for naming in [
                Naming::by_table(count, space, |i| keys[i]),
                Naming::by_hash(count, hash, |i, j| keys[i] == keys[j]),
            ] {
                assert_eq!((&naming.names, naming.distinct), (&expected, known.len()));
                let mut firsts = keys.clone();
                naming.keep_firsts(&mut firsts, 1);
                assert!(firsts.iter().eq(&known));
            }
        }
    }
}
