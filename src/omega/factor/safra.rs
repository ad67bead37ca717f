//! Determinises a given automaton: it is read as a Büchi automaton, and followed by Safra's trees
//! in Piterman's compact form.
//!
//! A tree holds the runs so far. A run that takes an accepting edge moves to a new child of its
//! node. When all runs of a node have moved on so, the node succeeds and takes them back. A trace
//! is accepted if some node lives for ever and succeeds again and again.

use std::collections::BTreeMap;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::analysis::Analysis;
use super::interface::{Factor, Outlook, Remainder};
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::{Acceptance, Mark, Moment, OmegaAutomaton};
use crate::omega::bdd::{Bdd, Bdds};
use crate::omega::formula::Formulas;

/// One way to be accepted.
#[derive(Clone, Debug, Default)]
struct Clause {
    finite: Vec<Mark>,
    infinite: Vec<Mark>,
}

fn clauses(acceptance: &Acceptance, meter: &mut Meter) -> Result<Vec<Clause>, Exhausted> {
    let mut found = Vec::new();
    match acceptance {
        Acceptance::Fin(mark) => found.push(Clause { finite: vec![*mark], infinite: Vec::new() }),
        Acceptance::Inf(mark) => found.push(Clause { finite: Vec::new(), infinite: vec![*mark] }),
        Acceptance::Any(parts) => {
            for part in parts {
                found.extend(clauses(part, meter)?);
            }
        }
        Acceptance::All(parts) => {
            found.push(Clause::default());
            for part in parts {
                let (firsts, seconds) = (std::mem::take(&mut found), clauses(part, meter)?);
                for (first, second) in
                    firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b)))
                {
                    meter.spend(64)?;
                    found.push(Clause {
                        finite: [&first.finite[..], &second.finite].concat(),
                        infinite: [&first.infinite[..], &second.infinite].concat(),
                    });
                }
            }
        }
    }
    Ok(found)
}

/// A state of the Büchi automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Run {
    state: usize,
    /// The clause that it has guessed, once the clause's finite marks are over.
    clause: Option<usize>,
    /// Which of the clause's infinite marks it waits for.
    awaited: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Tree {
    /// Of the nodes, oldest first. The root is its own.
    parents: Vec<usize>,
    /// Each with the deepest node that holds it.
    runs: Vec<(Run, usize)>,
    /// The most nodes that a tree has had so far. Only they need marks, and so priorities.
    width: usize,
}

#[derive(Debug)]
pub(super) struct Safra {
    automaton: Arc<OmegaAutomaton>,
    outlooks: Vec<Outlook>,
    clauses: Vec<Clause>,
    /// Node `i` sets the mark `2 i` after this when it dies, and the next when it succeeds.
    first_mark: usize,
    trees: IndexMap<Tree, Outlook, FxBuildHasher>,
}

impl Safra {
    pub(super) fn new(
        automaton: Arc<OmegaAutomaton>,
        analysis: Analysis,
        first_mark: usize,
        conditions: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (clauses, outlooks) = (clauses(&automaton.acceptance, meter)?, analysis.outlooks);
        let mut safra =
            Safra { automaton, outlooks, clauses, first_mark, trees: IndexMap::default() };
        let guesses = safra.clauses.iter().enumerate();
        let guesses = guesses.map(|(index, clause)| clause.finite.is_empty().then_some(index));
        let start = |clause| {
            safra.automaton.initial.iter().map(move |&state| Run { state, clause, awaited: 0 })
        };
        let runs = BTreeMap::from_iter(
            guesses.flat_map(start).filter(|run| safra.is_alive(run)).map(|run| (run, 0)),
        );
        safra.intern(
            Tree { parents: vec![0], runs: runs.into_iter().collect(), width: 1 },
            conditions,
        );
        Ok(safra)
    }

    fn is_alive(&self, run: &Run) -> bool {
        self.outlooks[run.state] != Outlook::Decided(false)
    }

    fn intern(&mut self, tree: Tree, conditions: &mut Bdds) -> u32 {
        let is_won = |(run, _): &(Run, usize)| self.outlooks[run.state] == Outlook::Decided(true);
        let outlook = if tree.runs.is_empty() || tree.runs.iter().any(is_won) {
            Outlook::Decided(!tree.runs.is_empty())
        } else {
            // The first mark that recurs must be a success. The root never dies here.
            Outlook::Open((1..2 * tree.width).rfold(Bdd::FALSE, |later, mark| {
                conditions.branch(self.first_mark + mark, later, Bdd::constant(mark % 2 == 1))
            }))
        };
        self.trees.insert_full(tree, outlook).0 as u32
    }

    /// Where `run` can go, and whether the edge is accepting.
    fn successors(&self, run: Run, moment: &Moment) -> Vec<(Run, bool)> {
        let mut found = Vec::new();
        for edge in self.automaton.edges_at(run.state, moment) {
            let run = Run { state: edge.target, ..run };
            let Some(Clause { finite, infinite }) = run.clause.map(|it| &self.clauses[it]) else {
                let guesses =
                    (0..self.clauses.len()).filter(|&it| !self.clauses[it].finite.is_empty());
                found.extend(
                    guesses.map(Some).chain([None]).map(|clause| (Run { clause, ..run }, false)),
                );
                continue;
            };
            if !finite.iter().any(|mark| edge.marks.contains(mark)) {
                let awaited =
                    (run.awaited..infinite.len()).find(|&it| !edge.marks.contains(&infinite[it]));
                found.push((Run { awaited: awaited.unwrap_or(0), ..run }, awaited.is_none()));
            }
        }
        found.retain(|(run, _)| self.is_alive(run));
        found
    }

    /// The next tree, and the first of the marks that its nodes set.
    fn after(
        &self,
        tree: &Tree,
        moment: &Moment,
        meter: &mut Meter,
    ) -> Result<(Tree, Option<usize>), Exhausted> {
        // Node `old + i` is the new child of node `i`.
        let old = tree.parents.len();
        let parents = Vec::from_iter(tree.parents.iter().copied().chain(0..old));
        // Of two nodes, a run stays in the older branch, and within a branch in the deeper node.
        let rank = |mut node: usize| {
            let mut path = vec![usize::MAX];
            while node != 0 {
                path.push(node);
                node = parents[node];
            }
            path.reverse();
            path
        };
        let mut runs = BTreeMap::new();
        for &(run, node) in &tree.runs {
            for (next, is_accepting) in self.successors(run, moment) {
                meter.spend(32 + old)?;
                let node = if is_accepting { old + node } else { node };
                let holder = runs.entry(next).or_insert(node);
                *holder = std::cmp::min_by_key(*holder, node, |&it| rank(it));
            }
        }

        let mut has_own = vec![false; 2 * old];
        runs.values().for_each(|&node| has_own[node] = true);
        let mut lives = has_own.clone();
        (1..2 * old).rev().for_each(|node| lives[parents[node]] |= lives[node]);
        let mark = (0..old).find(|&it| !has_own[it]).map(|it| 2 * it + usize::from(lives[it]));

        // A node without runs of its own takes back those below it.
        let (mut numbers, mut takes_back) = (vec![0; 2 * old], vec![false; 2 * old]);
        let mut kept = vec![0];
        takes_back[0] = !has_own[0];
        for node in (1..2 * old).filter(|&node| lives[node]) {
            let parent = parents[node];
            takes_back[node] = takes_back[parent] || !has_own[node];
            numbers[node] = if takes_back[parent] { numbers[parent] } else { kept.len() };
            kept.extend((!takes_back[parent]).then_some(numbers[parent]));
        }
        let runs = runs.into_iter().map(|(run, node)| (run, numbers[node])).collect();
        Ok((Tree { width: tree.width.max(kept.len()), parents: kept, runs }, mark))
    }

    fn tree(&self, state: u32) -> &Tree {
        self.trees.get_index(state as usize).expect("it was made here").0
    }
}

impl Factor for Safra {
    fn initial(&self) -> u32 {
        0
    }

    /// Every node has a run of its own.
    fn marks(&self) -> usize {
        let phases: usize = self.clauses.iter().map(|clause| clause.infinite.len().max(1)).sum();
        2 * self.automaton.edges.len().max(1) * (phases + 1)
    }

    fn outlook(&self, state: u32) -> Outlook {
        self.trees[state as usize]
    }

    fn step(
        &mut self,
        state: u32,
        moment: &Moment,
        marks: &mut FixedBitSet,
        conditions: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<u32, Exhausted> {
        let (tree, mark) = self.after(self.tree(state), moment, meter)?;
        marks.extend(mark.map(|mark| self.first_mark + mark));
        Ok(self.intern(tree, conditions))
    }

    fn remainder(&self, state: u32, _: &mut Formulas) -> Remainder {
        let runs = self.tree(state).runs.iter();
        let mut names =
            Vec::from_iter(runs.map(|(run, _)| self.automaton.names[run.state].clone()));
        names.dedup();
        Remainder::States(names)
    }
}
