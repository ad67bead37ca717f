//! Formats that are not read. Each is refused by its name, so that nobody hunts for a typo.

use super::detect::{after_comments, extension, first_rule, has_line, lines};
use super::lexing::{Parsed, word};
use crate::format::diagnostic::Problem;
use crate::format::source::Source;

const AUTOMATA: &str = "automata are read from JFLAP's files and from .mata files";
const INFINITE: &str = "it is for infinite words; automata are read from JFLAP's and .mata files";
const ORDERED: &str = "a PEG takes the first choice that fits, so it is no context-free grammar";
const GRAMMARS: &str = "`cfgame help import` lists the notations that are read";

pub(super) fn refuse<'a>(source: &'a Source, first_line: &'a str) -> Parsed<'a, ()> {
    let found = automaton(source, first_line).or_else(|| grammar(source));
    found.map_or(Ok(()), |(format, help)| {
        Err(Problem::new(format!("{} is {format}, which cfgame does not read", source.name))
            .help(help))
    })
}

type Refusal = (&'static str, &'static str);

fn automaton(source: &Source, first_line: &str) -> Option<Refusal> {
    let (text, code) = (source.text.as_str(), after_comments(&source.text));
    let mut words = first_line.split('#').next()?.split_whitespace();
    let is_fado = match words.next()? {
        "@NFA" | "@DFA" => words.next().is_some() || !has_line(text, "%"),
        header => matches!(header, "@Transducer" | "@GFA" | "@NFAr"),
    };
    let graph = code.strip_prefix("strict").unwrap_or(code).trim_start();
    let is_graphviz = ["digraph", "graph"].contains(&&*word(graph).to_lowercase())
        && graph.split_once('{').is_some_and(|(header, _)| !header.contains(['=', ':', '>', '→']));
    Some(match word(code) {
        _ if is_fado => ("an automaton in FAdo's format", AUTOMATA),
        _ if is_graphviz => ("a Graphviz drawing", AUTOMATA),
        "Ops" if has_line(text, "Automaton") => ("an automaton in Timbuk's format", AUTOMATA),
        "HOA" if code.starts_with("HOA:") => ("an automaton in the HOA format", INFINITE),
        _ if is_ba(text) => ("an automaton in the .ba format of RABIT and GOAL", AUTOMATA),
        _ => return None,
    })
}

/// States on lines of their own, and transitions such as `a,[0]->[1]`.
fn is_ba(text: &str) -> bool {
    let is_transition = |line: &str| {
        let label = line.split_once("->").and_then(|(left, _)| left.split_once(','));
        label.is_some_and(|(label, _)| {
            !label.contains(['[', ':', '=', '"', '\'']) && !label.trim().contains(' ')
        })
    };
    let is_state = |line: &str| line.starts_with('[') && line.ends_with(']') || word(line) == line;
    let first_lines = lines(text).take(20);
    first_lines.clone().any(is_transition) && { first_lines }
        .all(|it| is_transition(it) || is_state(it))
}

fn grammar(source: &Source) -> Option<Refusal> {
    let (text, code) = (source.text.as_str(), after_comments(&source.text));
    let (left, arrow, right) = first_rule(text).unwrap_or_default();
    let is_unmarked =
        !has_line(text, "%%") && !matches!(word(code), "grammar" | "parser" | "lexer");
    let in_braces =
        right.trim_start().trim_start_matches(['_', '@', '$', '!']).trim_start().starts_with('{');
    let has_actions = text.contains("{ return ") || text.contains("{return ");
    let first_rule_line = right.lines().next().unwrap_or_default().trim_end();
    Some(match (extension(source).as_str(), arrow) {
        ("peg" | "pegjs" | "peggy" | "pest" | "ohm" | "leg", _) => ("a PEG", ORDERED),
        ("l" | "ll" | "lex" | "flex", _) if !is_unmarked => ("a lexer for lex", GRAMMARS),
        _ if !is_unmarked => return None,
        _ if code.starts_with(['{', '[']) && code[1..].trim_start().starts_with('"') => {
            ("JSON", GRAMMARS)
        }
        (_, "<-" | "←") => ("a PEG", ORDERED),
        (_, "=") if in_braces && text.contains(" ~ ") => ("a PEG for pest", ORDERED),
        (_, "=") if right.trim_start().starts_with("grammar(") => {
            ("a grammar for tree-sitter", GRAMMARS)
        }
        (_, "=" | ":")
            if has_actions
                && text.contains('{')
                && text.contains('=')
                && text.contains('/')
                && !has_line(text, "%") =>
        {
            ("a PEG for PEG.js", ORDERED)
        }
        ("ne", _) | (_, "->") if text.contains("{%") || has_line(text, "@builtin") => {
            ("a grammar for nearley", GRAMMARS)
        }
        _ if has_features(text) => (
            "a feature grammar of NLTK",
            "features are not context-free; its plain and probabilistic grammars are read",
        ),
        _ if has_line(text, "%token_type")
            || has_line(text, "%token_prefix")
            || arrow == "::=" && left.ends_with(')') && first_rule_line.contains('.') =>
        {
            ("a grammar for Lemon", GRAMMARS)
        }
        _ => return None,
    })
}

/// `NP[NUM=?n] -> …`.
fn has_features(text: &str) -> bool {
    let is_category = |line: &str| {
        let features =
            line[word(line).len()..].strip_prefix('[').filter(|_| !word(line).is_empty());
        let features = features.and_then(|rest| rest.split_once("] ->").or(rest.split_once("]->")));
        features.is_some_and(|(features, _)| features.contains(['=', '+', '-']))
    };
    lines(text).take(1000).any(is_category)
}

/// A PEG may use any arrow. What gives it away is where every reader stops: at a look-ahead, or
/// at an ordered choice among postfix operators.
pub(super) fn is_peg(text: &str, stop: &str) -> bool {
    let has_postfix = ["]+", "]*", ")*", ")+", ")?"].iter().any(|it| text.contains(it));
    let has_choice = text.contains(" / ") || has_line(text, "/ ");
    let (left, arrow, _) = first_rule(text).unwrap_or_default();
    let is_suspect =
        matches!(stop, "!" | "&") || has_postfix && has_choice && (stop == "/" || arrow == "=");
    is_suspect && !left.starts_with('<')
}

pub(super) fn peg(stop: &str) -> Problem<'_> {
    Problem::new("this seems to be a PEG, which cfgame does not read").at(stop).help(ORDERED)
}
