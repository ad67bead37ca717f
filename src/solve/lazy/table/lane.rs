//! The table as a lane of the race.

use std::sync::Arc;

use super::fixpoint::{Root, Table};
use super::proof;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player};
use crate::solve::lazy::families::{Representation, Subsets, Values};
use crate::solve::lazy::race::{Board, Lane};
use crate::solve::{Attractor, Proof};

/// The forms of old questions stay in a table, which starts afresh after this many symbols.
const MOST_ASKED: usize = 1 << 19;
/// A lane that another can stand in for gives up when its families take this many bytes, so that it
/// does not use up the other's memory.
const MOST_BYTES: usize = 192 << 20;

/// A table that is made when it is first needed, and the current board's questions in it.
pub(crate) struct Asked {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    representation: Representation,
    subsets: Subsets,
    table: Option<Table>,
    /// `None` for a question that was answered before it came to the table.
    roots: Vec<Option<Root>>,
    symbols: usize,
}

impl Asked {
    pub(crate) fn new(
        game: Arc<Game>,
        attractor: Arc<Attractor>,
        representation: Representation,
    ) -> Self {
        let (subsets, table, roots, symbols) = Default::default();
        Asked { game, attractor, representation, subsets, table, roots, symbols }
    }

    pub(crate) fn clear(&mut self) {
        *self = Asked::new(self.game.clone(), self.attractor.clone(), self.representation);
    }

    pub(crate) fn begin(&mut self) {
        self.roots.clear();
        if self.symbols > MOST_ASKED {
            self.clear();
        }
    }

    /// Calls `work` on the open questions, each with its place on the board, and posts the table's
    /// verdicts, until none is open or the lane gives up.
    pub(crate) fn run(
        &mut self,
        board: &Board,
        meter: &mut Meter,
        mut work: impl FnMut(&mut Table, &[(usize, &Root)], &mut Meter) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        if self.table.is_none() {
            let values = Values::new(&self.game, self.representation, &mut self.subsets, meter)?;
            self.table = values.map(|it| Table::new(self.game.clone(), self.attractor.clone(), it));
        }
        let Some(table) = &mut self.table else { return Ok(()) };
        for (question, form) in board.questions.iter().enumerate().skip(self.roots.len()) {
            let root = board.is_open(question).then(|| table.ask(board.states, form, None, meter));
            self.roots.push(root.transpose()?);
            self.symbols += 1 + form.len();
        }
        // On a nondeterministic automaton, only obstacles never give up. Otherwise it is the search.
        let is_last_resort = self.representation == Representation::Obstacles
            && !self.game.automaton.is_deterministic();
        let roots = self.roots.iter().enumerate();
        let mut open =
            Vec::from_iter(roots.filter_map(|(question, root)| Some((question, root.as_ref()?))));
        let mut outcome = Ok(());
        loop {
            open.retain(|&(question, root)| {
                table.verdict(root).inspect(|&winner| board.post(question, winner));
                board.is_open(question)
            });
            if open.is_empty() || outcome.is_err() {
                return outcome;
            }
            if !is_last_resort && table.values().bytes() > MOST_BYTES {
                self.clear();
                return Ok(());
            }
            outcome = work(table, &open, meter);
        }
    }

    /// The table, and the root of a board's only question, once that has been answered here.
    pub(crate) fn answered(&self) -> (&Table, &Root) {
        let root = self.roots.first().and_then(Option::as_ref);
        self.table.as_ref().zip(root).expect("the lane has answered its one question")
    }

    /// The proof of the table's own verdict on that question.
    pub(crate) fn proof(&self, meter: &mut Meter) -> Result<Proof, Exhausted> {
        let (table, root) = self.answered();
        proof::extract(table, root, meter)
    }
}

/// Expands every entry that a question needs.
pub(crate) struct TableLane(pub(crate) Asked);

impl Lane for TableLane {
    fn begin(&mut self) {
        self.0.begin();
    }

    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        self.0.run(board, meter, |table, open, meter| {
            table.advance(&Vec::from_iter(open.iter().map(|&(_, root)| root)), meter)
        })
    }

    fn proof(&mut self, _: Player, meter: &mut Meter) -> Result<Proof, Exhausted> {
        self.0.proof(meter)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}
