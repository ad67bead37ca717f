//! Stepping through the Kleene iteration.

use std::fmt;
use std::sync::Arc;

use crate::algebra;
use crate::budget::{Budget, Exhausted};
use crate::game::Game;
use crate::solve::formulas::{Kleene, Reduction, StateRelation};

/// The rounds of the Kleene iteration, which the caller computes one at a time.
///
/// ```
/// use cfgame::{Approximants, Budget, Game};
///
/// let mut approximants = Approximants::new(&Game::bundled("running").unwrap());
/// while approximants.step(&Budget::new())? {
///     let round = approximants.last_round();
///     println!("{round}: X = {}", approximants.formula(round, "X").unwrap());
/// }
/// assert_eq!(approximants.last_round(), 3);
/// assert_eq!(approximants.summary("X").unwrap().to_string(), "[ε] ∨ [a b]");
/// # Ok::<(), cfgame::Exhausted>(())
/// ```
pub struct Approximants(Kleene);

impl Approximants {
    /// Starts with round 0, in which every formula is `false`. The formulas are exact, and often
    /// out of reach from about 12 states.
    pub fn new(game: &Game) -> Self {
        Approximants(Kleene::new(Arc::new(game.clone()), Reduction::Exact))
    }

    /// As [`Self::new`], but the formulas leave out what inclusion between boxes makes redundant.
    /// They are smaller, and give the same winners in the same rounds.
    ///
    /// ```
    /// let game = cfgame::Game::bundled("running").unwrap();
    /// let mut reduced = cfgame::Approximants::reduced(&game);
    /// while reduced.step(&cfgame::Budget::new())? {}
    /// assert_eq!(reduced.summary("X").unwrap().to_string(), "[a b]");
    /// # Ok::<(), cfgame::Exhausted>(())
    /// ```
    pub fn reduced(game: &Game) -> Self {
        Approximants(Kleene::new(Arc::new(game.clone()), Reduction::Subsumed))
    }

    /// Adds a round, or returns `false` because the last one is the fixed point. After an error it
    /// can be called again with a new budget, and goes on where it stopped.
    pub fn step(&mut self, budget: &Budget) -> Result<bool, Exhausted> {
        self.0.step(budget).map(|is_complete| !is_complete)
    }

    /// The number of the latest round.
    pub fn last_round(&self) -> u32 {
        self.0.approximants().last_round()
    }

    /// The approximant of a non-terminal in a round. It is `None` for any other name, and for a
    /// later round than the last unless that is the fixed point.
    pub fn formula(&self, round: u32, non_terminal: &str) -> Option<Formula> {
        let rounds = self.0.approximants();
        let game = Arc::clone(rounds.game());
        let x = game.non_terminal_named(non_terminal)?;
        let is_known = round <= rounds.last_round() || rounds.is_complete();
        is_known.then(|| Formula { formula: rounds.formula(round, x), game })
    }

    /// A non-terminal's formula in the fixed point, once [`Self::step`] has found that.
    pub fn summary(&self, non_terminal: &str) -> Option<Formula> {
        self.formula(u32::MAX, non_terminal)
    }
}

/// A conjunction of disjunctions of boxes, in minimal form. Prover picks the clause, and refuter a
/// box in it. It displays each box as a word that has it.
///
/// ```
/// let game = cfgame::Game::bundled("running").unwrap();
/// let mut approximants = cfgame::Approximants::new(&game);
/// while approximants.step(&cfgame::Budget::new())? {}
/// let summary = approximants.summary("Y").unwrap();
/// let clauses = summary.clauses();
/// assert!(clauses[0][0].pairs().eq([("q1", "q0")]));
/// assert!(summary.meets_goal());
/// # Ok::<(), cfgame::Exhausted>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    formula: algebra::Formula,
    game: Arc<Game>,
}

impl Formula {
    /// The boxes of each clause. `false` is one empty clause.
    pub fn clauses(&self) -> Vec<Vec<StateRelation<'_>>> {
        let automaton = &self.game.automaton;
        let boxes = self.formula.clauses().map(|clause| clause.boxes());
        boxes
            .map(|boxes| boxes.map(|it| StateRelation::new(automaton, it.relation())).collect())
            .collect()
    }

    /// Whether every clause has a box that meets the goal, so that refuter wins.
    pub fn meets_goal(&self) -> bool {
        self.formula.meets_goal()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.formula.fmt(f)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
