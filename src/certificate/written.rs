//! A certificate of any version, as it was read.

use serde::Deserialize;

use super::blind::BlindProof;
use super::claims::ClaimList;
use super::controller::Controller;
use super::controller_text::ControllerText;
use super::verdict::Verdict;
use crate::format::{ReadError, from_ron_text};
use crate::game::{Player, counted};
use crate::program::Program;

const LATEST_VERSION: u32 = 4;

#[derive(Clone, Debug)]
pub(crate) enum Written {
    Claims(ClaimList),
    Controller(Controller),
    Blind(BlindProof),
}

/// Refuses a later format at its first field, before anything else in it can be misread.
#[derive(Deserialize)]
#[serde(rename = "Certificate")]
struct Unknown {
    version: UnknownVersion,
}

#[derive(Deserialize)]
#[serde(try_from = "u32")]
enum UnknownVersion {}

impl TryFrom<u32> for UnknownVersion {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        Err(format!(
            "this certificate has version {version}, and this cfgame reads versions 1 to {LATEST_VERSION}"
        ))
    }
}

impl Written {
    pub(crate) fn read(name: &str, text: &str) -> Result<Written, ReadError> {
        match stated_version(text) {
            // The reader of claims names what is wrong with a file that states none.
            None | Some(1 | 2) => from_ron_text(name, text).map(Written::Claims),
            Some(3) => {
                from_ron_text(name, text).map(|it: ControllerText| Written::Controller(it.0))
            }
            Some(4) => from_ron_text(name, text).map(Written::Blind),
            Some(_) => from_ron_text(name, text).map(|it: Unknown| match it.version {}),
        }
    }

    pub(crate) fn winner(&self) -> Player {
        match self {
            Written::Claims(list) => list.winner,
            Written::Controller(controller) => controller.winner,
            Written::Blind(proof) => proof.winner(),
        }
    }

    /// A failure, if it lets prover look at what the program hides from her.
    pub(crate) fn ignores_using(&self, program: &Program) -> Option<Verdict> {
        let is_sighted = self.winner() == Player::Prover && !matches!(self, Written::Blind(_));
        (is_sighted && program.has_blind_holes())
            .then(|| Verdict::Fails("it has no tables for the blind holes".to_owned()))
    }

    /// Its claims, or its steps.
    pub(crate) fn len(&self) -> usize {
        match self {
            Written::Claims(list) => list.claims.len(),
            Written::Controller(controller) => controller.actions.len(),
            Written::Blind(proof) => proof.steps(),
        }
    }

    /// `3 claims`.
    pub(crate) fn size_in_words(&self) -> String {
        counted(self.len(), if let Written::Claims(_) = self { "claim" } else { "step" })
    }
}

/// The number after the first `version:`, so that a large file is parsed only once.
fn stated_version(text: &str) -> Option<u32> {
    let lines = text.lines().filter_map(|line| line.split("//").next());
    let mut words = lines
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric()))
        .filter(|it| !it.is_empty());
    words.find(|&word| word == "version")?;
    words.next()?.parse().ok()
}
