//! Words as shared concatenations, because the shortest word of a box can be exponentially long.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::game::Letter;

#[derive(Clone, Default)]
pub(super) enum Word {
    #[default]
    Empty,
    Letter(Letter),
    /// At least one.
    Letters(Arc<[Letter]>),
    Joined(Arc<Halves>),
}

pub(super) struct Halves {
    /// Neither is empty.
    words: [Word; 2],
    length: BigUint,
}

impl Word {
    pub(super) fn of(letters: &[Letter]) -> Word {
        if letters.is_empty() { Word::Empty } else { Word::Letters(letters.into()) }
    }

    pub(super) fn then(&self, next: &Word) -> Word {
        match (self, next) {
            (Word::Empty, other) | (other, Word::Empty) => other.clone(),
            _ => {
                let length = self.length() + next.length();
                Word::Joined(Arc::new(Halves { words: [self.clone(), next.clone()], length }))
            }
        }
    }

    pub(super) fn length(&self) -> BigUint {
        match self {
            Word::Empty => BigUint::ZERO,
            Word::Letter(_) => 1_u8.into(),
            Word::Letters(letters) => letters.len().into(),
            Word::Joined(halves) => halves.length.clone(),
        }
    }

    pub(super) fn letters(&self) -> impl Iterator<Item = Letter> {
        let (mut pending, mut run) = (vec![self], [].iter());
        std::iter::from_fn(move || {
            loop {
                if let Some(&letter) = run.next() {
                    return Some(letter);
                }
                match pending.pop()? {
                    Word::Empty => {}
                    Word::Letter(letter) => return Some(*letter),
                    Word::Letters(letters) => run = letters.iter(),
                    Word::Joined(halves) => pending.extend(halves.words.iter().rev()),
                }
            }
        })
    }
}

impl Drop for Halves {
    // The derived drop recurses, and would overflow the call stack on a word built letter by letter.
    fn drop(&mut self) {
        let mut pending = Vec::new();
        let mut next = Some(std::mem::take(&mut self.words));
        while let Some(words) = next {
            for word in words {
                if let Word::Joined(halves) = word
                    && let Some(mut halves) = Arc::into_inner(halves)
                {
                    pending.push(std::mem::take(&mut halves.words));
                }
            }
            next = pending.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_may_be_longer_than_64_bits_can_count() {
        let [a, b] = [0, 1].map(Letter::new);
        let word = (0..70).fold(Word::Letter(a).then(&Word::Letter(b)), |word, _| word.then(&word));
        assert_eq!(word.length(), BigUint::from(1_u8) << 71);
        assert_eq!(word.letters().take(3).collect::<Vec<_>>(), [a, b, a]);
    }

    #[test]
    fn a_deep_word_is_read_and_dropped() {
        let letter = Word::Letter(Letter::new(0));
        let word = (0..200_000).fold(Word::Empty, |word, _| word.then(&letter));
        assert_eq!(word.letters().count(), 200_000);
    }
}
