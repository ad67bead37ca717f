//! A proof written down, by names, for anyone to check. `docs/certificates.md` has the format.

mod check;
#[cfg(test)]
mod tests;
mod write;

use serde::Deserialize;

pub(crate) use check::{Verdict, check};
pub(crate) use write::write;

use crate::game::Player;
use crate::solve::Reading;

pub(crate) const VERSION: u32 = 1;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    #[serde(rename = "version")]
    _version: KnownVersion,
    pub(crate) winner: Player,
    reading: Reading,
    sets: Vec<Vec<String>>,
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
    #[serde(default)]
    extends: Vec<usize>,
    rules: Vec<(Vec<String>, Vec<usize>)>,
}

/// Refuses a later format at its first field, before anything else in it can be misread.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "u32")]
struct KnownVersion;

impl TryFrom<u32> for KnownVersion {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            VERSION => Ok(KnownVersion),
            _ => Err(format!(
                "this certificate has version {version}, and this cfgame reads version {VERSION}"
            )),
        }
    }
}
