//! A box as people see it: a relation, shown by a word that induces it.
//!
//! Many words have the same box. Where a box is shown for a non-terminal or a position, it takes a
//! word that can be derived from there, and its number tells that it is still the same box.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigUint;

use super::word::Word;
use super::{Block, Relation};
use crate::game::{Game, Letter, State};

/// A label spells a word of up to this many letters in full.
const LONGEST_SPELLED: usize = 8;
const LETTERS_OF_A_LONG_WORD: usize = 3;

/// Cheap to clone. Two are equal when their relations are, whichever words they are shown by.
#[derive(Clone)]
pub(crate) struct NamedBox {
    facts: Arc<Facts>,
    name: Arc<Name>,
}

struct Facts {
    blocks: Arc<[Block]>,
    number: usize,
    /// The shortest word that is known, whatever derives it.
    shortest: Arc<Name>,
    opening: Vec<Letter>,
    is_rejecting: bool,
    meets_goal: bool,
}

struct Name {
    /// `None` if no word was found that the place of the box derives.
    word: Option<Word>,
    length: BigUint,
    label: String,
}

impl Name {
    fn new(game: &Game, blocks: &[Block], word: Option<Word>) -> Self {
        let letters = word.iter().flat_map(Word::letters).take(LONGEST_SPELLED + 1);
        let label = match &Vec::from_iter(letters)[..] {
            _ if blocks.is_empty() => "[∅]".to_owned(),
            _ if word.is_none() => "[…]".to_owned(),
            whole if whole.len() <= LONGEST_SPELLED => format!("[{}]", game.spell_word(whole)),
            long => format!("[{} …]", game.spell_word(&long[..LETTERS_OF_A_LONG_WORD])),
        };
        Name { length: word.as_ref().map(Word::length).unwrap_or_default(), word, label }
    }
}

impl NamedBox {
    /// No other box of the game has this `number`.
    pub(super) fn new(game: &Game, blocks: Arc<[Block]>, word: Word, number: usize) -> Self {
        let opening = word.letters().take(LONGEST_SPELLED + 1).collect();
        let name = Arc::new(Name::new(game, &blocks, Some(word)));
        let is_rejecting = !Relation(&blocks).is_accepted_by(&game.automaton);
        let meets_goal = Relation(&blocks).meets_goal(game);
        let facts =
            Facts { blocks, number, shortest: name.clone(), opening, is_rejecting, meets_goal };
        NamedBox { facts: Arc::new(facts), name }
    }

    pub(super) fn called(&self, game: &Game, word: Option<Word>) -> Self {
        let name = Arc::new(Name::new(game, &self.facts.blocks, word));
        NamedBox { facts: self.facts.clone(), name }
    }

    /// The same box, shown by `word`, which is one of its words, or by none.
    pub(crate) fn shown_by(&self, game: &Game, word: Option<&[Letter]>) -> Self {
        self.called(game, word.map(Word::of))
    }

    /// The same box, shown by the shortest word that is known, which may be derived from nowhere.
    pub(crate) fn shortest(&self) -> Self {
        NamedBox { facts: self.facts.clone(), name: self.facts.shortest.clone() }
    }

    /// `[a b]`, `[ε]`, `[a b a …]` for a long word, and `[∅]` for the box without a pair.
    pub(crate) fn label(&self) -> &str {
        &self.name.label
    }

    /// The same for equal boxes and for no others. The empty box needs none.
    pub(crate) fn number(&self) -> Option<usize> {
        (!self.facts.blocks.is_empty()).then_some(self.facts.number)
    }

    /// [`Self::number`] as a subscript, to follow the label.
    pub(crate) fn tag(&self) -> String {
        let digits = self.number().map(|number| number.to_string()).unwrap_or_default();
        digits.chars().filter_map(|it| char::from_u32('₀' as u32 + it.to_digit(10)?)).collect()
    }

    /// Whether the label is all of a word, and so tells the box from others without its number.
    pub(crate) fn is_spelled_out(&self) -> bool {
        self.number().is_none() || (self.has_word() && *self.length() <= LONGEST_SPELLED.into())
    }

    pub(crate) fn has_word(&self) -> bool {
        self.name.word.is_some()
    }

    /// The length of the word that shows the box.
    pub(crate) fn length(&self) -> &BigUint {
        &self.name.length
    }

    /// The word that shows the box. Look at [`Self::length`] before collecting it.
    pub(crate) fn letters(&self) -> impl Iterator<Item = Letter> {
        self.word().into_iter().flat_map(Word::letters)
    }

    pub(super) fn word(&self) -> Option<&Word> {
        self.name.word.as_ref()
    }

    pub(crate) fn relation(&self) -> Relation<'_> {
        Relation(&self.facts.blocks)
    }

    /// In ascending order.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (State, State)> {
        self.relation().pairs()
    }

    /// Whether the automaton rejects the box's words.
    pub(crate) fn is_rejecting(&self) -> bool {
        self.facts.is_rejecting
    }

    /// Whether refuter wins a play that ends in this box.
    pub(crate) fn meets_goal(&self) -> bool {
        self.facts.meets_goal
    }

    /// The order in which boxes are listed: those with a short word first, wherever they are shown.
    pub(crate) fn by_name(&self, other: &Self) -> Ordering {
        let [mine, theirs] =
            [&self.facts, &other.facts].map(|it| (&it.shortest.length, &it.opening, it.number));
        mine.cmp(&theirs)
    }
}

impl PartialEq for NamedBox {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.facts, &other.facts) || self.facts.blocks == other.facts.blocks
    }
}

impl Eq for NamedBox {}

impl Hash for NamedBox {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.facts.blocks.hash(state);
    }
}

impl fmt::Display for NamedBox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.label())
    }
}

impl fmt::Debug for NamedBox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.label())
    }
}
