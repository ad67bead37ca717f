//! A certificate of version 1 or 2, as it is written: by names.

use serde::Deserialize;

use super::sets::WrittenSets;
use crate::game::Player;

#[derive(Clone, Debug, Deserialize)]
#[serde(rename = "Certificate", deny_unknown_fields)]
pub(crate) struct ClaimList {
    /// Version 2 adds two readings, `to_as`, sets written as changes to earlier ones, and rules that
    /// are left out because they fall into a sink.
    pub(crate) version: u32,
    pub(crate) winner: Player,
    pub(crate) reading: Reading,
    pub(crate) sets: WrittenSets,
    pub(crate) claims: Vec<WrittenClaim>,
    pub(crate) start: Vec<usize>,
}

/// From `from`, the winner can force `symbol` to end in `to`. A condition lists places in `sets`, or is left out if it always
/// holds. Claims are cited by `id`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WrittenClaim {
    pub(crate) id: usize,
    pub(crate) symbol: String,
    #[serde(default)]
    pub(crate) from: Option<Vec<usize>>,
    #[serde(default)]
    pub(crate) to: Option<Vec<usize>>,
    /// An earlier claim whose `to` is also this one's.
    #[serde(default)]
    pub(crate) to_as: Option<usize>,
    #[serde(default)]
    pub(crate) extends: Vec<usize>,
    pub(crate) rules: Vec<(Vec<String>, Vec<usize>)>,
}

impl WrittenClaim {
    pub(super) fn title(&self) -> String {
        format!("claim {}, about {:?}", self.id, self.symbol)
    }
}

/// What it takes for a state set to meet a condition that lists some sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum Reading {
    MissesOne,
    MeetsAll,
    ContainsOne,
    ContainsNone,
    IsOneOf,
}
