//! The rules for the words of `a` that an automaton for `b` does not accept.
//!
//! A non-terminal gets a copy for each way in which its word can take the automaton from one
//! state to another. These are found from the top, as in Earley's parser, so only those that a
//! derivation uses are made. An exception may lie within `a`, even itself; so several runs go on
//! at once, one for each exception that is open, and those in the same state are followed as one.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rules::{Form, Rules};
use crate::format::limits::{Exceeded, STEPS, Tally};
use crate::format::regex::Nfa;
use crate::game::{Letter, NonTerminal, Player, Symbol};

/// An exception, and the state of its automaton. `None` once that can accept no more.
type Run = Option<(NonTerminal, usize)>;
/// An index into `runs`.
type Runs = usize;

/// A place in a rule of a call, and the runs there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    call: usize,
    rule: usize,
    dot: usize,
    runs: Runs,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Unchanged(Symbol),
    /// The copy for an index into `results`.
    Copy(usize),
    /// What leads to an index into `nodes`, where there are several ways.
    Prefix(usize),
}

#[derive(Default)]
struct Call {
    waiting: Vec<usize>,
    results: Vec<usize>,
}

pub(super) struct Product<'g> {
    /// The automaton of each exception that is not yet resolved.
    automata: &'g FxHashMap<NonTerminal, Nfa>,
    atoms: &'g [Vec<Letter>],
    runs: IndexSet<Vec<Run>, FxBuildHasher>,
    /// By non-terminal and the runs before it.
    calls: IndexMap<(NonTerminal, Runs), Call, FxBuildHasher>,
    /// Each with the nodes and steps that lead to it.
    nodes: IndexMap<Node, Vec<(usize, Step)>, FxBuildHasher>,
    /// By call and the runs after it: the nodes at the ends of rules.
    results: IndexMap<(usize, Runs), Vec<usize>, FxBuildHasher>,
    work: Tally,
}

impl<'g> Product<'g> {
    pub(super) fn explore(
        exception: NonTerminal,
        rules: &Rules,
        automata: &'g FxHashMap<NonTerminal, Nfa>,
        atoms: &'g [Vec<Letter>],
    ) -> Result<Self, Exceeded> {
        let (runs, calls, nodes, results) = Default::default();
        let work = STEPS.lowered_to(STEPS.most / 10).tally();
        let mut product = Product { automata, atoms, runs, calls, nodes, results, work };
        product.call(exception, Vec::new(), rules);
        let mut next = 0;
        while next < product.nodes.len() {
            product.visit(next, rules);
            product.work.add(1)?;
            next += 1;
        }
        Ok(product)
    }

    fn call(&mut self, x: NonTerminal, mut runs: Vec<Run>, rules: &Rules) -> usize {
        let key = (x, self.runs.insert_full(runs.clone()).0);
        self.calls.get_index_of(&key).unwrap_or_else(|| {
            let call = self.calls.insert_full(key, Call::default()).0;
            runs.extend(self.automata.contains_key(&x).then_some(Some((x, 0))));
            let runs = self.runs.insert_full(runs).0;
            let starts = (0..rules.of(x).len()).map(|rule| Node { call, rule, dot: 0, runs });
            self.nodes.extend(starts.map(|node| (node, Vec::new())));
            call
        })
    }

    fn node(&self, index: usize) -> Node {
        *self.nodes.get_index(index).expect("an index of a node").0
    }

    fn callee(&self, call: usize) -> (NonTerminal, Runs) {
        *self.calls.get_index(call).expect("an index of a call").0
    }

    fn result(&self, index: usize) -> (usize, Runs) {
        *self.results.get_index(index).expect("an index of a result").0
    }

    fn visit(&mut self, index: usize, rules: &Rules) {
        let Node { call, rule, dot, runs } = self.node(index);
        let (x, mut runs) = (self.callee(call).0, self.runs[runs].clone());
        match rules.of(x)[rule].get(dot) {
            Some(&symbol @ Symbol::Letter(letter)) => {
                for &atom in &self.atoms[letter.index()] {
                    let step = |(of, state)| Some((of, self.automata[&of].step(state, atom)?));
                    runs.iter_mut().for_each(|run| *run = run.and_then(step));
                }
                self.advance(index, Step::Unchanged(symbol), runs);
            }
            Some(&symbol) if runs.iter().all(Option::is_none) => {
                self.advance(index, Step::Unchanged(symbol), runs)
            }
            Some(&Symbol::NonTerminal(y)) => {
                runs.retain(Option::is_some);
                runs.sort_unstable();
                runs.dedup();
                let callee = self.call(y, runs, rules);
                self.calls[callee].waiting.push(index);
                self.calls[callee]
                    .results
                    .clone()
                    .into_iter()
                    .for_each(|it| self.resume(index, it));
            }
            None => {
                let own =
                    self.automata.get(&x).and_then(|automaton| Some((automaton, runs.pop()??)));
                if own.is_some_and(|(automaton, (_, state))| automaton.accepts(state)) {
                    return;
                }
                let entry = self.results.entry((call, self.runs.insert_full(runs).0));
                let (result, ends) = (entry.index(), entry.or_default());
                ends.push(index);
                if ends.len() == 1 {
                    self.calls[call].results.push(result);
                    self.calls[call]
                        .waiting
                        .clone()
                        .into_iter()
                        .for_each(|it| self.resume(it, result));
                }
            }
        }
    }

    /// Goes on from a node that waited for a call.
    fn resume(&mut self, index: usize, result: usize) {
        let (call, after) = self.result(result);
        let (before, after) = (&self.runs[self.callee(call).1], &self.runs[after]);
        let moved = |run: &Run| after[before.binary_search(run).ok()?];
        let runs = self.runs[self.node(index).runs].iter().map(moved).collect();
        self.advance(index, Step::Copy(result), runs);
    }

    fn advance(&mut self, index: usize, step: Step, runs: Vec<Run>) {
        self.work.note(runs.len());
        let (node, runs) = (self.node(index), self.runs.insert_full(runs).0);
        self.nodes.entry(Node { dot: node.dot + 1, runs, ..node }).or_default().push((index, step));
    }

    /// Gives the exception its rules, and adds the copies that they use. `name` tells how one of
    /// the author's non-terminals reads.
    pub(super) fn write(
        &self,
        owner: Player,
        rules: &mut Rules,
        name: impl Fn(NonTerminal) -> String,
    ) -> Result<(), Exceeded> {
        let exception = self.callee(0).0;
        let Some(&top) = self.calls[0].results.first() else {
            rules.set(exception, Vec::new());
            return Ok(());
        };
        let mut made =
            IndexMap::<Step, NonTerminal, FxBuildHasher>::from_iter([(Step::Copy(top), exception)]);
        let mut next = 0;
        while let Some((&step, &copy)) = made.get_index(next) {
            let (mut forms, mut parts) = (Vec::new(), Vec::new());
            for (node, steps) in self.ways(step) {
                let x = self.callee(node.call).0;
                let mut symbol = |step| match step {
                    Step::Unchanged(symbol) => symbol,
                    _ => Symbol::NonTerminal(*made.entry(step).or_insert_with(|| {
                        let (original, suffix) = match step {
                            Step::Copy(result) => (self.callee(self.result(result).0).0, ""),
                            _ => (x, "…"),
                        };
                        let text = rules.origins.helper(original).map(|it| it.text.clone());
                        rules.helper(
                            &(text.unwrap_or_else(|| name(original)) + suffix),
                            owner,
                            Vec::new(),
                        )
                    })),
                };
                forms.push(steps.into_iter().map(&mut symbol).collect::<Form>());
                parts.push(rules.origins.part(x, node.rule));
            }
            rules.definition_mut(copy).owner = owner;
            rules.origins.helpers[copy.index() - rules.origins.author_count].parts = parts;
            rules.set(copy, forms);
            rules.size.check()?;
            next += 1;
        }
        Ok(())
    }

    /// The right-hand sides of a copy or of a prefix, each with the node that it ends in.
    fn ways(&self, step: Step) -> Vec<(Node, Vec<Step>)> {
        let mut ends = match step {
            Step::Copy(result) => self.results[result].clone(),
            Step::Prefix(node) => vec![node],
            Step::Unchanged(_) => Vec::new(),
        };
        ends.sort_by_key(|&end| self.node(end).rule);
        let mut ways = Vec::new();
        for end in ends {
            ways.extend(self.nodes[end].is_empty().then(|| (self.node(end), Vec::new())));
            for &(mut before, last) in &self.nodes[end] {
                let mut steps = vec![last];
                while let [(earlier, step)] = self.nodes[before][..] {
                    steps.push(step);
                    before = earlier;
                }
                steps.extend((!self.nodes[before].is_empty()).then_some(Step::Prefix(before)));
                steps.reverse();
                ways.push((self.node(end), steps));
            }
        }
        ways
    }
}
