//! What a rule is learnt from.

use std::rc::Rc;

use crate::expression::row::Row;

#[derive(Clone)]
pub(crate) struct Sample {
    pub(crate) row: Row,
    /// In order, and not empty.
    pub(crate) allowed: Rc<[i64]>,
}

impl Sample {
    pub(crate) fn allows(&self, answer: Option<i64>) -> bool {
        answer.is_some_and(|answer| self.allowed.binary_search(&answer).is_ok())
    }

    pub(super) fn greatest(&self) -> i64 {
        self.allowed[self.allowed.len() - 1]
    }
}

/// The bits that it takes to guess an allowed answer for every sample, up to 127. Some rule that
/// costs about that much fits by chance, so only a cheaper one has found a reason.
pub(super) fn evidence(samples: &[Sample]) -> usize {
    let ends = samples.iter().flat_map(|it| [it.allowed[0], it.greatest()]);
    let spread = ends.clone().max().zip(ends.min()).map_or(0, |(high, low)| high.abs_diff(low));
    let odds = samples.iter().map(|sample| (spread as f64 + 1.0) / sample.allowed.len() as f64);
    (odds.product::<f64>() as u128).max(1).ilog2() as usize
}

/// At most `count` of `all`, evenly spaced.
pub(crate) fn spread<T>(all: &[T], count: usize) -> impl Iterator<Item = &T> {
    all.iter().step_by(all.len().div_ceil(count).max(1))
}
