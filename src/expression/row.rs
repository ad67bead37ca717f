//! The values that an expression is evaluated on.
//!
//! A row keeps the globals packed, and knows its program. So a large array costs little, and one
//! expression can be tried on rows of the same source under different settings.

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::program::code::{Local, Pc};
use crate::program::{Program, Store};

/// Where a variable is kept, by its index among those of its sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Home {
    Local(usize),
    /// An entry of a `using` list.
    Seen(usize),
    /// A value that the hole has picked already, or is trying.
    Picked(usize),
    Global(usize),
    Table(usize),
    Constant(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    program: Arc<Program>,
    /// The locals, or the values of a `using` list.
    slots: Rc<[i64]>,
    world: Rc<[u64]>,
    picked: SmallVec<[i64; 2]>,
}

impl Row {
    /// What code at `pc` can read of `store`.
    pub(crate) fn at(program: &Arc<Program>, pc: Pc, store: &Store) -> Self {
        let readable = |local: &Local| match local.is_hidden {
            true => 0,
            false => store.locals()[local.slot],
        };
        let slots = program.scope_at(pc).into_iter().map(readable).collect();
        let mut world = store.world.clone();
        program.monitors().for_each(|monitor| monitor.field.set(&mut world, 0, 0));
        Row { program: program.clone(), slots, world: world.into(), picked: SmallVec::new() }
    }

    /// What a blind hole can read, if its list has these values.
    pub(crate) fn of_list(program: &Arc<Program>, seen: &[i64]) -> Self {
        let (world, picked) = Default::default();
        Row { program: program.clone(), slots: seen.into(), world, picked }
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    /// The values of the `using` list, for a row [`Self::of_list`].
    pub(crate) fn list(&self) -> &[i64] {
        &self.slots
    }

    pub(crate) fn with_picked(&self, value: i64) -> Self {
        let mut row = self.clone();
        row.picked.push(value);
        row
    }

    /// The row with another value for a global that is no array.
    pub(crate) fn with_global(mut self, global: usize, value: i64) -> Self {
        self.program.globals[global].field.set(Rc::make_mut(&mut self.world), 0, value);
        self
    }

    pub(crate) fn with_slot(mut self, slot: usize, value: i64) -> Self {
        Rc::make_mut(&mut self.slots)[slot] = value;
        self
    }

    #[inline]
    pub(super) fn get(&self, home: Home, cell: usize) -> i64 {
        let program = &*self.program;
        match home {
            Home::Local(local) => self.slots[program.locals[local].slot + cell],
            Home::Seen(index) => self.slots[index],
            Home::Picked(index) => self.picked[index],
            Home::Global(global) => program.globals[global].field.get(&self.world, cell),
            Home::Table(table) => program.tables[table].values[cell],
            Home::Constant(constant) => program.constants[constant].value.raw(),
        }
    }

    pub(super) fn shape(&self, home: Home) -> &[usize] {
        match home {
            Home::Local(local) => &self.program.locals[local].shape,
            Home::Global(global) => &self.program.globals[global].shape,
            Home::Table(table) => &self.program.tables[table].shape,
            Home::Seen(_) | Home::Picked(_) | Home::Constant(_) => &[],
        }
    }

    /// The steps that it takes to copy or compare.
    pub(crate) fn size(&self) -> usize {
        self.slots.len() + self.world.len()
    }

    fn is_of_same_program(&self, other: &Row) -> bool {
        Arc::ptr_eq(&self.program, &other.program)
    }
}

impl PartialEq for Row {
    fn eq(&self, other: &Self) -> bool {
        self.is_of_same_program(other)
            && (&self.slots, &self.world, &self.picked)
                == (&other.slots, &other.world, &other.picked)
    }
}

impl Eq for Row {}

impl Hash for Row {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.slots, &self.world, &self.picked).hash(state);
    }
}

/// Which cells of the globals differ between some rows, found without unpacking them all.
pub(super) struct Variation<'r> {
    first: &'r Row,
    /// The bits that differ from the first row's; `None` if the rows are of several programs.
    changed: Option<Vec<u64>>,
}

impl<'r> Variation<'r> {
    pub(super) fn new(rows: &[&'r Row]) -> Self {
        let (first, mut changed) = (rows[0], vec![0; rows[0].world.len()]);
        for row in rows {
            let differences = first.world.iter().zip(&*row.world).map(|(own, other)| own ^ other);
            changed.iter_mut().zip(differences).for_each(|(bits, more)| *bits |= more);
        }
        let is_one_program = rows.iter().all(|row| row.is_of_same_program(first));
        Variation { first, changed: is_one_program.then_some(changed) }
    }

    /// False only if the cell is the same in all rows.
    pub(super) fn may_vary(&self, home: Home, cell: usize) -> bool {
        let (Home::Global(global), Some(changed)) = (home, &self.changed) else { return true };
        let global = &self.first.program.globals[global];
        global.field.get(changed, cell) != global.declared.low
    }
}
