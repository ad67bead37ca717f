//! What-if on rules without `ensure`, where the winner's proof tells which edits are worth trying.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use crate::board;
use crate::budget::{Budget, Exhausted};
use crate::game::edit::Edit;
use crate::game::{Game, Goal, NonTerminal, Player, Position};
use crate::solve::{Cores, Oracle, Proof};
use crate::strategy::{Situations, Strategist};

/// The effort for one edited game.
pub(super) const STEPS_EACH: u64 = 1 << 23;

type Rules = BTreeSet<(NonTerminal, usize)>;

/// How much of a long list is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    FirstFew,
    All,
}

impl Scope {
    pub(crate) const FEW: usize = 4;

    /// The effort for all edited games together. A grammar file has rules by the thousand, and its
    /// author waits for no more than the answer.
    fn steps(self, game: &Game) -> u64 {
        match self {
            Scope::All if game.syntax().is_none() => 1 << 28,
            _ => 1 << 25,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Flips {
    /// The smallest first: rules, then owners, then the automaton. Non-terminals far from the
    /// position come first, since an edit there changes least and so is the likeliest culprit.
    pub(crate) edits: Vec<board::Edit>,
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
    scope: Scope,
    budget: &Budget,
) -> Result<Flips, Exhausted> {
    let (game, proof) = (oracle.game().clone(), oracle.proof(position, budget)?);
    let mut open = VecDeque::from(candidates(&game, position, &proof, scope));
    let (mut found, mut weakened, mut undecided) = (Vec::new(), BTreeSet::new(), 0);
    let count = |found: &[(Rank, Edit)], rank| found.iter().filter(|it| it.0 == rank).count();
    budget.attempt(scope.steps(&game), |all| {
        while let Some(&edit) = open.front() {
            if scope == Scope::FirstFew && count(&found, Rank::Informative) == Scope::FEW {
                break;
            }
            // If she loses without one of its rules, she loses when her opponent picks among them.
            if matches!(edit, Edit::SwapOwner(x) if weakened.contains(&x)) {
                found.extend(open.pop_front().map(|edit| (Rank::Dull, edit)));
                continue;
            }
            let (mut other, position) = edited(oracle, position, &[edit], all)?;
            let winner = all.attempt(STEPS_EACH, |part| other.winner(&position, part))?;
            open.pop_front();
            match (winner, edit) {
                (None, _) => undecided += 1,
                (Some(winner), _) if winner != proof.winner => {
                    found.push((Rank::of(edit, oracle, &other), edit));
                    if let Edit::DropRule(x, _) = edit {
                        weakened.insert(x);
                    }
                }
                // This is a second way to win, and only what both ways use can matter.
                (Some(_), Edit::DropRule(x, rule)) if !open.is_empty() => {
                    let second = all.attempt(STEPS_EACH, |part| other.proof(&position, part))?;
                    let Some(second) = second else { continue };
                    let used = unedited(&rules_in(other.game(), &second), &[(x, rule)].into());
                    open.retain(|&edit| takes_from(&used, edit));
                }
                (Some(_), _) => {}
            }
        }
        Ok(())
    })?;
    found.sort_by_key(|&(rank, _)| rank);
    Ok(Flips {
        edits: found.into_iter().map(|(_, edit)| board::Edit::Game(edit)).collect(),
        undecided: undecided + open.len(),
    })
}

/// What an edit that changes the winner tells about the win.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Informative,
    /// It follows from another, or changes what the author did not write in that form: the states
    /// of a regex, or the rules of a repetition.
    Dull,
    /// It keeps a non-terminal from ever ending.
    Ruinous,
}

impl Rank {
    fn of(edit: Edit, before: &Oracle, after: &Oracle) -> Rank {
        let (game, ends) =
            (before.game(), |oracle: &Oracle, x| oracle.attractor().level(x).is_some());
        match edit {
            Edit::DropRule(x, _) if ends(before, x) && !ends(after, x) => Rank::Ruinous,
            Edit::DropRule(x, _) if game.is_optional(x) => Rank::Dull,
            Edit::DropTransition(_) | Edit::ToggleAccepting(_) if game.pattern.is_some() => {
                Rank::Dull
            }
            _ => Rank::Informative,
        }
    }
}

/// Whether `edit` can hurt a player who gets by with the rules in `used`.
fn takes_from(used: &Rules, edit: Edit) -> bool {
    match edit {
        Edit::DropRule(x, rule) => used.contains(&(x, rule)),
        Edit::SwapOwner(x) => used.range((x, 0)..=(x, usize::MAX)).next().is_some(),
        Edit::DropTransition(_) | Edit::ToggleAccepting(_) => true,
    }
}

/// The edits that take something from the winner which her proof uses. No other can hurt her.
/// A grammar's author asks about her rules, so her question's automaton is left alone.
fn candidates(game: &Game, position: &Position, proof: &Proof, scope: Scope) -> Vec<Edit> {
    let (grammar, automaton, used) = (&game.grammar, &game.automaton, rules_in(game, proof));
    let mut choices = grammar.reachable_from(&position.rest_form());
    choices.retain(|&x| grammar.rules(x).len() > 1 && takes_from(&used, Edit::SwapOwner(x)));
    choices.reverse();
    let rules = choices.iter().flat_map(|&x| used.range((x, 0)..=(x, usize::MAX)));
    let mut edits: Vec<_> = rules.map(|&(x, rule)| Edit::DropRule(x, rule)).collect();
    let is_everything = scope == Scope::All && game.syntax().is_none();
    if is_everything || grammar.has_choice(Player::Prover) {
        edits.extend(choices.iter().filter(|&&x| !game.is_helper(x)).map(|&x| Edit::SwapOwner(x)));
    }
    let is_written = game.syntax().is_none() && game.pattern.is_none();
    if game.goal != Goal::Terminate && (is_everything || is_written) {
        let wants_acceptance = game.goal.winner(true) == proof.winner;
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
    let finished = budget.attempt(Scope::All.steps(&game), |all| {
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
