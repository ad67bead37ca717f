//! The search for short code over a program's variables: for holes, and for invariants.
//!
//! [`Habits`] gives the [`Scope`] of a place, and a [`Row`] holds its values. [`learn`] finds code
//! that suits given samples; [`each_guess`] offers terms in order of cost to a caller that can test
//! them in another way.

mod code;
mod enumerate;
mod habits;
pub(crate) mod learn;
mod row;
mod scope;
mod term;
#[cfg(test)]
mod tests;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(crate) use self::code::{Code, Condition, Rule};
use self::enumerate::Terms;
pub(crate) use self::habits::Habits;
use self::learn::Sample;
pub(crate) use self::row::Row;
use self::scope::operands;
pub(crate) use self::scope::{Answers, Operators, Scope};
pub(crate) use self::term::Term;
use crate::budget::{Budget, Exhausted, Meter};

/// Three operators over variables and constants cost about this much.
const DEAREST_GUESS: usize = 24;

/// A short condition with the given truth on each row, found in about so many `steps`. `None` if
/// there is no row, if a row has both truths, or if the code found is more than one condition.
pub(crate) fn condition(
    scope: &Scope,
    truths: impl IntoIterator<Item = (Row, bool)>,
    steps: u64,
    budget: &Budget,
) -> Result<Option<Condition>, Exhausted> {
    let mut distinct = IndexMap::<_, _, FxBuildHasher>::default();
    if !truths.into_iter().all(|(row, truth)| *distinct.entry(row).or_insert(truth) == truth)
        || distinct.is_empty()
    {
        return Ok(None);
    }
    let sample = |(row, truth)| Sample { row, allowed: [i64::from(truth)].into() };
    Ok(
        match learn::code(scope, &Vec::from_iter(distinct.into_iter().map(sample)), steps, budget)?
        {
            Code::Rule(Rule { arms, otherwise }) if arms.is_empty() => Some(otherwise.into()),
            Code::Rule(rule) => rule.as_condition(),
            Code::First(_) => None,
        },
    )
}

/// Offers `accept` the numeric terms that differ on `probes`, cheapest first, until it returns true.
/// It sees only those whose value on the first probe is `promising`.
pub(crate) fn each_guess(
    scope: &Scope,
    probes: &[Row],
    cheaper_than: usize,
    promising: impl Fn(i64) -> bool,
    meter: &mut Meter,
    mut accept: impl FnMut(Term) -> Result<bool, Exhausted>,
) -> Result<(), Exhausted> {
    let operands = operands(&scope.readings(probes.iter(), meter)?, Term::is_amount);
    Terms::each(
        scope,
        &operands,
        probes,
        DEAREST_GUESS.min(cheaper_than - 1),
        meter,
        &mut |terms, number, _| {
            Ok(terms.value(number, 0).is_some_and(&promising) && accept(terms.term(number))?)
        },
    )
}
