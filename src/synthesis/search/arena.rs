//! All plays in which prover keeps her win, as a finite graph.
//!
//! A call stack matters to the running function only through the states in which it is safe to
//! return. Stacks that agree on those are one *context*, and a *situation* is a place and a state
//! in a context. The solver is asked about one stack of each context.
//!
//! Prover only has to stay safe, so every way of picking among the moves of this graph wins.

use std::cell::Cell;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ending::{self, Prospect};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, Position, Stack, State, StateSet, Symbol, id_type};
use crate::program::{ChoiceId, Edge, Outcome, Place, Program, Space};
use crate::solve::{Cores, Oracle};
use crate::synthesis::filling::Ending;

const STEPS_PER_MOVE: usize = 32;

id_type!(SituationId);
id_type!(
    /// Context 0 is the empty stack, on which `main` starts.
    ContextId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Situation {
    Over(Ending),
    At { context: ContextId, place: Place, state: State },
    Call { context: ContextId, entry: Place, resume: Place, state: State },
    Exit { context: ContextId, state: State },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) option: i64,
    pub(super) to: SituationId,
}

pub(super) struct Arena<'g> {
    pub(super) program: &'g Program,
    pub(super) space: &'g Space,
    /// The first is the start.
    situations: IndexSet<Situation, FxBuildHasher>,
    /// Of a hole only those that win, by option. An exit leads to every caller of its context.
    moves: Vec<Vec<Move>>,
    prospects: Vec<Prospect>,
    /// The function that runs in each context.
    pub(super) functions: Vec<usize>,
    /// The number of moves.
    pub(super) size: usize,
    /// Set once a walk has found it too costly to tell the calls of one context apart.
    pub(super) merges_calls: Cell<bool>,
}

impl<'g> Arena<'g> {
    /// `game` is a program's, and prover wins it.
    pub(super) fn new(game: &'g Game, meter: &mut Meter) -> Result<Self, Exhausted> {
        let compiled = crate::program::compiled(game);
        let (program, space) = (&*compiled.program, &compiled.space);
        let mut states_at = vec![Vec::new(); space.places.len()];
        space.nodes().for_each(|(_, place, state)| states_at[place.index()].push(state));
        states_at.iter_mut().for_each(|states| states.sort_unstable());
        let (situations, moves, prospects, merges_calls) = Default::default();
        let functions = vec![program.main];
        let mut builder = Builder {
            arena: Arena {
                program,
                space,
                situations,
                moves,
                prospects,
                functions,
                size: 0,
                merges_calls,
            },
            oracle: Oracle::new(Arc::new(game.clone()), Cores::One),
            states_at,
            contexts: IndexMap::from_iter([(None, Context::default())]),
            callees: FxHashMap::default(),
            verdicts: FxHashMap::default(),
            meter,
        };
        let ((place, state), context) = (Space::start(), ContextId::new(0));
        builder.number(Situation::At { context, place, state });
        builder.finish()
    }

    pub(super) fn ids(&self) -> impl ExactSizeIterator<Item = SituationId> + use<> {
        (0..self.situations.len()).map(SituationId::new)
    }

    pub(super) fn situation(&self, id: SituationId) -> Situation {
        self.situations[id.index()]
    }

    pub(super) fn moves(&self, id: SituationId) -> &[Move] {
        &self.moves[id.index()]
    }

    /// The best that can come of a situation.
    pub(super) fn prospect(&self, id: SituationId) -> Prospect {
        self.prospects[id.index()]
    }

    pub(super) fn hole_at(&self, place: Place) -> Option<ChoiceId> {
        let choice = self.program.choice_at(self.space.places.pc(place));
        choice.filter(|choice| self.program.choices[choice.index()].player == Player::Prover)
    }

    /// The context in which a call's function runs.
    pub(super) fn callee(&self, call: SituationId) -> ContextId {
        match self.situation(self.moves(call)[0].to) {
            Situation::At { context, .. } => context,
            _ => unreachable!("a call leads to the start of a function"),
        }
    }

    /// Where a call goes on after an exit of its callee.
    pub(super) fn resumed(&self, call: SituationId, exit: SituationId) -> SituationId {
        let (Situation::Call { context, resume: place, .. }, Situation::Exit { state, .. }) =
            (self.situation(call), self.situation(exit))
        else {
            unreachable!("only an exit resumes a call");
        };
        let found = self.situations.get_index_of(&Situation::At { context, place, state });
        SituationId::new(found.expect("every exit leads to every caller"))
    }
}

/// A function, and for each state that its caller can go on in whether prover wins from there.
type Returns = (usize, Vec<(State, bool)>);

#[derive(Default)]
struct Context {
    /// One of the stacks that it stands for.
    stack: Stack<Symbol>,
    /// The context of each, and the place where it goes on.
    callers: IndexSet<(ContextId, Place), FxBuildHasher>,
    exits: Vec<(SituationId, State)>,
}

struct Builder<'g, 'm> {
    arena: Arena<'g>,
    oracle: Oracle,
    /// For each place, the states in which it is reached, in order.
    states_at: Vec<Vec<State>>,
    contexts: IndexMap<Option<Returns>, Context, FxBuildHasher>,
    callees: FxHashMap<(ContextId, Place, usize), ContextId>,
    verdicts: FxHashMap<(ContextId, Place, State), bool>,
    meter: &'m mut Meter,
}

impl<'g> Builder<'g, '_> {
    fn finish(mut self) -> Result<Arena<'g>, Exhausted> {
        let mut done = 0;
        while done < self.arena.situations.len() {
            self.expand(SituationId::new(done))?;
            done += 1;
        }
        let mut arena = self.arena;
        let from = |id| arena.moves(id).iter().map(move |it| (id.index(), it.to.index()));
        let ends = arena.situations.iter().map(Situation::ending).collect();
        arena.prospects = ending::prospects(ends, arena.ids().flat_map(from), self.meter)?;
        Ok(arena)
    }

    fn number(&mut self, situation: Situation) -> SituationId {
        let (index, is_new) = self.arena.situations.insert_full(situation);
        self.arena.moves.extend(is_new.then(Vec::new));
        SituationId::new(index)
    }

    fn add(&mut self, from: SituationId, option: i64, to: Situation) -> Result<(), Exhausted> {
        let to = self.number(to);
        self.arena.moves[from.index()].push(Move { option, to });
        self.arena.size += 1;
        self.meter.spend(STEPS_PER_MOVE)
    }

    fn expand(&mut self, id: SituationId) -> Result<(), Exhausted> {
        match self.arena.situation(id) {
            Situation::Over(_) => {}
            Situation::At { context, place, state } => {
                let (space, is_hole) = (self.arena.space, self.arena.hole_at(place).is_some());
                for &edge in space.node(place, state).map_or(&[][..], |node| space.edges(node)) {
                    // Refuter has no move that spoils a win, so only prover's are judged.
                    if let Some(to) = self.target(context, edge)
                        && (!is_hole || self.is_won(to)?)
                    {
                        self.add(id, space.move_of(edge).option, to)?;
                    }
                }
            }
            Situation::Call { context, entry, resume, state } => {
                let callee = self.callee(context, entry, resume)?;
                self.add(id, 0, Situation::At { context: callee, place: entry, state })?;
                if self.contexts[callee.index()].callers.insert((context, resume)) {
                    for (exit, state) in self.contexts[callee.index()].exits.clone() {
                        self.add(exit, 0, Situation::At { context, place: resume, state })?;
                    }
                }
            }
            Situation::Exit { context: callee, state } => {
                self.contexts[callee.index()].exits.push((id, state));
                for (context, place) in self.contexts[callee.index()].callers.clone() {
                    self.add(id, 0, Situation::At { context, place, state })?;
                }
            }
        }
        Ok(())
    }

    /// `None` for a fault, and for a return that is not safe.
    fn target(&self, context: ContextId, edge: Edge) -> Option<Situation> {
        let (Arena { program, space, .. }, state) = (&self.arena, edge.state);
        match space.move_of(edge).outcome {
            Outcome::At(place) => Some(Situation::At { context, place, state }),
            Outcome::Call { entry, resume } => {
                Some(Situation::Call { context, entry, resume, state })
            }
            Outcome::Return => match self.contexts.get_index(context.index())?.0 {
                Some((_, returns)) => (returns.binary_search(&(state, true)).is_ok())
                    .then_some(Situation::Exit { context, state }),
                None => (program.accepts(space.states.get(state.index())))
                    .then_some(Situation::Over(Ending::Returns)),
            },
            Outcome::Won(Player::Prover) => Some(Situation::Over(Ending::Stops)),
            Outcome::Won(Player::Refuter) => None,
            Outcome::Endless => Some(Situation::Over(Ending::Never)),
        }
    }

    fn is_won(&mut self, target: Situation) -> Result<bool, Exhausted> {
        match target {
            Situation::Over(_) | Situation::Exit { .. } => Ok(true),
            Situation::At { context, place, state } => self.wins(context, place, state),
            Situation::Call { context, entry, resume, state } => {
                let callee = self.callee(context, entry, resume)?;
                self.wins(callee, entry, state)
            }
        }
    }

    fn stack(&self, context: ContextId, top: Place) -> Stack<Symbol> {
        let mut stack = self.contexts[context.index()].stack.clone();
        stack.push(top.symbol());
        stack
    }

    fn wins(&mut self, context: ContextId, place: Place, state: State) -> Result<bool, Exhausted> {
        self.meter.spend(STEPS_PER_MOVE)?;
        if let Some(&verdict) = self.verdicts.get(&(context, place, state)) {
            return Ok(verdict);
        }
        let states = StateSet::from_iter([state]);
        let position = Position::from_parts(Stack::default(), states, self.stack(context, place));
        let verdict = self.oracle.winner(&position, self.meter.budget())? == Player::Prover;
        self.meter.make_room(&self.verdicts)?;
        self.verdicts.insert((context, place, state), verdict);
        Ok(verdict)
    }

    fn callee(
        &mut self,
        caller: ContextId,
        entry: Place,
        resume: Place,
    ) -> Result<ContextId, Exhausted> {
        let function = self.arena.program.at(self.arena.space.places.pc(entry)).function;
        if let Some(&known) = self.callees.get(&(caller, resume, function)) {
            return Ok(known);
        }
        let states = self.states_at[resume.index()].clone().into_iter();
        let returns = states.map(|state| Ok((state, self.wins(caller, resume, state)?)));
        let returns = returns.collect::<Result<_, Exhausted>>()?;
        let stack = self.stack(caller, resume);
        let slot = self.contexts.entry(Some((function, returns)));
        let callee = ContextId::new(slot.index());
        slot.or_insert_with(|| Context { stack, ..Context::default() });
        self.arena.functions.resize(self.contexts.len(), function);
        self.callees.insert((caller, resume, function), callee);
        Ok(callee)
    }
}

impl Situation {
    pub(super) fn ending(&self) -> Option<Ending> {
        if let &Situation::Over(ending) = self { Some(ending) } else { None }
    }
}
