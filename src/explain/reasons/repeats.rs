//! Repeats in a sequence, and powers to write them with.

use std::ops::Range;

const LONGEST_PERIOD: usize = 16;
const FEWEST_TIMES: usize = 3;

/// The items of `once`, and as many again right after them as make `times` in all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Run {
    pub(super) once: Range<usize>,
    pub(super) times: usize,
}

impl Run {
    pub(super) fn end(&self) -> usize {
        self.once.start + self.once.len() * self.times
    }
}

/// Cuts `items` into single ones, and repeats that cover at least `fewest` of them.
pub(super) fn runs<T: PartialEq>(items: &[T], fewest: usize) -> Vec<Run> {
    let (mut runs, mut at) = (Vec::new(), 0);
    while at < items.len() {
        let with_period = |period: usize| {
            let same = items[at..].iter().zip(items.iter().skip(at + period));
            let times = 1 + same.take_while(|(a, b)| a == b).count() / period;
            Run { once: at..at + period, times }
        };
        let repeats = (1..=LONGEST_PERIOD).rev().map(with_period);
        let repeats = repeats.filter(|run| run.times >= FEWEST_TIMES && run.end() - at >= fewest);
        let run = repeats.max_by_key(Run::end).unwrap_or(Run { once: at..at + 1, times: 1 });
        at = run.end();
        runs.push(run);
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_period_that_covers_most_is_taken() {
        let found = runs(b"xaabaabaabaaaaaay", 6);
        let parts: Vec<_> = found.into_iter().map(|run| (run.once, run.times)).collect();
        assert_eq!(parts, [(0..1, 1), (1..4, 3), (10..11, 6), (16..17, 1)]);
    }
}
