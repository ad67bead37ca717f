//! Guesses at what a mistyped name was meant to be.

use super::diagnostic::ticked;
use crate::game::spelling::spell;

/// Longer names are not typed by hand, and comparing them is quadratic.
const LONGEST_GUESSED: usize = 64;
/// Comparing with more names than this would hold up the message.
const MOST_COMPARED: usize = 10_000;

/// The name that `typed` is a slip of the finger away from.
pub(crate) fn nearest<'n>(
    typed: &str,
    names: impl IntoIterator<Item = &'n str>,
) -> Option<&'n str> {
    if typed.len() > LONGEST_GUESSED {
        return None;
    }
    let typed = typed.to_lowercase();
    let allowed = typed.chars().count() / 3;
    let names = names.into_iter().take(MOST_COMPARED);
    names
        .filter(|name| name.len().abs_diff(typed.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

pub(crate) fn did_you_mean<'n>(
    typed: &str,
    names: impl IntoIterator<Item = &'n str>,
) -> Option<String> {
    nearest(typed, names).map(|name| format!("did you mean {}?", ticked(name)))
}

/// The keyword that was meant, or else all of them.
pub(crate) fn one_of(typed: &str, keywords: &[&str]) -> String {
    let mut keywords = keywords.to_vec();
    keywords.dedup_by(|alias, keyword| alias.eq_ignore_ascii_case(keyword));
    did_you_mean(typed, keywords.iter().copied())
        .unwrap_or_else(|| format!("expected one of `{}`", keywords.join("`, `")))
}

/// `a Y` for `aY` or `a,Y`: the fewest known symbols, at least two, that `glued` is made of.
pub(crate) fn spaced(glued: &str, is_known: impl Fn(&str) -> bool) -> Option<String> {
    if glued.len() > LONGEST_GUESSED {
        return None;
    }
    // At each offset, the best way to split what lies before it.
    let mut best: Vec<Option<Vec<&str>>> = vec![None; glued.len() + 1];
    best[0] = Some(Vec::new());
    for (start, first) in glued.char_indices() {
        let Some(before) = best[start].clone() else { continue };
        for end in (start + 1..=glued.len()).filter(|&end| glued.is_char_boundary(end)) {
            let part = &glued[start..end];
            let split = match part {
                _ if part.len() < glued.len() && is_known(part) => [&before[..], &[part]].concat(),
                _ if first == ',' && part.len() == 1 => before.clone(),
                _ => continue,
            };
            if best[end].as_ref().is_none_or(|other| split.len() < other.len()) {
                best[end] = Some(split);
            }
        }
    }
    let parts = best.pop()?.filter(|parts| parts.len() > 1)?;
    Some(parts.into_iter().map(spell).collect::<Vec<_>>().join(" "))
}

/// Help for the notations of other tools and of textbooks.
pub(crate) fn notation(name: &str) -> Option<String> {
    let help = match name.to_lowercase().as_str() {
        "eps" | "epsilon" | "lambda" | "\\epsilon" | "\\varepsilon" | "ϵ" | "𝜀" | "λ" | "ɛ" => {
            "the empty word is written \"\" or ε"
        }
        "|" => "each rule is a string of its own, as in [\"a X\", \"b\"]",
        "->" | "→" | "::=" => "a rule is only its right-hand side, as in \"X\": [\"a X\"]",
        "_" | "." | "*" | "σ" => {
            "any letter is `.` in a regex, and any other letter is \"_\" in a transition"
        }
        _ if name.starts_with(['‘', '’']) => "that is a curly quote; type a straight one, '",
        _ => return None,
    };
    Some(help.to_owned())
}

/// Why a letter that a regex names and no rule uses cannot be what was meant: it is several
/// letters without spaces, or notation of a text regex.
pub(crate) fn misread_letter(name: &str, is_used: impl Fn(&str) -> bool) -> Option<String> {
    if holds_ranges(name) {
        return Some("a class has no ranges: write each of its letters".to_owned());
    }
    if holds_escapes(name) {
        return Some(r"this regex is over whole letters, and has no escapes such as \d".to_owned());
    }
    spaced(name, is_used).map(|spaced| format!("spaces separate symbols: write `{spaced}`"))
}

/// `0-9` or `a-zA-Z_`, but not `if-stmt`.
fn holds_ranges(name: &str) -> bool {
    let characters: Vec<_> = name.chars().collect();
    let (mut rest, mut found) = (&characters[..], false);
    loop {
        match rest {
            [first, '-', last, after @ ..] if first <= last => (rest, found) = (after, true),
            [other, after @ ..] if found || !other.is_alphanumeric() => rest = after,
            _ => return found,
        }
    }
}

/// `\d`, `a\.b` or `\x41`, but not `\alpha`.
fn holds_escapes(name: &str) -> bool {
    let is_word = |after: &str| after.chars().take(2).filter(char::is_ascii_lowercase).count() == 2;
    name.len() > 1 && name.split('\\').skip(1).any(|after| !is_word(after))
}
