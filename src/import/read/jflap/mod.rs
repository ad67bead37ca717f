//! JFLAP's files: finite automata, grammars and regular expressions.

mod parts;
mod version7;
mod version8;
mod xml;

use self::xml::{child, content, place, required};
use super::document::Document;
use super::lexing::Parsed;
use crate::format::diagnostic::{Problem, Report, ticked};

pub(super) fn is_xml(text: &str) -> bool {
    let is_rule = text.lines().next().is_some_and(|line| line.contains("::="));
    text.starts_with("<?xml")
        || text.starts_with("<!")
        || text.starts_with("<structure") && !is_rule
}

pub(super) fn read<'a>(text: &'a str, report: &mut Report) -> Parsed<'a, Document<'a>> {
    let xml = xml::parse(text.trim())?;
    let root = xml.root_element();
    let (kind, marked, body) = match (root.has_tag_name("structure"), child(root, "type")) {
        (true, Some(kind)) => (content(kind).trim().to_owned(), kind, None),
        (true, None) if root.has_attribute("type") => {
            let body = version8::body(root);
            (body.attribute("type").unwrap_or_default().to_owned(), body, Some(body))
        }
        _ => {
            let problem = Problem::new("this XML is not a file of JFLAP").at(place(root));
            return Err(problem.help("those have a <structure> with a type"));
        }
    };
    let refusal = match (kind.as_str(), body) {
        ("fa", None) => return version7::automaton(text, root, report).map(Document::Automaton),
        ("fsa", Some(body)) => {
            return version8::automaton(text, body, report).map(Document::Automaton);
        }
        ("grammar", _) => {
            let mut tree = match body {
                Some(body) => version8::grammar(text, body, report)?,
                None => version7::grammar(text, root, report)?,
            };
            if tree.rules.is_empty() {
                return Err(Problem::new("the grammar has no rules").at(place(root)));
            }
            tree.define_missing();
            return Ok(Document::Grammar(Box::new(tree)));
        }
        ("re", None) => {
            return parts::expression(required(root, "expression")?, report).map(Document::Regex);
        }
        ("regex", Some(body)) => {
            return parts::expression(version8::value(body, "exp")?, report).map(Document::Regex);
        }
        ("pda", _) => "a pushdown automaton; JFLAP's Convert menu makes a grammar of it".to_owned(),
        ("turing" | "turingbb" | "block_tm", _) => {
            "a Turing machine, which is neither context-free nor regular".into()
        }
        ("lsystem", _) => "an L-system, which rewrites all its symbols at once".into(),
        ("mealy" | "moore" | "mealy_machine" | "moore_machine", _) => {
            "a machine with output, which accepts no language".into()
        }
        (other, _) => format!("of the type {}", ticked(other)),
    };
    let problem = Problem::new(format!("this file is {refusal}")).at(place(marked));
    Err(problem.help("cfgame imports finite automata, context-free grammars and expressions"))
}
