//! A win of refuter's: its distance, one play of it, and the overview that tells that play.

use super::guide::Guide;
use super::overview::Overview;
use super::reasons::{Wording, long_win, refuters_win};
use crate::analysis::witness::{Chart, Counterexample, LongPlay};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Letter, Position};
use crate::strategy::{Distance, Plan, Strategist};

/// The unit of effort for what an explanation can do without: some tens of milliseconds.
const STEPS: u64 = 1 << 24;
/// A longer play is told by its repeated parts, and a longer word is not written down.
const MOST_MOVES: usize = 100_000;
const MOST_LETTERS: usize = 100_000;

/// The moves of a play, each as the index of its rule.
type Rules = Vec<usize>;

pub(super) struct Win {
    pub(super) distance: Distance,
    pub(super) word: Option<Vec<Letter>>,
    /// Her shortest strategy, if it was found.
    pub(super) guide: Option<Guide>,
}

impl Win {
    pub(super) fn with_overview(
        wording: &Wording,
        strategist: &mut Strategist,
        position: &Position,
        plan: &Plan,
        budget: &Budget,
    ) -> Result<(Overview, Win), Exhausted> {
        let game = strategist.game().clone();
        let (distance, rules, guide) =
            Self::best_play(wording, strategist, position, plan, budget)?;
        let play = budget.attempt(4 * STEPS, |part| {
            let played = |rules: &[usize]| {
                Counterexample::new(&game, &wording.settled, position, rules, &mut part.meter())
            };
            rules.as_deref().map(played).transpose()
        })?;
        if let Some(play) = play.flatten() {
            let overview = refuters_win(wording, strategist, &distance, &play, budget)?;
            return Ok((overview, Win { distance, word: Some(play.word), guide }));
        }
        let in_parts =
            |part: &Budget| LongPlay::new(&game, plan.proof(), position, &mut part.meter());
        let play = budget.attempt(16 * STEPS, in_parts)?.flatten();
        let word = play.as_ref().filter(|play| play.whole().length <= MOST_LETTERS.into());
        let word = word.map(|play| play.letters().collect());
        Ok((long_win(wording, &distance, play.as_ref()), Win { distance, word, guide }))
    }

    /// The distance, the rules of a play against the best defence unless it is very long, and her
    /// shortest strategy.
    fn best_play(
        wording: &Wording,
        strategist: &mut Strategist,
        position: &Position,
        plan: &Plan,
        budget: &Budget,
    ) -> Result<(Distance, Option<Rules>, Option<Guide>), Exhausted> {
        let (game, form) = (strategist.game().clone(), position.rest_form());
        let derive = |part: &Budget| {
            let meter = &mut part.meter();
            Chart::new(&game, position, &form, meter)?.shortest_win(MOST_MOVES, meter)
        };
        if !wording.prover_chooses {
            // A grammar's author waits for a string, and hardly cares for the fewest moves.
            let is_hurried = game.syntax().is_some();
            let shortest =
                budget.attempt(if is_hurried { STEPS } else { 4 * STEPS }, derive)?.flatten();
            let exact = shortest.is_some();
            if let Some(rules) =
                shortest.or_else(|| is_hurried.then(|| followed(&game, plan, position))?)
            {
                let distance = Distance { moves: rules.len().into(), exact };
                return Ok((distance, Some(rules.clone()), Some(Guide::Script(rules.into(), 0))));
            }
        }
        let distance = strategist.distance(position, budget)?.expect("refuter wins");
        let search = |part: &Budget| Guide::shortest(strategist, position, part);
        let guide = if distance.exact { budget.attempt(STEPS, search)? } else { None };
        let play = strategist.best_play(position, MOST_MOVES, budget)?;
        Ok((distance, play.filter(|it| it.is_complete).map(|it| it.rules), guide.flatten()))
    }
}

/// The rules of the one play that `plan` makes where prover has no choice, unless it is very long.
fn followed(game: &Game, plan: &Plan, position: &Position) -> Option<Vec<usize>> {
    let (mut plan, mut position, mut rules) = (plan.clone(), position.clone(), Vec::new());
    while position.leftmost().is_some() {
        let rule = plan.choose(game, &position).filter(|_| rules.len() < MOST_MOVES)?;
        (plan, position) = (plan.after(game, &position, rule)?, position.after(game, rule));
        rules.push(rule);
    }
    Some(rules)
}
