//! A box as people see it: a relation, named by a word that induces it.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigUint;

use super::word::Word;
use super::{Block, Relation};
use crate::game::{Game, Letter, State, Symbol};

/// A label spells a word of up to this many letters in full.
const LONGEST_SPELLED: usize = 8;
const LETTERS_OF_A_LONG_WORD: usize = 3;

/// Cheap to clone. Two are equal when their relations are.
#[derive(Clone)]
pub(crate) struct NamedBox(Arc<Facts>);

struct Facts {
    blocks: Arc<[Block]>,
    word: Word,
    length: BigUint,
    opening: Vec<Letter>,
    label: String,
    is_rejecting: bool,
    meets_goal: bool,
}

impl NamedBox {
    /// `long_names` counts the labels that are cut short, and so need a number to tell them apart.
    pub(super) fn new(
        game: &Game,
        blocks: Arc<[Block]>,
        word: Word,
        long_names: &mut usize,
    ) -> Self {
        let opening: Vec<_> = word.letters().take(LONGEST_SPELLED + 1).collect();
        let symbols: Vec<_> = opening.iter().copied().map(Symbol::Letter).collect();
        let label = if opening.len() <= LONGEST_SPELLED {
            format!("[{}]", game.spell_form(&symbols))
        } else {
            *long_names += 1;
            format!("[{} … #{long_names}]", game.spell_form(&symbols[..LETTERS_OF_A_LONG_WORD]))
        };
        let accepted = Relation(&blocks).is_accepted_by(&game.automaton);
        let meets_goal = Relation(&blocks).meets_goal(game);
        let length = word.length();
        NamedBox(Arc::new(Facts {
            blocks,
            word,
            length,
            opening,
            label,
            is_rejecting: !accepted,
            meets_goal,
        }))
    }

    /// `[a b]` or `[ε]`; for a long word, `[a b a … #3]`. Different boxes have different labels.
    pub(crate) fn label(&self) -> &str {
        &self.0.label
    }

    /// The length of the word that names the box.
    pub(crate) fn length(&self) -> &BigUint {
        &self.0.length
    }

    /// The word that names the box. Look at [`Self::length`] before collecting it.
    pub(crate) fn letters(&self) -> impl Iterator<Item = Letter> {
        self.0.word.letters()
    }

    pub(super) fn word(&self) -> &Word {
        &self.0.word
    }

    pub(crate) fn relation(&self) -> Relation<'_> {
        Relation(&self.0.blocks)
    }

    /// In ascending order.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (State, State)> {
        self.relation().pairs()
    }

    /// Whether the automaton rejects the box's words.
    pub(crate) fn is_rejecting(&self) -> bool {
        self.0.is_rejecting
    }

    /// Whether refuter wins a play that ends in this box.
    pub(crate) fn meets_goal(&self) -> bool {
        self.0.meets_goal
    }

    /// The order in which boxes are listed: short words first.
    pub(crate) fn by_name(&self, other: &Self) -> Ordering {
        let (mine, theirs) = (&*self.0, &*other.0);
        (&mine.length, &mine.opening, &mine.label).cmp(&(
            &theirs.length,
            &theirs.opening,
            &theirs.label,
        ))
    }
}

impl PartialEq for NamedBox {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.blocks == other.0.blocks
    }
}

impl Eq for NamedBox {}

impl Hash for NamedBox {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.blocks.hash(state);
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
