//! Which single edits change the winner.

use super::Analysis;
use super::by_proof::{self, Flips, Needed, STEPS_EACH, Scope};
use crate::board::{Board, Edit, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::game::edit::Edit as GameEdit;

/// The effort for all edited boards together, where each has to be solved afresh.
const STEPS: u64 = 1 << 28;

impl Analysis {
    /// The edits that change the winner of `turn`. An edited program has other turns, so for a
    /// program they are those that change the winner of its start.
    pub(crate) fn flips(
        &mut self,
        turn: &Turn,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Flips, Exhausted> {
        if let Some((strategist, (_, position))) = self.strategist().zip(turn.form()) {
            return by_proof::flips(&mut strategist.oracle, position, scope, budget);
        }
        self.flips_among(turn, candidates(&**self.board(), turn), scope, budget)
    }

    /// Those of `edits` that change the winner, found by solving each edited board.
    pub(crate) fn flips_among(
        &mut self,
        turn: &Turn,
        mut edits: Vec<Edit>,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Flips, Exhausted> {
        let form = turn.form().map(|(game, position)| game.write_form(&position.form()));
        let winner =
            if form.is_some() { self.winner(turn, budget)? } else { self.start_winner(budget)? };
        let (mut flips, all) = (Flips::default(), budget.part());
        // To restrict the loser, or to give the winner a choice, cannot help the loser.
        edits.retain(|edit| self.board().restricted_by(edit) != Some(winner.opponent()));
        for edit in edits {
            if scope == Scope::FirstFew && flips.edits.len() == Scope::FEW {
                flips.undecided += 1;
                continue;
            }
            let steps = (4 * STEPS_EACH).min(STEPS.saturating_sub(all.steps()));
            let solve = |part: &Budget| {
                edited_winner(&**self.board(), std::slice::from_ref(&edit), form.as_deref(), part)
            };
            match (steps > 0).then(|| all.attempt(steps, solve)).transpose()?.flatten() {
                None => flips.undecided += 1,
                Some(after) if after == Some(winner.opponent()) => flips.edits.push(edit),
                Some(_) => {}
            }
        }
        Ok(flips)
    }

    /// Rules of the winner's that are enough for her, none of which she can do without. `None` on a
    /// board with an arena.
    pub(crate) fn needed_rules(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Option<Needed>, Exhausted> {
        let both = self.strategist().zip(turn.form());
        both.map(|(strategist, (_, at))| by_proof::needed(strategist, at, budget)).transpose()
    }
}

/// Who wins `form`, or else the start, after `edits`; `None` if they leave no board.
pub(crate) fn edited_winner(
    board: &dyn Board,
    edits: &[Edit],
    form: Option<&str>,
    budget: &Budget,
) -> Result<Option<Player>, Exhausted> {
    // Making the board has no budget, and takes time in proportion to its file.
    budget.meter().spend(16 * board.program().map_or(1024, |program| program.text().len()))?;
    let Ok(edited) = board.edited(edits) else { return Ok(None) };
    let turn = form.map(|form| edited.start_from(form, budget)).transpose()?.flatten();
    let mut analysis = Analysis::new(edited);
    match turn {
        Some(turn) => analysis.winner(&turn, budget).map(Some),
        None => analysis.start_winner(budget).map(Some),
    }
}

/// The board's listed edits, and those of the choices that a form can reach.
fn candidates(board: &dyn Board, turn: &Turn) -> Vec<Edit> {
    let mut edits = board.listed_edits();
    if let Some((game, position)) = turn.form() {
        let mut choices = game.grammar.reachable_from(&position.rest_form());
        choices.retain(|&x| game.grammar.rules(x).len() > 1);
        let rules = |&x| (0..game.grammar.rules(x).len()).map(move |it| GameEdit::DropRule(x, it));
        let owners =
            choices.iter().filter(|&&x| !game.is_helper(x)).map(|&x| GameEdit::SwapOwner(x));
        edits.extend(choices.iter().rev().flat_map(rules).chain(owners).map(Edit::Game));
    }
    edits
}
