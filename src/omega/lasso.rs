//! What a goal means on a trace that repeats, straight from the definitions. It shares nothing with
//! the translation.

use std::sync::Arc;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};
use crate::game::ensure::{Acceptance, Ensure, Mark, Moment, OmegaAutomaton, Property};
use crate::game::ltl::{Connective, Ltl};

/// The trace `stem`, then `cycle` for ever. The cycle is not empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lasso<'a> {
    pub(crate) stem: &'a [Moment],
    pub(crate) cycle: &'a [Moment],
}

/// The part of a goal that a trace breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Breach {
    /// Its index in [`Ensure::requirements`].
    pub(crate) requirement: usize,
    /// The smallest conjunct that fails, unless the requirement is an automaton.
    pub(crate) part: Option<Ltl>,
    /// The first moment at which the body of a part `G …` is false, or at which an automaton has no
    /// edge left. It counts through the stem and then the cycle.
    pub(crate) moment: Option<usize>,
}

/// An edge of an automaton's product with a lasso.
type Arrow<'a> = (u32, u32, &'a [Mark]);

impl Lasso<'_> {
    /// `None` if the trace meets `ensure`.
    pub(crate) fn breach(
        &self,
        ensure: &Ensure,
        meter: &mut Meter,
    ) -> Result<Option<Breach>, Exhausted> {
        for (requirement, it) in ensure.requirements.iter().enumerate() {
            let (part, moment) = match &it.property {
                Property::Formula(formula) if !self.truth(formula, meter)?[0] => {
                    let (part, moment) = self.failing_part(formula, 0, meter)?;
                    (Some(part), moment)
                }
                Property::Automaton(automaton) if !self.is_accepted(automaton, meter)? => {
                    (None, self.dead_end(automaton))
                }
                _ => continue,
            };
            return Ok(Some(Breach { requirement, part, moment }));
        }
        Ok(None)
    }

    fn len(&self) -> usize {
        self.stem.len() + self.cycle.len()
    }

    fn moment(&self, at: usize) -> &Moment {
        self.stem.get(at).unwrap_or_else(|| &self.cycle[at - self.stem.len()])
    }

    fn after(&self, at: usize) -> usize {
        if at + 1 == self.len() { self.stem.len() } else { at + 1 }
    }

    /// Whether `formula` holds from each moment on.
    pub(crate) fn truth(&self, formula: &Ltl, meter: &mut Meter) -> Result<Vec<bool>, Exhausted> {
        meter.spend(16 + self.len())?;
        let operands = formula.operands().iter().map(|operand| self.truth(operand, meter));
        let x = operands.collect::<Result<Vec<_>, _>>()?;
        let each = |holds: &dyn Fn(usize) -> bool| Vec::from_iter((0..self.len()).map(holds));
        // The least or greatest solution of `truth[at] = step(at, truth[at + 1])`. Two laps of the
        // cycle reach it.
        let solve = |is_greatest: bool, step: &dyn Fn(usize, bool) -> bool| {
            let mut truth = vec![is_greatest; self.len()];
            for at in (self.stem.len()..self.len()).rev().chain((0..self.len()).rev()) {
                truth[at] = step(at, truth[self.after(at)]);
            }
            truth
        };
        let until = |at: usize, later: bool| x[1][at] || x[0][at] && later;
        let release = |at: usize, later: bool| x[1][at] && (x[0][at] || later);
        Ok(match formula {
            Ltl::Constant(value) => each(&|_| *value),
            Ltl::Atom(atom) => each(&|at| self.moment(at).holds(*atom)),
            Ltl::Not(_) => each(&|at| !x[0][at]),
            Ltl::And(_) => each(&|at| x.iter().all(|it| it[at])),
            Ltl::Or(_) => each(&|at| x.iter().any(|it| it[at])),
            Ltl::Next(_) => each(&|at| x[0][self.after(at)]),
            Ltl::Finally(_) => solve(false, &|at, later| x[0][at] || later),
            Ltl::Globally(_) => solve(true, &|at, later| x[0][at] && later),
            Ltl::Binary(Connective::Implies, _) => each(&|at| !x[0][at] || x[1][at]),
            Ltl::Binary(Connective::Iff, _) => each(&|at| x[0][at] == x[1][at]),
            Ltl::Binary(Connective::Xor, _) => each(&|at| x[0][at] != x[1][at]),
            Ltl::Binary(Connective::Until, _) => solve(false, &until),
            Ltl::Binary(Connective::WeakUntil, _) => solve(true, &until),
            Ltl::Binary(Connective::StrongRelease, _) => solve(false, &release),
            Ltl::Binary(Connective::Release, _) => solve(true, &release),
        })
    }

    /// A conjunct of `formula`, which is false at `at`, that is false there too.
    fn failing_part(
        &self,
        formula: &Ltl,
        at: usize,
        meter: &mut Meter,
    ) -> Result<(Ltl, Option<usize>), Exhausted> {
        Ok(match formula {
            Ltl::And(operands) => {
                for operand in operands.iter() {
                    if !self.truth(operand, meter)?[at] {
                        return self.failing_part(operand, at, meter);
                    }
                }
                unreachable!("a false conjunction has a false operand")
            }
            Ltl::Next(operand) => {
                let (part, moment) = self.failing_part(operand, self.after(at), meter)?;
                (Ltl::Next(Arc::new(part)), moment)
            }
            Ltl::Globally(body) => {
                let truth = self.truth(body, meter)?;
                let mut later = std::iter::successors(Some(at), |&it| Some(self.after(it)));
                let first = later.find(|&it| !truth[it]).expect("the search is endless");
                (Ltl::Globally(Arc::new(self.failing_part(body, first, meter)?.0)), Some(first))
            }
            Ltl::Binary(Connective::Implies, sides) => {
                let (part, moment) = self.failing_part(&sides[1], at, meter)?;
                (Ltl::binary(Connective::Implies, sides[0].clone(), part), moment)
            }
            _ => (formula.clone(), None),
        })
    }

    fn is_accepted(
        &self,
        automaton: &OmegaAutomaton,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let mut nodes =
            IndexSet::<_, FxBuildHasher>::from_iter(automaton.initial.iter().map(|&it| (it, 0)));
        let (mut arrows, mut next) = (Vec::new(), 0);
        while let Some(&(state, at)) = nodes.get_index(next) {
            meter.spend(16 + automaton.edges[state].len())?;
            for edge in automaton.edges_at(state, self.moment(at)) {
                let target = nodes.insert_full((edge.target, self.after(at))).0;
                arrows.push((next as u32, target as u32, &edge.marks[..]));
            }
            next += 1;
        }
        has_accepting_cycle(&arrows, &automaton.acceptance, None, meter)
    }

    /// The moment of the stem or of the cycle's first lap at which the last run ends.
    fn dead_end(&self, automaton: &OmegaAutomaton) -> Option<usize> {
        let mut states = automaton.initial.clone();
        (0..self.len()).find(|&at| {
            let edges = states.iter().flat_map(|&state| automaton.edges_at(state, self.moment(at)));
            states = edges.map(|edge| edge.target).collect();
            states.sort_unstable();
            states.dedup();
            states.is_empty()
        })
    }
}

/// Tries each strongly connected component with all its marks, and then without each mark that comes
/// after the one `dropped` last.
fn has_accepting_cycle(
    arrows: &[Arrow],
    acceptance: &Acceptance,
    dropped: Option<Mark>,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let graph = DiGraph::<(), ()>::from_edges(arrows.iter().map(|&(from, to, _)| (from, to)));
    meter.spend(16 * (1 + graph.node_count() + arrows.len()))?;
    let components = kosaraju_scc(&graph);
    let mut component_of = vec![0; graph.node_count()];
    for (index, nodes) in components.iter().enumerate() {
        nodes.iter().for_each(|node| component_of[node.index()] = index);
    }
    let mut inner = vec![Vec::new(); components.len()];
    for &arrow in
        arrows.iter().filter(|it| component_of[it.0 as usize] == component_of[it.1 as usize])
    {
        inner[component_of[arrow.0 as usize]].push(arrow);
    }
    for arrows in inner.iter().filter(|arrows| !arrows.is_empty()) {
        let marks =
            IndexSet::<Mark, FxBuildHasher>::from_iter(arrows.iter().flat_map(|it| it.2).copied());
        if acceptance.holds(&|mark| marks.contains(&mark)) {
            return Ok(true);
        }
        for &mark in marks.iter().filter(|&&mark| Some(mark) > dropped) {
            let rest = Vec::from_iter(arrows.iter().copied().filter(|it| !it.2.contains(&mark)));
            if has_accepting_cycle(&rest, acceptance, Some(mark), meter)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
