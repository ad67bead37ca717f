//! The situations that a filling reaches, whatever the input.
//!
//! A call returns to its own caller, so a *visit* is a situation in a *frame*, which stands for all
//! calls that start alike. Where that costs too much, a context has one frame. The walk then finds
//! situations that no play reaches, which can only make a filling more careful than it need be.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::arena::{Arena, ContextId, Situation, SituationId};
use super::ending;
use crate::budget::{Exhausted, Meter};
use crate::program::Place;
use crate::synthesis::filling::Ending;

/// Frames are merged when a walk passes this many edges for each move of the arena, and the slack.
const EDGES_PER_MOVE: usize = 4;
const SLACK: usize = 50_000;
pub(super) const STEPS_PER_EDGE: usize = 24;

/// What a filling does in a situation.
pub(super) enum Step {
    /// It has no say.
    Free,
    To(SituationId),
    /// It takes an option that loses.
    Fails,
}

/// How well a filling lets the program end. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Grade {
    /// From the start.
    pub(super) ending: Ending,
    /// After some input it never ends, although another filling could.
    pub(super) stalls: bool,
}

impl Grade {
    pub(super) fn best(arena: &Arena) -> Self {
        Grade { ending: arena.prospect(SituationId::new(0)).ending, stalls: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum FrameKey {
    Play,
    Entry(SituationId),
    Context(ContextId),
}

/// Its calls and its exits, as visits.
#[derive(Default)]
struct Frame {
    calls: Vec<usize>,
    exits: Vec<usize>,
}

pub(super) struct Walk<'a> {
    arena: &'a Arena<'a>,
    /// Each with its frame, nearest first.
    visits: IndexSet<(u32, SituationId), FxBuildHasher>,
    /// What first led to each visit: after a call the call and the exit, else one visit twice.
    causes: Vec<[u32; 2]>,
    edges: Vec<(u32, u32)>,
    frames: IndexMap<FrameKey, Frame, FxBuildHasher>,
    /// The callee's frame, the caller's, and the place where that goes on.
    returns: FxHashSet<(usize, u32, Place)>,
    /// The visit at which the filling failed, and the walk stopped.
    pub(super) failure: Option<usize>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        arena: &'a Arena<'a>,
        meter: &mut Meter,
        mut step: impl FnMut(SituationId, &mut Meter) -> Result<Step, Exhausted>,
    ) -> Result<Self, Exhausted> {
        let (mut walk, mut visit) = (Walk::at_start(arena), 0);
        while let Some(&(frame, id)) = walk.visits.get_index(visit) {
            let edges = walk.edges.len();
            match (step(id, meter)?, arena.situation(id)) {
                (Step::Fails, _) => return Ok(Walk { failure: Some(visit), ..walk }),
                (_, Situation::Call { resume, .. }) => walk.call(visit, resume),
                (_, Situation::Exit { .. }) => walk.exit(visit),
                (Step::To(to), _) => walk.visit(frame, to, [visit; 2]),
                (Step::Free, _) => {
                    arena.moves(id).iter().for_each(|it| walk.visit(frame, it.to, [visit; 2]));
                }
            }
            meter.spend(STEPS_PER_EDGE * (1 + walk.edges.len() - edges))?;
            visit += 1;
            if walk.work() > EDGES_PER_MOVE * arena.size + SLACK
                && !arena.merges_calls.replace(true)
            {
                (walk, visit) = (Walk::at_start(arena), 0);
            }
        }
        Ok(walk)
    }

    fn at_start(arena: &'a Arena<'a>) -> Self {
        Walk {
            arena,
            visits: IndexSet::from_iter([(0, SituationId::new(0))]),
            causes: vec![[0; 2]],
            edges: Vec::new(),
            frames: IndexMap::from_iter([(FrameKey::Play, Frame::default())]),
            returns: FxHashSet::default(),
            failure: None,
        }
    }

    fn visit(&mut self, frame: u32, id: SituationId, causes: [usize; 2]) {
        let (visit, is_new) = self.visits.insert_full((frame, id));
        self.causes.extend(is_new.then(|| causes.map(|cause| cause as u32)));
        self.edges.push((causes[1] as u32, visit as u32));
    }

    fn call(&mut self, call: usize, resume: Place) {
        let (caller, id) = self.visits[call];
        let entry = self.arena.moves(id)[0].to;
        let slot = self.frames.entry(match self.arena.merges_calls.get() {
            true => FrameKey::Context(self.arena.callee(id)),
            false => FrameKey::Entry(entry),
        });
        let callee = slot.index();
        let frame = slot.or_default();
        if self.returns.insert((callee, caller, resume)) {
            frame.calls.push(call);
            frame.exits.clone().into_iter().for_each(|exit| self.resume(call, exit));
        }
        self.visit(callee as u32, entry, [call; 2]);
    }

    fn exit(&mut self, exit: usize) {
        let frame = &mut self.frames[self.visits[exit].0 as usize];
        frame.exits.push(exit);
        frame.calls.clone().into_iter().for_each(|call| self.resume(call, exit));
    }

    fn resume(&mut self, call: usize, exit: usize) {
        let (frame, id) = self.visits[call];
        self.visit(frame, self.arena.resumed(id, self.situation(exit)), [call, exit]);
    }

    /// The number of edges followed.
    pub(super) fn work(&self) -> usize {
        self.edges.len()
    }

    fn situation(&self, visit: usize) -> SituationId {
        self.visits[visit].1
    }

    /// Nearest first, and once each.
    pub(super) fn situations(&self) -> Vec<SituationId> {
        let all: IndexSet<_, FxBuildHasher> = self.visits.iter().map(|&(_, id)| id).collect();
        all.into_iter().collect()
    }

    /// The situations of a play that gets to `visit`.
    pub(super) fn way_to(&self, visit: usize) -> Vec<SituationId> {
        let (mut way, mut done) = (IndexSet::<_, FxBuildHasher>::from_iter([visit]), 0);
        while let Some(&visit) = way.get_index(done) {
            way.extend(self.causes[visit].map(|cause| cause as usize));
            done += 1;
        }
        way.into_iter().map(|visit| self.situation(visit)).collect()
    }

    /// The grade of a finished walk. Unless it is the best, a better filling must differ in one of
    /// the situations that come with it.
    pub(super) fn grade(&self, meter: &mut Meter) -> Result<(Grade, Vec<SituationId>), Exhausted> {
        let arena = self.arena;
        let ends = self.visits.iter().map(|&(_, id)| arena.situation(id).ending()).collect();
        let edges = self.edges.iter().map(|&(from, to)| (from as usize, to as usize));
        let prospects = ending::prospects(ends, edges, meter)?;
        let endless = (0..prospects.len()).filter(|&it| prospects[it].ending == Ending::Never);
        let stall =
            endless.clone().find(|&it| arena.prospect(self.situation(it)).ending != Ending::Never);
        let grade = Grade { ending: prospects[0].ending, stalls: stall.is_some() };
        let suspects = match stall {
            _ if grade.ending != Grade::best(arena).ending => self.situations(),
            Some(stall) => endless.map(|it| self.situation(it)).chain(self.way_to(stall)).collect(),
            None => Vec::new(),
        };
        Ok((grade, suspects))
    }
}
