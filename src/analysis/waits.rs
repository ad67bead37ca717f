//! The plays that follow the winner's strategy, and how long an obligation stays open in them.

use indexmap::{IndexMap, IndexSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;

use crate::board::{Status, Turn};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::ensure::{Ltl, Moment};
use crate::game::ltl::Connective;
use crate::omega::{Lasso, Owed};
use crate::solve::pushdown::{Solver, Strategy};

const MOST_POSITIONS: usize = 2000;
/// Recursion reaches this depth with few positions, and each costs time for its stack.
const MOST_PLIES: usize = 100;

/// A graph of positions, numbered breadth first.
pub(crate) struct StrategyPlays {
    pub(crate) positions: Vec<Visited>,
    /// Unless the graph is complete, it holds all plays for this many moves.
    pub(crate) horizon: Option<usize>,
}

pub(crate) struct Visited {
    pub(crate) turn: Turn,
    pub(crate) owed: Vec<Owed>,
    /// The winner's one move, or all of the loser's. Empty beyond the horizon.
    pub(crate) moves: Vec<Step>,
}

pub(crate) struct Step {
    pub(crate) option: usize,
    target: usize,
    moments: Vec<Moment>,
}

/// A formula that prover owes at some position, and that something has yet to happen for.
pub(crate) struct Wait {
    pub(crate) formula: Ltl,
    pub(crate) length: WaitLength,
    /// The most moves for which it stays open, if it is open at the first position and all of those
    /// moves are within the horizon.
    pub(crate) from_first: Option<usize>,
    /// The moves that end it, each as a position and an option.
    pub(crate) ended_by: Vec<(usize, usize)>,
}

pub(crate) enum WaitLength {
    /// In moves.
    AtMost(usize),
    /// It stays open while these moments repeat. Prover wins that play all the same.
    Endless(Vec<Moment>),
}

impl StrategyPlays {
    /// `turn` is of the board that `solver` solves.
    pub(crate) fn new(solver: &Solver, turn: &Turn, budget: &Budget) -> Result<Self, Exhausted> {
        let start = turn.configuration().expect("a board with a solver has an arena");
        Self::following(solver.strategy(start, budget)?, turn, budget)
    }

    /// `strategy` stands at `turn`.
    pub(crate) fn following(
        strategy: Strategy,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (arena, _) = turn.in_arena().expect("a board with a solver has an arena");
        let first = (strategy, turn.clone());
        let mut found = IndexMap::<_, _, FxBuildHasher>::from_iter([first]);
        let mut plays = StrategyPlays { positions: Vec::new(), horizon: None };
        while let Some((strategy, here)) = found.get_index(plays.positions.len()) {
            let (strategy, here, mut moves) = (strategy.clone(), here.clone(), Vec::new());
            let options = strategy.option().map_or(0..here.option_count(), |own| own..own + 1);
            let plies = here.ply() - turn.ply();
            if found.len() + options.len() > MOST_POSITIONS || plies == MOST_PLIES {
                plays.horizon = plays.horizon.or((!options.is_empty()).then_some(plies));
            }
            for option in options.filter(|_| plays.horizon.is_none()) {
                let moments = arena.moments(strategy.configuration(), option, budget)?.moments;
                let entry = found.entry(strategy.after(option, budget)?);
                moves.push(Step { option, target: entry.index(), moments });
                if let indexmap::map::Entry::Vacant(entry) = entry {
                    entry.insert(here.after(option, budget)?);
                }
            }
            let owed = here.player().map(|_| arena.owed(strategy.configuration()));
            plays.positions.push(Visited { turn: here, owed: owed.unwrap_or_default(), moves });
        }
        Ok(plays)
    }

    /// In the order in which they are met.
    pub(crate) fn waits(&self, meter: &mut Meter) -> Result<Vec<Wait>, Exhausted> {
        let formulas =
            self.positions.iter().flat_map(|it| &it.owed).filter_map(|owed| match owed {
                Owed::Formula(Some(formula)) if is_wait(formula) => Some(formula),
                _ => None,
            });
        let formulas = IndexSet::<_, FxBuildHasher>::from_iter(formulas);
        formulas.into_iter().map(|formula| self.wait(formula, meter)).collect()
    }

    fn wait(&self, formula: &Ltl, meter: &mut Meter) -> Result<Wait, Exhausted> {
        let owed = Owed::Formula(Some(formula.clone()));
        let is_open = Vec::from_iter(self.positions.iter().map(|it| it.owed.contains(&owed)));
        // The moves during which the wait goes on.
        let (mut graph, mut ended_by) = (DiGraph::<(), &[Moment]>::new(), Vec::new());
        self.positions.iter().for_each(|_| _ = graph.add_node(()));
        for (at, position) in self.positions.iter().enumerate().filter(|&(at, _)| is_open[at]) {
            for Step { option, target, moments } in &position.moves {
                meter.spend(64)?;
                let is_met = match awaited(formula).filter(|_| !moments.is_empty()) {
                    Some(it) => {
                        Lasso { stem: &[], cycle: moments }.truth(it, meter)?.contains(&true)
                    }
                    None => false,
                };
                let is_last = matches!(self.positions[*target].turn.status(), Status::Endless(_));
                match (is_met, is_open[*target]) {
                    (false, _) if is_last => _ = graph.add_edge(node(at), node(at), moments),
                    (false, true) => _ = graph.add_edge(node(at), node(*target), moments),
                    _ => ended_by.push((at, *option)),
                }
            }
        }
        let (length, from_first) = match longest_paths(&graph) {
            Ok(lengths) => {
                let is_known = is_open[0] && self.horizon.is_none_or(|plies| lengths[0] <= plies);
                let longest = lengths.iter().copied().max().unwrap_or(0);
                (WaitLength::AtMost(longest), is_known.then_some(lengths[0]))
            }
            Err(cycle) => (WaitLength::Endless(cycle), None),
        };
        Ok(Wait { formula: formula.clone(), length, from_first, ended_by })
    }
}

fn node(position: usize) -> NodeIndex {
    NodeIndex::new(position)
}

/// For each node, the nodes of the longest path from it; or else the moments of a cycle.
fn longest_paths(graph: &DiGraph<(), &[Moment]>) -> Result<Vec<usize>, Vec<Moment>> {
    let mut lengths = vec![0; graph.node_count()];
    // Components come after those that they lead to.
    for component in kosaraju_scc(graph) {
        let first = component[0];
        if component.len() == 1 && !graph.contains_edge(first, first) {
            let rest = graph.neighbors(first).map(|next| lengths[next.index()]).max();
            lengths[first.index()] = 1 + rest.unwrap_or(0);
            continue;
        }
        let mut path = IndexSet::<_, FxBuildHasher>::from_iter([first]);
        let start = loop {
            let inside = graph.neighbors(path[path.len() - 1]).filter(|it| component.contains(it));
            if let (start, false) =
                path.insert_full(inside.min().expect("the component has a cycle"))
            {
                break start;
            }
        };
        let cycle = Vec::from_iter(path.iter().skip(start).chain([&path[start]]).copied());
        let edges = cycle.windows(2).filter_map(|pair| graph.find_edge(pair[0], pair[1]));
        return Err(edges.flat_map(|edge| graph[edge]).cloned().collect());
    }
    Ok(lengths)
}

/// Whether the formula asks for something to happen at last.
pub(crate) fn is_wait(formula: &Ltl) -> bool {
    use Connective::{StrongRelease, Until};
    matches!(formula, Ltl::Finally(_) | Ltl::Binary(Until | StrongRelease, _))
        || formula.operands().iter().any(is_wait)
}

/// What ends the wait at a single moment, as `x` does in `F x`, `G F x` and `a U x`.
fn awaited(formula: &Ltl) -> Option<&Ltl> {
    let target = match formula {
        Ltl::Globally(body) if let Ltl::Finally(target) = &**body => target,
        Ltl::Finally(target) => target,
        Ltl::Binary(Connective::Until, sides) => &sides[1],
        _ => return None,
    };
    is_about_one_moment(target).then_some(target)
}

fn is_about_one_moment(formula: &Ltl) -> bool {
    use Connective::{Iff, Implies, Xor};
    let is_boolean = match formula {
        Ltl::Next(_) | Ltl::Finally(_) | Ltl::Globally(_) => false,
        Ltl::Binary(connective, _) => matches!(connective, Implies | Iff | Xor),
        _ => true,
    };
    is_boolean && formula.operands().iter().all(is_about_one_moment)
}
