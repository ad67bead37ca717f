//! A set of non-zero 128-bit keys, for many millions of them.
//!
//! A lookup costs one miss of the cache, where a general hash table has two. The set is cut into
//! shards that grow by half on their own, so it never holds much more than it needs.

use std::hint::black_box;

use crate::budget::{Exhausted, Meter};

const SHARDS: usize = 64;
const EMPTY: u128 = 0;
/// So many slots are read ahead, so that the processor waits for them all at once.
const READ_AHEAD: usize = 64;
const STEPS_PER_KEY: usize = 8;

#[inline]
pub(super) fn mix(key: u128) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    fold(fold(key as u64, 0x9e37_79b9_7f4a_7c15) ^ (key >> 64) as u64, 0xd6e8_feb8_6659_fd93)
}

#[derive(Clone)]
struct Shard {
    slots: Vec<u128>,
    len: usize,
}

pub(super) struct PackedSet(Vec<Shard>);

impl Default for PackedSet {
    fn default() -> Self {
        // Unequal sizes keep the shards from all growing at once.
        PackedSet(
            (0..SHARDS)
                .map(|number| Shard { slots: vec![EMPTY; 32 + number / 4], len: 0 })
                .collect(),
        )
    }
}

/// The lowest bit of a hash is left to the caller.
fn shard_of(hash: u64) -> usize {
    (hash >> 1) as usize % SHARDS
}

impl PackedSet {
    pub(super) fn contains(&self, key: u128) -> bool {
        let shard = &self.0[shard_of(mix(key))];
        shard.slots[shard.place(key)] == key
    }

    pub(super) fn insert_all(
        &mut self,
        keys: &[u128],
        mut on_new: impl FnMut(u128),
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        for keys in keys.chunks(READ_AHEAD) {
            meter.spend(STEPS_PER_KEY * keys.len())?;
            // With the addresses known, the loop that waits is short enough to be all in flight.
            let mut homes = [&EMPTY; READ_AHEAD];
            for (home, &key) in homes.iter_mut().zip(keys) {
                let shard = &self.0[shard_of(mix(key))];
                *home = &shard.slots[shard.home(key)];
            }
            black_box(black_box(homes).iter().fold(0, |all, &&slot| all ^ slot as u64));
            for &key in keys {
                let shard = &mut self.0[shard_of(mix(key))];
                if 10 * shard.len >= 7 * shard.slots.len() {
                    shard.grow(meter)?;
                }
                let place = shard.place(key);
                if shard.slots[place] == EMPTY {
                    (shard.slots[place], shard.len) = (key, shard.len + 1);
                    on_new(key);
                }
            }
        }
        Ok(())
    }
}

impl Shard {
    #[inline]
    fn home(&self, key: u128) -> usize {
        ((u128::from(mix(key)) * self.slots.len() as u128) >> 64) as usize
    }

    /// Where `key` is, or would go.
    #[inline]
    fn place(&self, key: u128) -> usize {
        let mut place = self.home(key);
        while self.slots[place] != key && self.slots[place] != EMPTY {
            place = if place + 1 == self.slots.len() { 0 } else { place + 1 };
        }
        place
    }

    fn grow(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let size = self.slots.len() * 3 / 2;
        meter.budget().reserve(size * size_of::<u128>())?;
        for key in std::mem::replace(&mut self.slots, vec![EMPTY; size])
            .into_iter()
            .filter(|&key| key != EMPTY)
        {
            let place = self.place(key);
            self.slots[place] = key;
        }
        Ok(())
    }
}
