//! The trait that every kind of input implements.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use super::{Edit, NamedEdit, Turn};
use crate::arena::Arena;
use crate::budget::{Budget, Exhausted};
use crate::format::diagnostic::Diagnostic;
use crate::game::ensure::Ensure;
use crate::game::{Game, Player};
use crate::program::Program;

/// A game in its author's terms. Making one solves and compiles nothing.
pub(crate) trait Board: Debug + Send + Sync {
    fn title(&self) -> Option<&str>;

    fn description(&self) -> Option<&str>;

    /// Whether the author has given `player` anything to choose.
    fn has_choice(&self, player: Player) -> bool;

    /// What prover owes on every play.
    fn ensure(&self) -> Option<&Arc<Ensure>>;

    /// What [`crate::solve::pushdown`] solves. Rules without `ensure` have a solver of their own.
    fn arena(&self) -> Option<&Arena>;

    fn start(&self, budget: &Budget) -> Result<Turn, Exhausted>;

    /// The turn at the position that `text` spells; `None` if it spells none.
    fn start_from(&self, text: &str, budget: &Budget) -> Result<Option<Turn>, Exhausted>;

    /// The rules, if the author wrote rules.
    fn rules(&self) -> Option<&Arc<Game>> {
        None
    }

    /// The program, if the author wrote one.
    fn program(&self) -> Option<&Arc<Program>> {
        None
    }

    /// The whole game as rules, and the warnings that only this work can find. `progress` counts the
    /// positions so far. The error holds an [`Exhausted`] for a spent budget.
    fn whole(
        &self,
        budget: &Budget,
        progress: &AtomicUsize,
    ) -> anyhow::Result<(Arc<Game>, Vec<Diagnostic>)>;

    /// The text of a file that opens as this board.
    fn text(&self) -> String;

    /// The edits that are few enough to offer as a list.
    fn listed_edits(&self) -> Vec<Edit>;

    /// The board after `edits`. They may leave a non-terminal without rules, or a faulty program.
    fn edited(&self, edits: &[Edit]) -> anyhow::Result<Arc<dyn Board>>;

    /// The player from whom `edit` takes an option or a choice.
    fn restricted_by(&self, edit: &Edit) -> Option<Player>;

    /// What to do, as in `switch off X → a Y`.
    fn describe_edit(&self, edit: &Edit) -> String;

    /// `None` for an edit of another kind of board.
    fn name_edit(&self, edit: &Edit) -> Option<NamedEdit>;

    /// `None` if what `named` names is gone, is as the edit would make it, or is among those `made`.
    fn find_edit(&self, named: &NamedEdit, made: &[Edit]) -> Option<Edit>;
}
