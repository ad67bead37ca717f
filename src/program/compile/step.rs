//! A *step* is all that happens between two places where the game has something to decide.
//!
//! It ends at a choice, at a call of a function that chooses, or at a return. Loops and all other
//! calls are run here. Their results are remembered, so that runs which join are followed once,
//! and a run that meets one of its own unfinished checkpoints never ends.

use crate::budget::{Exhausted, Meter};
use crate::game::{Interner, Player, id_type};
use crate::program::code::{Local, Op, Pc, Program};
use crate::program::execute::{Flow, Store};
use crate::program::limits::CHECKPOINTS;

/// A loop leaves a checkpoint after this many rounds.
const ROUNDS_BETWEEN_CHECKPOINTS: u32 = 32;

id_type!(
    /// An instruction with the values of its live locals.
    Place
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Outcome {
    At(Place),
    Call {
        entry: Place,
        resume: Place,
    },
    Return,
    Won(Player),
    /// The step never ends, so prover wins.
    Endless,
}

impl Outcome {
    /// Who wins at once, if the play does not go on.
    pub(crate) fn winner(self) -> Option<Player> {
        match self {
            Outcome::Won(player) => Some(player),
            Outcome::Endless => Some(Player::Prover),
            _ => None,
        }
    }
}

/// Why compiling stopped.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    Budget(Exhausted),
    Limit(usize, &'static str),
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Stop::Budget(exhausted)
    }
}

/// Each is an instruction and its live locals. As a checkpoint, it is followed by a world.
#[derive(Debug, Default)]
pub(crate) struct Places(Interner<u64>);

impl Places {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn pc(&self, place: Place) -> Pc {
        Pc::new(self.0.get(place.index())[0] as usize)
    }

    fn values(&self, place: Place) -> impl Iterator<Item = i64> {
        self.0.get(place.index())[1..].iter().map(|word| word.cast_signed())
    }

    pub(super) fn world(&self, program: &Program, checkpoint: Place) -> &[u64] {
        let key = self.0.get(checkpoint.index());
        &key[key.len() - program.initial.len()..]
    }

    /// The live locals, with their values.
    pub(crate) fn locals<'p>(&self, program: &'p Program, place: Place) -> Vec<(&'p Local, i64)> {
        let pc = self.pc(place);
        let scope = program.scope_at(pc);
        program.at(pc).live.ones().map(|slot| scope[slot]).zip(self.values(place)).collect()
    }
}

/// How a function's run ends, and the value that it returns.
type Ending = (Outcome, Option<i64>);

/// A run of one function within a step.
struct Activation {
    /// Where its caller goes on, and the caller's first slot. Not so for the outermost one.
    caller: Option<(Pc, usize)>,
    /// Its checkpoints are those of [`Stepper::unfinished`] from here on.
    first_checkpoint: usize,
    rounds: u32,
}

pub(super) struct Stepper<'p> {
    program: &'p Program,
    pub(super) store: Store,
    pub(super) places: Places,
    /// For each instruction, whether some step has run it.
    pub(super) is_reached: Vec<bool>,
    /// For each function, whether it calls any. Only those calls are worth a checkpoint.
    calls: Vec<bool>,
    /// For each instruction, whether it is the head of a loop.
    is_loop: Vec<bool>,
    activations: Vec<Activation>,
    /// A place and a world each; and how its function ends from there, in one of `worlds`.
    pub(super) checkpoints: Places,
    endings: Vec<Option<(Ending, usize)>>,
    worlds: Interner<u64>,
    unfinished: Vec<usize>,
    key: Vec<u64>,
}

impl<'p> Stepper<'p> {
    pub(super) fn new(program: &'p Program) -> Self {
        let mut calls = vec![false; program.functions.len()];
        let mut is_loop = vec![false; program.code.len()];
        for (index, instruction) in program.code.iter().enumerate() {
            for back in instruction.next.iter().filter(|next| next.index() <= index) {
                is_loop[back.index()] = true;
            }
            calls[instruction.function] |= matches!(instruction.op, Op::Call { .. });
        }
        Stepper {
            program,
            store: Store::default(),
            places: Places::default(),
            is_reached: vec![false; program.code.len()],
            calls,
            is_loop,
            activations: Vec::new(),
            checkpoints: Places::default(),
            endings: Vec::new(),
            worlds: Interner::default(),
            unfinished: Vec::new(),
            key: Vec::new(),
        }
    }

    /// Fills the store from a place and a state, which is a world and perhaps a returned value.
    pub(super) fn load(&mut self, place: Place, state: &[u64]) -> Pc {
        let (pc, store) = (self.places.pc(place), &mut self.store);
        let (world, returned) = state.split_at(self.program.initial.len());
        world.clone_into(&mut store.world);
        store.returned = returned.first().map_or(0, |word| word.cast_signed());
        store.base = 0;
        store.slots.resize(self.program.function_at(pc).slots, 0);
        for (slot, raw) in self.program.at(pc).live.ones().zip(self.places.values(place)) {
            store.slots[slot] = raw;
        }
        self.is_reached[pc.index()] = true;
        pc
    }

    /// Runs from `pc`, and leaves the state that it ends in as the store's world.
    pub(super) fn run(&mut self, mut pc: Pc, meter: &mut Meter) -> Result<Outcome, Stop> {
        self.activations.push(Activation { caller: None, first_checkpoint: 0, rounds: 0 });
        loop {
            let ending @ (outcome, returned) = self.run_to_an_ending(pc, meter)?;
            let finished = self.activations.pop().expect("one is running");
            let caller = finished.caller.filter(|_| outcome == Outcome::Return);
            self.finish(caller.map_or(0, |_| finished.first_checkpoint), ending, meter)?;
            let Some((resume, base)) = caller else {
                self.activations.clear();
                self.store.world.extend(returned.map(i64::cast_unsigned));
                return Ok(outcome);
            };
            self.store.slots.truncate(self.store.base);
            (pc, self.store.base, self.store.returned) = (resume, base, returned.unwrap_or(0));
        }
    }

    /// Runs until the innermost activation ends.
    fn run_to_an_ending(&mut self, mut pc: Pc, meter: &mut Meter) -> Result<Ending, Stop> {
        loop {
            meter.spend(self.program.at(pc).cost)?;
            self.is_reached[pc.index()] = true;
            let (top, base) = (self.store.slots.len(), self.store.base);
            let is_checkpoint = match self.program.execute(pc, &mut self.store) {
                Ok(Flow::Next(next) | Flow::Emit(_, next)) => {
                    self.is_loop[std::mem::replace(&mut pc, next).index()] && self.loops()
                }
                Ok(Flow::Call(function)) => {
                    let (callee, resume) =
                        (&self.program.functions[function], self.program.at(pc).next[0]);
                    if callee.chooses {
                        let entry = self.place(callee.entry, top, meter)?;
                        let resume = self.place(resume, base, meter)?;
                        return Ok((Outcome::Call { entry, resume }, None));
                    }
                    let (caller, first_checkpoint) = (Some((resume, base)), self.unfinished.len());
                    self.activations.push(Activation { caller, first_checkpoint, rounds: 0 });
                    (pc, self.store.base) = (callee.entry, top);
                    self.calls[function]
                }
                Ok(Flow::Choose(_)) => {
                    return Ok((Outcome::At(self.place(pc, base, meter)?), None));
                }
                Ok(Flow::Return(value)) => return Ok((Outcome::Return, value)),
                Err(halt) => return Ok((Outcome::Won(halt.winner()?), None)),
            };
            if is_checkpoint && let Some(ending) = self.checkpoint(pc, meter)? {
                return Ok(ending);
            }
        }
    }

    /// Counts a round of a loop, and tells whether a checkpoint is due.
    fn loops(&mut self) -> bool {
        let rounds = &mut self.activations.last_mut().expect("one is running").rounds;
        *rounds = (*rounds + 1) % ROUNDS_BETWEEN_CHECKPOINTS;
        *rounds == 0
    }

    fn write_key(&mut self, pc: Pc, base: usize) {
        let live = self.program.at(pc).live.ones();
        self.key.clear();
        self.key.push(pc.index() as u64);
        self.key.extend(live.map(|slot| self.store.slots[base + slot].cast_unsigned()));
    }

    /// The place of the frame whose slots start at `base`.
    pub(super) fn place(
        &mut self,
        pc: Pc,
        base: usize,
        meter: &mut Meter,
    ) -> Result<Place, Exhausted> {
        self.write_key(pc, base);
        self.places.0.intern(&self.key, meter).map(Place::new)
    }

    /// How the running function ends, if it has been here before.
    fn checkpoint(&mut self, pc: Pc, meter: &mut Meter) -> Result<Option<Ending>, Stop> {
        self.write_key(pc, self.store.base);
        self.key.extend(&self.store.world);
        let checkpoint = self.checkpoints.0.intern(&self.key, meter)?;
        if checkpoint == CHECKPOINTS {
            return Err(Stop::Limit(
                CHECKPOINTS,
                "different calls and stretches of loops without a choice",
            ));
        }
        Ok(match self.endings.get(checkpoint) {
            Some(&Some((ending, world))) => {
                self.store.world.copy_from_slice(self.worlds.get(world));
                Some(ending)
            }
            Some(None) => Some((Outcome::Endless, None)),
            None => {
                self.endings.push(None);
                self.unfinished.push(checkpoint);
                None
            }
        })
    }

    /// Gives the unfinished checkpoints from `first` on their ending.
    fn finish(&mut self, first: usize, ending: Ending, meter: &mut Meter) -> Result<(), Exhausted> {
        if first < self.unfinished.len() {
            let world = self.worlds.intern(&self.store.world, meter)?;
            self.unfinished.drain(first..).for_each(|at| self.endings[at] = Some((ending, world)));
        }
        Ok(())
    }
}
