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
