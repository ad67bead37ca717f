//! Goals that come from outside a game's file, as `--ensure` gives them.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::text::read;
use crate::format::diagnostic::{ReadError, Report};
use crate::format::hoa::is_hoa;
use crate::format::ltl::{NON_TERMINAL, Vocabulary};
use crate::format::source::Source;
use crate::game::ensure::Atom;
use crate::game::{Game, Letter, Symbol};

const OPTION: &str = "--ensure";

/// A formula, or an automaton in HOA. It holds its file's text, so a saved play needs no other file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct GivenGoal {
    pub(crate) file: Option<String>,
    text: String,
}

impl GivenGoal {
    pub(crate) fn of_text(text: impl Into<String>) -> Self {
        GivenGoal { file: None, text: text.into() }
    }

    /// What [`Self::open`] was given.
    pub(crate) fn argument(&self) -> &str {
        self.file.as_ref().unwrap_or(&self.text)
    }

    /// A formula, or the path of a file that holds a goal, or `-` for standard input.
    pub(crate) fn open(argument: &str) -> Result<Self, ReadError> {
        let path = Path::new(argument);
        let extension = path.extension().map(|it| it.to_string_lossy().to_lowercase());
        let is_a_path = extension.is_some() || argument.contains(std::path::is_separator);
        let is_a_file = matches!(extension.as_deref(), Some("hoa" | "ehoa" | "ltl"))
            || argument == "-"
            || is_a_path && path.exists();
        if !is_a_file {
            return Ok(Self::of_text(argument));
        }
        let Source { name, text, .. } = Source::open(path)?;
        Ok(GivenGoal { file: Some(name), text })
    }

    /// The single characters that it may name, before it is known which letters there are.
    pub(crate) fn characters(&self) -> Vec<char> {
        let mut characters = Characters(Vec::new());
        // A mistake is reported when the goal is read against its game.
        let _ = read(&self.text, &mut characters);
        characters.0
    }

    fn source(&self) -> Source {
        Source::new(self.file.as_deref().unwrap_or(OPTION), &self.text)
    }
}

/// Adds `goals` to those that `game` has.
pub(crate) fn add_to_game(game: &mut Game, goals: &[GivenGoal]) -> Result<(), ReadError> {
    for source in goals.iter().map(GivenGoal::source) {
        let requirement = read(&source.text, &mut Letters(game));
        let requirement = Report::new(&source).check(requirement)?;
        Arc::make_mut(game.ensure.get_or_insert_default()).requirements.push(requirement);
    }
    Ok(())
}

/// The program with an `ensure` item for each of `goals`, so that whatever is made of its text has
/// them too. A mistake in one is shown in the text that the user gave.
pub(crate) fn add_to_program(mut program: Source, goals: &[GivenGoal]) -> Source {
    for source in goals.iter().map(GivenGoal::source) {
        // A program's string cannot hold a double quote. Every character keeps its offset.
        let text = match is_hoa(&source.text) && source.text.contains('"') {
            true => source.text.replace('\'', "`"),
            false => source.text.clone(),
        };
        program.text.extend((!program.text.ends_with('\n')).then_some('\n'));
        program.text += "\nensure \"";
        program.insertions.push((program.text.len(), source));
        program.text.extend([text.replace('"', "'").trim_end(), "\";\n"]);
    }
    program
}

/// Takes every name, and notes those of one character, as in `'<'` and `GFa`.
struct Characters(Vec<char>);

impl Vocabulary for Characters {
    fn atom(&mut self, name: &str) -> Option<Atom> {
        let bare = name.trim_start_matches(['X', 'F', 'G']);
        self.0.extend(name.parse().or(bare.parse::<char>()));
        (!matches!(name, "true" | "false" | "V")).then_some(Atom::Idle)
    }

    fn names(&self) -> Vec<String> {
        Vec::new()
    }
}

struct Letters<'g>(&'g Game);

impl Letters<'_> {
    /// A grammar with a lexer may have several letters for one character.
    fn shares_its_character(&self, letter: Letter) -> bool {
        let Some(text) = self.0.text(&[letter]) else { return false };
        self.0
            .grammar
            .letters()
            .any(|it| it != letter && self.0.text(&[it]).as_ref() == Some(&text))
    }
}

impl Vocabulary for Letters<'_> {
    fn atom(&mut self, name: &str) -> Option<Atom> {
        let letter = self.0.grammar.symbol(name)?.letter()?;
        (!self.shares_its_character(letter)).then_some(Atom::Letter(letter))
    }

    fn names(&self) -> Vec<String> {
        let grammar = &self.0.grammar;
        grammar.letters().map(|letter| grammar.name(Symbol::Letter(letter)).to_owned()).collect()
    }

    fn unfit(&self, name: &str) -> Option<String> {
        match self.0.grammar.symbol(name)? {
            Symbol::NonTerminal(_) => Some(NON_TERMINAL.to_owned()),
            Symbol::Letter(letter) => self.shares_its_character(letter).then(|| {
                "the lexer makes several letters of it; without --never and --always, a goal names tokens".to_owned()
            }),
        }
    }
}
