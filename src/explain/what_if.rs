//! Which single edits change the winner, and which rules she needs.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::budget::{Budget, Exhausted};
use crate::game::edit::Edit;
use crate::game::{Game, Goal, NonTerminal, Position};
use crate::solve::{Cores, Oracle, Proof};
use crate::strategy::{Situations, Strategist};

/// The effort for one edited game, and for all of them together: about a second.
const STEPS_EACH: u64 = 1 << 23;
const STEPS_IN_ALL: u64 = 1 << 28;

type Rules = BTreeSet<(NonTerminal, usize)>;

#[derive(Clone, Debug)]
pub(crate) struct Flips {
    /// Rules first, then owners, then the automaton. Non-terminals far from the position come
    /// first: an edit there changes least, and so is the likeliest culprit.
    pub(crate) edits: Vec<Edit>,
    /// How many more edits might, but were not decided within the budget.
    pub(crate) undecided: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Needed {
    pub(crate) rules: Rules,
    /// If not, the rules are enough, but the budget ran out before each was shown to be needed.
    pub(crate) is_minimal: bool,
}

pub(super) fn flips(
    oracle: &mut Oracle,
    position: &Position,
    budget: &Budget,
) -> Result<Flips, Exhausted> {
    let proof = oracle.proof(position, budget)?;
    let candidates = candidates(oracle.game(), position, &proof);
    let mut flips = Flips { edits: Vec::new(), undecided: candidates.len() };
    budget.attempt(STEPS_IN_ALL, |all| {
        for edit in candidates {
            let (mut oracle, position) = edited(oracle, position, &[edit], all)?;
            if let Some(winner) = all.attempt(STEPS_EACH, |part| oracle.winner(&position, part))? {
                flips.undecided -= 1;
                flips.edits.extend((winner != proof.winner).then_some(edit));
            }
        }
        Ok(())
    })?;
    Ok(flips)
}

/// The edits that take something from the winner which her proof uses. No other can hurt her.
fn candidates(game: &Game, position: &Position, proof: &Proof) -> Vec<Edit> {
    let used = rules_in(game, proof);
    let used_of = |x| used.range((x, 0)..=(x, usize::MAX));
    let mut choices = game.grammar.reachable_from(&position.rest_form());
    choices.retain(|&x| game.grammar.rules(x).len() > 1 && used_of(x).next().is_some());
    choices.reverse();
    let rules = choices.iter().flat_map(|&x| used_of(x)).map(|&(x, rule)| Edit::DropRule(x, rule));
    let mut edits: Vec<_> = rules.chain(choices.iter().map(|&x| Edit::SwapOwner(x))).collect();
    if game.goal != Goal::Terminate {
        let (automaton, wants_acceptance) =
            (&game.automaton, game.goal.winner(true) == proof.winner);
        let helpful =
            automaton.states().filter(|&q| automaton.accepting().contains(q) == wants_acceptance);
        edits.extend(helpful.map(Edit::ToggleAccepting));
        if wants_acceptance {
            edits.extend((0..automaton.transitions().len()).map(Edit::DropTransition));
        }
    }
    edits
}

/// Switches off the rules that the winner's strategy does not use, then tries each that it does.
pub(super) fn needed(
    strategist: &mut Strategist,
    position: &Position,
    budget: &Budget,
) -> Result<Needed, Exhausted> {
    let (game, plan) = (strategist.game().clone(), strategist.plan(position, budget)?);
    let mut needed =
        Needed { rules: rules_played(&game, plan.proof(), position, budget)?, is_minimal: true };
    let (mut off, mut tried) = (Rules::new(), Rules::new());
    let finished = budget.attempt(STEPS_IN_ALL, |all| {
        loop {
            let mut open = Vec::new();
            for played in Vec::from_iter(needed.rules.iter().copied()).chunk_by(|a, b| a.0 == b.0) {
                let x = played[0].0;
                let rules = (0..game.grammar.rules(x).len()).map(|rule| (x, rule));
                off.extend(rules.filter(|rule| !needed.rules.contains(rule)));
                // Every non-terminal keeps a rule.
                open.extend(played.iter().copied().filter(|_| played.len() > 1));
            }
            let Some(candidate) = open.into_iter().find(|&rule| tried.insert(rule)) else {
                return Ok(());
            };
            let edits: Vec<_> =
                off.iter().chain([&candidate]).map(|&(x, rule)| Edit::DropRule(x, rule)).collect();
            let (mut oracle, position) = edited(&strategist.oracle, position, &edits, all)?;
            match all.attempt(STEPS_EACH, |part| oracle.proof(&position, part))? {
                Some(proof) if proof.winner == plan.winner() => {
                    let played = rules_played(oracle.game(), &proof, &position, all)?;
                    off.insert(candidate);
                    needed.rules = unedited(&played, &off);
                }
                Some(_) => {}
                None => needed.is_minimal = false,
            }
        }
    })?;
    needed.is_minimal &= finished.is_some();
    Ok(needed)
}

/// The indexes that `rules` had before those in `off` were dropped and the others closed up.
fn unedited(rules: &Rules, off: &Rules) -> Rules {
    let mut former = Rules::new();
    for of_one in Vec::from_iter(rules).chunk_by(|a, b| a.0 == b.0) {
        let &(x, last) = of_one[of_one.len() - 1];
        let kept = (0..).map(|rule| (x, rule)).filter(|rule| !off.contains(rule));
        let kept: Vec<_> = kept.take(last + 1).collect();
        former.extend(of_one.iter().map(|&&(_, rule)| kept[rule]));
    }
    former
}

fn edited(
    oracle: &Oracle,
    position: &Position,
    edits: &[Edit],
    budget: &Budget,
) -> Result<(Oracle, Position), Exhausted> {
    let form = position.form();
    let size =
        oracle.size() + oracle.game().automaton.transitions().len() + form.len() + edits.len();
    budget.meter().spend(32 * size)?;
    budget.check()?;
    let game = oracle.game().edited(edits).expect("the edits leave every non-terminal a rule");
    let position = Position::new(&game, &form);
    Ok((Oracle::new(Arc::new(game), Cores::One), position))
}

/// The winner's rules that `proof` mentions.
fn rules_in(game: &Game, proof: &Proof) -> Rules {
    let hers = proof.claims.iter().filter(|claim| game.grammar.owner(claim.symbol) == proof.winner);
    hers.flat_map(|claim| claim.rules.iter().map(|&(rule, _)| (claim.symbol, rule))).collect()
}

/// The winner's rules that she really plays when she follows `proof`, or if that is too much to
/// find out, [`rules_in`] it.
fn rules_played(
    game: &Game,
    proof: &Proof,
    position: &Position,
    budget: &Budget,
) -> Result<Rules, Exhausted> {
    let tabulate = |part: &Budget| Situations::new(game, proof, position, &mut part.meter());
    let Some(situations) = budget.attempt(STEPS_EACH, tabulate)? else {
        return Ok(rules_in(game, proof));
    };
    let hers = situations
        .all
        .iter()
        .filter(|situation| game.grammar.owner(situation.symbol) == proof.winner);
    Ok(hers.flat_map(|it| it.lines.iter().map(|&(rule, _)| (it.symbol, rule))).collect())
}
