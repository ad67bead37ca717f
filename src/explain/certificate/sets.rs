//! A certificate's `sets`. They can name each state thousands of times, so each name is stored once.

use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, SeqAccess, Visitor};

use crate::game::Names;

#[derive(Clone, Debug, Default)]
pub(super) struct WrittenSets {
    pub(super) names: Names,
    /// Each set, as places in `names`.
    pub(super) members: Vec<Vec<u32>>,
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
            self.members.push(set);
        }
        Ok(self)
    }
}

struct Set<'a>(&'a mut Names);

impl<'de> DeserializeSeed<'de> for Set<'_> {
    type Value = Vec<u32>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Vec<u32>, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Set<'_> {
    type Value = Vec<u32>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of states")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut names: A) -> Result<Vec<u32>, A::Error> {
        std::iter::from_fn(|| names.next_element_seed(Name(self.0)).transpose()).collect()
    }
}

struct Name<'a>(&'a mut Names);

impl<'de> DeserializeSeed<'de> for Name<'_> {
    type Value = u32;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<u32, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Name<'_> {
    type Value = u32;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a state")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<u32, E> {
        let place = self.0.get_index_of(name);
        Ok(place.unwrap_or_else(|| self.0.insert_full(name.to_owned()).0) as u32)
    }
}
