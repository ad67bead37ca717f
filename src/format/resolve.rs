//! A [`Draft`] to a [`Game`]: names become ids, and every mistake in them is reported.

use rustc_hash::FxHashSet;

use super::diagnostic::{Problem, Report, some_of, ticked};
use super::draft::{Draft, Entry, Text};
use super::language::Written;
use super::source::Source;
use super::{lint, suggest};
use crate::game::spelling::{Token, tokens};
use crate::game::{Definition, Game, Grammar, Letter, Names, NonTerminal, Symbol};

/// The game, unless `report` gets an error.
pub(crate) fn resolve(draft: &Draft, report: &mut Report) -> Option<Game> {
    let mut scope = Scope::default();
    draft.entries.iter().for_each(|entry| scope.define(entry, report));
    for text in &draft.terminals {
        match text.name() {
            Ok(token) => drop(scope.letter(&token, text, report)),
            Err(problem) => report.error(|| problem),
        }
    }
    let listed = scope.letters.len();
    let language = Written::read(&draft.language, &mut scope, report);
    let used = names_in_forms(draft);
    let unused: Vec<_> = (scope.letters.iter().zip(&scope.mentions).skip(listed))
        .filter(|(name, _)| !used.contains(name.as_str()))
        .map(|(name, &place)| (name.as_str(), place))
        .collect();
    let is_glued = language.is_regex() && lint::glued_letters(&unused, &used, report);
    // In a broken language any symbol may be a letter, so to call one unknown would mislead.
    let mut forms = Forms::new(&scope, language.is_whole() && !is_glued);
    let start = forms.read(&draft.start, report);
    let definitions = (draft.entries.iter())
        .map(|entry| {
            let rules = entry.rules.iter().map(|rule| forms.read(rule, report)).collect();
            Definition { owner: entry.owner, rules }
        })
        .collect();
    if report.has_errors() {
        return None;
    }
    lint::unused_letters(&unused, &scope.letters, &used, report);
    let (automaton, pattern) = language.compile(scope.letters.len(), report)?;
    let grammar = Grammar::new(scope.non_terminals, scope.letters, definitions);
    let (title, description) = (draft.title.clone(), draft.description.clone());
    let game = Game::new(start, grammar, automaton);
    let game = Game { title, description, pattern, goal: draft.goal, ..game };
    lint::dead_parts(&game, draft, report);
    Some(game)
}

fn names_in_forms<'d>(draft: &'d Draft) -> lint::Used<'d> {
    let forms = draft.entries.iter().flat_map(|entry| &entry.rules).chain([&draft.start]);
    forms.flat_map(Text::tokens).flatten().map(|token| token.name).collect()
}

/// The symbols declared so far, and where each first stood.
#[derive(Default)]
pub(super) struct Scope<'d> {
    non_terminals: Names,
    definitions: Vec<&'d Entry<'d>>,
    letters: Names,
    mentions: Vec<&'d str>,
}

impl<'d> Scope<'d> {
    fn define(&mut self, entry: &'d Entry, report: &mut Report) {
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

/// What a form can be read against.
trait Symbols {
    fn symbol(&self, name: &str) -> Option<Symbol>;
    fn names(&self) -> impl Iterator<Item = &str>;
}

impl Symbols for Scope<'_> {
    fn symbol(&self, name: &str) -> Option<Symbol> {
        let x = self.non_terminals.get_index_of(name).map(NonTerminal::new);
        let letter = || self.letters.get_index_of(name).map(Letter::new).map(Symbol::Letter);
        x.map(Symbol::NonTerminal).or_else(letter)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.non_terminals.iter().chain(&self.letters).map(String::as_str)
    }
}

impl Symbols for Grammar {
    fn symbol(&self, name: &str) -> Option<Symbol> {
        Grammar::symbol(self, name)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let non_terminals = self.non_terminals().map(Symbol::NonTerminal);
        non_terminals.chain(self.letters().map(Symbol::Letter)).map(|symbol| self.name(symbol))
    }
}

/// Reads the forms of a draft, and reports each unknown symbol once.
struct Forms<'s, 'd> {
    scope: &'s Scope<'d>,
    knows_every_letter: bool,
    reported: FxHashSet<String>,
}

impl<'s, 'd> Forms<'s, 'd> {
    fn new(scope: &'s Scope<'d>, knows_every_letter: bool) -> Self {
        Forms { scope, knows_every_letter, reported: FxHashSet::default() }
    }

    fn read(&mut self, text: &Text, report: &mut Report) -> Vec<Symbol> {
        let mut form = Vec::new();
        for token in text.tokens() {
            match token {
                Ok(token) => form.extend(self.symbol(&token, text, report)),
                Err(problem) => report.error(|| problem),
            }
        }
        form
    }

    fn symbol(&mut self, token: &Token, text: &Text, report: &mut Report) -> Option<Symbol> {
        let symbol = self.scope.symbol(&token.name);
        if symbol.is_none()
            && self.knows_every_letter
            && self.reported.insert(token.name.to_string())
        {
            let otherwise = "give it rules under `refuter` or `prover`, or, if it is a letter \
                that the language never mentions, list it in `terminals`";
            report.error(|| {
                unknown(&token.name, self.scope, otherwise).at(text.place(token.written))
            });
        }
        symbol
    }
}

fn unknown(name: &str, symbols: &impl Symbols, otherwise: &str) -> Problem<'static> {
    let help = suggest::spaced(name, |part| symbols.symbol(part).is_some())
        .map(|spaced| format!("spaces separate symbols: write `{spaced}`"))
        .or_else(|| suggest::notation(name))
        .or_else(|| suggest::did_you_mean(name, symbols.names()))
        .unwrap_or_else(|| otherwise.to_owned());
    Problem::new(format!("unknown symbol {}", ticked(name))).help(help)
}

/// Why typed text is not a form of the game, in one line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct FormError(String);

/// The inverse of [`Game::write_form`].
pub(crate) fn parse_form(game: &Game, text: &str) -> Result<Vec<Symbol>, FormError> {
    form(&game.grammar, text).map_err(|problem| FormError(problem.in_one_line()))
}

pub(super) fn form<'t>(grammar: &Grammar, text: &'t str) -> Result<Vec<Symbol>, Problem<'t>> {
    let symbol = |token: Token| {
        grammar.symbol(&token.name).ok_or_else(|| {
            let known = format!("the game has {}", some_of(grammar.names()));
            unknown(&token.name, grammar, &known)
        })
    };
    tokens(text).map(|token| symbol(token?)).collect()
}
