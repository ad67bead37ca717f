//! What failed walks have taught, for a SAT solver.
//!
//! There is a variable for each visit, which says that a play gets there, and one for each option
//! that a view has been given. An edge is the clause "this visit and this option lead to that
//! visit". So the solver also knows every play that can be joined from pieces of those it was told.

use std::cell::RefCell;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::moves::View;
use super::walk::{Edge, Visit, Walk};
use crate::budget::{Budget, Exhausted, Meter};

const STEPS_PER_DECISION: usize = 60;
const STEPS_PER_PROPAGATION: usize = 12;
const STEPS_PER_LITERAL: usize = 24;

/// An option for each view that is decided.
pub(crate) type Table = FxHashMap<View, i64>;

/// Stops the solver when the budget has run out.
struct Watch(RefCell<(Meter, Result<(), Exhausted>)>);

impl Callbacks for Watch {
    fn stop(&self) -> bool {
        let (meter, outcome) = &mut *self.0.borrow_mut();
        *outcome = outcome.and_then(|()| meter.spend(STEPS_PER_DECISION));
        outcome.is_err()
    }
}

#[derive(Default)]
struct Options {
    taken: IndexMap<i64, Lit, FxBuildHasher>,
    /// One of them is taken.
    any: Option<Lit>,
}

pub(super) struct Clauses {
    solver: Solver<Watch>,
    visits: FxHashMap<Visit, Lit>,
    views: IndexMap<View, Options, FxBuildHasher>,
    added: FxHashSet<Vec<Lit>>,
    /// Those added since the last solving, and the most in a list of options.
    literals: usize,
    longest: usize,
}

/// The view of a visit, if a table decides it, and the option that it has there.
pub(super) type Decision<'a> = dyn Fn(usize) -> Option<(View, i64)> + 'a;

impl Clauses {
    pub(super) fn new(budget: &Budget) -> Self {
        let solver =
            Solver::new(SolverOpts::default(), Watch(RefCell::new((budget.meter(), Ok(())))));
        let (visits, views, added) = Default::default();
        Clauses { solver, visits, views, added, literals: 0, longest: 0 }
    }

    /// Only options are guessed. All else follows from them, and is false unless it does.
    fn derived(&mut self) -> Lit {
        Lit::new(self.solver.new_var(lbool::FALSE, false), true)
    }

    fn is_reached(&mut self, visit: Visit) -> Lit {
        let known = self.visits.get(&visit).copied();
        let literal = known.unwrap_or_else(|| self.derived());
        *self.visits.entry(visit).or_insert(literal)
    }

    fn is_taken(&mut self, view: View, option: i64) -> Lit {
        let options = self.views.entry(view).or_default();
        if let Some(&known) = options.taken.get(&option) {
            return known;
        }
        let (earlier, any) = (options.any, self.derived());
        let taken = Lit::new(self.solver.new_var(lbool::TRUE, true), true);
        self.views[&view].taken.insert(option, taken);
        self.views[&view].any = Some(any);
        self.add(vec![!taken, any]);
        for clause in earlier.into_iter().flat_map(|earlier| [[!earlier, any], [!earlier, !taken]])
        {
            self.add(clause.into());
        }
        taken
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        self.literals += clause.len();
        if self.added.insert(clause.clone()) {
            self.solver.add_clause_reuse(&mut clause);
        }
    }

    /// The literals of which one holds unless a play gets to all `visits` and is decided there as now.
    fn unless(
        &mut self,
        walk: &Walk,
        visits: impl Iterator<Item = usize>,
        decision: &Decision,
    ) -> Vec<Lit> {
        let mut clause = Vec::new();
        for visit in visits {
            clause.push(!self.is_reached(walk.visits[visit]));
            clause.extend(decision(visit).map(|(view, option)| !self.is_taken(view, option)));
        }
        clause
    }

    /// Adds the edges that [`Walk::ways_to`] gives.
    pub(super) fn add_ways(
        &mut self,
        walk: &Walk,
        ways: &[(usize, Option<Edge>)],
        decision: &Decision,
    ) {
        for &(visit, edge) in ways {
            let mut clause = self.unless(walk, edge.into_iter().flat_map(Edge::premises), decision);
            clause.push(self.is_reached(walk.visits[visit]));
            self.add(clause);
        }
    }

    pub(super) fn forbid(&mut self, walk: &Walk, visits: &[usize], decision: &Decision) {
        let clause = self.unless(walk, visits.iter().copied(), decision);
        self.add(clause);
    }

    /// If a play gets to `visit`, its view must take one of the `legal` options.
    pub(super) fn require(&mut self, visit: Visit, view: View, legal: &[i64]) {
        let mut clause = vec![!self.is_reached(visit)];
        self.longest = self.longest.max(legal.len());
        clause.extend(legal.iter().map(|&option| self.is_taken(view, option)));
        self.add(clause);
    }

    /// Whether the last solution has ruled this option out.
    pub(super) fn knows(&self, view: View, option: i64) -> bool {
        self.views.get(&view).is_some_and(|it| it.taken.contains_key(&option))
    }

    /// Changes `table` to satisfy the clauses, or returns false. A view that must take an option
    /// which no clause [`Self::knows`] is left undecided.
    pub(super) fn solve(
        &mut self,
        table: &mut Table,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let before = self.solver.num_propagations();
        let answer = self.solver.solve_limited(&[]);
        self.solver.cb().0.borrow().1?;
        let propagations = (self.solver.num_propagations() - before) as usize;
        meter.spend(
            STEPS_PER_PROPAGATION * propagations
                + STEPS_PER_LITERAL * std::mem::take(&mut self.literals),
        )?;
        // A propagation may read a whole clause, and those that list a hole's options are long.
        meter.spend(propagations * self.longest / 4)?;
        for (&view, options) in self.views.iter().filter(|_| answer == lbool::TRUE) {
            match options.taken.iter().find(|&(_, &it)| self.solver.value_lit(it) == lbool::TRUE) {
                Some((&option, _)) => table.insert(view, option),
                None => table.remove(&view),
            };
        }
        Ok(answer == lbool::TRUE)
    }
}
