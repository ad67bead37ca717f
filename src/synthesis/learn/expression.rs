//! One arithmetic expression that suits every sample.

use super::{Sample, Scope, evidence};
use crate::budget::{Exhausted, Meter};
use crate::program::syntax::Operator::{self, Add, Divide, Multiply, Remainder, Subtract};
use crate::synthesis::rule::Term;

const STEPS_PER_VALUE: usize = 6;
/// An unusual expression may cost this much more than the evidence for it.
const LEEWAY: usize = 5;

/// The cheapest with at most two operators.
pub(super) fn cheapest(
    scope: &Scope,
    operands: &[Term],
    samples: &[Sample],
    meter: &mut Meter,
) -> Result<Option<Term>, Exhausted> {
    let mut examiner = Examiner { samples, hardest: 0, meter };
    let (simple, affordable) = (scope.arithmetic(operands), LEEWAY + evidence(samples));
    for term in operands.iter().chain(&simple) {
        if (term.is_everyday() || term.cost() <= affordable)
            && examiner.passes(|row| term.value(row))?
        {
            return Ok(Some(term.clone()));
        }
    }
    let mut best: Option<Term> = None;
    let mut keep = |term: Term| best = best.take().into_iter().chain([term]).min_by_key(Term::cost);
    for term in operands.iter().flat_map(|operand| lines(operand, samples)) {
        if examiner.passes(|row| term.value(row))? {
            keep(term);
        }
    }
    for inner in &simple {
        let outers = scope.numbers.iter().chain(operands);
        for (left, operator, right) in outers.flat_map(|outer| combinations(inner, outer)) {
            if examiner.passes(|row| operator.apply(left.value(row)?, right.value(row)?))? {
                keep(Term::binary(left, operator, right));
            }
        }
    }
    Ok(best.filter(|term| term.cost() <= affordable))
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

/// `a * x + b` through the least answers of two samples, and through their greatest.
fn lines(x: &Term, samples: &[Sample]) -> impl Iterator<Item = Term> {
    let line = |answer: fn(&Sample) -> i64| {
        let mut points = samples.iter().filter_map(|it| Some((x.value(&it.row)?, answer(it))));
        let (x0, y0) = points.next_back()?;
        let (x1, y1) = points.rfind(|&(x1, _)| x1 != x0)?;
        let slope = y1.checked_sub(y0)?.checked_div(x1.checked_sub(x0)?)?;
        let offset = y0.checked_sub(slope.checked_mul(x0)?)?;
        let (size, distance) = (slope.checked_abs()?, Term::number(offset.checked_abs()?));
        let scaled =
            if size == 1 { x.clone() } else { Term::binary(&Term::number(size), Multiply, x) };
        Some(match offset {
            _ if slope < 0 => Term::binary(&Term::number(offset), Subtract, &scaled),
            0 => scaled,
            _ => Term::binary(&scaled, if offset < 0 { Subtract } else { Add }, &distance),
        })
    };
    [line(|it| it.allowed[0]), line(|it| it.allowed[it.allowed.len() - 1])].into_iter().flatten()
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
