//! The system of equations, as a circuit that remembers its values.
//!
//! Each right-hand side is a balanced tree of binary gates. A new value for a non-terminal clears
//! only the gates above its occurrences, so a change costs little even in an equation with very
//! many rules or a very long one.

use std::collections::VecDeque;

use crate::algebra::{Algebra, FormulaId, Operator};
use crate::budget::{Exhausted, Meter};
use crate::game::{Grammar, Letter, NonTerminal, Symbol, id_type};

/// What the equations are solved over.
pub(in crate::solve) trait Domain {
    /// Equivalent values must be equal.
    type Value: Copy + Ord;
    /// The least value.
    const FALSE: Self::Value;

    fn word(&mut self, letters: &[Letter], meter: &mut Meter) -> Result<Self::Value, Exhausted>;

    /// Neither operand is `FALSE`.
    fn apply(
        &mut self,
        operator: Operator,
        f: Self::Value,
        g: Self::Value,
        meter: &mut Meter,
    ) -> Result<Self::Value, Exhausted>;
}

impl Domain for Algebra {
    type Value = FormulaId;
    const FALSE: FormulaId = FormulaId::FALSE;

    fn word(&mut self, letters: &[Letter], meter: &mut Meter) -> Result<FormulaId, Exhausted> {
        Algebra::word(self, letters, meter)
    }

    fn apply(
        &mut self,
        operator: Operator,
        f: FormulaId,
        g: FormulaId,
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted> {
        Algebra::apply(self, operator, f, g, meter)
    }
}

id_type!(GateId);

#[derive(Clone, Copy)]
enum Input<V> {
    Word(V),
    Variable(NonTerminal),
    Gates(Operator, GateId, GateId),
}

struct Gate<V> {
    input: Input<V>,
    parent: Option<GateId>,
    /// Kept up to date at once, so that nothing is composed only to meet a `false`.
    is_false: bool,
    value: Option<V>,
}

struct Variable<V> {
    value: V,
    root: Option<GateId>,
    /// Each gate that reads the variable, and whose equation it is in.
    readers: Vec<(GateId, NonTerminal)>,
}

pub(super) struct Equations<D: Domain> {
    gates: Vec<Gate<D::Value>>,
    variables: Vec<Variable<D::Value>>,
}

impl<D: Domain> Equations<D> {
    /// The equations of `unknowns`, which must include all they depend on. All start as `false`.
    pub(super) fn new(
        grammar: &Grammar,
        unknowns: &[NonTerminal],
        domain: &mut D,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let variables = grammar
            .non_terminals()
            .map(|_| Variable { value: D::FALSE, root: None, readers: Vec::new() })
            .collect();
        let mut equations = Equations { gates: Vec::new(), variables };
        for &x in unknowns {
            let rules = grammar.rules(x).iter().map(|rule| equations.rule(x, rule, domain, meter));
            let rules = rules.collect::<Result<Vec<_>, _>>()?;
            let root = equations.join(Operator::of_choice(grammar.owner(x)), &rules);
            equations.variables[x.index()].root = Some(root);
        }
        Ok(equations)
    }

    fn rule(
        &mut self,
        left: NonTerminal,
        rule: &[Symbol],
        domain: &mut D,
        meter: &mut Meter,
    ) -> Result<GateId, Exhausted> {
        let mut factors = Vec::new();
        for run in rule.chunk_by(|a, b| a.letter().is_some() && b.letter().is_some()) {
            meter.spend(32)?;
            factors.push(match run[0] {
                Symbol::NonTerminal(y) => {
                    let gate = self.add(Input::Variable(y));
                    self.variables[y.index()].readers.push((gate, left));
                    gate
                }
                Symbol::Letter(_) => {
                    let word: Vec<_> = run.iter().filter_map(|symbol| symbol.letter()).collect();
                    self.add(Input::Word(domain.word(&word, meter)?))
                }
            });
        }
        if factors.is_empty() {
            factors.push(self.add(Input::Word(domain.word(&[], meter)?)));
        }
        Ok(self.join(Operator::Compose, &factors))
    }

    fn join(&mut self, operator: Operator, gates: &[GateId]) -> GateId {
        if let [only] = gates {
            return *only;
        }
        let (left, right) = gates.split_at(gates.len() / 2);
        let halves = [left, right].map(|half| self.join(operator, half));
        let gate = self.add(Input::Gates(operator, halves[0], halves[1]));
        halves.iter().for_each(|half| self.gates[half.index()].parent = Some(gate));
        gate
    }

    fn add(&mut self, input: Input<D::Value>) -> GateId {
        self.gates.push(Gate { input, parent: None, is_false: self.is_false(input), value: None });
        GateId::new(self.gates.len() - 1)
    }

    fn is_false(&self, input: Input<D::Value>) -> bool {
        let is_false = |gate: GateId| self.gates[gate.index()].is_false;
        match input {
            Input::Word(_) => false,
            Input::Variable(x) => self.value(x) == D::FALSE,
            Input::Gates(Operator::Or, left, right) => is_false(left) && is_false(right),
            Input::Gates(_, left, right) => is_false(left) || is_false(right),
        }
    }

    fn value(&self, x: NonTerminal) -> D::Value {
        self.variables[x.index()].value
    }

    /// The right-hand side for `x` with the present values put in, if that is not the value of `x`.
    pub(super) fn improve(
        &mut self,
        x: NonTerminal,
        domain: &mut D,
        meter: &mut Meter,
    ) -> Result<Option<D::Value>, Exhausted> {
        let root = self.variables[x.index()].root.expect("only unknowns are evaluated");
        let value = self.evaluate(root, domain, meter)?;
        Ok((value != self.value(x)).then_some(value))
    }

    fn evaluate(
        &mut self,
        id: GateId,
        domain: &mut D,
        meter: &mut Meter,
    ) -> Result<D::Value, Exhausted> {
        meter.spend(8)?;
        let value = match self.gates[id.index()] {
            Gate { is_false: true, .. } => D::FALSE,
            Gate { value: Some(value), .. } | Gate { input: Input::Word(value), .. } => value,
            Gate { input: Input::Variable(x), .. } => self.value(x),
            Gate { input: Input::Gates(operator, left, right), .. } => {
                let left = self.evaluate(left, domain, meter)?;
                let right = self.evaluate(right, domain, meter)?;
                // The gate is not `false`, so an input can be only under a disjunction.
                if left == D::FALSE {
                    right
                } else if right == D::FALSE || (left == right && operator != Operator::Compose) {
                    left
                } else {
                    domain.apply(operator, left, right, meter)?
                }
            }
        };
        self.gates[id.index()].value = Some(value);
        Ok(value)
    }

    /// Sets `x`, and tells `affected` of each equation that reads it.
    pub(super) fn assign(
        &mut self,
        x: NonTerminal,
        value: D::Value,
        mut affected: impl FnMut(NonTerminal),
    ) {
        self.variables[x.index()].value = value;
        for at in 0..self.variables[x.index()].readers.len() {
            let (reader, left) = self.variables[x.index()].readers[at];
            let mut next = Some(reader);
            while let Some(id) = next {
                let is_false = self.is_false(self.gates[id.index()].input);
                let gate = &mut self.gates[id.index()];
                (gate.is_false, gate.value, next) = (is_false, None, gate.parent);
            }
            affected(left);
        }
    }

    /// What one round of Kleene iteration changes, if only the equations on `agenda` can change.
    pub(super) fn next_round(
        &mut self,
        agenda: &Agenda,
        domain: &mut D,
        meter: &mut Meter,
    ) -> Result<Vec<(NonTerminal, D::Value)>, Exhausted> {
        let mut changes = Vec::new();
        for &x in &agenda.queue {
            changes.extend(self.improve(x, domain, meter)?.map(|value| (x, value)));
        }
        changes.sort_unstable();
        Ok(changes)
    }

    /// The present value of a symbol.
    pub(super) fn value_of(
        &self,
        symbol: Symbol,
        domain: &mut D,
        meter: &mut Meter,
    ) -> Result<D::Value, Exhausted> {
        match symbol {
            Symbol::Letter(letter) => domain.word(&[letter], meter),
            Symbol::NonTerminal(x) => Ok(self.value(x)),
        }
    }

    /// Makes the changes of a round, and leaves on `agenda` what the next round must look at.
    pub(super) fn enter_round(&mut self, changes: &[(NonTerminal, D::Value)], agenda: &mut Agenda) {
        while agenda.pop().is_some() {}
        for &(x, value) in changes {
            self.assign(x, value, |affected| agenda.push(affected));
        }
    }
}

/// Non-terminals whose equations are to be looked at: first in, first out, and none twice.
pub(super) struct Agenda {
    queue: VecDeque<NonTerminal>,
    is_queued: Vec<bool>,
}

impl Agenda {
    pub(super) fn new(grammar: &Grammar, first: &[NonTerminal]) -> Self {
        let mut agenda = Agenda {
            queue: VecDeque::new(),
            is_queued: vec![false; grammar.non_terminals().len()],
        };
        first.iter().for_each(|&x| agenda.push(x));
        agenda
    }

    pub(super) fn push(&mut self, x: NonTerminal) {
        if !std::mem::replace(&mut self.is_queued[x.index()], true) {
            self.queue.push_back(x);
        }
    }

    pub(super) fn pop(&mut self) -> Option<NonTerminal> {
        self.queue.pop_front().inspect(|x| self.is_queued[x.index()] = false)
    }
}
