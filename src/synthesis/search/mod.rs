//! The search for a filling: the least that the holes must see, and then short code for each.

mod arena;
mod callers;
mod ending;
mod shorten;
mod table;
mod views;
mod walk;

use self::arena::Arena;

use self::table::{Search, Table};
use self::views::{Sight, Views};
use self::walk::Grade;
use super::filling::{Filling, Rules, Site};
use super::phases::Phases;
use super::rule::{Rule, Term};
use crate::budget::{Budget, Exhausted};
use crate::game::Game;
use crate::program::{CompileError, Program};

/// One kind of filling is given up after walks of this many edges, and so many for each move.
const EDGES_PER_KIND: usize = 1_000_000;
const EDGES_PER_MOVE: usize = 8;
/// Telling apart the locals that the program no longer reads may take this many steps, and so many
/// times those that the arena took without them.
const STEPS_FOR_SCOPES: u64 = 100_000_000;
const GROWTH_FOR_SCOPES: u64 = 4;

/// A way to win, with what it sees.
struct Candidate<'a> {
    views: Views<'a>,
    table: Table,
}

impl Candidate<'_> {
    fn into_filling(self, budget: &Budget) -> Result<Filling, Exhausted> {
        let Candidate { views, table } = callers::fewest(self, budget)?;
        let program = views.arena.program;
        let (rules, table) = match views.sight.variables {
            true => shorten::rules(&views, table, budget)?,
            false => (constants(&views, &table), table),
        };
        let phases = views.sight.phases.zip(views.highest_phase(table.options.keys().copied()));
        let tracker =
            phases.map(|(it, highest)| it.tracker(program, highest, budget)).transpose()?;
        let (highest_caller, ending) = (views.highest_caller, table.grade.ending);
        Ok(Filling { rules, highest_caller, tracker, ending })
    }
}

fn constants(views: &Views, table: &Table) -> Rules {
    let rule = |(&view, &option)| {
        let Site::Hole(hole) = views.site(view) else { unreachable!("no call has changed") };
        let kind = views.arena.program.choices[hole.index()].options.kind;
        (Site::Hole(hole), Rule::from(Term::Literal(kind.value(option))))
    };
    table.options.iter().map(rule).collect()
}

/// The simplest kind of filling that lets the program end. Prover wins `game`, which is a program's.
pub(super) fn filling(game: &Game, budget: &Budget) -> Result<Filling, Exhausted> {
    let part = budget.part();
    let arena = &Arena::new(game, &mut part.meter())?;
    let (program, best_grade) = (arena.program, Grade::best(arena));
    let mut best = None;
    improve(&mut best, arena, Sight::default(), budget)?;
    if let Some(constants) = best.take_if(|it| it.table.grade <= best_grade) {
        return constants.into_filling(budget);
    }
    improve(&mut best, arena, Sight::VARIABLES, budget)?;
    let plain = best.take_if(|it| it.table.grade <= best_grade);
    let mut plain = plain.map(|it| it.into_filling(budget)).transpose()?;
    if let Some(short) = plain.take_if(|it| it.rules.values().all(|it| it.arms.is_empty())) {
        return Ok(short);
    }

    // The game forgets a local that nothing reads any more, but a hole may have to read it.
    let steps = STEPS_FOR_SCOPES + GROWTH_FOR_SCOPES * part.steps();
    let allowance = budget.part().with_steps(steps);
    let game = match forgets_locals(program).then(|| program.with_whole_scopes(&allowance)) {
        Some(Ok(game)) => Some(game),
        Some(Err(CompileError::Exhausted { cause, .. })) => optional(Err(cause), budget)?,
        Some(Err(CompileError::Refused(_))) | None => None,
    };
    let wider = game.as_ref().map(|game| Arena::new(game, &mut allowance.meter())).transpose();
    let wider = optional(wider, budget)?.flatten();

    if let Some(wider) = &wider {
        improve(&mut best, wider, Sight::VARIABLES, budget)?;
    }
    let Some(plain) = plain else {
        let phases = Phases::new(program);
        return with_memory(wider.as_ref().unwrap_or(arena), phases.as_ref(), best, budget);
    };
    // More variables also give more coincidences, so they have to give much shorter code.
    let other = best.filter(|it| it.table.grade <= best_grade);
    let other =
        optional(other.map(|it| it.into_filling(&allowance)).transpose(), budget)?.flatten();
    Ok(other.filter(|it| 2 * it.cost() <= plain.cost()).unwrap_or(plain))
}

/// Looks for a table with this sight, and keeps it if it ends better than the `best` so far.
fn improve<'a>(
    best: &mut Option<Candidate<'a>>,
    arena: &'a Arena<'a>,
    sight: Sight<'a>,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let meter = &mut budget.meter();
    let views = Views::new(arena, sight, meter)?;
    let effort = EDGES_PER_KIND + EDGES_PER_MOVE * arena.size;
    let found = Search::new(&views, &Rules::new(), None).run(Grade::best(arena), effort, meter)?;
    if let Some(table) =
        found.filter(|it| best.as_ref().is_none_or(|old| it.grade < old.table.grade))
    {
        *best = Some(Candidate { views, table });
    }
    Ok(())
}

/// Whether some hole has a local in scope that nothing after it reads.
fn forgets_locals(program: &Program) -> bool {
    let mut places = program.holes().map(|hole| program.choices[hole.index()].pc);
    places.any(|pc| program.at(pc).live.count_ones(..) < program.scope_at(pc).len())
}

/// `None` if work that can be left out has run out of its allowance, or of memory.
fn optional<T>(outcome: Result<T, Exhausted>, whole: &Budget) -> Result<Option<T>, Exhausted> {
    match outcome {
        Err(Exhausted::Work | Exhausted::Memory(_)) => whole.check().map(|()| None),
        outcome => outcome.map(Some),
    }
}

/// Lets the holes see the language's state, their callers, or both, unless `best` can end. A stall
/// after only some inputs is not worth adding memory for.
fn with_memory<'a>(
    arena: &'a Arena<'a>,
    phases: Option<&'a Phases>,
    mut best: Option<Candidate<'a>>,
    budget: &Budget,
) -> Result<Filling, Exhausted> {
    let sight = |phases, callers| Sight { variables: true, phases, callers };
    let callers = callers::all_apart(arena);
    let mut sights = Vec::from_iter(phases.map(|_| sight(phases, Vec::new())));
    if callers.iter().any(|&caller| caller > 0) {
        sights.push(sight(None, callers.clone()));
        sights.extend(phases.map(|_| sight(phases, callers)));
    }
    for sight in sights {
        if best.as_ref().is_none_or(|it| it.table.grade.ending > Grade::best(arena).ending) {
            improve(&mut best, arena, sight, budget)?;
        }
    }
    best.expect("with all in sight, each view is one situation").into_filling(budget)
}
