//! Symbols without spaces between them, as in `S -> aSb`.

use super::bare::{is_empty_word, is_name_of_empty_word};
use crate::format::diagnostic::{Problem, first_character, ticked};
use crate::import::read::lexing::{Parsed, prefix};
use crate::import::tree::{Item, Sequence, Shape, Span, Tree};

pub(super) const PRIMES: [char; 3] = ['\'', '′', '’'];
/// The tokens that books on compilers set in bold, and so without spaces around them.
const BOLD: [&str; 2] = ["id", "num"];
/// No name of this style is longer, so the search for one is bounded.
const LONGEST_NAME: usize = 16;

/// Splits words into symbols if the file is written so: its non-terminals are capitals, and one
/// of them stands inside a word. If it also has spaces between symbols, only such words are split.
pub(super) fn split<'a>(tree: &mut Tree<'a>) -> Parsed<'a, ()> {
    let undefined = tree.undefined().into_iter().map(|(_, span)| tree.at(span));
    let words: Vec<_> =
        undefined.filter(|word| !is_whole(word) && !word.starts_with('<')).collect();
    let sequences = tree.rules.iter().flat_map(|rule| &rule.alternatives);
    let mut neighbours = sequences.flat_map(|sequence| sequence.items.windows(2));
    let is_spaced = neighbours.any(|pair| pair[0].span().end() < pair[1].span().start());
    if let Some(rule) = tree.rules.iter().find(|rule| !is_capital(tree.name(rule.name))) {
        if !is_spaced {
            refuse_context(tree, rule.span, &words);
        }
        return Ok(());
    }
    let hides_a_name = |tree: &Tree, word: &str| {
        let parts = parts(tree, word);
        let is_plain = |part: &&str| tree.is_defined(part) || capital(part).is_none();
        // With spaces elsewhere, `Else` and `NUM` are words.
        let is_word =
            !parts.iter().all(is_plain) || word.split(char::is_uppercase).any(|run| run.len() > 2);
        parts.len() > 1 && parts.iter().any(|part| tree.is_defined(part)) && !(is_spaced && is_word)
    };
    let Some(&first) = words.iter().find(|word| hides_a_name(tree, word)) else {
        warn_of_words(tree, &words, is_spaced);
        return Ok(());
    };
    if is_spaced {
        let message = format!("{} is read as `{}`", ticked(first), parts(tree, first).join(" "));
        tree.warn(
            None,
            Problem::new(message).at(first).help("--syntax bnf reads it as one symbol"),
        );
    }
    let is_alone =
        |bold: &str| words.iter().all(|&word| word == bold || !word.contains(|c| bold.contains(c)));
    let bold: Vec<_> = BOLD.into_iter().filter(|bold| is_alone(bold)).collect();
    tree.rewrite(|tree, item, items| {
        let word = tree.at(item.span());
        let stays =
            is_whole(word) || word.len() > 2 && word.starts_with('<') || bold.contains(&word);
        if stays || is_spaced && !hides_a_name(tree, word) {
            return items.push(item.clone());
        }
        for part in parts(tree, word) {
            items.push(Item::Name(tree.intern(part), Span::of(tree.text, part)));
        }
    })?;
    // By the same custom, a capital without a rule is a non-terminal.
    for (name, span) in tree.undefined() {
        if !is_spaced && capital(tree.name(name)).is_some() && !is_whole(tree.name(name)) {
            tree.missing.insert(name);
            tree.define(name, span, Vec::new());
        }
    }
    Ok(())
}

/// Among rules such as `S -> aSB`, a left side such as `aB` is no name but two symbols.
fn refuse_context(tree: &mut Tree, span: Span, words: &[&str]) {
    let left = tree.at(span);
    let is_glued = |word: &&str| {
        let mut later = word.char_indices().skip(1).filter_map(|(at, _)| capital(&word[at..]));
        later.any(|name| tree.is_defined(name))
    };
    if left.contains(char::is_uppercase) && words.iter().any(is_glued) {
        let message = format!("the rule for {} is not context-free", ticked(left));
        let help = "the left side must be one capital; --syntax bnf reads it as one name";
        let fault = Sequence::of(Item::new(Shape::Fault { message, help }, span));
        tree.rules[0].alternatives.push(fault);
    }
}

fn is_capital(word: &str) -> bool {
    capital(word) == Some(word)
}

fn is_whole(word: &str) -> bool {
    matches!(word, "''" | "\"\"") || is_empty_word(word) || is_name_of_empty_word(word)
}

/// A capital with its index and its primes, as in `A1`, `X_a` or `E'`.
fn capital(text: &str) -> Option<&str> {
    let mut end = text.chars().next().filter(|c| c.is_uppercase())?.len_utf8();
    end += match text[end..].strip_prefix('_') {
        Some(index) => 1 + prefix(index, char::is_alphanumeric).len(),
        None => prefix(&text[end..], char::is_numeric).len(),
    };
    Some(&text[..end + prefix(&text[end..], |c| PRIMES.contains(&c)).len()])
}

/// Each longest name of a rule, and each other character.
fn parts<'a>(tree: &Tree, mut word: &'a str) -> Vec<&'a str> {
    let mut parts = Vec::new();
    while !word.is_empty() {
        let longest =
            if word.starts_with(char::is_uppercase) { LONGEST_NAME.min(word.len()) } else { 0 };
        let name =
            (1..=longest).rev().filter_map(|end| word.get(..end)).find(|it| tree.is_defined(it));
        let part = name.unwrap_or(first_character(word));
        parts.push(part);
        word = &word[part.len()..];
    }
    parts
}

/// In `S -> ab | ba`, nothing tells whether `ab` is one symbol or two.
fn warn_of_words<'a>(tree: &mut Tree<'a>, words: &[&'a str], is_spaced: bool) {
    let is_unclear = |word: &str| !is_spaced && word.chars().count() > 1 && !BOLD.contains(&word);

    if let Some(word) = words.iter().find(|word| is_capital(word)) {
        let message = format!("{} has no rule, and is read as a terminal", ticked(word));
        tree.warn(None, Problem::new(message).at(word));
    } else if let Some(word) = words.iter().find(|word| is_unclear(word)) {
        let help = format!("for several, write `{}`", parts(tree, word).join(" "));
        let problem = Problem::new(format!("{} is read as one terminal", ticked(word)));
        tree.warn(None, problem.at(word).help(help));
    }
}
