//! A program's configurations, and their solver, by way of the game that it is compiled to.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::BigUint;

use crate::budget::{Budget, Exhausted};
use crate::format::source::Source;
use crate::game::{Game, Player, Position, StateSet, Symbol};
use crate::program::{self, CompileError, Program, Turn};
use crate::solve::{Cores, Oracle};
use crate::strategy::Plan;

#[derive(Clone, Debug)]
pub(crate) struct Arena(Arc<Program>, Arc<OnceLock<Arc<Game>>>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Choice { player: Player, options: usize },
    Over(Player),
    Endless(Player),
}

pub(crate) enum Effect {
    Call,
    Return,
}

#[derive(Clone, Debug)]
pub(crate) struct Configuration(Turn, Arc<Game>);

impl Configuration {
    pub(crate) fn status(&self) -> Status {
        match (self.0.choice(), self.0.end()) {
            (Some(it), _) => Status::Choice { player: it.player, options: it.options.len() },
            (_, Some(end)) if !end.is_endless() => Status::Over(end.winner()),
            _ => Status::Endless(Player::Prover),
        }
    }

    pub(crate) fn vertex(&self) -> (Option<&Symbol>, &StateSet) {
        (self.0.position().rest().top(), self.0.position().states())
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = &Symbol> {
        self.0.position().rest().iter().skip(1)
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.position().rest().len()
    }
}

impl PartialEq for Configuration {
    fn eq(&self, other: &Self) -> bool {
        (self.status(), self.vertex()) == (other.status(), other.vertex())
            && self.0.position().rest() == other.0.position().rest()
    }
}

impl Eq for Configuration {}

impl Hash for Configuration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.vertex(), self.depth(), Vec::from_iter(self.frames().take(16))).hash(state);
    }
}

impl Arena {
    pub(crate) fn of_program(program: Arc<Program>) -> Self {
        Arena(program, Arc::default())
    }

    pub(crate) fn start(&self, budget: &Budget) -> Result<Configuration, Exhausted> {
        let source = Source::new(self.0.file(), self.0.text());
        let game = match self.1.get() {
            Some(game) => game,
            None => match program::compile(source, &self.0.settings, budget) {
                Ok((game, _)) => self.1.get_or_init(|| Arc::new(game)),
                Err(CompileError::Exhausted { cause, .. }) => return Err(cause),
                Err(CompileError::Refused(_)) => return Err(Exhausted::Work),
            },
        };
        Ok(Configuration(Turn::start(game, budget)?, game.clone()))
    }

    pub(crate) fn at(&self, _: &Position, _: &Budget) -> Result<Configuration, Exhausted> {
        unreachable!("only rules have forms")
    }

    pub(crate) fn after(
        &self,
        from: &Configuration,
        option: usize,
        budget: &Budget,
    ) -> Result<Configuration, Exhausted> {
        Ok(Configuration(from.0.after(&from.1, option, budget)?, from.1.clone()))
    }

    pub(crate) fn after_watched(
        &self,
        from: &Configuration,
        option: usize,
        watch: &mut dyn FnMut(Effect, u32),
        budget: &Budget,
    ) -> Result<Configuration, Exhausted> {
        let (next, mut position) = (self.after(from, option, budget)?, from.0.position().clone());
        for rule in rules_between(from, &next) {
            let before = position.rest().len();
            position = position.after(&from.1, rule);
            (before..position.rest().len()).for_each(|_| watch(Effect::Call, 0));
            (position.rest().len()..before).for_each(|_| watch(Effect::Return, 0));
        }
        Ok(next)
    }

    pub(crate) fn priority(
        &self,
        _: &Configuration,
        _: usize,
        _: &Budget,
    ) -> Result<u32, Exhausted> {
        Ok(0)
    }

    pub(crate) fn loop_winner(
        &self,
        _: &Configuration,
        _: &[usize],
        _: &Budget,
    ) -> Result<Player, Exhausted> {
        Ok(Player::Prover)
    }
}

fn rules_between(from: &Configuration, to: &Configuration) -> impl Iterator<Item = usize> + use<> {
    let rules = to.0.moves().iter().take(to.0.moves().len() - from.0.moves().len());
    Vec::from_iter(rules.copied()).into_iter().rev()
}

pub(crate) struct Solver(Mutex<Option<Oracle>>);

impl Solver {
    pub(crate) fn new(_: Arena) -> Self {
        Solver(Mutex::default())
    }

    fn ask<T>(&self, at: &Configuration, question: impl FnOnce(&mut Oracle) -> T) -> T {
        let mut oracle = self.0.lock().expect("no question panics");
        question(oracle.get_or_insert_with(|| Oracle::new(at.1.clone(), Cores::Two)))
    }

    pub(crate) fn winner(&self, at: &Configuration, budget: &Budget) -> Result<Player, Exhausted> {
        match at.status() {
            Status::Choice { .. } => self.ask(at, |it| it.winner(at.0.position(), budget)),
            Status::Over(winner) | Status::Endless(winner) => Ok(winner),
        }
    }

    pub(crate) fn strategy(
        &self,
        at: &Configuration,
        budget: &Budget,
    ) -> Result<Strategy, Exhausted> {
        Ok(Strategy(Plan::new(self.ask(at, |it| it.proof(at.0.position(), budget))?), at.clone()))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Strategy(Plan, Configuration);

impl Strategy {
    pub(crate) fn winner(&self) -> Player {
        self.0.winner()
    }

    pub(crate) fn option(&self) -> Option<usize> {
        let Configuration(turn, game) = &self.1;
        turn.choice().filter(|choice| choice.player == self.winner())?;
        let rule = self.0.choose(game, turn.position());
        turn.edges(game).iter().position(|&it| program::compiled(game).rules(it).next() == rule)
    }

    pub(crate) fn after(&self, option: usize, budget: &Budget) -> Result<Strategy, Exhausted> {
        let Configuration(turn, game) = &self.1;
        let next = Configuration(turn.after(game, option, budget)?, game.clone());
        let (mut plan, mut position) = (self.0.clone(), turn.position().clone());
        for rule in rules_between(&self.1, &next) {
            plan = plan.after(game, &position, rule).unwrap_or(plan);
            position = position.after(game, rule);
        }
        Ok(Strategy(plan, next))
    }

    pub(crate) fn longest_play(&self, budget: &Budget) -> Result<Option<BigUint>, Exhausted> {
        let (game, compiled) = (&self.1.1, program::compiled(&self.1.1));
        let is_choice = |x| {
            let pc = compiled.space.places.pc(compiled.place(x));
            compiled.program.choice_at(pc).is_some() && !game.is_helper(x)
        };
        self.0.proof().longest_play(is_choice, &mut budget.meter()).map(Some)
    }
}
