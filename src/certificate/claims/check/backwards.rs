//! The readings `MissesOne`, `MeetsAll` and `ContainsNone`. Reading a rule from the right gives the
//! condition under which it keeps a claim.
//!
//! `MissesOne` is an "or" over its sets, and the other two are an "and". In each, a subset of a
//! listed set says more than the set itself, so the same few operations on lists serve all three.

use fixedbitset::FixedBitSet as Set;

use super::logic::{Gap, Grounds, Line, Logic, ends_safely, require_suitable};
use super::resolve::{Claim, Resolved};
use super::stop::Checked;
use crate::budget::Meter;
use crate::certificate::claims::list::{ClaimList, Reading};
use crate::game::{Game, Goal, Letter, State, StateSet, Symbol};

type Condition = Vec<Set>;

pub(super) struct Backwards<'a> {
    game: &'a Game,
    reading: Reading,
    resolved: &'a Resolved<'a>,
    sets: Vec<Set>,
    /// For each letter, the source and target of the steps that name it.
    named: Vec<Vec<(usize, usize)>>,
    /// The states whose wildcard is a loop, and the source and target of each other wildcard.
    staying: Set,
    leaving: Vec<(usize, usize)>,
    meter: Meter,
}

impl<'a> Backwards<'a> {
    pub(super) fn new(
        game: &'a Game,
        certificate: &ClaimList,
        resolved: &'a Resolved<'a>,
        meter: Meter,
    ) -> Checked<Self> {
        require_suitable(game, certificate)?;
        let automaton = &game.automaton;
        meter.budget().reserve(resolved.sets.len() * automaton.state_count() / 8)?;
        let mut named = vec![Vec::new(); automaton.letter_count()];
        for p in automaton.states() {
            for &(letter, q) in automaton.named_steps(p) {
                named[letter.index()].push((p.index(), q.index()));
            }
        }
        let (mut staying, mut leaving) = (Set::with_capacity(automaton.state_count()), Vec::new());
        for p in automaton.states() {
            for &q in automaton.other_steps(p) {
                if p == q {
                    staying.insert(p.index())
                } else {
                    leaving.push((p.index(), q.index()))
                }
            }
        }
        let sets = resolved.sets.iter().map(bits).collect();
        Ok(Backwards {
            game,
            reading: certificate.reading,
            resolved,
            sets,
            named,
            staying,
            leaving,
            meter,
        })
    }

    fn is_or(&self) -> bool {
        self.reading == Reading::MissesOne
    }

    /// The states with a step into `targets` on `letter`.
    fn predecessors(&mut self, letter: Letter, targets: &Set) -> Checked<Set> {
        let named = &self.named[letter.index()];
        self.meter.spend(16 + 2 * named.len() + self.leaving.len() + self.staying.len() / 64)?;
        let leads_in = |&(p, q): &(usize, usize)| targets.contains(q).then_some(p);
        let mut sources = self.staying.clone();
        sources.intersect_with(targets);
        sources.extend(self.leaving.iter().filter_map(leads_in));
        // A state that names the letter does not take its wildcard.
        named.iter().for_each(|&(p, _)| sources.remove(p));
        sources.extend(named.iter().filter_map(leads_in));
        Ok(sources)
    }

    /// The condition under which `letter` leads into `goal`.
    fn before_letter(&mut self, letter: Letter, goal: &Condition) -> Checked<Condition> {
        if self.reading != Reading::ContainsNone {
            return goal.iter().map(|set| self.predecessors(letter, set)).collect();
        }
        // The next states contain a set if the present ones have a predecessor of each of its states.
        let mut before = Condition::new();
        for set in goal {
            let mut picks = vec![Set::new()];
            for state in set.ones() {
                let choices = singletons(&self.predecessors(letter, &Set::from_iter([state]))?);
                picks = self.unions(&picks, &choices)?;
            }
            before.extend(picks);
        }
        self.unions(&before, &[Set::new()])
    }

    /// The condition under which `line` ends in `goal`.
    fn before(&mut self, line: &Line, mut goal: Condition) -> Checked<Condition> {
        let mut cited = line.cited.iter().rev();
        for &symbol in line.form.iter().rev() {
            if let Symbol::Letter(letter) = symbol {
                goal = self.before_letter(letter, &goal)?;
            } else if let Some(claim) = cited.next() {
                let to = self.condition(claim.to)?;
                ends_safely(self.implies(&to, &goal)?, claim)?;
                goal = self.condition(claim.from)?;
            }
        }
        Ok(goal)
    }

    fn condition(&mut self, at: usize) -> Checked<Condition> {
        let Some(places) = &self.resolved.conditions[at] else { return Ok(self.constant(true)) };
        self.meter.spend(16 * (1 + places.len()))?;
        Ok(places.iter().map(|&place| self.sets[place].clone()).collect())
    }

    fn constant(&self, truth: bool) -> Condition {
        if truth == self.is_or() { vec![Set::new()] } else { Vec::new() }
    }

    fn or(&mut self, mut a: Condition, b: &[Set]) -> Checked<Condition> {
        if !self.is_or() {
            return self.unions(&a, b);
        }
        a.extend_from_slice(b);
        Ok(a)
    }

    /// The least unions of a set from each list.
    fn unions(&mut self, a: &[Set], b: &[Set]) -> Checked<Condition> {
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
        let (larger, smaller) = if self.is_or() { (a, b) } else { (b, a) };
        for set in larger {
            self.meter.spend(1 + smaller.len())?;
            if !smaller.iter().any(|other| other.is_subset(set)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Logic for Backwards<'_> {
    fn gap(&mut self, claim: &Claim, grounds: &Grounds) -> Checked<Option<Gap>> {
        let (from, to) = (self.condition(claim.from)?, self.condition(claim.to)?);
        let mut kept = self.constant(false);
        for line in
            grounds.extends.iter().chain(grounds.rules.iter().filter(|_| grounds.winner_chooses))
        {
            let by_line = self.before(line, to.clone())?;
            kept = self.or(kept, &by_line)?;
        }
        if grounds.winner_chooses {
            return Ok((!self.implies(&from, &kept)?).then_some(Gap::NoRule));
        }
        for (index, rule) in self.game.grammar.rules(claim.non_terminal()).iter().enumerate() {
            let by_rule = match grounds.find(rule) {
                Some(at) => self.before(&grounds.rules[at], to.clone())?,
                None => self.constant(false),
            };
            let either = self.or(by_rule, &kept)?;
            if !self.implies(&from, &either)? {
                return Ok(Some(Gap::Rule(index)));
            }
        }
        Ok(None)
    }

    fn wins(&mut self, start: &Line) -> Checked<bool> {
        let automaton = &self.game.automaton;
        let (initial, accepting) = (bits(automaton.start()), bits(automaton.accepting()));
        let goal = match (self.game.goal, self.reading) {
            (Goal::Terminate, _) => self.constant(self.reading != Reading::MeetsAll),
            (Goal::Reject | Goal::Accept, Reading::ContainsNone) => singletons(&accepting),
            (Goal::Reject | Goal::Accept, _) => vec![accepting],
        };
        let wins = self.before(start, goal)?;
        Ok(match self.reading {
            Reading::ContainsNone => !wins.iter().any(|set| set.is_subset(&initial)),
            _ => wins.iter().any(|set| set.is_disjoint(&initial)) == self.is_or(),
        })
    }
}

fn bits(states: &StateSet) -> Set {
    states.iter().map(State::index).collect()
}

fn singletons(set: &Set) -> Condition {
    set.ones().map(|state| Set::from_iter([state])).collect()
}
