//! A proof in the making. A lane says what each claim rests on; the draft numbers the claims, adds
//! those about stalling to prover's, and puts refuter's in order.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Claim, ClaimId, Condition, ConditionId, ListedSet, Proof, Reading, Sinks};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, StateSet, Symbol, non_terminals_in};
use crate::solve::Attractor;

pub(crate) struct Draft {
    reading: Reading,
    sets: IndexSet<StateSet, FxBuildHasher>,
    conditions: IndexSet<Condition, FxBuildHasher>,
    sinks: Option<Sinks>,
}

/// What a claim is about. `T` is the lane's own way to name one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Subject<T> {
    /// Something that depends on the states, which the lane has to spell out.
    Own(T),
    /// Prover can keep the non-terminal from ending.
    Endless(NonTerminal),
    /// It does not matter how the non-terminal ends, as something endless follows.
    Harmless(NonTerminal),
    /// Nothing: the non-terminal stands behind something endless.
    Unreached(NonTerminal),
}

/// A rule, by its index, with the subject of a claim for each of its non-terminals.
pub(crate) type DraftRule<T> = (usize, Vec<Subject<T>>);

/// A claim, before those that it cites have their ids.
pub(crate) struct Statement<T> {
    pub(crate) symbol: NonTerminal,
    pub(crate) from: ConditionId,
    pub(crate) to: ConditionId,
    /// Claims that cover parts of `from`.
    pub(crate) extends: Vec<T>,
    /// Of the rules that can end, those that cover the rest; `None` if nothing is left to cover.
    pub(crate) rules: Option<Vec<DraftRule<T>>>,
    /// The claim about the same symbol in the sinks, if a play needs one.
    pub(crate) in_sink: Option<T>,
}

impl<T> Statement<T> {
    /// A claim that rests on nothing yet.
    pub(crate) fn new(symbol: NonTerminal, from: ConditionId, to: ConditionId) -> Self {
        Statement { symbol, from, to, extends: Vec::new(), rules: None, in_sink: None }
    }
}

impl Draft {
    pub(crate) fn new(reading: Reading) -> Self {
        Draft { reading, sets: IndexSet::default(), conditions: IndexSet::default(), sinks: None }
    }

    pub(crate) fn set_count(&self) -> usize {
        self.sets.len()
    }

    pub(crate) fn set(&mut self, set: StateSet) -> ListedSet {
        ListedSet::new(self.sets.insert_full(set).0)
    }

    pub(crate) fn condition(&mut self, mut sets: Vec<ListedSet>) -> ConditionId {
        sets.sort_unstable();
        sets.dedup();
        ConditionId::new(self.conditions.insert_full(Condition::Sets(sets)).0)
    }

    /// The condition that lists the sets of all of `parts`.
    pub(crate) fn joined(
        &mut self,
        mut parts: Vec<ConditionId>,
        meter: &mut Meter,
    ) -> Result<ConditionId, Exhausted> {
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] {
            return Ok(only);
        }
        let mut sets = Vec::new();
        for part in parts {
            if let Condition::Sets(listed) = &self.conditions[part.index()] {
                meter.spend(4 * listed.len())?;
                sets.extend(listed);
            }
        }
        Ok(self.condition(sets))
    }

    pub(crate) fn set_sinks(&mut self, condition: ConditionId) {
        self.sinks = Some(Sinks { condition, claims: FxHashMap::default() });
    }

    fn always(&mut self) -> ConditionId {
        ConditionId::new(self.conditions.insert_full(Condition::Always).0)
    }

    fn never(&mut self) -> ConditionId {
        let is_conjunction = matches!(self.reading, Reading::MeetsAll | Reading::ContainsNone);
        let sets = is_conjunction.then(|| self.set(StateSet::default()));
        self.condition(Vec::from_iter(sets))
    }

    /// The proof with a claim for each subject of `start`, and for all that those cite in turn.
    pub(crate) fn close<T: Clone + Eq + Hash>(
        mut self,
        game: &Game,
        attractor: &Attractor,
        winner: Player,
        start: Vec<Subject<T>>,
        meter: &mut Meter,
        mut spell_out: impl FnMut(&mut Draft, T, &mut Meter) -> Result<Statement<T>, Exhausted>,
    ) -> Result<Proof, Exhausted> {
        let mut subjects = Subjects(IndexSet::default());
        let (start, mut claims, mut endless) =
            (subjects.cite(start), Vec::new(), FxHashMap::default());
        while let Some(subject) = subjects.0.get_index(claims.len()).cloned() {
            let Statement { symbol, from, to, extends, rules, in_sink } = match subject {
                Subject::Own(own) => spell_out(&mut self, own, meter)?,
                Subject::Endless(x) => Statement {
                    rules: Some(Vec::new()),
                    ..Statement::new(x, self.always(), self.never())
                },
                Subject::Harmless(x) => Statement {
                    rules: Some(stalling_rules(game, attractor, x, true)),
                    ..Statement::new(x, self.always(), self.always())
                },
                Subject::Unreached(x) => Statement::new(x, self.never(), self.never()),
            };
            let mut rules = rules.map_or_else(Vec::new, |mut rules| {
                if winner == Player::Prover {
                    let endless = endless.entry(symbol);
                    let find = || stalling_rules(game, attractor, symbol, false);
                    rules.extend(endless.or_insert_with(find).iter().cloned());
                }
                rules
            });
            meter.spend(64 * (1 + rules.len() + extends.len()))?;
            // Claims are numbered as they are cited, which reads best in the rules' order.
            rules.sort_unstable_by_key(|&(rule, _)| rule);
            let extends = subjects.cite(extends.into_iter().map(Subject::Own));
            let rules = rules.into_iter().map(|(rule, it)| (rule, subjects.cite(it))).collect();
            claims.push(Claim { symbol, from, to, extends, rules, level: 0 });
            if let Some(sinks) = &mut self.sinks {
                let claim = subjects.cite(in_sink.map(Subject::Own));
                sinks.claims.extend(claim.first().map(|&claim| (symbol, claim)));
            }
        }
        let Draft { reading, sets, conditions, sinks } = self;
        let conditions = Vec::from_iter(conditions);
        let proof = Proof { winner, reading, sets, conditions, claims, start, sinks };
        Ok(if winner == Player::Refuter { in_order(proof) } else { proof })
    }
}

struct Subjects<T>(IndexSet<Subject<T>, FxBuildHasher>);

impl<T: Eq + Hash> Subjects<T> {
    fn cite(&mut self, subjects: impl IntoIterator<Item = Subject<T>>) -> Vec<ClaimId> {
        subjects.into_iter().map(|subject| ClaimId::new(self.0.insert_full(subject).0)).collect()
    }
}

/// Refuter's proof with each claim after those that it rests on, and with its level.
fn in_order(mut proof: Proof) -> Proof {
    let in_sink = |x| proof.sinks.as_ref().and_then(|sinks| sinks.claims.get(&x).copied());
    let mut places: Vec<Option<ClaimId>> = vec![None; proof.claims.len()];
    let mut sorted: Vec<Claim> = Vec::with_capacity(proof.claims.len());
    let mut pending = Vec::from_iter(proof.start.iter().rev().map(|&id| (id, false)));
    while let Some((id, is_ready)) = pending.pop() {
        let claim = &proof.claims[id.index()];
        let sunk = in_sink(claim.symbol).filter(|&sunk| sunk != id);
        if places[id.index()].is_some() {
            continue;
        }
        if !is_ready {
            pending.push((id, true));
            let cited = claim.rules.iter().flat_map(|(_, cited)| cited);
            pending.extend(
                claim.extends.iter().chain(cited).chain(&sunk).rev().map(|&id| (id, false)),
            );
            continue;
        }
        let mut claim = claim.clone();
        let mut renumber = |id: &mut ClaimId| {
            *id = places[id.index()].expect("refuter's claims do not go round in a circle");
            sorted[id.index()].level
        };
        let below = claim.rules.iter_mut().flat_map(|(_, cited)| cited).map(&mut renumber).max();
        let beside = claim.extends.iter_mut().chain(&mut { sunk }).map(renumber).max();
        claim.level = beside.unwrap_or(0).max(below.unwrap_or(0) + 1);
        places[id.index()] = Some(ClaimId::new(sorted.len()));
        sorted.push(claim);
    }
    let sunk = proof.sinks.iter_mut().flat_map(|sinks| sinks.claims.values_mut());
    for id in proof.start.iter_mut().chain(sunk) {
        *id = places[id.index()].expect("every claim is reached from the start");
    }
    Proof { claims: sorted, ..proof }
}

/// Prover's proof that `form`, which refuter cannot force to end, never does.
pub(crate) fn stalemate(
    game: &Game,
    attractor: &Attractor,
    form: &[Symbol],
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let start = stalling::<std::convert::Infallible>(attractor, form);
    let draft = Draft::new(Reading::IsOneOf);
    draft.close(game, attractor, Player::Prover, start, meter, |_, own, _| match own {})
}

/// The rules of `x` that refuter can end, or those that she cannot, whatever the states.
fn stalling_rules<T>(
    game: &Game,
    attractor: &Attractor,
    x: NonTerminal,
    can_end: bool,
) -> Vec<DraftRule<T>> {
    let rules = game.grammar.rules(x).iter().enumerate();
    let rules = rules.filter(|(_, rule)| attractor.ends(rule) == can_end);
    rules.map(|(index, rule)| (index, stalling(attractor, rule))).collect()
}

fn stalling<T>(attractor: &Attractor, form: &[Symbol]) -> Vec<Subject<T>> {
    let mut is_reached = true;
    let subject = |x| match attractor.level(x) {
        _ if !is_reached => Subject::Unreached(x),
        Some(_) => Subject::Harmless(x),
        None => {
            is_reached = false;
            Subject::Endless(x)
        }
    };
    non_terminals_in(form).map(subject).collect()
}
