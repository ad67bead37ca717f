//! Makes formulas, and simplifies them on the way. The rules move temporal operators inwards, so
//! that a goal falls into many small parts. Each is written for one operator; negation gives its dual.

use super::table::{Formula, Formulas, Node, Wait};
use crate::game::ltl::{Atom, Connective, Ltl};

/// Distributing `F` over a larger formula could make it exponentially larger.
const LARGEST_DISTRIBUTED: usize = 2000;

impl Formulas {
    pub(in crate::omega) fn add(&mut self, ltl: &Ltl) -> Formula {
        self.add_without(ltl, None)
    }

    /// With `false` in place of the `absent` atom.
    pub(in crate::omega) fn add_without(&mut self, ltl: &Ltl, absent: Option<Atom>) -> Formula {
        let operands = Vec::from_iter(ltl.operands().iter().map(|it| self.add_without(it, absent)));
        match ltl {
            Ltl::Atom(atom) if Some(*atom) == absent => Formula::FALSE,
            Ltl::Constant(value) => self.join(*value, []),
            Ltl::Atom(atom) => self.insert(Node::Literal(*atom, true)),
            Ltl::Not(_) => !operands[0],
            Ltl::Next(_) => self.next(operands[0]),
            Ltl::Finally(_) => self.finally(operands[0]),
            Ltl::Globally(_) => self.globally(operands[0]),
            Ltl::And(_) => self.and(operands),
            Ltl::Or(_) => self.or(operands),
            Ltl::Binary(connective, _) => self.connect(*connective, operands[0], operands[1]),
        }
    }

    fn connect(&mut self, connective: Connective, left: Formula, right: Formula) -> Formula {
        let (is_until, is_strong) = match connective {
            Connective::Implies => return self.or([!left, right]),
            Connective::Xor => return !self.connect(Connective::Iff, left, right),
            Connective::Iff => {
                let cases = [self.and([left, right]), self.and([!left, !right])];
                return self.or(cases);
            }
            Connective::Until => (true, true),
            Connective::WeakUntil => (true, false),
            Connective::Release => (false, false),
            Connective::StrongRelease => (false, true),
        };
        self.waiting(Wait { is_until, is_strong, left, right })
    }

    pub(in crate::omega) fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands =
            Vec::from_iter(operands.into_iter().flat_map(|it| self.joined(true, it)));
        operands.sort_unstable();
        operands.dedup();
        let has = |formula: Formula| operands.binary_search(&formula).is_ok();
        if has(Formula::FALSE) || operands.iter().any(|&it| has(!it)) {
            return Formula::FALSE;
        }
        // x & (x | y) = x
        let is_needed = |&it: &Formula| !self.joined(false, it).iter().any(|&x| x != it && has(x));
        match Vec::from_iter(operands.iter().copied().filter(is_needed))[..] {
            [only] => only,
            ref operands => self.insert(Node::Junction { all: true, operands: operands.into() }),
        }
    }

    pub(in crate::omega) fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|it| !it))
    }

    pub(in crate::omega) fn join(
        &mut self,
        all: bool,
        of: impl IntoIterator<Item = Formula>,
    ) -> Formula {
        if all { self.and(of) } else { self.or(of) }
    }

    pub(super) fn next(&mut self, x: Formula) -> Formula {
        if let Some(&known) = self.nexts.get(&x) {
            return known;
        }
        let result = match *self.node(x) {
            _ if self.is_limit(x) => x,
            Node::Junction { all, .. } if !self.is_safety(x) && !self.is_guarantee(x) => {
                let operands = Vec::from_iter(self.operands(x).into_iter().map(|it| self.next(it)));
                self.join(all, operands)
            }
            _ => self.insert(Node::Next(x)),
        };
        self.nexts.insert(x, result);
        result
    }

    pub(super) fn waiting(&mut self, wait: Wait) -> Formula {
        let Wait { is_until, is_strong, left, right } = wait;
        if !is_until {
            !self.waiting(!wait)
        } else if left == Formula::TRUE || left == !right {
            if is_strong { self.finally(right) } else { Formula::TRUE }
        } else if [Formula::FALSE, right].contains(&left) || is_strong && self.is_eventual(right) {
            right
        } else if !is_strong && (right == Formula::FALSE || self.is_eventual(right)) {
            let always = self.globally(left);
            self.or([always, right])
        } else if !is_strong && self.is_eventual(!left) {
            self.or([left, right])
        } else {
            self.insert(Node::Wait(wait))
        }
    }

    pub(in crate::omega) fn globally(&mut self, x: Formula) -> Formula {
        !self.finally(!x)
    }

    pub(super) fn finally(&mut self, x: Formula) -> Formula {
        if let Some(&known) = self.finals.get(&x) {
            return known;
        }
        let result = self.simpler_finally(x).unwrap_or_else(|| self.plain_finally(x));
        self.finals.insert(x, result);
        result
    }

    fn plain_finally(&mut self, right: Formula) -> Formula {
        self.insert(Node::Wait(Wait {
            is_until: true,
            is_strong: true,
            left: Formula::TRUE,
            right,
        }))
    }

    fn simpler_finally(&mut self, x: Formula) -> Option<Formula> {
        Some(match *self.node(x) {
            _ if self.is_eventual(x) => x,
            Node::Next(operand) => {
                let later = self.finally(operand);
                self.next(later)
            }
            Node::Wait(Wait { is_until: true, is_strong: true, right, .. }) => self.finally(right),
            Node::Junction { all: false, .. } if !self.is_guarantee(x) => {
                let cases = self.cases(x);
                self.finally_any(cases)
            }
            Node::Junction { all: true, .. } => self.finally_all(self.operands(x), self.size(x))?,
            _ => return None,
        })
    }

    /// The operands of a disjunction, with the guarantees among them as one.
    fn cases(&mut self, disjunction: Formula) -> Vec<Formula> {
        let (guarantees, mut cases): (Vec<_>, Vec<_>) =
            self.operands(disjunction).into_iter().partition(|&it| self.is_guarantee(it));
        cases.push(self.or(guarantees));
        cases
    }

    /// F (x | y) = F x | F y
    fn finally_any(&mut self, cases: Vec<Formula>) -> Formula {
        let cases = Vec::from_iter(cases.into_iter().map(|case| self.finally(case)));
        self.or(cases)
    }

    fn finally_all(&mut self, operands: Vec<Formula>, size: usize) -> Option<Formula> {
        // F (x & limit) = F x & limit
        let (limits, rest): (Vec<_>, Vec<_>) = operands.iter().partition(|&&it| self.is_limit(it));
        if !limits.is_empty() {
            let rest = self.and(rest);
            let rest = self.finally(rest);
            return Some(self.and(limits.into_iter().chain([rest])));
        }
        // F (guarantee & (x | y)) = F (guarantee & x) | F (guarantee & y)
        let (shared, others): (Vec<_>, Vec<_>) =
            rest.iter().partition(|&&it| self.is_guarantee(it));
        let [other] = others[..] else { return None };
        if size > LARGEST_DISTRIBUTED || !matches!(self.node(other), Node::Junction { .. }) {
            return None;
        }
        let cases = self.cases(other).into_iter();
        let cases =
            Vec::from_iter(cases.map(|case| self.and(shared.iter().copied().chain([case]))));
        Some(self.finally_any(cases))
    }

    /// The operator of `formula` on other operands.
    pub(super) fn rebuild(&mut self, formula: Formula, operands: Vec<Formula>) -> Formula {
        match *self.node(formula) {
            Node::Literal(..) => formula,
            Node::Junction { all, .. } => self.join(all, operands),
            Node::Next(_) => self.next(operands[0]),
            Node::Wait(wait) => {
                self.waiting(Wait { left: operands[0], right: operands[1], ..wait })
            }
        }
    }
}
