//! Formulas of linear temporal logic, as they were written.

use std::sync::Arc;

use super::Letter;

/// What is true or false at one moment of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    /// A letter, or a program's event.
    Letter(Letter),
    /// A program's condition, by its number.
    Condition(usize),
    Ended,
    Idle,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ltl {
    Constant(bool),
    Atom(Atom),
    Not(Arc<Ltl>),
    Next(Arc<Ltl>),
    Finally(Arc<Ltl>),
    Globally(Arc<Ltl>),
    And(Arc<[Ltl]>),
    Or(Arc<[Ltl]>),
    Binary(Connective, Arc<[Ltl; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    Implies,
    Iff,
    Xor,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

impl Connective {
    fn symbol(self) -> &'static str {
        match self {
            Connective::Implies => "->",
            Connective::Iff => "<->",
            Connective::Xor => "xor",
            Connective::Until => "U",
            Connective::WeakUntil => "W",
            Connective::Release => "R",
            Connective::StrongRelease => "M",
        }
    }
}

impl Ltl {
    pub(crate) fn binary(connective: Connective, left: Ltl, right: Ltl) -> Ltl {
        Ltl::Binary(connective, Arc::new([left, right]))
    }

    pub(crate) fn all(operands: Vec<Ltl>) -> Ltl {
        match &operands[..] {
            [] => Ltl::Constant(true),
            [only] => only.clone(),
            _ => Ltl::And(operands.into()),
        }
    }

    pub(crate) fn any(operands: Vec<Ltl>) -> Ltl {
        match &operands[..] {
            [] => Ltl::Constant(false),
            [only] => only.clone(),
            _ => Ltl::Or(operands.into()),
        }
    }

    pub(crate) fn operands(&self) -> &[Ltl] {
        match self {
            Ltl::Constant(_) | Ltl::Atom(_) => &[],
            Ltl::Not(it) | Ltl::Next(it) | Ltl::Finally(it) | Ltl::Globally(it) => {
                std::slice::from_ref(it)
            }
            Ltl::And(operands) | Ltl::Or(operands) => operands,
            Ltl::Binary(_, operands) => &operands[..],
        }
    }

    /// Adds its atoms to `atoms`, left to right and with repeats.
    pub(crate) fn collect_atoms(&self, atoms: &mut Vec<Atom>) {
        match self {
            Ltl::Atom(atom) => atoms.push(*atom),
            _ => self.operands().iter().for_each(|operand| operand.collect_atoms(atoms)),
        }
    }

    /// `G (request -> F grant)`. Every operand with a binary operator is in parentheses, so the
    /// reader need not know which binds tighter.
    pub(crate) fn spell(&self, name: &dyn Fn(Atom) -> String) -> String {
        let operand = |it: &Ltl| match it {
            Ltl::And(_) | Ltl::Or(_) | Ltl::Binary(..) => format!("({})", it.spell(name)),
            _ => it.spell(name),
        };
        let joined = |symbol: &str| {
            Vec::from_iter(self.operands().iter().map(operand)).join(&format!(" {symbol} "))
        };
        match self {
            Ltl::Constant(value) => value.to_string(),
            Ltl::Atom(atom) => name(*atom),
            Ltl::Not(it) => format!("!{}", operand(it)),
            Ltl::Next(it) => format!("X {}", operand(it)),
            Ltl::Finally(it) => format!("F {}", operand(it)),
            Ltl::Globally(it) => format!("G {}", operand(it)),
            Ltl::And(_) => joined("&"),
            Ltl::Or(_) => joined("|"),
            Ltl::Binary(connective, _) => joined(connective.symbol()),
        }
    }
}
