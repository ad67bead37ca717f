//! A table of slices that asks the budget before it doubles, and that is freed in a few calls.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};

/// Allocators copy a growing vector up to about this size. Beyond it they remap its pages.
const LARGEST_COPY: usize = 32 << 20;
const STEPS_PER_LOOKUP: usize = 8;

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Numbers slices in order of first appearance, and stores them end to end.
#[derive(Debug)]
pub(crate) struct Interner<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
    /// Each slice's number and hash, so that doubling does not read the slices.
    index: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), bounds: vec![0], index: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.bounds[..]) + self.index.allocation_size()
    }

    pub(crate) fn get(&self, number: usize) -> &[T] {
        &self.items[self.bounds[number]..self.bounds[number + 1]]
    }

    pub(crate) fn find(&self, slice: &[T]) -> Option<usize> {
        self.find_hashed(slice, FxBuildHasher.hash_one(slice) as u32)
    }

    #[inline]
    fn find_hashed(&self, slice: &[T], hash: u32) -> Option<usize> {
        let is_it = |entry: &(u32, u32)| entry.1 == hash && self.get(entry.0 as usize) == slice;
        self.index.find(widen(hash), is_it).map(|entry| entry.0 as usize)
    }

    pub(crate) fn intern(&mut self, slice: &[T], meter: &mut Meter) -> Result<usize, Exhausted> {
        meter.spend(STEPS_PER_LOOKUP + slice.len())?;
        let hash = FxBuildHasher.hash_one(slice) as u32;
        if let Some(number) = self.find_hashed(slice, hash) {
            return Ok(number);
        }
        if self.index.len() == self.index.capacity() {
            meter.budget().reserve(2 * self.index.allocation_size())?;
        }
        if self.items.len() + slice.len() > self.items.capacity() {
            meter.budget().reserve(size_of_val(&self.items[..]).min(LARGEST_COPY))?;
        }
        let number = self.len();
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len());
        self.index.insert_unique(widen(hash), (number as u32, hash), |entry| widen(entry.1));
        Ok(number)
    }
}
