//! Where a play stands between two moves, and how it came there.

use std::sync::Arc;

use super::loops::{Loop, Stop};
use super::position::{BoardPosition, Status};
use crate::arena::{self as arena, Arena, Configuration, Effect};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position, Stack, Symbol};
use crate::program::Machine;

/// How many moves back a loop is looked for.
const LONGEST_LOOP: usize = 1000;

/// A position with the play that led to it. It is cheap to clone, and shares that play with the
/// turns before it.
#[derive(Clone, Debug)]
pub(crate) struct Turn {
    here: Stop,
    /// Each earlier position and the option taken there, the latest on top.
    past: Stack<(Stop, usize)>,
    arena: Option<Arena>,
}

impl Turn {
    pub(super) fn new(
        position: impl BoardPosition + 'static,
        in_arena: Option<(Arena, Configuration)>,
    ) -> Turn {
        let (arena, configuration) = in_arena.unzip();
        let here = Stop::new(Arc::new(position), configuration, 0);
        Turn { here, past: Stack::default(), arena }
    }

    pub(crate) fn status(&self) -> Status {
        match (self.here.position.status(), self.configuration().map(Configuration::status)) {
            (Status::Over(_), Some(arena::Status::Over(winner))) => Status::Over(winner),
            (Status::Endless(_), Some(arena::Status::Endless(winner))) => Status::Endless(winner),
            (status, _) => status,
        }
    }

    /// Whose move it is.
    pub(crate) fn player(&self) -> Option<Player> {
        if let Status::Choice { player, .. } = self.status() { Some(player) } else { None }
    }

    pub(crate) fn option_count(&self) -> usize {
        if let Status::Choice { options, .. } = self.status() { options } else { 0 }
    }

    /// Who has won, if no move is left to make.
    pub(crate) fn outcome(&self) -> Option<Player> {
        match self.status() {
            Status::Over(winner) | Status::Endless(winner) => Some(winner),
            Status::Choice { .. } | Status::OutOfReach => None,
        }
    }

    /// Whether it is one of the many moves without a choice that lowering a grammar file makes.
    pub(crate) fn is_forced(&self) -> bool {
        self.option_count() == 1 && self.form().is_some_and(|(game, _)| game.syntax().is_some())
    }

    /// Whether its author would see no move in it: it is forced, or picks a character of a class.
    pub(crate) fn is_detail(&self) -> bool {
        let is_class =
            |(game, at): (&Game, &Position)| at.leftmost().is_some_and(|x| game.is_class(x));
        self.is_forced() || self.form().is_some_and(is_class)
    }

    /// The turn after the option with this index.
    pub(crate) fn after(&self, option: usize, budget: &Budget) -> Result<Turn, Exhausted> {
        let (mut height, mut least) = (self.here.height(), self.here.height());
        let mut watch = |effect, _| {
            match effect {
                Effect::Push => height += 1,
                Effect::Pop => height = height.saturating_sub(1),
                Effect::None => {}
            }
            least = least.min(height);
        };
        let next = self.in_arena().map(|(it, at)| it.after_watched(at, option, &mut watch, budget));
        let (configuration, mut past) = (next.transpose()?, self.past.clone());
        let here = Stop::new(self.here.position.after(option, budget)?, configuration, least);
        past.push((self.here.clone(), option));
        Ok(Turn { here, past, arena: self.arena.clone() })
    }

    /// The shortest loop that the last move has closed.
    pub(crate) fn closed_loop(&self, budget: &Budget) -> Result<Option<Loop>, Exhausted> {
        self.closed_loop_where(|_| true, budget)
    }

    /// The shortest of the loops that the last move has closed and that are `wanted`.
    pub(crate) fn closed_loop_where(
        &self,
        wanted: impl Fn(&Loop) -> bool,
        budget: &Budget,
    ) -> Result<Option<Loop>, Exhausted> {
        let (now, mut least) = (&self.here, self.here.least_height);
        let past = self.past.iter().take(if self.player().is_some() { LONGEST_LOOP } else { 0 });
        for (moves, (then, _)) in (1..).zip(past) {
            if now.repeats(then, least) {
                let mut options = Vec::from_iter(self.past.iter().take(moves).map(|it| it.1));
                options.reverse();
                let winner = match self.arena.as_ref().zip(then.configuration.as_ref()) {
                    Some((arena, from)) => arena.loop_winner(from, &options, budget)?,
                    None => Player::Prover,
                };
                let growth = now.position.depth().saturating_sub(then.position.depth());
                if let found = (Loop { moves, growth, winner })
                    && wanted(&found)
                {
                    return Ok(Some(found));
                }
            }
            least = least.min(then.least_height);
        }
        Ok(None)
    }

    /// The number of moves since the play began.
    pub(crate) fn ply(&self) -> usize {
        self.past.len()
    }

    /// The turns before this one, each with the option taken there, the latest first.
    pub(crate) fn earlier(&self) -> impl Iterator<Item = (Turn, usize)> + use<> {
        let previous = |turn: &Turn| {
            let (here, option) = turn.past.top()?.clone();
            Some((Turn { here, past: turn.past.below(), arena: turn.arena.clone() }, option))
        };
        std::iter::successors(previous(self), move |(turn, _)| previous(turn))
    }

    /// The moves from the turn with this ply on, in the order in which they were made.
    pub(crate) fn moves_since(&self, ply: usize) -> Vec<(Turn, usize)> {
        let mut moves = Vec::from_iter(self.earlier().take(self.ply().saturating_sub(ply)));
        moves.reverse();
        moves
    }

    /// The form that a play of rules began with, and the rules played since.
    pub(crate) fn derivation(&self) -> Option<(Vec<Symbol>, Vec<usize>)> {
        let first = self.past.iter().last().map_or(&self.here, |(stop, _)| stop);
        let mut rules = Vec::from_iter(self.past.iter().map(|&(_, rule)| rule));
        rules.reverse();
        Some((first.position.form()?.1.form(), rules))
    }

    /// Whether both are clones of one turn. Equal positions that were made apart are not.
    pub(crate) fn is(&self, other: &Turn) -> bool {
        Arc::ptr_eq(&self.here.position, &other.here.position)
    }

    /// `X → a Y`, `k = 2`, or `{ emit put; }`.
    pub(crate) fn label(&self, option: usize) -> String {
        self.here.position.label(option)
    }

    /// Where the option stands in a grammar file or a program, from 1.
    pub(crate) fn line(&self, option: usize) -> Option<usize> {
        self.here.position.line(option)
    }

    /// The option by names that outlast most changes to the file: `X → a Y`, or `main #2: k = 3`.
    pub(crate) fn stored_name(&self, option: usize) -> String {
        self.here.position.stored_name(option)
    }

    /// Where the next move is made: `X`, or `main:12`.
    pub(crate) fn place(&self) -> String {
        self.here.position.place()
    }

    /// The position on one line: `a b X`, or `n = 2, held = true`.
    pub(crate) fn summary(&self) -> String {
        self.here.position.summary()
    }

    /// The names of the letters before the first non-terminal, or of a program's events so far.
    pub(crate) fn word(&self) -> Vec<&str> {
        self.here.position.word()
    }

    /// The sentential form, on a board of rules.
    pub(crate) fn form(&self) -> Option<(&Game, &Position)> {
        self.here.position.form()
    }

    /// A program at its choice or its end.
    pub(crate) fn machine(&self) -> Option<&Machine> {
        self.here.position.machines().map(|[_, last]| last)
    }

    /// A program at the first statement after the last move.
    pub(crate) fn first_machine(&self) -> Option<&Machine> {
        self.here.position.machines().map(|[first, _]| first)
    }

    /// Where it stands for [`crate::solve::pushdown`], if that is its board's solver.
    pub(crate) fn configuration(&self) -> Option<&Configuration> {
        self.here.configuration.as_ref()
    }

    pub(crate) fn in_arena(&self) -> Option<(&Arena, &Configuration)> {
        self.arena.as_ref().zip(self.configuration())
    }
}
