//! The ways in which one call of a compiled program can return, if both players help.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Exhausted, Meter};
use crate::game::State;
use crate::program::{Node, Outcome, Place, Space};

type Set<T> = IndexSet<T, FxBuildHasher>;

/// `call` is the first node of a function. Each call within it is followed once, whoever makes it.
pub(crate) fn call_results(
    space: &Space,
    call: Node,
    meter: &mut Meter,
) -> Result<Vec<State>, Exhausted> {
    let node = |place, state| space.node(place, state).expect("it can be reached");
    // Each node with the first node of its call.
    let mut reached = Set::from_iter([(call, call)]);
    let mut results = FxHashMap::<Node, Set<State>>::default();
    let mut callers = FxHashMap::<Node, Set<(Node, Place)>>::default();
    let mut next = 0;
    while let Some(&(first, here)) = reached.get_index(next) {
        next += 1;
        for &edge in space.edges(here) {
            meter.spend(32)?;
            match space.move_of(edge).outcome {
                Outcome::At(place) => _ = reached.insert((first, node(place, edge.state))),
                Outcome::Call { entry, resume } => {
                    let callee = node(entry, edge.state);
                    reached.insert((callee, callee));
                    if callers.entry(callee).or_default().insert((first, resume)) {
                        let known = results.get(&callee).into_iter().flatten();
                        reached.extend(known.map(|&state| (first, node(resume, state))));
                    }
                }
                Outcome::Return if results.entry(first).or_default().insert(edge.state) => {
                    let waiting = callers.get(&first).into_iter().flatten();
                    reached.extend(
                        waiting.map(|&(caller, resume)| (caller, node(resume, edge.state))),
                    );
                }
                Outcome::Return | Outcome::Won(_) | Outcome::Endless => {}
            }
        }
    }
    Ok(results.remove(&call).into_iter().flatten().collect())
}
