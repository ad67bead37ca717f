//! The results of costly calls without a choice, so that a recursion which makes the same call
//! again and again runs it once. Nothing is stored for a function whose calls are all cheap.

use crate::arena::goal::Past;
use crate::arena::moves::Priority;
use crate::budget::{Exhausted, Meter};
use crate::game::Interner;

/// Of a call that is worth storing, in instructions.
pub(super) const COSTLY: u64 = 1 << 10;
/// All is dropped between two moves once it takes more.
const MOST_BYTES: usize = 32 << 20;

#[derive(Clone, Copy)]
pub(super) struct CallResult {
    pub(super) returned: i64,
    pub(super) past: Past,
    pub(super) priority: Priority,
    /// A global has changed since the last moment.
    pub(super) is_dirty: bool,
}

pub(super) struct Results {
    /// For each function, whether one of its calls has been costly.
    pub(super) is_costly: Vec<bool>,
    calls: Interner<u8>,
    worlds: Interner<u64>,
    results: Vec<Option<(CallResult, usize)>>,
}

impl Results {
    pub(super) fn new(functions: usize) -> Self {
        let (calls, worlds, results) = Default::default();
        Results { is_costly: vec![false; functions], calls, worlds, results }
    }

    #[inline]
    pub(super) fn trim(&mut self) {
        if !self.results.is_empty() && self.calls.bytes() + self.worlds.bytes() > MOST_BYTES {
            (self.calls, self.worlds, self.results) = Default::default();
        }
    }

    pub(super) fn number(&mut self, call: &[u8], meter: &mut Meter) -> Result<usize, Exhausted> {
        let number = self.calls.intern(call, meter)?;
        self.results.resize(self.calls.len(), None);
        Ok(number)
    }

    /// With the world after the call.
    pub(super) fn get(&self, call: usize) -> Option<(CallResult, &[u64])> {
        self.results[call].map(|(result, world)| (result, self.worlds.get(world)))
    }

    pub(super) fn set(
        &mut self,
        call: usize,
        result: CallResult,
        world: &[u64],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.results[call] = Some((result, self.worlds.intern(world, meter)?));
        Ok(())
    }
}
