//! Reading a proof out of the table.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Grounds, Statement, Subject};
use super::families::Family;
use super::table::{Entry, EntryId, FactId, Ground, Root, SlotId, Table};
use crate::budget::{Exhausted, Meter};
use crate::game::{NonTerminal, Player, non_terminals_in};
use crate::solve::{Claim, ClaimId, ConditionId, Proof};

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

    let (mut conditions, mut draft) = Conditions::new(table, Player::Refuter);
    for id in used {
        let fact = &table.facts[id.index()];
        let key = table.entries[fact.entry.index()].key;
        let extends = cite(Vec::from_iter(fact.earlier));
        let rules: Vec<_> =
            rules_of(id).into_iter().map(|(rule, facts)| (rule, cite(facts))).collect();
        let symbol = key.symbol.expect("nothing reads a root");
        let from = conditions.of(fact.value, &mut draft, meter)?;
        let to = conditions.of(key.target, &mut draft, meter)?;
        let claim = Claim { extends, ..Claim::new(symbol, from, to, rules) };
        draft.claims.push(claim.levelled(&draft.claims));
    }
    Ok(draft.finish(Player::Refuter, cite(start)))
}

/// What one of prover's claims from the table is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Topic {
    /// Outside this settled entry's value, she keeps out of its target.
    Entry(EntryId),
    /// The same for the bottom target, which has no entries: refuter loses however it ends.
    Bottom(NonTerminal),
}

/// Prover's proof: the settled entries below `root`.
pub(super) fn for_prover(
    table: &Table,
    root: &Root,
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let start = table.heads_of(root.entry).flat_map(|head| read_by(table, head)).collect();
    let (mut conditions, draft) = Conditions::new(table, Player::Prover);
    draft.close(&table.game, &table.attractor, start, meter, |draft, topic, meter| {
        let (symbol, value, target) = match topic {
            Topic::Entry(id) => {
                let Entry { key, fact, .. } = table.entries[id.index()];
                (key.symbol.expect("nothing reads a root"), table.value_of(fact), key.target)
            }
            Topic::Bottom(x) => (x, table.values.bottom(), table.values.bottom()),
        };
        let grounds = match value == table.values.top() {
            true => Grounds::Parts(Vec::new()),
            false => Grounds::Rules(rules_of(table, topic)),
        };
        let (from, to) =
            (conditions.of(value, draft, meter)?, conditions.of(target, draft, meter)?);
        Ok(Statement { symbol, from, to, grounds })
    })
}

fn rules_of(table: &Table, topic: Topic) -> Vec<(usize, Vec<Subject<Topic>>)> {
    match topic {
        Topic::Entry(id) => {
            let rule = |head: SlotId| table.program.step(table.slots[head.index()].step).rule;
            table.heads_of(id).map(|head| (rule(head) as usize, read_by(table, head))).collect()
        }
        Topic::Bottom(x) => {
            let rules = table.game.grammar.rules(x).iter().enumerate();
            let cite =
                |rule| non_terminals_in(rule).map(|y| Subject::Own(Topic::Bottom(y))).collect();
            let ending = rules.filter(|(_, rule)| table.attractor.ends(rule));
            ending.map(|(index, rule)| (index, cite(rule))).collect()
        }
    }
}

fn read_by(table: &Table, head: SlotId) -> Vec<Subject<Topic>> {
    let topics = table.tail_of(head).filter_map(|slot| match slot.reads {
        Some(entry) => Some(Topic::Entry(entry)),
        None => table.program.step(slot.step).symbol.map(Topic::Bottom),
    });
    topics.map(Subject::Own).collect()
}

/// The table's values as the conditions of one player's proof: for prover, their complements.
struct Conditions<'t> {
    table: &'t Table,
    is_complement: bool,
    known: FxHashMap<Family, ConditionId>,
}

impl<'t> Conditions<'t> {
    fn new(table: &'t Table, winner: Player) -> (Self, Draft) {
        let is_complement = (winner == Player::Prover) != table.values.is_complemented();
        let draft = Draft::new(table.values.families.reading(is_complement));
        (Conditions { table, is_complement, known: FxHashMap::default() }, draft)
    }

    fn of(
        &mut self,
        value: Family,
        draft: &mut Draft,
        meter: &mut Meter,
    ) -> Result<ConditionId, Exhausted> {
        if let Some(&known) = self.known.get(&value) {
            return Ok(known);
        }
        let sets = self.table.values.families.listed(value, self.is_complement, draft);
        meter.spend(sets.len() * (8 + self.table.game.automaton.state_count() / 64))?;
        Ok(*self.known.entry(value).or_insert(draft.condition(sets)))
    }
}
