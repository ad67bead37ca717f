//! The readings `IsOneOf` and `ContainsOne`. It is enough to try the listed sets themselves, so a
//! rule is read from the left, from each of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::logic::{Gap, Grounds, Line, Logic, ends_safely, require_suitable};
use super::resolve::{Claim, Resolved};
use super::stop::Checked;
use crate::budget::Meter;
use crate::certificate::claims::list::{ClaimList, Reading};
use crate::game::{Game, Letter, NonTerminal, Player, StateSet, Symbol};

/// Where a piece of a rule has to lead.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Aim {
    Condition(usize),
    Goal,
}

/// One state set, or with `None` all of them at once.
type Start<'s> = Option<&'s StateSet>;

pub(super) struct Forwards<'a> {
    game: &'a Game,
    winner: Player,
    takes_supersets: bool,
    resolved: &'a Resolved<'a>,
    /// Each condition from which some letters have been found to lead into an aim.
    fitting: FxHashSet<(usize, Vec<Symbol>, Aim)>,
    /// The rules of a non-terminal, by their first symbol if it is a letter.
    by_letter: FxHashMap<NonTerminal, FxHashMap<Option<Letter>, Vec<usize>>>,
    meter: Meter,
}

impl<'a> Forwards<'a> {
    pub(super) fn new(
        game: &'a Game,
        certificate: &ClaimList,
        resolved: &'a Resolved<'a>,
        meter: Meter,
    ) -> Checked<Self> {
        require_suitable(game, certificate)?;
        let (winner, takes_supersets) =
            (certificate.winner, certificate.reading == Reading::ContainsOne);
        let (fitting, by_letter) = Default::default();
        Ok(Forwards { game, winner, takes_supersets, resolved, fitting, by_letter, meter })
    }

    /// The places of a condition's sets, or one `None` if it always holds.
    fn places(&self, condition: usize) -> impl Iterator<Item = Option<usize>> + use<'a> {
        let listed = &self.resolved.conditions[condition];
        listed.iter().flatten().copied().map(Some).chain(listed.is_none().then_some(None))
    }

    fn set(&self, place: Option<usize>) -> Start<'a> {
        place.map(|place| &self.resolved.sets[place])
    }

    fn meets(&mut self, set: Start, aim: Aim) -> Checked<bool> {
        let is_hers = |accepted| self.game.goal.winner(accepted) == self.winner;
        let Resolved { sets, conditions, .. } = self.resolved;
        let Aim::Condition(condition) = aim else {
            let accepted = set.map(|set| self.game.automaton.accepts(set));
            return Ok(accepted.map_or(is_hers(true) && is_hers(false), is_hers));
        };
        let (Some(listed), Some(set)) = (&conditions[condition], set) else {
            return Ok(conditions[condition].is_none());
        };
        let is_listed = sets.get_index_of(set).is_some_and(|at| listed.binary_search(&at).is_ok());
        if is_listed || !self.takes_supersets {
            return Ok(is_listed);
        }
        self.meter.spend(4 * listed.len())?;
        Ok(listed.iter().any(|&at| sets[at].is_subset(set)))
    }

    /// The states after the letters that `form` begins with.
    fn after(&mut self, set: Start, form: &[Symbol]) -> Checked<Option<StateSet>> {
        let Some(mut set) = set.cloned() else { return Ok(None) };
        for letter in form.iter().map_while(|symbol| symbol.letter()) {
            self.meter.spend(16 + 8 * set.len())?;
            set = self.game.automaton.after(&set, letter);
        }
        Ok(Some(set))
    }

    /// Whether the letters that `form` begins with lead from `set` into `aim`.
    fn enters(&mut self, set: Start, form: &[Symbol], aim: Aim) -> Checked<bool> {
        self.meter.spend(16)?;
        let end = self.after(set, form)?;
        self.meets(end.as_ref(), aim)
    }

    /// What the first letters of `line` must lead into for it to end in `aim`. Fails if its claims
    /// do not fit together.
    fn opening(&mut self, line: &Line, mut aim: Aim) -> Checked<Aim> {
        let words = line.form.rsplit(|symbol| symbol.non_terminal().is_some());
        for (claim, word) in line.cited.iter().rev().zip(words) {
            let is_plain = word.is_empty() && aim == Aim::Condition(claim.to);
            if !is_plain && self.fitting.insert((claim.to, word.to_vec(), aim)) {
                for place in self.places(claim.to) {
                    ends_safely(self.enters(self.set(place), word, aim)?, claim)?;
                }
            }
            aim = Aim::Condition(claim.from);
        }
        Ok(aim)
    }

    /// The sets of the claim's `from` that none of the claims it extends covers.
    fn uncovered(&mut self, claim: &Claim, grounds: &Grounds) -> Checked<Vec<Start<'a>>> {
        let mut covered = FxHashSet::default();
        for line in &grounds.extends {
            self.opening(line, Aim::Condition(claim.to))?;
            covered.extend(self.places(line.cited[0].from));
        }
        self.meter.spend(8 * covered.len())?;
        let mut open = Vec::new();
        for place in self.places(claim.from) {
            let mut is_covered = covered.contains(&place) || covered.contains(&None);
            for line in grounds.extends.iter().filter(|_| self.takes_supersets).collect::<Vec<_>>()
            {
                is_covered = is_covered
                    || self.meets(self.set(place), Aim::Condition(line.cited[0].from))?;
            }
            open.extend((!is_covered).then(|| self.set(place)));
        }
        Ok(open)
    }

    /// Whether the play stays in the condition `to` from `set` on, whatever letters come.
    fn is_sunk(&mut self, set: &StateSet, to: usize) -> Checked<bool> {
        let staying: StateSet = set.iter().filter(|&q| self.game.automaton.is_sink(q)).collect();
        Ok((self.takes_supersets || staying == *set)
            && self.meets(Some(&staying), Aim::Condition(to))?)
    }

    /// The loser's rules that need a look from `set`. If its wildcards lead into a sink, only those
    /// do that begin with a letter which it names, or with none.
    fn threats(&mut self, claim: &Claim, grounds: &Grounds, set: Start) -> Checked<Vec<usize>> {
        let (automaton, x) = (&self.game.automaton, claim.non_terminal());
        let rules = self.game.grammar.rules(x);
        let steps =
            |set: &StateSet| set.iter().map(|q| automaton.named_steps(q).len()).sum::<usize>();
        let Some(set) = set.filter(|set| grounds.may_leave_out && steps(set) < rules.len()) else {
            return Ok((0..rules.len()).collect());
        };
        let default = set.iter().flat_map(|q| automaton.other_steps(q)).copied().collect();
        if !self.is_sunk(&default, claim.to)? {
            return Ok((0..rules.len()).collect());
        }
        let by_letter = self.by_letter.entry(x).or_insert_with(|| {
            let mut index = FxHashMap::<_, Vec<_>>::default();
            for (at, rule) in rules.iter().enumerate() {
                index.entry(rule.first().and_then(|symbol| symbol.letter())).or_default().push(at);
            }
            index
        });
        let named = set.iter().flat_map(|q| automaton.named_steps(q)).map(|step| Some(step.0));
        Ok(named
            .chain([None])
            .filter_map(|letter| by_letter.get(&letter))
            .flatten()
            .copied()
            .collect())
    }

    /// Whether the loser's `rule` keeps the claim from `set`. `aims` has each listed rule's opening.
    fn keeps(
        &mut self,
        claim: &Claim,
        grounds: &Grounds,
        aims: &[Aim],
        set: Start,
        rule: &[Symbol],
    ) -> Checked<bool> {
        if let Some(at) = grounds.find(rule) {
            return self.enters(set, rule, aims[at]);
        }
        let end = self.after(set, rule)?.filter(|_| grounds.may_leave_out);
        end.map_or(Ok(false), |end| self.is_sunk(&end, claim.to))
    }
}

impl Logic for Forwards<'_> {
    fn gap(&mut self, claim: &Claim, grounds: &Grounds) -> Checked<Option<Gap>> {
        let open = self.uncovered(claim, grounds)?;
        let aims = grounds.rules.iter().map(|line| self.opening(line, Aim::Condition(claim.to)));
        let aims: Vec<_> = aims.collect::<Checked<_>>()?;
        let rules = self.game.grammar.rules(claim.non_terminal());
        // The winner needs one rule that keeps the claim from a set; her opponent, one that does not.
        for set in open {
            if grounds.winner_chooses {
                let mut is_kept = false;
                for (line, &aim) in grounds.rules.iter().zip(&aims) {
                    is_kept = is_kept || self.enters(set, line.form, aim)?;
                }
                if !is_kept {
                    return Ok(Some(Gap::NoRule));
                }
                continue;
            }
            for rule in self.threats(claim, grounds, set)? {
                if !self.keeps(claim, grounds, &aims, set, &rules[rule])? {
                    return Ok(Some(Gap::Rule(rule)));
                }
            }
        }
        Ok(None)
    }

    fn wins(&mut self, start: &Line) -> Checked<bool> {
        let aim = self.opening(start, Aim::Goal)?;
        self.enters(Some(self.game.automaton.start()), start.form, aim)
    }
}
