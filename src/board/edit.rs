//! One change that the user makes to a board.

use serde::{Deserialize, Serialize};

use crate::game::edit::Edit as GameEdit;
use crate::program::{ChoiceId, Edit as ProgramEdit, Program, Setting};

/// Its indexes are those of the unedited board.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    Game(GameEdit),
    Program(ProgramEdit),
}

impl Edit {
    /// Whether both fix the same choice, or set the same constant.
    pub(crate) fn clashes_with(&self, other: &Edit) -> bool {
        match (self.of_program(), other.of_program()) {
            (Some(ProgramEdit::Fix(one, _)), Some(ProgramEdit::Fix(other, _))) => one == other,
            (Some(ProgramEdit::Set(one)), Some(ProgramEdit::Set(other))) => one.name == other.name,
            (Some(ProgramEdit::Attempt(one)), Some(ProgramEdit::Attempt(other))) => {
                one.clashes_with(other)
            }
            (
                Some(ProgramEdit::Attempt(one)),
                Some(ProgramEdit::Fix(other, _) | ProgramEdit::Give(other)),
            )
            | (
                Some(ProgramEdit::Fix(other, _) | ProgramEdit::Give(other)),
                Some(ProgramEdit::Attempt(one)),
            ) => one.hole() == *other,
            _ => false,
        }
    }

    pub(crate) fn of_rules(&self) -> Option<GameEdit> {
        if let Edit::Game(edit) = *self { Some(edit) } else { None }
    }

    pub(crate) fn of_program(&self) -> Option<&ProgramEdit> {
        if let Edit::Program(edit) = self { Some(edit) } else { None }
    }
}

/// An edit by the names of what it changes, so that it can be found in another version of the file.
/// Saved plays store it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) enum NamedEdit {
    GiveToRefuter(String),
    GiveToProver(String),
    DropRule(String, Vec<String>),
    DropTransition(String, NamedLabel, String),
    Accept(String),
    Reject(String),
    /// A block's number from 0, or a value.
    Fix(Site, i64),
    ChoiceToRefuter(Site),
    ChoiceToProver(Site),
    Set(Setting),
    /// The expression that fills a blind hole.
    Fill(Site, String),
    /// The values of a blind hole's `using` list, and its option for them.
    Entry(Site, Vec<i64>, i64),
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) enum NamedLabel {
    Empty,
    Letter(String),
    Others,
}

/// A choice in a program: its function, and its number there from 1.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) struct Site(pub(super) String, pub(super) usize);

impl Site {
    pub(super) fn of(choice: ChoiceId, program: &Program) -> Site {
        let (choices, function) = (&program.choices, program.choices[choice.index()].function);
        let number =
            choices[..=choice.index()].iter().rev().take_while(|it| it.function == function);
        Site(program.functions[function].name.clone(), number.count())
    }

    pub(super) fn find(&self, program: &Program) -> Option<ChoiceId> {
        (0..program.choices.len()).map(ChoiceId::new).find(|&it| Site::of(it, program) == *self)
    }
}
