//! A program that runs statement by statement, for people to watch.

mod view;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::{ChoiceId, Op, Pc, Program};
use super::ending::{End, Scene};
use super::execute::{Flow, Store};
use super::halt::{Fault, Halt};
use super::pure::Calls;
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Letter, Player, Stack};

/// Beside the cost of its instruction.
const STEPS_PER_STATEMENT: usize = 4;
/// What is spent on the options of a choice where no budget is given. If that is not enough, the
/// machine stands before the choice until it is run with one.
const STEPS_UNASKED: u64 = 1 << 24;
/// The statements from which on a call is worth remembering.
const LONG_CALL: u64 = 256;

#[derive(Clone, Debug)]
pub(crate) enum Status {
    Running,
    Choice(Choice),
    Ended(End),
}

/// A choice with two or more legal options. One with a single option is an ordinary statement.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) id: ChoiceId,
    pub(crate) player: Player,
    pub(crate) line: usize,
    /// The numbers of the blocks, or the values, in order.
    pub(crate) options: Arc<[i64]>,
}

#[derive(Clone, Debug)]
struct Caller {
    call: Pc,
    slots: Vec<i64>,
    /// The world and the arguments that the callee began with.
    handed: Store,
    /// How many statements had run, and how many events there were.
    steps: u64,
    events: usize,
    /// This call or one further out is made in an `atomic` block.
    is_atomic: bool,
}

/// What a long call without choices or events has come to.
#[derive(Clone)]
struct Shortcut {
    world: Vec<u64>,
    value: Option<i64>,
    steps: u64,
}

/// By what a call is handed, and its function. Without them, recursion can take exponential time.
type Shortcuts = FxHashMap<Store, FxHashMap<usize, Shortcut>>;

/// An earlier moment since the last choice, in a call that has not returned. To come to the same
/// statement with the same memory again, however much deeper, is to go on for ever.
#[derive(Debug)]
struct Landmark {
    pc: Pc,
    store: Store,
    depth: usize,
}

/// One moment of a play. Clones share the callers and the events.
#[derive(Clone, Debug)]
pub(crate) struct Machine {
    program: Arc<Program>,
    pc: Pc,
    /// Its slots are those of the innermost call alone.
    store: Store,
    callers: Stack<Caller>,
    events: Stack<Letter>,
    status: Status,
    /// The only legal option, if the next statement is such a choice.
    forced: Option<i64>,
    steps: u64,
    steps_since_choice: u64,
    landmark: Option<Arc<Landmark>>,
}

impl Machine {
    /// Before the first statement of `main`.
    pub(crate) fn start(program: &Arc<Program>) -> Self {
        let main = &program.functions[program.main];
        let (world, slots) = (program.initial.clone(), vec![0; main.slots]);
        Self::entering(program, main.entry, Store { world, slots, ..Store::default() })
    }

    /// The call of a frame, from 0 for the innermost, at its start and without its callers.
    pub(crate) fn call(&self, frame: usize) -> Self {
        let Some(Caller { call, handed, .. }) = self.callers.iter().nth(frame) else {
            return Self::start(&self.program);
        };
        let Op::Call { function, .. } = self.program.at(*call).op else {
            unreachable!("a caller waits at a call")
        };
        Self::entering(&self.program, self.program.functions[function].entry, handed.clone())
    }

    fn entering(program: &Arc<Program>, pc: Pc, store: Store) -> Self {
        let mut machine = Machine {
            program: program.clone(),
            pc,
            store,
            callers: Stack::default(),
            events: Stack::default(),
            status: Status::Running,
            forced: None,
            steps: 0,
            steps_since_choice: 0,
            landmark: None,
        };
        let mut meter = unasked();
        _ = machine.read_conditions(&mut meter).and_then(|()| machine.arrive(pc, &mut meter));
        machine
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub(crate) fn status(&self) -> &Status {
        &self.status
    }

    pub(crate) fn choice(&self) -> Option<&Choice> {
        if let Status::Choice(choice) = &self.status { Some(choice) } else { None }
    }

    pub(crate) fn end(&self) -> Option<&End> {
        if let Status::Ended(end) = &self.status { Some(end) } else { None }
    }

    /// The statement that is about to run, or that has ended the play.
    pub(crate) fn pc(&self) -> Pc {
        self.pc
    }

    pub(crate) fn line(&self) -> usize {
        self.program.at(self.pc).line
    }

    /// The statements run so far, choices included.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// The number of frames; 1 in `main`.
    pub(crate) fn depth(&self) -> usize {
        self.callers.len() + 1
    }

    /// Takes the option with this index at the present choice.
    pub(crate) fn choose(&mut self, index: usize) {
        let Choice { id, options, .. } = self.choice().expect("the machine is at a choice").clone();
        (self.status, self.landmark) = (Status::Running, None);
        (self.steps, self.steps_since_choice) = (self.steps.saturating_add(1), 0);
        let next = self.program.take(id, options[index], &mut self.store);
        _ = self.go_on(next, &mut unasked());
    }

    /// Runs to the next choice, or to the end.
    pub(crate) fn run(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        self.run_while_deeper(0, budget)
    }

    /// Runs one statement, and all of a call up to any choice in it.
    pub(crate) fn step_over(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let depth = self.depth();
        self.step_within(&mut budget.meter())?;
        self.run_while_deeper(depth, budget)
    }

    fn run_while_deeper(&mut self, depth: usize, budget: &Budget) -> Result<(), Exhausted> {
        let (mut meter, mut shortcuts) = (budget.meter(), Shortcuts::default());
        while matches!(self.status, Status::Running) && self.depth() > depth {
            self.step_with(&mut shortcuts, &mut meter)?;
        }
        Ok(())
    }

    /// Runs one statement, unless the machine is at a choice or has ended.
    pub(crate) fn step(&mut self) {
        _ = self.step_within(&mut unasked());
    }

    /// As [`Self::step`], but it gets past a `where` that takes long.
    pub(crate) fn step_within(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        match self.status {
            Status::Running => self.step_with(&mut Shortcuts::default(), meter),
            _ => Ok(()),
        }
    }

    fn step_with(&mut self, shortcuts: &mut Shortcuts, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.forced.is_none() && self.program.choice_at(self.pc).is_some() {
            return self.arrive(self.pc, meter);
        }
        meter.spend(STEPS_PER_STATEMENT + self.program.at(self.pc).cost)?;
        self.steps = self.steps.saturating_add(1);
        self.execute(shortcuts, meter)?;
        self.watch_for_a_loop();
        Ok(())
    }

    fn execute(&mut self, shortcuts: &mut Shortcuts, meter: &mut Meter) -> Result<(), Exhausted> {
        let top = self.store.slots.len();
        match self.program.execute(self.pc, &mut self.store) {
            Ok(Flow::Next(next)) => self.go_on(next, meter),
            Ok(Flow::Emit(event, next)) => {
                self.events.push(event);
                self.read_conditions(meter)?;
                self.arrive(next, meter)
            }
            Ok(Flow::Call(function)) => self.enter(function, top, shortcuts, meter),
            Ok(Flow::Return(value)) => {
                self.remember_call(value, shortcuts);
                self.leave(value, shortcuts, meter)
            }
            Ok(Flow::Choose(choice)) => {
                let only = self.forced.expect("its options have been looked at");
                let next = self.program.take(choice, only, &mut self.store);
                self.go_on(next, meter)
            }
            Err(halt) => self.halt(&halt),
        }
    }

    /// The callee's slots are those from `top` on.
    fn enter(
        &mut self,
        function: usize,
        top: usize,
        shortcuts: &mut Shortcuts,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let slots = self.store.slots.drain(..top).collect();
        self.store.returned = 0;
        let (handed, steps, events) = (self.store.clone(), self.steps, self.events.len());
        let caller =
            Caller { call: self.pc, slots, handed, steps, events, is_atomic: self.is_atomic() };
        let shortcut =
            shortcuts.get(&caller.handed).and_then(|known| known.get(&function)).cloned();
        self.callers.push(caller);
        meter.spend(self.store.world.len() + top)?;
        let Some(Shortcut { world, value, steps }) = shortcut else {
            return self.arrive(self.program.functions[function].entry, meter);
        };
        (self.store.world, self.steps) = (world, self.steps.saturating_add(steps));
        self.leave(value, shortcuts, meter)
    }

    fn is_atomic(&self) -> bool {
        self.program.at(self.pc).atomic || self.callers.top().is_some_and(|it| it.is_atomic)
    }

    fn remember_call(&self, value: Option<i64>, shortcuts: &mut Shortcuts) {
        let (Some(caller), function) = (self.callers.top(), self.program.at(self.pc).function)
        else {
            return;
        };
        let steps = self.steps - caller.steps;
        let is_long = steps >= LONG_CALL || self.steps == u64::MAX;
        if is_long
            && caller.events == self.events.len()
            && !self.program.functions[function].chooses
        {
            let shortcut = Shortcut { world: self.store.world.clone(), value, steps };
            shortcuts.entry(caller.handed.clone()).or_default().insert(function, shortcut);
        }
    }

    fn leave(
        &mut self,
        value: Option<i64>,
        shortcuts: &mut Shortcuts,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Some(Caller { call, slots, .. }) = self.callers.top() else {
            self.store.returned = value.unwrap_or(0);
            self.finish(|scene| scene.returned());
            return Ok(());
        };
        let resume = self.program.at(*call).next[0];
        self.store.slots.clone_from(slots);
        self.callers = self.callers.below();
        let Some(value) = value else { return self.arrive(resume, meter) };
        (self.pc, self.store.returned) = (resume, value);
        self.execute(shortcuts, meter)
    }

    /// Leaves a statement that has run.
    fn go_on(&mut self, next: Pc, meter: &mut Meter) -> Result<(), Exhausted> {
        let is_moment = self.program.at(self.pc).changes_world && !self.is_atomic();
        let read = if is_moment { self.read_conditions(meter) } else { Ok(()) };
        self.arrive(next, meter).and(read)
    }

    /// A condition of a formula that has no value ends the play.
    fn read_conditions(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let (calls, world) = (Calls::new(&self.program, meter), &self.store.world);
        let mut conditions = self.program.conditions.iter().enumerate();
        if let Some((index, halt)) =
            conditions.find_map(|(index, it)| Some((index, it.holds(world, &calls).err()?)))
        {
            halt.winner()?;
            self.finish(|scene| scene.halt_in_condition(&halt, index));
        }
        Ok(())
    }

    /// Moves to `pc` unless the play has ended, and looks at the options if it is a choice.
    fn arrive(&mut self, pc: Pc, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.end().is_some() {
            return Ok(());
        }
        (self.pc, self.forced) = (pc, None);
        let Some(id) = self.program.choice_at(pc) else { return Ok(()) };
        let (site, mut options) = (&self.program.choices[id.index()], Vec::new());
        if let Err(halt) = self.program.options(id, &mut self.store, &mut options, meter) {
            return self.halt(&halt);
        }
        match options[..] {
            [] => self.finish(|scene| scene.no_option(id)),
            [only] => self.forced = Some(only),
            _ => {
                let (player, line, options) = (site.player, site.line, options.into());
                self.status = Status::Choice(Choice { id, player, line, options });
            }
        }
        Ok(())
    }

    fn halt(&mut self, halt: &Halt) -> Result<(), Exhausted> {
        halt.winner()?;
        if let Halt::Fault(fault) = halt
            && let Fault::Forbidden { event, .. } = **fault
        {
            self.events.push(event);
        }
        self.finish(|scene| scene.halt(halt));
        Ok(())
    }

    fn finish(&mut self, end: impl FnOnce(Scene) -> End) {
        let scene = Scene { program: &self.program, pc: self.pc, store: &self.store };
        self.status = Status::Ended(end(scene));
    }

    /// Brent's method: the landmark moves up at every power of two, and when its call returns.
    fn watch_for_a_loop(&mut self) {
        self.steps_since_choice += 1;
        let (pc, depth, store) = (self.pc, self.depth(), &self.store);
        let standing = self.landmark.as_deref().filter(|landmark| landmark.depth <= depth);
        let is_here = |it: &Landmark| {
            it.pc == pc && it.store.world == store.world && it.store.slots == store.slots
        };
        if matches!(self.status, Status::Running) && standing.is_some_and(is_here) {
            self.finish(|scene| scene.endless());
        } else if standing.is_none() || self.steps_since_choice.is_power_of_two() {
            self.landmark = Some(Arc::new(Landmark { pc, store: store.clone(), depth }));
        }
    }
}

fn unasked() -> Meter {
    Budget::new().with_steps(STEPS_UNASKED).meter()
}
