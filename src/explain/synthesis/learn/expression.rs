//! One arithmetic expression that suits every sample.

use super::{Sample, Scope};
use crate::budget::{Exhausted, Meter};
use crate::explain::synthesis::rule::{Term, apply};
use crate::program::syntax::Operator::{self, Add, Divide, Multiply, Remainder, Subtract};

const STEPS_PER_VALUE: usize = 6;

/// The cheapest with at most two operators.
pub(super) fn cheapest(
    scope: &Scope,
    operands: &[Term],
    samples: &[Sample],
    meter: &mut Meter,
) -> Result<Option<Term>, Exhausted> {
    let mut examiner = Examiner { samples, hardest: 0, meter };
    let (simple, chance) = (scope.arithmetic(operands), chance(samples));
    // Some term of so many is bound to fit a few samples. An unusual one has to do better than that.
    let is_telling = |tried: usize| chance * tried as f64 <= 1.0;
    let shifted = shifted(operands, samples);
    for term in operands.iter().chain(&simple).chain(&shifted) {
        if (term.is_everyday() || is_telling(simple.len()))
            && examiner.passes(|row| term.value(row))?
        {
            return Ok(Some(term.clone()));
        }
    }
    let outers: Vec<_> = scope.numbers.iter().chain(operands).collect();
    let mut best: Option<Term> = None;
    for inner in simple.iter().filter(|_| is_telling(simple.len() * outers.len())) {
        for (left, operator, right) in outers.iter().flat_map(|outer| combinations(inner, outer)) {
            if examiner.passes(|row| apply(left.value(row)?, operator, right.value(row)?))? {
                let found = Term::binary(left, operator, right);
                best = best.into_iter().chain([found]).min_by_key(Term::cost);
            }
        }
    }
    Ok(best)
}

/// How likely it is that answers drawn at random suit every sample.
fn chance(samples: &[Sample]) -> f64 {
    let ends = samples.iter().flat_map(|it| [it.allowed[0], it.allowed[it.allowed.len() - 1]]);
    let spread = ends.clone().max().zip(ends.min()).map_or(0, |(high, low)| high.abs_diff(low));
    samples.iter().map(|sample| sample.allowed.len() as f64 / (spread as f64 + 1.0)).product()
}

fn combinations<'t>(inner: &'t Term, outer: &'t Term) -> [(&'t Term, Operator, &'t Term); 6] {
    [
        (inner, Add, outer),
        (inner, Subtract, outer),
        (outer, Subtract, inner),
        (inner, Remainder, outer),
        (inner, Divide, outer),
        (outer, Multiply, inner),
    ]
}

/// `x + n`, `x - n` and `n - x`, for the `n` that suit the sample with the fewest answers.
fn shifted(operands: &[Term], samples: &[Sample]) -> Vec<Term> {
    let Some(sample) = samples.iter().min_by_key(|it| it.allowed.len()) else { return Vec::new() };
    let terms = |x: &Term, answer: i64| {
        let value = x.value(&sample.row)?;
        let operator = if answer < value { Subtract } else { Add };
        let distance = Term::number(answer.checked_sub(value)?.checked_abs()?);
        let sum = Term::number(answer.checked_add(value).filter(|&sum| sum > i64::MIN)?);
        Some([Term::binary(x, operator, &distance), Term::binary(&sum, Subtract, x)])
    };
    let answers = [sample.allowed[0], sample.allowed[sample.allowed.len() - 1]];
    operands
        .iter()
        .flat_map(|x| answers.map(|answer| terms(x, answer)))
        .flatten()
        .flatten()
        .collect()
}

struct Examiner<'a> {
    samples: &'a [Sample],
    /// The sample that failed the last term, which is likely to fail the next.
    hardest: usize,
    meter: &'a mut Meter,
}

impl Examiner<'_> {
    fn passes(&mut self, answer: impl Fn(&[i64]) -> Option<i64>) -> Result<bool, Exhausted> {
        for at in std::iter::once(self.hardest).chain(0..self.samples.len()) {
            self.meter.spend(STEPS_PER_VALUE)?;
            if !self.samples[at].allows(answer(&self.samples[at].row)) {
                self.hardest = at;
                return Ok(false);
            }
        }
        Ok(true)
    }
}
