//! The trace of a game with `ensure`: the goal's automaton, and how each non-terminal can return.

use std::io::{self, Write};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::text::table;
use crate::arena::Arena;
use crate::board::Board;
use crate::budget::{Budget, Exhausted};
use crate::explain::goal::atom;
use crate::game::ensure::{Atom, Event, Moment};
use crate::game::spelling::printable;
use crate::game::{Game, Player};
use crate::omega::GoalState;
use crate::solve::pushdown::{Exploration, Next, Solver, WholeArena};

#[derive(Serialize)]
pub(super) struct GoalTrace {
    /// By their numbers. Plays start in the first.
    states: Vec<State>,
    /// Empty for a program.
    summaries: IndexSet<Summary>,
    winner: Player,
}

#[derive(Serialize)]
struct State {
    owed: Vec<String>,
    transitions: Vec<Transition>,
}

#[derive(Serialize)]
struct Transition {
    /// Each as the atoms that hold.
    moments: Vec<Vec<String>>,
    to: usize,
    priority: u32,
}

#[derive(Serialize, PartialEq, Eq, Hash)]
struct Summary {
    nonterminal: String,
    state: usize,
    /// If nothing follows it.
    winner: Player,
    exits: Vec<Exit>,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Exit {
    state: usize,
    /// The highest on the way, or `None` if there is no letter.
    priority: Option<u32>,
}

impl GoalTrace {
    pub(super) fn new(
        board: &dyn Board,
        arena: &Arena,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let meter = &mut budget.meter();
        let whole = Exploration::new(arena, meter)?.finish(meter)?;
        let stepper = arena.stepper();
        let steps = stepper.tracker().steps();
        let mut numbers = IndexSet::from([GoalState::new(0)]);
        numbers.extend(steps.iter().flat_map(|step| [step.from, step.to]));
        let number = |state| numbers.get_index_of(&state).expect("a step has led there");

        let turn = board.start(budget)?;
        let name = |it| atom(&turn, it);
        let mut bundles = vec![IndexMap::<_, Vec<_>>::new(); numbers.len()];
        for step in &steps {
            let bundle = bundles[number(step.from)].entry((number(step.to), step.priority));
            bundle.or_default().push(atoms(&step.moment).map(name).collect());
        }
        let mut states = Vec::new();
        for (&state, bundles) in numbers.iter().zip(bundles) {
            budget.check()?;
            let owed = stepper.tracker().owed(state).iter().map(|it| it.spell(&name)).collect();
            let transition = |((to, priority), moments)| Transition { moments, to, priority };
            states.push(State { owed, transitions: bundles.into_iter().map(transition).collect() });
        }

        let solver = Solver::new(arena.clone());
        let summaries = board.rules().map(|game| summaries(game, &whole, &solver, number, budget));
        let summaries = summaries.transpose()?.unwrap_or_default();
        Ok(GoalTrace { states, summaries, winner: solver.winner(&arena.start(budget)?, budget)? })
    }

    pub(super) fn write(
        &self,
        out: &mut impl Write,
        title: Option<&str>,
        width: usize,
    ) -> io::Result<()> {
        if let Some(title) = title {
            writeln!(out, "{}\n", printable(title))?;
        }
        writeln!(out, "The goal's automaton, as far as plays reach it from s0.")?;
        writeln!(out, "Prover wins if the highest priority that recurs is even.\n")?;
        let mut rows = vec![["state", "to", "priority", "on"].map(String::from).to_vec()];
        let mut owing = vec![["state", "prover still owes"].map(String::from).to_vec()];
        for (number, State { owed, transitions }) in self.states.iter().enumerate() {
            for Transition { moments, to, priority } in transitions {
                let spell =
                    |it: &Vec<String>| if it.is_empty() { "–".into() } else { it.join(" & ") };
                let on = Vec::from_iter(moments.iter().map(spell)).join(", ");
                rows.push(vec![format!("s{number}"), format!("s{to}"), priority.to_string(), on]);
            }
            owing.extend((!owed.is_empty()).then(|| vec![format!("s{number}"), owed.join(", ")]));
        }
        match rows.len() {
            1 => writeln!(out, "  No play has a moment before it ends or falls silent.")?,
            _ => table(out, &rows, width)?,
        }
        if owing.len() > 1 {
            writeln!(out).and_then(|()| table(out, &owing, width))?;
        }
        if !self.summaries.is_empty() {
            writeln!(
                out,
                "\nAn exit is a state after a non-terminal, with the highest priority on the way.\n"
            )?;
            let heading =
                ["non-terminal", "from", "winner alone", "exits"].map(String::from).to_vec();
            let rows = [heading].into_iter().chain(self.summaries.iter().map(Summary::row));
            table(out, &Vec::from_iter(rows), width)?;
        }
        writeln!(out, "\nFrom the start, {} wins.", self.winner)
    }
}

impl Summary {
    fn row(&self) -> Vec<String> {
        let spell = |Exit { state, priority }: &Exit| match priority {
            Some(priority) => format!("s{state}:{priority}"),
            None => format!("s{state}"),
        };
        let exits = Vec::from_iter(self.exits.iter().map(spell)).join(" ");
        let name = printable(&self.nonterminal).into_owned();
        vec![name, format!("s{}", self.state), self.winner.to_string(), exits]
    }
}

fn atoms(moment: &Moment) -> impl Iterator<Item = Atom> {
    let event = match moment.event {
        Event::None => None,
        Event::Letter(letter) => Some(Atom::Letter(letter)),
        Event::Ended => Some(Atom::Ended),
        Event::Idle => Some(Atom::Idle),
    };
    event.into_iter().chain(moment.conditions.ones().map(Atom::Condition))
}

fn summaries(
    game: &Game,
    whole: &WholeArena,
    solver: &Solver,
    number: impl Fn(GoalState) -> usize,
    budget: &Budget,
) -> Result<IndexSet<Summary>, Exhausted> {
    let state_at = |vertex: usize| whole.vertices[vertex].goal_state.map_or(0, &number);
    let calls = whole.vertices.iter().flat_map(|vertex| &vertex.moves);
    let resumes = calls.filter_map(|(_, next)| match next {
        Next::Call { resumes, .. } => Some(resumes),
        _ => None,
    });
    let resumes = resumes.flatten().chain(&whole.resumes);
    let state_after = FxHashMap::from_iter(resumes.map(|&(exit, at)| (exit, state_at(at))));

    let (mut found, stepper) = (Vec::new(), solver.arena().stepper());
    for (index, vertex) in whole.vertices.iter().enumerate().filter(|(_, it)| it.player.is_some()) {
        let alone = solver.arena().alone(&vertex.key, budget)?;
        let Some(x) = solver.arena().non_terminal(&alone) else { continue };
        let mut exits = Vec::from_iter(vertex.exits.iter().map(|&(exit, highest)| Exit {
            state: state_after[&exit],
            priority: stepper.tracker().of_a_moment(highest),
        }));
        exits.sort_unstable();
        exits.dedup();
        let (nonterminal, winner) =
            (game.spell_non_terminal(x).into(), solver.winner(&alone, budget)?);
        found.push((x, Summary { nonterminal, state: state_at(index), winner, exits }));
    }
    found.sort_by_key(|(x, summary)| (*x, summary.state));
    Ok(found.into_iter().map(|(_, summary)| summary).collect())
}
