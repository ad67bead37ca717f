//! A proof written down, by names, for anyone to check. `docs/certificates.md` has the format.

mod check;
mod sets;
#[cfg(test)]
mod tests;
mod write;

use std::sync::Arc;

use serde::Deserialize;

pub(crate) use check::{Verdict, check};
use write::write;

use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position};
use crate::solve::Reading;
use crate::solve::{Cores, Oracle, Proof};

/// Version 2 adds two readings, `to_as`, sets written as changes to earlier ones, and rules that
/// are left out because they fall into a sink.
const LATEST_VERSION: u32 = 2;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    version: KnownVersion,
    pub(crate) winner: Player,
    reading: Reading,
    sets: sets::WrittenSets,
    pub(crate) claims: Vec<WrittenClaim>,
    start: Vec<usize>,
}

/// See [`crate::solve::Claim`]. A condition lists places in `sets`, or is left out if it always
/// holds. Claims are cited by `id`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WrittenClaim {
    id: usize,
    symbol: String,
    #[serde(default)]
    from: Option<Vec<usize>>,
    #[serde(default)]
    to: Option<Vec<usize>>,
    /// An earlier claim whose `to` is also this one's.
    #[serde(default)]
    to_as: Option<usize>,
    #[serde(default)]
    extends: Vec<usize>,
    rules: Vec<(Vec<String>, Vec<usize>)>,
}

impl WrittenClaim {
    fn title(&self) -> String {
        format!("claim {}, about {:?}", self.id, self.symbol)
    }
}

/// Refuses a later format at its first field, before anything else in it can be misread.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "u32")]
struct KnownVersion(u32);

impl KnownVersion {
    fn is_at_least(&self, version: u32) -> bool {
        self.0 >= version
    }
}

impl TryFrom<u32> for KnownVersion {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            1..=LATEST_VERSION => Ok(KnownVersion(version)),
            _ => Err(format!(
                "this certificate has version {version}, and this cfgame reads versions 1 to {LATEST_VERSION}"
            )),
        }
    }
}

/// Decides the start, and gives the proof with its text.
pub(crate) fn certify(game: &Arc<Game>, budget: &Budget) -> Result<(Proof, String), Exhausted> {
    let proof = Oracle::new(game.clone(), Cores::Two).proof(&Position::start(game), budget)?;
    let text = write(game, &proof, &mut budget.meter())?;
    Ok((proof, text))
}
