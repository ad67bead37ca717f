//! A proof in the making, and the claims about stalling that all of prover's proofs share.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, StateSet, Symbol, non_terminals_in};
use crate::solve::{Attractor, Claim, ClaimId, Condition, ConditionId, ListedSet, Proof, Reading};

pub(super) struct Draft {
    reading: Reading,
    sets: IndexSet<StateSet, FxBuildHasher>,
    conditions: IndexSet<Condition, FxBuildHasher>,
    pub(super) claims: Vec<Claim>,
}

/// What one of prover's claims says.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Subject<S> {
    /// Something that depends on the states, which the engine has to spell out.
    Own(S),
    /// She can keep the non-terminal from ending.
    Endless(NonTerminal),
    /// It does not matter how the non-terminal ends, as something endless follows.
    Harmless(NonTerminal),
    /// Nothing: the non-terminal stands behind something endless.
    Unreached(NonTerminal),
}

/// One of prover's claims, before those it cites have their ids.
pub(super) struct Statement<S> {
    pub(super) symbol: NonTerminal,
    pub(super) from: ConditionId,
    pub(super) to: ConditionId,
    pub(super) grounds: Grounds<S>,
}

pub(super) enum Grounds<S> {
    /// Rules that can end. The others are added, as they need no more than the attractor.
    Rules(Vec<(usize, Vec<Subject<S>>)>),
    /// Claims that together cover `from`.
    Parts(Vec<S>),
}

impl Draft {
    pub(super) fn new(reading: Reading) -> Self {
        Draft {
            reading,
            sets: IndexSet::default(),
            conditions: IndexSet::default(),
            claims: Vec::new(),
        }
    }

    pub(super) fn set_count(&self) -> usize {
        self.sets.len()
    }

    pub(super) fn set(&mut self, set: StateSet) -> ListedSet {
        ListedSet::new(self.sets.insert_full(set).0)
    }

    pub(super) fn condition(&mut self, mut sets: Vec<ListedSet>) -> ConditionId {
        sets.sort_unstable();
        ConditionId::new(self.conditions.insert_full(Condition::Sets(sets)).0)
    }

    fn always(&mut self) -> ConditionId {
        ConditionId::new(self.conditions.insert_full(Condition::Always).0)
    }

    fn never(&mut self, game: &Game) -> ConditionId {
        let empty = StateSet::empty(game.automaton.state_count());
        let sets = (self.reading == Reading::MeetsAll).then(|| self.set(empty));
        self.condition(Vec::from_iter(sets))
    }

    pub(super) fn finish(self, winner: Player, start: Vec<ClaimId>) -> Proof {
        let Draft { reading, sets, conditions, claims } = self;
        Proof {
            winner,
            reading,
            sets,
            conditions: Vec::from_iter(conditions),
            claims,
            start,
            sinks: None,
        }
    }

    /// Prover's proof: a claim for each subject of `start`, and for all that those cite in turn.
    pub(super) fn close<S: Clone + Eq + Hash>(
        mut self,
        game: &Game,
        attractor: &Attractor,
        start: Vec<Subject<S>>,
        meter: &mut Meter,
        mut spell_out: impl FnMut(&mut Draft, S, &mut Meter) -> Result<Statement<S>, Exhausted>,
    ) -> Result<Proof, Exhausted> {
        let mut subjects = IndexSet::<_, FxBuildHasher>::default();
        let cite = |subjects: &mut IndexSet<_, _>, cited: Vec<Subject<S>>| -> Vec<ClaimId> {
            cited.into_iter().map(|subject| ClaimId::new(subjects.insert_full(subject).0)).collect()
        };
        let start = cite(&mut subjects, start);
        while let Some(subject) = subjects.get_index(self.claims.len()).cloned() {
            let Statement { symbol, from, to, grounds } = match subject {
                Subject::Own(own) => spell_out(&mut self, own, meter)?,
                Subject::Endless(symbol) => {
                    let (from, to) = (self.always(), self.never(game));
                    Statement { symbol, from, to, grounds: Grounds::Rules(Vec::new()) }
                }
                Subject::Harmless(symbol) => {
                    let rules = game.grammar.rules(symbol).iter().enumerate();
                    let ending = rules.filter(|(_, rule)| attractor.ends(rule));
                    let ending = ending.map(|(index, rule)| (index, stalling(attractor, rule)));
                    let (from, to) = (self.always(), self.always());
                    Statement { symbol, from, to, grounds: Grounds::Rules(ending.collect()) }
                }
                Subject::Unreached(symbol) => {
                    let never = self.never(game);
                    Statement {
                        symbol,
                        from: never,
                        to: never,
                        grounds: Grounds::Parts(Vec::new()),
                    }
                }
            };
            let mut claim = Claim::new(symbol, from, to, Vec::new());
            match grounds {
                Grounds::Parts(parts) => {
                    claim.extends =
                        cite(&mut subjects, parts.into_iter().map(Subject::Own).collect());
                }
                Grounds::Rules(mut rules) => {
                    let all = game.grammar.rules(symbol).iter().enumerate();
                    let endless = all.filter(|(_, rule)| !attractor.ends(rule));
                    rules.extend(endless.map(|(index, rule)| (index, stalling(attractor, rule))));
                    // Claims are numbered as they are cited, which reads best in the rules' order.
                    rules.sort_unstable_by_key(|&(rule, _)| rule);
                    claim.rules.extend(
                        rules.into_iter().map(|(rule, it)| (rule, cite(&mut subjects, it))),
                    );
                }
            }
            meter.spend(32 * (1 + game.grammar.rules(symbol).len()))?;
            self.claims.push(claim);
        }
        Ok(self.finish(Player::Prover, start))
    }
}

/// Prover's proof that `form`, which refuter cannot force to end, never does.
pub(super) fn stalemate(
    game: &Game,
    attractor: &Attractor,
    form: &[Symbol],
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let start = stalling::<std::convert::Infallible>(attractor, form);
    Draft::new(Reading::IsOneOf).close(game, attractor, start, meter, |_, own, _| match own {})
}

fn stalling<S>(attractor: &Attractor, form: &[Symbol]) -> Vec<Subject<S>> {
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
