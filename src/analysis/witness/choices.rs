//! Where prover has a choice in the plays of her strategy, and what she picks.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, Position, SetId, StateSet, StateSets, Symbol};
use crate::solve::{ClaimId, Proof};
use crate::strategy::{Plan, Situations};

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) symbol: NonTerminal,
    pub(crate) states: StateSet,
    pub(crate) rule: usize,
    /// The state sets in which the non-terminal then ends, in order. What follows it sets them.
    pub(crate) ends: Vec<StateSet>,
    /// One position in which she chooses so, if one is known.
    pub(crate) position: Option<Position>,
}

fn is_provers_choice(game: &Game, x: NonTerminal) -> bool {
    game.grammar.owner(x) == Player::Prover && game.grammar.rules(x).len() > 1
}

pub(crate) fn choices_in(game: &Game, situations: &Situations) -> Vec<Choice> {
    let hers = situations.all.iter().filter(|it| is_provers_choice(game, it.symbol));
    let choices = hers.filter_map(|it| {
        Some(Choice {
            symbol: it.symbol,
            states: it.states.clone(),
            rule: it.lines.first()?.0,
            ends: it.exits.keys().cloned().collect(),
            position: Some(situations.position(it)),
        })
    });
    choices.collect()
}

/// For each rule that `plan` has prover choose in its first plays, the earliest such position.
pub(crate) fn first_choices(game: &Game, plan: &Plan, start: &Position) -> Vec<Position> {
    const MOST_POSITIONS: usize = 5000;
    /// Positions count as the same if they have the same states, claim and so many next symbols.
    const SYMBOLS_COMPARED: usize = 4;
    let (mut open, mut seen) =
        (VecDeque::from([(start.clone(), plan.clone())]), FxHashSet::default());
    let mut found = IndexMap::<_, _, FxBuildHasher>::default();
    let mut left = MOST_POSITIONS;
    while let Some((position, plan)) = open.pop_front() {
        let Some(x) = position.leftmost() else { continue };
        let next: Vec<_> = position.rest().iter().copied().take(SYMBOLS_COMPARED).collect();
        if !seen.insert((position.states().clone(), plan.top(&position), next)) {
            continue;
        }
        let rules = match game.grammar.owner(x) {
            Player::Prover => plan.choose(game, &position).map_or(0..0, |rule| rule..rule + 1),
            Player::Refuter => 0..game.grammar.rules(x).len(),
        };
        if is_provers_choice(game, x) {
            found.entry((x, rules.start)).or_insert_with(|| position.clone());
        }
        for rule in rules.take(left) {
            left -= 1;
            let after = plan.after(game, &position, rule);
            open.extend(after.map(|plan| (position.after(game, rule), plan)));
        }
    }
    found.into_values().collect()
}

/// The rest of a rule that is played under a claim, or of the form.
#[derive(Clone, Copy)]
struct Rest<'a> {
    claim: Option<ClaimId>,
    symbols: &'a [Symbol],
    claims: &'a [ClaimId],
}

impl Rest<'_> {
    fn identity(self) -> (Option<ClaimId>, *const Symbol, *const ClaimId, usize) {
        (self.claim, self.symbols.as_ptr(), self.claims.as_ptr(), self.symbols.len())
    }
}

/// As [`choices_in`], for a proof with too many situations. It does not ask which of a claim's
/// starts leads to which of its ends, so it takes far less time, and may add choices that no play
/// comes to. The proof covers those too.
pub(crate) fn choices_by_claim(
    game: &Game,
    proof: &Proof,
    position: &Position,
    meter: &mut Meter,
) -> Result<Vec<Choice>, Exhausted> {
    let (form, mut sets, mut picked) = (position.rest_form(), StateSets::default(), Vec::new());
    let mut ends = FxHashMap::<ClaimId, IndexSet<SetId, FxBuildHasher>>::default();
    let mut returns = FxHashMap::<ClaimId, Vec<Rest>>::default();
    let (mut seen, mut entered, mut waiting) =
        (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
    let whole = Rest { claim: None, symbols: &form, claims: &proof.start };
    let mut open = vec![(whole, sets.number(position.states()))];
    while let Some((rest, states)) = open.pop() {
        meter.spend(32 + sets.take_work())?;
        if !seen.insert((rest.identity(), states)) {
            continue;
        }
        match (rest.symbols, rest.claim) {
            ([], None) => {}
            ([], Some(claim)) => {
                if ends.entry(claim).or_default().insert(states) {
                    open.extend(returns[&claim].iter().map(|&caller| (caller, states)));
                }
            }
            (&[Symbol::Letter(letter), ref symbols @ ..], _) => {
                open.push((Rest { symbols, ..rest }, sets.after(&game.automaton, states, letter)));
            }
            (&[Symbol::NonTerminal(x), ref symbols @ ..], _) => {
                let Some((&callee, claims)) = rest.claims.split_first() else { continue };
                let later = Rest { symbols, claims, ..rest };
                if waiting.insert(rest.identity()) {
                    returns.entry(callee).or_default().push(later);
                    open.extend(ends.entry(callee).or_default().iter().map(|&end| (later, end)));
                }
                if entered.insert((callee, states)) {
                    let claim = proof.claim(callee);
                    meter.spend(claim.rules.len() * proof.effort(claim.from))?;
                    for (rule, claims) in proof.moves(game, callee, sets.get(states)) {
                        let symbols = &game.grammar.rules(x)[rule];
                        open.push((Rest { claim: Some(callee), symbols, claims }, states));
                        picked.extend(is_provers_choice(game, x).then_some((callee, states, rule)));
                    }
                }
            }
        }
    }
    let choice = |(claim, states, rule)| {
        meter.spend(16 * ends[&claim].len())?;
        let mut ends: Vec<_> = ends[&claim].iter().map(|&end| sets.get(end).clone()).collect();
        ends.sort_unstable();
        let (symbol, states) = (proof.claim(claim).symbol, sets.get(states).clone());
        Ok(Choice { symbol, states, rule, ends, position: None })
    };
    picked.into_iter().map(choice).collect()
}
