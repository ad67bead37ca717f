//! The smallest part of a game's rules without which refuter no longer wins.

use std::sync::Arc;

use indexmap::IndexSet;

use super::{Counterexample, SettledStates};
use crate::budget::{Budget, Exhausted};
use crate::game::edit::Edit;
use crate::game::{Game, NonTerminal, Player, Position, non_terminals_in};
use crate::strategy::Strategist;

/// The effort for each of the two searches.
const STEPS: u64 = 1 << 25;
/// With more equally small parts of a grammar than this, none stands out. In a duel, every move
/// of the winner may be needed, so there a culprit must stand alone.
const MOST_TIED: usize = 2;
/// How many rules may share the blame, and of how many non-terminals.
const MOST_RULES: usize = 16;
const MOST_SOURCES: usize = 4;
const MOST_MOVES: usize = 2000;

type Rule = (NonTerminal, usize);

/// Rules whose removal makes prover win.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Culprits {
    /// Each is enough, and no smaller one is.
    AnyOf(Vec<Rule>),
    /// Each can write the offending letter, so all must go.
    AllOf(Vec<Rule>),
}

impl Culprits {
    /// `None` if no small part stands out, or none was found with a bounded effort.
    pub(crate) fn find(
        game: &Game,
        play: &Counterexample,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let trial = Trial::new(game, &play.start, budget)?;
        let sources = budget.attempt(STEPS, |part| trial.sources(play, part))?.flatten();
        let sources = sources.filter(|rules| rules.len() > 1);
        // To take away most of the game explains nothing.
        let mut largest = trial.whole / 2;
        let sources = match sources {
            Some(rules) if trial.size(&rules, budget)? <= largest => {
                largest = trial.size(&rules, budget)?;
                Some(Culprits::AllOf(rules))
            }
            _ => None,
        };
        let tied = budget.attempt(STEPS, |part| trial.smallest(play, largest, part))?;
        let most = if game.is_question() { MOST_TIED } else { 1 };
        let tied = tied.filter(|rules| (1..=most).contains(&rules.len()));
        // If she needs several rules of one non-terminal, none of them is the odd one.
        let tied = tied.filter(|rules| !matches!(rules[..], [(x, _), (y, _)] if x == y));
        Ok(tied.map(Culprits::AnyOf).or(sources))
    }
}

/// A position, to be solved again with rules switched off.
struct Trial<'a> {
    game: &'a Game,
    start: &'a Position,
    /// The symbols in the rules that it can reach.
    whole: usize,
}

impl<'a> Trial<'a> {
    fn new(game: &'a Game, start: &'a Position, budget: &Budget) -> Result<Self, Exhausted> {
        let trial = Trial { game, start, whole: 0 };
        Ok(Trial { whole: trial.reachable(&[], budget)?.1, ..trial })
    }

    /// The non-terminals that can be reached without these rules, and the symbols in their rules.
    fn reachable(
        &self,
        off: &[Rule],
        budget: &Budget,
    ) -> Result<(IndexSet<NonTerminal>, usize), Exhausted> {
        let mut seen: IndexSet<_> = non_terminals_in(&self.start.rest_form()).collect();
        let (mut symbols, mut next) = (0, 0);
        while let Some(&x) = seen.get_index(next) {
            let rules = self.game.grammar.rules(x).iter().enumerate();
            for (_, right) in rules.filter(|&(rule, _)| !off.contains(&(x, rule))) {
                symbols += right.len().max(1);
                seen.extend(non_terminals_in(right));
            }
            next += 1;
        }
        budget.meter().spend(4 * symbols).map(|()| (seen, symbols))
    }

    /// The symbols in these rules, and in all that only they lead to.
    fn size(&self, rules: &[Rule], budget: &Budget) -> Result<usize, Exhausted> {
        Ok(self.whole - self.reachable(rules, budget)?.1)
    }

    /// `None` if one of the non-terminals could then never end, which is no repair.
    fn without(
        &self,
        off: &[Rule],
        budget: &Budget,
    ) -> Result<Option<(Strategist, Position)>, Exhausted> {
        budget.meter().spend(32 * (self.whole + self.game.automaton.transitions().len()))?;
        let edits = Vec::from_iter(off.iter().map(|&(x, rule)| Edit::DropRule(x, rule)));
        let Ok(game) = self.game.edited(&edits) else { return Ok(None) };
        let start = Position::new(&game, &self.start.form());
        let strategist = Strategist::new(Arc::new(game));
        let ends = off.iter().all(|&(x, _)| strategist.oracle.attractor().level(x).is_some());
        Ok(ends.then_some((strategist, start)))
    }

    /// The rules of `play` that are enough on their own and have the least size, up to `largest`.
    fn smallest(
        &self,
        play: &Counterexample,
        mut largest: usize,
        budget: &Budget,
    ) -> Result<Vec<Rule>, Exhausted> {
        let grammar = &self.game.grammar;
        let hers = play.moves.iter().filter(|it| grammar.owner(it.symbol) == Player::Refuter);
        let mut sized = Vec::new();
        for rule in IndexSet::<_>::from_iter(hers.map(|it| (it.symbol, it.rule))) {
            sized.push((self.size(&[rule], budget)?, rule));
        }
        sized.sort_by_key(|&(size, _)| size);
        let mut found = Vec::new();
        for (size, rule) in sized {
            if size > largest || found.len() > MOST_TIED {
                break;
            }
            if let Some((mut strategist, start)) = self.without(&[rule], budget)?
                && strategist.oracle.winner(&start, budget)? == Player::Prover
            {
                largest = size;
                found.push(rule);
            }
        }
        Ok(found)
    }

    /// For an offence of one letter: the rule that writes it, the rule that does once that is off,
    /// and so on until prover wins.
    fn sources(
        &self,
        play: &Counterexample,
        budget: &Budget,
    ) -> Result<Option<Vec<Rule>>, Exhausted> {
        let (mut off, mut play, mut game) = (Vec::new(), play.clone(), Arc::new(self.game.clone()));
        let settled = SettledStates::new(self.game);
        while self.game.is_question() && play.offence.letters.len() == 1 && off.len() < MOST_RULES {
            let is_choice = |at: &usize| game.grammar.rules(play.moves[*at].symbol).len() > 1;
            let innermost = play.around(play.offence.letters.clone()).rfind(is_choice);
            let Some(writer) = innermost.map(|at| &play.moves[at]) else { break };
            let before = |rule| self.game.unedited_rule(writer.symbol, rule);
            let unedited = game.unedited_rule(writer.symbol, writer.rule);
            let rules = 0..self.game.grammar.rules(writer.symbol).len();
            off.extend(
                rules.filter(|&rule| before(rule) == unedited).map(|it| (writer.symbol, it)),
            );
            let Some((mut strategist, start)) = self.without(&off, budget)? else { break };
            if strategist.oracle.winner(&start, budget)? == Player::Prover {
                // A part that goes as a whole takes the rules inside it along.
                let left = self.reachable(&off, budget)?.0;
                off.retain(|(x, _)| left.contains(x));
                off.sort_unstable();
                return Ok((off.chunk_by(|a, b| a.0 == b.0).count() <= MOST_SOURCES).then_some(off));
            }
            let next = strategist.best_play(&start, MOST_MOVES, budget)?;
            let Some(next) = next.filter(|it| it.is_complete) else { break };
            game = strategist.game().clone();
            play = Counterexample::new(&game, &settled, &start, &next.rules, &mut budget.meter())?;
        }
        Ok(None)
    }
}
