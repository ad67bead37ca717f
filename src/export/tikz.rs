//! Automata and derivation trees as TikZ pictures. They need no TikZ library but `arrows.meta`.

use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use unicode_width::UnicodeWidthStr;

use super::derivation::{Derivation, Tree};
use super::tex::{document, fitted, name};
use crate::game::{Game, Player, State, Transition};

pub(super) const PACKAGES: &str = "\\usepackage{tikz}\n\\usetikzlibrary{arrows.meta}\n";
/// Graphviz lays larger automata out better than layers do.
pub(crate) const MOST_STATES: usize = 40;
const MOST_NODES: usize = 150;
const MOST_LABELS: usize = 12;
const LABELS_PER_LINE: usize = 3;
const LONGEST_NAME: usize = 40;
/// A generous width of one character, in centimetres.
const CHARACTER: f64 = 0.19;
/// Half the distance between the states of a column, in centimetres.
const ROW: f64 = 1.3;

fn page(picture: &str) -> String {
    document(PACKAGES, &fitted(picture, "\\linewidth", "0.95\\textheight"))
}

fn clipped(text: &str) -> String {
    match text.char_indices().nth(LONGEST_NAME) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// The states stand in columns, by their distance from an initial one.
pub(crate) fn automaton(game: &Game) -> String {
    let automaton = &game.automaton;
    let mut labels = IndexMap::<_, Vec<_>>::new();
    for &Transition { source, label, target } in automaton.transitions() {
        labels.entry((source, target)).or_default().push(clipped(&game.spell_label(label)));
    }
    let edges: IndexMap<_, _> =
        labels.into_iter().map(|(ends, labels)| (ends, edge_label(labels))).collect();
    let columns = columns(game, &edges);
    let names: Vec<_> = automaton.states().map(|q| clipped(&game.spell_state(q))).collect();
    let widest = |texts: &mut dyn Iterator<Item = &String>| {
        CHARACTER * texts.map(|text| text.width()).max().unwrap_or(0) as f64
    };
    let step = 1.8 + widest(&mut names.iter()) + widest(&mut edges.values().flatten()).min(3.0);
    let mut picture = format!(
        "\\begin{{tikzpicture}}[x={step:.2}cm, y=-{ROW}cm, >={{Stealth[round]}}, shorten >=1pt, auto,\n    \
         state/.style={{draw, rounded corners=4mm, minimum size=8mm}}, every edge/.append style={{font=\\small, align=center}}]\n"
    );
    let mut places = vec![(0, 0); automaton.state_count()];
    for (x, column) in columns.iter().enumerate() {
        for (row, q) in column.iter().enumerate() {
            let (at, y) = (q.index(), 2 * row as isize + 1 - column.len() as isize);
            places[at] = (x, y);
            let ring = if automaton.accepting().contains(*q) {
                ", double, double distance=1.5pt"
            } else {
                ""
            };
            let _ = writeln!(
                picture,
                "  \\node[state{ring}] (q{at}) at ({x},{y}) {{${}$}};",
                name(&names[at])
            );
            if automaton.initial().contains(*q) {
                let _ = writeln!(picture, "  \\draw[<-] (q{at}.west) -- ++(-6mm,0);");
            }
        }
    }
    for (&(source, target), label) in &edges {
        let (from, to) = (places[source.index()], places[target.index()]);
        let is_alone = !edges.contains_key(&(target, source));
        let way = match (from.0.abs_diff(to.0), from.1.abs_diff(to.1)) {
            (0, 0) => "[out=115, in=65, min distance=8mm]".to_owned(),
            (1, _) if is_alone => String::new(),
            (1, _) => "[bend left=14]".to_owned(),
            // Other states may stand in between.
            _ => {
                let (across, down) = (to.0 as f64 - from.0 as f64, (to.1 - from.1) as f64);
                wide_bend(across * step, -ROW * down)
            }
        };
        let lines: Vec<_> = label.iter().map(|line| format!("${}$", name(line))).collect();
        let (source, target) = (source.index(), target.index());
        let _ = writeln!(
            picture,
            "  \\path[->] (q{source}) edge{way} node {{{}}} (q{target});",
            lines.join("\\\\")
        );
    }
    page(&(picture + "\\end{tikzpicture}"))
}

/// Bends an edge that goes `right` and `up` by these centimetres. TikZ's own `bend left` overflows
/// TeX's numbers on a long edge.
fn wide_bend(right: f64, up: f64) -> String {
    let (along, aside) = (0.32, 0.22);
    let control = |along: f64| {
        format!("+({:.1}cm,{:.1}cm)", along * right - aside * up, along * up + aside * right)
    };
    format!("[controls={{{} and {}}}]", control(along), control(-along))
}

/// The lines of an edge's label.
fn edge_label(mut labels: Vec<String>) -> Vec<String> {
    if labels.len() > MOST_LABELS {
        let more = labels.drain(MOST_LABELS - 1..).count();
        labels.push(format!("{more} more"));
    }
    labels.chunks(LABELS_PER_LINE).map(|line| line.join(", ")).collect()
}

/// Breadth first from the initial states, and then from each state that those do not reach.
fn columns(game: &Game, edges: &IndexMap<(State, State), Vec<String>>) -> Vec<Vec<State>> {
    let mut placed: IndexSet<_> = game.automaton.initial().iter().collect();
    let mut columns = vec![Vec::from_iter(placed.iter().copied())];
    while placed.len() < game.automaton.state_count() {
        let sources = columns[columns.len() - 1].iter();
        let targets =
            sources.flat_map(|&p| edges.keys().filter(move |it| it.0 == p).map(|it| it.1));
        let mut next: Vec<_> = targets.filter(|&q| placed.insert(q)).collect();
        if next.is_empty() {
            next.extend(game.automaton.states().find(|&q| placed.insert(q)));
        }
        columns.push(next);
    }
    columns
}

/// The tree of the whole play.
pub(crate) fn derivation(derivation: &Derivation) -> String {
    page(&tree(&derivation.cut_to(MOST_NODES), false))
}

/// Refuter's non-terminals are round and prover's square, as on the screen.
pub(super) fn tree(tree: &Tree, marks_latest: bool) -> String {
    let text = "\\begin{tikzpicture}[y=-1.05cm, every node/.style={inner sep=3pt, text height=1.6ex, text depth=0.4ex},\n    \
        refuter/.style={draw=orange!80!black, rounded corners=2.5mm, minimum width=5.5mm},\n    \
        prover/.style={draw=blue!70!black, minimum width=5.5mm}, latest/.style={fill=yellow!35}]\n";
    let mut drawing = TreeDrawing { text: text.to_owned(), nodes: 0, marks_latest };
    drawing.subtree(tree, 0.0, 0);
    drawing.text + "\\end{tikzpicture}"
}

struct TreeDrawing {
    text: String,
    nodes: usize,
    marks_latest: bool,
}

impl TreeDrawing {
    /// Returns the number of the subtree's root.
    fn subtree(&mut self, tree: &Tree, left: f64, depth: usize) -> usize {
        let (id, room) = (self.nodes, width(tree));
        self.nodes += 1;
        let owner = tree.owner.as_ref().map(Player::to_string);
        let latest = (tree.is_latest && self.marks_latest).then(|| "latest".to_owned());
        let style = Vec::from_iter(owner.into_iter().chain(latest)).join(", ");
        let (x, label) = (left + room / 2.0, name(&clipped(&tree.label)));
        let _ = writeln!(self.text, "  \\node[{style}] (n{id}) at ({x:.2},{depth}) {{${label}$}};");
        let mut left = x - tree.children.iter().map(width).sum::<f64>() / 2.0;
        for child in &tree.children {
            let below = self.subtree(child, left, depth + 1);
            let _ = writeln!(self.text, "  \\draw[gray] (n{id}.south) -- (n{below}.north);");
            left += width(child);
        }
        id
    }
}

fn width(tree: &Tree) -> f64 {
    let own = 0.55 + CHARACTER * clipped(&tree.label).width() as f64;
    own.max(tree.children.iter().map(width).sum())
}
