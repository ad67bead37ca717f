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
    let simple = scope.arithmetic(operands);
    for term in operands.iter().chain(&simple).cloned().chain(shifted(operands, samples)) {
        if examiner.passes(|row| term.value(row))? {
            return Ok(Some(term));
        }
    }
    let mut best: Option<Term> = None;
    for inner in &simple {
        for outer in scope.numbers.iter().chain(operands) {
            for (left, operator, right) in combinations(inner, outer) {
                if examiner.passes(|row| apply(left.value(row)?, operator, right.value(row)?))? {
                    let found = Term::binary(left, operator, right);
                    best = best.into_iter().chain([found]).min_by_key(Term::cost);
                }
            }
        }
    }
    Ok(best)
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
