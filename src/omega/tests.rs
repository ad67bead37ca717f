//! The translation against the meaning on lassos, and the sizes that the engines rely on.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::parity::Priority;
use super::*;
use crate::budget::{Budget, Meter};
use crate::format::ltl::{self, Vocabulary};
use crate::game::ensure::*;
use crate::game::ltl::Connective;
use crate::game::{Letter, Player};

/// `a` to `p` are events, and `q` to `z` conditions.
struct Alphabet;

impl Vocabulary for Alphabet {
    fn atom(&mut self, name: &str) -> Option<Atom> {
        match *name.as_bytes() {
            [c @ b'a'..=b'p'] => Some(Atom::Letter(Letter::new((c - b'a').into()))),
            [c @ b'q'..=b'z'] => Some(Atom::Condition((c - b'q').into())),
            _ => None,
        }
    }

    fn names(&self) -> Vec<String> {
        Vec::new()
    }
}

fn name(atom: Atom) -> String {
    match atom {
        Atom::Letter(letter) => char::from(b'a' + letter.index() as u8).into(),
        Atom::Condition(index) => char::from(b'q' + index as u8).into(),
        Atom::Ended => "ended".to_owned(),
        Atom::Idle => "idle".to_owned(),
    }
}

fn goal(formula: &str) -> Arc<Ensure> {
    Arc::new(Ensure { requirements: vec![ltl::read(formula, &mut Alphabet).unwrap()] })
}

fn goal_of(properties: Vec<Property>) -> Arc<Ensure> {
    let requirement =
        |property| Requirement { notation: Notation::Ltl, text: String::new(), property };
    Arc::new(Ensure { requirements: properties.into_iter().map(requirement).collect() })
}

fn events(letters: &str) -> Vec<Moment> {
    letters.bytes().map(|c| Event::Letter(Letter::new((c - b'a').into())).into()).collect()
}

fn meter() -> Meter {
    Budget::new().meter()
}

fn random_atom(rng: &mut Rng) -> Ltl {
    Ltl::Atom(Alphabet.atom(["a", "b", "q", "r"][rng.usize(..4)]).unwrap())
}

fn random_formula(rng: &mut Rng, size: usize) -> Ltl {
    use Connective::*;
    if size <= 1 {
        return if rng.u8(..20) == 0 { Ltl::Constant(rng.bool()) } else { random_atom(rng) };
    }
    if size == 2 || rng.bool() {
        let unary = [Ltl::Not, Ltl::Next, Ltl::Finally, Ltl::Globally][rng.usize(..4)];
        return unary(Arc::new(random_formula(rng, size - 1)));
    }
    let left = rng.usize(1..size - 1);
    let (left, right) = (random_formula(rng, left), random_formula(rng, size - 1 - left));
    match [Implies, Iff, Xor, Until, WeakUntil, Release, StrongRelease].get(rng.usize(..12)) {
        Some(&connective) => Ltl::binary(connective, left, right),
        None if rng.bool() => Ltl::all(vec![left, right]),
        None => Ltl::any(vec![left, right]),
    }
}

fn random_acceptance(rng: &mut Rng, depth: usize) -> Acceptance {
    let mark = Mark::new(rng.usize(..4));
    match rng.u8(..if depth == 0 { 2 } else { 6 }) {
        0 => Acceptance::Fin(mark),
        1 => Acceptance::Inf(mark),
        kind => {
            let parts = vec![random_acceptance(rng, depth - 1), random_acceptance(rng, depth - 1)];
            if kind % 2 == 0 { Acceptance::All(parts) } else { Acceptance::Any(parts) }
        }
    }
}

fn random_automaton(rng: &mut Rng) -> Property {
    let (size, is_deterministic) = (rng.usize(1..5), rng.bool());
    let mut edges = || {
        let mut guards = vec![Some(random_atom(rng)), None];
        guards
            .extend((0..rng.u8(..3)).filter(|_| !is_deterministic).map(|_| Some(random_atom(rng))));
        guards.retain(|_| rng.u8(..12) > 0);
        Vec::from_iter(guards.into_iter().map(|guard| {
            let marks = (0..4).filter(|_| rng.u8(..3) == 0).map(Mark::new).collect();
            Edge { guard, target: rng.usize(..size), marks }
        }))
    };
    let edges = (0..size).map(|_| edges()).collect();
    let (names, acceptance) = (vec![String::new(); size], random_acceptance(rng, 2));
    Property::Automaton(Arc::new(OmegaAutomaton { names, initial: vec![0], edges, acceptance }))
}

fn random_moments(rng: &mut Rng, least: usize) -> Vec<Moment> {
    let moment = |rng: &mut Rng| Moment {
        event: Event::Letter(Letter::new(rng.usize(..3))),
        conditions: (0..2).filter(|_| rng.bool()).collect(),
    };
    (0..rng.usize(least..6)).map(|_| moment(rng)).collect()
}

fn state_after(automaton: &mut ParityAutomaton, stem: &[Moment]) -> GoalState {
    let initial = automaton.initial(&mut meter()).unwrap();
    stem.iter().fold(initial, |state, it| automaton.step(state, it, &mut meter()).unwrap().0)
}

fn agrees_on_lassos(ensure: &Arc<Ensure>, rng: &mut Rng, shown: &str) {
    let mut automaton = ParityAutomaton::new(Arc::clone(ensure));
    assert_eq!(automaton.initial(&mut meter()).err(), None, "{shown}");
    for _ in 0..25 {
        let (stem, cycle) = (&random_moments(rng, 0), &random_moments(rng, 1));
        let holds = Lasso { stem, cycle }.breach(ensure, &mut meter()).unwrap().is_none();
        let state = state_after(&mut automaton, stem);
        let accepts = automaton.accepts_cycle(state, cycle, &mut meter()).unwrap();
        assert_eq!(accepts, holds, "{shown} on {stem:?} {cycle:?}");
    }
}

#[test]
fn the_automaton_of_a_formula_accepts_what_it_means() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let formula = random_formula(rng, 3 + seed as usize % 16);
        let text = formula.spell(&name);
        assert_eq!(goal(&text).requirements[0].property, Property::Formula(formula), "{text}");
        agrees_on_lassos(&goal(&text), rng, &text);
    }
}

#[test]
fn automata_of_any_acceptance_keep_their_meaning_alone_and_in_a_product() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let mut properties = vec![random_automaton(rng)];
        match seed % 4 {
            0 => properties.push(random_automaton(rng)),
            1 => properties.push(Property::Formula(random_formula(rng, 5))),
            _ => {}
        }
        agrees_on_lassos(&goal_of(properties), rng, &format!("seed {seed}"));
    }
}

/// The states and priorities that `moments` reach.
fn size(formula: &str, moments: &[Moment]) -> (usize, Vec<Priority>) {
    let (mut automaton, meter) = (ParityAutomaton::new(goal(formula)), &mut meter());
    let (mut next, mut priorities) = (automaton.initial(meter).unwrap().index(), BTreeSet::new());
    while next < automaton.len() {
        for moment in moments {
            priorities.insert(automaton.step(GoalState::new(next), moment, meter).unwrap().1);
        }
        next += 1;
    }
    (next, priorities.into_iter().collect())
}

#[test]
fn common_goals_have_few_states_and_priorities() {
    for (formula, states, priorities) in [
        ("F a", 2, &[0, 1][..]),
        ("G (a -> F b)", 2, &[1, 2]),
        ("G (a -> F b) & G !c", 3, &[1, 2]),
        ("G (a -> F d) & G (b -> F d) & G (c -> F d)", 2, &[1, 2]),
        ("G (a -> X d) & G (b -> X d) & G (c -> X d)", 3, &[0, 1]),
        ("G (a -> F b) & G (c -> F d) & G (e -> F f) & G (g -> F h)", 4 * 8 + 1, &[1, 2]),
        ("G F a -> G F b", 1, &[0, 1, 2]),
        ("G F a & G F b & G F c -> G F d & G F e", 6, &[0, 1, 2]),
        ("G (a -> F[0:20] b)", 22, &[0, 1]),
        ("a U (b U (c U (d U (e U f))))", 7, &[0, 1]),
        ("F (G F a | G !b)", 1, &[0, 1, 2]),
    ] {
        assert_eq!(size(formula, &events("abcdefgh")), (states, priorities.to_vec()), "{formula}");
    }
}

#[test]
fn a_state_tells_what_is_owed_and_whether_it_is_decided() {
    let after = |formula, stem| {
        let mut automaton = ParityAutomaton::new(goal(formula));
        let state = state_after(&mut automaton, &events(stem));
        let owed = Vec::from_iter(automaton.owed(state).iter().map(|it| it.spell(&name)));
        (owed.join(", "), automaton.decided(state))
    };
    let two = "G (a -> F b) & G (c -> X (!a U d)) & G !e";
    assert_eq!(after(two, "ab"), (String::new(), None));
    assert_eq!(after(two, "ac"), ("F b, !a U d".to_owned(), None));
    assert_eq!(after(two, "ca"), ("false".to_owned(), Some(Player::Refuter)));
    assert_eq!(after("F a | G F b", "ca"), (String::new(), Some(Player::Prover)));
    assert_eq!(after("G F c -> G (a -> F b)", "a").0, "F G !c | (F b & G (a -> F b))");
}

#[test]
fn a_breach_is_the_smallest_part_that_fails() {
    let breach = |formula, stem, cycle| {
        let lasso = Lasso { stem: &events(stem), cycle: &events(cycle) };
        let breach = lasso.breach(&goal(formula), &mut meter()).unwrap()?;
        Some((breach.part?.spell(&name), breach.moment))
    };
    let fair = "G F e -> G ((a -> F b) & (c -> F d))";
    assert_eq!(breach(fair, "abc", "e"), Some(("G F e -> G (c -> F d)".to_owned(), Some(2))));
    assert_eq!(breach(fair, "abc", "a"), None);
    assert_eq!(breach("F a & F b", "a", "c"), Some(("F b".to_owned(), None)));
}

#[test]
fn a_part_is_vacuous_if_an_absent_atom_alone_makes_it_true() {
    let without_a = |formula| {
        let parts = vacuous_parts(&goal(formula), |atom| name(atom) == "a", &mut meter()).unwrap();
        Vec::from_iter(parts.iter().map(|(part, _)| part.spell(&name))).join(", ")
    };
    assert_eq!(without_a("G ((a -> F b) & (c -> F d))"), "G (a -> F b)");
    assert_eq!(without_a("G F a -> F ended"), "G F a -> F ended");
    assert_eq!(without_a("G F c -> G (a -> X !a) & F d"), "G F c -> G (a -> X !a)");
    assert_eq!(without_a("G !a & G !(a | b) & G (b -> F a) & (a | !a)"), "");
}
