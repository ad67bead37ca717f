//! The guided lane: a table that grows only where the play goes.
//!
//! While refuter does not win yet, the table's values give prover a rule to play everywhere: one
//! that refuter does not win. A *walk* plays these moves forwards, and expands the entries that it
//! runs into and no others. If it closes without reaching refuter's goal, it is a proof for prover.
//! So the table branches at refuter's choices, but at prover's only where her first choice fails.

mod proof;
mod simplicity;
mod walk;

use simplicity::Simplicity;
use walk::Walk;

use super::race::{Board, Lane};
use super::table::Asked;
use crate::budget::{Exhausted, Meter};
use crate::game::{Player, StateSets};
use crate::solve::Proof;

/// For each entry that the last sweep has found.
const STEPS_BETWEEN_SWEEPS: u64 = 256;

pub(super) struct Guided {
    asked: Asked,
    simplicity: Option<Simplicity>,
    /// Saves the walks from reading the same letters again.
    sets: StateSets,
    /// The last walk that closed.
    closed: Option<Walk>,
    /// The steps of the walks that do not borrow, and of those that do. They take turns: a borrowed
    /// call saves its own work, but may end in state sets that make more.
    spent: [u64; 2],
}

impl Guided {
    pub(super) fn new(asked: Asked) -> Self {
        Guided { asked, simplicity: None, sets: StateSets::default(), closed: None, spent: [0; 2] }
    }
}

impl Lane for Guided {
    fn begin(&mut self) {
        self.asked.begin();
        self.closed = None;
    }

    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        let Guided { asked, simplicity, sets, closed, spent } = self;
        let mut next_sweep = 0;
        asked.run(board, meter, |table, open, meter| {
            let simplicity =
                simplicity.get_or_insert_with(|| Simplicity::new(table.game(), table.attractor()));
            // A sweep costs as much as a small walk, so it waits until the work has caught up.
            if meter.steps() >= next_sweep {
                let needed =
                    table.sweep(&Vec::from_iter(open.iter().map(|(_, root)| root.entry)), meter)?;
                next_sweep = meter.steps() + STEPS_BETWEEN_SWEEPS * needed as u64;
            }
            for &(question, root) in open.iter().filter(|&&(question, _)| board.is_open(question)) {
                table.pass_on_changes(root, meter)?;
                if table.verdict(root).is_some() {
                    continue;
                }
                let (borrows, before) = (spent[1] <= spent[0], meter.steps());
                let outcome = Walk::closed(table, root, simplicity, sets, borrows, meter);
                spent[usize::from(borrows)] += meter.steps() - before;
                if let Some(walk) = outcome? {
                    *closed = Some(walk);
                    board.post(question, Player::Prover);
                }
            }
            Ok(())
        })
    }

    fn proof(&mut self, _: Player, meter: &mut Meter) -> Result<Proof, Exhausted> {
        match &self.closed {
            Some(walk) => proof::extract(walk, self.asked.answered().0, &self.sets, meter),
            None => self.asked.proof(meter),
        }
    }

    fn clear(&mut self) {
        self.asked.clear();
        (self.sets, self.closed, self.spent) = Default::default();
    }
}
