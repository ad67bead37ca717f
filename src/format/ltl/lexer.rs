//! Splits a formula into operators and atoms. Where `GFa` splits depends on the game's names.

use super::vocabulary::{Vocabulary, atom_named, known, suggestion};
use crate::format::diagnostic::{Problem, first_character, invisible};
use crate::game::ltl::{Atom, Connective};
use crate::game::spelling;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Constant(bool),
    Atom(Atom),
    Not,
    Next,
    Finally,
    Globally,
    And,
    Or,
    Binary(Connective),
    /// `[2]` or `[1:3]`, after `X`, `F` or `G`.
    Bounds(usize, usize),
    Open,
    Close,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) written: &'a str,
}

/// Where one spelling begins another, the longer comes first.
const SYMBOLS: &[(&[&str], Kind)] = &[
    (&["<->", "<-->", "<=>", "↔", "⇔"], Kind::Binary(Connective::Iff)),
    (&["->", "-->", "=>", "→", "⇒"], Kind::Binary(Connective::Implies)),
    (&["^", "⊕"], Kind::Binary(Connective::Xor)),
    (&["&&", "&", "/\\", "∧"], Kind::And),
    (&["||", "|", "\\/", "∨"], Kind::Or),
    (&["!", "~", "¬"], Kind::Not),
    (&["[]", "□", "◻"], Kind::Globally),
    (&["<>", "◇", "◊", "♢"], Kind::Finally),
    (&["X[!]", "○", "◯"], Kind::Next),
    (&["("], Kind::Open),
    (&[")"], Kind::Close),
];

fn keyword(word: &str) -> Option<Kind> {
    Some(match word {
        "X" => Kind::Next,
        "F" => Kind::Finally,
        "G" => Kind::Globally,
        "U" => Kind::Binary(Connective::Until),
        "W" => Kind::Binary(Connective::WeakUntil),
        "R" => Kind::Binary(Connective::Release),
        "M" => Kind::Binary(Connective::StrongRelease),
        "xor" => Kind::Binary(Connective::Xor),
        "true" | "$true" => Kind::Constant(true),
        "false" | "$false" => Kind::Constant(false),
        _ => return None,
    })
}

/// Spot's other spellings, which give way to the game's names.
fn weak_keyword(word: &str) -> Option<Kind> {
    match word {
        "1" | "True" | "TRUE" => Some(Kind::Constant(true)),
        "0" | "False" | "FALSE" => Some(Kind::Constant(false)),
        "V" => Some(Kind::Binary(Connective::Release)),
        _ => None,
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '$')
}

/// The tokens of `text`, of which the last is [`Kind::End`].
pub(super) fn tokens<'a>(
    text: &'a str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Vec<Token<'a>>, Problem<'a>> {
    let (mut tokens, mut rest) = (Vec::<Token>::new(), text.trim());
    while !rest.is_empty() {
        let token = match tokens.last().map(|last| last.kind) {
            Some(Kind::Next | Kind::Finally | Kind::Globally) if starts_bounds(rest) => {
                bounds(rest)?
            }
            _ => token(rest, vocabulary)?,
        };
        rest = rest[token.written.len()..].trim_start();
        tokens.push(token);
    }
    tokens.push(Token { kind: Kind::End, written: rest });
    Ok(tokens)
}

fn token<'a>(rest: &'a str, vocabulary: &mut dyn Vocabulary) -> Result<Token<'a>, Problem<'a>> {
    for (spellings, kind) in SYMBOLS {
        if let Some(spelling) = spellings.iter().find(|&it| rest.starts_with(it)) {
            return Ok(Token { kind: *kind, written: &rest[..spelling.len()] });
        }
    }
    let first = first_character(rest);
    let (atom, written) = match first {
        "{" => {
            let written = braced(rest)?;
            (vocabulary.condition(&written[1..written.len() - 1])?, written)
        }
        "'" | "\"" => {
            let spelling::Token { name, written } = spelling::Token::read_quoted(rest)?;
            match vocabulary.atom(&name) {
                Some(atom) => (atom, written),
                None => (atom_named(&name, written, vocabulary)?, written),
            }
        }
        _ if first.starts_with(is_in_word) => return word(rest, vocabulary),
        _ => return Err(invisible(rest).unwrap_or_else(|| stray(first))),
    };
    Ok(Token { kind: Kind::Atom(atom), written })
}

fn stray(character: &str) -> Problem<'_> {
    let help = match character {
        "=" | "<" | ">" | "[" | "+" | "%" => {
            "a condition on a program's variables stands in braces, as in {count[0] == 1}"
        }
        "‘" | "’" | "“" | "”" => "that is a curly quote; type a straight one, '",
        "," | ";" => "join formulas with `&`",
        _ => "quote a name with unusual characters, as in 'log-in'",
    };
    Problem::new(format!("`{character}` has no meaning in a formula")).at(character).help(help)
}

/// The word that opens `rest`, or its first letter if that is an operator, as in `GFa`.
fn word<'a>(rest: &'a str, vocabulary: &mut dyn Vocabulary) -> Result<Token<'a>, Problem<'a>> {
    let word = rest.split(|c| !is_in_word(c)).next().unwrap_or_default();
    if matches!(word, "true" | "false") && vocabulary.atom(word).is_some() {
        let help = format!("write '{word}' for the letter, or ${word} for the constant");
        return Err(Problem::new(format!("`{word}` has two meanings here")).at(word).help(help));
    }
    if let Some(kind) = whole_word(word, vocabulary) {
        return Ok(Token { kind, written: word });
    }
    let bare = word.trim_start_matches(['X', 'F', 'G']);
    let is_operand = |start| match whole_word(&word[start..], vocabulary) {
        Some(kind) => matches!(kind, Kind::Atom(_) | Kind::Constant(_)),
        None => start == word.len(),
    };
    if let Some(kind) = first_character(word).get(..1).and_then(keyword)
        && (1..=word.len() - bare.len()).any(is_operand)
    {
        return Ok(Token { kind, written: &word[..1] });
    }
    // `Fgrnat` is more likely `F grant` than a slip in a name that starts with F.
    let blamed = if suggestion(word, vocabulary).is_none() { bare } else { word };
    let atom = atom_named(blamed, blamed, vocabulary)?;
    Ok(Token { kind: Kind::Atom(atom), written: word })
}

fn whole_word(word: &str, vocabulary: &mut dyn Vocabulary) -> Option<Kind> {
    keyword(word).or_else(|| known(word, vocabulary).map(Kind::Atom)).or_else(|| weak_keyword(word))
}

/// The braces that open `rest`, with what they hold.
fn braced(rest: &str) -> Result<&str, Problem<'_>> {
    let mut depth = 0;
    for (at, brace) in rest.match_indices(['{', '}']) {
        depth += if brace == "{" { 1 } else { -1 };
        if depth == 0 {
            return Ok(&rest[..=at]);
        }
    }
    Err(Problem::new("this `{` is never closed").at(&rest[..1]))
}

fn starts_bounds(rest: &str) -> bool {
    rest.starts_with('[') && !rest.starts_with("[]")
}

fn bounds(rest: &str) -> Result<Token<'_>, Problem<'_>> {
    let written = rest.find(']').map_or(rest, |end| &rest[..=end]);
    let read = || {
        let inner = written[1..].strip_suffix(']')?;
        let (low, high) =
            inner.split_once(':').or(inner.split_once("..")).unwrap_or((inner, inner));
        let (low, high) = (low.trim().parse().ok()?, high.trim().parse().ok()?);
        (low <= high).then_some(Token { kind: Kind::Bounds(low, high), written })
    };
    read().ok_or_else(|| {
        let problem = Problem::new("these are no bounds").at(written);
        problem.help("write X[3] for three moments on, or F[1:3] for one of the next three")
    })
}
