//! A certificate's `sets`. They can name each state thousands of times, so each name is stored once.

use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, SeqAccess, Visitor};

use crate::game::Names;

#[derive(Clone, Debug, Default)]
pub(crate) struct WrittenSets {
    pub(crate) names: Names,
    pub(crate) sets: Vec<WrittenSet>,
}

/// `["a", "b"]`, or `[3, "a", "b"]`: the set at place 3, with each of these states added if it
/// lacks it, and taken out if it has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct WrittenSet {
    pub(crate) base: Option<u64>,
    /// Places in [`WrittenSets::names`].
    pub(crate) states: Vec<u32>,
}

impl<'de> Deserialize<'de> for WrittenSets {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(WrittenSets::default())
    }
}

impl<'de> Visitor<'de> for WrittenSets {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of sets of states")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut sets: A) -> Result<Self, A::Error> {
        while let Some(set) = sets.next_element_seed(Set(&mut self.names))? {
            self.sets.push(set);
        }
        Ok(self)
    }
}

struct Set<'a>(&'a mut Names);

impl<'de> DeserializeSeed<'de> for Set<'_> {
    type Value = WrittenSet;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<WrittenSet, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Set<'_> {
    type Value = WrittenSet;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of states")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<WrittenSet, A::Error> {
        let mut set = WrittenSet::default();
        while let Some(()) = items.next_element_seed(Item { names: self.0, set: &mut set })? {}
        Ok(set)
    }
}

/// The next item of `set`.
struct Item<'a> {
    names: &'a mut Names,
    set: &'a mut WrittenSet,
}

impl<'de> DeserializeSeed<'de> for Item<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match self.set.base.is_none() && self.set.states.is_empty() {
            true => deserializer.deserialize_any(self),
            false => deserializer.deserialize_str(self),
        }
    }
}

impl Visitor<'_> for Item<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a state")
    }

    fn visit_u64<E: Error>(self, base: u64) -> Result<(), E> {
        self.set.base = Some(base);
        Ok(())
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<(), E> {
        let place = self.names.get_index_of(name);
        let place = place.unwrap_or_else(|| self.names.insert_full(name.to_owned()).0);
        self.set.states.push(place as u32);
        Ok(())
    }
}
