//! A short rule that gives an allowed answer on every sample.
//!
//! It is one expression if there is one (`expression`), or a chain of conditions that is built
//! greedily (`chain`). Samples too many for that are halved on one variable, which always works.

mod chain;
mod expression;
mod habits;
mod scope;
mod vocabulary;

use std::rc::Rc;

pub(super) use self::habits::Habits;
pub(super) use self::scope::{Answers, Scope};
use self::vocabulary::{Richness, Vocabulary};
use super::rule::{Condition, Rule, Term};
use crate::budget::{Budget, Exhausted, Meter};

use crate::program::syntax::Operator;

/// For one rule in all.
const STEPS: u64 = 120_000_000;
/// Fewer steps than these for each sample find nothing.
const LEAST_STEPS_PER_SAMPLE: u64 = 2_000;
const MOST_SAMPLES_OF_A_CHAIN: usize = 4_096;
/// The cost of `if x > 0 { a } else { b }`, which arithmetic in a chain cannot improve on.
const PLAIN_ENOUGH: usize = 16;
/// However many the samples, a longer chain with arithmetic gives no reason that one could follow.
const DEAREST_WITH_ARITHMETIC: usize = 80;

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) row: Vec<i64>,
    /// In order, and not empty.
    pub(super) allowed: Rc<[i64]>,
}

impl Sample {
    pub(super) fn allows(&self, answer: Option<i64>) -> bool {
        answer.is_some_and(|answer| self.allowed.binary_search(&answer).is_ok())
    }
}

/// There is a sample, and no two have the same row.
pub(super) fn rule(scope: &Scope, samples: &[Sample], budget: &Budget) -> Result<Rule, Exhausted> {
    within(scope, samples, STEPS, budget)
}

/// The fewer the `steps`, the more is left to halving.
pub(super) fn within(
    scope: &Scope,
    samples: &[Sample],
    mut steps: u64,
    budget: &Budget,
) -> Result<Rule, Exhausted> {
    budget.check()?;
    budget.meter().spend(samples.len() * samples[0].row.len())?;
    let suits_all = |&option: &i64| samples.iter().all(|sample| sample.allows(Some(option)));
    if let Some(option) = samples[0].allowed.iter().copied().find(suits_all) {
        return Ok(scope.literal(option).into());
    }
    let mut best = None;
    if steps >= LEAST_STEPS_PER_SAMPLE * samples.len().min(MOST_SAMPLES_OF_A_CHAIN) as u64 {
        let part = budget.part();
        part.attempt(steps / 2, |it| improve(scope, samples, &mut best, &mut it.meter()))?;
        steps = steps.saturating_sub(part.steps());
    }
    if let Some(rule) = best {
        return Ok(rule);
    }
    // The smaller half is the one that nests, so that nesting stays shallow.
    let test = halving_test(scope, samples);
    let (smaller, larger): (Vec<_>, _) =
        samples.iter().cloned().partition(|sample| test.value(&sample.row) == Some(1));
    let share = steps / samples.len() as u64 * smaller.len() as u64;
    let arm = (Condition(vec![vec![test]]), within(scope, &smaller, share, budget)?);
    let mut rule = within(scope, &larger, steps - share, budget)?;
    rule.arms.insert(0, arm);
    Ok(rule.tidied())
}

/// Keeps in `best` the cheapest rule found so far, in case the steps run out.
fn improve(
    scope: &Scope,
    samples: &[Sample],
    best: &mut Option<Rule>,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let mut readings = scope.readings();
    meter.spend(2 * readings.len() * samples.len())?;
    readings.retain(|it| samples.iter().any(|s| it.value(&s.row) != it.value(&samples[0].row)));
    if scope.answers == Answers::Numbers {
        let operands = scope::operands(&readings, Term::is_number);
        *best = expression::cheapest(scope, &operands, samples, meter)?.map(Rule::from);
    }
    for richness in [Richness::Plain, Richness::Arithmetic] {
        let cost = best.as_ref().map_or(usize::MAX, Rule::cost);
        let mut bound = match richness {
            _ if samples.len() > MOST_SAMPLES_OF_A_CHAIN => break,
            Richness::Plain => cost,
            Richness::Arithmetic if cost <= PLAIN_ENOUGH => break,
            // Arithmetic is harder to read, so it has to save much, and be more than chance.
            Richness::Arithmetic => {
                (cost - cost / 4).min(evidence(samples) * 3 / 2).min(DEAREST_WITH_ARITHMETIC)
            }
        };
        let vocabulary = Vocabulary::new(scope, &readings, samples, richness, meter)?;
        for build in [chain::by_answer, chain::by_gain] {
            if let Some(rule) = build(&vocabulary, bound, meter)?.filter(|it| it.cost() < bound) {
                bound = best.insert(rule).cost();
            }
        }
    }
    Ok(())
}

/// The bits that it takes to guess an allowed answer for every sample, up to 127. Some rule that
/// costs about that much fits by chance, so only a cheaper one has found a reason.
fn evidence(samples: &[Sample]) -> usize {
    let ends = samples.iter().flat_map(|it| [it.allowed[0], it.allowed[it.allowed.len() - 1]]);
    let spread = ends.clone().max().zip(ends.min()).map_or(0, |(high, low)| high.abs_diff(low));
    let odds = samples.iter().map(|sample| (spread as f64 + 1.0) / sample.allowed.len() as f64);
    (odds.product::<f64>() as u128).max(1).ilog2() as usize
}

/// A test on one variable that holds for some of the samples, and for as near to half as can be.
fn halving_test(scope: &Scope, samples: &[Sample]) -> Term {
    let tests = scope.columns().enumerate().flat_map(|(column, term)| {
        let mut values: Vec<_> = samples.iter().map(|sample| sample.row[column]).collect();
        let median = *values.select_nth_unstable(samples.len() / 2).1;
        let count = |order| values.iter().filter(|&&value| value.cmp(&median) == order).count();
        let [below, above] = match term.is_flag() {
            true => [term.negated(), term],
            false => [Operator::Less, Operator::Greater]
                .map(|operator| Term::binary(&term, operator, &Term::number(median))),
        };
        [(count(std::cmp::Ordering::Less), below), (count(std::cmp::Ordering::Greater), above)]
    });
    let (count, test) = tests.min_by_key(|&(count, _)| std::cmp::Reverse(count)).unzip();
    test.filter(|_| count > Some(0)).expect("no two samples have the same row")
}
