//! Conditions as obstacles, of which a state set must miss one, or meet all. Reading a rule from
//! the right gives the condition under which it keeps a claim.

use super::{Checked, Grounds, Line, Logic, Set, WrittenClaim, bits, ends_safely, require};
use crate::budget::Meter;
use crate::game::{Game, Goal, Player, Symbol};
use crate::solve::Reading;

type Condition = Vec<Set>;

pub(super) struct Obstacles<'a> {
    game: &'a Game,
    must_miss: bool,
    sets: Vec<Set>,
    /// For each letter, the pairs of source and target.
    edges: Vec<Vec<(usize, usize)>>,
    meter: Meter,
}

impl<'a> Obstacles<'a> {
    pub(super) fn new(
        game: &'a Game,
        winner: Player,
        reading: Reading,
        sets: Vec<Set>,
        meter: Meter,
    ) -> Checked<Self> {
        let must_miss = (winner == Player::Refuter) != (game.goal == Goal::Accept);
        require(reading == if must_miss { Reading::MissesOne } else { Reading::MeetsAll }, || {
            format!("the reading {reading:?} does not suit {winner}'s goal")
        })?;
        let mut edges = vec![Vec::new(); game.grammar.letters().len()];
        for p in game.automaton.states() {
            game.automaton
                .steps(p)
                .iter()
                .for_each(|(a, q)| edges[a.index()].push((p.index(), q.index())));
        }
        Ok(Obstacles { game, must_miss, sets, edges, meter })
    }

    /// The condition under which `line` ends in `goal`.
    fn before(&mut self, line: &Line, mut goal: Condition) -> Checked<Condition> {
        let mut cited = line.cited.iter().rev();
        for &symbol in line.form.iter().rev() {
            if let Symbol::Letter(letter) = symbol {
                let edges = &self.edges[letter.index()];
                for obstacle in &mut goal {
                    self.meter.spend(16 + edges.len())?;
                    *obstacle = edges
                        .iter()
                        .filter(|&&(_, q)| obstacle.contains(q))
                        .map(|&(p, _)| p)
                        .collect();
                }
            } else if let Some(claim) = cited.next() {
                let to = self.condition(&claim.to)?;
                ends_safely(self.implies(&to, &goal)?, claim)?;
                goal = self.condition(&claim.from)?;
            }
        }
        Ok(goal)
    }

    fn condition(&mut self, places: &Option<Vec<usize>>) -> Checked<Condition> {
        let Some(places) = places else { return Ok(self.constant(true)) };
        self.meter.spend(16 * (1 + places.len()))?;
        Ok(places.iter().map(|&place| self.sets[place].clone()).collect())
    }

    fn constant(&self, truth: bool) -> Condition {
        if truth == self.must_miss { vec![Set::new()] } else { Vec::new() }
    }

    /// `a` or `b`, or else `a` and `b`.
    fn combine(&mut self, is_or: bool, mut a: Condition, b: Condition) -> Checked<Condition> {
        if is_or == self.must_miss {
            a.extend(b);
            return Ok(a);
        }
        let mut unions = Condition::new();
        for union in a.iter().flat_map(|left| b.iter().map(move |right| left | right)) {
            self.meter.spend(16 + unions.len())?;
            if !unions.iter().any(|other| other.is_subset(&union)) {
                unions.retain(|other| !union.is_subset(other));
                unions.push(union);
            }
        }
        Ok(unions)
    }

    fn implies(&mut self, a: &Condition, b: &Condition) -> Checked<bool> {
        let (larger, smaller) = if self.must_miss { (a, b) } else { (b, a) };
        for obstacle in larger {
            self.meter.spend(1 + smaller.len())?;
            if !smaller.iter().any(|other| other.is_subset(obstacle)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Logic for Obstacles<'_> {
    fn follows(&mut self, claim: &WrittenClaim, grounds: &Grounds) -> Checked<bool> {
        let (from, to) = (self.condition(&claim.from)?, self.condition(&claim.to)?);
        let mut kept = self.constant(!grounds.winner_chooses);
        for rule in &grounds.rules {
            let by_rule = match rule {
                Some(line) => self.before(line, to.clone())?,
                None => self.constant(false),
            };
            kept = self.combine(grounds.winner_chooses, kept, by_rule)?;
        }
        for line in &grounds.extends {
            let by_other = self.before(line, to.clone())?;
            kept = self.combine(true, kept, by_other)?;
        }
        self.implies(&from, &kept)
    }

    fn wins(&mut self, start: &Line) -> Checked<bool> {
        let (game, automaton) = (self.game, &self.game.automaton);
        let goal = if game.goal == Goal::Terminate {
            Set::new()
        } else {
            bits(game, automaton.accepting())
        };
        let (wins, initial) = (self.before(start, vec![goal])?, bits(game, automaton.start()));
        Ok(wins.iter().any(|obstacle| obstacle.is_disjoint(&initial)) == self.must_miss)
    }
}
