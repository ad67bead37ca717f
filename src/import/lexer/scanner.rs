//! A lexer's rules as one deterministic automaton, whose states are lists of threads.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::continuations::Conditions;
use super::threads::{Runner, Thread};
use crate::format::limits::{Exceeded, Limit, STEPS};

/// For one set of rules that compete.
pub(super) struct Scanner {
    /// For each state, the state after each block that it can read.
    pub(super) edges: Vec<Vec<(usize, usize)>>,
    sources: Vec<Vec<usize>>,
    /// By rule: the states at which it can end a token, each with an index of its conditions.
    pub(super) matches: FxHashMap<usize, Vec<(usize, usize)>>,
    /// For each context.
    pub(super) starts: Vec<usize>,
}

impl Scanner {
    pub(super) fn new(
        runner: &Runner,
        rules: &[usize],
        conditions: &mut Conditions,
        limit: Limit,
    ) -> Result<Self, Exceeded> {
        let mut states = IndexSet::<Vec<Thread>, FxBuildHasher>::default();
        let start = |context| states.insert_full(runner.start(rules, context)).0;
        let starts = (0..runner.context_count()).map(start).collect();
        let (edges, sources, matches) = Default::default();
        let mut scanner = Scanner { edges, sources, matches, starts };
        // Most blocks take a state's threads to the same nodes.
        let (mut settled, mut work) = (FxHashMap::default(), STEPS.tally());
        while let Some(threads) = states.get_index(scanner.edges.len()).cloned() {
            for (rule, its_conditions) in runner.matches(&threads) {
                let found = (scanner.edges.len(), conditions.insert_full(its_conditions).0);
                scanner.matches.entry(rule).or_default().push(found);
            }
            let mut edges = Vec::new();
            for (block, &context) in runner.context_of_block.iter().enumerate() {
                let advanced = runner.advance(&threads, block);
                work.add(advanced.len())?;
                if !advanced.is_empty() {
                    let next = settled.entry((advanced, context)).or_insert_with_key(|key| {
                        states.insert_full(runner.settle(key.0.clone(), context)).0
                    });
                    edges.push((block, *next));
                }
            }
            limit.check(states.len())?;
            scanner.edges.push(edges);
        }
        scanner.sources = vec![Vec::new(); states.len()];
        for (source, edges) in scanner.edges.iter().enumerate() {
            edges.iter().for_each(|&(_, target)| scanner.sources[target].push(source));
        }
        scanner.sources.iter_mut().for_each(Vec::dedup);
        Ok(scanner)
    }

    pub(super) fn looks_behind(&self) -> bool {
        self.starts.iter().any(|&start| start != self.starts[0])
    }

    pub(super) fn matches_nothing(&self, rule: usize) -> bool {
        self.matches.get(&rule).into_iter().flatten().any(|&(state, _)| state == self.starts[0])
    }

    /// For each state, whether one of `targets` can be reached from it.
    pub(super) fn leading_to(&self, targets: impl Iterator<Item = usize>) -> Vec<bool> {
        let (mut is_live, mut pending) = (vec![false; self.edges.len()], Vec::from_iter(targets));
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_live[state], true) {
                pending.extend(&self.sources[state]);
            }
        }
        is_live
    }
}
