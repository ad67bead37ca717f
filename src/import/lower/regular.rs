//! The automaton of a part of a grammar that is regular by its form.
//!
//! That is so if, in each set of non-terminals that lead to each other, these stand only last in
//! each other's rules, or only first.

use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::rules::Rules;
use crate::format::limits::{Exceeded, REGEX_STATES, STEPS, Tally};
use crate::format::regex::Nfa;
use crate::game::{Letter, NonTerminal, Symbol, non_terminals_in};

const START: usize = 0;
const END: usize = 1;

pub(super) enum Irregular {
    SelfEmbedding,
    TooLarge(Exceeded),
}

impl From<Exceeded> for Irregular {
    fn from(excess: Exceeded) -> Self {
        Irregular::TooLarge(excess)
    }
}

struct Builder<'g> {
    rules: &'g Rules,
    atoms: &'g [Vec<Letter>],
    /// For each state, its edges. `None` is an empty move.
    edges: Vec<Vec<(Option<Letter>, usize)>>,
    /// Non-terminals that are yet to be spelt out between two states.
    pending: Vec<(usize, NonTerminal, usize)>,
    size: Tally,
}

/// The minimal automaton for the words of `form`, over `atom_count` atoms. `reached` are the
/// non-terminals that it reaches, and `atoms` those of each letter.
pub(super) fn automaton(
    rules: &Rules,
    (form, reached): (&[Symbol], &[NonTerminal]),
    (atoms, atom_count): (&[Vec<Letter>], usize),
) -> Result<Nfa, Irregular> {
    let mut graph = DiGraphMap::<_, (), FxBuildHasher>::default();
    for &x in reached {
        graph.add_node(x);
        rules
            .of(x)
            .iter()
            .flat_map(|rule| non_terminals_in(rule))
            .for_each(|y| _ = graph.add_edge(x, y, ()));
    }
    let cycles = petgraph::algo::kosaraju_scc(&graph);
    let cycle_of: FxHashMap<_, _> =
        cycles.iter().flat_map(|it| it.iter().map(move |&x| (x, it))).collect();
    let size = STEPS.lowered_to(STEPS.most / 10).tally();
    let mut builder =
        Builder { rules, atoms, edges: vec![Vec::new(); 2], pending: Vec::new(), size };
    builder.path(START, form, END)?;
    while let Some((from, x, to)) = builder.pending.pop() {
        builder.spell_out(from, x, to, cycle_of[&x])?;
    }
    Ok(builder.without_empty_moves()?.minimal(atom_count)?)
}

impl Builder<'_> {
    fn state(&mut self) -> usize {
        self.edges.push(Vec::new());
        self.edges.len() - 1
    }

    fn path(&mut self, mut from: usize, form: &[Symbol], to: usize) -> Result<(), Exceeded> {
        for &symbol in form {
            let next = self.state();
            match symbol {
                Symbol::NonTerminal(x) => self.pending.push((from, x, next)),
                Symbol::Letter(letter) => {
                    let atoms = &self.atoms[letter.index()];
                    self.size.add(atoms.len())?;
                    for (at, &atom) in atoms.iter().enumerate() {
                        let target = if at + 1 == atoms.len() { next } else { self.state() };
                        self.edges[from].push((Some(atom), target));
                        from = target;
                    }
                }
            }
            from = next;
        }
        self.edges[from].push((None, to));
        self.size.add(1 + form.len())
    }

    /// A state for each member of the cycle: before its word if the members stand last in their
    /// rules, and after it if they stand first.
    fn spell_out(
        &mut self,
        from: usize,
        x: NonTerminal,
        to: usize,
        cycle: &[NonTerminal],
    ) -> Result<(), Irregular> {
        let states: FxHashMap<_, _> = cycle.iter().map(|&member| (member, self.state())).collect();
        let state = |symbol: &Symbol| states.get(&symbol.non_terminal()?).copied();
        let all = self.rules;
        let rules = cycle
            .iter()
            .flat_map(|member| all.of(*member).iter().map(|rule| (states[member], rule)));
        let is_outside = |form: &[Symbol]| form.iter().all(|symbol| state(symbol).is_none());
        if rules.clone().all(|(_, rule)| rule.split_last().is_none_or(|(_, rest)| is_outside(rest)))
        {
            self.path(from, &[], states[&x])?;
            for (before, rule) in rules {
                match rule.last().and_then(state) {
                    Some(next) => self.path(before, &rule[..rule.len() - 1], next)?,
                    None => self.path(before, rule, to)?,
                }
            }
        } else if rules
            .clone()
            .all(|(_, rule)| rule.split_first().is_none_or(|(_, rest)| is_outside(rest)))
        {
            self.path(states[&x], &[], to)?;
            for (after, rule) in rules {
                match rule.first().and_then(state) {
                    Some(earlier) => self.path(earlier, &rule[1..], after)?,
                    None => self.path(from, rule, after)?,
                }
            }
        } else {
            return Err(Irregular::SelfEmbedding);
        }
        Ok(())
    }

    fn without_empty_moves(&self) -> Result<Nfa, Exceeded> {
        let mut work = STEPS.tally();
        // A state whose only edge is an empty move is as good as that move's target.
        let forwarded = |state: usize| {
            let next = |&state: &usize| match self.edges[state][..] {
                [(None, target)] => Some(target),
                _ => None,
            };
            std::iter::successors(Some(state), next).take(64).last().unwrap_or(state)
        };
        Nfa::explore(START, REGEX_STATES, |&state, edges| {
            let (mut seen, mut pending) = (FxHashSet::from_iter([state]), vec![state]);
            while let Some(at) = pending.pop() {
                work.add(1 + self.edges[at].len())?;
                for &(atom, target) in &self.edges[at] {
                    match atom {
                        Some(atom) => edges.push((atom, forwarded(target))),
                        None => pending.extend(seen.insert(target).then_some(target)),
                    }
                }
            }
            Ok(seen.contains(&END))
        })
    }
}
