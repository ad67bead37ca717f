//! One whole play that refuter wins, with what each move contributes to its word.

use std::ops::Range;

use super::{Offence, SettledStates};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Letter, NonTerminal, Position};

#[derive(Clone, Debug)]
pub(crate) struct Counterexample {
    pub(crate) start: Position,
    pub(crate) moves: Vec<Move>,
    pub(crate) word: Vec<Letter>,
    pub(crate) offence: Offence,
}

#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub(crate) symbol: NonTerminal,
    pub(crate) rule: usize,
    pub(crate) after: Position,
    /// The letters of the word that the non-terminal becomes.
    pub(crate) letters: Range<usize>,
    /// How many of the author's non-terminals it stands inside.
    pub(crate) depth: usize,
}

impl Counterexample {
    /// Plays `rules`, which lead from `start` to a word.
    pub(crate) fn new(
        game: &Game,
        settled: &SettledStates,
        start: &Position,
        rules: &[usize],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (mut position, mut moves) = (start.clone(), Vec::<Move>::new());
        // The moves whose non-terminals are unfinished, each with the number of symbols after it.
        let mut unfinished: Vec<(usize, usize)> = Vec::new();
        for &rule in rules {
            let symbol = position.leftmost().expect("the rules are those of a play");
            let size = game.grammar.rules(symbol)[rule].len();
            meter.spend(64 + size * (16 + 8 * position.states().len()))?;
            let outer = unfinished.last().map(|&(at, _)| &moves[at]);
            let depth = outer.map_or(0, |it| it.depth + usize::from(!game.is_helper(it.symbol)));
            let first = position.prefix().len();
            unfinished.push((moves.len(), position.rest().len() - 1));
            position = position.after(game, rule);
            moves.push(Move {
                symbol,
                rule,
                after: position.clone(),
                letters: first..first,
                depth,
            });
            while let Some((at, later)) = unfinished.pop_if(|it| it.1 >= position.rest().len()) {
                moves[at].letters.end = position.len() - later;
            }
        }
        let word = position.prefix_word();
        let offence = Offence::of(game, settled, &word, meter)?;
        Ok(Counterexample { start: start.clone(), moves, word, offence })
    }

    /// The position in which the move with this index is made; after the last, the word.
    pub(crate) fn before(&self, at: usize) -> &Position {
        at.checked_sub(1).map_or(&self.start, |earlier| &self.moves[earlier].after)
    }

    pub(crate) fn end(&self) -> &Position {
        self.before(self.moves.len())
    }

    /// The moves whose letters include all of these, from the outermost to the innermost.
    pub(crate) fn around(&self, letters: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.moves.len()).filter(move |&at| {
            let own = &self.moves[at].letters;
            !letters.is_empty() && own.start <= letters.start && letters.end <= own.end
        })
    }

    /// The move whose rule holds the last letter of the offence.
    pub(crate) fn culprit(&self) -> Option<usize> {
        self.around(self.offence.letters.clone().last().map(|last| last..last + 1)?).next_back()
    }

    /// How many moves are made before the word is refuter's whatever follows.
    pub(crate) fn moves_to_seal(&self) -> Option<usize> {
        let &(letters, _) = self.offence.sealed.as_ref()?;
        (0..=self.moves.len()).find(|&at| self.before(at).prefix().len() >= letters)
    }
}
