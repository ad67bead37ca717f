//! Code that computes one value: a term, an `if` chain, or a loop that counts up until a test holds.

use std::fmt;

use indexmap::IndexSet;

use super::row::{Home, Row};
use super::term::{Term, Variable};
use crate::program::{Type, Value};

/// What a loop costs beyond its test.
pub(super) const COST_OF_A_LOOP: usize = 14;

/// It holds if all the tests of one of its cases do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition(pub(crate) Vec<Vec<Term>>);

impl Condition {
    /// Stops early, as `&&` and `||` do.
    pub(crate) fn holds(&self, row: &Row) -> Option<bool> {
        let case = |tests: &Vec<Term>| {
            let mut truths = tests.iter().map(|test| test.value(row).map(|raw| raw != 0));
            truths.find(|&truth| truth != Some(true)).unwrap_or(Some(true))
        };
        self.0.iter().map(case).find(|&truth| truth != Some(false)).unwrap_or(Some(false))
    }

    pub(crate) fn cost(&self) -> usize {
        self.0.iter().flatten().map(|test| 1 + test.cost()).sum()
    }

    /// Each case as source text.
    pub(crate) fn cases(&self) -> Vec<String> {
        let case =
            |tests: &Vec<Term>| Vec::from_iter(tests.iter().map(Term::to_string)).join(" && ");
        self.0.iter().map(case).collect()
    }

    /// The opposite, if that is no longer.
    pub(crate) fn negated(&self) -> Option<Condition> {
        match &self.0[..] {
            [tests] => Some(Condition(tests.iter().map(|test| vec![test.negated()]).collect())),
            cases if cases.iter().all(|tests| tests.len() == 1) => {
                Some(Condition(vec![cases.iter().map(|tests| tests[0].negated()).collect()]))
            }
            _ => None,
        }
    }
}

impl From<Term> for Condition {
    fn from(test: Term) -> Self {
        Condition(vec![vec![test]])
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cases().join(" || "))
    }
}

/// `if … { … } else if … { … } else { … }`, or without arms just a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub(crate) arms: Vec<(Condition, Rule)>,
    pub(crate) otherwise: Term,
}

impl From<Term> for Rule {
    fn from(otherwise: Term) -> Self {
        Rule { arms: Vec::new(), otherwise }
    }
}

impl Rule {
    /// `None` on a fault.
    pub(crate) fn value(&self, row: &Row) -> Option<i64> {
        for (condition, rule) in &self.arms {
            if condition.holds(row)? {
                return rule.value(row);
            }
        }
        self.otherwise.value(row)
    }

    pub(crate) fn as_term(&self) -> Option<&Term> {
        self.arms.is_empty().then_some(&self.otherwise)
    }

    pub(crate) fn cost(&self) -> usize {
        let arm = |(condition, rule): &(Condition, Rule)| 2 + rule.cost() + condition.cost();
        self.arms.iter().map(arm).sum::<usize>() + self.otherwise.cost()
    }

    /// `c` for `if c { true } else { false }`.
    pub(crate) fn as_condition(&self) -> Option<Condition> {
        let [yes, no] = [true, false].map(|truth| Term::Literal(Value::Bool(truth)));
        let [(condition, then)] = &self.arms[..] else { return None };
        match (then.as_term()?, &self.otherwise) {
            answers if answers == (&yes, &no) => Some(condition.clone()),
            answers if answers == (&no, &yes) => condition.negated(),
            _ => None,
        }
    }

    fn tests(&self) -> usize {
        let arm = |(Condition(cases), rule): &(Condition, Rule)| {
            cases.iter().flatten().count() + rule.tests()
        };
        self.arms.iter().map(arm).sum()
    }

    fn each_variable(&self, visit: &mut impl FnMut(&Variable)) {
        for (condition, rule) in &self.arms {
            condition.0.iter().flatten().for_each(|test| test.each_variable(visit));
            rule.each_variable(visit);
        }
        self.otherwise.each_variable(visit);
    }

    /// Joins neighbouring arms that give the same, and drops the last if `else` gives that anyway.
    pub(crate) fn tidied(mut self) -> Self {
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
    pub(crate) fn without(&self, part: usize) -> Option<Rule> {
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    Rule(Rule),
    /// The least value that passes this test, which reads it as the row's next picked value.
    First(Term),
}

impl From<Term> for Code {
    fn from(term: Term) -> Self {
        Code::Rule(term.into())
    }
}

impl Code {
    /// `None` on a fault. The value is to be one of `declared`.
    pub(crate) fn value(&self, row: &Row, declared: Type) -> Option<i64> {
        match self {
            Code::Rule(rule) => rule.value(row),
            Code::First(test) => {
                let mut results = (declared.low..=declared.high)
                    .map(|value| Some((value, test.value(&row.with_picked(value))?)));
                Some(results.find(|it| it.is_none_or(|(_, passes)| passes != 0))??.0)
            }
        }
    }

    pub(crate) fn as_term(&self) -> Option<&Term> {
        if let Code::Rule(rule) = self { rule.as_term() } else { None }
    }

    pub(crate) fn cost(&self) -> usize {
        match self {
            Code::Rule(rule) => rule.cost(),
            Code::First(test) => COST_OF_A_LOOP + test.cost(),
        }
    }

    /// How many there are in its conditions.
    pub(crate) fn tests(&self) -> usize {
        if let Code::Rule(rule) = self { rule.tests() } else { 1 }
    }

    /// The names of the variables that it reads, without constants and picked values.
    pub(crate) fn reads(&self) -> IndexSet<String> {
        let mut names = IndexSet::new();
        let visit = &mut |variable: &Variable| {
            if !matches!(variable.home, Home::Constant(_) | Home::Picked(_)) {
                names.insert(variable.name.clone());
            }
        };
        match self {
            Code::Rule(rule) => rule.each_variable(visit),
            Code::First(test) => test.each_variable(visit),
        }
        names
    }
}
