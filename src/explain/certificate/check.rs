//! Checks a certificate against a game. It searches for nothing and uses nothing of the engines.
//!
//! A condition is a list of obstacles. For the player who wants a rejected word, a state set meets
//! it by missing one of them; for the other, by meeting them all. A claim is checked by reading its
//! rules from the right, which gives the condition under which each rule keeps it.

use fixedbitset::FixedBitSet as Set;
use rustc_hash::FxHashMap;

use super::{Certificate, WrittenClaim};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Goal, Player, StateSet, Symbol};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    /// The first thing that is wrong.
    Fails(String),
}

type Condition = Vec<Set>;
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

fn flaw<T>(message: String) -> Checked<T> {
    Err(Stop::Flaw(message))
}

pub(crate) fn check(
    game: &Game,
    certificate: &Certificate,
    meter: Meter,
) -> Result<Verdict, Exhausted> {
    match Checker::new(game, certificate, meter).and_then(Checker::run) {
        Ok(()) => Ok(Verdict::Holds),
        Err(Stop::Flaw(message)) => Ok(Verdict::Fails(message)),
        Err(Stop::Budget(exhausted)) => Err(exhausted),
    }
}

/// The game's automaton, or the deterministic one of the certificate's subsets.
struct Machine {
    states: FxHashMap<String, usize>,
    /// For each letter, the pairs of source and target.
    edges: Vec<Vec<(usize, usize)>>,
    start: Set,
    accepting: Set,
}

impl Machine {
    fn of(game: &Game) -> Machine {
        let automaton = &game.automaton;
        let mut edges = vec![Vec::new(); game.grammar.letters().len()];
        for p in automaton.states() {
            automaton
                .steps(p)
                .iter()
                .for_each(|(a, q)| edges[a.index()].push((p.index(), q.index())));
        }
        let set = |states: &StateSet| states.iter().map(|q| q.index()).collect();
        let states =
            automaton.states().map(|q| (automaton.name(q).to_owned(), q.index())).collect();
        Machine {
            states,
            edges,
            start: set(automaton.start()),
            accepting: set(automaton.accepting()),
        }
    }

    fn set(&self, names: &[String]) -> Checked<Set> {
        let mut set = Set::with_capacity(self.states.len());
        for name in names {
            let Some(&state) = self.states.get(name) else {
                return flaw(format!("the game has no state {name:?}"));
            };
            set.insert(state);
        }
        Ok(set)
    }

    /// The targets of the `edges` that start in `set`.
    fn image(&self, set: &Set, edges: impl Iterator<Item = (usize, usize)>) -> Set {
        let mut image = Set::with_capacity(self.states.len());
        image.extend(edges.filter(|&(from, _)| set.contains(from)).map(|(_, to)| to));
        image
    }

    fn determinised(&self, subsets: &[Vec<String>], meter: &mut Meter) -> Checked<Machine> {
        let sets = subsets.iter().map(|names| self.set(names)).collect::<Checked<Vec<_>>>()?;
        let places: FxHashMap<Vec<usize>, _> =
            sets.iter().map(|set| set.ones().collect()).zip(0..).collect();
        let place = |set: &Set| match places.get(&Vec::from_iter(set.ones())) {
            Some(&place) => Ok(place),
            None => flaw("a word leads to a state set that is not among the subsets".to_owned()),
        };
        let mut edges = vec![Vec::new(); self.edges.len()];
        for (old, new) in self.edges.iter().zip(&mut edges) {
            for (at, set) in sets.iter().enumerate() {
                meter.spend(16 + old.len())?;
                new.push((at, place(&self.image(set, old.iter().copied()))?));
            }
        }
        Ok(Machine {
            states: (0..sets.len()).map(|at| (format!("#{at}"), at)).collect(),
            edges,
            start: Set::from_iter([place(&self.start)?]),
            accepting: (0..sets.len())
                .filter(|&at| !sets[at].is_disjoint(&self.accepting))
                .collect(),
        })
    }
}

struct Checker<'a> {
    game: &'a Game,
    certificate: &'a Certificate,
    machine: Machine,
    obstacles: Vec<Set>,
    must_miss: bool,
    /// The claims that may be cited.
    citable: FxHashMap<usize, &'a WrittenClaim>,
    meter: Meter,
}

impl<'a> Checker<'a> {
    fn new(game: &'a Game, certificate: &'a Certificate, mut meter: Meter) -> Checked<Self> {
        let mut machine = Machine::of(game);
        if !certificate.subsets.is_empty() {
            machine = machine.determinised(&certificate.subsets, &mut meter)?;
        }
        meter.budget().reserve(certificate.obstacles.len() * machine.states.len() / 8)?;
        let obstacles =
            certificate.obstacles.iter().map(|names| machine.set(names)).collect::<Checked<_>>()?;
        let must_miss = (certificate.winner == Player::Refuter) != (game.goal == Goal::Accept);
        Ok(Checker {
            game,
            certificate,
            machine,
            obstacles,
            must_miss,
            citable: FxHashMap::default(),
            meter,
        })
    }

    fn run(mut self) -> Checked<()> {
        let Certificate { winner, claims, start, .. } = self.certificate;
        let mut ids = rustc_hash::FxHashSet::default();
        if let Some(twice) = claims.iter().find(|claim| !ids.insert(claim.id)) {
            return flaw(format!("two claims have the id {}", twice.id));
        }
        // Prover wins a play that goes round in circles, so her claims may. Refuter's may not.
        if *winner == Player::Prover {
            self.citable.extend(claims.iter().map(|claim| (claim.id, claim)));
        }
        for claim in claims {
            let name = format!("claim {}, about {:?}", claim.id, claim.symbol);
            self.claim(claim).map_err(|stop| stop.within(&name))?;
            self.citable.insert(claim.id, claim);
        }
        let goal = if self.game.goal == Goal::Terminate {
            Set::new()
        } else {
            self.machine.accepting.clone()
        };
        let wins = self
            .before(&self.game.start, start, vec![goal])
            .map_err(|stop| stop.within("the start"))?;
        if wins.iter().any(|obstacle| obstacle.is_disjoint(&self.machine.start)) != self.must_miss {
            return flaw("the start: its claims do not cover the initial states".to_owned());
        }
        Ok(())
    }

    fn claim(&mut self, claim: &WrittenClaim) -> Checked<()> {
        let grammar = &self.game.grammar;
        let Some(Symbol::NonTerminal(x)) = grammar.symbol(&claim.symbol) else {
            return flaw("the game has no such non-terminal".to_owned());
        };
        let symbols = |names: &[String]| {
            names.iter().map(|name| grammar.symbol(name)).collect::<Option<Vec<_>>>()
        };
        let listed: FxHashMap<_, _> = claim
            .rules
            .iter()
            .filter_map(|(names, cited)| Some((symbols(names)?, cited)))
            .collect();
        let (to, winner_chooses) =
            (self.condition(&claim.to)?, grammar.owner(x) == self.certificate.winner);
        let mut kept = self.constant(!winner_chooses);
        for rule in grammar.rules(x) {
            let by_rule = match listed.get(rule) {
                Some(cited) => self.before(rule, cited, to.clone())?,
                None => self.constant(false),
            };
            kept = self.combine(winner_chooses, kept, by_rule)?;
        }
        for &earlier in &claim.extends {
            // Otherwise prover's claims could extend each other in a circle, with no move made.
            let extends_others =
                self.citable.get(&earlier).is_some_and(|it| !it.extends.is_empty());
            if self.certificate.winner == Player::Prover && extends_others {
                return flaw(format!("it extends claim {earlier}, which extends others itself"));
            }
            let by_earlier = self.before(&[Symbol::NonTerminal(x)], &[earlier], to.clone())?;
            kept = self.combine(true, kept, by_earlier)?;
        }
        let from = self.condition(&claim.from)?;
        match self.implies(from, kept)? {
            true => Ok(()),
            false => flaw(format!("{}'s rules do not bear it out", grammar.owner(x))),
        }
    }

    /// The condition under which `form` ends in `goal`, by the claims `cited` for its non-terminals.
    fn before(
        &mut self,
        form: &[Symbol],
        cited: &[usize],
        mut goal: Condition,
    ) -> Checked<Condition> {
        let mut cited = cited.iter().rev();
        for &symbol in form.iter().rev() {
            if let Symbol::Letter(letter) = symbol {
                let edges = &self.machine.edges[letter.index()];
                for obstacle in &mut goal {
                    self.meter.spend(16 + edges.len())?;
                    *obstacle = self.machine.image(obstacle, edges.iter().map(|&(p, q)| (q, p)));
                }
                continue;
            }
            let name = self.game.grammar.name(symbol);
            let Some(&claim) = cited
                .next()
                .and_then(|id| self.citable.get(id))
                .filter(|claim| claim.symbol == name)
            else {
                return flaw(format!(
                    "for {name:?} it cites no claim about it, or one that comes too late"
                ));
            };
            let to = self.condition(&claim.to)?;
            if !self.implies(to, goal)? {
                return flaw(format!("claim {} may end where what follows is not won", claim.id));
            }
            goal = self.condition(&claim.from)?;
        }
        Ok(goal)
    }

    fn condition(&mut self, places: &[usize]) -> Checked<Condition> {
        self.meter.spend(16 * (1 + places.len()))?;
        let obstacle = |&place: &usize| match self.obstacles.get(place) {
            Some(obstacle) => Ok(obstacle.clone()),
            None => flaw(format!("there is no obstacle {place}")),
        };
        places.iter().map(obstacle).collect()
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
        let (mut unions, b) = (Condition::new(), self.merged(b));
        for left in self.merged(a) {
            for right in &b {
                self.meter.spend(16 + unions.len())?;
                let union = &left | right;
                if !unions.iter().any(|other| other.is_subset(&union)) {
                    unions.retain(|other| !union.is_subset(other));
                    unions.push(union);
                }
            }
        }
        Ok(unions)
    }

    fn implies(&mut self, a: Condition, b: Condition) -> Checked<bool> {
        let (stronger, weaker) = if self.must_miss { (a, b) } else { (b, a) };
        let weaker = self.merged(weaker);
        for obstacle in &stronger {
            self.meter.spend(1 + weaker.len())?;
            if !weaker.iter().any(|other| other.is_subset(obstacle)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A deterministic automaton is in one state, which meets all obstacles if it is in each.
    fn merged(&self, condition: Condition) -> Condition {
        if self.certificate.subsets.is_empty() {
            return condition;
        }
        vec![
            condition
                .iter()
                .fold((0..self.machine.states.len()).collect(), |all: Set, next| &all & next),
        ]
    }
}

impl Stop {
    fn within(self, place: &str) -> Stop {
        match self {
            Stop::Flaw(message) => Stop::Flaw(format!("{place}: {message}")),
            other => other,
        }
    }
}
