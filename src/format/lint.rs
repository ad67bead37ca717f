//! What is legal but suspect.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::diagnostic::{Mention, Problem, Report, ticked};
use super::draft::{Draft, Language, Table};
use super::suggest;
use crate::game::{Automaton, Game, Names, State, StateSet};

/// The names that stand in the start or in a rule.
pub(super) type Used<'d> = FxHashSet<Cow<'d, str>>;

/// `(ab)*` for `(a b)*` is an error, since it changes the winner, and so are `[0-9]` and `\d`.
/// Tells whether there was one.
pub(super) fn glued_letters(unused: &[Mention], used: &Used, report: &mut Report) -> bool {
    let is_used = |part: &str| used.contains(part);
    let mut found = false;
    for &(name, place) in unused {
        let Some(help) = suggest::misread_letter(name, is_used) else { continue };
        found = true;
        report.error(|| {
            let message = format!("{} is one letter, which no rule uses", ticked(name));
            Problem::new(message).at(place).help(format!("{help}; or list it in `terminals`"))
        });
    }
    found
}

/// A letter that only the language mentions is often a slip for one that the rules use.
pub(super) fn unused_letters(
    unused: &[Mention],
    letters: &Names,
    used: &Used,
    report: &mut Report,
) {
    let help = |name: &str| {
        let used_letters = letters.iter().map(String::as_str).filter(|&a| used.contains(a));
        let is_several = suggest::spaced(name, |part| used.contains(part)).is_some();
        suggest::notation(name)
            .or_else(|| suggest::did_you_mean(name, used_letters))
            .or_else(|| {
                is_several.then(|| "several letters stand in a list: [\"a\", \"b\"]".into())
            })
            .or_else(|| Some("if that is meant, list it in `terminals`".into()))
    };
    report.warn_of(unused, |names| format!("the language reads {names}, which no rule uses"), help);
}

pub(super) fn dead_parts(game: &Game, draft: &Draft, report: &mut Report) {
    let mut is_reached = vec![false; draft.entries.len()];
    game.grammar.reachable_from(&game.start).iter().for_each(|x| is_reached[x.index()] = true);
    let unreached = game.grammar.non_terminals().filter(|x| !is_reached[x.index()]);
    let name = |x| game.grammar.name(crate::game::Symbol::NonTerminal(x));
    let unreached: Vec<_> =
        unreached.map(|x| (name(x), draft.entries[x.index()].name.literal)).collect();
    report.warn_of(&unreached, |names| format!("no play from the start reaches {names}"), |_| None);
    if let Some(Language::Automaton(table)) = &draft.language {
        dead_states(&game.automaton, table, report);
    }
}

fn dead_states(automaton: &Automaton, table: &Table, report: &mut Report) {
    if table.initial.is_empty() {
        return report.warn(|| Problem::new("no state is initial, so every word is rejected"));
    }
    let ends = automaton.transitions().iter().flat_map(|step| [step.source, step.target]);
    let (connected, reached) = (StateSet::from_iter(ends), reachable_states(automaton));
    let is_stray = |q: State| automaton.accepting().contains(q) && !connected.contains(q);
    let (mut stray, mut unreached, mut seen) = (Vec::new(), Vec::new(), StateSet::default());
    for text in table.mentions() {
        let state =
            automaton.state(&text.value).filter(|&q| !reached.contains(q) && seen.insert(q));
        match state {
            Some(q) if is_stray(q) => stray.push((&*text.value, text.literal)),
            Some(_) => unreached.push((&*text.value, text.literal)),
            None => {}
        }
    }
    let help = |name: &str| suggest::did_you_mean(name, reached.iter().map(|q| automaton.name(q)));
    report.warn_of(&stray, |names| format!("accepting, but in no transition: {names}"), help);
    report.warn_of(&unreached, |names| format!("the automaton never reaches {names}"), |_| None);
}

fn reachable_states(automaton: &Automaton) -> StateSet {
    let mut reached = automaton.start().clone();
    let mut pending: Vec<_> = reached.iter().collect();
    while let Some(q) = pending.pop() {
        pending.extend(automaton.neighbours(q).filter(|&target| reached.insert(target)));
    }
    reached
}
