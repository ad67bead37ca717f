//! Parity and Büchi automata as a game file lists them.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::format::diagnostic::{Problem, Report, ticked};
use crate::format::draft::{Table, Text};
use crate::format::language::{WILDCARD, states};
use crate::format::limits::PRIORITIES;
use crate::format::ltl::{Vocabulary, atom_named};
use crate::format::suggest::did_you_mean;
use crate::game::Names;
use crate::game::ensure::{
    Acceptance, Atom, Edge, Ltl, Mark, Notation, OmegaAutomaton, Property, Requirement,
};
use crate::game::spelling::escape;

pub(super) fn buchi(
    table: &Table,
    vocabulary: &mut dyn Vocabulary,
    report: &mut Report,
) -> Option<Requirement> {
    let states = states(table, report);
    let mut marks = vec![None; states.len()];
    table.accepting.iter().for_each(|state| marks[index(&states, state)] = Some(Mark::new(0)));
    warn_of_dead_ends(table, &states, report);
    let edges = edges(table, &states, &marks, false, vocabulary, report)?;
    let fields = [("initial", list(&table.initial)), ("accepting", list(&table.accepting))];
    let automaton = automaton(table, states, edges, Acceptance::Inf(Mark::new(0)));
    Some(Requirement {
        notation: Notation::Buchi,
        text: ron("Buchi", fields, table),
        property: automaton,
    })
}

pub(super) fn parity(
    table: &Table,
    priorities: &[(Text, u32)],
    vocabulary: &mut dyn Vocabulary,
    report: &mut Report,
) -> Option<Requirement> {
    let mut states = Names::default();
    for (state, _) in priorities {
        if !states.insert(state.value.to_string()) {
            report.error(|| state.problem(format!("{} has two priorities", ticked(&state.value))));
        }
    }
    for state in table.mentions() {
        if !states.contains(&*state.value) && states.insert(state.value.to_string()) {
            report.error(|| {
                let listed = priorities.iter().map(|(state, _)| &*state.value);
                let problem = state.problem(format!("{} has no priority", ticked(&state.value)));
                problem.maybe_help(did_you_mean(&state.value, listed))
            });
        }
    }
    let (marks, acceptance) = highest_is_even(priorities).map_err(|it| report.error(|| it)).ok()?;
    let edges = edges(table, &states, &marks, true, vocabulary, report)?;
    let entries =
        priorities.iter().map(|(state, it)| format!("\n        {}: {it},", string(state)));
    let priorities = format!("{{{}\n    }}", String::from_iter(entries));
    let fields = [("initial", string(table.initial.first()?)), ("priorities", priorities)];
    let automaton = automaton(table, states, edges, acceptance);
    Some(Requirement {
        notation: Notation::Parity,
        text: ron("Parity", fields, table),
        property: automaton,
    })
}

/// Each state's mark, and the condition on them. Priorities with none of the other parity between
/// them share a mark.
fn highest_is_even<'t>(
    priorities: &'t [(Text, u32)],
) -> Result<(Vec<Option<Mark>>, Acceptance), Problem<'t>> {
    let mut steps = Vec::from_iter(priorities.iter().map(|&(_, priority)| priority));
    steps.sort_unstable();
    steps.dedup_by_key(|priority| *priority % 2);
    PRIORITIES
        .check(steps.len())
        .map_err(|excess| priorities[0].0.problem(format!("the automaton has {excess}")))?;
    let mark = |priority| Mark::new(steps.iter().filter(|&&step| step > priority).count());
    let acceptance =
        steps.iter().fold(Acceptance::Any(Vec::new()), |lower, &step| match step % 2 {
            0 => Acceptance::Any(vec![Acceptance::Inf(mark(step)), lower]),
            _ => Acceptance::All(vec![Acceptance::Fin(mark(step)), lower]),
        });
    Ok((priorities.iter().map(|&(_, priority)| Some(mark(priority))).collect(), acceptance))
}

/// An edge has the mark of its target.
fn edges(
    table: &Table,
    states: &Names,
    marks: &[Option<Mark>],
    is_deterministic: bool,
    vocabulary: &mut dyn Vocabulary,
    report: &mut Report,
) -> Option<Vec<Vec<Edge>>> {
    let (mut edges, mut targets) = (vec![Vec::new(); states.len()], FxHashMap::default());
    let mut atoms = IndexMap::<&str, _>::new();
    for row in &table.rows {
        let (source, target) = (index(states, &row.source), index(states, &row.target));
        for label in &row.labels {
            let read = || atom(label, vocabulary).map_err(|problem| report.error(|| problem));
            let Ok(atom) = *atoms.entry(&label.value).or_insert_with(read) else { continue };
            match *targets.entry((source, atom)).or_insert(target) {
                other if is_deterministic && other != target => report.error(|| {
                    let (source, other) = (ticked(&states[source]), ticked(&states[other]));
                    let problem = label.problem(format!("from {source} this leads to {other} too"));
                    problem.help("`Parity` is deterministic; `Buchi` need not be")
                }),
                _ => {
                    let marks = SmallVec::from_iter(marks.get(target).copied().flatten());
                    edges[source].push(Edge { guard: atom.map(Ltl::Atom), target, marks });
                }
            }
        }
    }
    for edges in edges.iter_mut() {
        let key = |edge: &Edge| {
            (if let Some(Ltl::Atom(atom)) = edge.guard { Some(atom) } else { None }, edge.target)
        };
        edges.sort_by_key(key);
        edges.dedup();
    }
    (!report.has_errors()).then_some(edges)
}

/// `None` for the wildcard.
fn atom<'t>(label: &'t Text, vocabulary: &mut dyn Vocabulary) -> Result<Option<Atom>, Problem<'t>> {
    let Some(token) = label.symbol()? else {
        let problem = label.problem("a goal's automaton has no empty moves");
        return Err(
            problem.help("it reads `ended` after a play's end, and `idle` if it falls silent")
        );
    };
    match token.written.starts_with('\'').then(|| vocabulary.atom(&token.name)).flatten() {
        Some(letter) => Ok(Some(letter)),
        None if token.written == WILDCARD => Ok(None),
        None => atom_named(&token.name, label.place(token.written), vocabulary).map(Some),
    }
}

/// No run goes on from a state without transitions, so there a misspelt name changes the winner.
fn warn_of_dead_ends(table: &Table, states: &Names, report: &mut Report) {
    if table.initial.is_empty() {
        report.warn(|| Problem::new("no state of `ensure` is initial, so refuter wins every play"));
    }
    let sources = Names::from_iter(table.rows.iter().map(|row| row.source.value.to_string()));
    let dead = table.mentions().filter(|state| !sources.contains(&*state.value));
    let dead = Vec::from_iter(dead.map(|state| (&*state.value, state.literal)));
    report.warn_of(
        &dead,
        |names| format!("no transition leaves {names}, so a run that gets there is rejected"),
        |name| {
            let meant =
                did_you_mean(name, states.iter().map(String::as_str).filter(|&it| it != name));
            meant.or_else(|| Some("to stay there for ever, add a transition on \"_\"".to_owned()))
        },
    );
}

fn index(states: &Names, state: &Text) -> usize {
    states.get_index_of(&*state.value).expect("every mention names a state")
}

fn automaton(
    table: &Table,
    states: Names,
    edges: Vec<Vec<Edge>>,
    acceptance: Acceptance,
) -> Property {
    let mut initial = Vec::from_iter(table.initial.iter().map(|state| index(&states, state)));
    initial.sort_unstable();
    initial.dedup();
    let names = states.into_iter().collect();
    Property::Automaton(Arc::new(OmegaAutomaton { names, initial, edges, acceptance }))
}

/// The automaton as it is written back: tidy, and without comments.
fn ron(kind: &str, fields: [(&str, String); 2], table: &Table) -> String {
    let mut text = format!("{kind}(\n");
    let states = (!table.states.is_empty()).then(|| ("states", list(&table.states)));
    let fields = states.into_iter().chain(fields);
    text.extend(fields.map(|(field, value)| format!("    {field}: {value},\n")));
    text += "    transitions: [\n";
    for row in &table.rows {
        let labels = if let [one] = &row.labels[..] { string(one) } else { list(&row.labels) };
        text += &format!("        ({}, {labels}, {}),\n", string(&row.source), string(&row.target));
    }
    text + "    ],\n)"
}

fn string(text: &Text) -> String {
    format!("\"{}\"", escape(&text.value, '"'))
}

fn list(texts: &[Text]) -> String {
    format!("[{}]", Vec::from_iter(texts.iter().map(string)).join(", "))
}
