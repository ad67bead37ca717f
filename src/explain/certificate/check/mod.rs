//! Checks a certificate against a game. It searches for nothing and uses nothing of the engines.
//!
//! This file sees to it that claims cite what they may. Whether a claim follows from those it cites
//! depends on how its conditions are read: see `obstacles` and `members`.

mod members;
mod obstacles;

use fixedbitset::FixedBitSet as Set;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Certificate, WrittenClaim};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, StateSet, Symbol, non_terminals_in};
use crate::solve::Reading;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    /// The first thing that is wrong.
    Fails(String),
}

type Checked<T> = Result<T, Stop>;

enum Stop {
    Flaw(String),
    Budget(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Stop::Budget(exhausted)
    }
}

fn require(holds: bool, flaw: impl FnOnce() -> String) -> Checked<()> {
    if holds { Ok(()) } else { Err(Stop::Flaw(flaw())) }
}

/// A form, with the claim cited for each of its non-terminals.
struct Line<'a> {
    form: &'a [Symbol],
    cited: Vec<&'a WrittenClaim>,
}

/// What a claim rests on.
struct Grounds<'a> {
    /// Each rule of the game; `None` if the claim does not list it.
    rules: Vec<Option<Line<'a>>>,
    winner_chooses: bool,
    /// Each a line of the claim's symbol alone.
    extends: Vec<Line<'a>>,
}

trait Logic {
    fn follows(&mut self, claim: &WrittenClaim, grounds: &Grounds) -> Checked<bool>;
    /// Whether `start` leads from the initial states to the winner's goal.
    fn wins(&mut self, start: &Line) -> Checked<bool>;
}

pub(crate) fn check(
    game: &Game,
    certificate: &Certificate,
    meter: Meter,
) -> Result<Verdict, Exhausted> {
    let run = || {
        meter.budget().reserve(certificate.sets.len() * game.automaton.state_count() / 8)?;
        let sets =
            certificate.sets.iter().map(|names| set_of(game, names)).collect::<Checked<_>>()?;
        let winner = certificate.winner;
        match certificate.reading {
            Reading::IsOneOf => {
                check_by(game, certificate, members::Members::new(game, winner, sets, meter))
            }
            reading => check_by(
                game,
                certificate,
                obstacles::Obstacles::new(game, winner, reading, sets, meter)?,
            ),
        }
    };
    match run() {
        Ok(()) => Ok(Verdict::Holds),
        Err(Stop::Flaw(message)) => Ok(Verdict::Fails(message)),
        Err(Stop::Budget(exhausted)) => Err(exhausted),
    }
}

fn check_by(game: &Game, certificate: &Certificate, mut logic: impl Logic) -> Checked<()> {
    let Certificate { winner, claims, sets, start, .. } = certificate;
    let mut ids = FxHashSet::default();
    for claim in claims {
        require(ids.insert(claim.id), || format!("two claims have the id {}", claim.id))?;
        let mut places = claim.from.iter().chain(&claim.to).flatten();
        require(places.all(|&place| place < sets.len()), || {
            format!("claim {} lists a set that is not there", claim.id)
        })?;
    }
    // Prover wins a play that goes round in circles, so her claims may. Refuter's may not.
    let mut citable = Citable { game, winner: *winner, claims: FxHashMap::default() };
    if *winner == Player::Prover {
        citable.claims.extend(claims.iter().map(|claim| (claim.id, claim)));
    }
    for claim in claims {
        within(format!("claim {}, about {:?}", claim.id, claim.symbol), || {
            let symbol = game.grammar.symbol(&claim.symbol);
            let grounds = citable.grounds(claim, symbol.as_slice())?;
            require(logic.follows(claim, &grounds)?, || {
                "the game's rules do not bear it out".to_owned()
            })
        })?;
        citable.claims.insert(claim.id, claim);
    }
    within("the start".to_owned(), || {
        let is_won = logic.wins(&citable.line(&game.start, start)?)?;
        require(is_won, || "its claims do not lead from the initial states to the goal".to_owned())
    })
}

struct Citable<'a> {
    game: &'a Game,
    winner: Player,
    claims: FxHashMap<usize, &'a WrittenClaim>,
}

impl<'a> Citable<'a> {
    /// `symbol` holds the claim's symbol, if the game has it.
    fn grounds(&self, claim: &WrittenClaim, symbol: &'a [Symbol]) -> Checked<Grounds<'a>> {
        let grammar = &self.game.grammar;
        let &[Symbol::NonTerminal(x)] = symbol else {
            return Err(Stop::Flaw("the game has no such non-terminal".to_owned()));
        };
        let symbols = |names: &[String]| {
            names.iter().map(|name| grammar.symbol(name)).collect::<Option<Vec<_>>>()
        };
        let listed: FxHashMap<_, _> =
            claim.rules.iter().filter_map(|(names, ids)| Some((symbols(names)?, ids))).collect();
        let rules = grammar
            .rules(x)
            .iter()
            .map(|rule| listed.get(rule).map(|ids| self.line(rule, ids)).transpose());
        let extends = claim.extends.iter().map(|&id| {
            let line = self.line(symbol, &[id])?;
            // Otherwise prover's claims could extend each other in a circle, with no move made.
            let is_grounded = self.winner == Player::Refuter || line.cited[0].extends.is_empty();
            require(is_grounded, || format!("it extends claim {id}, which extends others itself"))
                .map(|()| line)
        });
        Ok(Grounds {
            rules: rules.collect::<Checked<_>>()?,
            winner_chooses: grammar.owner(x) == self.winner,
            extends: extends.collect::<Checked<_>>()?,
        })
    }

    fn line(&self, form: &'a [Symbol], ids: &[usize]) -> Checked<Line<'a>> {
        let cited = non_terminals_in(form).enumerate().map(|(at, x)| {
            let name = self.game.grammar.name(Symbol::NonTerminal(x));
            let claim =
                ids.get(at).and_then(|id| self.claims.get(id)).filter(|claim| claim.symbol == name);
            let flaw = || {
                Stop::Flaw(format!(
                    "for {name:?} it cites no claim about it, or one that comes too late"
                ))
            };
            claim.copied().ok_or_else(flaw)
        });
        Ok(Line { form, cited: cited.collect::<Checked<_>>()? })
    }
}

fn within(place: String, check: impl FnOnce() -> Checked<()>) -> Checked<()> {
    check().map_err(|stop| match stop {
        Stop::Flaw(message) => Stop::Flaw(format!("{place}: {message}")),
        other => other,
    })
}

fn ends_safely(is_safe: bool, cited: &WrittenClaim) -> Checked<()> {
    require(is_safe, || format!("claim {} may end where what follows is not won", cited.id))
}

fn set_of(game: &Game, names: &[String]) -> Checked<Set> {
    let state = |name: &String| {
        game.automaton
            .state(name)
            .ok_or_else(|| Stop::Flaw(format!("the game has no state {name:?}")))
    };
    Ok(bits(
        game,
        &StateSet::of(
            game.automaton.state_count(),
            names.iter().map(state).collect::<Checked<Vec<_>>>()?,
        ),
    ))
}

/// All sets have room for every state, so that equal sets compare equal.
fn bits(game: &Game, states: &StateSet) -> Set {
    let mut set = Set::with_capacity(game.automaton.state_count());
    set.extend(states.iter().map(|state| state.index()));
    set
}
