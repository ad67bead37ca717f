//! What one instruction does. The engines, the compiler and the debugger's machine all run on this.

use smallvec::SmallVec;

use super::code::{ChoiceId, IndexedEvent, Instruction, Op, Pc, Program};
use super::eval::Scope;
use super::halt::{Fault, Halt, Holder};
use super::quick::{Destination, Memory, Quick, QuickOp};
use super::value::Type;
use crate::game::Letter;

/// Where control goes after an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    Next(Pc),
    /// The event has been emitted, and the play goes on.
    Emit(Letter, Pc),
    /// The callee's frame has been pushed onto the slots.
    Call(usize),
    Return(Option<i64>),
    /// Nothing has happened yet: a player must choose.
    Choose(ChoiceId),
}

/// The memory that instructions work on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Store {
    pub(crate) world: Vec<u64>,
    /// The locals of the running function are those from `base` on.
    pub(crate) slots: Vec<i64>,
    pub(crate) base: usize,
    /// The result of the call that has just returned.
    pub(crate) returned: i64,
}

impl Store {
    pub(crate) fn locals(&self) -> &[i64] {
        &self.slots[self.base..]
    }

    #[inline]
    fn push_frame(&mut self, slots: usize, arguments: &[(Quick, Type)]) -> Option<()> {
        let top = self.slots.len();
        for (argument, declared) in arguments {
            let raw = argument.within(*declared, &Memory::new(&self.world, self.locals()));
            let Some(raw) = raw else {
                self.slots.truncate(top);
                return None;
            };
            self.slots.push(raw);
        }
        (arguments.len()..slots).for_each(|_| self.slots.push(0));
        Some(())
    }

    fn assign_all(&mut self, cells: &[(Destination, Quick)]) -> Option<()> {
        let (memory, mut values) =
            (&Memory::new(&self.world, self.locals()), SmallVec::<[_; 16]>::new());
        for (to, value) in cells {
            values.push((to.index.below(to.length, memory)?, value.within(to.declared, memory)?));
        }
        for ((to, _), (cell, raw)) in cells.iter().zip(values) {
            to.cells.set(cell, raw, &mut self.world, &mut self.slots[self.base..]);
        }
        Some(())
    }
}

impl Program {
    pub(super) fn scope<'a>(&'a self, store: &'a Store) -> Scope<'a> {
        Scope::new(self, &store.world, store.locals())
    }

    /// After a halt, the world and the locals are as they were.
    #[inline]
    pub(crate) fn execute(&self, pc: Pc, store: &mut Store) -> Result<Flow, Halt> {
        match self.execute_quickly(self.at(pc), store) {
            Some(flow) => Ok(flow),
            None => self.execute_exactly(pc, store).map_err(|halt| halt.on_line(self.at(pc).line)),
        }
    }

    /// Runs tests and assignments for as long as they go forwards and nothing goes wrong. Tells
    /// where it has stopped, and the cost. This is most of a search, and so has a loop of its own.
    #[inline]
    pub(crate) fn run_forwards(&self, mut pc: Pc, store: &mut Store) -> (Pc, usize) {
        let (world, locals) = (&mut store.world[..], &mut store.slots[store.base..]);
        let mut cost = 0;
        let mut step = |pc: Pc| {
            let (instruction, memory) = (self.at(pc), &Memory::new(world, locals));
            let forwards =
                |successor: usize| Some(instruction.next[successor]).filter(|&it| it > pc);
            let next = match &instruction.quick {
                QuickOp::Test(test) if test.get(memory)? != 0 => forwards(0)?,
                QuickOp::Test(_) => forwards(1)?,
                QuickOp::Assign(to, value) => {
                    let (next, cell) = (forwards(0)?, to.index.below(to.length, memory)?);
                    let raw = value.within(to.declared, memory)?;
                    to.cells.set(cell, raw, world, locals);
                    next
                }
                QuickOp::Skip => forwards(0)?,
                _ => return None,
            };
            cost += instruction.cost;
            Some(next)
        };
        while let Some(next) = step(pc) {
            pc = next;
        }
        (pc, cost)
    }

    #[inline(always)]
    fn execute_quickly(&self, instruction: &Instruction, store: &mut Store) -> Option<Flow> {
        let memory = &Memory::new(&store.world, store.slots.get(store.base..)?);
        let successor = match &instruction.quick {
            QuickOp::Test(test) => usize::from(test.get(memory)? == 0),
            QuickOp::Assign(to, value) => {
                let (cell, raw) =
                    (to.index.below(to.length, memory)?, value.within(to.declared, memory)?);
                to.cells.set(cell, raw, &mut store.world, &mut store.slots[store.base..]);
                0
            }
            QuickOp::AssignAll(cells) => store.assign_all(cells).map(|()| 0)?,
            QuickOp::Receive(to) => {
                let cell = to
                    .index
                    .below(to.length, memory)
                    .filter(|_| to.declared.contains(store.returned))?;
                to.cells.set(
                    cell,
                    store.returned,
                    &mut store.world,
                    &mut store.slots[store.base..],
                );
                0
            }
            QuickOp::Require(test) => (test.get(memory)? != 0).then_some(0)?,
            &QuickOp::Call { function, slots, ref arguments } => {
                return store.push_frame(slots, arguments).map(|()| Flow::Call(function));
            }
            QuickOp::Return(None) => return Some(Flow::Return(None)),
            QuickOp::Return(Some((value, declared))) => {
                return Some(Flow::Return(Some(value.within(*declared, memory)?)));
            }
            QuickOp::Emit(number) => {
                let Op::EmitIndexed(event) = &instruction.op else { return None };
                let event = event.letters[number.get(memory)? as usize];
                return self.emit(event, instruction.next[0], store).ok();
            }
            QuickOp::Choose(_) => {
                return if let Op::Choose(choice) = instruction.op {
                    Some(Flow::Choose(choice))
                } else {
                    None
                };
            }
            QuickOp::Skip => 0,
            QuickOp::None => return None,
        };
        Some(Flow::Next(instruction.next[successor]))
    }

    #[inline(never)]
    pub(super) fn execute_exactly(&self, pc: Pc, store: &mut Store) -> Result<Flow, Halt> {
        let (instruction, scope) = (self.at(pc), self.scope(store));
        match &instruction.op {
            Op::Assign(target, value) => {
                let holder = scope.locate(target)?;
                let raw = scope.value(value, self.type_of(target), holder)?;
                self.put(holder, raw, store);
            }
            Op::AssignAll(cells) => {
                let mut values = SmallVec::<[_; 16]>::new();
                for (target, value) in cells {
                    let holder = scope.locate(target)?;
                    values.push((holder, scope.value(value, self.type_of(target), holder)?));
                }
                values.into_iter().for_each(|(holder, raw)| self.put(holder, raw, store));
            }
            Op::Receive(Some(target)) => {
                let (of, declared) = (scope.locate(target)?, self.type_of(target));
                if !declared.contains(store.returned) {
                    return Err(Fault::Range { value: store.returned.into(), declared, of }.into());
                }
                self.put(of, store.returned, store);
            }
            &Op::Call { function, ref arguments } => {
                let (callee, top) = (&self.functions[function], store.slots.len());
                for (&local, argument) in callee.parameters.iter().zip(arguments) {
                    let declared = self.locals[local].declared;
                    let raw = self.scope(store).value(argument, declared, Holder::Local(local))?;
                    store.slots.push(raw);
                }
                store.slots.resize(top + callee.slots, 0);
                return Ok(Flow::Call(function));
            }
            Op::Test(test) => {
                return Ok(Flow::Next(instruction.next[usize::from(!scope.holds(test)?)]));
            }
            &Op::Emit(event) => return self.emit(event, instruction.next[0], store),
            Op::EmitIndexed(indexed) => {
                return self.emit(self.event(indexed, scope)?, instruction.next[0], store);
            }
            Op::Assert(test) if !scope.holds(test)? => return Err(Fault::Assertion.into()),
            Op::Assume(test) if !scope.holds(test)? => return Err(Halt::Excused),
            Op::Assert(_) | Op::Assume(_) | Op::Receive(None) | Op::Skip => {}
            Op::Unmatched(_) => return Err(Fault::Unmatched.into()),
            Op::Return(value) => {
                let Some(declared) = self.functions[instruction.function].result else {
                    return Ok(Flow::Return(None));
                };
                let value = value.as_ref().ok_or(Fault::NoResult)?;
                let raw = scope.value(value, declared, Holder::Result)?;
                return Ok(Flow::Return(Some(raw)));
            }
            &Op::Choose(choice) => return Ok(Flow::Choose(choice)),
        }
        Ok(Flow::Next(instruction.next[0]))
    }

    fn event(&self, indexed: &IndexedEvent, scope: Scope) -> Result<Letter, Halt> {
        let (mut values, mut number) = (SmallVec::<[_; 4]>::new(), Some(0));
        for &(ref index, named) in &indexed.indexes {
            let raw = scope.number(index)?;
            values.push((named.kind, raw));
            number = (number.filter(|_| named.contains(raw)))
                .map(|number| number * named.count() + raw.abs_diff(named.low) as usize);
        }
        let mentioned = || {
            let name = self.event_name(&indexed.name, values.iter().copied());
            self.events.get_index_of(&name).map(Letter::new)
        };
        let letter = number.map(|number| indexed.letters[number]).or_else(mentioned);
        Ok(letter.or(indexed.other).expect("the indexes keep to their types"))
    }

    fn emit(&self, event: Letter, next: Pc, store: &mut Store) -> Result<Flow, Halt> {
        for monitor in self.monitors() {
            if let Some(item) = monitor.broken(monitor.after(monitor.state(&store.world), event)) {
                return Err(Fault::Forbidden { item, event }.into());
            }
        }
        for monitor in self.monitors() {
            let state = monitor.after(monitor.state(&store.world), event);
            monitor.field.set(&mut store.world, 0, state as i64);
        }
        Ok(Flow::Emit(event, next))
    }

    pub(super) fn get(&self, holder: Holder, store: &Store) -> i64 {
        match holder {
            Holder::Local(local) => store.slots[store.base + self.locals[local].slot],
            Holder::Global(global, cell) => self.globals[global].field.get(&store.world, cell),
            Holder::Result => store.returned,
        }
    }

    pub(super) fn put(&self, holder: Holder, raw: i64, store: &mut Store) {
        match holder {
            Holder::Local(local) => store.slots[store.base + self.locals[local].slot] = raw,
            Holder::Global(global, cell) => {
                self.globals[global].field.set(&mut store.world, cell, raw);
            }
            Holder::Result => store.returned = raw,
        }
    }

    /// Whether prover wins if `main` returns in `world`.
    pub(crate) fn accepts(&self, world: &[u64]) -> bool {
        self.monitor.as_ref().is_none_or(|monitor| monitor.accepts(monitor.state(world)))
    }
}
