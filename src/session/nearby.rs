//! The order in which panes list the non-terminals, so that those of the position are in view.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::game::{Game, NonTerminal, Position, Symbol};

/// A grammar with no more non-terminals than this is listed as it is written.
const FEW: usize = 16;
const MOST_NEAR: usize = 60;
/// How much of the form counts as the position's own.
const SYMBOLS_AHEAD: usize = 6;

/// The non-terminals that the next moves can lead to, nearest first, and then all others.
#[derive(Clone, Default)]
pub(crate) struct Nearby {
    near: IndexSet<NonTerminal, FxBuildHasher>,
    sorted: Vec<usize>,
    rows: usize,
    /// Of a grammar file, the non-terminals that its author wrote, those of the near helpers first.
    written: Option<Arc<[NonTerminal]>>,
}

impl Nearby {
    pub(super) fn new(game: &Game, position: &Position) -> Nearby {
        let (grammar, rows) = (&game.grammar, game.grammar.non_terminals().len());
        if rows <= FEW {
            return Nearby { rows, written: written(game, []), ..Nearby::default() };
        }
        let mut near: IndexSet<_, _> = position.leftmost().into_iter().collect();
        let offered = position.leftmost().into_iter().flat_map(|x| grammar.dependencies(x));
        near.extend(offered.take(MOST_NEAR));
        let ahead = position.rest().iter().take(SYMBOLS_AHEAD).copied();
        near.extend(ahead.filter_map(Symbol::non_terminal));
        let mut next = 0;
        while let Some(&x) = near.get_index(next).filter(|_| near.len() < MOST_NEAR) {
            near.extend(grammar.dependencies(x).take(MOST_NEAR));
            next += 1;
        }
        let mut sorted: Vec<_> = near.iter().map(|x| x.index()).collect();
        sorted.sort_unstable();
        Nearby { written: written(game, near.iter().copied()), near, sorted, rows }
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    /// The same order without the helpers of a grammar file, whose text its rules show anyway.
    pub(crate) fn written_rows(&self) -> usize {
        self.written.as_ref().map_or(self.rows, |written| written.len())
    }

    pub(crate) fn written_at(&self, row: usize) -> NonTerminal {
        self.written.as_ref().map_or_else(|| self.at(row), |written| written[row])
    }

    pub(crate) fn written_row_of(&self, x: NonTerminal) -> Option<usize> {
        let row = |written: &Arc<[_]>| written.iter().position(|&y| y == x);
        self.written.as_ref().map_or(Some(self.row_of(x)), row)
    }

    /// Empty if the grammar is listed as it is written.
    pub(crate) fn near(&self) -> impl ExactSizeIterator<Item = NonTerminal> {
        self.near.iter().copied()
    }

    pub(crate) fn at(&self, row: usize) -> NonTerminal {
        self.near.get_index(row).copied().unwrap_or_else(|| {
            let skip = |index: usize, &near: &usize| index + usize::from(near <= index);
            NonTerminal::new(self.sorted.iter().fold(row - self.near.len(), skip))
        })
    }

    pub(crate) fn row_of(&self, x: NonTerminal) -> usize {
        let later = self.sorted.len() - self.sorted.partition_point(|&near| near < x.index());
        self.near.get_index_of(&x).unwrap_or(x.index() + later)
    }
}

fn written(game: &Game, near: impl IntoIterator<Item = NonTerminal>) -> Option<Arc<[NonTerminal]>> {
    game.syntax()?;
    let hosts = near.into_iter().map(|x| game.host(x, 0).0);
    let all = hosts.chain(game.grammar.non_terminals()).filter(|&x| !game.is_helper(x));
    Some(all.collect::<IndexSet<_, FxBuildHasher>>().into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_leftmost_comes_first_and_every_non_terminal_has_one_row() {
        let game = Game::bundled("doubling").unwrap();
        let form = crate::format::parse_form(&game, "A9 A40").unwrap();
        let nearby = Nearby::new(&game, &Position::new(&game, &form));
        let names = [0, 1, 2].map(|row| game.spell_non_terminal(nearby.at(row)));
        assert_eq!(names, ["A9", "A8", "A40"]);
        for row in 0..game.grammar.non_terminals().len() {
            assert_eq!(nearby.row_of(nearby.at(row)), row);
        }
    }
}
