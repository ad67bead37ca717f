//! What one instruction does. The compiler and the debugger's machine both run on this.

use super::code::{Among, ChoiceId, Op, Pc, Program, Target};
use super::eval::{Fault, Holder, Scope};
use super::value::Type;

/// Where control goes after an instruction.
pub(crate) enum Flow {
    Next(Pc),
    /// The callee's frame has been pushed onto the slots.
    Call(usize),
    Return(Option<i64>),
    /// Nothing has happened yet: a player must choose.
    Choose(ChoiceId),
    /// An `assume` has failed.
    Excused,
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
}

impl Program {
    pub(crate) fn scope<'a>(&'a self, store: &'a Store) -> Scope<'a> {
        Scope { globals: &self.globals, world: &store.world, locals: store.locals() }
    }

    /// After a fault, the world and the locals are as they were.
    #[inline]
    pub(crate) fn execute(&self, pc: Pc, store: &mut Store) -> Result<Flow, Fault> {
        let (instruction, scope) = (self.at(pc), self.scope(store));
        match &instruction.op {
            Op::Assign(target, value) => {
                let (holder, declared) = self.locate(target, scope)?;
                let raw = scope.value(value, declared, holder)?;
                self.put(holder, raw, store);
            }
            Op::Receive(Some(target)) => {
                let (of, declared) = self.locate(target, scope)?;
                if !declared.contains(store.returned) {
                    return Err(Fault::Range { value: store.returned.into(), declared, of });
                }
                self.put(of, store.returned, store);
            }
            Op::Receive(None) => {}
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
            &Op::Emit(event) => {
                if let Some(monitor) = &self.monitor {
                    let state = monitor.after(monitor.state(&store.world), event);
                    monitor.field.set(&mut store.world, 0, state as i64);
                }
            }
            Op::Assert(test) if !scope.holds(test)? => return Err(Fault::Assertion),
            Op::Assume(test) if !scope.holds(test)? => return Ok(Flow::Excused),
            Op::Assert(_) | Op::Assume(_) => {}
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

    fn locate(&self, target: &Target, scope: Scope) -> Result<(Holder, Type), Fault> {
        Ok(match *target {
            Target::Local(local) => (Holder::Local(local), self.locals[local].declared),
            Target::Global(global, ref index) => {
                let cell = index.as_ref().map_or(Ok(0), |index| scope.cell(global, index))?;
                (Holder::Global(global, cell), self.globals[global].declared)
            }
        })
    }

    fn put(&self, holder: Holder, raw: i64, store: &mut Store) {
        match holder {
            Holder::Local(local) => store.slots[store.base + self.locals[local].slot] = raw,
            Holder::Global(global, cell) => {
                self.globals[global].field.set(&mut store.world, cell, raw);
            }
            Holder::Result => store.returned = raw,
        }
    }

    /// The legal options, in order. A fault in the test of any one is a fault of the statement,
    /// and leaves that option in the chosen variable.
    pub(crate) fn options(&self, choice: ChoiceId, store: &mut Store) -> Result<Vec<i64>, Fault> {
        let site = &self.choices[choice.index()];
        let all = site.options.low..=site.options.high;
        let Among::Values { local, test: Some(test), .. } = &site.among else {
            return Ok(all.collect());
        };
        let mut legal = Vec::new();
        for option in all {
            self.put(Holder::Local(*local), option, store);
            if self.scope(store).holds(test)? {
                legal.push(option);
            }
        }
        Ok(legal)
    }

    pub(crate) fn take(&self, choice: ChoiceId, option: i64, store: &mut Store) -> Pc {
        let site = &self.choices[choice.index()];
        match site.among {
            Among::Blocks(_) => self.at(site.pc).next[option as usize],
            Among::Values { local, .. } => {
                self.put(Holder::Local(local), option, store);
                self.at(site.pc).next[0]
            }
        }
    }

    /// Whether prover wins if `main` returns in `world`.
    pub(crate) fn accepts(&self, world: &[u64]) -> bool {
        self.monitor.as_ref().is_none_or(|monitor| monitor.accepts(monitor.state(world)))
    }
}
