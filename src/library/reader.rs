//! Games from grammars and programs.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::budget::{Budget, Exhausted};
use crate::format::ensure::GivenGoal;
use crate::format::source::Source;
use crate::game::Game;
use crate::import::Question;
use crate::open::{self, Choices};

/// Reads a game file, imports a grammar or compiles a program, as the commands do. The content
/// tells which it is, and each method stands for the command-line option of its name.
///
/// ```
/// use cfgame::{Budget, Reader};
///
/// let (grammar, budget) = (r#"root ::= "<" [a-z/]* ">""#, Budget::new());
/// let opened = Reader::new().never("//").read("tag.gbnf", grammar, &budget)?;
/// assert!(opened.warnings().is_empty());
/// let counterexample = opened.game().counterexample(&budget)?.unwrap();
/// assert_eq!(counterexample.text(), Some("<//>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A grammar is asked one question. Of several, the last counts; without any, refuter wins with
/// any word.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    choices: Choices,
    syntax: Option<String>,
    settings: Vec<String>,
    ensure: Vec<String>,
}

/// A game that a [`Reader`] made, and what it has to say of the file.
#[derive(Clone, Debug)]
pub struct Opened {
    game: Game,
    warnings: Vec<String>,
}

/// Why a [`Reader`] made no game. It displays as plain text that quotes each faulty line.
///
/// ```
/// let reader = cfgame::Reader::new();
/// let error = reader.read("main.cfp", "fn main() { x = 1; }", &cfgame::Budget::new()).unwrap_err();
/// assert!(error.to_string().contains("main.cfp:1:13") && error.exhausted().is_none());
/// ```
pub struct OpenError(anyhow::Error);

impl Reader {
    /// A reader with no options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts a grammar from this non-terminal.
    pub fn start(mut self, non_terminal: impl Into<String>) -> Self {
        self.choices.grammar.start = Some(non_terminal.into());
        self
    }

    /// Gives a non-terminal of a grammar to prover. Refuter owns the others.
    pub fn prover(mut self, non_terminal: impl Into<String>) -> Self {
        self.choices.grammar.prover.push(non_terminal.into());
        self
    }

    /// Reads a grammar in this notation, such as `"abnf"`, whatever it looks like.
    pub fn syntax(self, name: impl Into<String>) -> Self {
        Reader { syntax: Some(name.into()), ..self }
    }

    /// Refuter wins with a text that contains a match. The syntax is the `regex` crate's.
    pub fn never(self, pattern: impl Into<String>) -> Self {
        self.ask(Question::Never(pattern.into()))
    }

    /// Refuter wins with a text that does not match as a whole. The syntax is the `regex` crate's.
    pub fn always(self, pattern: impl Into<String>) -> Self {
        self.ask(Question::Always(pattern.into()))
    }

    /// Refuter wins with a sequence of tokens that matches. The syntax is that of game files.
    pub fn avoid(self, regex: impl Into<String>) -> Self {
        self.ask(Question::Avoid(regex.into()))
    }

    /// Refuter wins with a sequence of tokens that does not match. The syntax is that of game files.
    ///
    /// ```
    /// use cfgame::{Budget, Player, Reader, Solver};
    ///
    /// let reader = Reader::new().syntax("textbook").start("T").prover("T").regex("a b");
    /// let game = reader.read("nested", "S -> TT\nT -> aTb | ε", &Budget::new())?.into_game();
    /// assert_eq!(Solver::new(&game).solve(&Budget::new()).winner(), Some(Player::Prover));
    /// # Ok::<(), cfgame::OpenError>(())
    /// ```
    pub fn regex(self, regex: impl Into<String>) -> Self {
        self.ask(Question::Regex(regex.into()))
    }

    /// Refuter wins with a word that the automaton in this JFLAP or .mata file rejects.
    pub fn language(self, path: impl Into<PathBuf>) -> Self {
        self.ask(Question::Language(path.into()))
    }

    fn ask(mut self, question: Question) -> Self {
        self.choices.grammar.question = Some(question);
        self
    }

    /// Adds what prover owes on every play: an LTL formula, or the path of an automaton in HOA.
    ///
    /// ```
    /// let reader = cfgame::Reader::new().ensure("G (a -> F b)");
    /// let opened = reader.read("nested", "S -> a S b | ε", &cfgame::Budget::new())?;
    /// assert!(opened.game().to_ron().contains("ensure"));
    /// # Ok::<(), cfgame::OpenError>(())
    /// ```
    pub fn ensure(mut self, goal: impl Into<String>) -> Self {
        self.ensure.push(goal.into());
        self
    }

    /// Gives a constant of a program another value: a whole number or a `bool`.
    ///
    /// ```
    /// use cfgame::{Budget, Player, Reader, Solver};
    ///
    /// let program = "const N = 3; fn main() { refuter x: 0..=N; prover y: 0..=3; assert x == y; }";
    /// let game = Reader::new().set("N", 4).read("copy.cfp", program, &Budget::new())?.into_game();
    /// assert_eq!(Solver::new(&game).solve(&Budget::new()).winner(), Some(Player::Refuter));
    /// # Ok::<(), cfgame::OpenError>(())
    /// ```
    pub fn set(mut self, constant: &str, value: impl fmt::Display) -> Self {
        self.settings.push(format!("{constant}={value}"));
        self
    }

    /// Reads `text`. Messages call it `name`, whose extension settles what the content leaves open.
    pub fn read(&self, name: &str, text: &str, budget: &Budget) -> Result<Opened, OpenError> {
        self.open(Source::new(name, text), budget).map_err(OpenError)
    }

    /// Reads a file in UTF-8, UTF-16 or Windows-1252.
    ///
    /// ```
    /// let reader = cfgame::Reader::new().language("tests/fixtures/import/even-a.jff");
    /// let opened = reader.read_file("tests/fixtures/import/palindromes.jff", &cfgame::Budget::new())?;
    /// assert_eq!(opened.game().start(), ["P"]);
    /// # Ok::<(), cfgame::OpenError>(())
    /// ```
    pub fn read_file(&self, path: impl AsRef<Path>, budget: &Budget) -> Result<Opened, OpenError> {
        let source = Source::read(path.as_ref()).map_err(anyhow::Error::from);
        source.and_then(|source| self.open(source, budget)).map_err(OpenError)
    }

    fn open(&self, source: Source, budget: &Budget) -> anyhow::Result<Opened> {
        let mut choices = self.choices.clone();
        if let Some(name) = &self.syntax {
            choices.grammar.syntax =
                Some(name.parse().map_err(|cause| anyhow::anyhow!("{name:?}: {cause}"))?);
        }
        for setting in &self.settings {
            choices
                .settings
                .push(setting.parse().map_err(|cause| anyhow::anyhow!("{setting:?}: {cause}"))?);
        }
        for goal in &self.ensure {
            choices.ensure.push(GivenGoal::open(goal)?);
        }
        let open::Opened { game, warnings, .. } = open::read(source, &choices, budget)?;
        Ok(Opened { game, warnings: warnings.iter().map(ToString::to_string).collect() })
    }
}

impl Opened {
    /// The game.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// The game, without the warnings.
    pub fn into_game(self) -> Game {
        self.game
    }

    /// What is suspect in the file, as text for people.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl OpenError {
    /// The limit that was reached, if the budget ran out and the file is not at fault.
    pub fn exhausted(&self) -> Option<Exhausted> {
        self.0.downcast_ref().copied()
    }
}

impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.0)
    }
}

/// As `Display`, so that `unwrap` and `?` in `main` show the marked lines too.
impl fmt::Debug for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for OpenError {}
