//! Why a program ends: a small expression that falls with each pass of a loop, or each nested call.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::board::Turn;
use crate::budget::{Budget, Exhausted, Meter};
use crate::expression::{self, Habits, Row, Term};
use crate::program::code::Pc;
use crate::program::{Machine, Status};

const MOST_PLACES: usize = 6;
const MOST_PROBES: usize = 32;
/// A variable costs 3, and an operator about as much.
const DEAREST: usize = 16;
/// The effort for the search at one place.
const STEPS: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repeat {
    /// By the instruction that it goes back to.
    Loop(Pc),
    /// By the function's entry.
    Recursion(Pc),
}

/// The variables at the start of one pass or call, and at the start of the next.
type Pairs = IndexMap<Repeat, IndexSet<[Row; 2]>>;

/// What is remembered of an open call.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Call {
    entry: Pc,
    handed: Row,
    last: Pc,
    /// The latest visit to each place that a loop goes back to.
    passes: Vec<(Pc, Row)>,
}

/// Each expression falls and is never negative, in every play from `start`. All plays are run, so
/// this needs a budget that limits its steps.
pub(crate) fn measures(start: &Turn, budget: &Budget) -> Result<Vec<(Repeat, String)>, Exhausted> {
    let Some(program) = start.machine().map(Machine::program) else { return Ok(Vec::new()) };
    let back = |at: usize| program.code[at].next.iter().copied().filter(move |it| it.index() <= at);
    let heads = FxHashSet::from_iter((0..program.code.len()).flat_map(back));
    let (mut pairs, mut seen, meter) = (Pairs::new(), FxHashSet::default(), &mut budget.meter());
    let mut open = vec![(start.clone(), Vec::new())];
    while let Some((turn, mut calls)) = open.pop() {
        let mut machine = turn.first_machine().expect("it is a program's turn").clone();
        loop {
            visit(&machine, &heads, &mut calls, &mut pairs, meter)?;
            if !matches!(machine.status(), Status::Running) {
                break;
            }
            machine.step_within(meter)?;
        }
        meter.spend(256 * calls.len())?;
        if seen.insert((turn.configuration().cloned(), calls.clone())) {
            for option in 0..turn.option_count() {
                open.push((turn.after(option, budget)?, calls.clone()));
            }
        }
    }
    let (habits, mut found) = (Habits::new(program, &[]), Vec::new());
    // It goes without saying that a `for` ends.
    pairs.retain(|it, _| !matches!(*it, Repeat::Loop(pc) if program.at(pc).is_implied));
    for (&repeat @ (Repeat::Loop(pc) | Repeat::Recursion(pc)), pairs) in
        pairs.iter().take(MOST_PLACES)
    {
        let falls = |term: &Term, [before, after]: &[Row; 2]| {
            term.value(before)
                .zip(term.value(after))
                .is_some_and(|(before, after)| before > after && after >= 0)
        };
        let probes = pairs.iter().step_by(1 + pairs.len() / MOST_PROBES).flatten();
        let probes = Vec::from_iter(probes.cloned());
        budget.attempt(STEPS, |part| {
            let (meter, checking) = (&mut part.meter(), &mut part.meter());
            expression::each_guess(
                &habits.scope_at(pc),
                &probes,
                DEAREST,
                |first| first > 0,
                meter,
                |term| {
                    let tried = pairs.iter().take_while(|pair| falls(&term, pair)).count();
                    checking.spend(16 * (1 + tried))?;
                    found.extend((tried == pairs.len()).then(|| (repeat, term.to_string())));
                    Ok(tried == pairs.len())
                },
            )
        })?;
    }
    Ok(found)
}

/// Notes the statement at which `machine` stands.
fn visit(
    machine: &Machine,
    heads: &FxHashSet<Pc>,
    calls: &mut Vec<Call>,
    pairs: &mut Pairs,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    meter.spend(32)?;
    if machine.end().is_some() {
        return Ok(());
    }
    let pc = machine.pc();
    let mut row = || {
        let row = Row::at(machine.program(), pc, machine.store());
        meter.spend(256 + row.size()).map(|()| row)
    };
    calls.truncate(machine.depth());
    if calls.len() < machine.depth() {
        let (entry, handed) = (machine.program().function_at(pc).entry, row()?);
        if let Some(outer) = calls.iter().rev().find(|it| it.entry == entry) {
            pairs
                .entry(Repeat::Recursion(entry))
                .or_default()
                .insert([outer.handed.clone(), handed.clone()]);
        }
        calls.push(Call { entry, handed, last: pc, passes: Vec::new() });
    }
    let call = calls.last_mut().expect("`main` is open");
    if heads.contains(&pc) {
        let (now, known) = (row()?, call.passes.iter().position(|it| it.0 == pc));
        if let Some((_, before)) =
            known.map(|at| call.passes.remove(at)).filter(|_| call.last >= pc)
        {
            pairs.entry(Repeat::Loop(pc)).or_default().insert([before, now.clone()]);
        }
        call.passes.push((pc, now));
    }
    call.last = pc;
    Ok(())
}
