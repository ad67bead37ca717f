//! Conditions as lists of the very state sets that meet them. A rule is read from the left.

use std::collections::HashSet;

use super::{Checked, Grounds, Line, Logic, Set, WrittenClaim, bits, ends_safely};
use crate::budget::Meter;
use crate::game::{Game, Letter, Player, State, Symbol};

/// `None` is any state set.
type Condition = Option<HashSet<Set>>;

pub(super) struct Members<'a> {
    game: &'a Game,
    winner: Player,
    sets: Vec<Set>,
    meter: Meter,
}

impl<'a> Members<'a> {
    pub(super) fn new(game: &'a Game, winner: Player, sets: Vec<Set>, meter: Meter) -> Self {
        Members { game, winner, sets, meter }
    }

    fn condition(&mut self, places: &Option<Vec<usize>>) -> Checked<Condition> {
        self.meter.spend(32 * places.as_ref().map_or(1, Vec::len))?;
        Ok(places
            .as_ref()
            .map(|places| places.iter().map(|&place| self.sets[place].clone()).collect()))
    }

    fn after(&mut self, set: &Set, letters: &[Letter]) -> Checked<Set> {
        let mut set = set.clone();
        for &letter in letters {
            self.meter.spend(16 + 8 * set.count_ones(..))?;
            let mut next = Set::with_capacity(set.len());
            let targets =
                set.ones().flat_map(|p| self.game.automaton.successors(State::new(p), letter));
            next.extend(targets.map(|q| q.index()));
            set = next;
        }
        Ok(set)
    }

    /// The letters that `line` begins with, and the condition after them under which it ends in
    /// sets that are `won`; `None` asks that of any set. Fails if its claims do not fit together.
    fn opening(
        &mut self,
        line: &Line,
        won: &dyn Fn(Option<&Set>) -> bool,
    ) -> Checked<(Vec<Letter>, Option<Condition>)> {
        let words = line.form.split(|symbol| symbol.non_terminal().is_some());
        let letter = |&symbol: &Symbol| {
            if let Symbol::Letter(letter) = symbol { Some(letter) } else { None }
        };
        let mut words: Vec<Vec<_>> =
            words.map(|word| word.iter().filter_map(letter).collect()).collect();
        let mut next = None;
        for (claim, word) in line.cited.iter().zip(&words[1..]).rev() {
            let to = self.condition(&claim.to)?;
            for set in each(&to) {
                ends_safely(self.enters(set, word, &next, won)?, claim)?;
            }
            next = Some(self.condition(&claim.from)?);
        }
        Ok((words.swap_remove(0), next))
    }

    /// Whether `word` leads from `set` into `next`, or if nothing is next, to a set that is `won`.
    fn enters(
        &mut self,
        set: Option<&Set>,
        word: &[Letter],
        next: &Option<Condition>,
        won: &dyn Fn(Option<&Set>) -> bool,
    ) -> Checked<bool> {
        let end = set.map(|set| self.after(set, word)).transpose()?;
        Ok(next.as_ref().map_or_else(|| won(end.as_ref()), |next| meets(next, end.as_ref())))
    }
}

/// Each set of a condition, or one `None` that stands for all sets.
fn each(condition: &Condition) -> impl Iterator<Item = Option<&Set>> {
    condition.iter().flatten().map(Some).chain(condition.is_none().then_some(None))
}

fn meets(condition: &Condition, set: Option<&Set>) -> bool {
    condition.as_ref().is_none_or(|sets| set.is_some_and(|set| sets.contains(set)))
}

impl Logic for Members<'_> {
    fn follows(&mut self, claim: &WrittenClaim, grounds: &Grounds) -> Checked<bool> {
        let (from, to) = (self.condition(&claim.from)?, self.condition(&claim.to)?);
        let won = &|set: Option<&Set>| meets(&to, set);
        let mut open: HashSet<_> = each(&from).map(Option::<&Set>::cloned).collect();
        for line in &grounds.extends {
            match self.opening(line, won)?.1.flatten() {
                Some(covered) => covered.into_iter().for_each(|set| _ = open.remove(&Some(set))),
                None => open.clear(),
            }
        }
        // The winner needs one rule that keeps the claim from a set; her opponent, one that does not.
        for rule in &grounds.rules {
            let opening = rule.as_ref().map(|line| self.opening(line, won)).transpose()?;
            for set in open.clone() {
                let keeps = match &opening {
                    Some((word, next)) => self.enters(set.as_ref(), word, next, won)?,
                    None => self.meter.spend(1).map(|()| false)?,
                };
                match (grounds.winner_chooses, keeps) {
                    (true, true) => _ = open.remove(&set),
                    (false, false) => return Ok(false),
                    _ => {}
                }
            }
        }
        Ok(open.is_empty() || !grounds.winner_chooses)
    }

    fn wins(&mut self, start: &Line) -> Checked<bool> {
        let (game, winner) = (self.game, self.winner);
        let accepting = bits(game, game.automaton.accepting());
        let is_hers = |accepted| game.goal.winner(accepted) == winner;
        let won = &|set: Option<&Set>| match set {
            Some(set) => is_hers(!set.is_disjoint(&accepting)),
            None => is_hers(true) && is_hers(false),
        };
        let (word, next) = self.opening(start, won)?;
        self.enters(Some(&bits(game, game.automaton.start())), &word, &next, won)
    }
}
