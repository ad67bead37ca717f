//! Formulas in negation normal form, stored once each and next to their negations.

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::game::ltl::Atom;

/// A formula comes after its operands. Its lowest bit tells it from its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::omega) struct Formula(pub(in crate::omega) usize);

impl Formula {
    pub(in crate::omega) const FALSE: Formula = Formula(0);
    pub(in crate::omega) const TRUE: Formula = Formula(1);
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::omega) enum Node {
    Literal(Atom, bool),
    /// A conjunction if `all`, else a disjunction. Without operands it is a constant.
    Junction {
        all: bool,
        operands: Box<[Formula]>,
    },
    Next(Formula),
    Wait(Wait),
}

/// `U`, `W`, `R` or `M`. `F x` is `true U x`, and `G x` is `false R x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::omega) struct Wait {
    /// `U` and `W` are `right | left & X itself`; `R` and `M` are `right & (left | X itself)`.
    pub(in crate::omega) is_until: bool,
    /// `U` and `M` must end, `W` and `R` need not.
    pub(in crate::omega) is_strong: bool,
    pub(in crate::omega) left: Formula,
    pub(in crate::omega) right: Formula,
}

impl Not for Wait {
    type Output = Wait;

    fn not(self) -> Wait {
        let Wait { is_until, is_strong, left, right } = self;
        Wait { is_until: !is_until, is_strong: !is_strong, left: !left, right: !right }
    }
}

/// What can be told of a formula by its operators.
#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    has_next: bool,
    has_weak: bool,
    has_weak_in_strong: bool,
    /// It is equivalent to `F` of itself.
    is_eventual: bool,
    /// As a tree.
    size: usize,
}

#[derive(Clone, Debug)]
pub(in crate::omega) struct Formulas {
    nodes: IndexSet<Node, FxBuildHasher>,
    shapes: Vec<Shape>,
    /// The results of [`Self::next`] and [`Self::finally`], which descend into shared operands.
    pub(super) nexts: FxHashMap<Formula, Formula>,
    pub(super) finals: FxHashMap<Formula, Formula>,
}

impl Default for Formulas {
    fn default() -> Self {
        let (nodes, shapes, nexts, finals) = Default::default();
        let mut formulas = Formulas { nodes, shapes, nexts, finals };
        formulas.insert(Node::Junction { all: false, operands: [].into() });
        formulas
    }
}

impl Formulas {
    pub(in crate::omega) fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.0]
    }

    /// Stores `node` as it is.
    pub(super) fn insert(&mut self, node: Node) -> Formula {
        if let Some(index) = self.nodes.get_index_of(&node) {
            return Formula(index);
        }
        let negation = match &node {
            Node::Literal(atom, value) => Node::Literal(*atom, !value),
            Node::Junction { all, operands } => {
                Node::Junction { all: !all, operands: operands.iter().map(|&it| !it).collect() }
            }
            Node::Next(operand) => Node::Next(!*operand),
            Node::Wait(wait) => Node::Wait(!*wait),
        };
        let formula = Formula(self.nodes.len());
        self.nodes.extend([node, negation]);
        self.shapes.extend([self.shape_of(formula), self.shape_of(!formula)]);
        formula
    }

    fn shape_of(&self, formula: Formula) -> Shape {
        let mut shape = Shape { is_eventual: true, size: 1, ..Shape::default() };
        for operand in self.operands(formula).iter().map(|it| self.shapes[it.0]) {
            shape.has_next |= operand.has_next;
            shape.has_weak |= operand.has_weak;
            shape.has_weak_in_strong |= operand.has_weak_in_strong;
            shape.is_eventual &= operand.is_eventual;
            shape.size = shape.size.saturating_add(operand.size);
        }
        match self.node(formula) {
            Node::Literal(..) => shape.is_eventual = false,
            Node::Junction { .. } => {}
            Node::Next(_) => shape.has_next = true,
            Node::Wait(wait) => {
                shape.has_weak_in_strong |= wait.is_strong && shape.has_weak;
                shape.has_weak |= !wait.is_strong;
                shape.is_eventual = self.under_finally(formula).is_some()
                    || self.under_globally(formula).is_some_and(|body| self.is_eventual(body));
            }
        }
        shape
    }

    pub(in crate::omega) fn operands(&self, formula: Formula) -> Vec<Formula> {
        match self.node(formula) {
            Node::Literal(..) => Vec::new(),
            Node::Junction { operands, .. } => operands.to_vec(),
            Node::Next(operand) => vec![*operand],
            Node::Wait(wait) => vec![wait.left, wait.right],
        }
    }

    /// The operands of a conjunction if `all`, or of a disjunction; else the formula alone.
    pub(in crate::omega) fn joined(&self, all: bool, formula: Formula) -> Vec<Formula> {
        match self.node(formula) {
            Node::Junction { all: kind, operands } if *kind == all => operands.to_vec(),
            _ => vec![formula],
        }
    }

    /// `formula` and all that lies in it, but not within those that `is_closed`. Operands come first.
    pub(in crate::omega) fn subformulas(
        &self,
        formula: Formula,
        is_closed: impl Fn(Formula) -> bool,
    ) -> Vec<Formula> {
        let (mut seen, mut todo) = (FxHashSet::default(), vec![formula]);
        while let Some(next) = todo.pop() {
            if seen.insert(next) && !is_closed(next) {
                todo.extend(self.operands(next));
            }
        }
        let mut found = Vec::from_iter(seen);
        found.sort_unstable();
        found
    }

    pub(in crate::omega) fn wait(&self, formula: Formula) -> Option<Wait> {
        if let Node::Wait(wait) = self.node(formula) { Some(*wait) } else { None }
    }

    /// `x`, if the formula is `F x`.
    pub(in crate::omega) fn under_finally(&self, formula: Formula) -> Option<Formula> {
        let wait = self.wait(formula)?;
        (wait.is_until && wait.is_strong && wait.left == Formula::TRUE).then_some(wait.right)
    }

    /// `x`, if the formula is `G x`.
    pub(in crate::omega) fn under_globally(&self, formula: Formula) -> Option<Formula> {
        self.under_finally(!formula).map(Not::not)
    }

    pub(in crate::omega) fn size(&self, formula: Formula) -> usize {
        self.shapes[formula.0].size
    }

    /// It speaks of the present moment alone.
    pub(in crate::omega) fn is_propositional(&self, formula: Formula) -> bool {
        self.is_bounded(formula) && !self.shapes[formula.0].has_next
    }

    /// It speaks of a fixed number of moments.
    pub(in crate::omega) fn is_bounded(&self, formula: Formula) -> bool {
        self.is_guarantee(formula) && self.is_safety(formula)
    }

    /// If it holds, finitely many moments show that.
    pub(in crate::omega) fn is_guarantee(&self, formula: Formula) -> bool {
        !self.shapes[formula.0].has_weak
    }

    /// If it fails, finitely many moments show that.
    pub(in crate::omega) fn is_safety(&self, formula: Formula) -> bool {
        self.is_guarantee(!formula)
    }

    /// It is safety around guarantees, and so has a deterministic Büchi automaton.
    pub(in crate::omega) fn is_recurrence(&self, formula: Formula) -> bool {
        !self.shapes[formula.0].has_weak_in_strong
    }

    pub(super) fn is_eventual(&self, formula: Formula) -> bool {
        self.shapes[formula.0].is_eventual
    }

    /// Like `G F x` and `F G x`, it is true at every moment of a trace or at none.
    pub(in crate::omega) fn is_limit(&self, formula: Formula) -> bool {
        self.is_eventual(formula) && self.is_eventual(!formula)
    }
}
