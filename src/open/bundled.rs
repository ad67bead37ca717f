//! The games, the grammar and the programs of assets/, embedded in the binary.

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
];

/// What `cfgame new` writes: a small game or program with every part explained.
pub(crate) const STARTER: &str = include_str!("../../assets/games/templates/starter.ron");
pub(crate) const STARTER_PROGRAM: &str =
    include_str!("../../assets/programs/templates/starter.cfp");

/// The one bundled grammar, which comes with what a grammar file does not say.
const GRAMMAR: (&str, &str) = ("escaping", include_str!("../../assets/grammars/escaping.gbnf"));
const GRAMMAR_TITLE: &str = "Escaping in a web page";
const GRAMMAR_PROVER: &str = "hole";
const GRAMMAR_ALWAYS: &str = "(<p>[^<]*</p>|<img alt='[^']*'>|</?div>)*";

fn all() -> impl Iterator<Item = (&'static str, &'static str, FileKind)> {
    let kinds =
        [(ALL, FileKind::Game), (&[GRAMMAR], FileKind::Grammar), (PROGRAMS, FileKind::Program)];
    kinds
        .into_iter()
        .flat_map(|(files, kind)| files.iter().map(move |&(name, text)| (name, text, kind)))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    all().map(|(name, ..)| name)
}

pub(crate) fn source(name: &str) -> Option<&'static str> {
    all().find(|&(known, ..)| known == name).map(|(_, text, _)| text)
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

pub(super) fn is_the_grammar(source: &Source) -> bool {
    (&*source.name, &*source.text) == GRAMMAR
}

/// The options that the bundled grammar needs once it is a file of the user's.
pub(crate) fn grammar_options() -> [&'static str; 4] {
    ["--prover", GRAMMAR_PROVER, "--always", GRAMMAR_ALWAYS]
}

/// The bundled grammar's game. Its own owners and question fill the gaps in `choices`.
pub(super) fn import_the_grammar(choices: &mut import::Choices) -> Result<Imported, ReadError> {
    if choices.prover.is_empty() {
        choices.prover.push(GRAMMAR_PROVER.to_owned());
    }
    choices.question.get_or_insert_with(|| Question::Always(GRAMMAR_ALWAYS.to_owned()));
    let (name, text) = GRAMMAR;
    let mut imported =
        import::import(&Source::new(&format!("{name}.gbnf"), text), choices, &Budget::new())?;
    imported.game.title = Some(GRAMMAR_TITLE.to_owned());
    Ok(imported)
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
            FileKind::Grammar => import_the_grammar(&mut Default::default()).ok().map(|it| it.game),
            FileKind::Program => {
                program::compile(Source::new(name, text), &[], &unlimited).ok().map(|it| it.0)
            }
        };
        Some(game.expect("a test reads every one"))
    }
}
