//! The laws of the algebra, on formulas over the boxes of small random automata.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Operator::{And, Compose, Or};
use super::*;
use crate::budget::{Budget, Meter};
use crate::game::{Letter, State};
use crate::generate::random;

/// A formula as it might be written down.
#[derive(Clone, Debug)]
enum Term {
    False,
    Word(Vec<usize>),
    Apply(Operator, Box<Term>, Box<Term>),
}

fn term() -> impl Strategy<Value = Term> {
    let word = prop::collection::vec(0..2_usize, 0..3).prop_map(Term::Word);
    prop_oneof![1 => Just(Term::False), 30 => word].prop_recursive(2, 4, 2, |inner| {
        let operator = prop::sample::select(&[And, And, Or, Or, Compose][..]);
        (operator, inner.clone(), inner)
            .prop_map(|(operator, f, g)| Term::Apply(operator, f.into(), g.into()))
    })
}

fn subsumption() -> impl Strategy<Value = Subsumption> {
    prop::sample::select(&[Subsumption::None, Subsumption::FewerPairs, Subsumption::MorePairs][..])
}

struct Calculator {
    algebra: Algebra,
    meter: Meter,
}

impl Calculator {
    fn new(seed: u64, subsumption: Subsumption) -> Self {
        let mut meter = Budget::new().meter();
        let generators = Arc::new(Generators::of(&random::tiny(seed)));
        Calculator { algebra: Algebra::new(generators, subsumption, &mut meter).unwrap(), meter }
    }

    fn apply(&mut self, operator: Operator, f: FormulaId, g: FormulaId) -> FormulaId {
        self.algebra.apply(operator, f, g, &mut self.meter).unwrap()
    }

    fn value(&mut self, term: &Term) -> FormulaId {
        match term {
            Term::False => FormulaId::FALSE,
            Term::Word(word) => {
                let letters: Vec<_> = word.iter().copied().map(Letter::new).collect();
                self.algebra.word(&letters, &mut self.meter).unwrap()
            }
            Term::Apply(operator, f, g) => {
                let (f, g) = (self.value(f), self.value(g));
                self.apply(*operator, f, g)
            }
        }
    }

    fn implies(&mut self, f: FormulaId, g: FormulaId) -> bool {
        self.apply(And, f, g) == f
    }
}

fn pairs() -> impl Strategy<Value = Vec<(usize, usize)>> {
    // Few states, far apart, so that products are not empty and rows span several words.
    let state = || prop::sample::select(&[0, 1, 63, 64, 65, 200][..]);
    prop::collection::btree_set((state(), state()), 0..12).prop_map(Vec::from_iter)
}

fn packed(pairs: &[(usize, usize)]) -> Vec<Block> {
    Block::pack(pairs.iter().map(|&(p, q)| (State::new(p), State::new(q))))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn relations_compose_and_compare_as_sets_of_pairs(left in pairs(), right in pairs()) {
        let through = |&(p, q)| right.iter().filter(move |pair| pair.0 == q).map(move |pair| (p, pair.1));
        let expected = Vec::from_iter(left.iter().flat_map(through).collect::<std::collections::BTreeSet<_>>());
        let (first, second, mut multiplier) = (packed(&left), packed(&right), relation::Multiplier::default());
        let product = multiplier.compose(Relation(&first), Relation(&second), &mut Budget::new().meter());
        prop_assert_eq!(product.unwrap(), packed(&expected));
        let common: Vec<_> = left.iter().copied().filter(|pair| right.contains(pair)).collect();
        prop_assert!(Relation(&packed(&common)).is_subset(Relation(&second)));
        prop_assert_eq!(Relation(&first).is_subset(Relation(&second)), common == left);
    }

    #[test]
    fn formulas_are_a_distributive_lattice(seed: u64, order in subsumption(), terms in [term(), term(), term()]) {
        let c = &mut Calculator::new(seed, order);
        let [f, g, h] = terms.map(|term| c.value(&term));
        for (one, other) in [(And, Or), (Or, And)] {
            let (fg, fh, gh, g_other_h) = (c.apply(one, f, g), c.apply(one, f, h), c.apply(one, g, h), c.apply(other, g, h));
            prop_assert_eq!(fg, c.apply(one, g, f));
            prop_assert_eq!(c.apply(one, fg, h), c.apply(one, f, gh));
            prop_assert_eq!(c.apply(other, f, fg), f);
            prop_assert_eq!(c.apply(one, f, g_other_h), c.apply(other, fg, fh));
        }
    }

    #[test]
    fn composition_is_a_monoid_that_distributes_from_the_right(seed: u64, order in subsumption(), terms in [term(), term(), term()]) {
        let c = &mut Calculator::new(seed, order);
        let [f, g, h] = terms.map(|term| c.value(&term));
        let identity = c.value(&Term::Word(Vec::new()));
        prop_assert_eq!([c.apply(Compose, f, identity), c.apply(Compose, identity, f)], [f, f]);
        let (fg, fh, gh) = (c.apply(Compose, f, g), c.apply(Compose, f, h), c.apply(Compose, g, h));
        prop_assert_eq!(c.apply(Compose, fg, h), c.apply(Compose, f, gh));
        for operator in [And, Or] {
            let joined = c.apply(operator, f, g);
            prop_assert_eq!(c.apply(Compose, joined, h), c.apply(operator, fh, gh));
        }
    }

    #[test]
    fn composition_is_monotone(seed: u64, order in subsumption(), terms in [term(), term(), term()]) {
        let c = &mut Calculator::new(seed, order);
        let [f, g, h] = terms.map(|term| c.value(&term));
        let (weaker_f, weaker_g) = (c.apply(Or, f, h), c.apply(Or, g, h));
        let (strong, weak) = (c.apply(Compose, f, g), c.apply(Compose, weaker_f, weaker_g));
        prop_assert!(c.implies(strong, weak));
    }

    #[test]
    fn evaluation_gives_the_value_of_the_composition(seed: u64, truth: u64, terms in [term(), term(), term()]) {
        let c = &mut Calculator::new(seed, Subsumption::None);
        let factors = terms.map(|term| c.value(&term));
        let product = factors.into_iter().reduce(|f, g| c.apply(Compose, f, g)).unwrap();
        let is_true = |id: BoxId| truth >> (id.index() % 64) & 1 == 1;
        let expected = c.algebra.formulas.clauses(product).all(|clause| clause.iter().copied().any(is_true));
        let mut evaluation = Evaluation::new(|_: &Boxes, id| is_true(id));
        factors.into_iter().rev().for_each(|factor| evaluation.push(factor));
        let identity = c.algebra.boxes.identity();
        prop_assert_eq!(evaluation.holds(&mut c.algebra, identity, &mut c.meter), Ok(expected));
    }
}
