//! The transition monoid, as far as it has been needed: interned boxes and their products.

use std::sync::Arc;

use super::memo::Memo;
use super::relation::Multiplier;
use super::{Block, Relation};
use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Game, Interner, Letter, State, StateSet, id_type};

id_type!(
    /// A box in one table of [`Boxes`].
    BoxId
);

/// The boxes of the empty word and of each letter.
#[derive(Debug)]
pub(crate) struct Generators {
    pub(crate) identity: Vec<Block>,
    letters: Letters,
}

#[derive(Debug)]
enum Letters {
    Listed(Vec<Vec<Block>>),
    /// Each is made when it is asked for: with wildcards, all together can dwarf the automaton.
    Of(Automaton),
}

impl Generators {
    pub(crate) fn new(identity: Vec<Block>, letters: Vec<Vec<Block>>) -> Self {
        Generators { identity, letters: Letters::Listed(letters) }
    }

    pub(crate) fn of(game: &Game) -> Self {
        let identity = Block::pack(game.automaton.states().map(|q| (q, q)));
        Generators { identity, letters: Letters::Of(game.automaton.clone()) }
    }

    pub(crate) fn letter(&self, letter: Letter) -> Vec<Block> {
        match &self.letters {
            Letters::Listed(letters) => letters[letter.index()].clone(),
            Letters::Of(automaton) => Block::pack(automaton.states().flat_map(|source| {
                automaton.successors(source, letter).map(move |target| (source, target))
            })),
        }
    }
}

/// The shortest way to a box that has been seen, from which it gets its name.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    Identity,
    Letter(Letter),
    Product(BoxId, BoxId),
    /// It came from outside the table.
    Given,
}

#[derive(Clone, Copy, Debug)]
struct Facts {
    origin: Origin,
    /// The length of the origin's word, saturating. Factors are shorter or older than their
    /// product, so origins never form a cycle.
    length: u32,
    fingerprint: u64,
}

#[derive(Debug)]
pub(crate) struct Boxes {
    generators: Arc<Generators>,
    relations: Interner<Block>,
    facts: Vec<Facts>,
    letters: Memo<Letter, BoxId>,
    products: Memo<(BoxId, BoxId), BoxId>,
    multiplier: Multiplier,
}

impl Boxes {
    pub(crate) fn new(generators: Arc<Generators>, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut boxes = Boxes {
            generators,
            relations: Interner::default(),
            facts: Vec::new(),
            letters: Memo::default(),
            products: Memo::default(),
            multiplier: Multiplier::default(),
        };
        let identity = boxes.relations.intern(&boxes.generators.identity, meter)?;
        boxes.note(identity, Origin::Identity, 0);
        Ok(boxes)
    }

    pub(crate) fn identity(&self) -> BoxId {
        BoxId::new(0)
    }

    pub(crate) fn letter(&mut self, letter: Letter, meter: &mut Meter) -> Result<BoxId, Exhausted> {
        if let Some(known) = self.letters.get(&letter, meter)? {
            return Ok(known);
        }
        meter.spend(4 * self.generators.identity.len())?;
        let number = self.relations.intern(&self.generators.letter(letter), meter)?;
        let id = self.note(number, Origin::Letter(letter), 1);
        self.letters.keep(letter, id, meter)
    }

    pub(crate) fn word(
        &mut self,
        letters: &[Letter],
        meter: &mut Meter,
    ) -> Result<BoxId, Exhausted> {
        letters.iter().try_fold(self.identity(), |prefix, &letter| {
            let next = self.letter(letter, meter)?;
            if prefix == self.identity() { Ok(next) } else { self.compose(prefix, next, meter) }
        })
    }

    /// `left ; right`.
    pub(crate) fn compose(
        &mut self,
        left: BoxId,
        right: BoxId,
        meter: &mut Meter,
    ) -> Result<BoxId, Exhausted> {
        if let Some(known) = self.products.get(&(left, right), meter)? {
            return Ok(known);
        }
        let [first, second] = [left, right].map(|id| Relation(self.relations.get(id.index())));
        let product = self.multiplier.compose(first, second, meter)?;
        let number = self.relations.intern(product, meter)?;
        let length =
            self.facts[left.index()].length.saturating_add(self.facts[right.index()].length);
        let id = self.note(number, Origin::Product(left, right), length);
        self.products.keep((left, right), id, meter)
    }

    /// Takes in a relation from elsewhere, with the length of a word for it.
    pub(crate) fn adopt(
        &mut self,
        relation: Relation<'_>,
        length: u32,
        meter: &mut Meter,
    ) -> Result<BoxId, Exhausted> {
        let number = self.relations.intern(relation.0, meter)?;
        Ok(self.note(number, Origin::Given, length))
    }

    /// A set of states as a relation of one row. Composing it with a word's box reads the word.
    pub(crate) fn row_of(
        &mut self,
        states: &StateSet,
        meter: &mut Meter,
    ) -> Result<BoxId, Exhausted> {
        let row = Block::pack(states.iter().map(|q| (State::new(0), q)));
        self.adopt(Relation(&row), u32::MAX, meter)
    }

    fn note(&mut self, number: usize, origin: Origin, length: u32) -> BoxId {
        match self.facts.get_mut(number) {
            Some(facts) if length < facts.length => *facts = Facts { origin, length, ..*facts },
            Some(_) => {}
            None => {
                let fingerprint = Relation(self.relations.get(number)).fingerprint();
                self.facts.push(Facts { origin, length, fingerprint });
            }
        }
        BoxId::new(number)
    }

    pub(crate) fn relation(&self, id: BoxId) -> Relation<'_> {
        Relation(self.relations.get(id.index()))
    }

    pub(super) fn origin(&self, id: BoxId) -> Origin {
        self.facts[id.index()].origin
    }

    pub(super) fn is_subset(&self, small: BoxId, large: BoxId) -> bool {
        small == large
            || self.facts[small.index()].fingerprint & !self.facts[large.index()].fingerprint == 0
                && self.relation(small).is_subset(self.relation(large))
    }
}
