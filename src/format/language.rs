//! The language of a draft, in two steps: reading it declares its letters, and only once all
//! letters are known can `"_"`, `.` and `Avoid` be spelt out.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::diagnostic::{Problem, Report, ticked};
use super::draft::{Language, Table, Text};
use super::regex::Regex;
use super::scope::Scope;
use super::suggest;
use crate::game::spelling::{quote, spell};
use crate::game::{
    Automaton, Game, Goal, Label, Letter, Names, Pattern, State, StateSet, Transition,
};

pub(super) const WILDCARD: &str = "_";
/// Wildcards are spelt out up to this many transitions, so that each can be switched off alone.
const MOST_SPELT_OUT: usize = 10_000;

impl Game {
    /// The same game as if its file had no `language`.
    pub(crate) fn without_language(self) -> Game {
        let any_word = Regex::parse(ANY_WORD, |_| unreachable!("it names no letter"));
        let automaton = any_word.ok().and_then(|it| it.matching(self.grammar.letters().len()).ok());
        let (automaton, goal) = (automaton.expect("it has one state"), Goal::default());
        let pattern = Some(Pattern::Regex(ANY_WORD.to_owned()));
        Game { automaton, pattern, goal, aim: None, ..self }.with_regex_states()
    }

    /// False if `ensure` alone judges a play that ends.
    pub(crate) fn has_language(&self) -> bool {
        let is_any_word = matches!(&self.pattern, Some(Pattern::Regex(regex)) if regex == ANY_WORD);
        self.ensure.is_none() || !is_any_word || self.goal != Goal::default()
    }
}

/// A letter as it stands in a transition.
pub(crate) fn spell_label(name: &str) -> Cow<'_, str> {
    if name == WILDCARD { quote(name).into() } else { spell(name) }
}

/// The language of a game that has none. Then `ensure` alone judges a play that ends.
pub(super) const ANY_WORD: &str = ".*";

pub(super) enum Written<'d> {
    Table {
        table: &'d Table<'d>,
        states: Names,
        labels: Vec<Label>,
    },
    Regex {
        text: &'d Text<'d>,
        regex: Regex,
        avoid: bool,
    },
    /// An error was reported, and some letters may have gone unseen.
    Broken,
}

impl<'d> Written<'d> {
    pub(super) fn read(language: &'d Language, scope: &mut Scope<'d>, report: &mut Report) -> Self {
        match language {
            Language::Automaton(table) => {
                let states = states(table, report);
                let labels: Vec<_> =
                    table.labels().filter_map(|text| label(text, scope, report)).collect();
                let is_whole = labels.len() == table.labels().count();
                if is_whole { Written::Table { table, states, labels } } else { Written::Broken }
            }
            Language::Regex(text) | Language::Avoid(text) => {
                let avoid = matches!(language, Language::Avoid(_));
                match Regex::parse(&text.value, |token| scope.letter(&token, text, report)) {
                    Ok(regex) => Written::Regex { text, regex, avoid },
                    Err(problem) => {
                        report.error(|| text.relocate(problem));
                        Written::Broken
                    }
                }
            }
        }
    }

    pub(super) fn is_regex(&self) -> bool {
        matches!(self, Written::Regex { .. })
    }

    pub(super) fn is_whole(&self) -> bool {
        !matches!(self, Written::Broken)
    }

    pub(super) fn compile(
        self,
        letter_count: usize,
        report: &mut Report,
    ) -> Option<(Automaton, Option<Pattern>)> {
        let compiled = match self {
            Written::Broken => return None,
            Written::Table { table, states, labels } => {
                automaton(table, states, &labels, letter_count).map(|automaton| (automaton, None))
            }
            Written::Regex { text, regex, avoid: false } => (regex.matching(letter_count))
                .map(|automaton| (automaton, Some(Pattern::Regex(text.value.to_string()))))
                .map_err(|excess| text.problem(format!("this regex needs {excess}"))),
            Written::Regex { text, regex, avoid: true } => (regex.avoiding(letter_count))
                .map(|automaton| (automaton, Some(Pattern::Avoid(text.value.to_string()))))
                .map_err(|excess| {
                    let help = "`Regex` with the opposite goal is the same game, and needs none";
                    text.problem(format!("the complement of this regex needs {excess}")).help(help)
                }),
        };
        compiled.map_err(|problem| report.error(|| problem)).ok()
    }
}

pub(super) fn states(table: &Table, report: &mut Report) -> Names {
    let mut states = Names::default();
    for (index, state) in table.mentions().enumerate() {
        if states.contains(&*state.value) {
            continue;
        }
        if !table.states.is_empty() && index >= table.states.len() {
            report.error(|| {
                let listed = table.states.iter().map(|listed| &*listed.value);
                let problem = state.problem(format!("{} is not in `states`", ticked(&state.value)));
                problem.maybe_help(suggest::did_you_mean(&state.value, listed))
            });
        }
        states.insert(state.value.to_string());
    }
    states
}

fn label<'d>(text: &'d Text, scope: &mut Scope<'d>, report: &mut Report) -> Option<Label> {
    Some(match text.symbol().map_err(|problem| report.error(|| problem)).ok()? {
        None => Label::Empty,
        Some(token) if token.written == WILDCARD => Label::Others,
        Some(token) => Label::Letter(scope.letter(&token, text, report)),
    })
}

fn automaton<'d>(
    table: &'d Table,
    states: Names,
    labels: &[Label],
    letter_count: usize,
) -> Result<Automaton, Problem<'d>> {
    let state = |text: &Text| {
        State::new(states.get_index_of(&*text.value).expect("every mention names a state"))
    };
    let [initial, accepting] = [&table.initial, &table.accepting]
        .map(|texts| StateSet::from_iter(texts.iter().map(state)));
    let ends = table.rows.iter().flat_map(|row| {
        std::iter::repeat_n((state(&row.source), state(&row.target)), row.labels.len())
    });
    let rows: Vec<_> = ends.zip(labels).map(|((from, to), &label)| (from, label, to)).collect();
    let first_label = |kind: fn(&Label) -> bool| {
        let found = table.labels().zip(labels).find(|(_, label)| kind(label));
        found.map_or("", |(text, _)| text.literal)
    };
    let transitions = transitions(&rows, letter_count);
    Automaton::new(states, letter_count, initial, accepting, transitions).map_err(|excess| {
        Problem::new(excess.to_string()).at(first_label(|label| matches!(label, Label::Empty)))
    })
}

/// The transitions without repeats.
fn transitions(rows: &[(State, Label, State)], letters: usize) -> Vec<Transition> {
    let wildcards = rows.iter().filter(|&&(_, label, _)| label == Label::Others).count();
    let spells_out = wildcards > 0 && wildcards.saturating_mul(letters) <= MOST_SPELT_OUT;
    let named = rows.iter().filter(|_| spells_out).map(|&(source, label, _)| (source, label));
    let named: FxHashSet<_> = named.collect();
    let mut transitions = IndexSet::with_capacity_and_hasher(rows.len(), FxBuildHasher);
    for &(source, label, target) in rows {
        let on = |label| Transition { source, label, target };
        if label == Label::Others && spells_out {
            let all = (0..letters).map(Letter::new).map(Label::Letter);
            transitions.extend(all.filter(|&label| !named.contains(&(source, label))).map(on));
        } else {
            transitions.insert(on(label));
        }
    }
    transitions.into_iter().collect()
}
