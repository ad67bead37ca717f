//! A proof that a player wins a form. Strategies follow it, explanations retell it, and a
//! certificate is the proof written down.

mod draft;

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(super) use draft::{Draft, DraftRule, Statement, Subject, stalemate};

use crate::budget::{Exhausted, Meter};
pub(crate) use crate::certificate::Reading;
use crate::game::{NonTerminal, Player, StateSet, id_type};

id_type!(
    /// A place in [`Proof::claims`].
    ClaimId
);
id_type!(
    /// A place in [`Proof::conditions`].
    ConditionId
);
id_type!(
    /// A place in [`Proof::sets`].
    ListedSet
);

/// A rule, by its index, with a claim for each of its non-terminals.
pub(crate) type CitedRule = (usize, Vec<ClaimId>);

/// From any state set that meets the condition `from`, the winner can force `symbol` to end in one
/// that meets `to`. For prover it is as good if the play never ends.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) symbol: NonTerminal,
    pub(crate) from: ConditionId,
    pub(crate) to: ConditionId,
    /// Claims that already cover parts of `from`.
    pub(crate) extends: Vec<ClaimId>,
    /// The rules that cover the rest, in order. A rule of the loser's may be left out if its first
    /// letters lead into one of the proof's [`Sinks`].
    pub(crate) rules: Vec<CitedRule>,
    /// For refuter, a round in which the approximants make the claim true; 0 for prover.
    pub(crate) level: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Always,
    /// In ascending order.
    Sets(Vec<ListedSet>),
}

/// State sets that no letter leads out of and in which the winner's goal is met. They meet every
/// condition of the proof, and from there on only the grammar matters.
#[derive(Clone, Debug)]
pub(crate) struct Sinks {
    pub(crate) condition: ConditionId,
    /// For each non-terminal that a play can meet there, a claim from the sinks to the sinks.
    pub(crate) claims: FxHashMap<NonTerminal, ClaimId>,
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
    pub(crate) sinks: Option<Sinks>,
}

impl Proof {
    pub(crate) fn claim(&self, id: ClaimId) -> &Claim {
        &self.claims[id.index()]
    }

    pub(crate) fn condition(&self, id: ConditionId) -> &Condition {
        &self.conditions[id.index()]
    }

    /// The sets that a condition lists, to be read as [`Self::reading`] says.
    pub(crate) fn listed(&self, id: ConditionId) -> impl ExactSizeIterator<Item = &StateSet> {
        let places = match self.condition(id) {
            Condition::Always => &[][..],
            Condition::Sets(places) => places,
        };
        places.iter().map(|place| &self.sets[place.index()])
    }

    pub(crate) fn holds(&self, id: ConditionId, states: &StateSet) -> bool {
        let Condition::Sets(places) = self.condition(id) else { return true };
        let is_listed = || {
            let place = self.sets.get_index_of(states).map(ListedSet::new);
            place.is_some_and(|place| places.binary_search(&place).is_ok())
        };
        let contains_one = || is_listed() || self.listed(id).any(|set| set.is_subset(states));
        match self.reading {
            Reading::MissesOne => self.listed(id).any(|set| !set.meets(states)),
            Reading::MeetsAll => self.listed(id).all(|set| set.meets(states)),
            Reading::ContainsOne => contains_one(),
            Reading::ContainsNone => !contains_one(),
            Reading::IsOneOf => is_listed(),
        }
    }

    /// Whether the condition holds, if that plainly does not depend on the states.
    pub(crate) fn constant(&self, id: ConditionId) -> Option<bool> {
        // Every state set misses the empty one, and contains it.
        let lists_empty = || self.listed(id).any(StateSet::is_empty);
        match (self.condition(id), self.reading) {
            (Condition::Always, _) => Some(true),
            (Condition::Sets(places), reading) if places.is_empty() => {
                Some(matches!(reading, Reading::MeetsAll | Reading::ContainsNone))
            }
            (_, Reading::MissesOne | Reading::ContainsOne) => lists_empty().then_some(true),
            (_, Reading::MeetsAll | Reading::ContainsNone) => lists_empty().then_some(false),
            (_, Reading::IsOneOf) => None,
        }
    }

    /// The claim about `symbol` from `states`, if they are one of the proof's sinks.
    pub(crate) fn in_sink(&self, symbol: NonTerminal, states: &StateSet) -> Option<ClaimId> {
        let sinks = self.sinks.as_ref().filter(|sinks| self.holds(sinks.condition, states))?;
        sinks.claims.get(&symbol).copied()
    }

    /// The earliest claim that `id` extends and that covers `states`: the one whose own rules do.
    pub(crate) fn lowest(&self, mut id: ClaimId, states: &StateSet) -> ClaimId {
        if let Some(claim) = self.in_sink(self.claim(id).symbol, states) {
            return claim;
        }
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
    pub(crate) fn effort(&self, id: ConditionId) -> usize {
        match self.reading {
            Reading::IsOneOf => 16,
            _ => 16 + self.listed(id).map(|set| 1 + set.word_count() / 4).sum::<usize>(),
        }
    }

    /// For each of refuter's claims, a bound on the moves that it takes, from the claims alone.
    /// Only the moves of a non-terminal that `counts` are counted.
    pub(crate) fn longest_plays(
        &self,
        counts: impl Fn(NonTerminal) -> bool,
        meter: &mut Meter,
    ) -> Result<Vec<BigUint>, Exhausted> {
        let mut longest: Vec<BigUint> = Vec::with_capacity(self.claims.len());
        for claim in &self.claims {
            let own = u8::from(counts(claim.symbol));
            let by_rules = claim.rules.iter().map(|(_, cited)| sum(&longest, cited) + own);
            // A claim comes after the one for its symbol in the sinks, unless it is that one.
            let in_sink = self.sinks.as_ref().and_then(|sinks| sinks.claims.get(&claim.symbol));
            let others = claim.extends.iter().chain(in_sink);
            let by_others = others.filter_map(|id| longest.get(id.index()).cloned());
            let moves = by_rules.chain(by_others).max().unwrap_or_default();
            meter.spend(32 + moves.bits() as usize / 16)?;
            longest.push(moves);
        }
        Ok(longest)
    }

    /// The same bound for the whole play.
    pub(crate) fn longest_play(
        &self,
        counts: impl Fn(NonTerminal) -> bool,
        meter: &mut Meter,
    ) -> Result<BigUint, Exhausted> {
        Ok(sum(&self.longest_plays(counts, meter)?, &self.start))
    }

    /// For refuter, a round in which the form is won.
    pub(crate) fn level(&self) -> u32 {
        self.start.iter().map(|&id| self.claim(id).level).max().unwrap_or(0)
    }
}

fn sum(longest: &[BigUint], cited: &[ClaimId]) -> BigUint {
    cited.iter().map(|id| &longest[id.index()]).sum()
}
