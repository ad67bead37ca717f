//! Instructions in a form that runs fast, on 64 bits.
//!
//! Constants are folded, and variables are bit fields and slots. Each operator is a closure that
//! reads its simple operands in place. Nothing here knows of faults: on any trouble it gives `None`
//! and has changed nothing, and the instruction is run again exactly.

use std::fmt;

use super::value::Type;
use super::world::Field;

/// What an expression can see.
pub(super) struct Memory<'a> {
    pub(super) world: &'a [u64],
    pub(super) locals: &'a [i64],
    /// Gives the result of a function for some arguments.
    pub(super) call: &'a dyn Fn(usize, &[i64]) -> Option<i64>,
}

impl<'a> Memory<'a> {
    /// For expressions that hold no call.
    #[inline]
    pub(super) fn new(world: &'a [u64], locals: &'a [i64]) -> Self {
        Memory { world, locals, call: &|_, _| None }
    }
}

type Calculation = Box<dyn Fn(&Memory) -> Option<i64> + Send + Sync>;

/// An expression.
#[repr(u8)]
pub(super) enum Quick {
    Constant(i64),
    Slot(usize),
    /// A cell of a global, at the index that a slot holds.
    CellAtSlot {
        field: Field,
        length: usize,
        slot: usize,
    },
    Global(Field),
    Calculated(Calculation),
}

impl Quick {
    pub(super) fn new(
        calculation: impl Fn(&Memory) -> Option<i64> + Send + Sync + 'static,
    ) -> Self {
        Quick::Calculated(Box::new(calculation))
    }

    #[inline(always)]
    pub(super) fn get(&self, memory: &Memory) -> Option<i64> {
        match *self {
            Quick::Constant(raw) => Some(raw),
            Quick::Slot(slot) => memory.locals.get(slot).copied(),
            Quick::CellAtSlot { ref field, length, slot } => {
                let cell = *memory.locals.get(slot)? as usize;
                (cell < length).then(|| field.get(memory.world, cell))
            }
            Quick::Global(ref field) => Some(field.get(memory.world, 0)),
            Quick::Calculated(ref calculation) => calculation(memory),
        }
    }

    #[inline(always)]
    pub(super) fn below(&self, length: usize, memory: &Memory) -> Option<usize> {
        self.get(memory).map(|raw| raw as usize).filter(|&index| index < length)
    }

    #[inline(always)]
    pub(super) fn within(&self, declared: Type, memory: &Memory) -> Option<i64> {
        self.get(memory).filter(|&raw| declared.contains(raw))
    }
}

impl fmt::Debug for Quick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Quick")
    }
}

/// Where a value is stored. A variable that is no array has one cell.
#[derive(Debug)]
pub(super) struct Destination {
    pub(super) cells: Cells,
    pub(super) length: usize,
    pub(super) index: Quick,
    pub(super) declared: Type,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Cells {
    /// From this one on.
    Slots(usize),
    Global(Field),
}

impl Cells {
    #[inline(always)]
    pub(super) fn set(&self, cell: usize, raw: i64, world: &mut [u64], locals: &mut [i64]) {
        match self {
            Cells::Slots(first) => locals[first + cell] = raw,
            Cells::Global(field) => field.set(world, cell, raw),
        }
    }
}

#[derive(Debug, Default)]
#[repr(u8)]
pub(super) enum QuickOp {
    Assign(Destination, Quick),
    AssignAll(Vec<(Destination, Quick)>),
    Receive(Destination),
    Test(Quick),
    /// An `assert` or an `assume`.
    Require(Quick),
    Call {
        function: usize,
        slots: usize,
        arguments: Vec<(Quick, Type)>,
    },
    Return(Option<(Quick, Type)>),
    /// The number of an indexed event among its letters.
    Emit(Quick),
    /// The `where` of a choice.
    Choose(Quick),
    Skip,
    /// It is always run exactly.
    #[default]
    None,
}
