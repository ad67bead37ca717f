//! The library's way to ask who wins, and the registry of engines.

use std::fmt;

use super::formulas::{
    Antichain, Naive, StateRelation, Worklist, box_automaton, decide_by_predicate,
};
use super::lazy::Lazy;
use super::saturation::Saturation;
use super::walukiewicz::Walukiewicz;
use super::{Cores, Decide, InArena};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Symbol};

/// An algorithm that decides games. All give the same winners.
///
/// For a game with `ensure` there are two: `Walukiewicz`, and a lazy one that all others stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Whatever answers soonest: at present the lazy engine on two cores.
    #[default]
    Auto,
    /// Kleene iteration in rounds, over exact formulas.
    Naive,
    /// Chaotic iteration, by strongly connected components of the grammar.
    Worklist,
    /// The worklist modulo subsumption of boxes, by inclusion and by simulation.
    Antichain,
    /// Evaluates summaries only as far as the question needs.
    Lazy,
    /// Cachat's algorithm on the determinised, minimised automaton.
    Saturation,
    /// The finite game in which refuter proposes effects, and prover accepts or checks them.
    Walukiewicz,
}

impl Engine {
    pub(crate) const ALL: [Engine; 7] = [
        Self::Auto,
        Self::Naive,
        Self::Worklist,
        Self::Antichain,
        Self::Lazy,
        Self::Saturation,
        Self::Walukiewicz,
    ];

    pub(crate) fn in_arena(self) -> InArena {
        if self == Engine::Walukiewicz { InArena::Reference } else { InArena::OnDemand }
    }

    fn algorithm(self) -> &'static dyn Decide {
        match self {
            Engine::Auto => &Lazy(Cores::Two),
            Engine::Naive => &Naive,
            Engine::Worklist => &Worklist,
            Engine::Antichain => &Antichain,
            Engine::Lazy => &Lazy(Cores::One),
            Engine::Saturation => &Saturation,
            Engine::Walukiewicz => &Walukiewicz,
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Engine::Auto => "auto",
            Engine::Naive => "naive",
            Engine::Worklist => "worklist",
            Engine::Antichain => "antichain",
            Engine::Lazy => "lazy",
            Engine::Saturation => "saturation",
            Engine::Walukiewicz => "walukiewicz",
        })
    }
}

type Predicate<'a> = Box<dyn Fn(&StateRelation) -> bool + 'a>;

/// Decides a game.
///
/// ```
/// use cfgame::{Budget, Game, Player, Solver};
///
/// let game = Game::bundled("running").unwrap();
/// let solution = Solver::new(&game).every_non_terminal().solve(&Budget::new());
/// assert_eq!(solution.winner(), Some(Player::Prover));
/// assert_eq!(solution.winner_from("Y"), Some(Player::Refuter));
/// ```
#[must_use]
pub struct Solver<'a> {
    game: &'a Game,
    engine: Engine,
    every_non_terminal: bool,
    goal: Option<Predicate<'a>>,
}

/// The winners that a [`Solver`] found. One that is `None` is not known.
#[derive(Clone, Debug)]
pub struct Solution {
    game: Game,
    /// The start's, and then, if they were asked for, the non-terminals'.
    winners: Vec<Option<Player>>,
    exhausted: Option<Exhausted>,
}

impl<'a> Solver<'a> {
    /// Asks who wins the game's start.
    pub fn new(game: &'a Game) -> Self {
        Solver { game, engine: Engine::default(), every_non_terminal: false, goal: None }
    }

    /// Picks the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Solver { engine, ..self }
    }

    /// Also asks who wins from each non-terminal.
    pub fn every_non_terminal(self) -> Self {
        Solver { every_non_terminal: true, ..self }
    }

    /// Replaces the game's goal: refuter must force a word whose box meets `is_goal`.
    ///
    /// ```
    /// use cfgame::{Budget, Game, Player, Solver};
    ///
    /// let game = Game::bundled("running").unwrap();
    /// let one_run = Solver::new(&game).goal(|word| word.pairs().count() == 1);
    /// assert_eq!(one_run.solve(&Budget::new()).winner(), Some(Player::Refuter));
    /// ```
    pub fn goal(self, is_goal: impl Fn(&StateRelation) -> bool + 'a) -> Self {
        Solver { goal: Some(Box::new(is_goal)), ..self }
    }

    /// Runs the engine until it has every answer or `budget` runs out.
    pub fn solve(&self, budget: &Budget) -> Solution {
        self.solve_watched(budget, || ())
    }

    /// Calls `on_answer` each time a winner becomes known.
    pub(crate) fn solve_watched(&self, budget: &Budget, mut on_answer: impl FnMut()) -> Solution {
        let mut forms = vec![self.game.start.clone()];
        if self.every_non_terminal {
            forms.extend(self.game.grammar.non_terminals().map(|x| vec![Symbol::NonTerminal(x)]));
        }
        let mut winners = vec![None; forms.len()];
        let outcome = self.decide(&forms, budget, &mut |at, winner| {
            if winners[at].replace(winner).is_none() {
                on_answer();
            }
        });
        let exhausted = outcome.err().filter(|_| winners.contains(&None));
        Solution { game: self.game.clone(), winners, exhausted }
    }

    fn decide(
        &self,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let is_blind = self.game.program().is_some_and(|it| it.has_blind_holes());
        let algorithm = if self.game.has_ensure() || is_blind && self.goal.is_none() {
            &self.engine.in_arena()
        } else {
            self.engine.algorithm()
        };
        match (&self.goal, self.engine) {
            (None, _) => algorithm.decide(self.game, forms, budget, report),
            // The worklist only meets the boxes of derivable words; the others need all boxes.
            (Some(is_goal), Engine::Auto | Engine::Worklist) if !self.game.has_ensure() => {
                decide_by_predicate(self.game, forms, is_goal, budget, report)
            }
            (Some(is_goal), _) => {
                algorithm.decide(&box_automaton(self.game, is_goal, budget)?, forms, budget, report)
            }
        }
    }
}

impl Solution {
    /// Who wins the start.
    pub fn winner(&self) -> Option<Player> {
        self.winners[0]
    }

    /// Who wins from the non-terminal of this name, after [`Solver::every_non_terminal`].
    pub fn winner_from(&self, non_terminal: &str) -> Option<Player> {
        let x = self.game.grammar.symbol(non_terminal)?.non_terminal()?;
        *self.winners.get(1 + x.index())?
    }

    /// Each non-terminal with its winner, in file order, after [`Solver::every_non_terminal`].
    pub fn non_terminals(&self) -> impl Iterator<Item = (&str, Option<Player>)> {
        let grammar = &self.game.grammar;
        let names = grammar.non_terminals().map(|x| grammar.name(Symbol::NonTerminal(x)));
        names.zip(self.winners[1..].iter().copied())
    }

    /// Why some winner is not known, if one is not.
    pub fn exhausted(&self) -> Option<Exhausted> {
        self.exhausted
    }
}
