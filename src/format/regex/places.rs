//! Where a word stands in the text of a regex.

use std::ops::Range;

use indexmap::IndexSet;

use super::syntax;
use super::thompson::{self, Step};
use crate::game::Letter;

/// A regex that repeats itself to more steps is not followed.
const MOST_STEPS: usize = 2000;

/// The bytes of each letter or class in `regex` that can have read the last letter of `word`.
pub(crate) fn places_after<'w>(
    regex: &str,
    word: impl Iterator<Item = &'w str>,
) -> Option<Vec<Range<usize>>> {
    let mut names = IndexSet::new();
    let node = syntax::parse(regex, |token| Letter::new(names.insert_full(token.name).0)).ok()?;
    let (steps, entry) = thompson::steps(&node).ok().filter(|it| it.0.len() <= MOST_STEPS)?;
    let (mut pending, mut places) = (vec![entry], Vec::new());
    for name in word {
        let letter = names.get_index_of(name).map(Letter::new);
        let (mut is_seen, mut reached) = (vec![false; steps.len()], Vec::new());
        places.clear();
        while let Some(at) = pending.pop() {
            match &steps[at] {
                _ if std::mem::replace(&mut is_seen[at], true) => {}
                Step::Fork(targets) => pending.extend(targets),
                Step::Read { letters, negated, from_end, next } => {
                    if letter.is_some_and(|it| letters.contains(&it)) != *negated {
                        places.push(regex.len() - from_end.end..regex.len() - from_end.start);
                        reached.push(*next);
                    }
                }
            }
        }
        pending = reached;
    }
    places.sort_by_key(|place| place.start);
    places.dedup();
    Some(places)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_that_can_have_read_the_last_letter_is_found() {
        let regex = ".* (a [b c] | a d | b){2}";
        let after = |word: &str| {
            let places = places_after(regex, word.split(' ')).unwrap();
            places.into_iter().map(|it| (it.start, &regex[it])).collect::<Vec<_>>()
        };
        assert_eq!(after("x a"), [(0, "."), (4, "a"), (14, "a")]);
        assert_eq!(after("a b"), [(0, "."), (6, "[b c]"), (20, "b")]);
    }
}
