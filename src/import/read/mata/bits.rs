//! The labels of `@NFA-bits`: Boolean formulas, split into the letters that they tell apart.
//!
//! A decision tree assigns variables until every label of both files is true or false. The leaves
//! that satisfy the same labels are one letter, named after the first of them.

use std::borrow::Cow;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formula::{self, Formula};
use super::words::Word;
use crate::format::diagnostic::Problem;
use crate::format::limits::{BIT_VARIABLES, Exceeded, STEPS, Tally};
use crate::import::machine::{Edge, Machine};
use crate::import::read::lexing::Parsed;

/// An automaton whose edges are labelled by indexes of formulas.
#[derive(Default)]
pub(in crate::import) struct Symbolic<'a> {
    pub(super) machine: Machine,
    pub(super) guarded: Vec<Edge>,
    /// The formulas whose assignments are empty moves.
    pub(super) epsilons: Vec<usize>,
    variables: IndexSet<Cow<'a, str>, FxBuildHasher>,
    labels: IndexSet<Formula<usize>, FxBuildHasher>,
    /// Most labels stand many times, and are parsed once.
    seen: FxHashMap<&'a str, usize>,
}

impl<'a> Symbolic<'a> {
    /// The index of the formula in `words`, which `written` spans.
    pub(super) fn label(&mut self, written: &'a str, mut words: &[Word<'a>]) -> Parsed<'a, usize> {
        if let Some(&label) = self.seen.get(written) {
            return Ok(label);
        }
        let formula = formula::parse(&mut words, |word| match word.written {
            "true" => Formula::All(Vec::new()),
            "false" => Formula::Any(Vec::new()),
            _ => Formula::Variable(self.variables.insert_full(word.name.clone()).0),
        })?;
        if let Some(extra) = words.first() {
            return Err(Problem::new("expected `&`, `|` or the target").at(extra.written));
        }
        let label = self.labels.insert_full(formula).0;
        self.seen.insert(written, label);
        Ok(label)
    }
}

/// A formula's value under a partial assignment.
#[derive(Clone, Copy)]
enum Value {
    Known(bool),
    DependsOn(usize),
}

impl Formula<usize> {
    fn value(&self, assignment: &[Option<bool>], steps: &mut usize) -> Value {
        *steps += 1;
        let (parts, neutral) = match self {
            &Formula::Variable(v) => {
                return assignment[v].map_or(Value::DependsOn(v), Value::Known);
            }
            Formula::Not(inner) => {
                return match inner.value(assignment, steps) {
                    Value::Known(value) => Value::Known(!value),
                    open => open,
                };
            }
            Formula::All(parts) => (parts, true),
            Formula::Any(parts) => (parts, false),
        };
        let mut result = Value::Known(neutral);
        for part in parts {
            match (part.value(assignment, steps), result) {
                (Value::Known(value), _) if value != neutral => return Value::Known(value),
                (open @ Value::DependsOn(_), Value::Known(_)) => result = open,
                _ => {}
            }
        }
        result
    }
}

struct Splitter {
    labels: Vec<Formula<usize>>,
    assignment: Vec<Option<bool>>,
    /// From the labels that a letter satisfies to its name.
    letters: IndexMap<Vec<usize>, String>,
    work: Tally,
}

impl Splitter {
    /// `satisfied` holds under the assignment so far, and `open` may yet go either way.
    fn split(&mut self, open: &[usize], mut satisfied: Vec<usize>) -> Result<(), Exceeded> {
        let (mut still_open, mut next, mut steps) = (Vec::new(), None, satisfied.len());
        for &label in open {
            match self.labels[label].value(&self.assignment, &mut steps) {
                Value::Known(holds) => satisfied.extend(holds.then_some(label)),
                Value::DependsOn(variable) => {
                    still_open.push(label);
                    next.get_or_insert(variable);
                }
            }
        }
        self.work.add(steps)?;
        let Some(variable) = next else { return self.leaf(satisfied) };
        for value in [false, true] {
            self.assignment[variable] = Some(value);
            self.split(&still_open, satisfied.clone())?;
        }
        self.assignment[variable] = None;
        Ok(())
    }

    fn leaf(&mut self, mut satisfied: Vec<usize>) -> Result<(), Exceeded> {
        satisfied.sort_unstable();
        if satisfied.is_empty() || self.letters.contains_key(&satisfied) {
            return Ok(());
        }
        let digit = |value: &Option<bool>| value.map_or('-', |value| if value { '1' } else { '0' });
        let name: String = self.assignment.iter().map(digit).collect();
        self.work.add(name.len())?;
        self.letters.insert(satisfied, if name.is_empty() { "any".into() } else { name });
        Ok(())
    }
}

/// The letters that the formulas of one or two automata stand for.
#[derive(Default)]
pub(in crate::import) struct Assignments {
    variables: Vec<String>,
    pub(in crate::import) names: Vec<String>,
    /// By each formula, over the indexes of `variables`.
    letters: FxHashMap<Formula<usize>, Vec<usize>>,
}

impl Assignments {
    pub(in crate::import) fn of(automata: &[&Symbolic]) -> Result<Self, Problem<'static>> {
        Self::split(automata).map_err(|excess| {
            Problem::new(format!("splitting the labels into letters needs {excess}"))
        })
    }

    fn split(automata: &[&Symbolic]) -> Result<Self, Exceeded> {
        let variables: FxHashSet<_> = automata.iter().flat_map(|it| &it.variables).collect();
        BIT_VARIABLES.check(variables.len())?;
        let mut variables: Vec<_> = variables.into_iter().map(|name| name.to_string()).collect();
        variables.sort_unstable_by(|a, b| order(a).cmp(&order(b)));
        let mut assignments = Assignments { variables, ..Assignments::default() };
        let labels: IndexSet<_> = automata.iter().flat_map(|it| assignments.labels(it)).collect();
        let mut splitter = Splitter {
            labels: labels.into_iter().collect(),
            assignment: vec![None; assignments.variables.len()],
            letters: IndexMap::new(),
            work: STEPS.tally(),
        };
        splitter.split(&Vec::from_iter(0..splitter.labels.len()), Vec::new())?;
        let mut letters = vec![Vec::new(); splitter.labels.len()];
        for (letter, satisfied) in splitter.letters.keys().enumerate() {
            satisfied.iter().for_each(|&label| letters[label].push(letter));
        }
        assignments.letters = splitter.labels.into_iter().zip(letters).collect();
        assignments.names = splitter.letters.into_values().collect();
        Ok(assignments)
    }

    /// The automaton's formulas, over the variables of both files.
    fn labels(&self, automaton: &Symbolic) -> Vec<Formula<usize>> {
        let index = |name: &Cow<str>| self.variables.partition_point(|it| order(it) < order(name));
        let indexes: Vec<_> = automaton.variables.iter().map(index).collect();
        automaton.labels.iter().map(|label| label.map(&mut |own| indexes[own])).collect()
    }

    /// The automaton with letters in place of formulas.
    pub(in crate::import) fn spell_out(
        &self,
        automaton: Symbolic,
    ) -> Result<Machine, Problem<'static>> {
        let letters: Vec<_> = self.labels(&automaton).iter().map(|it| &self.letters[it]).collect();
        let Symbolic { mut machine, guarded, epsilons, .. } = automaton;
        let mut labels: Vec<_> = self.names.iter().map(|name| Some(machine.letter(name))).collect();
        epsilons.iter().flat_map(|&label| letters[label]).for_each(|&letter| labels[letter] = None);
        for edge in guarded {
            for &letter in edge.label.iter().flat_map(|&label| letters[label]) {
                machine.connect(Edge { label: labels[letter], ..edge })?;
            }
        }
        Ok(machine)
    }

    pub(in crate::import) fn description(&self) -> Option<String> {
        (!self.variables.is_empty()).then(|| {
            format!(
                "A letter gives the values of {}, with - for either. It also stands for every \
                 assignment that no label tells apart from it.",
                self.variables.join(" ")
            )
        })
    }
}

/// `a2` comes before `a10`.
fn order(variable: &str) -> (usize, &str) {
    (variable.len(), variable)
}
