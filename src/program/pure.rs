//! Calls in `where`, `using` and formulas. They change nothing, so they run beside the play.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::code::{Expr, Pc, Program};
use super::eval::Scope;
use super::execute::{Flow, Store};
use super::halt::{Fault, Halt};
use super::quick::{Memory, Quick};
use crate::budget::Meter;

/// The instructions from which on a call is worth remembering.
const LONG_CALL: u64 = 256;

/// Evaluates expressions that may hold calls, and counts the work.
pub(super) struct Calls<'a> {
    program: &'a Program,
    state: RefCell<(&'a mut Meter, Run)>,
}

#[derive(Default)]
struct Run {
    store: Store,
    frames: Vec<Frame>,
    /// The arguments of all open calls, as they were passed.
    arguments: Vec<i64>,
    /// By arguments and then function. Without them, recursion can take exponential time.
    results: FxHashMap<Vec<i64>, Option<i64>>,
}

struct Frame {
    call: Pc,
    base: usize,
    first_argument: usize,
    steps: u64,
}

impl<'a> Calls<'a> {
    pub(super) fn new(program: &'a Program, meter: &'a mut Meter) -> Self {
        Calls { program, state: RefCell::new((meter, Run::default())) }
    }

    /// Spends `cost`, and evaluates an expression that is given in both its forms.
    #[inline]
    pub(super) fn number(
        &self,
        (expr, quick): (&Expr, &Quick),
        cost: usize,
        world: &[u64],
        locals: &[i64],
    ) -> Result<i64, Halt> {
        self.state.borrow_mut().0.spend(cost)?;
        let halted = Cell::new(None);
        let call = |function, arguments: &[i64]| {
            self.call(function, world, arguments).map_err(|halt| halted.set(Some(halt))).ok()
        };
        match quick.get(&Memory { world, locals, call: &call }) {
            Some(raw) => Ok(raw),
            None => {
                halted.take().map_or_else(|| self.exactly(world, locals, |it| it.number(expr)), Err)
            }
        }
    }

    /// Does `work` in a scope that can call.
    pub(super) fn exactly<T>(
        &self,
        world: &[u64],
        locals: &[i64],
        work: impl FnOnce(Scope) -> T,
    ) -> T {
        let caller =
            |function, world: &[u64], arguments: &[i64]| self.call(function, world, arguments);
        work(Scope { program: self.program, world, locals, caller: &caller })
    }

    fn call(&self, function: usize, world: &[u64], arguments: &[i64]) -> Result<i64, Halt> {
        let (meter, run) = &mut *self.state.borrow_mut();
        run.call(self.program, function, world, arguments, meter)
    }
}

impl Run {
    fn call(
        &mut self,
        program: &Program,
        function: usize,
        world: &[u64],
        arguments: &[i64],
        meter: &mut Meter,
    ) -> Result<i64, Halt> {
        let Run { store, frames, arguments: passed, results } = self;
        if store.world != world {
            world.clone_into(&mut store.world);
            results.clear();
        }
        meter.spend(world.len())?;
        arguments.clone_into(&mut store.slots);
        store.slots.resize(program.functions[function].slots, 0);
        store.base = 0;
        frames.clear();
        passed.clear();
        let (mut pc, mut steps) = (program.functions[function].entry, 0_u64);
        // Brent's method: the landmark moves up at every power of two, and when its call returns.
        let mut landmark: Option<(Pc, usize, Vec<i64>)> = None;
        loop {
            meter.spend(program.at(pc).cost)?;
            let top = store.slots.len();
            match program.execute(pc, store) {
                Ok(Flow::Next(next)) => pc = next,
                Ok(Flow::Call(callee)) => {
                    let (first_argument, function) = (passed.len(), &program.functions[callee]);
                    passed.extend(&store.slots[top..][..function.parameters.len()]);
                    passed.push(callee as i64);
                    if let Some(result) = results.get(&passed[first_argument..]) {
                        passed.truncate(first_argument);
                        store.slots.truncate(top);
                        (pc, store.returned) = (program.at(pc).next[0], result.unwrap_or(0));
                        continue;
                    }
                    frames.push(Frame { call: pc, base: store.base, first_argument, steps });
                    (pc, store.base) = (function.entry, top);
                }
                Ok(Flow::Return(value)) => {
                    let Some(frame) = frames.pop() else { return Ok(value.unwrap_or(0)) };
                    if steps - frame.steps >= LONG_CALL {
                        meter.make_room(results)?;
                        results.insert(passed[frame.first_argument..].to_vec(), value);
                    }
                    passed.truncate(frame.first_argument);
                    store.slots.truncate(store.base);
                    (store.base, store.returned) = (frame.base, value.unwrap_or(0));
                    pc = program.at(frame.call).next[0];
                    // The result is not among the locals yet, so this is no place for a landmark.
                    landmark.take_if(|&mut (_, depth, _)| depth > frames.len());
                    continue;
                }
                Ok(Flow::Emit(..) | Flow::Choose(_)) => unreachable!("the checker refuses these"),
                Err(Halt::Fault(fault)) => {
                    return Err(Fault::InCall { pc, slots: store.locals().to_vec(), fault }.into());
                }
                Err(halt) => return Err(halt),
            }
            steps += 1;
            if landmark.as_ref().is_some_and(|(at, _, slots)| *at == pc && slots == store.locals())
            {
                return Err(Halt::Endless);
            }
            if steps >= LONG_CALL && (landmark.is_none() || steps.is_power_of_two()) {
                landmark = Some((pc, frames.len(), store.locals().to_vec()));
            }
        }
    }
}
