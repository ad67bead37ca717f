//! The names of a draft, as they are declared.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::diagnostic::{Problem, Report, ticked};
use super::draft::{Draft, Entry, Text};
use super::ltl::{NON_TERMINAL, Vocabulary};
use super::source::Source;
use crate::game::ensure::Atom;
use crate::game::spelling::Token;
use crate::game::{Letter, Names};

/// The symbols declared so far, and where each first stood.
#[derive(Default)]
pub(super) struct Scope<'d> {
    pub(super) non_terminals: Names,
    definitions: Vec<&'d Entry<'d>>,
    pub(super) letters: Names,
    pub(super) mentions: Vec<&'d str>,
}

impl<'d> Scope<'d> {
    pub(super) fn define(&mut self, entry: &'d Entry, report: &mut Report) {
        let name = match entry.name.name() {
            Ok(token) => token.name,
            Err(problem) => return report.error(|| problem),
        };
        if entry.rules.is_empty() {
            let problem = entry.name.problem(format!("{} has no rules", ticked(&name)));
            report.error(|| problem.help("the rule for the empty word is written [\"\"]"));
        }
        match self.non_terminals.get_index_of(&*name) {
            Some(first) => report.error_with_lines(|lines| {
                defined_twice(&name, self.definitions[first], entry, lines)
            }),
            None => {
                self.non_terminals.insert(name.into_owned());
                self.definitions.push(entry);
            }
        }
    }

    /// The letter that `token` of `text` names, which is new unless it was mentioned before.
    pub(super) fn letter(
        &mut self,
        token: &Token<'d>,
        text: &'d Text,
        report: &mut Report,
    ) -> Letter {
        let (name, place) = (&*token.name, text.place(token.written));
        if self.non_terminals.contains(name) {
            report.error(|| {
                let message =
                    format!("{} is a non-terminal, so it cannot be a letter", ticked(name));
                Problem::new(message).at(place).help("the language reads only finished words")
            });
        }
        self.declare(name, place)
    }

    pub(super) fn declare(&mut self, name: &str, place: &'d str) -> Letter {
        Letter::new(self.letters.get_index_of(name).unwrap_or_else(|| {
            self.mentions.push(place);
            self.letters.insert_full(name.to_owned()).0
        }))
    }
}

fn defined_twice<'d>(name: &str, first: &Entry, second: &'d Entry, source: &Source) -> Problem<'d> {
    let there = source.line_of(first.name.literal).map(|line| format!(" on line {line}"));
    let (name, there) = (ticked(name), there.unwrap_or_default());
    if first.owner == second.owner {
        let problem = second.name.problem(format!("{name} is defined twice"));
        problem.help(format!("put all its rules in the first list{there}"))
    } else {
        let problem = second.name.problem(format!("{name} belongs to both players"));
        problem.help(format!("{} defines it{there}; a non-terminal has one owner", first.owner))
    }
}

/// What a goal may name: the letters, and the symbols of the forms that nothing has declared yet.
/// To name one of those declares it.
pub(super) struct GoalNames<'s, 'd> {
    pub(super) scope: &'s mut Scope<'d>,
    /// Each with its first place.
    pub(super) undeclared: IndexMap<Cow<'d, str>, &'d str, FxBuildHasher>,
}

impl<'s, 'd> GoalNames<'s, 'd> {
    pub(super) fn new(scope: &'s mut Scope<'d>, draft: &'d Draft) -> Self {
        let mut undeclared = IndexMap::default();
        for text in [&draft.start].into_iter().chain(draft.entries.iter().flat_map(|it| &it.rules))
        {
            for Token { name, written } in text.tokens().flatten() {
                if !scope.non_terminals.contains(&*name) && !scope.letters.contains(&*name) {
                    undeclared.entry(name).or_insert_with(|| text.place(written));
                }
            }
        }
        GoalNames { scope, undeclared }
    }
}

impl Vocabulary for GoalNames<'_, '_> {
    fn atom(&mut self, name: &str) -> Option<Atom> {
        let declared = self.scope.letters.get_index_of(name).map(Letter::new);
        let letter =
            declared.or_else(|| Some(self.scope.declare(name, self.undeclared.get(name)?)));
        letter.map(Atom::Letter)
    }

    fn names(&self) -> Vec<String> {
        let undeclared = self.undeclared.keys().filter(|it| !self.scope.letters.contains(&***it));
        self.scope.letters.iter().cloned().chain(undeclared.map(|it| it.to_string())).collect()
    }

    fn unfit(&self, name: &str) -> Option<String> {
        self.scope.non_terminals.contains(name).then(|| NON_TERMINAL.to_owned())
    }
}
