//! Prover's positional strategy: the first rule after which she still wins.

use super::effort::STEPS_PER_RULE;
use super::{Plan, Reason, Safety, Strategist};
use crate::budget::{Budget, Exhausted};
use crate::game::{Player, Position};

impl Strategist {
    /// Rules that can end sooner come first, so that she finishes a play when she safely can.
    pub(super) fn safe_rule(
        &mut self,
        position: &Position,
        plan: &Plan,
        budget: &Budget,
    ) -> Result<(usize, Reason), Exhausted> {
        let game = self.game().clone();
        let rules = position.moves(&game);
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
                    return Ok((rule, Reason::Safe { because: self.safety(&next), losing }));
                }
                Some(Player::Refuter) => losing = losing.or(Some(rule)),
                None => {}
            }
        }
        unreachable!("prover's proof covers one of her rules")
    }

    fn safety(&self, next: &Position) -> Safety {
        let mut rest = next.rest().iter().filter_map(|symbol| symbol.non_terminal());
        if next.rest().is_empty() {
            Safety::Ends
        } else if rest.any(|x| self.oracle.attractor().level(x).is_none()) {
            Safety::NoForcedEnd
        } else {
            Safety::NoForcedWin
        }
    }
}
