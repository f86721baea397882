//! The storage of a [`BitSet`](super::bit_set::BitSet).

use std::ops::{Deref, DerefMut};

/// The place of a word among all words, and its bits.
pub(super) type Block = (u32, u64);

/// A list that holds one block without allocating. Most sets of a search have only one.
#[derive(Clone)]
pub(super) enum Blocks {
    One(Block),
    Many(Vec<Block>),
}

impl Default for Blocks {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl Blocks {
    #[inline]
    pub(super) fn push(&mut self, block: Block) {
        match self {
            Self::One(first) => {
                let mut blocks = Vec::with_capacity(4);
                blocks.extend([*first, block]);
                *self = Self::Many(blocks);
            }
            Self::Many(blocks) if blocks.capacity() == 0 => *self = Self::One(block),
            Self::Many(blocks) => blocks.push(block),
        }
    }

    #[inline]
    pub(super) fn truncate(&mut self, count: usize) {
        match self {
            Self::One(_) if count == 0 => *self = Self::default(),
            Self::One(_) => {}
            Self::Many(blocks) => blocks.truncate(count),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Self::One(_) => 0,
            Self::Many(blocks) => size_of::<Block>() * (1 + blocks.capacity()),
        }
    }
}

impl Deref for Blocks {
    type Target = [Block];

    #[inline]
    fn deref(&self) -> &[Block] {
        match self {
            Self::One(block) => std::slice::from_ref(block),
            Self::Many(blocks) => blocks,
        }
    }
}

impl DerefMut for Blocks {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Block] {
        match self {
            Self::One(block) => std::slice::from_mut(block),
            Self::Many(blocks) => blocks,
        }
    }
}

impl PartialEq for Blocks {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Blocks {}

impl std::hash::Hash for Blocks {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}
