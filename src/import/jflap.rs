//! JFLAP's .jff files, versions 4 to 7: finite automata, grammars and regular expressions.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::document::{Document, Item, Machine, Productions};
use crate::format::diagnostic::{Mention, Problem, Report, clip, first_character, ticked};
use crate::format::limits::NESTING;
use crate::format::regex::{Regex, spell_letter};
use crate::format::ron_text::offset;
use crate::game::Letter;

pub(super) fn is_xml(text: &str) -> bool {
    let is_rule = text.lines().next().is_some_and(|line| line.contains("::="));
    text.starts_with("<?xml")
        || text.starts_with("<!")
        || text.starts_with("<structure") && !is_rule
}

pub(super) fn read<'a>(text: &'a str, report: &mut Report) -> Result<Document<'a>, Problem<'a>> {
    check_nesting(text)?;
    let xml = roxmltree::Document::parse(text).map_err(|error| {
        let at = offset(text, error.pos().row as usize, error.pos().col as usize);
        let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
        let cause: String = cause.chars().take(200).collect();
        Problem::new(format!("this is not well-formed XML: {cause}"))
            .at(first_character(&text[at..]))
    })?;
    let root = xml.root_element();
    let Some(kind) = child(root, "type").filter(|_| root.has_tag_name("structure")) else {
        let problem = Problem::new("this XML is not a file of JFLAP 4 to 7").at(place(root));
        return Err(problem.help("those have a <structure> with a <type> in it"));
    };
    let refusal = match content(kind).trim() {
        "fa" => return automaton(root, report).map(Document::Automaton),
        "grammar" => return grammar(root, report).map(Document::Grammar),
        "re" => return expression(root, report).map(|regex| Document::Regex(regex.into())),
        "pda" => "a pushdown automaton; JFLAP's Convert menu makes a grammar of it".to_owned(),
        "turing" | "turingbb" => {
            "a Turing machine, which is neither context-free nor regular".into()
        }
        "lsystem" => "an L-system, which rewrites all its symbols at once".into(),
        "mealy" | "moore" => "a machine with output, which accepts no language".into(),
        other => format!("of the type {}", ticked(other)),
    };
    let problem = Problem::new(format!("this file is {refusal}")).at(place(kind));
    Err(problem.help("cfgame imports finite automata, context-free grammars and expressions"))
}

/// The XML parser recurses, so the depth is bounded first. Anything that may open an element
/// counts, and only a plain end tag takes it back.
fn check_nesting(text: &str) -> Result<(), Problem<'_>> {
    let (mut depth, mut rest) = (0_usize, text);
    while let Some(at) = rest.find('<') {
        rest = &rest[at..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = skipped.iter().find(|(open, _)| rest.starts_with(open)) {
            rest = rest[open.len()..].split_once(close).map_or("", |(_, after)| after);
            continue;
        }
        let tag = tag(rest);
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with("/>") {
            depth += 1;
        }
        NESTING
            .check(depth)
            .map_err(|excess| Problem::new(format!("the XML has {excess}")).at(tag))?;
        rest = &rest[tag.len()..];
    }
    Ok(())
}

/// The tag that opens `text`. A `>` in an attribute's value does not end it.
fn tag(text: &str) -> &str {
    let mut quote = None;
    let end = text.find(|c| {
        match quote {
            None if c == '"' || c == '\'' => quote = Some(c),
            Some(open) if c == open => quote = None,
            _ => {}
        }
        c == '>' && quote.is_none()
    });
    end.map_or(text, |end| &text[..=end])
}

fn place<'a>(node: Node<'_, 'a>) -> &'a str {
    &node.document().input_text()[node.range()]
}

fn child<'x, 'a>(node: Node<'x, 'a>, name: &str) -> Option<Node<'x, 'a>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn required<'x, 'a>(node: Node<'x, 'a>, name: &str) -> Result<Node<'x, 'a>, Problem<'a>> {
    let message = || format!("this <{}> has no <{name}>", node.tag_name().name());
    child(node, name).ok_or_else(|| Problem::new(message()).at(place(node)))
}

/// An element's text. A space is a letter to JFLAP, but a line break comes from a formatter.
fn content(node: Node) -> String {
    let text: String =
        node.children().filter(Node::is_text).filter_map(|part| part.text()).collect();
    if text.contains(['\n', '\r']) { text.trim().to_owned() } else { text }
}

/// Warns where the author likely meant more than the plain letters that JFLAP reads.
fn warn_if_literal(node: Node, text: &str, suspects: &str, report: &mut Report) {
    let Some(suspect) = text.chars().find(|&c| suspects.contains(c)) else { return };
    let help = match suspect {
        'λ' | 'ε' => "for the empty word, leave the field empty",
        ',' => "for a choice, draw one transition for each letter",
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

fn automaton<'a>(root: Node<'_, 'a>, report: &mut Report) -> Result<Machine, Problem<'a>> {
    let parent = child(root, "automaton").unwrap_or(root);
    let mut machine = Machine::default();
    let ids = states(parent, &mut machine, report)?;
    for node in parent.children().filter(|node| node.has_tag_name("transition")) {
        let [source, target] = ["from", "to"].map(|end| {
            let end = required(node, end)?;
            let state = ids.get(content(end).trim()).copied();
            state.ok_or_else(|| Problem::new("no state has this id").at(place(end)))
        });
        let read = required(node, "read")?;
        let connected = connect(&mut machine, source?, read, target?, report);
        connected.map_err(|problem| problem.at(place(read)))?;
    }
    if machine.initial.is_empty() {
        let problem = Problem::new("the automaton has no initial state").at(place(parent));
        return Err(problem.help("in JFLAP, right-click a state and choose Initial"));
    }
    Ok(machine)
}

/// Adds the states, and gives them by their ids.
fn states<'x, 'a>(
    parent: Node<'x, 'a>,
    machine: &mut Machine,
    report: &mut Report,
) -> Result<FxHashMap<&'x str, usize>, Problem<'a>> {
    let mut ids = FxHashMap::default();
    for node in parent.children().filter(|node| node.has_tag_name("state")) {
        let problem = |message: &str| Problem::new(message).at(place(node));
        let id = node.attribute("id").ok_or_else(|| problem("this state has no id"))?.trim();
        let name = node.attribute("name").filter(|name| !name.is_empty());
        let name = name.map_or_else(|| format!("q{id}"), str::to_owned);
        let state = machine.fresh_state(&name);
        if machine.states[state] != name {
            let new = ticked(&machine.states[state]);
            report.warn(|| problem(&format!("two states have this name; this one is now {new}")));
        }
        if ids.insert(id, state).is_some() {
            return Err(problem("two states have this id"));
        }
        machine.initial.extend(child(node, "initial").map(|_| state));
        machine.accepting.extend(child(node, "final").map(|_| state));
    }
    Ok(ids)
}

/// Adds the edges of one label: the empty word, a range, or a word with a state after each letter.
fn connect(
    machine: &mut Machine,
    source: usize,
    read: Node,
    target: usize,
    report: &mut Report,
) -> Result<(), Problem<'static>> {
    let label = content(read);
    match label.chars().collect::<Vec<_>>()[..] {
        [] => machine.connect(source, None, target),
        ['[', first, '-', last, ']'] if first <= last => {
            (first..=last).try_for_each(|c| machine.connect(source, Some(c.into()), target))
        }
        [ref word @ .., last] => {
            warn_if_literal(read, &label, "λε,[ ", report);
            let (mut from, stem) = (source, clip(&machine.states[source]));
            for &c in word {
                let to = machine.fresh_state(&format!("{stem}.{}", machine.states.len()));
                machine.connect(from, Some(c.into()), to)?;
                from = to;
            }
            machine.connect(from, Some(last.into()), target)
        }
    }
}

fn grammar<'a>(root: Node<'_, 'a>, report: &mut Report) -> Result<Productions, Problem<'a>> {
    let mut productions = Productions::default();
    let mut used = indexmap::IndexMap::new();
    for node in root.children().filter(|node| node.has_tag_name("production")) {
        let (left_node, right_node) = (required(node, "left")?, required(node, "right")?);
        let (left, right) = (content(left_node), content(right_node));
        match left.trim().chars().collect::<Vec<_>>()[..] {
            [] if right.is_empty() => continue,
            [capital] if capital.is_uppercase() => {}
            _ => report.error(|| not_context_free(&left, &right).at(place(left_node))),
        }
        warn_if_literal(right_node, &right, "λε| ", report);
        let item = |c: char| match c.is_uppercase() {
            true => Item::NonTerminal(c.into()),
            false => Item::Letter(c.into()),
        };
        productions.rules_mut(left.trim()).push(right.chars().map(item).collect());
        for capital in right.chars().filter(|c| c.is_uppercase()) {
            used.entry(capital.to_string()).or_insert(place(right_node));
        }
    }
    let Some(first) = productions.0.keys().next() else {
        return Err(Problem::new("the grammar has no rules").at(place(root)));
    };
    if first != "S" && productions.0.contains_key("S") {
        let message =
            format!("the start is {}, whose rule comes first, and not `S`", ticked(first));
        report.warn(|| Problem::new(message).help("--start S chooses `S`"));
    }
    used.retain(|name, _| !productions.0.contains_key(name));
    let undefined: Vec<Mention> = used.iter().map(|(name, &at)| (name.as_str(), at)).collect();
    report.warn_of(
        &undefined,
        |names| format!("without a rule, {names} derives no word"),
        |_| None,
    );
    used.keys().for_each(|name| productions.derive_nothing(name));
    Ok(productions)
}

fn not_context_free(left: &str, right: &str) -> Problem<'static> {
    let [left, right] =
        [left, right].map(|side| if side.is_empty() { "λ".into() } else { clip(side) });
    Problem::new(format!("the rule `{left} → {right}` is not context-free"))
        .help("the left side must be one capital letter")
}

/// JFLAP writes `+` for a choice and `!` for the empty word, and every other character is a letter.
fn expression<'a>(root: Node<'_, 'a>, report: &mut Report) -> Result<String, Problem<'a>> {
    let node = required(root, "expression")?;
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
