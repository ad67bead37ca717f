//! Making a game in code.

use super::diagnostic::{Problem, ReadError, Report};
use super::draft::{Draft, Ensured, Entry, Language, Row, Table, text};
use super::resolve::{self, resolve};
use super::source::Source;
use crate::game::{Game, Goal, Player};

/// Makes a [`Game`] from strings that are spelt as in a game file: spaces separate symbols, `""`
/// is the empty word, and a symbol that holds a space stands in single quotes.
///
/// The language is a [regex](Self::regex), a pattern to [avoid](Self::avoid), or an automaton.
/// With [`ensure`](Self::ensure) it may be left out.
///
/// ```
/// let game = cfgame::Game::builder()
///     .start("X")
///     .refuter("X", ["a Y", ""])
///     .prover("Y", ["b X"])
///     .initial("q0")
///     .accepting("q0")
///     .transition("q0", "a", "q1")
///     .transition("q1", "b", "q0")
///     .build()?;
/// # Ok::<(), cfgame::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct GameBuilder {
    draft: Draft<'static>,
    start: Option<String>,
    table: Option<Table<'static>>,
    patterns: Vec<Language<'static>>,
}

/// Why a game could not be made in code. It displays every mistake.
///
/// ```
/// let error = cfgame::Game::builder().start("X").regex("a*").build().unwrap_err();
/// assert!(error.to_string().contains("unknown symbol `X`"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct BuildError(pub(crate) ReadError);

impl Game {
    /// Starts a game with nothing in it and the goal [`Goal::Reject`].
    pub fn builder() -> GameBuilder {
        GameBuilder::default()
    }

    /// The same game, played from another sentential form.
    ///
    /// ```
    /// let game = cfgame::Game::bundled("running").unwrap().with_start("a Y")?;
    /// assert!(game.with_start("aY").is_err());
    /// # Ok::<(), cfgame::BuildError>(())
    /// ```
    pub fn with_start(&self, form: &str) -> Result<Game, BuildError> {
        let start =
            resolve::form(&self.grammar, form).map_err(|problem| BuildError(problem.into()))?;
        Ok(Game { start, ..self.clone() })
    }

    /// The same game, with another goal for refuter.
    ///
    /// ```
    /// let game = cfgame::Game::bundled("running").unwrap().with_goal(cfgame::Goal::Accept);
    /// assert!(game.to_ron().contains("goal: Accept"));
    /// ```
    #[must_use]
    pub fn with_goal(&self, goal: Goal) -> Game {
        Game { goal, ..self.clone() }
    }
}

impl GameBuilder {
    /// Sets the title.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.draft.title = Some(title.into());
        self
    }

    /// Sets the description.
    pub fn description(mut self, description: impl Into<String>) -> Self {
        self.draft.description = Some(description.into());
        self
    }

    /// Sets the form that plays start from.
    pub fn start(mut self, form: impl Into<String>) -> Self {
        self.start = Some(form.into());
        self
    }

    /// Sets what refuter must force.
    pub fn goal(mut self, goal: Goal) -> Self {
        self.draft.goal = goal;
        self
    }

    /// Adds what prover owes on every play, endless or not: an LTL formula, or the text of an
    /// automaton in HOA.
    ///
    /// ```
    /// let game = cfgame::Game::builder().start("X").prover("X", ["a X", "b X"]);
    /// let game = game.ensure("G F a").ensure("G F b").build()?;
    /// assert!(game.letters().eq(["a", "b"]));
    /// # Ok::<(), cfgame::BuildError>(())
    /// ```
    pub fn ensure(mut self, goal: impl Into<String>) -> Self {
        self.draft.ensure.push(Ensured::Ltl(text(goal)));
        self
    }

    /// Adds a non-terminal with its owner and all its right-hand sides.
    pub fn non_terminal(
        mut self,
        owner: Player,
        name: impl Into<String>,
        rules: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let rules = rules.into_iter().map(text).collect();
        self.draft.entries.push(Entry { owner, name: text(name), rules });
        self
    }

    /// Adds a non-terminal of refuter's.
    pub fn refuter(
        self,
        name: impl Into<String>,
        rules: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.non_terminal(Player::Refuter, name, rules)
    }

    /// Adds a non-terminal of prover's.
    pub fn prover(
        self,
        name: impl Into<String>,
        rules: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.non_terminal(Player::Prover, name, rules)
    }

    /// Adds a letter, which the language need not mention.
    pub fn terminal(mut self, letter: impl Into<String>) -> Self {
        self.draft.terminals.push(text(letter));
        self
    }

    /// Makes the language the words that `regex` matches.
    pub fn regex(mut self, regex: impl Into<String>) -> Self {
        self.patterns.push(Language::Regex(text(regex)));
        self
    }

    /// Makes the language the words that `regex` does not match.
    pub fn avoid(mut self, regex: impl Into<String>) -> Self {
        self.patterns.push(Language::Avoid(text(regex)));
        self
    }

    /// Adds an initial state to the automaton.
    pub fn initial(mut self, state: impl Into<String>) -> Self {
        self.table.get_or_insert_default().initial.push(text(state));
        self
    }

    /// Adds an accepting state to the automaton.
    pub fn accepting(mut self, state: impl Into<String>) -> Self {
        self.table.get_or_insert_default().accepting.push(text(state));
        self
    }

    /// Adds a transition on a letter, on `""` for an empty move, or on `"_"` for every letter
    /// that has no other transition from `source`.
    pub fn transition(
        mut self,
        source: impl Into<String>,
        label: impl Into<String>,
        target: impl Into<String>,
    ) -> Self {
        self.table.get_or_insert_default().rows.push(Row::new(source, label, target));
        self
    }

    /// The game, or every mistake in it.
    pub fn build(self) -> Result<Game, BuildError> {
        let GameBuilder { draft, start, table, mut patterns } = self;
        let source = Source::default();
        let mut report = Report::new(&source);
        patterns.extend(table.map(Language::Automaton));
        let mut fail = |message| {
            report.error(|| Problem::new(message));
            None
        };
        let game = match (start, patterns.pop()) {
            (None, _) => fail("the game has no start"),
            (_, language)
                if !patterns.is_empty() || language.is_none() && draft.ensure.is_empty() =>
            {
                fail("a game has one language: a regex, one to avoid, or an automaton")
            }
            (_, None) if draft.goal != Goal::default() => fail("a game with a goal has a language"),
            (Some(start), language) => {
                resolve(&Draft { start: text(start), language, ..draft }, &mut report)
            }
        };
        report.finish(game).map(|(game, _)| game).map_err(BuildError)
    }
}
