//! Proofs that can be stored, and checked without the solver.

use std::sync::Arc;

use crate::budget::{Budget, Exhausted};
use crate::explain::certificate;
use crate::format::{ReadError, from_ron_text};
use crate::game::{Game, Player};

/// A proof of who wins a game's start.
///
/// ```
/// use cfgame::{Budget, Certificate, Game, Player, Verdict};
///
/// let [locks, faulty] = ["locks", "locks-bug"].map(|name| Game::bundled(name).unwrap());
/// let stored = locks.certify(&Budget::new())?.to_ron();
///
/// let certificate = Certificate::from_ron(&stored)?;
/// assert_eq!(certificate.verify(&locks, &Budget::new())?, Verdict::Holds(Player::Prover));
/// assert!(matches!(certificate.verify(&faulty, &Budget::new())?, Verdict::Fails(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Certificate {
    text: String,
    claims: certificate::Certificate,
}

/// Whether a certificate is a proof about a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// It proves that this player wins.
    Holds(Player),
    /// It does not, for this reason. The wording may change.
    Fails(String),
}

impl Game {
    /// Decides the start, and writes the proof down. See [`Certificate`].
    pub fn certify(&self, budget: &Budget) -> Result<Certificate, Exhausted> {
        let (_, text) = certificate::certify(&Arc::new(self.clone()), budget)?;
        Ok(Certificate::from_ron(&text).expect("a certificate that was just written can be read"))
    }
}

impl Certificate {
    /// Reads a certificate of any version, without checking its claims.
    pub fn from_ron(text: &str) -> Result<Certificate, ReadError> {
        Ok(Certificate { claims: from_ron_text("<text>", text)?, text: text.to_owned() })
    }

    /// The text of a certificate file.
    pub fn to_ron(&self) -> String {
        self.text.clone()
    }

    /// Checks every claim against `game`, with code that shares no logic with the engines.
    pub fn verify(&self, game: &Game, budget: &Budget) -> Result<Verdict, Exhausted> {
        Ok(match certificate::check(game, &self.claims, budget.meter())? {
            certificate::Verdict::Holds => Verdict::Holds(self.claims.winner),
            certificate::Verdict::Fails(flaw) => Verdict::Fails(flaw),
        })
    }
}
