//! An edit by the names of what it changes, so that it can be found in another version of the game.

use serde::{Deserialize, Serialize};

use crate::game::edit::Edit;
use crate::game::{Game, Label, Player, Symbol, Transition};

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) enum NamedEdit {
    GiveToRefuter(String),
    GiveToProver(String),
    DropRule(String, Vec<String>),
    DropTransition(String, NamedLabel, String),
    Accept(String),
    Reject(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) enum NamedLabel {
    Empty,
    Letter(String),
    Others,
}

impl NamedEdit {
    pub(super) fn new(edit: Edit, game: &Game) -> NamedEdit {
        let name = |symbol| game.grammar.name(symbol).to_owned();
        let state = |q| game.automaton.name(q).to_owned();
        match edit {
            Edit::SwapOwner(x) => match game.grammar.owner(x) {
                Player::Prover => NamedEdit::GiveToRefuter(name(Symbol::NonTerminal(x))),
                Player::Refuter => NamedEdit::GiveToProver(name(Symbol::NonTerminal(x))),
            },
            Edit::DropRule(x, rule) => {
                let right = game.grammar.rules(x)[rule].iter().copied().map(name);
                NamedEdit::DropRule(name(Symbol::NonTerminal(x)), right.collect())
            }
            Edit::DropTransition(index) => {
                let Transition { source, label, target } = game.automaton.transitions()[index];
                let label = match label {
                    Label::Empty => NamedLabel::Empty,
                    Label::Letter(letter) => NamedLabel::Letter(name(Symbol::Letter(letter))),
                    Label::Others => NamedLabel::Others,
                };
                NamedEdit::DropTransition(state(source), label, state(target))
            }
            Edit::ToggleAccepting(q) if game.automaton.accepting().contains(q) => {
                NamedEdit::Reject(state(q))
            }
            Edit::ToggleAccepting(q) => NamedEdit::Accept(state(q)),
        }
    }

    /// `None` if what it names is gone from `game`, or is as the edit would make it.
    pub(super) fn find(&self, game: &Game) -> Option<Edit> {
        let (grammar, automaton) = (&game.grammar, &game.automaton);
        let edit = match self {
            NamedEdit::GiveToRefuter(x) | NamedEdit::GiveToProver(x) => {
                Edit::SwapOwner(grammar.symbol(x)?.non_terminal()?)
            }
            NamedEdit::DropRule(x, right) => {
                let x = grammar.symbol(x)?.non_terminal()?;
                let is_it = |rule: &Vec<Symbol>| grammar.names_of(rule) == *right;
                Edit::DropRule(x, grammar.rules(x).iter().position(is_it)?)
            }
            NamedEdit::DropTransition(source, label, target) => {
                let label = match label {
                    NamedLabel::Empty => Label::Empty,
                    NamedLabel::Letter(letter) => Label::Letter(grammar.symbol(letter)?.letter()?),
                    NamedLabel::Others => Label::Others,
                };
                let (source, target) = (automaton.state(source)?, automaton.state(target)?);
                let is_it = |&it: &Transition| it == Transition { source, label, target };
                Edit::DropTransition(automaton.transitions().iter().position(is_it)?)
            }
            NamedEdit::Accept(q) | NamedEdit::Reject(q) => {
                Edit::ToggleAccepting(automaton.state(q)?)
            }
        };
        (NamedEdit::new(edit, game) == *self).then_some(edit)
    }
}
