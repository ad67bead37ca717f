//! What the words and signs without quotes are: non-terminals, terminals or the empty word.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::format::diagnostic::{Problem, some_of, ticked};
use crate::format::suggest;
use crate::import::read::lexing::{EMPTY_WORDS, Parsed};
use crate::import::tree::{Item, Name, Sequence, Tree};

/// What some authors write for the empty word, and others mean as a terminal.
const MAYBE_EMPTY: [&str; 12] = ["e", "^", "$", "*", "#", "_", "@", "&", "∅", "∈", "nil", "null"];
/// Looking for a slip compares a word with every name, so only the first words are looked at.
const MOST_CHECKED: usize = 200;

pub(super) fn is_empty_word(written: &str) -> bool {
    let commands = ["%empty", r"\epsilon", r"\varepsilon", r"\lambda"];
    EMPTY_WORDS.contains(&written) || commands.contains(&written)
}

pub(super) fn is_name_of_empty_word(name: &str) -> bool {
    ["empty", "epsilon", "eps", "lambda"].iter().any(|it| it.eq_ignore_ascii_case(name))
}

pub(super) fn is_operator(sign: &str) -> bool {
    sign.contains(['*', '+', '?', '(', '[', '{', '#', '…']) || sign.contains("..") || sign == ","
}

pub(super) fn operator_among_quotes(sign: &str) -> Problem<'_> {
    Problem::new(format!("{} is an operator of EBNF, and this reads plain BNF", ticked(sign)))
        .at(sign)
        .help("a terminal stands in quotes")
}

pub(super) fn settle<'a>(
    tree: &mut Tree<'a>,
    has_quotes: bool,
    is_textbook: bool,
) -> Parsed<'a, ()> {
    let (mut terminals, mut empty) = (FxHashMap::default(), Vec::new());
    tree.rewrite(|tree, item, items| {
        let (&Item::Name(name, span) | &Item::Literal(name, span)) = item else {
            return items.push(item.clone());
        };
        let (written, rule) = (tree.at(span), tree.rule_of(name));
        let is_angled = |written: &str| written.len() > 2 && written.ends_with(['>', '⟩']);
        let has_brackets = is_angled(tree.at(tree.rules[0].span));
        let is_character = |word: &str| has_brackets && word.parse::<char>().is_ok();
        match (item, rule) {
            _ if written.starts_with(['"', '\'']) => items.push(item.clone()),
            // Where non-terminals have brackets, a bare word is a terminal whatever it is called.
            (Item::Name(..), Some(rule))
                if is_angled(written) || !is_angled(tree.at(tree.rules[rule].span)) =>
            {
                items.push(item.clone());
            }
            (_, None) if is_empty_word(tree.name(name)) => {}
            (_, None) if is_name_of_empty_word(tree.name(name)) => empty.push((name, written)),
            (Item::Name(..), None)
                if is_angled(written) || has_quotes && !is_character(written) =>
            {
                items.push(item.clone())
            }
            _ => {
                terminals.entry(name).or_insert(written);
                items.push(Item::Literal(name, span));
            }
        }
    })?;
    let mut terminals = Vec::from_iter(terminals);
    terminals.sort_unstable_by_key(|&(_, place)| place.as_ptr());
    tree.bare_terminals = terminals.len();
    let quote = |tree: &Tree, first| format!("the terminal is written \"{}\"", tree.name(first));
    warn(tree, &empty, "read as the empty word", quote);
    if has_quotes {
        terminals.retain(|(_, written)| !written.starts_with(char::is_alphanumeric));
        if let Some((_, sign)) = terminals.iter().find(|(_, sign)| is_operator(sign)) {
            return Err(operator_among_quotes(sign));
        }
        tree.doubts += terminals.len();
        warn(tree, &terminals, "read as terminals, though they have no quotes", quote);
    } else {
        warn_of_operators(tree, is_textbook);
        warn_of_slips(tree, &terminals);
        warn_of_maybe_empty(tree, &terminals);
    }
    Ok(())
}

fn warn<'a>(
    tree: &mut Tree<'a>,
    found: &[(Name, &'a str)],
    what: &str,
    help: impl Fn(&Tree, Name) -> String,
) {
    if let Some(&(first, place)) = found.first() {
        let mut seen = FxHashSet::default();
        let names = found.iter().filter(|(name, _)| seen.insert(*name));
        let message = format!("{what}: {}", some_of(names.map(|&(name, _)| tree.name(name))));
        tree.warn(None, Problem::new(message).at(place).help(help(tree, first)));
    }
}

fn sequences<'t>(tree: &'t Tree) -> impl Iterator<Item = &'t Sequence> {
    tree.rules.iter().flat_map(|rule| &rule.alternatives)
}

/// `<a>*`, `[0-9]` and `a | ... | z` are most likely EBNF, and `{ <a> }` may be; `E * F` is not.
fn warn_of_operators(tree: &mut Tree, is_textbook: bool) {
    let (mut found, mut doubts) = (Vec::new(), 0);
    // Some books write a choice so; but where there is a product, it is a quotient.
    let may_be_bar = !tree.text.contains(['|', '*']);
    for Sequence { items, .. } in sequences(tree) {
        for (index, item) in items.iter().enumerate() {
            let &Item::Literal(name, span) = item else { continue };
            let (sign, after) = (tree.at(span), &tree.text[span.end()..]);
            let touches = |other: &Item| other.span().end() == span.start();
            let is_likely = match sign {
                "*" | "+" | "?" => {
                    let is_open =
                        after.chars().next().is_none_or(|c| c.is_whitespace() || "|)]".contains(c));
                    is_open && items[..index].last().is_some_and(touches)
                }
                "[" => matches!(after.as_bytes(), [first, b'-', last, ..] if first < last),
                _ => false,
            };
            let is_possible = match sign {
                "[" | "{" => !is_textbook && items.len() > 1,
                "(" => {
                    items.len() > 1
                        && !items[index..]
                            .iter()
                            .take(MOST_CHECKED)
                            .any(|it| tree.at(it.span()) == ")")
                }
                "#" => index > 0 && after.starts_with(' ') && items.len() > index + 2,
                "/" => may_be_bar,
                _ => sign.contains("..") || sign.contains('…'),
            };
            doubts += usize::from(is_likely && !is_textbook);
            if (is_likely || is_possible) && found.len() < MOST_CHECKED {
                found.push((name, sign));
            }
        }
    }
    tree.doubts += doubts;
    let help = |_: &Tree, _| {
        "a choice is `|`, and --syntax wirth reads [ ], { }, ( ), *, + and ? as operators"
            .to_owned()
    };
    warn(tree, &found, "read as terminals, not as operators or comments", help);
}

/// A word that is nearly the name of a rule.
fn warn_of_slips<'a>(tree: &mut Tree<'a>, terminals: &[(Name, &'a str)]) {
    let bare_names = |tree: &'_ Tree<'a>| {
        let names = tree.rules.iter().take(MOST_CHECKED).map(|rule| tree.at(rule.span));
        names.filter(|name| !name.starts_with(['<', '⟨'])).collect::<Vec<_>>()
    };
    let names = bare_names(tree);
    let meant = |word: &str| {
        let others = names.iter().copied().filter(|name| !name.eq_ignore_ascii_case(word));
        suggest::did_you_mean(word, others).filter(|_| word.len() > 3)
    };
    let mut slips = terminals[..terminals.len().min(MOST_CHECKED)].to_vec();
    slips.retain(|(_, word)| meant(word).is_some());
    let help = |tree: &Tree, first| meant(tree.name(first)).unwrap_or_default();
    warn(tree, &slips, "never defined, so read as terminals", help);
}

/// Such a sign only ever stands alone, beside a longer alternative, in a file with no empty one.
fn warn_of_maybe_empty<'a>(tree: &mut Tree<'a>, terminals: &[(Name, &'a str)]) {
    let is_suspect = |&(name, written): &(Name, &str)| {
        let is_in = |sequence: &Sequence| {
            sequence.items.iter().any(|item| matches!(item, Item::Literal(it, _) if *it == name))
        };
        let is_long = |sequence: &Sequence| sequence.items.len() > 1;
        let mut rules = tree.rules.iter().map(|rule| &rule.alternatives);
        MAYBE_EMPTY.contains(&written)
            && !sequences(tree).any(|it| it.items.is_empty() || is_long(it) && is_in(it))
            && rules.any(|rule| rule.iter().any(is_in) && rule.iter().any(is_long))
    };
    let suspects: Vec<_> = terminals.iter().copied().filter(is_suspect).collect();
    let help = |_: &Tree, _| "the empty word is written ε".to_owned();
    warn(tree, &suspects, "read as a terminal, not as the empty word", help);
}
