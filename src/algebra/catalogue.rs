//! Gives each box of a game one number, whichever computation comes across it, and finds it a word
//! that can be derived from where it is shown.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::boxes::Origin;
use super::word::Word;
use super::{
    Algebra, Block, BoxId, Boxes, Formula, FormulaId, Generators, NamedBox, Relation, Subsumption,
};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, NonTerminal, Position, Symbol};

/// About two milliseconds: enough for the whole monoid of a game that people read.
const STEPS_FOR_SHORTEST_WORDS: u64 = 400_000;
/// The search for derivable words follows at most this many boxes through a form.
const MOST_PRODUCTS: usize = 1 << 14;

/// For each box, a word and its length, which saturates.
type Examples = IndexMap<BoxId, (u64, Word), FxBuildHasher>;

pub(crate) struct Catalogue {
    game: Arc<Game>,
    generators: OnceLock<Arc<Generators>>,
    /// Locked for one look-up at a time.
    names: OnceLock<Mutex<Names>>,
}

#[derive(Default)]
struct Names {
    /// A box's number is its place here, from 1.
    words: IndexMap<Arc<[Block]>, Word, FxBuildHasher>,
    boxes: FxHashMap<Arc<[Block]>, NamedBox>,
}

impl Catalogue {
    pub(crate) fn new(game: Arc<Game>) -> Self {
        Catalogue { game, generators: OnceLock::new(), names: OnceLock::new() }
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        &self.game
    }

    fn generators(&self) -> Arc<Generators> {
        self.generators.get_or_init(|| Arc::new(Generators::of(&self.game))).clone()
    }

    fn names(&self) -> MutexGuard<'_, Names> {
        let names = self.names.get_or_init(|| {
            let mut names = Names::default();
            // The boxes that the search does not reach are named by how they come about.
            let effort =
                Budget::new().with_memory_mib(u64::MAX).with_steps(STEPS_FOR_SHORTEST_WORDS);
            let _ = self.find_shortest_words(&mut names, &mut effort.meter());
            Mutex::new(names)
        });
        names.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Breadth-first search of the monoid, over the letters that a play can produce.
    fn find_shortest_words(&self, names: &mut Names, meter: &mut Meter) -> Result<(), Exhausted> {
        let is_used = self.game.letters_in_use();
        let letters: Vec<_> = self.game.grammar.letters().filter(|a| is_used[a.index()]).collect();
        let mut boxes = Boxes::new(self.generators(), meter)?;
        let mut queue = vec![(boxes.identity(), Word::Empty)];
        names.words.insert(boxes.relation(boxes.identity()).0.into(), Word::Empty);
        let mut next = 0;
        while let Some((prefix, word)) = queue.get(next).cloned() {
            for &letter in &letters {
                let last = boxes.letter(letter, meter)?;
                let product = boxes.compose(prefix, last, meter)?;
                if !names.words.contains_key(boxes.relation(product).0) {
                    let word = word.then(&Word::Letter(letter));
                    names.words.insert(boxes.relation(product).0.into(), word.clone());
                    queue.push((product, word));
                }
            }
            next += 1;
        }
        Ok(())
    }
}

/// An algebra with a way in and out for named boxes and formulas.
pub(crate) struct Workbench {
    pub(crate) algebra: Algebra,
    catalogue: Arc<Catalogue>,
    words: FxHashMap<BoxId, Word>,
    exported: FxHashMap<FormulaId, Formula>,
    /// By address, which the clone keeps from being reused.
    imported: FxHashMap<usize, (FormulaId, Formula)>,
}

impl Workbench {
    pub(crate) fn new(
        catalogue: Arc<Catalogue>,
        subsumption: Subsumption,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let algebra = Algebra::new(catalogue.generators(), subsumption, meter)?;
        let (words, exported, imported) = Default::default();
        Ok(Workbench { algebra, catalogue, words, exported, imported })
    }

    pub(crate) fn import_box(
        &mut self,
        named: &NamedBox,
        meter: &mut Meter,
    ) -> Result<BoxId, Exhausted> {
        let named = named.shortest();
        let length = u32::try_from(named.length()).unwrap_or(u32::MAX);
        let id = self.algebra.boxes.adopt(named.relation(), length, meter)?;
        self.words.entry(id).or_insert_with(|| named.word().cloned().unwrap_or_default());
        Ok(id)
    }

    pub(crate) fn import(
        &mut self,
        formula: &Formula,
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted> {
        meter.make_room(&self.imported)?;
        if let Some(&(id, _)) = self.imported.get(&formula.address()) {
            return Ok(id);
        }
        let ids = formula.boxes().iter().map(|named| self.import_box(named, meter));
        let ids = ids.collect::<Result<Vec<_>, _>>()?;
        let clauses =
            formula.clauses().map(|clause| sorted(clause.indexes().map(|at| ids[at]), meter));
        let clauses = clauses.collect::<Result<Vec<_>, _>>()?;
        let id = self.algebra.formulas.intern(clauses.iter().map(|clause| &clause[..]), meter)?;
        self.imported.insert(formula.address(), (id, formula.clone()));
        Ok(id)
    }

    pub(crate) fn export_box(
        &mut self,
        id: BoxId,
        meter: &mut Meter,
    ) -> Result<NamedBox, Exhausted> {
        let word = self.word(id, meter)?;
        let Relation(blocks) = self.algebra.boxes.relation(id);
        meter.spend(blocks.len())?;
        let names = &mut *self.catalogue.names();
        if let Some(named) = names.boxes.get(blocks) {
            return Ok(named.clone());
        }
        meter.make_room(&names.boxes)?;
        let blocks: Arc<[Block]> = blocks.into();
        let entry = names.words.entry(blocks.clone());
        let (number, word) = (entry.index() + 1, entry.or_insert(word).clone());
        let named = NamedBox::new(&self.catalogue.game, blocks.clone(), word, number);
        names.boxes.insert(blocks, named.clone());
        Ok(named)
    }

    pub(crate) fn export(
        &mut self,
        id: FormulaId,
        meter: &mut Meter,
    ) -> Result<Formula, Exhausted> {
        meter.make_room(&self.exported)?;
        if let Some(formula) = self.exported.get(&id) {
            return Ok(formula.clone());
        }
        let boxes = self
            .algebra
            .formulas
            .support(id)
            .into_iter()
            .map(|id| Ok((id, self.export_box(id, meter)?)));
        let mut boxes = boxes.collect::<Result<Vec<_>, _>>()?;
        boxes.sort_by(|a, b| a.1.by_name(&b.1));
        let index: FxHashMap<_, _> = boxes.iter().map(|&(id, _)| id).zip(0_u32..).collect();
        let clauses = self
            .algebra
            .formulas
            .clauses(id)
            .map(|clause| sorted(clause.iter().map(|id| index[id]), meter));
        let clauses = clauses.collect::<Result<_, _>>()?;
        let formula = Formula::new(boxes.into_iter().map(|(_, named)| named).collect(), clauses);
        self.exported.insert(id, formula.clone());
        Ok(formula)
    }

    /// The next approximant of `x`, shown by words that `x` derives. `earlier` gives the round before,
    /// whose words are kept.
    pub(crate) fn export_approximant(
        &mut self,
        id: FormulaId,
        x: NonTerminal,
        earlier: impl Fn(NonTerminal) -> Formula,
        meter: &mut Meter,
    ) -> Result<Formula, Exhausted> {
        let (game, before) = (self.catalogue.game.clone(), earlier(x));
        let (formula, mut examples) = (self.export(id, meter)?, Examples::default());
        if !formula.boxes().iter().all(|named| before.mentions(named)) {
            for rule in game.grammar.rules(x) {
                let empty = (self.algebra.boxes.identity(), (0, Word::Empty));
                for (id, example) in self.examples(empty, rule, &earlier, meter)? {
                    keep_shorter(&mut examples, id, example.0, || example.1);
                }
            }
        }
        let new: Vec<_> =
            formula.boxes().iter().filter(|it| !before.mentions(it)).cloned().collect();
        let mut new = self.shown(&new, &examples, meter)?.into_iter();
        Ok(formula
            .shown(|named| before.find(named).cloned().or_else(|| new.next()).expect("it is new")))
    }

    /// The composition of the formulas that `value` gives `form`, shown by words that `form` derives.
    pub(crate) fn export_form(
        &mut self,
        id: FormulaId,
        form: &[Symbol],
        value: impl Fn(NonTerminal) -> Formula,
        meter: &mut Meter,
    ) -> Result<Formula, Exhausted> {
        let formula = self.export(id, meter)?;
        let empty = (self.algebra.boxes.identity(), (0, Word::Empty));
        let examples = self.examples(empty, form, value, meter)?;
        let mut shown = self.shown(formula.boxes(), &examples, meter)?.into_iter();
        Ok(formula.shown(|_| shown.next().expect("there is one for each box")))
    }

    /// `boxes` shown by words that `position` derives. `prefix` is the box of its prefix, and `value`
    /// is asked once for each of its non-terminals, from left to right.
    pub(crate) fn show_for(
        &mut self,
        boxes: &[NamedBox],
        (position, prefix): (&Position, BoxId),
        value: impl FnMut(NonTerminal) -> Formula,
        meter: &mut Meter,
    ) -> Result<Vec<NamedBox>, Exhausted> {
        let start = (prefix, (0, Word::of(&position.prefix_word())));
        let examples = self.examples(start, &position.rest_form(), value, meter)?;
        self.shown(boxes, &examples, meter)
    }

    fn shown(
        &mut self,
        boxes: &[NamedBox],
        examples: &Examples,
        meter: &mut Meter,
    ) -> Result<Vec<NamedBox>, Exhausted> {
        let show = |named: &NamedBox| {
            let word = examples.get(&self.import_box(named, meter)?).map(|(_, word)| word.clone());
            meter.spend(64).map(|()| named.called(&self.catalogue.game, word))
        };
        boxes.iter().map(show).collect()
    }

    /// The products of `start` with a box for each symbol of `form`, each with a shortest word that
    /// the words of those boxes join to. Every box of a composition is such a product.
    fn examples(
        &mut self,
        start: (BoxId, (u64, Word)),
        form: &[Symbol],
        mut value: impl FnMut(NonTerminal) -> Formula,
        meter: &mut Meter,
    ) -> Result<Examples, Exhausted> {
        let mut products = Examples::from_iter([start]);
        for &symbol in form {
            let mut factors = Vec::new();
            match symbol {
                Symbol::Letter(letter) => {
                    factors.push((
                        self.algebra.boxes.letter(letter, meter)?,
                        1,
                        Word::Letter(letter),
                    ));
                }
                Symbol::NonTerminal(x) => {
                    for named in value(x).boxes() {
                        let length = u64::try_from(named.length()).unwrap_or(u64::MAX);
                        let id = self.import_box(named, meter)?;
                        factors.extend(named.word().map(|word| (id, length, word.clone())));
                    }
                }
            }
            for (prefix, (so_far, word)) in std::mem::take(&mut products) {
                meter.spend(8 * factors.len())?;
                for (factor, length, more) in &factors {
                    let product = self.algebra.boxes.compose(prefix, *factor, meter)?;
                    let length = so_far.saturating_add(*length);
                    keep_shorter(&mut products, product, length, || word.then(more));
                }
                if products.len() > MOST_PRODUCTS {
                    break;
                }
            }
        }
        Ok(products)
    }

    /// The catalogue's word for a box, or else the words of its factors joined.
    fn word(&mut self, id: BoxId, meter: &mut Meter) -> Result<Word, Exhausted> {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if self.words.contains_key(&id) {
                continue;
            }
            let Relation(blocks) = self.algebra.boxes.relation(id);
            meter.spend(blocks.len())?;
            let listed = self.catalogue.names().words.get(blocks).cloned();
            let word = match (listed, self.algebra.boxes.origin(id)) {
                (Some(word), _) => word,
                (None, Origin::Identity) => Word::Empty,
                (None, Origin::Letter(letter)) => Word::Letter(letter),
                (None, Origin::Product(left, right)) => {
                    match [left, right].map(|id| self.words.get(&id)) {
                        [Some(left), Some(right)] => left.then(right),
                        _ => {
                            pending.extend([id, left, right]);
                            continue;
                        }
                    }
                }
                (None, Origin::Given) => unreachable!("an imported box brings its word"),
            };
            meter.make_room(&self.words)?;
            self.words.insert(id, word);
        }
        Ok(self.words[&id].clone())
    }
}

fn keep_shorter(examples: &mut Examples, id: BoxId, length: u64, word: impl FnOnce() -> Word) {
    if examples.get(&id).is_none_or(|known| length < known.0) {
        examples.insert(id, (length, word()));
    }
}

fn sorted<T: Ord>(
    items: impl Iterator<Item = T>,
    meter: &mut Meter,
) -> Result<Box<[T]>, Exhausted> {
    let mut items: Box<[T]> = items.collect();
    items.sort_unstable();
    meter.spend(4 * items.len()).map(|()| items)
}
