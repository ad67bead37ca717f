//! The blocks of characters that some classes do not tell apart.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use super::class::{SURROGATES, class_of, complement};
use crate::format::limits::{Exceeded, STEPS};
use crate::game::spelling::{elided, spell_character};

const LONGEST_NAME: usize = 24;

pub(in crate::import) struct Partition {
    /// The first character of each interval, in order, and the interval's block.
    intervals: Vec<(u32, usize)>,
    /// In the order of their first characters.
    pub(in crate::import) blocks: Vec<ClassUnicode>,
}

impl Partition {
    /// Each class is a sorted list of ranges.
    pub(in crate::import) fn of(classes: &[&[(char, char)]]) -> Result<Self, Exceeded> {
        let after = |c: char| {
            Some(u32::from(c) + 1).filter(|it| !SURROGATES.contains(it)).unwrap_or(SURROGATES.end)
        };
        let bounds = classes
            .iter()
            .copied()
            .flatten()
            .flat_map(|&(first, last)| [first.into(), after(last)]);
        let mut starts: Vec<u32> = bounds.chain([0]).filter(|&it| it <= char::MAX.into()).collect();
        starts.sort_unstable();
        starts.dedup();
        let index = |code: u32| starts.partition_point(|&start| start < code);
        let (mut block, mut count, mut work) = (vec![0_usize; starts.len()], 1, STEPS.tally());
        for class in classes {
            let mut inside = FxHashMap::default();
            for &(first, last) in *class {
                let covered = &mut block[index(first.into())..index(after(last))];
                work.add(covered.len())?;
                for old in covered {
                    let new = count + inside.len();
                    *old = *inside.entry(*old).or_insert(new);
                }
            }
            count += inside.len();
        }
        let (mut numbers, mut ranges) = (FxHashMap::default(), Vec::<Vec<_>>::new());
        let mut intervals = Vec::new();
        for (at, &start) in starts.iter().enumerate() {
            let number = *numbers.entry(block[at]).or_insert(ranges.len());
            ranges.resize_with(ranges.len().max(number + 1), Vec::new);
            ranges[number].push((start, starts.get(at + 1).map_or(u32::MAX, |next| next - 1)));
            intervals.push((start, number));
        }
        Ok(Partition { intervals, blocks: ranges.into_iter().map(class_of).collect() })
    }

    fn interval_of(&self, c: char) -> usize {
        self.intervals.partition_point(|&(start, _)| start <= c.into()) - 1
    }

    pub(in crate::import) fn block_of(&self, c: char) -> usize {
        self.intervals[self.interval_of(c)].1
    }

    /// The blocks that one of the classes is made of, sorted.
    pub(in crate::import) fn blocks_in(
        &self,
        class: impl IntoIterator<Item = (char, char)>,
    ) -> Vec<usize> {
        let covered =
            class.into_iter().map(|(first, last)| self.interval_of(first)..=self.interval_of(last));
        let mut blocks: Vec<_> = covered.flatten().map(|at| self.intervals[at].1).collect();
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }
}

pub(in crate::import) fn only_character(class: &ClassUnicode) -> Option<char> {
    if let [range] = class.ranges() {
        (range.start() == range.end()).then(|| range.start())
    } else {
        None
    }
}

/// The character that stands for a block in a text: the most ordinary one.
pub(in crate::import) fn representative(class: &ClassUnicode) -> char {
    let liked =
        [('a', 'z'), ('0', '9'), ('A', 'Z'), ('!', '~'), (' ', ' '), ('é', 'ö'), ('\n', '\n')];
    let first_in = |&(first, last): &(char, char)| {
        let range = class.iter().find(|range| range.end() >= first && range.start() <= last)?;
        Some(range.start().max(first))
    };
    liked.iter().find_map(first_in).unwrap_or(class.ranges()[0].start())
}

/// `[a-z_]`, or `[^"]` if that is shorter.
pub(in crate::import) fn spell_class(class: &ClassUnicode) -> String {
    let others = complement(class);
    let is_negated = class.ranges().last().is_some_and(|it| it.end() == char::MAX)
        && (1..=class.ranges().len()).contains(&others.ranges().len())
        && class.ranges().len() > 1;
    let end = |c: char| match c {
        '"' => c.to_string(),
        ']' | '-' | '^' => format!("\\{c}"),
        _ => spell_character(c),
    };
    let ranges = if is_negated { &others } else { class }.iter().map(|range| match range.len() {
        1 => end(range.start()),
        2 => end(range.start()) + &end(range.end()),
        _ => format!("{}-{}", end(range.start()), end(range.end())),
    });
    let inside: String = ranges.collect();
    format!("[{}{}]", if is_negated { "^" } else { "" }, elided(&inside, LONGEST_NAME))
}
