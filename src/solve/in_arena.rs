//! The engines that explore an arena: for programs, and for games with `ensure`.

use std::sync::Arc;

use super::tables::blind;
use super::{Cores, Decide, Oracle, pushdown};
use crate::arena::{Arena, Configuration, Nesting};
use crate::budget::{Budget, Exhausted};
use crate::format::source::Source;
use crate::game::{Game, Player, Position, Symbol};
use crate::program::{Program, compile};

/// After this effort a recursive program is also compiled whole, on the other core.
const BEFORE_COMPILING: u64 = 1 << 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InArena {
    OnDemand,
    Reference,
}

impl InArena {
    pub(crate) fn decide_program(
        self,
        program: &Arc<Program>,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        if program.has_blind_holes() {
            return blind::winner(program, budget);
        }
        let arena = Arena::of_program(program.clone());
        let solver = pushdown::Solver::new(arena.clone());
        let on_demand = |budget: &Budget| self.winner(&solver, &arena.start(budget)?, budget);
        // A race would make a limit on steps depend on the threads.
        if arena.has_goal() || arena.nesting() < Nesting::ManyStacks || budget.limits_steps() {
            return on_demand(budget);
        }
        if let Some(winner) = budget.attempt(BEFORE_COMPILING, on_demand)? {
            return Ok(winner);
        }
        let (own_budget, other_budget) = (budget.part(), budget.part());
        std::thread::scope(|scope| {
            let other = scope.spawn(|| {
                winner_when_compiled(program, &other_budget).inspect(|_| own_budget.cancel())
            });
            let own = on_demand(&own_budget).inspect(|_| other_budget.cancel());
            match (own, other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))) {
                (Ok(winner), _) | (_, Some(winner)) => Ok(winner),
                // The compiler may have taken the memory, which is free again.
                (Err(Exhausted::Memory(_)), None) => on_demand(budget),
                (Err(exhausted), None) => Err(exhausted),
            }
        })
    }

    fn winner(
        self,
        solver: &pushdown::Solver,
        at: &Configuration,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        match self {
            InArena::Reference => {
                pushdown::reference::winner(solver.arena(), at, &mut budget.meter())
            }
            InArena::OnDemand => solver.winner(at, budget),
        }
    }
}

/// The lazy engine is quicker where a recursion must be followed through many returns.
fn winner_when_compiled(program: &Program, budget: &Budget) -> Option<Player> {
    let source = Source::new(program.file(), program.text());
    let (game, _) = compile(source, &program.settings, budget).ok()?;
    let start = Position::start(&game);
    Oracle::new(Arc::new(game), Cores::One).winner(&start, budget).ok()
}

impl Decide for InArena {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let arena = Arena::of_game(game);
        if let Some(program) = game.program().filter(|_| !arena.is_of_rules()) {
            // The non-terminals of a compiled program are no places of its arena.
            report(0, self.decide_program(program, budget)?);
            return Ok(());
        }
        let solver = pushdown::Solver::new(arena.clone());
        for (index, form) in forms.iter().enumerate() {
            report(
                index,
                self.winner(&solver, &arena.at(&Position::new(game, form), budget)?, budget)?,
            );
        }
        Ok(())
    }
}
