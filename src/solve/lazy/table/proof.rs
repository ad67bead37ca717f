//! Reading a proof out of the table.

use rustc_hash::FxHashMap;

use super::entries::{Citation, EntryId, FactId, SlotId};
use super::fixpoint::{Root, Table};
use crate::budget::{Exhausted, Meter};
use crate::game::{NonTerminal, Player, non_terminals_in};
use crate::solve::lazy::families::Family;
use crate::solve::proof::{Draft, DraftRule, Statement, Subject};
use crate::solve::{ConditionId, Proof};

/// The proof of a root's verdict.
pub(crate) fn extract(table: &Table, root: &Root, meter: &mut Meter) -> Result<Proof, Exhausted> {
    let winner = table.verdict(root).expect("the root has a verdict");
    let conditions = Conditions { table, winner, known: FxHashMap::default() };
    match winner {
        Player::Refuter => for_refuter(conditions, root, meter),
        Player::Prover => for_prover(conditions, root, meter),
    }
}

/// Refuter's claims are the facts that the root's value rests on.
fn for_refuter(
    mut conditions: Conditions,
    root: &Root,
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let (table, entries) = (conditions.table, conditions.table.entries());
    let history =
        std::iter::successors(entries.latest_fact(root.entry), |&it| entries.fact(it).earlier);
    let winning = history
        .take_while(|&fact| table.values().holds(entries.fact(fact).value, &root.states))
        .last()
        .expect("refuter wins the root");
    let (_, start) = rules_cited(table, winning).swap_remove(0);
    let draft = Draft::new(table.values().reading(Player::Refuter));
    draft.close(
        table.game(),
        table.attractor(),
        Player::Refuter,
        start,
        meter,
        |draft, id, meter| {
            let fact = entries.fact(id);
            let key = entries.key(fact.entry);
            let symbol = key.symbol.expect("nothing reads a root");
            let (from, to) = (
                conditions.of(fact.value, draft, meter)?,
                conditions.of(key.target, draft, meter)?,
            );
            let (extends, rules) = (Vec::from_iter(fact.earlier), Some(rules_cited(table, id)));
            Ok(Statement { extends, rules, ..Statement::new(symbol, from, to) })
        },
    )
}

fn rules_cited(table: &Table, fact: FactId) -> Vec<DraftRule<FactId>> {
    let mut rules: Vec<DraftRule<FactId>> = Vec::new();
    for &citation in table.entries().citations(fact) {
        match (citation, rules.last_mut()) {
            (Citation::Rule(rule), _) => rules.push((rule as usize, Vec::new())),
            (Citation::Fact(fact), Some((_, facts))) => facts.push(Subject::Own(fact)),
            (Citation::Fact(_), None) => unreachable!("citations begin with a rule"),
        }
    }
    rules
}

/// What one of prover's claims is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Topic {
    /// Outside this settled entry's value, she keeps out of its target.
    Entry(EntryId),
    /// The same for the bottom target, which has no entries: refuter loses however it ends.
    Bottom(NonTerminal),
}

/// Prover's claims are the settled entries below the root.
fn for_prover(
    mut conditions: Conditions,
    root: &Root,
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let (table, values) = (conditions.table, conditions.table.values());
    let start = table.heads(root.entry).flat_map(|head| read_by(table, head)).collect();
    let draft = Draft::new(values.reading(Player::Prover));
    draft.close(
        table.game(),
        table.attractor(),
        Player::Prover,
        start,
        meter,
        |draft, topic, meter| {
            let (symbol, value, target) = match topic {
                Topic::Entry(entry) => {
                    let key = table.entries().key(entry);
                    (key.symbol.expect("nothing reads a root"), table.value(entry), key.target)
                }
                Topic::Bottom(x) => (x, values.bottom(), values.bottom()),
            };
            let rules = (value != values.top()).then(|| rules_of(table, topic));
            let (from, to) =
                (conditions.of(value, draft, meter)?, conditions.of(target, draft, meter)?);
            Ok(Statement { rules, ..Statement::new(symbol, from, to) })
        },
    )
}

fn rules_of(table: &Table, topic: Topic) -> Vec<DraftRule<Topic>> {
    match topic {
        Topic::Entry(entry) => {
            let rule = |head| table.steps().get(table.entries().slot(head).step).rule as usize;
            table.heads(entry).map(|head| (rule(head), read_by(table, head))).collect()
        }
        Topic::Bottom(x) => {
            let rules = table.game().grammar.rules(x).iter().enumerate();
            let cite =
                |rule| non_terminals_in(rule).map(|y| Subject::Own(Topic::Bottom(y))).collect();
            let ending = rules.filter(|(_, rule)| table.attractor().ends(rule));
            ending.map(|(index, rule)| (index, cite(rule))).collect()
        }
    }
}

fn read_by(table: &Table, head: SlotId) -> Vec<Subject<Topic>> {
    let topics = table.tail(head).filter_map(|slot| match slot.reads {
        Some(entry) => Some(Topic::Entry(entry)),
        None => table.steps().get(slot.step).symbol.map(Topic::Bottom),
    });
    topics.map(Subject::Own).collect()
}

/// The table's families as the conditions of one player's proof: for prover, their complements.
struct Conditions<'t> {
    table: &'t Table,
    winner: Player,
    known: FxHashMap<Family, ConditionId>,
}

impl Conditions<'_> {
    fn of(
        &mut self,
        family: Family,
        draft: &mut Draft,
        meter: &mut Meter,
    ) -> Result<ConditionId, Exhausted> {
        if let Some(&known) = self.known.get(&family) {
            return Ok(known);
        }
        let sets = self.table.values().listed(family, self.winner, draft);
        meter.spend(self.table.game().automaton.state_count() / 8 + 16 * sets.len())?;
        Ok(*self.known.entry(family).or_insert(draft.condition(sets)))
    }
}
