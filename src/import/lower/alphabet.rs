//! The letters of a game: blocks of characters for a text question, and else tokens.
//!
//! A letter gets its id when a rule first uses it, so none stands for what no rule can produce.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::Survey;
use crate::format::limits::Exceeded;
use crate::game::spelling::spell_text;
use crate::game::{Letter, Names};
use crate::import::characters::{
    Folding, Partition, only_character, representative, single, spell_class,
};
use crate::import::lexer::Ending;
use crate::import::machine::fresh;
use crate::import::tree::{Name, Tree};

/// Which token a name or a literal is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Token {
    Named(Name),
    /// A literal that is spelt as the name of another token.
    Quoted(Name),
}

#[derive(Clone, Copy)]
enum Meaning {
    /// With an ending, it is the last character of a token.
    Block(usize, Option<Ending>),
    Text(Name),
    Opaque,
}

pub(in crate::import) struct Alphabet {
    pub(in crate::import) is_text: bool,
    pub(in crate::import) names: Names,
    partition: Partition,
    meanings: Vec<Meaning>,
    of_block: FxHashMap<(usize, Option<Ending>), Letter>,
    of_token: FxHashMap<Token, Letter>,
    /// The literals whose case is ignored, by their text in lower case.
    of_caseless: FxHashMap<String, Letter>,
}

/// A character in both its cases.
pub(super) fn caseless(c: char) -> ClassUnicode {
    Folding::RangeEnds.apply(&single(c))
}

impl Alphabet {
    /// `asked` are the classes that the question tells apart.
    pub(super) fn new(
        tree: &Tree,
        survey: &Survey,
        asked: &[ClassUnicode],
        is_text: bool,
    ) -> Result<Self, Exceeded> {
        let ranges = |class: &ClassUnicode| class.iter().map(|it| (it.start(), it.end())).collect();
        let mut classes = FxHashSet::<Vec<_>>::default();
        if is_text || survey.has_exceptions || !survey.classes.is_empty() {
            let literals =
                survey.literals.iter().map(|&(text, is_caseless)| (tree.name(text), is_caseless));
            let is_split =
                |text: &str| is_text || survey.has_exceptions || text.chars().count() == 1;
            let characters = literals
                .filter(|(text, _)| is_split(text))
                .flat_map(|(text, is_caseless)| text.chars().map(move |c| (c, is_caseless)));
            for (c, is_caseless) in characters.collect::<FxHashSet<_>>() {
                classes.insert(if is_caseless && is_text {
                    ranges(&caseless(c))
                } else {
                    vec![(c, c)]
                });
            }
            classes.extend(asked.iter().map(ranges));
        }
        let classes: Vec<_> = classes.iter().chain(&survey.classes).map(Vec::as_slice).collect();
        let partition = Partition::of(&classes)?;
        let (names, meanings, of_block, of_token, of_caseless) = Default::default();
        Ok(Alphabet { is_text, names, partition, meanings, of_block, of_token, of_caseless })
    }

    fn add(&mut self, name: String, meaning: Meaning) -> Letter {
        let (index, is_new) = self.names.insert_full(name);
        self.meanings.extend(is_new.then_some(meaning));
        Letter::new(index)
    }

    fn block(&mut self, block: usize, ending: Option<Ending>) -> Letter {
        if let Some(&letter) = self.of_block.get(&(block, ending)) {
            return letter;
        }
        let class = &self.partition.blocks[block];
        let is_taken = |name: &str| self.names.contains(name);
        let name = match (only_character(class), ending) {
            (Some(c), None) => c.to_string(),
            (None, None) => fresh(&spell_class(class), block, is_taken),
            (c, Some(ending)) => {
                let name = c.map_or_else(|| spell_class(class), String::from);
                fresh(&format!("{name}/{}", ending.index() + 1), block, is_taken)
            }
        };
        let letter = self.add(name, Meaning::Block(block, ending));
        *self.of_block.entry((block, ending)).or_insert(letter)
    }

    pub(super) fn character(&mut self, c: char) -> Letter {
        self.block(self.partition.block_of(c), None)
    }

    pub(super) fn class(&mut self, class: &ClassUnicode) -> Vec<Letter> {
        self.marked_class(class, None)
    }

    pub(super) fn marked_class(
        &mut self,
        class: &ClassUnicode,
        ending: Option<Ending>,
    ) -> Vec<Letter> {
        let blocks = self.partition.blocks_in(class.iter().map(|it| (it.start(), it.end())));
        blocks.into_iter().map(|block| self.block(block, ending)).collect()
    }

    /// `"get"` and `"GET"` are one token where case is ignored.
    pub(super) fn caseless_token(&mut self, tree: &Tree, name: Name) -> Letter {
        let key = tree.name(name).to_lowercase();
        let known =
            self.of_caseless.get(&key).filter(|_| !tree.lexicon.aliases.contains_key(&name));
        let letter = known.copied().unwrap_or_else(|| self.token(tree, name, true));
        self.of_caseless.entry(key).or_insert(letter);
        letter
    }

    fn token_of(tree: &Tree, literal: Name) -> Token {
        match tree.lexicon.aliases.get(&literal) {
            Some(&token) => Token::Named(token),
            None if tree.lexicon.declared.contains(&literal) => Token::Quoted(literal),
            None => Token::Named(literal),
        }
    }

    /// A token with two spellings is called by the one that the rules use first.
    pub(super) fn token(&mut self, tree: &Tree, name: Name, is_literal: bool) -> Letter {
        let token = if is_literal { Self::token_of(tree, name) } else { Token::Named(name) };
        if let Some(&letter) = self.of_token.get(&token) {
            return letter;
        }
        let shown = match token {
            Token::Quoted(_) => format!("\"{}\"", tree.name(name)),
            Token::Named(own) if tree.lexicon.declared.contains(&name) => tree.name(own).to_owned(),
            Token::Named(_) => tree.name(name).to_owned(),
        };
        let letter =
            self.add(shown, if is_literal { Meaning::Text(name) } else { Meaning::Opaque });
        self.of_token.insert(token, letter);
        letter
    }

    /// The letter that a question means by `name`, in either spelling.
    pub(in crate::import) fn find(&self, tree: &Tree, name: &str) -> Option<Letter> {
        let is_declared = tree.find(name).is_some_and(|name| tree.lexicon.declared.contains(&name));
        let by_token = || {
            let name = tree.find(name)?;
            let tokens = [Token::Named(name), Self::token_of(tree, name)];
            tokens.iter().find_map(|token| self.of_token.get(token)).copied()
        };
        (self.names.get_index_of(name).map(Letter::new).or_else(by_token)).or_else(|| {
            self.of_caseless.get(&name.to_lowercase()).copied().filter(|_| !is_declared)
        })
    }

    /// An exception compares texts, however they are cut into tokens. So it reads a letter as its
    /// atoms: the blocks of its characters, or one atom of its own.
    pub(super) fn atoms(&self, tree: &Tree) -> (Vec<Vec<Letter>>, usize) {
        let blocks = self.partition.blocks.len();
        let atoms = |(letter, meaning): (usize, &Meaning)| match *meaning {
            Meaning::Block(block, _) => vec![Letter::new(block)],
            Meaning::Text(text) => {
                tree.name(text).chars().map(|c| Letter::new(self.partition.block_of(c))).collect()
            }
            Meaning::Opaque => vec![Letter::new(blocks + letter)],
        };
        (self.meanings.iter().enumerate().map(atoms).collect(), blocks + self.meanings.len())
    }

    /// For a text question, each letter's character, and how the letter is shown.
    pub(in crate::import) fn characters(&self) -> Vec<(char, String)> {
        let shown = |(meaning, name): (&Meaning, &String)| {
            let &Meaning::Block(block, ending) = meaning else { return None };
            let class = &self.partition.blocks[block];
            let shown = match (only_character(class), ending) {
                (Some(c), _) => spell_text(&c.to_string()),
                (None, Some(_)) => spell_class(class),
                (None, None) => name.clone(),
            };
            Some((representative(class), shown))
        };
        self.meanings.iter().zip(&self.names).filter(|_| self.is_text).filter_map(shown).collect()
    }

    /// The ending that each letter is marked with.
    pub(in crate::import) fn endings(&self) -> impl Iterator<Item = Option<Ending>> {
        self.meanings
            .iter()
            .map(|it| if let Meaning::Block(_, ending) = *it { ending } else { None })
    }
}
