//! What the readings of a claim have in common.

use super::resolve::Claim;
use super::stop::{Checked, require};
use crate::certificate::claims::list::{ClaimList, Reading};
use crate::game::{Game, Symbol};

/// A form, with the claim cited for each of its non-terminals.
pub(super) struct Line<'a> {
    pub(super) form: &'a [Symbol],
    pub(super) cited: Vec<&'a Claim<'a>>,
}

/// What a claim rests on.
pub(super) struct Grounds<'a> {
    /// The rules that the claim lists and the game has, sorted by their forms.
    pub(super) rules: Vec<Line<'a>>,
    pub(super) winner_chooses: bool,
    /// Each a line of the claim's symbol alone.
    pub(super) extends: Vec<Line<'a>>,
    /// A rule of the loser's need not be listed if it falls into a sink.
    pub(super) may_leave_out: bool,
}

impl Grounds<'_> {
    /// The place in `rules` of the line for a rule of the game's.
    pub(super) fn find(&self, rule: &[Symbol]) -> Option<usize> {
        self.rules.binary_search_by_key(&rule, |line| line.form).ok()
    }
}

/// Why a claim does not follow.
pub(super) enum Gap {
    /// None of the winner's rules that it lists keeps it, from some state set.
    NoRule,
    /// The loser's rule with this index breaks it.
    Rule(usize),
}

pub(super) trait Logic {
    fn gap(&mut self, claim: &Claim, grounds: &Grounds) -> Checked<Option<Gap>>;
    /// Whether `start` leads from the initial states to the winner's goal.
    fn wins(&mut self, start: &Line) -> Checked<bool>;
}

pub(super) fn ends_safely(is_safe: bool, cited: &Claim) -> Checked<()> {
    require(is_safe, || format!("claim {} may end where what follows is not won", cited.written.id))
}

/// Fails unless the reading suits the winner. Each but `IsOneOf` lets a claim pass from a state set
/// to those with more states, or to those with fewer, which must be the better ones for her.
pub(super) fn require_suitable(game: &Game, certificate: &ClaimList) -> Checked<()> {
    let ClaimList { winner, reading, .. } = *certificate;
    let (with_more, with_fewer) =
        (game.goal.winner(true) == winner, game.goal.winner(false) == winner);
    let suits = match reading {
        Reading::IsOneOf => true,
        Reading::ContainsOne => with_more,
        // Under the goal `Terminate`, no word is prover's.
        Reading::MeetsAll => !with_fewer,
        Reading::MissesOne | Reading::ContainsNone => with_fewer,
    };
    require(suits, || format!("the reading {reading:?} does not suit {winner}'s goal"))
}
