//! What the notations of parser generators have in common.

use super::lexing::Parsed;
use crate::format::diagnostic::{Problem, ticked};
use crate::import::tree::{Item, Sequence, Shape, Tree};

/// Sets the start that `%start` names, if the file has one.
pub(super) fn declare_start<'a>(tree: &mut Tree<'a>, start: Option<&'a str>) -> Parsed<'a, ()> {
    let Some(start) = start else { return Ok(()) };
    let found = tree.find(start).filter(|&name| tree.rule_of(name).is_some());
    let message = format!("`%start` names {}, which has no rule", ticked(start));
    tree.start = Some(found.ok_or_else(|| Problem::new(message).at(start))?);
    Ok(())
}

/// Makes each undefined name an error for a start that reaches it.
pub(super) fn define_imported(tree: &mut Tree) {
    for (name, span) in tree.undefined() {
        let message = format!("{} has no rule in this file", ticked(tree.name(name)));
        let help = "cfgame reads one file; if the rule is imported, copy it into this one";
        let fault = Item::new(Shape::Fault { message, help }, span);
        tree.define(name, span, vec![Sequence::of(fault)]);
    }
}

pub(super) fn no_parser_rules() -> Problem<'static> {
    Problem::new("this grammar has no parser rules")
        .help("their names start in lower case; a name in upper case is one token of the lexer")
}

pub(super) fn predicate(place: &str) -> Problem<'_> {
    Problem::new("predicates are program code, and are read as always true")
        .at(place)
        .help("so the grammar may derive words that the parser refuses")
}
