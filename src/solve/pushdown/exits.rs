//! How each call can return, whoever chooses: the reachability summaries of a pushdown system.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::arena::{Priority, Stepper, Target};
use crate::budget::{Exhausted, Meter};
use crate::game::Interner;

/// An exit by its number, with the highest priority on the way to it.
pub(super) type Exit = (u32, Priority);

/// The work of one call of [`Exits::advance`].
const SHARE: usize = 1 << 11;
const STEPS_PER_FACT: usize = 12;

#[derive(Default)]
struct Vertex {
    exits: IndexSet<Exit, FxBuildHasher>,
    /// So many of them have been passed on.
    passed_on: usize,
    /// The vertices that have all its exits, and the priority on the way here.
    heirs: Vec<(u32, Priority)>,
    /// Those that call it, with their frame and priority.
    callers: Vec<(u32, u32, Priority)>,
}

#[derive(Default)]
pub(super) struct Exits {
    keys: Interner<u8>,
    /// Frames and exits.
    parts: Interner<u8>,
    vertices: Vec<Vertex>,
    /// So many vertices have had their moves read.
    read: usize,
    /// Vertices that have exits to pass on.
    pending: Vec<u32>,
}

impl Exits {
    pub(super) fn number(&mut self, vertex: &[u8], meter: &mut Meter) -> Result<usize, Exhausted> {
        let number = self.keys.intern(vertex, meter)?;
        self.vertices.resize_with(self.keys.len(), Vertex::default);
        Ok(number)
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    pub(super) fn vertex(&self, number: usize) -> &[u8] {
        self.keys.get(number)
    }

    pub(super) fn exit_number(&mut self, exit: &[u8], meter: &mut Meter) -> Result<u32, Exhausted> {
        Ok(self.parts.intern(exit, meter)? as u32)
    }

    pub(super) fn exit(&self, number: u32) -> &[u8] {
        self.parts.get(number as usize)
    }

    /// They are all there once [`Self::advance`] has returned true.
    pub(super) fn of(&self, vertex: usize) -> &IndexSet<Exit, FxBuildHasher> {
        &self.vertices[vertex].exits
    }

    /// Does a share of the work, and tells whether every vertex that has a number is complete. Work
    /// that the budget interrupts is done again, which is harmless.
    pub(super) fn advance(
        &mut self,
        stepper: &mut Stepper,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        for _ in 0..SHARE {
            if let Some(&vertex) = self.pending.last() {
                self.pass_on(vertex as usize, meter)?;
            } else if self.read < self.vertices.len() {
                self.read_moves(self.read, stepper, meter)?;
                self.read += 1;
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_moves(
        &mut self,
        from: usize,
        stepper: &mut Stepper,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        for option in 0..stepper.load(self.keys.get(from), meter)?.open_options() {
            let taken = stepper.take(option, meter)?;
            match taken.target {
                Target::Vertex(next) => {
                    let next = self.number(next, meter)?;
                    self.inherit(from, next, taken.priority, meter)?;
                }
                Target::Call { entry, frame, .. } => {
                    let caller =
                        (from as u32, self.parts.intern(frame, meter)? as u32, taken.priority);
                    let entry = self.number(entry, meter)?;
                    self.vertices[entry].callers.push(caller);
                    for index in 0..self.vertices[entry].passed_on {
                        self.resume(caller, self.vertices[entry].exits[index], meter)?;
                    }
                }
                Target::Return(exit) => {
                    let exit = self.exit_number(exit, meter)?;
                    self.add(from, (exit, taken.priority));
                }
                Target::Won(_) | Target::Endless(_) => {}
            }
        }
        Ok(())
    }

    /// Passes on one exit of the last pending vertex, or takes that off the list.
    fn pass_on(&mut self, vertex: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let Vertex { exits, passed_on, heirs, callers } = &self.vertices[vertex];
        let Some(&(exit, highest)) = exits.get_index(*passed_on) else {
            self.pending.pop();
            return Ok(());
        };
        meter.spend(STEPS_PER_FACT * (1 + heirs.len()))?;
        for index in 0..callers.len() {
            self.resume(self.vertices[vertex].callers[index], (exit, highest), meter)?;
        }
        for index in 0..self.vertices[vertex].heirs.len() {
            let (heir, priority) = self.vertices[vertex].heirs[index];
            self.add(heir as usize, (exit, highest.max(priority)));
        }
        self.vertices[vertex].passed_on += 1;
        Ok(())
    }

    fn resume(
        &mut self,
        (caller, frame, priority): (u32, u32, Priority),
        (exit, highest): Exit,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let resumed = self.number(&[self.exit(frame), self.exit(exit)].concat(), meter)?;
        self.inherit(caller as usize, resumed, priority.max(highest), meter)
    }

    fn inherit(
        &mut self,
        heir: usize,
        from: usize,
        priority: Priority,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        meter.spend(STEPS_PER_FACT * (1 + self.vertices[from].passed_on))?;
        self.vertices[from].heirs.push((heir as u32, priority));
        for index in 0..self.vertices[from].passed_on {
            let (exit, highest) = self.vertices[from].exits[index];
            self.add(heir, (exit, highest.max(priority)));
        }
        Ok(())
    }

    fn add(&mut self, vertex: usize, exit: Exit) {
        let Vertex { exits, passed_on, .. } = &mut self.vertices[vertex];
        if exits.insert(exit) && exits.len() == *passed_on + 1 {
            self.pending.push(vertex as u32);
        }
    }
}
