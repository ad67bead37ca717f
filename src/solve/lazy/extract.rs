//! Reading a proof out of the table.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::families::Family;
use super::table::{EntryId, FactId, Ground, Root, SlotId, Table};
use crate::budget::{Exhausted, Meter};
use crate::game::{NonTerminal, Player, StateSet, Symbol, non_terminals_in};
use crate::solve::{Claim, ClaimId, Proof};

/// Refuter's proof: the facts that the root's value rests on, in the order they were found.
pub(super) fn for_refuter(
    table: &Table,
    root: &Root,
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let rules_of = |fact: FactId| {
        let grounds = &table.facts[fact.index()].grounds;
        let mut rules: Vec<(usize, Vec<FactId>)> = Vec::new();
        for &ground in &table.grounds[grounds.start as usize..grounds.end as usize] {
            match (ground, rules.last_mut()) {
                (Ground::Rule(rule), _) => rules.push((rule as usize, Vec::new())),
                (Ground::Fact(fact), Some((_, facts))) => facts.push(fact),
                (Ground::Fact(_), None) => unreachable!("grounds begin with a rule"),
            }
        }
        rules
    };
    let latest = table.entries[root.entry.index()].fact;
    let winning = std::iter::successors(latest, |fact| table.facts[fact.index()].earlier)
        .take_while(|&fact| table.values.holds(table.value_of(Some(fact)), &root.states))
        .last()
        .expect("refuter wins the root");
    let (_, start) = rules_of(winning).swap_remove(0);

    let (mut used, mut open) = (BTreeSet::new(), start.clone());
    while let Some(fact) = open.pop() {
        meter.spend(32)?;
        if used.insert(fact) {
            open.extend(table.facts[fact.index()].earlier);
            open.extend(rules_of(fact).into_iter().flat_map(|(_, facts)| facts));
        }
    }
    let ids: FxHashMap<_, _> = used.iter().zip(0..).map(|(&f, at)| (f, ClaimId::new(at))).collect();
    let cite = |facts: Vec<FactId>| facts.iter().map(|fact| ids[fact]).collect::<Vec<_>>();

    let mut draft = Draft::new(table);
    for id in used {
        let fact = &table.facts[id.index()];
        let key = table.entries[fact.entry.index()].key;
        let extends = cite(Vec::from_iter(fact.earlier));
        let rules: Vec<_> =
            rules_of(id).into_iter().map(|(rule, facts)| (rule, cite(facts))).collect();
        let symbol = key.symbol.expect("nothing reads a root");
        let (from, to) = (draft.condition(fact.value), draft.condition(key.target));
        let claim = Claim { extends, ..Claim::new(symbol, from, to, rules) };
        draft.claims.push(claim.levelled(&draft.claims));
    }
    draft.finish(Player::Refuter, cite(start), meter)
}

/// What one of prover's claims says.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    /// Outside this settled entry's value, she keeps out of its target.
    Entry(EntryId),
    /// She can keep the non-terminal from ending.
    Endless(NonTerminal),
    /// It does not matter how the non-terminal ends, as something endless follows.
    Harmless(NonTerminal),
    /// Nothing: the non-terminal stands behind something endless.
    Unreached(NonTerminal),
}

/// Prover's proof: the settled entries below `root`, or with no root, that `form` never ends.
pub(super) fn for_prover(
    table: &Table,
    form: &[Symbol],
    root: Option<&Root>,
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let mut subjects = IndexSet::<Subject, FxBuildHasher>::default();
    let start = match root.and_then(|root| table.heads_of(root.entry).next()) {
        Some(head) => read_by(table, head),
        None => stalling(table, form),
    };
    let cite = |subjects: &mut IndexSet<_, _>, cited: Vec<Subject>| -> Vec<ClaimId> {
        cited.into_iter().map(|subject| ClaimId::new(subjects.insert_full(subject).0)).collect()
    };
    let start = cite(&mut subjects, start);
    let mut draft = Draft::new(table);
    // Conditions are refuter's values, read as their complements.
    let (always, never) = (table.values.bottom(), table.values.top());
    while let Some(&subject) = subjects.get_index(draft.claims.len()) {
        let (symbol, from, to) = match subject {
            Subject::Entry(id) => {
                let entry = &table.entries[id.index()];
                let symbol = entry.key.symbol.expect("nothing reads a root");
                (symbol, table.value_of(entry.fact), entry.key.target)
            }
            Subject::Endless(x) => (x, always, never),
            Subject::Harmless(x) => (x, always, always),
            Subject::Unreached(x) => (x, never, never),
        };
        let rules = if from == never { Vec::new() } else { grounds(table, subject, symbol) };
        meter.spend(32 * (1 + rules.len()))?;
        let rules =
            rules.into_iter().map(|(rule, cited)| (rule, cite(&mut subjects, cited))).collect();
        let (from, to) = (draft.condition(from), draft.condition(to));
        draft.claims.push(Claim::new(symbol, from, to, rules));
    }
    draft.finish(Player::Prover, start, meter)
}

/// The rules of `x` that prover's claim about `subject` rests on.
fn grounds(table: &Table, subject: Subject, x: NonTerminal) -> Vec<(usize, Vec<Subject>)> {
    let rules = table.game.grammar.rules(x).iter().enumerate();
    let endless = rules.clone().filter(|(_, rule)| !table.attractor.ends(rule));
    let endless = endless.map(|(index, rule)| (index, stalling(table, rule)));
    match subject {
        Subject::Entry(id) => {
            let rule = |head: SlotId| table.program.step(table.slots[head.index()].step).rule;
            let ending = table.heads_of(id).map(|head| (rule(head) as usize, read_by(table, head)));
            let mut all: Vec<_> = ending.chain(endless).collect();
            // Claims are numbered as they are cited, which reads best in the order of the rules.
            all.sort_unstable_by_key(|&(rule, _)| rule);
            all
        }
        Subject::Endless(_) => endless.collect(),
        Subject::Harmless(_) | Subject::Unreached(_) => rules
            .map(|(index, rule)| (index, non_terminals_in(rule).map(Subject::Harmless).collect()))
            .collect(),
    }
}

fn read_by(table: &Table, head: SlotId) -> Vec<Subject> {
    let subjects = table.tail_of(head).filter_map(|slot| match slot.reads {
        Some(entry) => Some(Subject::Entry(entry)),
        None => table.program.step(slot.step).symbol.map(Subject::Harmless),
    });
    subjects.collect()
}

fn stalling(table: &Table, form: &[Symbol]) -> Vec<Subject> {
    let mut is_reached = true;
    let subject = |x| match table.attractor.level(x) {
        _ if !is_reached => Subject::Unreached(x),
        Some(_) => Subject::Harmless(x),
        None => {
            is_reached = false;
            Subject::Endless(x)
        }
    };
    non_terminals_in(form).map(subject).collect()
}

struct Draft<'t> {
    table: &'t Table,
    families: IndexSet<Family, FxBuildHasher>,
    claims: Vec<Claim>,
}

impl<'t> Draft<'t> {
    fn new(table: &'t Table) -> Self {
        Draft { table, families: IndexSet::default(), claims: Vec::new() }
    }

    fn condition(&mut self, family: Family) -> usize {
        self.families.insert_full(family).0
    }

    fn finish(
        self,
        winner: Player,
        start: Vec<ClaimId>,
        meter: &mut Meter,
    ) -> Result<Proof, Exhausted> {
        let values = &self.table.values;
        let mut obstacles = IndexSet::<StateSet, FxBuildHasher>::default();
        let mut conditions = Vec::with_capacity(self.families.len());
        for family in self.families {
            let sets = values.families.obstacles(family);
            meter.spend(sets.iter().map(|set| 8 + set.words().len()).sum())?;
            conditions
                .push(sets.into_iter().map(|set| obstacles.insert_full(set).0 as u32).collect());
        }
        Ok(Proof {
            winner,
            must_miss: (winner == Player::Refuter) != values.is_complemented(),
            subsets: values.families.subsets().cloned(),
            obstacles: obstacles.into_iter().collect(),
            conditions,
            claims: self.claims,
            start,
        })
    }
}
