//! What the names in a goal stand for.

use crate::format::diagnostic::{Problem, some_of, ticked};
use crate::format::suggest::did_you_mean;
use crate::game::ltl::Atom;

pub(crate) const NON_TERMINAL: &str = "it is a non-terminal, and a trace holds only letters";

/// The atoms of one game or program. `ended` and `idle` are not its business.
pub(crate) trait Vocabulary {
    /// The letter, event or `bool` global of this name.
    fn atom(&mut self, name: &str) -> Option<Atom>;

    /// The names that [`Self::atom`] knows, to suggest from.
    fn names(&self) -> Vec<String>;

    /// Why `name`, which the game has, is no atom.
    fn unfit(&self, _name: &str) -> Option<String> {
        None
    }

    /// The condition that `expression` states between braces.
    fn condition<'a>(&mut self, expression: &'a str) -> Result<Atom, Problem<'a>> {
        let problem = Problem::new("only a program has conditions in braces").at(expression);
        Err(problem.help("quote a letter with unusual characters, as in '{'"))
    }
}

/// The game's own atom of this name, or else `ended` or `idle`.
pub(super) fn known(name: &str, vocabulary: &mut dyn Vocabulary) -> Option<Atom> {
    match name {
        "$ended" => Some(Atom::Ended),
        "$idle" => Some(Atom::Idle),
        _ => vocabulary.atom(name).or_else(|| match name {
            "ended" if vocabulary.unfit(name).is_none() => Some(Atom::Ended),
            "idle" if vocabulary.unfit(name).is_none() => Some(Atom::Idle),
            _ => None,
        }),
    }
}

/// As [`known`], or else a problem that marks `place` and suggests.
pub(crate) fn atom_named<'a>(
    name: &str,
    place: &'a str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Atom, Problem<'a>> {
    known(name, vocabulary).ok_or_else(|| {
        if let Some(cause) = vocabulary.unfit(name) {
            let problem = Problem::new(format!("a goal cannot name {}", ticked(name)));
            let problem = problem.at(place).help(cause);
            return match name {
                "ended" | "idle" => problem.note(format!("the built-in atom is also `${name}`")),
                _ => problem,
            };
        }
        let help = suggestion(name, vocabulary).unwrap_or_else(|| {
            let names = vocabulary.names();
            let names = ["ended", "idle"].into_iter().chain(names.iter().map(String::as_str));
            format!("a goal here can name {}", some_of(names))
        });
        Problem::new(format!("the goal names {}, which is unknown", ticked(name)))
            .at(place)
            .help(help)
    })
}

pub(super) fn suggestion(name: &str, vocabulary: &dyn Vocabulary) -> Option<String> {
    let operator = match name.to_lowercase().as_str() {
        "always" | "globally" | "g" => Some("G"),
        "eventually" | "finally" | "f" => Some("F"),
        "next" | "x" => Some("X"),
        "until" | "u" => Some("U"),
        "not" => Some("!"),
        "and" => Some("&"),
        "or" => Some("|"),
        "implies" => Some("->"),
        _ => None,
    };
    let names = vocabulary.names();
    let names = names.iter().map(String::as_str).chain(["ended", "idle", "$ended", "$idle"]);
    (vocabulary.unfit(name))
        .or_else(|| did_you_mean(name, names))
        .or_else(|| operator.map(|operator| format!("the operator is written `{operator}`")))
}
