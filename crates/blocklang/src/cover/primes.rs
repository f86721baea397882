//! The sets of a family that are no union of others.

use super::bit_set::BitSet;
use super::effort::Meter;

/// A family's primes, and how they make up its other sets.
pub(crate) struct Primes {
    /// The positions of the primes in the family, ascending.
    pub(crate) kept: Vec<u32>,
    /// Empty where every set was kept.
    parts: Vec<Vec<u32>>,
}

impl Primes {
    /// Keeps every one of `count` sets.
    pub(crate) fn all(count: usize) -> Self {
        Self { kept: (0..count as u32).collect(), parts: Vec::new() }
    }

    /// Primes whose union is this set of the family, as positions in `kept`.
    pub(crate) fn parts(&self, set: u32) -> &[u32] {
        let itself = || std::slice::from_ref(&self.kept[set as usize]);
        self.parts.get(set as usize).map_or_else(itself, Vec::as_slice)
    }

    /// Finds the primes among subsets of `0..universe`.
    ///
    /// A set is also kept where the test would take too long, which only costs size.
    pub(crate) fn of(sets: &[BitSet], universe: usize, meter: &mut Meter<'_>) -> Self {
        let sizes: Vec<usize> = sets.iter().map(BitSet::len).collect();
        let dense = sizes.iter().sum::<usize>() * 8 > sets.len() * universe;
        let signatures: Vec<u64> = sets.iter().map(|set| set.signature(dense)).collect();
        let patience = ((1 << 26) / sets.len().max(1)).max(64);
        let mut order: Vec<u32> = (0..sets.len() as u32).collect();
        order.sort_by_key(|&set| sizes[set as usize]);

        let mut holders: Vec<Vec<u32>> = vec![Vec::new(); universe];
        let mut parts = vec![Vec::new(); sets.len()];
        let mut kept = Vec::new();
        for position in order {
            let (set, outside) = (&sets[position as usize], !signatures[position as usize]);
            if !meter.spend(100 + 4 * sizes[position as usize]) {
                return Self::all(sets.len());
            }
            let (mut rest, found) = (set.clone(), &mut parts[position as usize]);
            // The rarest member is the likeliest to show at once that the set is prime.
            let mut wanted = set.iter().min_by_key(|&member| holders[member as usize].len());
            while let Some(member) = wanted {
                let candidates = &holders[member as usize];
                meter.spend(candidates.len().min(patience));
                let inside = candidates.iter().take(patience).find(|&&prime| {
                    signatures[prime as usize] & outside == 0 && sets[prime as usize].is_subset(set)
                });
                let Some(&prime) = inside else {
                    *found = vec![position];
                    kept.push(position);
                    set.iter().for_each(|member| holders[member as usize].push(position));
                    break;
                };
                found.push(prime);
                rest.subtract(&sets[prime as usize]);
                wanted = rest.iter().next();
            }
        }
        kept.sort_unstable();
        for part in parts.iter_mut().flatten() {
            *part = kept.partition_point(|prime| prime < part) as u32;
        }
        Self { kept, parts }
    }
}
