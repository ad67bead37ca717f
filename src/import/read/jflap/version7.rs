//! The .jff files of JFLAP 4 to 7, read as JFLAP 7 reads them.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::parts::{add_rule, add_state, characters, connect, warn_if_literal};
use super::xml::{child, content, place, required, span};
use crate::format::diagnostic::{Problem, Report, clip, ticked};
use crate::import::machine::{Edge, Machine};
use crate::import::read::lexing::Parsed;
use crate::import::tree::Tree;

pub(super) fn automaton<'a>(
    text: &'a str,
    root: Node<'_, 'a>,
    report: &mut Report,
) -> Parsed<'a, Machine> {
    let parent = child(root, "automaton").unwrap_or(root);
    let mut machine = Machine::default();
    let ids = states(parent, &mut machine, report)?;
    for node in parent.children().filter(|node| node.has_tag_name("transition")) {
        let [source, target] = ["from", "to"].map(|end| {
            let end = required(node, end)?;
            let state = ids.get(content(end).trim()).copied();
            state.ok_or_else(|| Problem::new("no state has this id").at(place(end)))
        });
        let edge = Edge { source: source?, label: None, target: target?, span: span(text, node) };
        let read = child(node, "read");
        let connected = match read {
            Some(read) => add_label(&mut machine, edge, read, report),
            None => machine.connect(edge),
        };
        connected.map_err(|problem| problem.at(place(read.unwrap_or(node))))?;
    }
    Ok(machine)
}

/// Adds the states, and gives them by their ids.
fn states<'x, 'a>(
    parent: Node<'x, 'a>,
    machine: &mut Machine,
    report: &mut Report,
) -> Parsed<'a, FxHashMap<&'x str, usize>> {
    let (mut ids, mut initial) = (FxHashMap::default(), Vec::new());
    for node in parent.children().filter(|it| it.has_tag_name("state") || it.has_tag_name("block"))
    {
        let problem = |message: &str| Problem::new(message).at(place(node));
        let id = node.attribute("id").ok_or_else(|| problem("this state has no id"))?.trim();
        let name = node.attribute("name").filter(|name| !name.is_empty());
        let state =
            add_state(machine, &name.map_or_else(|| format!("q{id}"), str::to_owned), node, report);
        if ids.insert(id, state).is_some() {
            return Err(problem("two states have this id"));
        }
        initial.extend(child(node, "initial").map(|mark| (id.parse::<i64>().ok(), state, mark)));
        machine.accepting.extend(child(node, "final").map(|_| state));
    }
    let Some(&(_, state, mark)) = initial.iter().max_by_key(|(id, ..)| *id) else {
        let problem = Problem::new("the automaton has no initial state").at(place(parent));
        return Err(problem.help("in JFLAP, right-click a state and choose Initial"));
    };
    if initial.len() > 1 {
        let name = ticked(&machine.states[state]);
        let problem =
            Problem::new(format!("several states are initial; as in JFLAP, only {name} counts"));
        report.warn(|| problem.at(place(mark)).help("empty moves from a new state reach several"));
    }
    machine.initial.push(state);
    Ok(ids)
}

/// To JFLAP, any label with a `[` is a range, from the first to the third character after it.
fn add_label(
    machine: &mut Machine,
    edge: Edge,
    read: Node,
    report: &mut Report,
) -> Result<(), Problem<'static>> {
    let label = content(read);
    let inside: Vec<_> = label.chars().skip_while(|&c| c != '[').skip(1).take(3).collect();
    let [first, _, last] = inside[..] else {
        warn_if_literal(read, &label, "λε,[ ", report);
        return connect(machine, edge, &characters(&label));
    };
    if label.trim() != format!("[{first}-{last}]") || first > last {
        let message = format!(
            "as in JFLAP, `{}` is read as the range from `{first}` to `{last}`",
            clip(&label)
        );
        report.warn(|| {
            Problem::new(message).at(place(read)).help("a range is the whole label, as in [a-z]")
        });
    }
    (first..=last).try_for_each(|c| connect(machine, edge, &[c.encode_utf8(&mut [0; 4])]))
}

pub(super) fn grammar<'a>(
    text: &'a str,
    root: Node<'_, 'a>,
    report: &mut Report,
) -> Parsed<'a, Tree<'a>> {
    let mut tree = Tree::new(text);
    for node in root.children().filter(|node| node.has_tag_name("production")) {
        let (left_node, right_node) = (required(node, "left")?, child(node, "right"));
        let (left, right) = (content(left_node), right_node.map(content).unwrap_or_default());
        let right_node = right_node.unwrap_or(node);
        if left.trim().is_empty() && right.is_empty() {
            continue;
        }
        warn_if_literal(right_node, &right, "λε| ", report);
        let (left, right) = (characters(left.trim()), characters(&right));
        let sides = [(&left[..], span(text, left_node)), (&right[..], span(text, right_node))];
        add_rule(&mut tree, sides, |symbol| symbol.starts_with(char::is_uppercase), report)?;
    }
    let first = tree.rule_names().next().filter(|&first| first != "S" && tree.is_defined("S"));
    if let Some(first) = first.map(ticked) {
        let problem =
            Problem::new(format!("the start is {first}, whose rule comes first, and not `S`"));
        tree.start_warning = Some(problem.help("--start S chooses `S`"));
    }
    Ok(tree)
}
