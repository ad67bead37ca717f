//! A [`Draft`] to a [`Game`]: names become ids, and every mistake in them is reported.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::diagnostic::{Mention, Problem, Report, some_of, ticked};
use super::draft::{Draft, Language, Text, text};
use super::language::{ANY_WORD, Written};
use super::scope::{GoalNames, Scope};
use super::source::Source;
use super::{ensure, lint, suggest};
use crate::game::ensure::Ensure;
use crate::game::spelling::{Token, tokens};
use crate::game::{Definition, Game, Grammar, Letter, NonTerminal, Symbol};

/// Each is compared with every name, so any further ones must be listed in `terminals`.
const MOST_UNDECLARED: usize = 200;

/// The game, unless `report` gets an error.
pub(crate) fn resolve(draft: &Draft, report: &mut Report) -> Option<Game> {
    let any_word = Language::Regex(text(ANY_WORD));
    let mut scope = Scope::default();
    draft.entries.iter().for_each(|entry| scope.define(entry, report));
    for text in &draft.terminals {
        match text.name() {
            Ok(token) => drop(scope.letter(&token, text, report)),
            Err(problem) => report.error(|| problem),
        }
    }
    let listed = scope.letters.len();
    let language = Written::read(draft.language.as_ref().unwrap_or(&any_word), &mut scope, report);
    let ensure = (!draft.ensure.is_empty()).then(|| goals(draft, &mut scope, report));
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
    let is_whole = language.is_whole() && !matches!(ensure, Some(None));
    forms.report(is_whole && !is_glued, &unused, report);
    if report.has_errors() {
        return None;
    }
    lint::unused_letters(&unused, &scope.letters, &used, report);
    let (automaton, pattern) = language.compile(scope.letters.len(), report)?;
    let grammar = Grammar::new(scope.non_terminals, scope.letters, definitions);
    let (title, description) = (draft.title.clone(), draft.description.clone());
    let game = Game::new(start, grammar, automaton);
    let game = if pattern.is_some() { game.with_regex_states() } else { game };
    let ensure = ensure.flatten().map(Arc::new);
    let game = Game { title, description, pattern, goal: draft.goal, ensure, ..game };
    lint::dead_parts(&game, draft, report);
    Some(game)
}

/// `None` if a requirement is faulty.
fn goals<'d>(draft: &'d Draft, scope: &mut Scope<'d>, report: &mut Report) -> Option<Ensure> {
    let mut names = GoalNames::new(scope, draft);
    let read =
        Vec::from_iter(draft.ensure.iter().map(|it| ensure::resolve(it, &mut names, report)));
    let requirements = read.into_iter().collect::<Option<_>>()?;
    if draft.language.is_none() {
        declare_the_rest(names, report);
    }
    Some(Ensure { requirements })
}

/// A goal seldom names every letter. Without a language, a symbol that has no rules is a letter
/// unless it looks like a slip.
fn declare_the_rest(GoalNames { scope, undeclared }: GoalNames, report: &mut Report) {
    let rest = undeclared.iter().map(|(name, &place)| (&**name, place));
    let rest = rest.filter(|&(name, _)| scope.symbol(name).is_none()).take(MOST_UNDECLARED);
    let rest = Vec::from_iter(rest.filter(|&(name, _)| meant(name, scope).is_none()));
    rest.iter().for_each(|&(name, place)| _ = scope.declare(name, place));
    report.warn_of(
        &rest,
        |names| format!("read as letters, since they have no rules: {names}"),
        |_| Some("if that is meant, list them in `terminals`".to_owned()),
    );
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
    fn report(&self, knows_every_letter: bool, unused: &[Mention], report: &mut Report) {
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
                            report.error_with_lines(|source| {
                                spelt_two_ways((&name, place), unused, source).unwrap_or_else(
                                    || unknown(&name, self.scope, otherwise).at(place),
                                )
                            });
                        }
                    }
                }
            }
        }
    }
}

/// A rule has a name that the language lacks, and the language a similar one that no rule has. Either
/// may be the slip, so the error gives both, and marks the spelling that the file has less often.
fn spelt_two_ways<'d>(
    in_rule: (&str, &'d str),
    unused: &[(&str, &'d str)],
    source: &Source,
) -> Option<Problem<'d>> {
    let similar = suggest::nearest(in_rule.0, unused.iter().map(|&(name, _)| name))?;
    let in_language = *unused.iter().find(|&&(name, _)| name == similar)?;
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let count = |name: &str| {
        let found = source.text.match_indices(name);
        let ends = found.map(|(at, _)| (&source.text[..at], &source.text[at + name.len()..]));
        ends.filter(|it| !it.0.ends_with(is_in_name) && !it.1.starts_with(is_in_name)).count()
    };
    let is_rule_rarer = count(in_rule.0) < count(in_language.0);
    let (rarer, other) =
        if is_rule_rarer { (in_rule, in_language) } else { (in_language, in_rule) };
    let line = source.line_of(other.1).map(|line| format!(", as on line {line}"));
    let (ours, theirs) = (ticked(in_rule.0), ticked(in_language.0));
    let problem = Problem::new(format!("the language reads {theirs}, but the rules have {ours}"));
    Some(problem.at(rarer.1).help(format!(
        "did you mean {}{}?",
        ticked(other.0),
        line.unwrap_or_default()
    )))
}

fn unknown(name: &str, symbols: &impl Symbols, otherwise: &str) -> Problem<'static> {
    let help = meant(name, symbols).unwrap_or_else(|| otherwise.to_owned());
    Problem::new(format!("unknown symbol {}", ticked(name))).help(help)
}

/// What an unknown name is a slip for, as help.
fn meant(name: &str, symbols: &impl Symbols) -> Option<String> {
    suggest::spaced(name, |part| symbols.symbol(part).is_some())
        .map(|spaced| format!("spaces separate symbols: write `{spaced}`"))
        .or_else(|| suggest::notation(name))
        .or_else(|| suggest::did_you_mean(name, symbols.names()))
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
