//! A [`Draft`] to a [`Game`]: names become ids, and every mistake in them is reported.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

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
    let mut forms = Forms::new(&scope);
    let start = forms.read(&draft.start);
    let definitions = (draft.entries.iter())
        .map(|entry| {
            let rules = entry.rules.iter().map(|rule| forms.read(rule)).collect();
            Definition { owner: entry.owner, rules }
        })
        .collect();
    let used = forms.names();
    let unused: Vec<_> = (scope.letters.iter().zip(&scope.mentions).skip(listed))
        .filter(|(name, _)| !used.contains(name.as_str()))
        .map(|(name, &place)| (name.as_str(), place))
        .collect();
    let is_glued = language.is_regex() && lint::glued_letters(&unused, &used, report);
    // In a broken language any symbol may be a letter, so to call one unknown would mislead.
    forms.report(language.is_whole() && !is_glued, report);
    if report.has_errors() {
        return None;
    }
    lint::unused_letters(&unused, &scope.letters, &used, report);
    let (automaton, pattern) = language.compile(scope.letters.len(), report)?;
    let grammar = Grammar::new(scope.non_terminals, scope.letters, definitions);
    let (title, description) = (draft.title.clone(), draft.description.clone());
    let game = Game::new(start, grammar, automaton);
    let game = if pattern.is_some() { game.with_regex_states() } else { game };
    let game = Game { title, description, pattern, goal: draft.goal, ..game };
    lint::dead_parts(&game, draft, report);
    Some(game)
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

/// Reads the forms of a draft. Their mistakes wait until it is known which letters are in use.
struct Forms<'s, 'd> {
    scope: &'s Scope<'d>,
    /// For each non-terminal and then each letter, whether a form has it.
    is_used: Vec<bool>,
    faulty: Vec<&'d Text<'d>>,
}

impl<'s, 'd> Forms<'s, 'd> {
    fn new(scope: &'s Scope<'d>) -> Self {
        Forms { scope, is_used: vec![false; scope.names().count()], faulty: Vec::new() }
    }

    fn read(&mut self, text: &'d Text) -> Vec<Symbol> {
        let symbol = |name: &str| self.scope.symbol(name);
        // Most forms have no quotes, and to split those at spaces is several times faster.
        let form: Option<SmallVec<[Symbol; 8]>> =
            if text.value.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'\'') {
                text.value.split_ascii_whitespace().map(symbol).collect()
            } else {
                text.tokens().map(|token| symbol(&token.ok()?.name)).collect()
            };
        let Some(form) = form else {
            self.faulty.push(text);
            return Vec::new();
        };
        for symbol in &form {
            match symbol {
                Symbol::NonTerminal(x) => self.is_used[x.index()] = true,
                Symbol::Letter(a) => {
                    self.is_used[self.scope.non_terminals.len() + a.index()] = true
                }
            }
        }
        form.to_vec()
    }

    /// The names in the forms that were read.
    fn names(&self) -> lint::Used<'d> {
        let known = self.scope.names().zip(&self.is_used).filter(|&(_, &is_used)| is_used);
        let in_faulty = self.faulty.iter().flat_map(|text| text.tokens()).flatten();
        known.map(|(name, _)| name.to_owned().into()).chain(in_faulty.map(|it| it.name)).collect()
    }

    /// Reports each bad quote, and each unknown symbol once.
    fn report(&self, knows_every_letter: bool, report: &mut Report) {
        let otherwise = "give it rules under `refuter` or `prover`, or, if it is a letter that \
            the language never mentions, list it in `terminals`";
        let mut reported = FxHashSet::default();
        for text in &self.faulty {
            for token in text.tokens() {
                match token {
                    Err(problem) => report.error(|| problem),
                    Ok(Token { name, written }) => {
                        let is_unknown = knows_every_letter && self.scope.symbol(&name).is_none();
                        if is_unknown && reported.insert(name.clone()) {
                            let place = text.place(written);
                            report.error(|| unknown(&name, self.scope, otherwise).at(place));
                        }
                    }
                }
            }
        }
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
