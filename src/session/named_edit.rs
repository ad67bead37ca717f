//! An edit by the names of what it changes, so that it can be found in another version of the game.

use serde::{Deserialize, Serialize};

use super::edit::Edit;
use crate::game::edit::Edit as GameEdit;
use crate::game::{Game, Label, Player, Symbol, Transition};
use crate::program::{ChoiceId, Edit as ProgramEdit, Program, Setting};

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) enum NamedEdit {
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
}

/// A choice in a program: its function, and its number there from 1.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) struct Site(pub(super) String, pub(super) usize);

impl Site {
    pub(super) fn of(choice: ChoiceId, program: &Program) -> Site {
        let (choices, function) = (&program.choices, program.choices[choice.index()].function);
        let number =
            choices[..=choice.index()].iter().rev().take_while(|it| it.function == function);
        Site(program.functions[function].name.clone(), number.count())
    }

    fn find(&self, program: &Program) -> Option<ChoiceId> {
        (0..program.choices.len()).map(ChoiceId::new).find(|&it| Site::of(it, program) == *self)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) enum NamedLabel {
    Empty,
    Letter(String),
    Others,
}

impl NamedEdit {
    pub(super) fn new(edit: &Edit, game: &Game) -> Option<NamedEdit> {
        let edit = match edit {
            Edit::Game(edit) => return Some(Self::of_game(*edit, game)),
            Edit::Program(edit) => edit,
        };
        let program = game.program()?;
        Some(match *edit {
            ProgramEdit::Fix(choice, option) => NamedEdit::Fix(Site::of(choice, program), option),
            ProgramEdit::Give(choice) => match program.choices[choice.index()].player {
                Player::Prover => NamedEdit::ChoiceToRefuter(Site::of(choice, program)),
                Player::Refuter => NamedEdit::ChoiceToProver(Site::of(choice, program)),
            },
            ProgramEdit::Set(ref setting) => NamedEdit::Set(setting.clone()),
        })
    }

    fn of_game(edit: GameEdit, game: &Game) -> NamedEdit {
        let name = |symbol| game.grammar.name(symbol).to_owned();
        let state = |q| game.automaton.name(q).to_owned();
        match edit {
            GameEdit::SwapOwner(x) => match game.grammar.owner(x) {
                Player::Prover => NamedEdit::GiveToRefuter(name(Symbol::NonTerminal(x))),
                Player::Refuter => NamedEdit::GiveToProver(name(Symbol::NonTerminal(x))),
            },
            GameEdit::DropRule(x, rule) => {
                let right = game.grammar.rules(x)[rule].iter().copied().map(name);
                NamedEdit::DropRule(name(Symbol::NonTerminal(x)), right.collect())
            }
            GameEdit::DropTransition(index) => {
                let Transition { source, label, target } = game.automaton.transitions()[index];
                let label = match label {
                    Label::Empty => NamedLabel::Empty,
                    Label::Letter(letter) => NamedLabel::Letter(name(Symbol::Letter(letter))),
                    Label::Others => NamedLabel::Others,
                };
                NamedEdit::DropTransition(state(source), label, state(target))
            }
            GameEdit::ToggleAccepting(q) if game.automaton.accepting().contains(q) => {
                NamedEdit::Reject(state(q))
            }
            GameEdit::ToggleAccepting(q) => NamedEdit::Accept(state(q)),
        }
    }

    /// `None` if what it names is gone from `game`, is as the edit would make it, or is among the
    /// edits already `made`.
    pub(super) fn find(&self, game: &Game, made: &[Edit]) -> Option<Edit> {
        let edit = match game.program() {
            Some(program) => Edit::Program(self.find_in_program(program)?),
            None => Edit::Game(self.find_in_game(game, made)?),
        };
        let is_it = NamedEdit::new(&edit, game).as_ref() == Some(self);
        (is_it && !made.contains(&edit)).then_some(edit)
    }

    fn find_in_program(&self, program: &Program) -> Option<ProgramEdit> {
        match self {
            NamedEdit::Fix(site, option) => {
                let has_it = |it: &ChoiceId| program.choices[it.index()].options.contains(*option);
                Some(ProgramEdit::Fix(site.find(program).filter(has_it)?, *option))
            }
            NamedEdit::ChoiceToRefuter(site) | NamedEdit::ChoiceToProver(site) => {
                site.find(program).map(ProgramEdit::Give)
            }
            NamedEdit::Set(setting) => {
                let constant = program.constants.iter().find(|it| it.name == setting.name)?;
                (constant.value != setting.value).then(|| ProgramEdit::Set(setting.clone()))
            }
            _ => None,
        }
    }

    /// Of equal rules or transitions, it is the first that is still there.
    fn find_in_game(&self, game: &Game, made: &[Edit]) -> Option<GameEdit> {
        let is_new = |edit: &GameEdit| !made.contains(&Edit::Game(*edit));
        let (grammar, automaton) = (&game.grammar, &game.automaton);
        Some(match self {
            NamedEdit::GiveToRefuter(x) | NamedEdit::GiveToProver(x) => {
                GameEdit::SwapOwner(grammar.symbol(x)?.non_terminal()?)
            }
            NamedEdit::DropRule(x, right) => {
                let x = grammar.symbol(x)?.non_terminal()?;
                let rules = grammar.rules(x).iter().enumerate();
                let equal = rules.filter(|(_, rule)| grammar.names_of(rule) == *right);
                equal.map(|(at, _)| GameEdit::DropRule(x, at)).find(is_new)?
            }
            NamedEdit::DropTransition(source, label, target) => {
                let label = match label {
                    NamedLabel::Empty => Label::Empty,
                    NamedLabel::Letter(letter) => Label::Letter(grammar.symbol(letter)?.letter()?),
                    NamedLabel::Others => Label::Others,
                };
                let (source, target) = (automaton.state(source)?, automaton.state(target)?);
                let transitions = automaton.transitions().iter().enumerate();
                let equal =
                    transitions.filter(|&(_, &it)| it == Transition { source, label, target });
                equal.map(|(at, _)| GameEdit::DropTransition(at)).find(is_new)?
            }
            NamedEdit::Accept(q) | NamedEdit::Reject(q) => {
                GameEdit::ToggleAccepting(automaton.state(q)?)
            }
            _ => return None,
        })
    }
}
