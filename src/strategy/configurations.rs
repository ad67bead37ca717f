//! The plays of an arena, numbered for the search of the shortest win.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::shortest::Plays;
use crate::arena::{Arena, Configuration, Status};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

const STEPS_PER_KNOWN_MOVE: usize = 16;
const STEPS_PER_NEW_MOVE: usize = 64;

pub(super) struct Configurations {
    arena: Arena,
    all: IndexSet<Configuration, FxBuildHasher>,
    /// Each deepening of the search makes the same moves again, and a move can run a long time.
    successors: FxHashMap<(u32, u32), u32>,
}

impl Configurations {
    pub(super) fn new(arena: Arena) -> Self {
        Configurations { arena, all: IndexSet::default(), successors: FxHashMap::default() }
    }

    pub(super) fn node(&mut self, configuration: Configuration) -> u32 {
        self.all.insert_full(configuration).0 as u32
    }
}

impl Plays for Configurations {
    type Node = u32;

    fn status(&self, node: u32) -> Result<(Player, usize), Option<Player>> {
        match self.all[node as usize].status() {
            Status::Choice { player, options } => Ok((player, options)),
            Status::Over(winner) => Err(Some(winner)),
            Status::Endless(_) => Err(None),
        }
    }

    fn after(&mut self, node: u32, option: usize, meter: &mut Meter) -> Result<u32, Exhausted> {
        meter.spend(STEPS_PER_KNOWN_MOVE)?;
        if let Some(&next) = self.successors.get(&(node, option as u32)) {
            return Ok(next);
        }
        meter.spend(STEPS_PER_NEW_MOVE)?;
        meter.make_room(&self.successors)?;
        let next = self.node(self.arena.after(&self.all[node as usize], option, meter.budget())?);
        self.successors.insert((node, option as u32), next);
        Ok(next)
    }

    fn size(&self) -> usize {
        self.all.len() + self.successors.len()
    }
}
