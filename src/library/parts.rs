//! Reading a game's symbols, rules and automaton.

use crate::format::BuildError;
use crate::format::diagnostic::Problem;
use crate::format::ensure::{GivenGoal, add_to_game};
use crate::game::{Game, Goal, Label, NonTerminal, Player, StateSet, Symbol};
use crate::solve::Attractor;

/// The parts of a game, by the names that a game file gives them.
///
/// ```
/// use cfgame::{Game, Goal, Player};
///
/// let game = Game::bundled("running").unwrap();
/// assert_eq!((game.start(), game.goal()), (vec!["X"], Goal::Reject));
/// assert!(game.title().is_some() && game.description().is_some());
/// assert!(game.non_terminals().eq(["X", "Y"]) && game.letters().eq(["a", "b"]));
/// assert_eq!(game.owner("Y"), Some(Player::Prover));
/// assert_eq!(game.rules("X"), Some(vec![vec!["a", "Y"], vec![]]));
/// assert!(game.states().eq(["q0", "q1"]));
/// assert!(game.initial_states().eq(game.accepting_states()));
/// assert!(game.transitions().eq([("q0", Some("a"), "q1"), ("q1", Some("b"), "q0")]));
/// assert_eq!(game.accepts(["a", "b"]), Some(true));
/// assert!(game.attractor_levels().eq([("X", Some(1)), ("Y", Some(2))]));
/// ```
impl Game {
    /// The title, if the game has one.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The description, if the game has one.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// What refuter must force.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The symbols of the form that plays start from.
    pub fn start(&self) -> Vec<&str> {
        self.grammar.names_of(&self.start)
    }

    /// The non-terminals, in the order of the file.
    pub fn non_terminals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.grammar.non_terminals().map(|x| self.grammar.name(Symbol::NonTerminal(x)))
    }

    /// The letters.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = &str> {
        self.grammar.letters().map(|letter| self.grammar.name(Symbol::Letter(letter)))
    }

    /// Who picks the rule of a non-terminal; `None` for any other name.
    pub fn owner(&self, non_terminal: &str) -> Option<Player> {
        Some(self.grammar.owner(self.non_terminal_named(non_terminal)?))
    }

    /// The right-hand sides of a non-terminal, in order; `None` for any other name.
    pub fn rules(&self, non_terminal: &str) -> Option<Vec<Vec<&str>>> {
        let rules = self.grammar.rules(self.non_terminal_named(non_terminal)?);
        Some(rules.iter().map(|rule| self.grammar.names_of(rule)).collect())
    }

    /// Each non-terminal with its attractor level: the first round in which its approximant is not
    /// `false`. That is `None` if prover can keep a play from it going for ever.
    pub fn attractor_levels(&self) -> impl ExactSizeIterator<Item = (&str, Option<u32>)> {
        let attractor = Attractor::new(&self.grammar);
        self.non_terminals().zip(self.grammar.non_terminals().map(move |x| attractor.level(x)))
    }

    /// The states of the automaton.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &str> {
        self.automaton.states().map(|state| self.automaton.name(state))
    }

    /// The initial states.
    pub fn initial_states(&self) -> impl Iterator<Item = &str> {
        self.state_names(self.automaton.initial())
    }

    /// The accepting states.
    pub fn accepting_states(&self) -> impl Iterator<Item = &str> {
        self.state_names(self.automaton.accepting())
    }

    /// Each transition as source, letter and target. An empty move has no letter, and a wildcard
    /// gives a transition for each letter that it stands for.
    pub fn transitions(&self) -> impl Iterator<Item = (&str, Option<&str>, &str)> {
        let Game { grammar, automaton, .. } = self;
        automaton.transitions().iter().flat_map(move |it| {
            let named = automaton.named_steps(it.source);
            let is_other = |letter: &_| named.binary_search_by_key(letter, |step| step.0).is_err();
            let letters = match it.label {
                Label::Others => grammar.letters().filter(is_other).map(Some).collect(),
                label => vec![label.letter()],
            };
            letters.into_iter().map(move |letter| {
                let letter = letter.map(|letter| grammar.name(Symbol::Letter(letter)));
                (automaton.name(it.source), letter, automaton.name(it.target))
            })
        })
    }

    /// Whether the automaton accepts the word; `None` if a name in it is no letter.
    pub fn accepts(&self, word: impl IntoIterator<Item: AsRef<str>>) -> Option<bool> {
        let mut states = self.automaton.start().clone();
        for name in word {
            states = self.automaton.after(&states, self.grammar.symbol(name.as_ref())?.letter()?);
        }
        Some(self.automaton.accepts(&states))
    }

    /// The same game, in which prover also owes `goal` on every play: an LTL formula, or the text
    /// of an automaton in HOA.
    ///
    /// ```
    /// let game = cfgame::Game::bundled("running").unwrap().with_ensure("G (a -> F b)")?;
    /// assert!(game.to_ron().contains(r#"ensure: Ltl("G (a -> F b)")"#));
    /// assert!(game.with_ensure("F c").is_err());
    /// # Ok::<(), cfgame::BuildError>(())
    /// ```
    pub fn with_ensure(&self, goal: &str) -> Result<Game, BuildError> {
        if self.program().is_some() {
            let problem = Problem::new("a program takes its goals from `Reader::ensure`");
            return Err(BuildError(problem.into()));
        }
        let mut game = self.clone();
        add_to_game(&mut game, &[GivenGoal::of_text(goal)]).map_err(BuildError)?;
        Ok(game)
    }

    pub(super) fn non_terminal_named(&self, name: &str) -> Option<NonTerminal> {
        self.grammar.symbol(name)?.non_terminal()
    }

    fn state_names<'g>(&'g self, states: &'g StateSet) -> impl Iterator<Item = &'g str> {
        states.iter().map(|state| self.automaton.name(state))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wildcard_that_is_kept_stands_for_the_other_letters() {
        let game = Game::builder().start("a0").initial("p").accepting("q");
        let game = (0..20_000).fold(game, |game, at| game.terminal(format!("a{at}")));
        let game = game.transition("p", "a0", "p").transition("p", "_", "q").build().unwrap();
        assert_eq!(game.automaton.transitions().len(), 2);
        assert!(game.transitions().take(2).eq([("p", Some("a0"), "p"), ("p", Some("a1"), "q")]));
        assert_eq!(game.transitions().count(), 20_000);
        assert_eq!([game.accepts(["a0"]), game.accepts(["a0", "a7"])], [Some(false), Some(true)]);
        assert!(Game::from_ron(&game.to_ron()).unwrap().transitions().eq(game.transitions()));
    }
}
