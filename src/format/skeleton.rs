//! The shape of a game file, with each value left as the text that spells it.
//!
//! That keeps every string's place, and lets one run report every value of the wrong type.

use std::fmt;

use ron::value::RawValue;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// One RON value, without the space and comments around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Raw<'a>(pub(super) &'a str);

impl<'de: 'a, 'a> Deserialize<'de> for Raw<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Raw(<&RawValue>::deserialize(deserializer)?.trim().get_ron()))
    }
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename = "Game", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(super) struct File<'a> {
    pub(super) version: Option<Raw<'a>>,
    pub(super) title: Option<Raw<'a>>,
    pub(super) description: Option<Raw<'a>>,
    pub(super) start: Raw<'a>,
    pub(super) refuter: Option<Side<'a>>,
    pub(super) prover: Option<Side<'a>>,
    pub(super) terminals: Option<Raw<'a>>,
    pub(super) language: Option<Language<'a>>,
    pub(super) goal: Option<Raw<'a>>,
    /// A [`Requirement`], a formula alone, or a list of them.
    pub(super) ensure: Option<Raw<'a>>,
}

/// All that is read of a file which a later version may have written.
#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename = "Game")]
pub(super) struct Header<'a> {
    #[serde(borrow)]
    pub(super) version: Raw<'a>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename = "Language", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(super) enum Language<'a> {
    #[serde(alias = "automaton")]
    Automaton {
        states: Option<Raw<'a>>,
        initial: Raw<'a>,
        accepting: Raw<'a>,
        transitions: Vec<Transition<'a>>,
    },
    #[serde(alias = "regex")]
    Regex(Raw<'a>),
    #[serde(alias = "avoid")]
    Avoid(Raw<'a>),
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename = "Ensure", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(super) enum Requirement<'a> {
    #[serde(alias = "LTL", alias = "ltl")]
    Ltl(Raw<'a>),
    #[serde(alias = "parity")]
    Parity { initial: Raw<'a>, priorities: Side<'a>, transitions: Vec<Transition<'a>> },
    #[serde(alias = "buchi", alias = "Büchi")]
    Buchi {
        states: Option<Raw<'a>>,
        initial: Raw<'a>,
        accepting: Raw<'a>,
        transitions: Vec<Transition<'a>>,
    },
    #[serde(alias = "HOA", alias = "hoa")]
    Hoa(Raw<'a>),
}

pub(super) type Transition<'a> = (Raw<'a>, Raw<'a>, Raw<'a>);

/// A map as a list, because a map would drop a repeated key in silence.
#[derive(Debug, PartialEq)]
pub(super) struct Side<'a>(pub(super) Vec<(Raw<'a>, Raw<'a>)>);

impl<'de: 'a, 'a> Deserialize<'de> for Side<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Side(Vec::new()))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Side<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a map from non-terminals to their rules")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
