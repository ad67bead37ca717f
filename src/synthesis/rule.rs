//! The code that fills a hole, before it is laid out: terms, conditions, and `if` chains of them.
//!
//! A *row* holds the value of each variable, with 0 and 1 for the booleans. The *cost* of code is
//! the effort of reading it: a few units for each token, and most for `*`, `/` and `%`.

use std::fmt;
use std::rc::Rc;

use crate::program::syntax::Operator;
use crate::program::{Kind, Type, Value};

/// How the program uses one variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Usage {
    /// It is never given anything but constants, so it holds *labels*, and not amounts.
    pub(super) has_labels: bool,
    /// The named constants that it is given, and the one that ends its type.
    pub(super) names: Vec<Term>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(super) name: String,
    pub(super) declared: Type,
    /// Its place in a row, or that of its first cell.
    pub(super) column: usize,
    /// `Some` for an array.
    pub(super) length: Option<usize>,
    pub(super) usage: Usage,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Literal(Value),
    Constant(Rc<str>, i64),
    Variable(Rc<Variable>),
    Cell(Rc<Variable>, Rc<Term>),
    Not(Rc<Term>),
    /// Arithmetic or a comparison.
    Binary(Operator, Rc<[Term; 2]>),
}

impl Term {
    pub(super) fn number(number: i64) -> Self {
        Term::Literal(Value::Number(number))
    }

    pub(super) fn binary(left: &Term, operator: Operator, right: &Term) -> Self {
        Term::Binary(operator, Rc::new([left.clone(), right.clone()]))
    }

    /// `None` on a fault, and beyond 64 bits.
    pub(super) fn value(&self, row: &[i64]) -> Option<i64> {
        match self {
            Term::Literal(value) => Some(value.raw()),
            Term::Constant(_, raw) => Some(*raw),
            Term::Variable(variable) => Some(row[variable.column]),
            Term::Cell(array, index) => {
                let cell = usize::try_from(index.value(row)?).ok()?;
                (cell < array.length?).then(|| row[array.column + cell])
            }
            Term::Not(inner) => Some(1 - inner.value(row)?),
            Term::Binary(operator, sides) => {
                operator.apply(sides[0].value(row)?, sides[1].value(row)?)
            }
        }
    }

    pub(super) fn is_constant(&self) -> bool {
        matches!(self, Term::Literal(_) | Term::Constant(..))
    }

    /// The variable that it is, or is a cell of.
    pub(super) fn variable(&self) -> Option<&Variable> {
        match self {
            Term::Variable(variable) | Term::Cell(variable, _) => Some(variable),
            _ => None,
        }
    }

    pub(super) fn is_flag(&self) -> bool {
        self.variable().is_some_and(|it| it.declared.kind == Kind::Bool)
    }

    pub(super) fn is_number(&self) -> bool {
        self.variable().is_some_and(|it| it.declared.kind == Kind::Number)
    }

    /// A variable or cell with a number that is no mere label.
    pub(super) fn is_amount(&self) -> bool {
        self.is_number() && self.variable().is_some_and(|it| !it.usage.has_labels)
    }

    /// It does not multiply or divide one variable by another.
    pub(super) fn is_everyday(&self) -> bool {
        let Term::Binary(operator, sides) = self else { return true };
        matches!(operator, Operator::Add | Operator::Subtract)
            || sides.iter().any(Term::is_constant)
    }

    /// Where in a row the variable lies that it starts with. Tests are written in this order.
    pub(super) fn first_column(&self) -> Option<usize> {
        match self {
            Term::Literal(_) | Term::Constant(..) => None,
            Term::Variable(variable) => Some(variable.column),
            Term::Cell(array, index) if index.is_constant() => {
                Some(array.column + index.value(&[])? as usize)
            }
            Term::Cell(array, _) => Some(array.column),
            Term::Not(inner) => inner.first_column(),
            Term::Binary(_, sides) => sides.iter().find_map(Term::first_column),
        }
    }

    pub(super) fn cost(&self) -> usize {
        match self {
            Term::Literal(_) | Term::Constant(..) => 2,
            Term::Variable(_) => 3,
            Term::Cell(_, index) => index.cost() + 1,
            Term::Not(inner) => inner.cost() + 1,
            Term::Binary(operator, sides) => {
                let own = match operator {
                    Operator::Multiply | Operator::Divide | Operator::Remainder => 5,
                    Operator::Add | Operator::Subtract => 3,
                    _ => 1,
                };
                own + sides[0].cost() + sides[1].cost()
            }
        }
    }

    /// The opposite of a boolean term.
    pub(super) fn negated(&self) -> Term {
        use Operator::*;
        let opposites = [(Equal, Unequal), (Less, AtLeast), (Greater, AtMost)];
        match self {
            Term::Not(inner) => Term::clone(inner),
            Term::Binary(Equal, sides) if let Some(other) = other_value(&sides[0], &sides[1]) => {
                Term::binary(&sides[0], Equal, &Term::number(other))
            }
            Term::Binary(operator, sides) => {
                let both_ways = opposites.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
                let found = both_ways.into_iter().find(|(own, _)| own == operator);
                Term::Binary(found.expect("it is a comparison").1, sides.clone())
            }
            _ => Term::Not(self.clone().into()),
        }
    }

    /// How tightly it binds.
    fn level(&self) -> usize {
        let Term::Binary(operator, _) = self else { return Operator::LEVELS.len() };
        Operator::LEVELS.iter().take_while(|level| !level.contains(operator)).count()
    }

    fn bracketed_below(&self, level: usize) -> String {
        if self.level() < level { format!("({self})") } else { self.to_string() }
    }
}

/// The value that is not `literal`, if `term` has only two.
fn other_value(term: &Term, literal: &Term) -> Option<i64> {
    let Type { low, high, .. } = term.variable().filter(|it| it.declared.count() == 2)?.declared;
    let &Term::Literal(Value::Number(number)) = literal else { return None };
    Some(if number == low { high } else { low })
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Literal(value) => f.write_str(&value.literal()),
            Term::Constant(name, _) => f.write_str(name),
            Term::Variable(variable) => f.write_str(&variable.name),
            Term::Cell(array, index) => write!(f, "{}[{index}]", array.name),
            Term::Not(inner) => write!(f, "!{inner}"),
            Term::Binary(Operator::Subtract, sides) if sides[0] == Term::number(0) => {
                write!(f, "-{}", sides[1].bracketed_below(Operator::LEVELS.len()))
            }
            Term::Binary(operator, sides) => {
                let left = sides[0].bracketed_below(self.level());
                let right = sides[1].bracketed_below(self.level() + 1);
                write!(f, "{left} {} {right}", operator.text())
            }
        }
    }
}

/// It holds if all the tests of one of its cases do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Condition(pub(super) Vec<Vec<Term>>);

impl Condition {
    /// Stops early, as `&&` and `||` do.
    fn holds(&self, row: &[i64]) -> Option<bool> {
        let case = |tests: &Vec<Term>| {
            let mut truths = tests.iter().map(|test| test.value(row).map(|raw| raw != 0));
            truths.find(|&truth| truth != Some(true)).unwrap_or(Some(true))
        };
        self.0.iter().map(case).find(|&truth| truth != Some(false)).unwrap_or(Some(false))
    }

    /// The opposite, if that is no longer.
    pub(super) fn negated(&self) -> Option<Condition> {
        match &self.0[..] {
            [tests] => Some(Condition(tests.iter().map(|test| vec![test.negated()]).collect())),
            cases if cases.iter().all(|tests| tests.len() == 1) => {
                Some(Condition(vec![cases.iter().map(|tests| tests[0].negated()).collect()]))
            }
            _ => None,
        }
    }
}

/// `if … { … } else if … { … } else { … }`, or without arms just a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub(super) arms: Vec<(Condition, Rule)>,
    pub(super) otherwise: Term,
}

impl From<Term> for Rule {
    fn from(otherwise: Term) -> Self {
        Rule { arms: Vec::new(), otherwise }
    }
}

impl Rule {
    /// `None` on a fault.
    pub(super) fn value(&self, row: &[i64]) -> Option<i64> {
        for (condition, rule) in &self.arms {
            if condition.holds(row)? {
                return rule.value(row);
            }
        }
        self.otherwise.value(row)
    }

    pub(super) fn as_term(&self) -> Option<&Term> {
        self.arms.is_empty().then_some(&self.otherwise)
    }

    pub(super) fn cost(&self) -> usize {
        let arm = |(Condition(cases), rule): &(Condition, Rule)| {
            2 + rule.cost() + cases.iter().flatten().map(|test| 1 + test.cost()).sum::<usize>()
        };
        self.arms.iter().map(arm).sum::<usize>() + self.otherwise.cost()
    }

    /// Joins neighbouring arms that give the same, and drops the last if `else` gives that anyway.
    pub(super) fn tidied(mut self) -> Self {
        self.arms.dedup_by(|later, earlier| {
            let is_same = later.1 == earlier.1;
            if is_same {
                earlier.0.0.append(&mut later.0.0);
            }
            is_same
        });
        self.arms.pop_if(|(_, rule)| rule.as_term() == Some(&self.otherwise));
        self
    }

    /// The rule without one case or one test of its conditions; `None` once `part` has counted
    /// through them all.
    pub(super) fn without(&self, part: usize) -> Option<Rule> {
        let cases = self.arms.iter().enumerate().flat_map(|(arm, (Condition(cases), _))| {
            cases.iter().enumerate().map(move |(case, tests)| (arm, case, tests.len()))
        });
        let whole_cases = cases.clone().map(|(arm, case, _)| (arm, case, None));
        let tests = (cases.filter(|&(.., tests)| tests > 1))
            .flat_map(|(arm, case, tests)| (0..tests).map(move |test| (arm, case, Some(test))));
        let (arm, case, test) = whole_cases.chain(tests).nth(part)?;
        let mut rule = self.clone();
        let Condition(cases) = &mut rule.arms[arm].0;
        match test {
            Some(test) => drop(cases[case].remove(test)),
            None if cases.len() > 1 => drop(cases.remove(case)),
            None => drop(rule.arms.remove(arm)),
        }
        Some(rule.tidied())
    }
}
