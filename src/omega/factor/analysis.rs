//! What can be told of a given automaton before any trace is read.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::interface::Outlook;
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::{Acceptance, Atom, Edge, Ltl, OmegaAutomaton};
use crate::omega::bdd::{Bdd, Bdds};

/// Events exclude each other, so a guard tests the number of the event, in this many bits.
const EVENT_BITS: usize = 32;

#[derive(Debug)]
pub(super) struct Analysis {
    pub(super) is_deterministic: bool,
    /// For each state. An open one has the condition for runs that stay in its strongly connected
    /// component, where fewer marks matter.
    pub(super) outlooks: Vec<Outlook>,
    pub(super) marks: usize,
}

pub(super) fn analyse(
    automaton: &OmegaAutomaton,
    first_mark: usize,
    conditions: &mut Bdds,
    meter: &mut Meter,
) -> Result<Analysis, Exhausted> {
    let mut guards = Guards::default();
    let (mut is_deterministic, mut is_complete) = (automaton.initial.len() <= 1, Vec::new());
    let mut graph = DiGraph::<(), ()>::new();
    automaton.edges.iter().for_each(|_| _ = graph.add_node(()));
    for (state, edges) in automaton.edges.iter().enumerate() {
        let (overlap, covered) = guards.overlap_and_cover(edges, meter)?;
        is_deterministic &= !overlap;
        is_complete.push(covered);
        graph.extend_with_edges(edges.iter().map(|edge| (state as u32, edge.target as u32)));
    }

    let acceptance = function_of(&automaton.acceptance, first_mark, conditions, meter)?;
    let mut outlooks = vec![None; automaton.edges.len()];
    // Each component comes after those that it leads to.
    for component in kosaraju_scc(&graph) {
        let states = Vec::from_iter(component.into_iter().map(NodeIndex::index));
        let edges = states.iter().flat_map(|&state| &automaton.edges[state]);
        let (inner, exits): (Vec<_>, Vec<_>) = edges.partition(|it| outlooks[it.target].is_none());
        let within = condition_on(&inner, acceptance, first_mark, conditions, meter)?;
        let is_always = |value| {
            (inner.is_empty() || within == Bdd::constant(value))
                && exits.iter().all(|it| outlooks[it.target] == Some(Outlook::Decided(value)))
        };
        let outlook = if is_always(false) {
            Outlook::Decided(false)
        } else if is_always(true) && states.iter().all(|&state| is_complete[state]) {
            Outlook::Decided(true)
        } else {
            Outlook::Open(within)
        };
        states.iter().for_each(|&state| outlooks[state] = Some(outlook));
    }
    let marks = automaton.edges.iter().flatten().flat_map(|edge| &edge.marks);
    let marks = marks.map(|mark| mark.index() + 1).max().unwrap_or(0);
    Ok(Analysis { is_deterministic, outlooks: outlooks.into_iter().flatten().collect(), marks })
}

fn function_of(
    acceptance: &Acceptance,
    first_mark: usize,
    conditions: &mut Bdds,
    meter: &mut Meter,
) -> Result<Bdd, Exhausted> {
    let (all, parts) = match acceptance {
        Acceptance::Inf(mark) => return Ok(conditions.literal(first_mark + mark.index(), true)),
        Acceptance::Fin(mark) => return Ok(conditions.literal(first_mark + mark.index(), false)),
        Acceptance::All(parts) => (true, parts),
        Acceptance::Any(parts) => (false, parts),
    };
    let parts = parts.iter().map(|part| function_of(part, first_mark, conditions, meter));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    conditions.join(all, &parts, meter)
}

/// `acceptance` for the runs that take only `edges`, with as few marks as is easily had.
fn condition_on(
    edges: &[&Edge],
    acceptance: Bdd,
    first_mark: usize,
    conditions: &mut Bdds,
    meter: &mut Meter,
) -> Result<Bdd, Exhausted> {
    let mut counts = FxHashMap::<usize, usize>::default();
    for mark in edges.iter().flat_map(|edge| &edge.marks) {
        *counts.entry(first_mark + mark.index()).or_default() += 1;
    }
    let condition = conditions.restrict(acceptance, meter, |mark| match counts.get(&mark) {
        None => Some(false),
        Some(&count) => (count == edges.len()).then_some(true),
    })?;
    let support = conditions.support(condition);
    let counts =
        |edge: &&Edge| edge.marks.iter().any(|it| support.contains(&(first_mark + it.index())));
    if edges.iter().all(counts) {
        // Some mark recurs. One that matters only in the absence of all others may as well.
        let literals = Vec::from_iter(support.iter().map(|&mark| conditions.literal(mark, true)));
        let some = conditions.join(false, &literals, meter)?;
        for &mark in &support {
            let simpler =
                conditions.restrict(condition, meter, |it| (it == mark).then_some(true))?;
            if conditions.and(simpler, some, meter)? == conditions.and(condition, some, meter)? {
                return Ok(simpler);
            }
        }
    }
    Ok(condition)
}

#[derive(Default)]
struct Guards {
    bdds: Bdds,
    events: FxHashMap<Atom, Bdd>,
}

impl Guards {
    /// Whether some moment meets two of `edges`, and whether every moment meets one.
    fn overlap_and_cover(
        &mut self,
        edges: &[Edge],
        meter: &mut Meter,
    ) -> Result<(bool, bool), Exhausted> {
        let defaults = edges.iter().filter(|edge| edge.guard.is_none()).count();
        let (mut overlap, mut covered) = (defaults > 1, Bdd::FALSE);
        for guard in edges.iter().filter_map(|edge| edge.guard.as_ref()) {
            let guard = self.function(guard, meter)?;
            overlap |= self.bdds.and(guard, covered, meter)? != Bdd::FALSE;
            covered = self.bdds.or(guard, covered, meter)?;
        }
        Ok((overlap, defaults > 0 || covered == Bdd::TRUE))
    }

    fn function(&mut self, guard: &Ltl, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        meter.spend(8)?;
        let operands = guard.operands().iter().map(|operand| self.function(operand, meter));
        let operands = operands.collect::<Result<Vec<_>, _>>()?;
        Ok(match *guard {
            Ltl::Constant(value) => Bdd::constant(value),
            Ltl::Atom(Atom::Condition(index)) => self.bdds.literal(EVENT_BITS + index, true),
            Ltl::Atom(event) => self.event(event),
            Ltl::Not(_) => self.bdds.not(operands[0], meter)?,
            _ => self.bdds.join(matches!(guard, Ltl::And(_)), &operands, meter)?,
        })
    }

    fn event(&mut self, event: Atom) -> Bdd {
        let number = self.events.len();
        *self.events.entry(event).or_insert_with(|| {
            (0..EVENT_BITS).rfold(Bdd::TRUE, |rest, bit| match number >> bit & 1 {
                1 => self.bdds.branch(bit, Bdd::FALSE, rest),
                _ => self.bdds.branch(bit, rest, Bdd::FALSE),
            })
        })
    }
}
