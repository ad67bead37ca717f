//! The board of a game file or a grammar: a move replaces the leftmost non-terminal.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use super::edit::NamedLabel;
use super::position::BoardPosition;
use super::{Board, Edit, NamedEdit, Status, Turn};
use crate::arena::Arena;
use crate::budget::{Budget, Exhausted};
use crate::format::{self, diagnostic::Diagnostic};
use crate::game::edit::Edit as GameEdit;
use crate::game::ensure::Ensure;
use crate::game::{Game, Label, NonTerminal, Player, Position, Symbol, Transition};

#[derive(Debug)]
pub(crate) struct RulesBoard {
    game: Arc<Game>,
    arena: Option<Arena>,
}

impl RulesBoard {
    pub(crate) fn of(game: impl Into<Arc<Game>>) -> Arc<dyn Board> {
        let game = game.into();
        Arc::new(RulesBoard { arena: game.ensure.is_some().then(|| Arena::of_rules(&game)), game })
    }

    fn turn_at(&self, position: Position, budget: &Budget) -> Result<Turn, Exhausted> {
        let place = |arena: &Arena| Ok((arena.clone(), arena.at(&position, budget)?));
        let in_arena = self.arena.as_ref().map(place).transpose()?;
        Ok(Turn::new(Form { game: self.game.clone(), position }, in_arena))
    }
}

impl Board for RulesBoard {
    fn title(&self) -> Option<&str> {
        self.game.title.as_deref()
    }

    fn description(&self) -> Option<&str> {
        self.game.description.as_deref()
    }

    fn has_choice(&self, player: Player) -> bool {
        self.game.grammar.has_choice(player)
    }

    fn ensure(&self) -> Option<&Arc<Ensure>> {
        self.game.ensure.as_ref()
    }

    fn arena(&self) -> Option<&Arena> {
        self.arena.as_ref()
    }

    fn start(&self, budget: &Budget) -> Result<Turn, Exhausted> {
        self.turn_at(Position::start(&self.game), budget)
    }

    fn start_from(&self, text: &str, budget: &Budget) -> Result<Option<Turn>, Exhausted> {
        let Ok(form) = format::parse_form(&self.game, text) else { return Ok(None) };
        self.turn_at(Position::new(&self.game, &form), budget).map(Some)
    }

    fn rules(&self) -> Option<&Arc<Game>> {
        Some(&self.game)
    }

    fn whole(&self, _: &Budget, _: &AtomicUsize) -> anyhow::Result<(Arc<Game>, Vec<Diagnostic>)> {
        Ok((self.game.clone(), Vec::new()))
    }

    fn text(&self) -> String {
        self.game.to_ron()
    }

    /// Rules are edited where they are shown.
    fn listed_edits(&self) -> Vec<Edit> {
        Vec::new()
    }

    fn edited(&self, edits: &[Edit]) -> anyhow::Result<Arc<dyn Board>> {
        let edits = Vec::from_iter(edits.iter().filter_map(Edit::of_rules));
        Ok(RulesBoard::of(self.game.edited(&edits)?))
    }

    fn restricted_by(&self, edit: &Edit) -> Option<Player> {
        let (GameEdit::DropRule(x, _) | GameEdit::SwapOwner(x)) = edit.of_rules()? else {
            return None;
        };
        Some(self.game.grammar.owner(x))
    }

    fn describe_edit(&self, edit: &Edit) -> String {
        edit.of_rules().map(|edit| edit.describe(&self.game)).unwrap_or_default()
    }

    fn name_edit(&self, edit: &Edit) -> Option<NamedEdit> {
        let Game { grammar, automaton, .. } = &*self.game;
        let name = |symbol| grammar.name(symbol).to_owned();
        let state = |q| automaton.name(q).to_owned();
        Some(match edit.of_rules()? {
            GameEdit::SwapOwner(x) => match grammar.owner(x) {
                Player::Prover => NamedEdit::GiveToRefuter(name(Symbol::NonTerminal(x))),
                Player::Refuter => NamedEdit::GiveToProver(name(Symbol::NonTerminal(x))),
            },
            GameEdit::DropRule(x, rule) => {
                let right = grammar.rules(x)[rule].iter().copied().map(name);
                NamedEdit::DropRule(name(Symbol::NonTerminal(x)), right.collect())
            }
            GameEdit::DropTransition(index) => {
                let Transition { source, label, target } = automaton.transitions()[index];
                let label = match label {
                    Label::Empty => NamedLabel::Empty,
                    Label::Letter(letter) => NamedLabel::Letter(name(Symbol::Letter(letter))),
                    Label::Others => NamedLabel::Others,
                };
                NamedEdit::DropTransition(state(source), label, state(target))
            }
            GameEdit::ToggleAccepting(q) if automaton.accepting().contains(q) => {
                NamedEdit::Reject(state(q))
            }
            GameEdit::ToggleAccepting(q) => NamedEdit::Accept(state(q)),
        })
    }

    /// Of equal rules or transitions, it is the first that is still there.
    fn find_edit(&self, named: &NamedEdit, made: &[Edit]) -> Option<Edit> {
        let Game { grammar, automaton, .. } = &*self.game;
        let candidates: Vec<_> = match named {
            NamedEdit::GiveToRefuter(x) | NamedEdit::GiveToProver(x) => {
                vec![GameEdit::SwapOwner(grammar.symbol(x)?.non_terminal()?)]
            }
            NamedEdit::DropRule(x, _) => {
                let x = grammar.symbol(x)?.non_terminal()?;
                (0..grammar.rules(x).len()).map(|rule| GameEdit::DropRule(x, rule)).collect()
            }
            NamedEdit::DropTransition(source, ..) => {
                let (source, all) = (automaton.state(source)?, automaton.transitions());
                let leaving = (0..all.len()).filter(|&at| all[at].source == source);
                leaving.map(GameEdit::DropTransition).collect()
            }
            NamedEdit::Accept(q) | NamedEdit::Reject(q) => {
                vec![GameEdit::ToggleAccepting(automaton.state(q)?)]
            }
            _ => return None,
        };
        let is_it = |edit: &Edit| self.name_edit(edit).as_ref() == Some(named);
        candidates.into_iter().map(Edit::Game).find(|edit| is_it(edit) && !made.contains(edit))
    }
}

#[derive(Debug)]
struct Form {
    game: Arc<Game>,
    position: Position,
}

impl Form {
    fn leftmost(&self) -> NonTerminal {
        self.position.leftmost().expect("a form with options has a non-terminal")
    }
}

impl BoardPosition for Form {
    fn status(&self) -> Status {
        let Form { game, position, .. } = self;
        match position.turn(game) {
            Some(player) => Status::Choice { player, options: position.moves(game).len() },
            None => Status::Over(game.winner_at(position.states())),
        }
    }

    fn after(&self, rule: usize, _: &Budget) -> Result<Arc<dyn BoardPosition>, Exhausted> {
        let position = self.position.after(&self.game, rule);
        Ok(Arc::new(Form { game: self.game.clone(), position }))
    }

    fn label(&self, rule: usize) -> String {
        self.game.spell_rule(self.leftmost(), rule)
    }

    fn line(&self, rule: usize) -> Option<usize> {
        self.game.syntax().and_then(|_| self.game.line(self.leftmost(), Some(rule)))
    }

    fn stored_name(&self, rule: usize) -> String {
        self.game.write_rule(self.leftmost(), rule)
    }

    fn place(&self) -> String {
        let leftmost = self.position.leftmost();
        leftmost.map(|x| self.game.spell_non_terminal(x).into_owned()).unwrap_or_default()
    }

    fn summary(&self) -> String {
        self.game.spell_position(&self.position)
    }

    fn word(&self) -> Vec<&str> {
        let letters = self.position.prefix_word().into_iter().map(Symbol::Letter);
        letters.map(|letter| self.game.grammar.name(letter)).collect()
    }

    fn depth(&self) -> usize {
        self.position.rest().len()
    }

    fn form(&self) -> Option<(&Game, &Position)> {
        Some((&self.game, &self.position))
    }
}
