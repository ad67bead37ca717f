//! The tests and the answers that a chain is built from, each with the samples that it fits.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::sample::Sample;
use crate::budget::{Exhausted, Meter};
use crate::expression::scope::{Answers, Scope, operands};
use crate::expression::term::Term;
use crate::program::syntax::Operator::{self, *};
use crate::program::{Kind, Type};

/// A term is compared with at most this many numbers.
const MOST_BOUNDS: usize = 32;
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
    /// Of two that do equally well, the earlier reads better.
    pub(super) tests: Vec<Word>,
    /// The literals come first, in order.
    pub(super) answers: Vec<Word>,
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
        match richness {
            Richness::Plain => terms.retain(Term::is_everyday),
            Richness::Arithmetic => terms.extend(scope.everyday_arithmetic(readings)),
        }
        let mut words = Words { samples, meter, found: IndexMap::default() };
        words.add_tests(scope, &terms)?;
        let tests = words.take();
        words.add_answers(scope, &terms)?;
        Ok(Vocabulary { sample_count: samples.len(), tests, answers: words.take() })
    }
}

/// A term with its value on each sample.
type Valued = (Term, Vec<i64>);

struct Words<'a> {
    samples: &'a [Sample],
    meter: &'a mut Meter,
    /// Of the terms that fit the same samples, the cheapest, and of those the first.
    found: IndexMap<FixedBitSet, Term, FxBuildHasher>,
}

impl Words<'_> {
    fn take(&mut self) -> Vec<Word> {
        self.found.drain(..).map(|(fits, term)| Word { cost: term.cost(), term, fits }).collect()
    }

    fn add(&mut self, term: Term, fits: FixedBitSet) {
        if !fits.is_clear() && self.found.get(&fits).is_none_or(|it| term.cost() < it.cost()) {
            self.found.insert(fits, term);
        }
    }

    fn those(&mut self, holds: impl Fn(usize) -> bool) -> Result<FixedBitSet, Exhausted> {
        let count = self.samples.len();
        self.meter.spend(STEPS_PER_VALUE * count)?;
        let mut set = FixedBitSet::with_capacity(count);
        set.extend((0..count).filter(|&sample| holds(sample)));
        Ok(set)
    }

    /// Those of `terms` that have no fault on any sample.
    fn valued(&mut self, terms: Vec<Term>) -> Result<Vec<Valued>, Exhausted> {
        self.meter.spend(STEPS_PER_VALUE * terms.len() * self.samples.len())?;
        let values = |term: &Term| self.samples.iter().map(|it| term.value(&it.row)).collect();
        Ok(terms.into_iter().filter_map(|it| Option::zip(Some(it.clone()), values(&it))).collect())
    }

    fn add_tests(&mut self, scope: &Scope, terms: &[Term]) -> Result<(), Exhausted> {
        // A test on a variable with few values is the likelier to be the real reason.
        let mut tested: Vec<_> = terms.iter().filter(|it| is_worth_testing(it)).cloned().collect();
        tested.sort_by_key(|term| term.variable().map_or(usize::MAX, |it| it.declared.count()));
        let tested = self.valued(tested)?;
        for valued @ (term, values) in &tested {
            if term.is_flag() {
                let holds = self.those(|sample| values[sample] != 0)?;
                self.add(term.negated(), complement(&holds));
                self.add(term.clone(), holds);
            } else {
                self.add_bounds(scope, valued)?;
            }
        }
        let amounts = self.valued(operands(terms, Term::is_amount))?;
        let others =
            self.valued(operands(terms, |it| it.variable().is_some() && !it.is_amount()))?;
        for (operands, operators) in [(&amounts, &[Equal, Less, Greater][..]), (&others, &[Equal])]
        {
            for (at, left) in operands.iter().enumerate() {
                let mut alike = operands[at + 1..].iter().filter(|it| are_alike(&left.0, &it.0));
                alike.try_for_each(|right| self.add_comparisons(left, operators, right))?;
            }
        }
        for sum in tested.iter().filter(|it| matches!(it.0, Term::Binary(Add, _))) {
            amounts
                .iter()
                .try_for_each(|it| self.add_comparisons(sum, &[Equal, Less, Greater], it))?;
        }
        Ok(())
    }

    /// Then their opposites, which read less well.
    fn add_comparisons(
        &mut self,
        (left, lefts): &Valued,
        operators: &[Operator],
        (right, rights): &Valued,
    ) -> Result<(), Exhausted> {
        let mut opposites = Vec::new();
        for &operator in operators {
            let holds = self.those(|it| operator.apply(lefts[it], rights[it]) == Some(1))?;
            let test = Term::binary(left, operator, right);
            opposites.push((test.negated(), complement(&holds)));
            self.add(test, holds);
        }
        opposites.into_iter().for_each(|(test, holds)| self.add(test, holds));
        Ok(())
    }

    /// Compares a term with each of its values, or of many with those at which the answers change.
    fn add_bounds(&mut self, scope: &Scope, (term, values): &Valued) -> Result<(), Exhausted> {
        let (samples, count) = (self.samples, values.len());
        self.meter.spend(4 * STEPS_PER_VALUE * count)?;
        let mut sorted: Vec<_> = (0..count).collect();
        sorted.sort_by_key(|&sample| values[sample]);
        let groups: Vec<_> = sorted.chunk_by(|&a, &b| values[a] == values[b]).collect();
        let mut bounds: Vec<_> = groups.iter().map(|group| values[group[0]]).collect();
        if bounds.len() > MOST_BOUNDS {
            let changes =
                sorted.windows(2).filter(|it| samples[it[0]].allowed != samples[it[1]].allowed);
            bounds = changes.flatten().map(|&sample| values[sample]).collect();
            bounds.dedup();
            bounds = Vec::from_iter(bounds.iter().copied().step_by(1 + bounds.len() / MOST_BOUNDS));
        }
        let (mut below, mut tests) = (FixedBitSet::with_capacity(count), Vec::new());
        for group in groups {
            let value = values[group[0]];
            if bounds.binary_search(&value).is_ok() {
                let mut equal = FixedBitSet::with_capacity(count);
                equal.extend(group.iter().copied());
                let (above, unequal) = (complement(&(&below | &equal)), complement(&equal));
                let sets =
                    [(Equal, equal), (Greater, above), (Less, below.clone()), (Unequal, unequal)];
                tests.extend(sets.into_iter().enumerate().map(|(rank, it)| (rank, value, it)));
            }
            below.extend(group.iter().copied());
        }
        // So `x == 0` wins over `x < 1`, and `x > 0` over `x != 0`.
        tests.sort_by_key(|&(rank, ..)| rank);
        self.meter.spend(tests.len() * (32 + count / 32))?;
        let is_label = term.variable().is_some() && !term.is_amount();
        for (_, value, (operator, fits)) in tests {
            if !is_label || matches!(operator, Equal | Unequal) {
                self.add(scope.comparison(term, operator, value), fits);
            }
        }
        Ok(())
    }

    fn add_answers(&mut self, scope: &Scope, terms: &[Term]) -> Result<(), Exhausted> {
        let samples = self.samples;
        let options: BTreeSet<_> = (samples.iter().map(|sample| sample.allowed.iter()))
            .flat_map(|it| it.clone().take(MOST_OPTIONS).chain(it.rev().take(MOST_OPTIONS)))
            .collect();
        let literals = options.into_iter().map(|&option| scope.literal(option));
        let computed = terms.iter().filter(|term| match (scope.answers, term.variable()) {
            (Answers::Blocks, _) => false,
            (Answers::Values(Type { kind: Kind::Number, .. }), None) => true,
            (Answers::Values(Type { kind: Kind::Number, .. }), _) => term.is_amount(),
            (Answers::Values(own), variable) => variable.is_some_and(|it| it.declared == own),
        });
        for term in literals.chain(computed.cloned()) {
            let fits = self.those(|it| samples[it].allows(term.value(&samples[it].row)))?;
            self.add(term, fits);
        }
        Ok(())
    }
}

/// Comparing `x + 1` or `2 * x` with a number says nothing that `x` does not.
fn is_worth_testing(term: &Term) -> bool {
    let Term::Binary(operator, sides) = term else { return true };
    matches!(operator, Remainder | Divide) || !sides.iter().any(Term::is_constant)
}

/// Amounts can be compared with each other, and other variables with those of their own type.
fn are_alike(left: &Term, right: &Term) -> bool {
    left.is_amount()
        || left.variable().map(|it| it.declared) == right.variable().map(|it| it.declared)
}

fn complement(set: &FixedBitSet) -> FixedBitSet {
    let mut rest = set.clone();
    rest.toggle_range(..);
    rest
}
