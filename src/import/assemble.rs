//! Lowered rules and a question to one game.

use std::borrow::Cow;
use std::sync::Arc;

use super::lower::Lowered;
use super::machine::fresh;
use super::question::{Asked, Judge, Mentioned};
use super::tree::{Name, Tree};
use crate::format::diagnostic::Problem;
use crate::game::{Game, Grammar, Letter, Names, Symbol};

pub(super) fn assemble<'q>(
    mut lowered: Lowered,
    tree: Tree,
    asked: &'q Asked,
    mentioned: &Mentioned,
) -> Result<Game, Problem<'q>> {
    let (letters, ids) = letters(&mut lowered, &tree, asked, mentioned);
    let non_terminals = non_terminals(&mut lowered, tree, &letters);
    let Lowered { start, definitions, alphabet, mut origins, endings, .. } = lowered;
    origins.characters = alphabet.characters();
    let letter = |name: &str| ids[mentioned.get_index_of(name).expect("it is mentioned")];
    let characters = origins.characters.iter().map(|&(c, _)| c);
    let characters: Vec<_> = characters.zip(alphabet.endings()).collect();
    let Judge { automaton, pattern, goal, matcher } =
        asked.judge(&letters, letter, &characters, endings.as_ref())?;
    origins.matcher = matcher;
    origins.pattern = if let Asked::Text(regex) = asked { Some(regex.clone()) } else { None };
    let grammar = Grammar::new(non_terminals, letters, definitions);
    let game = Game::new(vec![Symbol::NonTerminal(start)], grammar, automaton);
    let aim = asked.aim().map(Into::into);
    let game = Game { pattern, goal, aim, terms: Some(Arc::new(origins)), ..game };
    Ok(if matches!(asked, Asked::Machine(_)) { game } else { game.with_regex_states() })
}

/// The game's letters, and the id of each name that the question mentions. They are numbered as a
/// game file would: first those that it would list, then the others as the language reads them.
fn letters(
    lowered: &mut Lowered,
    tree: &Tree,
    asked: &Asked,
    mentioned: &Mentioned,
) -> (Names, Vec<Letter>) {
    let used = &lowered.alphabet.names;
    let found: Vec<_> = mentioned.keys().map(|name| lowered.alphabet.find(tree, name)).collect();
    let names =
        mentioned.keys().zip(&found).map(|(name, it)| it.map_or(&**name, |it| &used[it.index()]));
    let read: Names = names.clone().map(str::to_owned).collect();
    let is_typed = matches!(asked, Asked::Tokens { regex: Cow::Borrowed(_), .. });
    let listed = used.difference(&read).chain(read.difference(used).filter(|_| !is_typed));
    let letters: Names = listed.chain(&read).cloned().collect();
    let id = |name: &str| Letter::new(letters.get_index_of(name).expect("all are among them"));
    let new: Vec<_> = used.iter().map(|name| id(name)).collect();
    for symbol in lowered.definitions.iter_mut().flat_map(|it| &mut it.rules).flatten() {
        if let Symbol::Letter(letter) = symbol {
            *letter = new[letter.index()];
        }
    }
    let ids = names.map(id).collect();
    (letters, ids)
}

/// One that is called like a letter becomes `<name>`. A helper is called by its text.
fn non_terminals(lowered: &mut Lowered, tree: Tree, letters: &Names) -> Names {
    let stored = |name: Name| match tree.name(name) {
        name if letters.contains(name) => {
            fresh(&format!("<{name}>"), 1, |it| letters.contains(it) || tree.is_defined(it))
        }
        name => name.to_owned(),
    };
    // In one string for a moment, so that the tree's names are gone before the game's are made.
    let (mut joined, mut lengths) = (String::new(), Vec::with_capacity(lowered.names.len()));
    for name in std::mem::take(&mut lowered.names).into_iter().map(stored) {
        joined += &name;
        lengths.push(name.len() as u32);
    }
    drop(tree);
    let mut names = Names::with_capacity_and_hasher(lowered.definitions.len(), Default::default());
    let mut rest = joined.as_str();
    for length in lengths {
        let name;
        (name, rest) = rest.split_at(length as usize);
        names.insert(name.to_owned());
    }
    for helper in &lowered.origins.helpers {
        names.insert(fresh(&helper.text, names.len(), |name| {
            letters.contains(name) || names.contains(name)
        }));
    }
    names
}
