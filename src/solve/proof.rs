//! A proof that a player wins a form. Strategies follow it, explanations retell it, and a
//! certificate is the proof written down.

use num_bigint::BigUint;

use super::Subsets;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, State, StateSet, id_type, listed};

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

/// Refuter's claims only cite earlier ones, which is why her plays end. Prover's may be circular.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub(crate) winner: Player,
    /// Whether a condition asks to miss one of its obstacles, or to meet them all.
    pub(crate) must_miss: bool,
    /// If given, obstacles hold the numbers of these sets in the place of states.
    pub(crate) subsets: Option<Subsets>,
    pub(crate) obstacles: Vec<StateSet>,
    /// Each a list of indexes into `obstacles`.
    pub(crate) conditions: Vec<Vec<u32>>,
    pub(crate) claims: Vec<Claim>,
    /// A claim for each non-terminal of the form.
    pub(crate) start: Vec<ClaimId>,
}

impl Proof {
    pub(crate) fn claim(&self, id: ClaimId) -> &Claim {
        &self.claims[id.index()]
    }

    pub(crate) fn obstacles_of(
        &self,
        condition: usize,
    ) -> impl ExactSizeIterator<Item = &StateSet> {
        self.conditions[condition].iter().map(|&obstacle| &self.obstacles[obstacle as usize])
    }

    pub(crate) fn holds(&self, condition: usize, states: &StateSet) -> bool {
        match &self.subsets {
            Some(subsets) => self.holds_of_subset(condition, subsets.number(states)),
            None => self.obstacles_of(condition).all(|it| it.meets(states)) != self.must_miss,
        }
    }

    fn holds_of_subset(&self, condition: usize, number: usize) -> bool {
        self.obstacles_of(condition).all(|it| it.contains(State::new(number))) != self.must_miss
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
        self.obstacles_of(condition).map(|obstacle| 1 + obstacle.words().len() / 4).sum::<usize>()
            + 16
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
        let (sets, lead, link): (Vec<_>, _, _) = match &self.subsets {
            Some(subsets) => {
                let numbers =
                    (0..subsets.sets().len()).filter(|&at| self.holds_of_subset(condition, at));
                (numbers.map(|at| subsets.set(at)).collect(), "", "or")
            }
            None if self.must_miss => {
                (self.obstacles_of(condition).collect(), "states that miss ", "or")
            }
            None => (self.obstacles_of(condition).collect(), "states that meet ", "and"),
        };
        let (is_constant, is_true) = match &self.subsets {
            Some(all) => (sets.is_empty() || sets.len() == all.sets().len(), !sets.is_empty()),
            // Every state set misses an empty obstacle.
            None => (sets.iter().all(|set| set.is_empty()), sets.is_empty() != self.must_miss),
        };
        if is_constant {
            return if is_true { "any states" } else { "no states" }.to_owned();
        }
        let spelled = sets.iter().map(|set| game.spell_states_briefly(set));
        format!("{lead}{}", listed(spelled, MOST_SPELLED, link, "other sets"))
    }

    /// For refuter, a round in which the form is won.
    pub(crate) fn level(&self) -> u32 {
        self.start.iter().map(|&id| self.claim(id).level).max().unwrap_or(0)
    }
}
