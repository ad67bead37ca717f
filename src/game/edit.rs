//! Single changes to a game, for asking what if.

use super::{Game, NonTerminal, State, Symbol, Transition};

/// Indexes are those of the unedited game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edit {
    SwapOwner(NonTerminal),
    DropRule(NonTerminal, usize),
    DropTransition(usize),
    ToggleAccepting(State),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} would have no rule left, and every non-terminal needs one")]
pub(crate) struct NoRuleLeft(String);

impl Edit {
    /// What to do, as in `switch off X → a Y`.
    pub(crate) fn describe(self, game: &Game) -> String {
        match self {
            Edit::SwapOwner(x) => {
                format!(
                    "give {} to {}",
                    game.spell_non_terminal(x),
                    game.grammar.owner(x).opponent()
                )
            }
            Edit::DropRule(x, rule) => without(game, x, rule),
            Edit::DropTransition(index) => {
                let Transition { source, label, target } = game.automaton.transitions()[index];
                let label = game.spell_label(label);
                let (source, target) = (game.spell_state(source), game.spell_state(target));
                format!("switch off the transition {source} ─{label}→ {target}")
            }
            Edit::ToggleAccepting(state) => {
                let not = if game.automaton.accepting().contains(state) { "not " } else { "" };
                format!("make {} {not}accepting", game.spell_state(state))
            }
        }
    }
}

/// Switching a rule off, as a change to what the author wrote.
fn without(game: &Game, x: NonTerminal, rule: usize) -> String {
    let part = game.spell_non_terminal(x);
    match &game.grammar.rules(x)[rule][..] {
        _ if !game.is_helper(x) => format!("switch off {}", game.spell_rule(x, rule)),
        [] => format!("do not let {part} be empty"),
        _ if game.is_optional(x) => format!("leave out {part}"),
        // A repetition comes back to itself after each of its alternatives.
        [once @ .., last] if *last == Symbol::NonTerminal(x) && !once.is_empty() => {
            format!("take {} out of {part}", game.spell_form(once))
        }
        _ => format!("take {} out of {part}", game.spell_right_side(x, rule)),
    }
}

impl Game {
    /// The game after `edits`, of which none may be given twice. Non-terminals, letters and states
    /// keep their ids; rules and transitions close up.
    pub(crate) fn edited(&self, edits: &[Edit]) -> Result<Game, NoRuleLeft> {
        let mut game = self.clone();
        let mut accepting = self.automaton.accepting().clone();
        let (mut rules, mut transitions) = (Vec::new(), Vec::new());
        for &edit in edits {
            match edit {
                Edit::SwapOwner(x) => {
                    // The parts of a grammar's rule belong to the owner of the rule.
                    let is_part = |y| self.is_helper(y) && self.host(y, 0).0 == x;
                    for y in self.grammar.non_terminals().filter(|&y| y == x || is_part(y)) {
                        game.grammar.definition_mut(y).owner = self.grammar.owner(x).opponent();
                    }
                }
                Edit::DropRule(x, rule) => rules.push((x, rule)),
                Edit::DropTransition(index) => transitions.push(index),
                Edit::ToggleAccepting(state) if accepting.contains(state) => {
                    accepting.remove(state)
                }
                Edit::ToggleAccepting(state) => _ = accepting.insert(state),
            }
        }
        rules.sort_unstable();
        for (x, rule) in rules.into_iter().rev() {
            game.dropped.push((x, rule));
            let left = &mut game.grammar.definition_mut(x).rules;
            left.remove(rule);
            if left.is_empty() {
                return Err(NoRuleLeft(self.spell_non_terminal(x).into_owned()));
            }
        }
        if !transitions.is_empty() || accepting != *self.automaton.accepting() {
            let all = self.automaton.transitions().iter().enumerate();
            let kept = all.filter(|(index, _)| !transitions.contains(index)).map(|(_, &kept)| kept);
            game.automaton = (self.automaton.with(accepting, kept.collect()))
                .expect("fewer transitions have a smaller closure");
            (game.pattern, game.aim) = (None, None);
        }
        Ok(game)
    }

    /// The index that a rule of `x` had before any edit.
    pub(crate) fn unedited_rule(&self, x: NonTerminal, rule: usize) -> usize {
        let dropped = self.dropped.iter().rev().filter(|&&(y, _)| y == x);
        dropped.fold(rule, |rule, &(_, gone)| rule + usize::from(gone <= rule))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_rule_is_described_in_full() {
        let long = ["a"; 40].join(" ");
        let game = Game::builder().start("X").refuter("X", [&long]).regex("a").build().unwrap();
        let described = Edit::DropRule(NonTerminal::new(0), 0).describe(&game);
        assert_eq!(described, format!("switch off X → {long}"));
    }

    #[test]
    fn edits_use_the_indexes_of_the_unedited_game() {
        let game = Game::from_ron(
            r#"Game(start: "X", refuter: {"X": ["a", "b", "c"]}, language: Regex("a | b | c"))"#,
        )
        .unwrap();
        let x = NonTerminal::new(0);
        let mut edits = vec![Edit::DropRule(x, 0), Edit::DropRule(x, 1), Edit::SwapOwner(x)];
        let edited = game.edited(&edits).unwrap();
        assert_eq!(edited.spell_rule(x, 0), "X → c");
        assert_eq!(edited.unedited_rule(x, 0), 2);
        assert_eq!(edited.grammar.owner(x), crate::Player::Prover);
        assert_eq!(edited.pattern, game.pattern);
        assert_eq!(game.edited(&[Edit::DropTransition(0)]).unwrap().pattern, None);
        edits.push(Edit::DropRule(x, 2));
        assert_eq!(game.edited(&edits).unwrap_err(), NoRuleLeft("X".to_owned()));
    }
}
