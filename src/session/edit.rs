//! One change that the user makes to a game or to a program.

use crate::game::Game;
use crate::game::edit::Edit as GameEdit;
use crate::program::Edit as ProgramEdit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    Game(GameEdit),
    Program(ProgramEdit),
}

impl Edit {
    /// What to do, as in `switch off X → a Y`.
    pub(crate) fn describe(&self, game: &Game) -> String {
        match self {
            Edit::Game(edit) => edit.describe(game),
            Edit::Program(edit) => game.program().map(|it| edit.describe(it)).unwrap_or_default(),
        }
    }

    /// Whether both fix the same choice, or set the same constant.
    pub(super) fn clashes_with(&self, other: &Edit) -> bool {
        let (Edit::Program(one), Edit::Program(other)) = (self, other) else { return false };
        match (one, other) {
            (ProgramEdit::Fix(one, _), ProgramEdit::Fix(other, _)) => one == other,
            (ProgramEdit::Set(one), ProgramEdit::Set(other)) => one.name == other.name,
            _ => false,
        }
    }
}
