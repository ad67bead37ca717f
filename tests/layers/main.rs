//! Each folder of `src` imports only those below it, and no files import each other in a circle.

mod imports;

use std::collections::BTreeSet;
use std::path::Path;

use imports::{Graph, Modules};

/// From the top down. `docs/architecture.md` has the same table.
const LAYERS: [&str; 22] = [
    "cli",
    "tui",
    "session",
    "export",
    "library",
    "generate",
    "open",
    "explain",
    "synthesis",
    "analysis",
    "strategy",
    "board",
    "solve",
    "expression",
    "certificate",
    "arena",
    "algebra",
    "omega",
    "program",
    "import",
    "format",
    "game",
];
const BELOW_ALL: &str = "budget";

fn source() -> Graph {
    Modules::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).graph()
}

fn upward_imports(graph: &Graph) -> Vec<String> {
    let layer = |module: &str| {
        let folder = module.split("::").next().unwrap();
        let layer = LAYERS.iter().chain([&BELOW_ALL]).position(|&name| name == folder);
        layer.unwrap_or_else(|| panic!("src/{folder} has no place among the layers"))
    };
    let imports = graph.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    let upward = imports.filter(|(from, to)| layer(to) < layer(from));
    upward.map(|(from, to)| format!("{from} imports {to}")).collect()
}

/// Each largest set of modules that all reach each other.
fn circles(graph: &Graph) -> BTreeSet<Vec<&str>> {
    let reached = graph.keys().map(|start| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(module) = open.pop() {
            open.extend(graph[module].iter().filter(|&next| reached.insert(next)));
        }
        (start, reached)
    });
    let reached = std::collections::BTreeMap::from_iter(reached);
    let circle = |(start, all): (&&String, &BTreeSet<_>)| {
        let returning = all.iter().filter(|&other| reached[other].contains(*start));
        returning.map(|&module: &&String| module.as_str()).collect::<Vec<_>>()
    };
    reached.iter().map(circle).filter(|circle| !circle.is_empty()).collect()
}

#[test]
fn a_folder_imports_only_those_below_it() {
    assert_eq!(upward_imports(&source()), [""; 0]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let source = source();
    assert!(circles(&source).is_empty(), "{:#?}", circles(&source));
}

#[test]
fn both_faults_are_seen_through_groups_renames_and_reexports() {
    let graph = Modules::of([
        ("game", "mod a; mod b; pub(crate) use a::A; pub use self::b::{B as C};"),
        ("game::a", "use super::{C, a}; struct A(C); // crate::cli::Args"),
        ("game::b", "struct B(crate::game::A, crate::tui::App, \"crate::cli::Args\");"),
        ("tui", "struct App; #[cfg(test)]\nmod tests { use crate::cli::Args; }"),
        ("cli", "struct Args;"),
    ])
    .graph();
    assert_eq!(upward_imports(&graph), ["game::b imports tui"]);
    assert_eq!(circles(&graph), [vec!["game::a", "game::b"]].into());
}
