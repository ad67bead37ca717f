//! Chains of `if` and `else if`, built one case at a time.
//!
//! A case must not hold on a sample that forbids its answer, unless an earlier arm has taken that
//! sample. So the further down the chain, the simpler the conditions get. A chain is given up once
//! its tests alone cost more than a `bound`.

use fixedbitset::FixedBitSet;

use super::vocabulary::{Vocabulary, Word};
use crate::budget::{Exhausted, Meter};
use crate::expression::code::{Condition, Rule};
use crate::expression::term::Term;
use crate::program::Value;
use crate::program::syntax::Operator;

/// With more answers than this, only one order of them is tried.
const MOST_ORDERS: usize = 4;
/// How many of the answers that suit most samples are tried for each arm.
const MOST_TRIED: usize = 12;
/// What a test or an arm costs beyond its terms, when gains are compared.
const OVERHEAD: usize = 6;

/// A chain with one arm for each literal that is needed, as blocks and booleans like it.
pub(super) fn by_answer(
    words: &Vocabulary,
    bound: usize,
    meter: &mut Meter,
) -> Result<Option<Rule>, Exhausted> {
    let literals: Vec<_> = words.answers.iter().filter(|it| it.term.is_constant()).collect();
    let (mut open, mut needed) = (all_samples(words), Vec::new());
    while !open.is_clear() {
        meter.spend(literals.len() * steps_per_set(words))?;
        let most =
            (0..literals.len()).rev().max_by_key(|&it| open.intersection_count(&literals[it].fits));
        let most = most.expect("every sample allows a literal");
        open.difference_with(&literals[most].fits);
        needed.push(most);
    }
    // A boolean is best told by when it is true.
    needed.sort_by_key(|&it| (literals[it].term != Term::Literal(Value::Bool(true)), it));
    let mut order: Vec<_> = needed.into_iter().map(|it| literals[it]).collect();
    let mut best = None;
    for _ in 0..if order.len() > MOST_ORDERS { 1 } else { order.len() } {
        best =
            best.into_iter().chain(in_order(words, &order, bound, meter)?).min_by_key(Rule::cost);
        order.rotate_left(1);
    }
    Ok(best)
}

fn in_order(
    words: &Vocabulary,
    order: &[&Word],
    mut bound: usize,
    meter: &mut Meter,
) -> Result<Option<Rule>, Exhausted> {
    let (mut open, mut arms) = (all_samples(words), Vec::new());
    for (at, answer) in order[..order.len() - 1].iter().enumerate() {
        meter.spend(order.len() * steps_per_set(words))?;
        let (mut wanted, barred) = (open.clone(), without(&open, &answer.fits));
        order[at + 1..].iter().for_each(|later| wanted.difference_with(&later.fits));
        while !wanted.is_clear() {
            let Some(case) = Case::separating(words, &wanted, &barred, meter)? else {
                return Ok(None);
            };
            let Some(left) = bound.checked_sub(case.cost()) else { return Ok(None) };
            bound = left;
            wanted.difference_with(&case.holds);
            open.difference_with(&case.holds);
            arms.push(case.into_arm(answer));
        }
    }
    Ok(Some(Rule { arms, otherwise: order[order.len() - 1].term.clone() }.tidied()))
}

/// A chain whose every arm takes as many samples for its cost as can be found.
pub(super) fn by_gain(
    words: &Vocabulary,
    mut bound: usize,
    meter: &mut Meter,
) -> Result<Option<Rule>, Exhausted> {
    let (mut open, mut arms) = (all_samples(words), Vec::new());
    let for_all = |samples: &FixedBitSet| {
        words.answers.iter().filter(|it| samples.is_subset(&it.fits)).min_by_key(|it| it.cost)
    };
    loop {
        meter.spend((2 * MOST_TRIED + 2) * words.answers.len() * steps_per_set(words))?;
        if let Some(last) = for_all(&open) {
            return Ok(Some(Rule { arms, otherwise: last.term.clone() }.tidied()));
        }
        let mut answers: Vec<_> = words.answers.iter().collect();
        answers.sort_by_cached_key(|it| {
            std::cmp::Reverse(1024 * open.intersection_count(&it.fits) / (OVERHEAD + it.cost))
        });
        let mut best: Option<(f64, Case, &Word)> = None;
        for answer in answers.into_iter().take(MOST_TRIED) {
            let (wanted, barred) = (&open & &answer.fits, without(&open, &answer.fits));
            let Some(case) = Case::separating(words, &wanted, &barred, meter)? else { continue };
            let rest = without(&open, &case.holds);
            let answer = for_all(&(&open & &case.holds)).unwrap_or(answer);
            // An arm that leaves only the `else` takes those samples too.
            let left = if for_all(&rest).is_some() { 0 } else { rest.count_ones(..) };
            let cost = OVERHEAD + answer.cost + case.cost();
            let gain = (open.count_ones(..) - left) as f64 / cost as f64;
            if best.as_ref().is_none_or(|best| gain > best.0) {
                best = Some((gain, case, answer));
            }
        }
        let Some((_, case, answer)) = best else { return Ok(None) };
        let Some(left) = bound.checked_sub(case.cost()) else { return Ok(None) };
        bound = left;
        open.difference_with(&case.holds);
        arms.push(case.into_arm(answer));
    }
}

/// Tests joined by `&&`.
struct Case<'v> {
    tests: Vec<&'v Word>,
    holds: FixedBitSet,
}

impl<'v> Case<'v> {
    fn of(words: &Vocabulary, tests: Vec<&'v Word>) -> Self {
        let mut holds = all_samples(words);
        tests.iter().for_each(|test| holds.intersect_with(&test.fits));
        Case { tests, holds }
    }

    /// A case that holds on many of `wanted` and on none of `barred`, which is not empty.
    fn separating(
        words: &'v Vocabulary,
        wanted: &FixedBitSet,
        barred: &FixedBitSet,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let mut case = Case::of(words, Vec::new());
        while !case.holds.is_disjoint(barred) {
            meter.spend(2 * words.tests.len() * steps_per_set(words))?;
            let Some(test) = best_test(words, &(wanted & &case.holds), &(barred & &case.holds))
            else {
                return Ok(None);
            };
            case.tests.push(test);
            case.holds.intersect_with(&test.fits);
        }
        // Later tests may have made an earlier one needless.
        for at in (0..case.tests.len()).rev() {
            let shorter = Case::of(words, [&case.tests[..at], &case.tests[at + 1..]].concat());
            if shorter.holds.is_disjoint(barred) {
                case = shorter;
            }
        }
        Ok(Some(case))
    }

    fn cost(&self) -> usize {
        self.tests.iter().map(|test| 1 + test.cost).sum()
    }

    fn into_arm(self, answer: &Word) -> (Condition, Rule) {
        let mut tests: Vec<_> = self.tests.into_iter().map(|test| test.term.clone()).collect();
        tests.sort_by_key(|it| (it.first_place(), matches!(it, Term::Binary(Operator::Less, _))));
        (Condition(vec![tests]), answer.term.clone().into())
    }
}

/// The test that most raises the share of wanted samples, weighed by how many of them it keeps.
fn best_test<'v>(
    words: &'v Vocabulary,
    wanted: &FixedBitSet,
    barred: &FixedBitSet,
) -> Option<&'v Word> {
    let share = |good: usize, bad: usize| good as f64 / (good + bad) as f64;
    let (all_good, all_bad) = (wanted.count_ones(..), barred.count_ones(..));
    let gains = words.tests.iter().filter_map(|test| {
        let (good, bad) =
            (wanted.intersection_count(&test.fits), barred.intersection_count(&test.fits));
        let gain = good as f64 * (share(good, bad) - share(all_good, all_bad));
        (good > 0 && bad < all_bad).then(|| (gain / (OVERHEAD + test.cost) as f64, test))
    });
    gains.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, test)| test)
}

fn all_samples(words: &Vocabulary) -> FixedBitSet {
    let mut all = FixedBitSet::with_capacity(words.sample_count);
    all.insert_range(..);
    all
}

fn without(set: &FixedBitSet, other: &FixedBitSet) -> FixedBitSet {
    let mut rest = set.clone();
    rest.difference_with(other);
    rest
}

fn steps_per_set(words: &Vocabulary) -> usize {
    3 + words.sample_count / 128
}
