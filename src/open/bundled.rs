//! The games, the grammars and the programs of assets/, embedded in the binary.

use std::path::Path;

use super::choices::FileKind;
use crate::budget::Budget;
use crate::format::ReadError;
use crate::format::source::Source;
use crate::game::Game;
use crate::import::{self, Imported, Question};
use crate::program::{self, Heading};

macro_rules! embed {
    ($folder:literal, $extension:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../assets/", $folder, "/", $name, $extension)))),*]
    };
}

/// Each game's name and text, from easy to hard.
pub(crate) const ALL: &[(&str, &str)] = embed!["games", ".ron":
    "running",
    "pennies",
    "forecast",
    "filibuster",
    "procrastinator",
    "nim",
    "qbf",
    "json",
    "locks",
    "locks-bug",
    "files",
    "promises",
    "rewriting",
    "doubling",
    "counter",
];

/// Each program's name and text.
pub(crate) const PROGRAMS: &[(&str, &str)] = embed!["programs", ".cfp":
    "heaps",
    "hexapawn",
    "cache",
    "cleanup",
    "eggs",
    "interrupts",
    "search",
    "scheduler",
    "crawler",
];

/// The first texts of the programs that now compile to other games, for their certificates.
const EARLIER_PROGRAMS: &[(&str, &str)] = embed!["programs/earlier", ".cfp": "heaps", "hexapawn"];

/// What `cfgame new` writes: a small game or program with every part explained.
pub(crate) const STARTER: &str = include_str!("../../assets/games/templates/starter.ron");
pub(crate) const STARTER_PROGRAM: &str =
    include_str!("../../assets/programs/templates/starter.cfp");

/// A bundled grammar, with what a grammar file does not say.
pub(crate) struct Grammar {
    name: &'static str,
    text: &'static str,
    /// What messages call it. It must not pass for a file of the user's.
    file: &'static str,
    title: &'static str,
    prover: Option<&'static str>,
    /// The question's option, its kind and its pattern.
    question: (&'static str, fn(String) -> Question, &'static str),
}

const GRAMMARS: &[Grammar] = &[
    Grammar {
        name: "json.gbnf",
        text: include_str!("../../assets/grammars/json.gbnf"),
        file: "bundled json.gbnf",
        title: "A faulty grammar for JSON",
        prover: None,
        question: ("--never", Question::Never, r"[\x00-\x1f]"),
    },
    Grammar {
        name: "escaping",
        text: include_str!("../../assets/grammars/escaping.gbnf"),
        file: "escaping.gbnf",
        title: "Escaping in a web page",
        prover: Some("hole"),
        question: ("--always", Question::Always, "(<p>[^<]*</p>|<img alt='[^']*'>|</?div>)*"),
    },
];

fn all() -> impl Iterator<Item = (&'static str, &'static str, FileKind)> {
    let of_kind = |files: &'static [(&str, &str)], kind| {
        files.iter().map(move |&(name, text)| (name, text, kind))
    };
    let grammars = GRAMMARS.iter().map(|it| (it.name, it.text, FileKind::Grammar));
    of_kind(ALL, FileKind::Game).chain(grammars).chain(of_kind(PROGRAMS, FileKind::Program))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    all().map(|(name, ..)| name)
}

pub(crate) fn source(name: &str) -> Option<&'static str> {
    all().find(|&(known, ..)| known == name).map(|(_, text, _)| text)
}

/// The earlier text of a bundled program that is being read under its name.
pub(crate) fn earlier(now: &Source) -> Option<Source> {
    let (name, text) = EARLIER_PROGRAMS.iter().find(|(name, _)| *name == now.name)?;
    (source(name) == Some(&now.text)).then(|| Source::new(name, text))
}

pub(crate) fn kind(name: &str) -> Option<FileKind> {
    all().find(|&(known, ..)| known == name).map(|(.., kind)| kind)
}

/// The title and the description, without compiling anything.
pub(crate) fn about(name: &str) -> Option<Heading> {
    match kind(name)? {
        FileKind::Program => source(name).map(Heading::of),
        _ => Game::bundled(name)
            .map(|Game { title, description, .. }| Heading { title, description }),
    }
}

impl Grammar {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        GRAMMARS.iter().find(|grammar| grammar.name == name)
    }

    /// The one that `source` is. A user's copy of it is none.
    pub(super) fn of(source: &Source) -> Option<&'static Self> {
        Self::named(&source.name)
            .filter(|it| it.text == source.text && !Path::new(it.name).is_file())
    }

    /// The options that it needs once it is a file of the user's.
    pub(crate) fn options(&self) -> Vec<&'static str> {
        let prover = self.prover.into_iter().flat_map(|prover| ["--prover", prover]);
        prover.chain([self.question.0, self.question.2]).collect()
    }

    /// Its own owners and question fill the gaps in `choices`.
    pub(super) fn import(&self, choices: &mut import::Choices) -> Result<Imported, ReadError> {
        if choices.prover.is_empty() {
            choices.prover.extend(self.prover.map(str::to_owned));
        }
        let (_, question, pattern) = self.question;
        choices.question.get_or_insert_with(|| question(pattern.to_owned()));
        let mut imported =
            import::import(&Source::new(self.file, self.text), choices, &Budget::new())?;
        imported.game.title = Some(self.title.to_owned());
        Ok(imported)
    }
}

impl Game {
    /// The game that `cfgame list` lists under this name.
    ///
    /// ```
    /// assert!(cfgame::Game::bundled("running").is_some());
    /// ```
    pub fn bundled(name: &str) -> Option<Game> {
        let (text, unlimited) = (source(name)?, Budget::new().with_memory_mib(u64::MAX));
        let game = match kind(name)? {
            FileKind::Game => Game::from_ron(text).ok(),
            FileKind::Grammar => {
                Grammar::named(name)?.import(&mut Default::default()).ok().map(|it| it.game)
            }
            FileKind::Program => {
                program::compile(Source::new(name, text), &[], &unlimited).ok().map(|it| it.0)
            }
        };
        Some(game.expect("a test reads every one"))
    }
}
