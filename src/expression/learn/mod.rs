//! Short code that gives an allowed answer on every sample.
//!
//! It has one expression if that will do (`single`), or is a chain of conditions that is built
//! greedily (`chain`). Samples too many for that are halved on one variable, which always works.

mod chain;
mod sample;
mod single;
mod vocabulary;

use self::sample::evidence;
pub(crate) use self::sample::{Sample, spread};
use self::vocabulary::{Richness, Vocabulary};
use super::code::{Code, Rule};
use super::scope::{Answers, Scope};
use super::term::Term;
use crate::budget::{Budget, Exhausted, Meter};
use crate::program::syntax::Operator;
use crate::program::{Kind, Type};

/// A search for code that costs less than the given amount.
type FindCheaper<'a> = dyn Fn(usize, &mut Meter) -> Result<Option<Code>, Exhausted> + 'a;

/// Fewer steps than these for each sample find nothing.
const LEAST_STEPS_PER_SAMPLE: u64 = 2_000;
const MOST_SAMPLES_OF_A_CHAIN: usize = 4_096;
/// The cost of `if x > 0 { a } else { b }`, which arithmetic in a chain cannot improve on.
const PLAIN_ENOUGH: usize = 16;
/// In bits. With less, an operator that the author has not used would fit by chance.
const EVIDENCE_FOR_XOR: usize = 16;
/// However many the samples, a longer chain with arithmetic gives no reason that one could follow.
const DEAREST_WITH_ARITHMETIC: usize = 80;

/// There is a sample, and no two have the same row. The fewer the `steps`, the longer the code.
pub(crate) fn code(
    scope: &Scope,
    samples: &[Sample],
    steps: u64,
    budget: &Budget,
) -> Result<Code, Exhausted> {
    if let Some(constant) = constant(scope, samples) {
        return Ok(constant.into());
    }
    let mut best = Code::Rule(rule(scope, samples, steps, budget)?);
    let is_long = best.cost() > PLAIN_ENOUGH && evidence(samples) >= EVIDENCE_FOR_XOR;
    let scope = &if is_long { scope.in_need() } else { scope.clone() };
    let readings = scope.readings(samples.iter().map(|it| &it.row), &mut budget.meter())?;
    let is_number = matches!(scope.answers, Answers::Values(Type { kind: Kind::Number, .. }));
    let mut keep = |find: &FindCheaper| {
        let found = budget.attempt(steps / 3, |it| find(best.cost(), &mut it.meter()))?;
        if let Some(shorter) = found.flatten().filter(|it| it.cost() < best.cost()) {
            best = shorter;
        }
        Ok::<_, Exhausted>(best.cost() <= PLAIN_ENOUGH || best.as_term().is_some())
    };
    // Arithmetic is harder to read than a chain of plain tests, so it has to save much.
    let much_less = |cost: usize| cost - cost / 4;
    keep(&|_, _| {
        Ok(is_number.then(|| single::line(&readings, samples)).flatten().map(Code::from))
    })?;
    let has_term = is_number
        && (keep(&|cost, meter| single::term(scope, &readings, samples, cost, meter))?
            || keep(&|cost, meter| {
                single::longer_term(scope, &readings, samples, much_less(cost), meter)
            })?);
    if has_term
        || keep(&|cost, meter| single::branch(scope, &readings, samples, much_less(cost), meter))?
    {
        return Ok(best);
    }
    if let (Some(counter), Answers::Values(declared)) = (&scope.counter, scope.answers) {
        keep(&|cost, meter| single::first(scope, (counter, declared), samples, cost, meter))?;
    }
    Ok(best)
}

fn constant(scope: &Scope, samples: &[Sample]) -> Option<Term> {
    let suits_all = |&option: &i64| samples.iter().all(|sample| sample.allows(Some(option)));
    samples[0].allowed.iter().copied().find(suits_all).map(|option| scope.literal(option))
}

/// A chain for samples as [`code`] takes them. The fewer the `steps`, the more is left to halving.
pub(crate) fn rule(
    scope: &Scope,
    samples: &[Sample],
    mut steps: u64,
    budget: &Budget,
) -> Result<Rule, Exhausted> {
    budget.check()?;
    if let Some(constant) = constant(scope, samples) {
        return Ok(constant.into());
    }
    let readings = scope.readings(samples.iter().map(|it| &it.row), &mut budget.meter())?;
    let mut best = None;
    if samples.len() <= MOST_SAMPLES_OF_A_CHAIN
        && steps >= LEAST_STEPS_PER_SAMPLE * samples.len() as u64
    {
        let part = budget.part();
        part.attempt(steps / 2, |it| {
            improve(scope, &readings, samples, &mut best, &mut it.meter())
        })?;
        steps = steps.saturating_sub(part.steps());
    }
    if let Some(rule) = best {
        return Ok(rule);
    }
    // The smaller half is the one that nests, so that nesting stays shallow.
    let test = halving_test(scope, &readings, samples, &mut budget.meter())?;
    let (smaller, larger): (Vec<_>, _) =
        samples.iter().cloned().partition(|sample| test.value(&sample.row) == Some(1));
    let share = steps / samples.len() as u64 * smaller.len() as u64;
    let arm = (test.into(), rule(scope, &smaller, share, budget)?);
    let mut rule = rule(scope, &larger, steps - share, budget)?;
    rule.arms.insert(0, arm);
    Ok(rule.tidied())
}

/// Keeps in `best` the cheapest chain found so far, in case the steps run out.
fn improve(
    scope: &Scope,
    readings: &[Term],
    samples: &[Sample],
    best: &mut Option<Rule>,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    for richness in [Richness::Plain, Richness::Arithmetic] {
        let cost = best.as_ref().map_or(usize::MAX, Rule::cost);
        let mut bound = match richness {
            Richness::Plain => cost,
            Richness::Arithmetic if cost <= PLAIN_ENOUGH => break,
            // Arithmetic is harder to read, so it has to save much, and be more than chance.
            Richness::Arithmetic => {
                (cost - cost / 4).min(evidence(samples) * 3 / 2).min(DEAREST_WITH_ARITHMETIC)
            }
        };
        let vocabulary = Vocabulary::new(scope, readings, samples, richness, meter)?;
        for build in [chain::by_answer, chain::by_gain] {
            if let Some(rule) = build(&vocabulary, bound, meter)?.filter(|it| it.cost() < bound) {
                bound = best.insert(rule).cost();
            }
        }
    }
    Ok(())
}

/// A test on one variable that holds for some of the samples, and for as near to half as can be.
fn halving_test(
    scope: &Scope,
    readings: &[Term],
    samples: &[Sample],
    meter: &mut Meter,
) -> Result<Term, Exhausted> {
    let mut best: Option<(usize, Term)> = None;
    for term in readings.iter().filter(|it| it.variable().is_some()) {
        meter.spend(8 * samples.len())?;
        let values: Option<Vec<_>> = samples.iter().map(|it| term.value(&it.row)).collect();
        let Some(mut values) = values else { continue };
        let median = *values.select_nth_unstable(samples.len() / 2).1;
        let operators: &[_] = match term.is_number() {
            true => &[Operator::Less, Operator::Greater],
            false => &[Operator::Equal, Operator::Unequal],
        };
        for &operator in operators {
            let count = values.iter().filter(|&&it| operator.apply(it, median) == Some(1)).count();
            if 2 * count <= samples.len() && count > best.as_ref().map_or(0, |it| it.0) {
                let test = match (term.is_flag(), (operator == Operator::Equal) == (median == 1)) {
                    (true, true) => term.clone(),
                    (true, false) => term.negated(),
                    (false, _) => scope.comparison(term, operator, median),
                };
                best = Some((count, test));
            }
        }
    }
    Ok(best.expect("no two samples have the same row").1)
}
