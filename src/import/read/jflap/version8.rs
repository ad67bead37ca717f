//! The .jflap files of JFLAP 8: structures within structures, in any order.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{add_rule, add_state, connect, warn_if_literal};
use super::xml::{child, content, place, required, span};
use crate::format::diagnostic::{Problem, Report, first_character};
use crate::import::machine::{Edge, Machine};
use crate::import::read::lexing::Parsed;
use crate::import::tree::Tree;

/// The automaton or the grammar, inside the structures that lay it out.
pub(super) fn body<'x, 'a>(root: Node<'x, 'a>) -> Node<'x, 'a> {
    let is_layout = |kind: &str| kind == "editor_panel" || kind.ends_with("_graph");
    let is_body = |it: &Node| {
        it.has_tag_name("structure") && it.attribute("type").is_some_and(|it| !is_layout(it))
    };
    root.descendants().find(is_body).unwrap_or(root)
}

/// The elements in the structure of this type.
fn members<'x, 'a>(body: Node<'x, 'a>, kind: &'static str) -> impl Iterator<Item = Node<'x, 'a>> {
    let structures = body.children().filter(move |node| node.attribute("type") == Some(kind));
    structures.flat_map(|structure| structure.children()).filter(Node::is_element)
}

/// The one element in the structure of this type.
pub(super) fn value<'x, 'a>(body: Node<'x, 'a>, kind: &'static str) -> Parsed<'a, Node<'x, 'a>> {
    let missing = || Problem::new(format!("this structure has no `{kind}`")).at(place(body));
    members(body, kind).next().ok_or_else(missing)
}

/// The symbols that a file declares. In JFLAP's custom mode they may be long.
struct Symbols {
    all: FxHashSet<String>,
    /// In bytes, longest first.
    lengths: Vec<usize>,
}

impl Symbols {
    fn of(body: Node, kinds: &[&'static str]) -> Self {
        let all: FxHashSet<_> =
            kinds.iter().flat_map(|kind| members(body, kind)).map(content).collect();
        let mut lengths: Vec<_> =
            all.iter().map(String::len).filter(|&length| length > 0).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        Symbols { all, lengths }
    }

    /// Each longest symbol. A space separates two, unless it is one.
    fn split<'t>(&self, mut text: &'t str) -> Vec<&'t str> {
        if !self.all.contains(text) && matches!(text, "λ" | "ε") {
            return Vec::new();
        }
        let mut symbols = Vec::new();
        while !text.is_empty() {
            let mut starts = self.lengths.iter().filter_map(|&length| text.get(..length));
            let known = starts.find(|&start| self.all.contains(start));
            let symbol = known.unwrap_or(first_character(text));
            symbols.extend(Some(symbol).filter(|&symbol| known.is_some() || symbol != " "));
            text = &text[symbol.len()..];
        }
        symbols
    }
}

pub(super) fn automaton<'a>(
    text: &'a str,
    body: Node<'_, 'a>,
    report: &mut Report,
) -> Parsed<'a, Machine> {
    let (mut machine, mut ids) = (Machine::default(), FxHashMap::default());
    let id = |node| required(node, "id").map(|id| content(id).trim().to_owned());
    for node in members(body, "state_set") {
        let (id, name) = (id(node)?, child(node, "name").map(content).filter(|it| !it.is_empty()));
        let state =
            add_state(&mut machine, &name.unwrap_or_else(|| format!("q{id}")), node, report);
        if ids.insert(id, state).is_some() {
            return Err(Problem::new("two states have this id").at(place(node)));
        }
    }
    let state = |node| {
        let unknown = || Problem::new("no state has this id").at(place(node));
        ids.get(&id(node)?).copied().ok_or_else(unknown)
    };
    let start = members(body, "start_state").find(|&node| child(node, "id").is_some()).ok_or_else(
        || {
            let problem = Problem::new("the automaton has no initial state").at(place(body));
            problem.help("in JFLAP, right-click a state and choose Initial")
        },
    )?;
    machine.initial.push(state(start)?);
    machine.accepting = members(body, "final_states").map(state).collect::<Result<_, _>>()?;
    let symbols = Symbols::of(body, &["input_alph"]);
    for node in members(body, "transition_set") {
        let (source, target) = (state(required(node, "from")?)?, state(required(node, "to")?)?);
        let label = child(node, "input").map(content).unwrap_or_default();
        let word = symbols.split(&label);
        if word.len() > 1 || word == ["λ"] || word == ["ε"] {
            warn_if_literal(child(node, "input").unwrap_or(node), &label, "λε,[.+", report);
        }
        let edge = Edge { source, label: None, target, span: span(text, node) };
        connect(&mut machine, edge, &word).map_err(|problem| problem.at(place(node)))?;
    }
    Ok(machine)
}

pub(super) fn grammar<'a>(
    text: &'a str,
    body: Node<'_, 'a>,
    report: &mut Report,
) -> Parsed<'a, Tree<'a>> {
    let mut tree = Tree::new(text);
    let variables = Symbols::of(body, &["variable_alph"]).all;
    let symbols = Symbols::of(body, &["variable_alph", "terminal_alph"]);
    for node in members(body, "production_set") {
        let (left_node, right_node) = (required(node, "lhs")?, child(node, "rhs"));
        let (left, right) = (content(left_node), right_node.map(content).unwrap_or_default());
        let (left, right) = (symbols.split(&left), symbols.split(&right));
        let sides = [
            (&left[..], span(text, left_node)),
            (&right[..], span(text, right_node.unwrap_or(node))),
        ];
        add_rule(&mut tree, sides, |symbol| variables.contains(symbol), report)?;
    }
    let node = value(body, "start_var")?;
    let start = tree.find(content(node).trim()).filter(|&name| tree.rule_of(name).is_some());
    let ruleless = || Problem::new("the start variable has no rule").at(place(node));
    tree.start = Some(start.ok_or_else(ruleless)?);
    Ok(tree)
}
