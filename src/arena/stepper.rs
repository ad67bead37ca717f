//! What an engine may ask of a game: the moves at one vertex.

use super::goal::{Past, Tracker};
use super::holes::Choice;
use super::moves::{Move, Offer, Target};
use crate::budget::{Exhausted, Meter};

/// The part of a [`Stepper`] that knows rules, or programs. It tells `tracker` of every moment.
pub(super) trait Mover: Send {
    fn start(&mut self, tracker: &mut Tracker, meter: &mut Meter) -> Result<Vec<u8>, Exhausted>;

    fn load(
        &mut self,
        vertex: &[u8],
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Offer, Exhausted>;

    fn take(
        &mut self,
        option: usize,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Target<'_>, Exhausted>;

    fn choice(&self) -> Option<Choice<'_>> {
        None
    }
}

/// Each thread has its own. Those of one arena agree on every key.
pub(crate) struct Stepper {
    mover: Box<dyn Mover>,
    pub(super) tracker: Tracker,
    loaded: Past,
}

impl Stepper {
    pub(super) fn new(mover: Box<dyn Mover>, tracker: Tracker) -> Self {
        Stepper { mover, tracker, loaded: Past::default() }
    }

    /// The vertex where plays start, above [`super::LAST_FRAME`].
    pub(crate) fn start(&mut self, meter: &mut Meter) -> Result<Vec<u8>, Exhausted> {
        self.mover.start(&mut self.tracker, meter)
    }

    #[inline]
    pub(crate) fn load(&mut self, vertex: &[u8], meter: &mut Meter) -> Result<Offer, Exhausted> {
        let offer = self.mover.load(vertex, &mut self.tracker, meter)?;
        self.loaded = self.tracker.past;
        Ok(offer)
    }

    /// That of a program at the vertex that was loaded last, if it has an option.
    pub(crate) fn choice(&self) -> Option<Choice<'_>> {
        self.mover.choice()
    }

    pub(crate) fn tracker(&self) -> &Tracker {
        &self.tracker
    }

    /// One of the moves at the vertex that was loaded last.
    #[inline]
    pub(crate) fn take(&mut self, option: usize, meter: &mut Meter) -> Result<Move<'_>, Exhausted> {
        (self.tracker.past, self.tracker.priority) = (self.loaded, 0);
        let target = self.mover.take(option, &mut self.tracker, meter)?;
        Ok(Move { priority: self.tracker.priority, target })
    }
}
