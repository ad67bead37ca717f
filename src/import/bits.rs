//! The labels of `@NFA-bits`: Boolean formulas, split into the letters that they tell apart.
//!
//! A decision tree assigns variables until every label of both files is true or false. The leaves
//! that satisfy the same labels are one letter, named after the first of them.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, Machine};
use super::mata::Word;
use crate::format::diagnostic::{Problem, Report};
use crate::format::limits::{BIT_VARIABLES, Exceeded, NESTING, STEPS, Tally};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Formula<V> {
    Variable(V),
    Not(Box<Self>),
    /// `true` if empty.
    All(Vec<Self>),
    /// `false` if empty.
    Any(Vec<Self>),
}

/// An automaton, and beside its plain edges those that a formula labels.
#[derive(Default)]
pub(super) struct Symbolic<'a> {
    pub(super) machine: Machine,
    labels: IndexSet<Formula<&'a str>>,
    /// Source, index into `labels`, target.
    guarded: Vec<(usize, usize, usize)>,
}

impl<'a> Symbolic<'a> {
    pub(super) fn add(
        &mut self,
        source: usize,
        label: &[Word<'a>],
        target: usize,
    ) -> Result<(), Problem<'a>> {
        let mut parser = Parser { rest: label, last: label.last().map_or("", |word| word.written) };
        let formula = parser.any(0)?;
        if let Some(extra) = parser.rest.first() {
            return Err(Problem::new("expected `&`, `|` or the target").at(extra.written));
        }
        self.guarded.push((source, self.labels.insert_full(formula).0, target));
        Ok(())
    }
}

struct Parser<'w, 'a> {
    rest: &'w [Word<'a>],
    last: &'a str,
}

type Parsed<'a> = Result<Formula<&'a str>, Problem<'a>>;

impl<'a> Parser<'_, 'a> {
    fn eat(&mut self, operator: &str) -> bool {
        let is_next = self.rest.first().is_some_and(|word| word.written == operator);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn any(&mut self, depth: usize) -> Parsed<'a> {
        let mut options = Vec::new();
        while options.is_empty() || self.eat("|") {
            let mut parts = Vec::new();
            while parts.is_empty() || self.eat("&") {
                parts.push(self.literal(depth)?);
            }
            options.push(Formula::All(parts));
        }
        Ok(Formula::Any(options))
    }

    fn literal(&mut self, depth: usize) -> Parsed<'a> {
        let Some(&Word { written, .. }) = self.rest.split_off_first() else {
            return Err(Problem::new("the formula ends too early").at(self.last));
        };
        let problem = |message: String| Problem::new(message).at(written);
        NESTING.check(depth).map_err(|excess| problem(format!("this formula has {excess}")))?;
        match written {
            "!" => Ok(Formula::Not(Box::new(self.literal(depth + 1)?))),
            "(" => {
                let inside = self.any(depth + 1)?;
                self.eat(")")
                    .then_some(inside)
                    .ok_or_else(|| problem("this `(` is never closed".into()))
            }
            "\\true" | "true" => Ok(Formula::All(Vec::new())),
            "\\false" | "false" => Ok(Formula::Any(Vec::new())),
            ")" | "&" | "|" => Err(problem("expected a variable".into())),
            _ => Ok(Formula::Variable(written)),
        }
    }
}

impl<V: Copy> Formula<V> {
    fn map<W>(&self, f: &mut impl FnMut(V) -> W) -> Formula<W> {
        match self {
            Formula::Variable(variable) => Formula::Variable(f(*variable)),
            Formula::Not(inner) => Formula::Not(Box::new(inner.map(f))),
            Formula::All(parts) => Formula::All(parts.iter().map(|part| part.map(f)).collect()),
            Formula::Any(parts) => Formula::Any(parts.iter().map(|part| part.map(f)).collect()),
        }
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

struct Tree {
    labels: Vec<Formula<usize>>,
    assignment: Vec<Option<bool>>,
    /// From the labels that a letter satisfies to its name.
    letters: IndexMap<Vec<usize>, String>,
    work: Tally,
}

impl Tree {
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

/// The letters that each formula stands for.
#[derive(Default)]
pub(super) struct Alphabet<'a> {
    variables: Vec<&'a str>,
    names: Vec<String>,
    letters: FxHashMap<Formula<&'a str>, Vec<usize>>,
}

impl<'a> Alphabet<'a> {
    pub(super) fn of(
        sides: [&Document<'a>; 2],
        report: &mut Report,
    ) -> Result<Self, Problem<'static>> {
        let symbolic = sides.map(|document| match document {
            Document::Symbolic(automaton) => Some(automaton),
            _ => None,
        });
        let labels = symbolic.iter().flatten().flat_map(|automaton| &automaton.labels);
        let alphabet = Self::split(&labels.collect()).map_err(too_large)?;
        if symbolic.iter().flatten().count() == 1 {
            let mentions: Vec<_> = alphabet.names.iter().map(|name| (name.as_str(), "")).collect();
            report.warn_of(
                &mentions,
                |names| format!("only one side has formulas for labels; they are read as {names}"),
                |_| Some("each letter stands for all assignments that no label tells apart".into()),
            );
        }
        Ok(alphabet)
    }

    fn split(labels: &IndexSet<&Formula<&'a str>>) -> Result<Self, Exceeded> {
        let mut variables = FxHashSet::default();
        labels.iter().for_each(|label| _ = label.map(&mut |name| variables.insert(name)));
        BIT_VARIABLES.check(variables.len())?;
        let mut variables = Vec::from_iter(variables);
        let order = |name: &&'a str| (name.len(), *name);
        variables.sort_unstable_by_key(order);
        let mut index = |name| variables.partition_point(|other| order(other) < order(&name));
        let mut tree = Tree {
            labels: labels.iter().map(|label| label.map(&mut index)).collect(),
            assignment: vec![None; variables.len()],
            letters: IndexMap::new(),
            work: STEPS.tally(),
        };
        tree.split(&Vec::from_iter(0..labels.len()), Vec::new())?;
        let mut letters = vec![Vec::new(); labels.len()];
        for (letter, satisfied) in tree.letters.keys().enumerate() {
            satisfied.iter().for_each(|&label| letters[label].push(letter));
        }
        let letters = labels.iter().map(|&label| label.clone()).zip(letters).collect();
        Ok(Alphabet { variables, names: tree.letters.into_values().collect(), letters })
    }

    /// The document with letters in place of formulas.
    pub(super) fn spell_out(
        &self,
        document: Document<'a>,
    ) -> Result<Document<'a>, Problem<'static>> {
        let Document::Symbolic(Symbolic { mut machine, labels, guarded }) = document else {
            return Ok(document);
        };
        let letters: Vec<_> = labels.iter().map(|label| &self.letters[label]).collect();
        for (source, label, target) in guarded {
            for &letter in letters[label] {
                machine.connect(source, Some(self.names[letter].clone()), target)?;
            }
        }
        Ok(Document::Automaton(machine))
    }

    pub(super) fn description(&self) -> Option<String> {
        (!self.variables.is_empty()).then(|| {
            format!(
                "A letter gives the values of {}, with - for either. It also stands for every \
                 assignment that no label tells apart from it.",
                self.variables.join(" ")
            )
        })
    }
}

fn too_large(excess: Exceeded) -> Problem<'static> {
    Problem::new(format!("splitting the labels into letters needs {excess}"))
}
