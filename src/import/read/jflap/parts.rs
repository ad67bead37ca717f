//! What the files of all versions of JFLAP have in common: labels, rules and expressions.

use roxmltree::Node;

use super::xml::{content, place};
use crate::format::diagnostic::{Problem, Report, clip, ticked};
use crate::format::regex::{Regex, spell_letter};
use crate::game::Letter;
use crate::import::machine::{Edge, Machine};
use crate::import::tree::{Item, SYMBOL_BYTES, Sequence, Shape, Span, Tree};

/// Warns where the author likely meant more than the plain letters that JFLAP reads.
pub(super) fn warn_if_literal(node: Node, text: &str, suspects: &str, report: &mut Report) {
    let Some(suspect) = text.chars().find(|&c| suspects.contains(c)) else { return };
    let help = match suspect {
        'λ' | 'ε' => "for the empty word, leave the field empty",
        ',' => "for a choice, draw one transition for each letter",
        '.' | '+' => "JFLAP has no operators in a label: draw one transition for each letter",
        '|' => "for a choice, JFLAP takes one rule each, or + in an expression",
        '[' => "a range is the whole label, as in [a-z]",
        _ => return report.warn(|| literal(node, "a space").help("delete it if it is a slip")),
    };
    if text.len() > 1 || suspect.is_alphabetic() {
        report.warn(|| literal(node, &format!("`{suspect}`")).help(help));
    }
}

fn literal<'a>(node: Node<'_, 'a>, what: &str) -> Problem<'a> {
    Problem::new(format!("{what} is read as a letter, as JFLAP reads it")).at(place(node))
}

/// Adds a state under its name, or under another if that is taken.
pub(super) fn add_state(
    machine: &mut Machine,
    name: &str,
    node: Node,
    report: &mut Report,
) -> usize {
    let state = machine.fresh_state(name);
    if machine.states[state] != name {
        let new = ticked(&machine.states[state]);
        let message = format!("two states have this name; this one is now {new}");
        report.warn(|| Problem::new(message).at(place(node)));
    }
    state
}

/// Adds `edge` reading `word`, with a new state after each letter but the last.
pub(super) fn connect(
    machine: &mut Machine,
    mut edge: Edge,
    word: &[&str],
) -> Result<(), Problem<'static>> {
    let Some((last, before)) = word.split_last() else { return machine.connect(edge) };
    let stem = clip(&machine.states[edge.source]);
    for letter in before {
        let target = machine.fresh_state(&format!("{stem}.{}", machine.states.len()));
        let label = Some(machine.letter(letter));
        machine.connect(Edge { label, target, ..edge })?;
        edge.source = target;
    }
    let label = Some(machine.letter(last));
    machine.connect(Edge { label, ..edge })
}

pub(super) fn characters(text: &str) -> Vec<&str> {
    text.split_inclusive(|_| true).collect()
}

/// Adds a rule. One that is not context-free is an error for a start that reaches its left side.
pub(super) fn add_rule<'a>(
    tree: &mut Tree<'a>,
    [(left, left_span), (right, span)]: [(&[&str], Span); 2],
    is_variable: impl Fn(&str) -> bool,
    report: &mut Report,
) -> Result<(), Problem<'a>> {
    if let [name] = left
        && is_variable(name)
    {
        tree.grow(SYMBOL_BYTES * right.len(), span)?;
        let item = |&symbol: &&str| match is_variable(symbol) {
            true => Item::Name(tree.intern(symbol.to_owned()), span),
            false => Item::Literal(tree.intern(symbol.to_owned()), span),
        };
        let rule = Sequence { items: right.iter().map(item).collect(), span };
        let name = tree.intern(name.to_string());
        tree.define(name, left_span, vec![rule]);
        return Ok(());
    }
    let [from, to] =
        [left, right].map(|side| if side.is_empty() { "λ".into() } else { clip(&side.concat()) });
    let message = format!("the rule `{from} → {to}` is not context-free");
    let help = "the left side must be one non-terminal";
    let Some(variable) = left.iter().find(|symbol| is_variable(symbol)) else {
        report.error(|| Problem::new(message).at(tree.at(left_span)).help(help));
        return Ok(());
    };
    let (name, fault) = (tree.intern(variable.to_string()), Shape::Fault { message, help });
    tree.define(name, left_span, vec![Sequence::of(Item::new(fault, left_span))]);
    Ok(())
}

/// JFLAP writes `+` for a choice and `!` for the empty word, and every other character is a letter.
pub(super) fn expression<'a>(
    node: Node<'_, 'a>,
    report: &mut Report,
) -> Result<String, Problem<'a>> {
    let written = content(node);
    warn_if_literal(node, &written, "| ", report);
    let mut regex = String::new();
    for c in written.chars() {
        if !(regex.is_empty() || regex.ends_with('(') || c == ')' || c == '*') {
            regex.push(' ');
        }
        match c {
            '(' | ')' | '*' => regex.push(c),
            '+' => regex.push('|'),
            '!' | 'λ' | 'ε' => regex.push('ε'),
            '∅' | 'Ø' | 'ø' => regex.push_str("[]"),
            _ => regex.push_str(&spell_letter(c.encode_utf8(&mut [0; 4]))),
        }
    }
    let framed = format!("({written})");
    if ["(+", "++", "+)"].iter().any(|pair| framed.contains(pair)) {
        let problem = Problem::new("a `+` has nothing on one side").at(place(node));
        return Err(problem.help("in JFLAP, + is a choice; one or more a is aa*"));
    }
    Regex::parse(&regex, |_| Letter::new(0))
        .map_err(|problem| problem.maybe_help(None).at(place(node)))?;
    Ok(regex)
}
