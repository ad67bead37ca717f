//! A vertex with its stack, at a place where a play waits or is over.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::moves::{Effect, LAST_FRAME, Priority, Target};
use super::stepper::Stepper;
use crate::budget::{Exhausted, Meter};
use crate::game::{Player, Stack};
use crate::omega::GoalState;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Status {
    /// Rules wait at every non-terminal, and programs where there are two options or more.
    Choice {
        player: Player,
        options: usize,
    },
    Over(Player),
    /// The play goes on for ever without another choice.
    Endless(Player),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Frame {
    /// Of this frame and all below it.
    hash: u64,
    bytes: Arc<[u8]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Frames(Stack<Frame>);

impl Frames {
    /// [`LAST_FRAME`], and above it `frames` from the bottom up.
    pub(super) fn new<'a>(frames: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut stack = Frames(Stack::default());
        [LAST_FRAME].into_iter().chain(frames).for_each(|frame| stack.push(frame));
        stack
    }

    fn hash(&self) -> u64 {
        self.0.top().map_or(0, |frame| frame.hash)
    }

    fn push(&mut self, bytes: &[u8]) {
        let hash = FxBuildHasher.hash_one((self.hash(), bytes));
        self.0.push(Frame { hash, bytes: bytes.into() });
    }

    fn pop(&mut self) -> Arc<[u8]> {
        let top = self.0.top().expect("the last frame ends the play").bytes.clone();
        self.0 = self.0.below();
        top
    }
}

/// All that decides how a play can go on, and who wins it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Configuration {
    status: Status,
    /// Empty unless there is a choice.
    vertex: Arc<[u8]>,
    frames: Frames,
    goal_state: Option<GoalState>,
}

impl Hash for Configuration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.vertex, self.frames.hash()).hash(state);
    }
}

impl Configuration {
    pub(crate) fn status(&self) -> Status {
        self.status
    }

    /// The winner, if nothing is left to choose.
    pub(crate) fn outcome(&self) -> Option<Player> {
        match self.status {
            Status::Choice { .. } => None,
            Status::Over(winner) | Status::Endless(winner) => Some(winner),
        }
    }

    /// `None` without `ensure`.
    pub(crate) fn goal_state(&self) -> Option<GoalState> {
        self.goal_state
    }

    pub(crate) fn vertex(&self) -> &[u8] {
        &self.vertex
    }

    /// From the top down to [`LAST_FRAME`].
    pub(crate) fn frames(&self) -> impl Iterator<Item = &[u8]> {
        self.frames.0.iter().map(|frame| &*frame.bytes)
    }

    /// How many frames at the bottom the two have from one play. Further ones may be equal too.
    pub(crate) fn frames_shared_with(&self, other: &Configuration) -> usize {
        let depth = self.depth().min(other.depth());
        let own = self.frames().skip(self.depth() - depth);
        let pairs = own.zip(other.frames().skip(other.depth() - depth));
        1 + depth - pairs.take_while(|&(own, others)| !std::ptr::eq(own, others)).count()
    }

    /// The number of calls that are open.
    pub(crate) fn depth(&self) -> usize {
        self.frames.0.len().saturating_sub(1)
    }
}

/// A play on its way from one configuration to the next.
pub(super) struct Walk<'a> {
    pub(super) stepper: &'a mut Stepper,
    pub(super) meter: &'a mut Meter,
    /// Hears of each move from vertex to vertex.
    pub(super) watch: &'a mut dyn FnMut(Effect, Priority),
}

/// An earlier vertex of a walk, whose stack has not been popped since. To meet it again proves that
/// the walk never ends. It jumps ahead each time that the walk has doubled (Brent's search).
struct Anchor {
    vertex: Vec<u8>,
    height: usize,
    moments: usize,
    highest_since: Priority,
}

impl Walk<'_> {
    pub(super) fn after(
        &mut self,
        from: &Configuration,
        option: usize,
    ) -> Result<Configuration, Exhausted> {
        self.run(from.vertex.to_vec(), from.frames.clone(), Some(option))
    }

    /// Takes `first` at `vertex` if it is given, and then every move that is nobody's choice.
    pub(super) fn run(
        &mut self,
        mut vertex: Vec<u8>,
        mut frames: Frames,
        mut first: Option<usize>,
    ) -> Result<Configuration, Exhausted> {
        let (mut anchor, mut moves) = (None::<Anchor>, 0_u64);
        let status = loop {
            let (offer, height) = (self.stepper.load(&vertex, self.meter)?, frames.0.len());
            match (first, offer.player, &anchor) {
                (Some(_), ..) => {}
                (_, Some(player), _) => break Status::Choice { player, options: offer.options },
                (.., Some(anchor)) if anchor.height <= height && anchor.vertex == vertex => {
                    let (tracker, Anchor { moments, highest_since, .. }) =
                        (&mut self.stepper.tracker, anchor);
                    break Status::Endless(tracker.go_on_for_ever(
                        *moments,
                        *highest_since,
                        self.meter,
                    )?);
                }
                (.., Some(anchor)) if anchor.height <= height && !moves.is_power_of_two() => {}
                _ => {
                    let moments = self.stepper.tracker.recorded();
                    anchor =
                        Some(Anchor { vertex: vertex.clone(), height, moments, highest_since: 0 });
                }
            }
            moves += 1;
            self.meter.spend(16 + vertex.len())?;
            let taken = self.stepper.take(first.take().unwrap_or(0), self.meter)?;
            anchor
                .iter_mut()
                .for_each(|it| it.highest_since = taken.priority.max(it.highest_since));
            (self.watch)(taken.target.effect(), taken.priority);
            vertex.clear();
            match taken.target {
                Target::Vertex(next) => vertex.extend_from_slice(next),
                Target::Call { entry, frame, .. } => {
                    vertex.extend_from_slice(entry);
                    frames.push(frame);
                }
                Target::Return(exit) => vertex.extend(frames.pop().iter().chain(exit)),
                Target::Won(winner) => break Status::Over(winner),
                Target::Endless(winner) => break Status::Endless(winner),
            }
        };
        if !matches!(status, Status::Choice { .. }) {
            (vertex, frames) = (Vec::new(), Frames::new([]));
        }
        Ok(Configuration {
            status,
            vertex: vertex.into(),
            frames,
            goal_state: self.stepper.tracker.state(),
        })
    }
}
