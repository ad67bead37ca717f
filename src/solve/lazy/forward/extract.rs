//! Reading a proof out of the calls and their exits.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{CallId, Callee, Forward, ItemId};
use crate::budget::{Exhausted, Meter};
use crate::game::{Goal, NonTerminal, Player, State, StateSet, Symbol};
use crate::solve::{Claim, ClaimId, Proof};

/// States of the subset automaton.
type States = BTreeSet<u32>;
type Numbered<T> = IndexSet<T, FxBuildHasher>;

impl Forward {
    /// Refuter's proof: a claim for each call on the way to the item `end`.
    pub(in crate::solve::lazy) fn derivation(
        &self,
        end: ItemId,
        meter: &mut Meter,
    ) -> Result<Proof, Exhausted> {
        // Items are found after those they come from, so in their order claims cite earlier ones.
        let (mut used, mut open) = (BTreeMap::new(), self.ends_within(end));
        while let Some(id) = open.pop() {
            meter.spend(64)?;
            if used.insert(id, ClaimId::new(0)).is_none() {
                open.extend(self.ends_within(id));
            }
        }
        used.values_mut().zip(0..).for_each(|(claim, at)| *claim = ClaimId::new(at));
        let cited = |id| self.ends_within(id).iter().map(|end| used[end]).collect();
        let (mut conditions, mut claims) = (Numbered::default(), Vec::new());
        for &id in used.keys() {
            let item = self.item(id);
            let (Callee::NonTerminal(x), state) = self.key(item.call) else {
                unreachable!("nothing calls a question")
            };
            let [from, to] =
                [state, item.state].map(|state| conditions.insert_full(States::from([state])).0);
            let claim = Claim::new(x, from, to, vec![(item.rule as usize, cited(id))]);
            claims.push(claim.levelled(&claims));
        }
        self.proof(Player::Refuter, conditions, claims, cited(end), meter)
    }

    /// The items that end the non-terminals on the way to `id`, left to right.
    fn ends_within(&self, id: ItemId) -> Vec<ItemId> {
        let origins =
            std::iter::successors(self.items[id.index()], |(before, _)| self.items[before.index()]);
        let mut ends: Vec<_> = origins.map(|(_, end)| end).collect();
        ends.reverse();
        ends
    }

    /// Prover's proof: a claim for each call below `root`, and one that joins them wherever a
    /// non-terminal can be entered in several states.
    pub(in crate::solve::lazy) fn invariant(
        &self,
        root: CallId,
        meter: &mut Meter,
    ) -> Result<Proof, Exhausted> {
        let (mut subjects, mut conditions, mut claims) =
            (Numbered::default(), Numbered::default(), Vec::new());
        let (question, state) = self.key(root);
        let start = self.cite(&self.rules(question)[0], state, &mut subjects, meter)?;
        while let Some((x, states)) = subjects.get_index(claims.len()).cloned() {
            let [from, to] =
                [states.clone(), self.exits(x, &states)].map(|it| conditions.insert_full(it).0);
            let mut claim = Claim::new(x, from, to, Vec::new());
            match states.first().filter(|_| states.len() == 1) {
                Some(&state) => {
                    for (index, rule) in self.game.grammar.rules(x).iter().enumerate() {
                        claim.rules.push((index, self.cite(rule, state, &mut subjects, meter)?));
                    }
                }
                None => {
                    let part =
                        |&state| ClaimId::new(subjects.insert_full((x, States::from([state]))).0);
                    claim.extends = states.iter().map(part).collect();
                }
            }
            claims.push(claim);
        }
        self.proof(Player::Prover, conditions, claims, start, meter)
    }

    /// A claim for each non-terminal of `form`, about the states in which it is entered.
    fn cite(
        &self,
        form: &[Symbol],
        state: u32,
        subjects: &mut Numbered<(NonTerminal, States)>,
        meter: &mut Meter,
    ) -> Result<Vec<ClaimId>, Exhausted> {
        let (mut states, mut cited) = (States::from([state]), Vec::new());
        for &symbol in form {
            meter.spend(32 * (1 + states.len()))?;
            states = match symbol {
                Symbol::Letter(a) => {
                    states.iter().map(|&at| self.subsets.next(at as usize, a) as u32).collect()
                }
                Symbol::NonTerminal(x) => {
                    let exits = self.exits(x, &states);
                    cited.push(ClaimId::new(subjects.insert_full((x, states)).0));
                    exits
                }
            };
        }
        Ok(cited)
    }

    fn exits(&self, x: NonTerminal, states: &States) -> States {
        let of = |&state| self.calls[&(Callee::NonTerminal(x), state)].exits.keys().copied();
        states.iter().flat_map(of).collect()
    }

    fn proof(
        &self,
        winner: Player,
        conditions: Numbered<States>,
        claims: Vec<Claim>,
        start: Vec<ClaimId>,
        meter: &mut Meter,
    ) -> Result<Proof, Exhausted> {
        let count = self.subsets.sets().len();
        let must_miss = (winner == Player::Refuter) != (self.game.goal == Goal::Accept);
        let mut obstacles = Vec::with_capacity(conditions.len());
        for states in &conditions {
            meter.spend(count)?;
            let members = (0..count).filter(|&at| states.contains(&(at as u32)) != must_miss);
            obstacles.push(StateSet::of(count, members.map(State::new)));
        }
        let conditions = (0..obstacles.len() as u32).map(|at| vec![at]).collect();
        Ok(Proof {
            winner,
            must_miss,
            subsets: Some(self.subsets.clone()),
            obstacles,
            conditions,
            claims,
            start,
        })
    }
}
