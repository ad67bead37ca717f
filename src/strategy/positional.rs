//! Prover's positional strategy: the first rule after which she still wins.

use super::effort::STEPS_PER_RULE;
use super::{Plan, Strategist};
use crate::budget::{Budget, Exhausted};
use crate::game::{Goal, NonTerminal, Player, Position};

impl Strategist {
    /// Rules that can end sooner come first, so that she finishes a play when she safely can.
    pub(super) fn safe_rule(
        &mut self,
        position: &Position,
        x: NonTerminal,
        plan: &Plan,
        budget: &Budget,
    ) -> Result<(usize, String), Exhausted> {
        let game = self.game().clone();
        let rules = game.grammar.rules(x);
        let lengths = self.lengths(&[Player::Refuter, Player::Prover], budget)?;
        let mut order: Vec<_> = (0..rules.len()).collect();
        order.sort_by_cached_key(|&rule| lengths.of_form(&rules[rule]).ok_or(()));
        let mut losing = None;
        for rule in order {
            let next = position.after(&game, rule);
            let winner = match plan.after(&game, position, rule) {
                Some(_) => Some(Player::Prover),
                None => budget.attempt(STEPS_PER_RULE, |part| self.oracle.winner(&next, part))?,
            };
            match winner {
                Some(Player::Prover) => {
                    let instead =
                        losing.map(|rule| format!(" {} would lose.", game.spell_rule(x, rule)));
                    let (played, effect) = (game.spell_rule(x, rule), self.effect(&next));
                    return Ok((
                        rule,
                        format!("{played} {effect}.{}", instead.unwrap_or_default()),
                    ));
                }
                Some(Player::Refuter) => losing = losing.or(Some(rule)),
                None => {}
            }
        }
        unreachable!("prover's proof covers one of her rules")
    }

    /// Why `next`, which prover wins, is safe.
    fn effect(&self, next: &Position) -> &'static str {
        let attractor = self.oracle.attractor();
        let mut rest = next.rest().iter().filter_map(|symbol| symbol.non_terminal());
        match (next.rest().is_empty(), self.game().goal) {
            (true, Goal::Accept) => "ends the play in a rejected word",
            (true, Goal::Reject | Goal::Terminate) => "ends the play in an accepted word",
            _ if rest.any(|x| attractor.level(x).is_none()) => {
                "is safe: after it refuter cannot force the play to end"
            }
            (false, Goal::Accept) => "is safe: after it refuter cannot force an accepted word",
            (false, Goal::Reject | Goal::Terminate) => {
                "is safe: after it refuter cannot force a rejected word"
            }
        }
    }
}
