//! Runs a program from one vertex to the next.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::code::{Code, Control};
use super::results::{COSTLY, CallResult, Results};
use crate::arena::goal::{Past, Tracker};
use crate::arena::holes::{Choice, Entry, Holes};
use crate::arena::key::push_signed;
use crate::arena::moves::{Offer, Priority, Target};
use crate::arena::stepper::Mover;
use crate::budget::{Exhausted, Meter};
use crate::game::Player;
use crate::game::ensure::Event;
use crate::program::code::{Op, Pc};
use crate::program::{ChoiceId, Flow, Halt, Store};

/// A move looks out for an endless run once it has jumped this often.
const SHORT_RUN: u64 = 1 << 10;
/// Roughly.
const STEPS_PER_INSTRUCTION: u64 = 4;

/// Even, and above those of the goal of ending.
const PRIORITY_OF_INPUT: Priority = 64;

/// What is to be done at the vertex that was loaded.
enum Loaded {
    Choice(Control, ChoiceId),
    Run(Control),
    Halted(Halt),
    /// The play ends. Unless a winner is given, the goal says who wins.
    End(Option<Player>),
}

pub(in crate::arena) struct ProgramMover {
    code: Arc<Code>,
    loaded: Loaded,
    loaded_store: Store,
    options: Vec<i64>,
    seen: Vec<i64>,
    holes: Holes,
    run: Run,
}

impl ProgramMover {
    pub(in crate::arena) fn new(code: Arc<Code>, holes: Holes) -> Self {
        let (store, key, calls, truths) = Default::default();
        let results = Results::new(code.program.functions.len());
        let run = Run {
            store,
            key,
            calls,
            truths,
            results,
            anchor: None,
            is_dirty: false,
            has_read: false,
            instructions: 0,
            jumps: 0,
        };
        ProgramMover {
            code,
            loaded: Loaded::End(None),
            loaded_store: Store::default(),
            options: Vec::new(),
            seen: Vec::new(),
            holes,
            run,
        }
    }
}

impl Mover for ProgramMover {
    fn start(&mut self, tracker: &mut Tracker, meter: &mut Meter) -> Result<Vec<u8>, Exhausted> {
        let (code, main) = (&*self.code, &self.code.program.functions[self.code.program.main]);
        tracker.start(meter)?;
        let mut key = Vec::new();
        code.write_frame(
            &mut key,
            Control { pc: main.entry, is_atomic: false },
            &vec![0; main.slots],
        );
        self.run.store.world.clone_from(&code.program.initial);
        if code.has_conditions {
            match self.run.observe(code, Event::None, tracker, meter) {
                Ok(()) => {}
                Err(Halt::Exhausted(exhausted)) => return Err(exhausted),
                Err(_) => return Ok(HALTS_AT_START.to_vec()),
            }
        }
        code.write_shared(&mut key, main.entry, &code.program.initial, tracker);
        Ok(key)
    }

    fn load(
        &mut self,
        vertex: &[u8],
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Offer, Exhausted> {
        let (code, store) = (&*self.code, &mut self.loaded_store);
        let mut offer = Offer { player: None, options: 1, certain_winner: None };
        if vertex == HALTS_AT_START {
            tracker.start(meter)?;
            let halt =
                code.program.conditions(&code.program.initial, &mut self.run.truths, meter).err();
            self.loaded = halt.map_or(Loaded::End(None), Loaded::Halted);
            return Ok(offer);
        }
        meter.spend(4 + vertex.len() / 4)?;
        let at = code.read(vertex, store, tracker);
        self.loaded = match at.map(|at| (at, code.program.choice_at(at.pc))) {
            None => Loaded::End((!code.program.accepts(&store.world)).then_some(Player::Refuter)),
            Some((at, None)) => Loaded::Run(at),
            Some((at, Some(choice))) => {
                let site = &code.program.choices[choice.index()];
                let (player, is_blind) = (site.player, site.using.is_some());
                let seen =
                    is_blind.then(|| code.program.seen(choice, store, &mut self.seen, meter));
                let options = |()| code.program.options(choice, store, &mut self.options, meter);
                match seen.unwrap_or(Ok(())).and_then(options) {
                    Err(Halt::Exhausted(exhausted)) => return Err(exhausted),
                    Err(halt) => Loaded::Halted(halt),
                    Ok(()) if self.options.is_empty() => Loaded::End(Some(player.opponent())),
                    Ok(()) => {
                        offer.options = self.options.len();
                        let waits = is_blind && !self.holes.never_wait
                            || player == Player::Prover && self.holes.always_wait;
                        offer.player = Some(player).filter(|_| offer.options > 1 || waits);
                        Loaded::Choice(at, choice)
                    }
                }
            }
        };
        offer.certain_winner =
            tracker.decided().filter(|&it| it == Player::Refuter && !code.may_excuse);
        Ok(offer)
    }

    fn choice(&self) -> Option<Choice<'_>> {
        let Loaded::Choice(_, id) = self.loaded else { return None };
        let is_blind = self.code.program.choices[id.index()].using.is_some();
        let seen = if is_blind { &self.seen[..] } else { &[] };
        Some(Choice { id, store: &self.loaded_store, options: &self.options, is_blind, seen })
    }

    fn take(
        &mut self,
        option: usize,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Target<'_>, Exhausted> {
        let (code, run) = (&*self.code, &mut self.run);
        run.reset(&self.loaded_store);
        let outcome = match self.loaded {
            Loaded::Choice(at, choice) => {
                let (site, option) = (&code.program.choices[choice.index()], self.options[option]);
                if let (Some(tables), Some(_)) = (&self.holes.tables, &site.using)
                    && !tables.permits(Entry { hole: choice, seen: self.seen.clone() }, option)
                {
                    return Ok(Target::Won(tracker.end(Some(Player::Refuter), meter)?));
                }
                let pc = code.program.take(choice, option, &mut run.store);
                let outcome = run.after_choice(code, at, pc, tracker, meter);
                if self.holes.excuses_endless_input
                    && site.player == Player::Refuter
                    && self.options.len() > 1
                {
                    tracker.raise(PRIORITY_OF_INPUT);
                }
                outcome
            }
            Loaded::Run(at) => {
                run.is_dirty =
                    code.has_conditions && (at.is_atomic || code.program.at(at.pc).atomic);
                run.go(code, at, tracker, meter)
            }
            Loaded::Halted(ref halt) => Err(halt.clone()),
            Loaded::End(verdict) => return Ok(Target::Won(tracker.end(verdict, meter)?)),
        };
        Ok(match outcome {
            Ok(Stop::Vertex) => Target::Vertex(&run.key),
            Ok(Stop::Call { recursive, entry_length }) => {
                let (entry, frame) = run.key.split_at(entry_length);
                Target::Call { entry, frame, recursive }
            }
            Ok(Stop::Return) => Target::Return(&run.key),
            Ok(Stop::Endless(winner)) => Target::Endless(winner),
            Err(Halt::Endless) => {
                Target::Endless(tracker.go_on_for_ever(tracker.recorded(), 0, meter)?)
            }
            Err(halt) => Target::Won(tracker.end(Some(halt.winner()?), meter)?),
        })
    }
}

/// The vertex of a program whose conditions cannot be evaluated before `main` runs.
const HALTS_AT_START: &[u8] = &[];

/// How a move ends. [`Run::key`] holds its keys.
enum Stop {
    Vertex,
    Call { recursive: Option<usize>, entry_length: usize },
    Return,
    Endless(Player),
}

/// A call that is run within the move.
struct InnerCall {
    function: usize,
    resume: Control,
    caller_base: usize,
    /// Its number in [`Run::results`], and the move's priority before it.
    stored: Option<(usize, Priority)>,
    began_at: u64,
}

/// An earlier state of the move, whose call has not returned since. To meet it again proves that the
/// move never ends. It jumps ahead each time that the move has doubled (Brent's search).
struct Anchor {
    at: Control,
    depth: usize,
    locals: Vec<i64>,
    world: Vec<u64>,
    past: Past,
    is_dirty: bool,
    moments: usize,
}

struct Run {
    store: Store,
    key: Vec<u8>,
    calls: Vec<InnerCall>,
    truths: FixedBitSet,
    results: Results,
    anchor: Option<Anchor>,
    /// The conditions may differ from those of the last moment.
    is_dirty: bool,
    /// They have been read in this move. From then on every store is seen, so the end of an `atomic`
    /// need not read them again.
    has_read: bool,
    /// With a stored result counted as a costly call.
    instructions: u64,
    /// Backwards, into calls and out of them.
    jumps: u64,
}

/// For a word or two, a call of `memcpy` costs more than the copy.
#[inline]
fn copy_short<T: Copy>(from: &[T], to: &mut Vec<T>) {
    to.clear();
    match *from {
        [] => {}
        [a] => to.push(a),
        [a, b] => to.extend([a, b]),
        _ => to.extend_from_slice(from),
    }
}

impl Run {
    #[inline]
    fn reset(&mut self, from: &Store) {
        copy_short(&from.world, &mut self.store.world);
        copy_short(&from.slots, &mut self.store.slots);
        (self.store.base, self.store.returned) = (0, from.returned);
        self.key.clear();
        self.calls.clear();
        self.results.trim();
        (self.anchor, self.is_dirty, self.instructions, self.jumps) = (None, false, 0, 0);
        self.has_read = false;
    }

    fn after_choice(
        &mut self,
        code: &Code,
        at: Control,
        pc: Pc,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Stop, Halt> {
        if code.has_conditions {
            let instruction = code.program.at(at.pc);
            self.is_dirty = at.is_atomic || instruction.atomic || instruction.changes_world;
            self.compare_unless(at.is_atomic || instruction.atomic, code, tracker, meter)?;
        }
        self.go(code, Control { pc, ..at }, tracker, meter)
    }

    fn go(
        &mut self,
        code: &Code,
        mut at: Control,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Stop, Halt> {
        let program = &*code.program;
        loop {
            if !code.has_conditions {
                let cost;
                (at.pc, cost) = program.run_forwards(at.pc, &mut self.store);
                self.instructions += cost as u64 / STEPS_PER_INSTRUCTION;
                meter.spend(cost)?;
            }
            let (instruction, top) = (program.at(at.pc), self.store.slots.len());
            let is_atomic = at.is_atomic || instruction.atomic;
            self.compare_unless(is_atomic, code, tracker, meter)?;
            self.instructions += 1;
            if !matches!(instruction.op, Op::Choose(_)) {
                meter.spend(instruction.cost)?;
            }
            let from = at.pc;
            match program.execute(at.pc, &mut self.store)? {
                Flow::Next(next) => {
                    self.is_dirty |= code.has_conditions
                        && instruction.changes_world
                        && !(self.has_read && matches!(instruction.op, Op::Skip));
                    self.compare_unless(is_atomic, code, tracker, meter)?;
                    at.pc = next;
                }
                Flow::Emit(letter, next) => {
                    self.observe(code, Event::Letter(letter), tracker, meter)?;
                    at.pc = next;
                }
                Flow::Choose(_) => {
                    self.write_vertex(code, at, 0, tracker, meter)?;
                    return Ok(Stop::Vertex);
                }
                Flow::Call(callee) => {
                    let entry = Control {
                        pc: program.functions[callee].entry,
                        is_atomic: is_atomic && code.has_conditions,
                    };
                    let resume = Control { pc: instruction.next[0], ..at };
                    if !program.functions[callee].chooses {
                        at = self.call(code, callee, [entry, resume], top, tracker, meter)?;
                    } else if code.is_last_call[at.pc.index()] {
                        self.store.slots.drain(..top);
                        at = entry;
                    } else {
                        self.write_vertex(code, entry, top, tracker, meter)?;
                        let entry_length = self.key.len();
                        code.write_frame(&mut self.key, resume, &self.store.slots);
                        let recursive = code
                            .recursion
                            .is_recursive(instruction.function, callee)
                            .then_some(callee);
                        return Ok(Stop::Call { recursive, entry_length });
                    }
                }
                Flow::Return(value) => {
                    // To return leaves this function's `atomic` blocks.
                    self.compare_unless(at.is_atomic, code, tracker, meter)?;
                    let Some(call) = self.calls.pop() else {
                        tracker.finish_move(meter)?;
                        code.write_shared(&mut self.key, at.pc, &self.store.world, tracker);
                        value.into_iter().for_each(|value| push_signed(&mut self.key, value));
                        return Ok(Stop::Return);
                    };
                    at = self.finish(code, &call, value.unwrap_or(0), tracker, meter)?;
                }
            }
            if at.pc <= from || matches!(instruction.op, Op::Call { .. } | Op::Return(_)) {
                self.jumps += 1;
                if (self.jumps >= SHORT_RUN || tracker.trace.is_some())
                    && let Some(winner) = self.repeats(at, tracker, meter)?
                {
                    return Ok(Stop::Endless(winner));
                }
            }
        }
    }

    /// The vertex of the frame whose slots start at `base`.
    #[inline]
    fn write_vertex(
        &mut self,
        code: &Code,
        at: Control,
        base: usize,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        if !code.emits_soon(at.pc) {
            tracker.finish_move(meter)?;
        }
        code.write_frame(&mut self.key, at, &self.store.slots[base..]);
        code.write_shared(&mut self.key, at.pc, &self.store.world, tracker);
        meter.spend(self.key.len() / 4)
    }

    /// Adds a moment if the conditions have changed.
    #[inline]
    fn compare_unless(
        &mut self,
        is_atomic: bool,
        code: &Code,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if !self.is_dirty || is_atomic {
            return Ok(());
        }
        let last = tracker.past.valuation;
        self.read_conditions(code, tracker, meter)?;
        if tracker.past.valuation != last {
            tracker.observe(Event::None, meter)?;
        }
        Ok(())
    }

    fn observe(
        &mut self,
        code: &Code,
        event: Event,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if code.has_conditions {
            self.read_conditions(code, tracker, meter)?;
        }
        Ok(tracker.observe(event, meter)?)
    }

    fn read_conditions(
        &mut self,
        code: &Code,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        code.program.conditions(&self.store.world, &mut self.truths, meter)?;
        (tracker.past.valuation, self.is_dirty) = (tracker.number(&self.truths), false);
        self.has_read = true;
        Ok(())
    }

    /// Enters a function without choices, whose slots start at `top`, or goes past it if its result
    /// is stored.
    #[inline]
    fn call(
        &mut self,
        code: &Code,
        function: usize,
        [entry, resume]: [Control; 2],
        top: usize,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Control, Exhausted> {
        let mut stored = None;
        if self.results.is_costly[function] && tracker.trace.is_none() {
            code.write_frame(&mut self.key, entry, &self.store.slots[top..]);
            self.key.extend(self.store.world.iter().flat_map(|word| word.to_le_bytes()));
            self.key.push(self.is_dirty.into());
            tracker.write(&mut self.key);
            let number = self.results.number(&self.key, meter)?;
            self.key.clear();
            if let Some((result, world)) = self.results.get(number) {
                self.store.world.copy_from_slice(world);
                self.store.slots.truncate(top);
                (self.store.returned, self.is_dirty, tracker.past) =
                    (result.returned, result.is_dirty, result.past);
                tracker.raise(result.priority);
                self.instructions += COSTLY + self.store.world.len() as u64;
                return Ok(resume);
            }
            stored = Some((number, std::mem::take(&mut tracker.priority)));
        }
        let caller_base = std::mem::replace(&mut self.store.base, top);
        self.calls.push(InnerCall {
            function,
            resume,
            caller_base,
            stored,
            began_at: self.instructions,
        });
        Ok(entry)
    }

    #[inline]
    fn finish(
        &mut self,
        code: &Code,
        call: &InnerCall,
        returned: i64,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Control, Exhausted> {
        self.store.slots.truncate(self.store.base);
        (self.store.base, self.store.returned) = (call.caller_base, returned);
        if self.instructions - call.began_at >= COSTLY + self.store.world.len() as u64 {
            self.results.is_costly[call.function] = code.calls_others[call.function];
        }
        if let Some((number, before)) = call.stored {
            let result = CallResult {
                returned,
                past: tracker.past,
                priority: tracker.priority,
                is_dirty: self.is_dirty,
            };
            self.results.set(number, result, &self.store.world, meter)?;
            tracker.priority = tracker.priority.max(before);
        }
        if self.anchor.as_ref().is_some_and(|anchor| anchor.depth > self.calls.len()) {
            self.anchor = None;
        }
        Ok(call.resume)
    }

    /// The winner, if the move has come back to its anchor.
    fn repeats(
        &mut self,
        at: Control,
        tracker: &mut Tracker,
        meter: &mut Meter,
    ) -> Result<Option<Player>, Exhausted> {
        let (locals, world, past, is_dirty) =
            (self.store.locals(), &self.store.world, tracker.past, self.is_dirty);
        match &self.anchor {
            Some(it)
                if (it.at, it.past, it.is_dirty) == (at, past, is_dirty)
                    && it.locals == locals
                    && it.world == *world =>
            {
                return tracker.go_on_for_ever(it.moments, tracker.since_anchor, meter).map(Some);
            }
            Some(_) if !self.jumps.is_power_of_two() => return Ok(None),
            _ => {}
        }
        meter.spend(32 + locals.len() + world.len())?;
        let (depth, moments) = (self.calls.len(), tracker.recorded());
        self.anchor = Some(Anchor {
            at,
            depth,
            locals: locals.to_vec(),
            world: world.clone(),
            past,
            is_dirty,
            moments,
        });
        tracker.since_anchor = 0;
        Ok(None)
    }
}
