//! A strategy as a machine with a stack, which watches a play and names the winner's options.
//!
//! It sees only what happens at choices of two options or more, at calls and at returns. It knows
//! nothing of positions, so it means the same however they are encoded.

use crate::arena::Effect;
use crate::game::{Player, Stack, id_type};

id_type!(
    /// An index into [`Controller::actions`].
    Step
);
id_type!(
    /// An index into [`Controller::tables`].
    Table
);

impl Step {
    /// Its action is [`Action::Free`].
    pub(crate) const FREE: Step = Step(0);
}

/// What a return tells the caller's table.
pub(crate) type Label = u32;

/// Calls of one group promise that each of their tables is good for a return from any of them. That
/// lets the verifier follow them together.
pub(crate) type Group = u32;

/// What the controller expects next, and what it then does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// From here on the winner takes her first option everywhere.
    Free,
    /// The winner's choice.
    Choose { option: u32, next: Step },
    /// The loser's choice, with the next step for each option.
    Await(Box<[Step]>),
    /// Pushes `table`.
    Call { enter: Step, table: Table, group: Option<Group> },
    /// Pops a table, and looks the next step up in it.
    Return(Label),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Controller {
    pub(crate) winner: Player,
    pub(crate) actions: Vec<Action>,
    /// Each in order of its labels. A label that is missing leads to [`Step::FREE`].
    pub(crate) tables: Vec<Vec<(Label, Step)>>,
    pub(crate) start: Step,
    /// For the frames of the first configuration, from the top down. Missing ones are empty.
    pub(crate) stack: Vec<Table>,
}

/// A controller's state during a play.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Memory {
    pub(crate) step: Step,
    pub(super) tables: Stack<Table>,
}

impl Memory {
    /// Within one call, for which the controller has pushed `top`.
    pub(crate) fn new(step: Step, top: Option<Table>) -> Self {
        let mut tables = Stack::default();
        top.into_iter().for_each(|table| tables.push(table));
        Memory { step, tables }
    }

    pub(crate) fn top(&self) -> Option<Table> {
        self.tables.top().copied()
    }
}

impl Controller {
    /// For a winner whose options do not matter.
    pub(crate) fn free(winner: Player) -> Self {
        Controller {
            winner,
            actions: vec![Action::Free],
            tables: Vec::new(),
            start: Step::FREE,
            stack: Vec::new(),
        }
    }

    pub(crate) fn action(&self, step: Step) -> &Action {
        &self.actions[step.index()]
    }

    pub(crate) fn look_up(&self, table: Option<Table>, label: Label) -> Step {
        let entries = table.map_or(&[][..], |table| &self.tables[table.index()]);
        entries.binary_search_by_key(&label, |entry| entry.0).map_or(Step::FREE, |at| entries[at].1)
    }

    pub(crate) fn first_memory(&self) -> Memory {
        let mut tables = Stack::default();
        self.stack.iter().rev().for_each(|&table| tables.push(table));
        Memory { step: self.start, tables }
    }

    /// The winner's option, where she has several.
    pub(crate) fn option(&self, step: Step) -> usize {
        if let Action::Choose { option, .. } = *self.action(step) { option as usize } else { 0 }
    }

    /// Follows a choice of two options or more.
    pub(crate) fn see_choice(&self, memory: &mut Memory, option: usize) {
        memory.step = match self.action(memory.step) {
            Action::Choose { next, .. } => *next,
            Action::Await(next) => next[option],
            _ => Step::FREE,
        };
    }

    pub(crate) fn see_effect(&self, memory: &mut Memory, effect: Effect) {
        match (effect, self.action(memory.step)) {
            (Effect::None, _) => {}
            (Effect::Push, &Action::Call { enter, table, .. }) => {
                memory.tables.push(table);
                memory.step = enter;
            }
            (Effect::Pop, &Action::Return(label)) => {
                memory.step = self.look_up(memory.tables.top().copied(), label);
                memory.tables = memory.tables.below();
            }
            _ => *memory = Memory { step: Step::FREE, tables: Stack::default() },
        }
    }
}
