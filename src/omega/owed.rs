//! From a state back to formulas that a person can read.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Bdds, Test};
use super::formula::{Formula, Formulas, Node, Wait};
use crate::game::ltl::{Atom, Connective, Ltl};
use crate::game::spelling::spell;

/// Nobody reads a longer formula, and spelling out shared parts could take very long.
const LARGEST_SHOWN: usize = 2000;
/// The search for a way to split a diagram is quadratic.
const LARGEST_SPLIT: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Owed {
    /// It must hold from the next moment on. `None` if it is too long to show.
    Formula(Option<Ltl>),
    /// An automaton must accept from one of these states.
    States(Vec<String>),
}

impl Owed {
    /// `F grant`, or `state q1`.
    pub(crate) fn spell(&self, name: &dyn Fn(Atom) -> String) -> String {
        match self {
            Owed::Formula(Some(formula)) => formula.spell(name),
            Owed::Formula(None) => "…".to_owned(),
            Owed::States(names) => {
                format!("state {}", Vec::from_iter(names.iter().map(|it| spell(it))).join(" or "))
            }
        }
    }
}

/// The conjuncts of `remainder`, without the invariants of `standing`.
pub(super) fn pending(
    formulas: &Formulas,
    remainder: Formula,
    standing: Formula,
) -> Vec<Option<Ltl>> {
    let standing = formulas.joined(true, standing);
    let is_invariant = |mut part: Formula| {
        while let Node::Next(later) = *formulas.node(part) {
            part = later;
        }
        formulas.under_globally(part).is_some() && !formulas.is_limit(part)
    };
    let is_standing = |part: Formula| {
        is_invariant(part)
            && standing.iter().any(|&it| it == part || *formulas.node(it) == Node::Next(part))
    };
    let parts = formulas.joined(true, remainder).into_iter().filter(|&part| !is_standing(part));
    parts
        .map(|part| (formulas.size(part) <= LARGEST_SHOWN).then(|| readable(formulas, part)))
        .collect()
}

fn readable(formulas: &Formulas, x: Formula) -> Ltl {
    let of = |operand| readable(formulas, operand);
    if let Some(body) = formulas.under_finally(x) {
        return Ltl::Finally(Arc::new(of(body)));
    }
    if let Some(body) = formulas.under_globally(x) {
        return Ltl::Globally(Arc::new(of(body)));
    }
    match *formulas.node(x) {
        Node::Literal(atom, true) => Ltl::Atom(atom),
        Node::Literal(atom, false) => Ltl::Not(Arc::new(Ltl::Atom(atom))),
        Node::Next(operand) => Ltl::Next(Arc::new(of(operand))),
        Node::Junction { all: true, ref operands } => {
            Ltl::all(operands.iter().map(|&it| of(it)).collect())
        }
        Node::Junction { all: false, ref operands } => {
            // `!a | F b` was most likely written `a -> F b`.
            let is_premise = |&&it: &&Formula| matches!(formulas.node(it), Node::Literal(_, false));
            let (premises, cases): (Vec<_>, Vec<_>) = operands.iter().partition(is_premise);
            if premises.is_empty() || cases.is_empty() {
                return Ltl::any(operands.iter().map(|&it| of(it)).collect());
            }
            let premises = Ltl::all(premises.into_iter().map(|it: Formula| of(!it)).collect());
            Ltl::binary(
                Connective::Implies,
                premises,
                Ltl::any(cases.into_iter().map(of).collect()),
            )
        }
        Node::Wait(Wait { is_until, is_strong, left, right }) => {
            let connective = match (is_until, is_strong) {
                (true, true) => Connective::Until,
                (true, false) => Connective::WeakUntil,
                (false, false) => Connective::Release,
                (false, true) => Connective::StrongRelease,
            };
            Ltl::binary(connective, of(left), of(right))
        }
    }
}

/// The function `f` of the formulas that `meaning` gives its variables.
pub(super) fn as_formula(
    bdds: &Bdds,
    f: Bdd,
    formulas: &mut Formulas,
    meaning: &dyn Fn(usize) -> Formula,
) -> Formula {
    between(bdds, f, [Bdd::FALSE, Bdd::TRUE], formulas, meaning)
}

/// That the path from `f`, which must reach one of `ends`, reaches the second.
fn between(
    bdds: &Bdds,
    f: Bdd,
    ends: [Bdd; 2],
    formulas: &mut Formulas,
    meaning: &dyn Fn(usize) -> Formula,
) -> Formula {
    let nodes = bdds.nodes(f, &ends);
    let branches = |node| [bdds.test(node).low, bdds.test(node).high];
    // A node on every path to one end splits the function into a conjunction or a disjunction.
    let cuts = nodes.iter().filter(|&&cut| cut != f && nodes.len() <= LARGEST_SPLIT);
    for &cut in cuts {
        let before = bdds.nodes(f, &[ends[0], ends[1], cut]);
        let reaches = |end| before.iter().any(|&node| branches(node).contains(&end));
        let is_clean = before.len() + bdds.nodes(cut, &ends).len() == nodes.len();
        if let Some(missed) = (0..2).find(|&end| is_clean && !reaches(ends[end])) {
            let mut first_ends = ends;
            first_ends[missed] = cut;
            let first = between(bdds, f, first_ends, formulas, meaning);
            let second = between(bdds, cut, ends, formulas, meaning);
            return formulas.join(missed == 1, [first, second]);
        }
    }
    let mut found = FxHashMap::from_iter([(ends[0], Formula::FALSE), (ends[1], Formula::TRUE)]);
    for node in nodes {
        let Test { variable, low, high } = bdds.test(node);
        let (it, low, high) = (meaning(variable), found[&low], found[&high]);
        let cases = match (low, high) {
            (_, Formula::TRUE) => [it, low],
            (Formula::TRUE, _) => [!it, high],
            _ => [formulas.and([it, high]), formulas.and([!it, low])],
        };
        found.insert(node, formulas.or(cases));
    }
    found[&f]
}
