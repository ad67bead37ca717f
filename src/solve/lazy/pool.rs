//! Interned slices in one flat array, which is quick to search and to free.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};

pub(super) struct Pool<T> {
    items: Vec<T>,
    /// Slice `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// Each id with its hash, so that growing the table reads no slice.
    ids: HashTable<(u32, u32)>,
}

/// Spreads 32 bits over the 64 that the table looks at.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Copy + Eq + Hash> Pool<T> {
    pub(super) fn new() -> Self {
        Pool { items: Vec::new(), bounds: vec![0], ids: HashTable::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn get(&self, id: usize) -> &[T] {
        &self.items[self.bounds[id]..self.bounds[id + 1]]
    }

    pub(super) fn intern(&mut self, slice: &[T], meter: &mut Meter) -> Result<usize, Exhausted> {
        meter.spend(8 + size_of_val(slice) / 8)?;
        if self.ids.len() == self.ids.capacity() {
            meter.budget().reserve(2 * self.ids.allocation_size())?;
        }
        Ok(self.insert(slice))
    }

    /// As [`Self::intern`], for the few slices that are there from the start.
    pub(super) fn insert(&mut self, slice: &[T]) -> usize {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let is_it = |&(id, other): &(u32, u32)| other == hash && self.get(id as usize) == slice;
        if let Some(&(id, _)) = self.ids.find(widen(hash), is_it) {
            return id as usize;
        }
        let id = self.len();
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len());
        self.ids.insert_unique(widen(hash), (id as u32, hash), |&(_, hash)| widen(hash));
        id
    }
}
