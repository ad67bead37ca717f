//! A cache that asks the budget before it doubles.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::budget::{Exhausted, Meter};

/// Rehashing more entries than this takes long enough to overrun a time limit.
const LARGEST_MEMO: usize = 3 << 20;
const STEPS_PER_LOOKUP: usize = 8;

/// Results that can be computed again. It starts afresh when it has grown large.
#[derive(Debug)]
pub(crate) struct Memo<K, V>(FxHashMap<K, V>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(FxHashMap::default())
    }
}

impl<K: Eq + Hash, V: Copy> Memo<K, V> {
    pub(crate) fn get(&self, key: &K, meter: &mut Meter) -> Result<Option<V>, Exhausted> {
        meter.spend(STEPS_PER_LOOKUP)?;
        Ok(self.0.get(key).copied())
    }

    pub(crate) fn keep(&mut self, key: K, value: V, meter: &mut Meter) -> Result<V, Exhausted> {
        if self.0.len() == LARGEST_MEMO {
            self.0.clear();
        }
        meter.make_room(&self.0)?;
        self.0.insert(key, value);
        Ok(value)
    }
}
