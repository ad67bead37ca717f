//! The tests and the answers that a chain is built from, each with the samples that it fits.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::scope::of_kind;
use super::{Answers, Sample, Scope};
use crate::budget::{Exhausted, Meter};
use crate::explain::synthesis::rule::{Term, apply};
use crate::program::Kind;
use crate::program::syntax::Operator::{self, AtLeast, AtMost, Equal, Greater, Less, Unequal};

/// A term is compared with at most this many numbers.
const MOST_BOUNDS: usize = 24;
/// Of the options that a sample allows, this many at each end are offered as answers.
const MOST_OPTIONS: usize = 16;
const STEPS_PER_VALUE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Richness {
    Plain,
    /// Also terms with one arithmetic operator.
    Arithmetic,
}

pub(super) struct Word {
    pub(super) term: Term,
    pub(super) cost: usize,
    /// The samples on which a test holds, or which allow an answer.
    pub(super) fits: FixedBitSet,
}

pub(super) struct Vocabulary {
    pub(super) sample_count: usize,
    pub(super) tests: Vec<Word>,
    /// The literals come first, in order.
    pub(super) answers: Vec<Word>,
}

/// Of the terms that fit the same samples, the cheapest, and of those the first.
#[derive(Default)]
struct Words(IndexMap<FixedBitSet, Term, FxBuildHasher>);

impl Words {
    fn add(&mut self, term: Term, truths: impl ExactSizeIterator<Item = bool>) {
        let mut fits = FixedBitSet::with_capacity(truths.len());
        fits.extend(truths.enumerate().filter_map(|(sample, holds)| holds.then_some(sample)));
        if !fits.is_clear() && self.0.get(&fits).is_none_or(|known| term.cost() < known.cost()) {
            self.0.insert(fits, term);
        }
    }

    fn compare(&mut self, left: &Valued, operators: &[Operator], right: &Valued) {
        for &operator in operators {
            let pairs = left.values.iter().zip(&right.values);
            let truths = pairs.map(|(&a, &b)| apply(a, operator, b) == Some(1));
            self.add(Term::binary(&left.term, operator, &right.term), truths);
        }
    }

    fn finish(self) -> Vec<Word> {
        self.0.into_iter().map(|(fits, term)| Word { cost: term.cost(), term, fits }).collect()
    }
}

/// A term with its value on each sample.
struct Valued {
    term: Term,
    values: Vec<i64>,
}

impl Valued {
    /// Those of `terms` that have no fault on any sample.
    fn all<'a>(terms: &'a [Term], samples: &'a [Sample]) -> impl Iterator<Item = Valued> + 'a {
        terms.iter().filter_map(|term| {
            let values = samples.iter().map(|it| term.value(&it.row)).collect::<Option<_>>()?;
            Some(Valued { term: term.clone(), values })
        })
    }

    /// The values worth comparing with: all, or of many those at which the allowed answers change.
    fn bounds(&self, samples: &[Sample]) -> Vec<i64> {
        let mut sorted: Vec<_> = self.values.iter().copied().zip(samples).collect();
        sorted.sort_by_key(|&(value, _)| value);
        let mut bounds: Vec<_> = sorted.iter().map(|&(value, _)| value).collect();
        bounds.dedup();
        if bounds.len() > MOST_BOUNDS {
            let changes = sorted.windows(2).filter(|pair| pair[0].1.allowed != pair[1].1.allowed);
            bounds = changes.flat_map(|pair| [pair[0].0, pair[1].0]).collect();
            bounds.dedup();
        }
        let stride = bounds.len().div_ceil(MOST_BOUNDS).max(1);
        bounds.into_iter().step_by(stride).collect()
    }
}

impl Vocabulary {
    /// `readings` are those of the scope that differ between the samples.
    pub(super) fn new(
        scope: &Scope,
        readings: &[Term],
        samples: &[Sample],
        richness: Richness,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut terms = readings.to_vec();
        if richness == Richness::Arithmetic {
            terms.extend(scope.arithmetic(&of_kind(readings, Kind::Number)));
        }
        let tests = tests(scope, &terms, samples, meter)?;
        let answers = answers(scope, &terms, samples, meter)?;
        Ok(Vocabulary { sample_count: samples.len(), tests, answers })
    }
}

fn is_flag(term: &Term) -> bool {
    term.declared().is_some_and(|declared| declared.kind == Kind::Bool)
}

fn tests(
    scope: &Scope,
    terms: &[Term],
    samples: &[Sample],
    meter: &mut Meter,
) -> Result<Vec<Word>, Exhausted> {
    let (mut tests, steps) = (Words::default(), STEPS_PER_VALUE * samples.len());
    let [flags, numbers] = [Kind::Bool, Kind::Number]
        .map(|kind| Vec::from_iter(Valued::all(&of_kind(terms, kind), samples)));
    for valued in Valued::all(terms, samples) {
        let Valued { term, values } = &valued;
        if is_flag(term) {
            tests.add(term.clone(), values.iter().map(|&value| value != 0));
            tests.add(term.negated(), values.iter().map(|&value| value == 0));
            meter.spend(2 * steps)?;
            continue;
        }
        let bounds = valued.bounds(samples).into_iter();
        let bounds = bounds
            .map(|it| Valued { term: scope.bound(term, it), values: vec![it; samples.len()] });
        let bounds: Vec<_> = bounds.collect();
        // In this order, so that `x == 0` wins over `x < 1`, and `x > 0` over `x != 0`.
        for operator in [Equal, Greater, Less, Unequal] {
            meter.spend((1 + bounds.len()) * steps)?;
            bounds.iter().for_each(|bound| tests.compare(&valued, &[operator], bound));
        }
        if let Term::Binary(Operator::Add, _) = term {
            meter.spend(3 * numbers.len() * steps)?;
            numbers.iter().for_each(|other| tests.compare(&valued, &[Equal, Greater, Less], other));
        }
    }
    let orders = [Equal, Unequal, Less, Greater, AtMost, AtLeast];
    for (operands, operators) in [(&flags, &orders[..2]), (&numbers, &orders[..])] {
        for (at, left) in operands.iter().enumerate() {
            meter.spend(operators.len() * (operands.len() - at) * steps)?;
            operands[at + 1..].iter().for_each(|right| tests.compare(left, operators, right));
        }
    }
    Ok(tests.finish())
}

fn answers(
    scope: &Scope,
    terms: &[Term],
    samples: &[Sample],
    meter: &mut Meter,
) -> Result<Vec<Word>, Exhausted> {
    let ends = |sample: &Sample| {
        let options = sample.allowed.iter().copied();
        Vec::from_iter(options.clone().take(MOST_OPTIONS).chain(options.rev().take(MOST_OPTIONS)))
    };
    let options: std::collections::BTreeSet<_> = samples.iter().flat_map(ends).collect();
    let literals = options.into_iter().map(|option| scope.literal(option));
    let computed = terms.iter().filter(|term| match scope.answers {
        Answers::Numbers => !is_flag(term),
        Answers::Truths => is_flag(term),
        Answers::Blocks => false,
    });
    let mut answers = Words::default();
    for term in literals.chain(computed.cloned()) {
        meter.spend(2 * STEPS_PER_VALUE * samples.len())?;
        let truths = samples.iter().map(|sample| sample.allows(term.value(&sample.row)));
        answers.add(term.clone(), truths);
    }
    Ok(answers.finish())
}
