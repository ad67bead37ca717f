//! Reading a proof out of a walk.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::{self, Draft, Grounds, Statement};
use super::table::EntryId;
use super::walk::{CallId, ItemId, Line, Subject, Walk};
use crate::budget::{Exhausted, Meter};
use crate::game::{NonTerminal, Player, SetId, Symbol};
use crate::solve::{Attractor, Claim, ClaimId, ConditionId, Proof, Reading};

/// The calls of one non-terminal at one place in a line.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Calls {
    symbol: NonTerminal,
    entry: Option<EntryId>,
    from: BTreeSet<SetId>,
}

impl Walk {
    /// Refuter's proof where prover has no choice: a claim for each call on the way to `end`.
    pub(super) fn derivation(&self, end: ItemId, meter: &mut Meter) -> Result<Proof, Exhausted> {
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
        let mut draft = Draft::new(Reading::IsOneOf);
        for &id in used.keys() {
            let item = self.item(id);
            let ((Subject::NonTerminal(x), _), entered) = self.key(item.call) else {
                unreachable!("nothing calls a form");
            };
            let [from, to] =
                [entered, item.states].map(|it| self.condition(&mut draft, &[it].into()));
            let rule = self.calls[item.call.index()].lines[item.line as usize].rule;
            let claim = Claim::new(x, from, to, vec![(rule, cited(id))]);
            draft.claims.push(claim.levelled(&draft.claims));
        }
        Ok(draft.finish(Player::Refuter, cited(end)))
    }

    /// The items that end the non-terminals on the way to `id`, left to right.
    fn ends_within(&self, id: ItemId) -> Vec<ItemId> {
        let origins =
            std::iter::successors(self.items[id.index()], |(before, _)| self.items[before.index()]);
        let mut ends: Vec<_> = origins.map(|(_, end)| end).collect();
        ends.reverse();
        ends
    }

    /// Prover's proof, from a finished walk: a claim for each call below `root`, and one that joins
    /// them wherever a non-terminal can be entered in several state sets.
    pub(super) fn invariant(
        &self,
        root: CallId,
        attractor: &Attractor,
        meter: &mut Meter,
    ) -> Result<Proof, Exhausted> {
        let start = self.cite(root, &self.calls[root.index()].lines[0], meter)?;
        Draft::new(Reading::IsOneOf).close(
            &self.game,
            attractor,
            start,
            meter,
            |draft, calls, meter| {
                let (from, to) = (
                    self.condition(draft, &calls.from),
                    self.condition(draft, &self.exits(&calls)),
                );
                let grounds = match self.ids(&calls).next().filter(|_| calls.from.len() == 1) {
                    Some(call) => {
                        let lines = self.calls[call.index()].lines.iter();
                        let rules =
                            lines.map(|line| Ok((line.rule, self.cite(call, line, meter)?)));
                        Grounds::Rules(rules.collect::<Result<_, _>>()?)
                    }
                    None => {
                        let part = |&states| Calls { from: [states].into(), ..calls };
                        Grounds::Parts(calls.from.iter().map(part).collect())
                    }
                };
                Ok(Statement { symbol: calls.symbol, from, to, grounds })
            },
        )
    }

    /// The calls at each non-terminal of one of the lines of `call`.
    fn cite(
        &self,
        call: CallId,
        line: &Line,
        meter: &mut Meter,
    ) -> Result<Vec<draft::Subject<Calls>>, Exhausted> {
        let ((subject, _), entered) = self.key(call);
        let (mut states, mut cited) = (BTreeSet::from([entered]), Vec::new());
        for &symbol in self.rule(subject, line.rule) {
            meter.spend(32 * (1 + states.len()))?;
            states = match symbol {
                Symbol::Letter(letter) => {
                    let after =
                        |&set| self.sets.known_after(set, letter).expect("the walk came this way");
                    states.iter().map(after).collect()
                }
                Symbol::NonTerminal(symbol) => {
                    let calls = Calls {
                        symbol,
                        entry: line.entries.get(cited.len()).copied(),
                        from: states,
                    };
                    let exits = self.exits(&calls);
                    cited.push(draft::Subject::Own(calls));
                    exits
                }
            };
        }
        Ok(cited)
    }

    fn ids(&self, calls: &Calls) -> impl Iterator<Item = CallId> {
        let callee = (Subject::NonTerminal(calls.symbol), calls.entry);
        let place = move |&states| self.calls.get_index_of(&(callee, states));
        calls
            .from
            .iter()
            .map(move |states| CallId::new(place(states).expect("the walk came this way")))
    }

    fn exits(&self, calls: &Calls) -> BTreeSet<SetId> {
        self.ids(calls).flat_map(|call| self.calls[call.index()].exits.keys().copied()).collect()
    }

    fn condition(&self, draft: &mut Draft, states: &BTreeSet<SetId>) -> ConditionId {
        let sets = states.iter().map(|&set| draft.set(self.sets.get(set).clone())).collect();
        draft.condition(sets)
    }
}
