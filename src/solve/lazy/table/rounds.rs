//! A table indexed by round. Its entries are approximants under one assignment each, which gives
//! winning rounds without formulas.

use std::sync::Arc;

use super::fixpoint::Table;
use super::proof;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, StateSet, Symbol};
use crate::solve::lazy::families::{Values, suits_bitmaps};
use crate::solve::{Attractor, Proof};

/// The table starts afresh when its questions have had this many symbols.
const MOST_ASKED: usize = 1 << 19;

pub(crate) struct Rounds {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    table: Option<Table>,
    symbols: usize,
}

impl Rounds {
    pub(crate) fn new(game: Arc<Game>, attractor: Arc<Attractor>) -> Self {
        Rounds { game, attractor, table: None, symbols: 0 }
    }

    pub(crate) fn clear(&mut self) {
        (self.table, self.symbols) = (None, 0);
    }

    /// Refuter's proof, if she wins `form` with the approximants of `round`.
    pub(crate) fn proof(
        &mut self,
        states: &StateSet,
        form: &[Symbol],
        round: u32,
        meter: &mut Meter,
    ) -> Result<Option<Proof>, Exhausted> {
        if self.symbols > MOST_ASKED {
            self.clear();
        }
        self.symbols += 1 + form.len();
        let table = match &mut self.table {
            Some(table) => table,
            none => {
                let values = Values::unbounded(&self.game, suits_bitmaps(&self.game), meter)?;
                none.insert(Table::new(self.game.clone(), self.attractor.clone(), values))
            }
        };
        let root = table.ask(states, form, Some(round), meter)?;
        loop {
            match table.verdict(&root) {
                Some(Player::Refuter) => return proof::extract(table, &root, meter).map(Some),
                Some(Player::Prover) => return Ok(None),
                None => table.advance(&[&root], meter)?,
            }
        }
    }
}
