//! What the code at a hole can see.
//!
//! Situations that look the same to it are one *view*, and get one option. The more a filling may
//! see, the more views there are, until each is a single situation.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arena::{Arena, ContextId, Move, Situation, SituationId};
use crate::budget::{Exhausted, Meter};
use crate::game::{Interner, State, id_type};
use crate::program::code::Among;
use crate::program::{Kind, Place, Type};
use crate::synthesis::filling::{CALLER, PHASE, Site, fresh_name};
use crate::synthesis::learn::{Answers, Habits, Scope};
use crate::synthesis::phases::Phases;
use crate::synthesis::rule::Usage;

const STEPS_PER_SITUATION: usize = 48;
/// An added variable with more values than these is taken to count something.
const MOST_ADDED_LABELS: i64 = 6;

id_type!(View);

/// What a filling may read.
#[derive(Clone, Default)]
pub(super) struct Sight<'a> {
    pub(super) variables: bool,
    /// The language's state, through an added variable.
    pub(super) phases: Option<&'a Phases>,
    /// For each context, the value of an added parameter. Empty if there is none.
    pub(super) callers: Vec<i64>,
}

impl Sight<'_> {
    pub(super) const VARIABLES: Self = Sight { variables: true, phases: None, callers: Vec::new() };
}

pub(super) struct Views<'a> {
    pub(super) arena: &'a Arena<'a>,
    pub(super) sight: Sight<'a>,
    /// For each function, the highest value of its added parameter; 0 if it has none.
    pub(super) highest_caller: Vec<i64>,
    of: Vec<Option<View>>,
    /// The site of each view, and its situations.
    members: Vec<(Site, Vec<SituationId>)>,
}

impl<'a> Views<'a> {
    pub(super) fn new(
        arena: &'a Arena<'a>,
        sight: Sight<'a>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut highest_caller = vec![0; arena.program.functions.len()];
        for (&function, &caller) in arena.functions.iter().zip(&sight.callers) {
            highest_caller[function] = caller.max(highest_caller[function]);
        }
        let mut views = Views { arena, sight, highest_caller, of: Vec::new(), members: Vec::new() };
        let mut members = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        let mut worlds = Interner::default();
        for id in arena.ids() {
            meter.spend(STEPS_PER_SITUATION)?;
            let Some(site) = views.site_at(id) else {
                views.of.push(None);
                continue;
            };
            let (context, place, state) = views.surroundings(id);
            let seen = match views.sight.variables {
                true => Some((place, worlds.intern(&views.world(state), meter)?)),
                false => None,
            };
            let slot = members.entry((site, seen, views.caller(context)));
            views.of.push(Some(View::new(slot.index())));
            slot.or_default().push(id);
        }
        views.members = members.into_iter().map(|((site, ..), ids)| (site, ids)).collect();
        Ok(views)
    }

    fn site_at(&self, id: SituationId) -> Option<Site> {
        let arena = self.arena;
        match arena.situation(id) {
            Situation::At { place, .. } if !arena.moves(id).is_empty() => {
                arena.hole_at(place).map(Site::Hole)
            }
            Situation::Call { resume, .. } => {
                let function = arena.functions[arena.callee(id).index()];
                let resume = arena.space.places.pc(resume);
                (self.highest_caller[function] > 0).then_some(Site::Call { function, resume })
            }
            _ => None,
        }
    }

    /// A call sees the locals that are still needed after it.
    fn surroundings(&self, id: SituationId) -> (ContextId, Place, State) {
        match self.arena.situation(id) {
            Situation::At { context, place, state }
            | Situation::Call { context, resume: place, state, .. } => (context, place, state),
            Situation::Over(_) | Situation::Exit { .. } => unreachable!("no code is added there"),
        }
    }

    /// The part of a state that is in sight.
    fn world(&self, state: State) -> Vec<u64> {
        let mut world = self.arena.space.states.get(state.index()).to_vec();
        if let (Some(monitor), None) = (&self.arena.program.monitor, self.sight.phases) {
            monitor.field.set(&mut world, 0, 0);
        }
        world
    }

    fn caller(&self, context: ContextId) -> i64 {
        self.sight.callers.get(context.index()).copied().unwrap_or(0)
    }

    pub(super) fn of(&self, id: SituationId) -> Option<View> {
        self.of[id.index()]
    }

    pub(super) fn site(&self, view: View) -> Site {
        self.members[view.index()].0
    }

    /// The moves that win, by option. The one option of a call is the argument that it must add.
    pub(super) fn moves(&self, id: SituationId) -> impl Iterator<Item = Move> + Clone {
        let is_call = matches!(self.arena.situation(id), Situation::Call { .. });
        let argument = is_call.then(|| self.caller(self.arena.callee(id)));
        let moves = self.arena.moves(id).iter();
        moves.map(move |it| Move { option: argument.unwrap_or(it.option), to: it.to })
    }

    /// Where an option leads, if it wins.
    pub(super) fn target(&self, id: SituationId, option: i64) -> Option<SituationId> {
        match self.arena.moves(id) {
            [_] => self.moves(id).find(|it| it.option == option).map(|it| it.to),
            moves => Some(moves[moves.binary_search_by_key(&option, |it| it.option).ok()?].to),
        }
    }

    /// The options worth trying: first those that win in most of the view's situations, and of
    /// these the ones nearest to an end.
    pub(super) fn ranking(&self, view: View, meter: &mut Meter) -> Result<Vec<i64>, Exhausted> {
        let moves = self.members[view.index()].1.iter().flat_map(|&id| self.moves(id));
        let penalty = |it: Move| (it.option, u128::from(self.arena.prospect(it.to).penalty()));
        let mut penalties: Vec<_> = moves.map(penalty).collect();
        meter.spend(16 * penalties.len())?;
        penalties.sort_unstable();
        let total = |all: &[(i64, u128)]| all.iter().map(|it| it.1).sum::<u128>();
        let mut ranked: Vec<_> = (penalties.chunk_by(|a, b| a.0 == b.0))
            .map(|all| (std::cmp::Reverse(all.len()), total(all), all[0].0))
            .collect();
        ranked.sort_unstable();
        Ok(ranked.into_iter().map(|(.., option)| option).collect())
    }

    /// The variables that a view's site can read, in the order of [`Self::row`].
    pub(super) fn scope(&self, view: View, habits: &Habits) -> Scope {
        let (Arena { program, space, .. }, (site, members)) =
            (self.arena, &self.members[view.index()]);
        let answers = match *site {
            Site::Hole(hole) => match &program.choices[hole.index()] {
                choice if matches!(choice.among, Among::Blocks(_)) => Answers::Blocks,
                choice if choice.options.kind == Kind::Bool => Answers::Truths,
                _ => Answers::Numbers,
            },
            Site::Call { .. } => Answers::Numbers,
        };
        let mut scope = Scope::new(answers, habits.numbers.clone());
        let (context, place, _) = self.surroundings(members[0]);
        for (local, _) in space.places.locals(program, place) {
            let index = program.locals.element_offset(local).expect("it is the program's");
            scope.add(&local.name, local.declared, None, habits.of_locals[index].clone());
        }
        for (global, usage) in program.globals.iter().zip(&habits.of_globals) {
            scope.add(&global.name, global.declared, global.length, usage.clone());
        }
        let callers = self.highest_caller[self.arena.functions[context.index()]];
        let phases =
            self.highest_phase((0..self.members.len()).map(View::new)).map(|it| (PHASE, it));
        for (name, highest) in [(CALLER, callers)].into_iter().chain(phases) {
            let usage = Usage { has_labels: highest < MOST_ADDED_LABELS, names: Vec::new() };
            scope.add(&fresh_name(program, name, &[]), Type::numbers(0, highest), None, usage);
        }
        scope
    }

    /// The values that a view shows.
    pub(super) fn row(&self, view: View, meter: &mut Meter) -> Result<Vec<i64>, Exhausted> {
        let Arena { program, space, .. } = self.arena;
        let (context, place, state) = self.surroundings(self.members[view.index()].1[0]);
        let world = space.states.get(state.index());
        let mut row: Vec<_> = space.places.locals(program, place).iter().map(|it| it.1).collect();
        for global in &program.globals {
            row.extend((0..global.length.unwrap_or(1)).map(|cell| global.field.get(world, cell)));
        }
        row.push(self.caller(context));
        row.extend(self.phase(view));
        meter.spend(STEPS_PER_SITUATION + row.len())?;
        Ok(row)
    }

    /// The highest value that the added variable needs, if it is read in these views.
    pub(super) fn highest_phase(&self, views: impl Iterator<Item = View>) -> Option<i64> {
        let phases = self.sight.phases?;
        views.filter_map(|view| self.phase(view)).chain([phases.highest_not_lost()]).max()
    }

    fn phase(&self, view: View) -> Option<i64> {
        let (.., state) = self.surroundings(self.members[view.index()].1[0]);
        let monitor = self.arena.program.monitor.as_ref()?;
        Some(self.sight.phases?.of(monitor.state(self.arena.space.states.get(state.index()))))
    }
}
