//! A proof that a player wins a form. Strategies follow it, explanations retell it, and a
//! certificate is the proof written down.

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;
use serde::Deserialize;

use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, StateSet, id_type, listed};

id_type!(ClaimId);

/// From any state set that meets the condition `from`, the winner can force `symbol` to end in one
/// that meets `to`. For prover it is as good if the play never ends.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) symbol: NonTerminal,
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// Claims that already cover parts of `from`.
    pub(crate) extends: Vec<ClaimId>,
    /// The rules that cover the rest, in order, each with a claim for each of its non-terminals.
    pub(crate) rules: Vec<(usize, Vec<ClaimId>)>,
    /// For refuter, a round in which the approximants make the claim true; 0 for prover.
    pub(crate) level: u32,
}

impl Claim {
    pub(super) fn new(
        symbol: NonTerminal,
        from: usize,
        to: usize,
        mut rules: Vec<(usize, Vec<ClaimId>)>,
    ) -> Self {
        rules.sort_by_key(|&(rule, _)| rule);
        Claim { symbol, from, to, extends: Vec::new(), rules, level: 0 }
    }

    /// One of refuter's claims, with the level that follows from the `earlier` ones it cites.
    pub(super) fn levelled(self, earlier: &[Claim]) -> Self {
        let level_of = |id: &ClaimId| earlier[id.index()].level;
        let below = self.rules.iter().flat_map(|(_, cited)| cited).map(level_of).max().unwrap_or(0);
        Claim { level: self.extends.iter().map(level_of).fold(below + 1, u32::max), ..self }
    }
}

/// What it takes for a state set to meet a condition that lists some sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum Reading {
    MissesOne,
    MeetsAll,
    IsOneOf,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Always,
    /// Places in [`Proof::sets`], in ascending order.
    Sets(Vec<u32>),
}

/// Refuter's claims only cite earlier ones, which is why her plays end. Prover's may be circular.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub(crate) winner: Player,
    pub(crate) reading: Reading,
    pub(crate) sets: IndexSet<StateSet, FxBuildHasher>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) claims: Vec<Claim>,
    /// A claim for each non-terminal of the form.
    pub(crate) start: Vec<ClaimId>,
}

impl Proof {
    pub(crate) fn claim(&self, id: ClaimId) -> &Claim {
        &self.claims[id.index()]
    }

    fn sets_of(&self, places: &[u32]) -> impl ExactSizeIterator<Item = &StateSet> {
        places.iter().map(|&place| &self.sets[place as usize])
    }

    pub(crate) fn holds(&self, condition: usize, states: &StateSet) -> bool {
        let Condition::Sets(places) = &self.conditions[condition] else { return true };
        match self.reading {
            Reading::MissesOne => self.sets_of(places).any(|set| !set.meets(states)),
            Reading::MeetsAll => self.sets_of(places).all(|set| set.meets(states)),
            Reading::IsOneOf => {
                let place = self.sets.get_index_of(states);
                place.is_some_and(|place| places.binary_search(&(place as u32)).is_ok())
            }
        }
    }

    /// Whether the condition holds, if that plainly does not depend on the states.
    fn constant(&self, condition: usize) -> Option<bool> {
        let Condition::Sets(places) = &self.conditions[condition] else { return Some(true) };
        match self.reading {
            _ if places.is_empty() => Some(self.reading == Reading::MeetsAll),
            Reading::IsOneOf => None,
            // Every state set misses the empty one.
            reading => self
                .sets_of(places)
                .any(StateSet::is_empty)
                .then_some(reading == Reading::MissesOne),
        }
    }

    /// The earliest claim that `id` extends and that covers `states`: the one whose own rules do.
    pub(crate) fn lowest(&self, mut id: ClaimId, states: &StateSet) -> ClaimId {
        while let Some(earlier) = self
            .claim(id)
            .extends
            .iter()
            .copied()
            .find(|&earlier| self.holds(self.claim(earlier).from, states))
        {
            id = earlier;
        }
        id
    }

    /// About how many steps [`Self::holds`] takes.
    pub(crate) fn effort(&self, condition: usize) -> usize {
        match &self.conditions[condition] {
            Condition::Sets(places) if self.reading != Reading::IsOneOf => {
                16 + self.sets_of(places).map(|set| 1 + set.words().len() / 4).sum::<usize>()
            }
            _ => 16,
        }
    }

    /// A bound on the moves of refuter's plays, from the claims alone.
    pub(crate) fn longest_play(&self, meter: &mut Meter) -> Result<BigUint, Exhausted> {
        let mut longest: Vec<BigUint> = Vec::with_capacity(self.claims.len());
        let sum = |longest: &[BigUint], cited: &[ClaimId]| -> BigUint {
            cited.iter().map(|id| &longest[id.index()]).sum()
        };
        for claim in &self.claims {
            let by_rules = claim.rules.iter().map(|(_, cited)| sum(&longest, cited) + 1_u8);
            let moves =
                by_rules.chain(claim.extends.iter().map(|id| longest[id.index()].clone())).max();
            let moves = moves.unwrap_or_default();
            meter.spend(32 + moves.bits() as usize / 16)?;
            longest.push(moves);
        }
        Ok(sum(&longest, &self.start))
    }

    /// The state sets that meet a condition, as in `states that miss {q0}`.
    pub(crate) fn spell_condition(&self, game: &Game, condition: usize) -> String {
        const MOST_SPELLED: usize = 3;
        let (Condition::Sets(places), None) =
            (&self.conditions[condition], self.constant(condition))
        else {
            return if self.constant(condition) == Some(true) { "any states" } else { "no states" }
                .to_owned();
        };
        let (lead, link) = match self.reading {
            Reading::MissesOne => ("states that miss ", "or"),
            Reading::MeetsAll => ("states that meet ", "and"),
            Reading::IsOneOf => ("", "or"),
        };
        let spelled = self.sets_of(places).map(|set| game.spell_states_briefly(set));
        format!("{lead}{}", listed(spelled, MOST_SPELLED, link, "other sets"))
    }

    /// For refuter, a round in which the form is won.
    pub(crate) fn level(&self) -> u32 {
        self.start.iter().map(|&id| self.claim(id).level).max().unwrap_or(0)
    }
}
