//! From the winner's choices in a [`Graph`] to a [`Controller`].

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{Graph, Kind, Node};
use crate::arena::{Effect, Priority};
use crate::budget::{Exhausted, Meter};
use crate::certificate::{Action, Controller, Label, Step, Table};
use crate::game::Player;

/// What a step of the controller stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    node: Node,
    /// If it is one of the node's edges, which calls, returns or is a shortcut.
    option: Option<u32>,
    /// Since the running call began, where its return depends on that; else 0.
    highest: Priority,
}

/// An edge that calls, returns or is a shortcut, for which the construction must give the action.
#[derive(Clone, Copy)]
pub(super) struct StackEdge {
    pub(super) from: Node,
    pub(super) option: usize,
    /// Since the running call began, this edge included.
    pub(super) highest: Priority,
}

#[derive(Clone)]
enum Drafted {
    Action(Action),
    /// Nothing happens that the controller sees.
    Same(Step),
}

pub(super) struct Draft {
    pub(super) winner: Player,
    points: IndexSet<Point, FxBuildHasher>,
    drafted: Vec<Drafted>,
    tables: Vec<Vec<(Label, Step)>>,
    labels: Label,
}

impl Draft {
    pub(super) fn new(graph: &Graph, root: Node) -> Self {
        let winner = graph.winner(root).expect("the root is decided");
        let mut draft = Draft {
            winner,
            points: IndexSet::default(),
            drafted: Vec::new(),
            tables: Vec::new(),
            labels: 0,
        };
        // These become `Step::FREE` and the start.
        [Node::won(winner), root].into_iter().for_each(|node| _ = draft.step(node, 0));
        draft
    }

    pub(super) fn step(&mut self, node: Node, highest: Priority) -> Step {
        Step::new(self.points.insert_full(Point { node, option: None, highest }).0)
    }

    pub(super) fn new_table(&mut self) -> Table {
        self.tables.push(Vec::new());
        Table::new(self.tables.len() - 1)
    }

    pub(super) fn new_label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    pub(super) fn fill(&mut self, table: Table, label: Label, node: Node, highest: Priority) {
        let step = self.step(node, highest);
        self.tables[table.index()].push((label, step));
    }

    /// Drafts steps until one needs [`Self::define`]. `counts` tells at which nodes the highest
    /// priority so far matters.
    pub(super) fn next_stack_edge(
        &mut self,
        graph: &Graph,
        counts: impl Fn(Node) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<StackEdge>, Exhausted> {
        while let Some(&Point { node, option, highest }) = self.points.get_index(self.drafted.len())
        {
            meter.spend(16 + 16 * graph.edges(node).len())?;
            if let Some(option) = option {
                return Ok(Some(StackEdge { from: node, option: option as usize, highest }));
            }
            let mut after = |option: usize| {
                let edge = graph.edges(node)[option];
                let highest = if counts(node) { highest.max(edge.priority()) } else { 0 };
                let point = match edge.effect() {
                    Effect::None if !edge.is_shortcut() => {
                        Point { node: edge.to, option: None, highest }
                    }
                    _ => Point { node, option: Some(option as u32), highest },
                };
                Step::new(self.points.insert_full(point).0)
            };
            let drafted = match graph.kind(node) {
                Kind::Final => Drafted::Action(Action::Free),
                Kind::Turn(player) if player == self.winner => {
                    let option = graph.choice(node);
                    Drafted::Action(Action::Choose { option: option as u32, next: after(option) })
                }
                Kind::Turn(_) => Drafted::Action(Action::Await(
                    (0..graph.edges(node).len()).map(after).collect(),
                )),
                _ => Drafted::Same(after(0)),
            };
            self.drafted.push(drafted);
        }
        Ok(None)
    }

    pub(super) fn define(&mut self, action: Action) {
        self.drafted.push(Drafted::Action(action));
    }

    /// Keeps only the steps after which the winner may still have to choose.
    pub(super) fn finish(
        self,
        stack: &[Table],
        meter: &mut Meter,
    ) -> Result<Controller, Exhausted> {
        let is_needed = self.needed_steps(meter)?;
        let (mut numbers, mut kept) = (vec![None; self.drafted.len()], Vec::new());
        for (index, drafted) in self.drafted.iter().enumerate() {
            match drafted {
                _ if !is_needed[index] => numbers[index] = Some(Step::FREE),
                Drafted::Action(action) => {
                    kept.push(action);
                    numbers[index] = Some(Step::new(kept.len()));
                }
                Drafted::Same(_) => {}
            }
        }
        for first in 0..numbers.len() {
            let (mut chain, mut at) = (Vec::new(), first);
            while let (None, Drafted::Same(next)) = (numbers[at], &self.drafted[at]) {
                chain.push(std::mem::replace(&mut at, next.index()));
            }
            chain.into_iter().for_each(|index| numbers[index] = numbers[at]);
        }
        let step = |old: &Step| numbers[old.index()].expect("every step has a number");
        let mut tables = IndexSet::<_, FxBuildHasher>::default();
        let mut table_numbers = FxHashMap::default();
        let mut table = |old: &Table| {
            *table_numbers.entry(*old).or_insert_with(|| {
                let entries = self.tables[old.index()].iter().map(|(label, to)| (*label, step(to)));
                let mut entries = Vec::from_iter(entries.filter(|entry| entry.1 != Step::FREE));
                entries.sort_unstable();
                Table::new(tables.insert_full(entries).0)
            })
        };
        let mut actions = vec![Action::Free];
        actions.extend(kept.into_iter().map(|action| match action {
            Action::Choose { option, next } => Action::Choose { option: *option, next: step(next) },
            Action::Await(next) => Action::Await(next.iter().map(step).collect()),
            Action::Call { enter, table: old, group } => {
                Action::Call { enter: step(enter), table: table(old), group: *group }
            }
            Action::Free | Action::Return(_) => action.clone(),
        }));
        let start = step(&Step::new(1));
        let stack = stack.iter().filter(|_| start != Step::FREE).map(table).collect();
        Ok(Controller {
            winner: self.winner,
            actions,
            tables: tables.into_iter().collect(),
            start,
            stack,
        })
    }

    fn needed_steps(&self, meter: &mut Meter) -> Result<Vec<bool>, Exhausted> {
        // After the steps comes one number for each label: returns lead to it, and it to the tables' steps.
        let of_label = |label: Label| (self.drafted.len() + label as usize) as u32;
        let (mut back_edges, mut pending) = (Vec::new(), Vec::new());
        for (from, drafted) in (0..).zip(&self.drafted) {
            meter.spend(32)?;
            let mut link = |to: &Step| back_edges.push((to.index() as u32, from));
            match drafted {
                Drafted::Action(Action::Free) => {}
                Drafted::Action(Action::Choose { .. }) => pending.push(from),
                Drafted::Action(Action::Await(next)) => next.iter().for_each(link),
                Drafted::Same(next) | Drafted::Action(Action::Call { enter: next, .. }) => {
                    link(next)
                }
                Drafted::Action(Action::Return(label)) => back_edges.push((of_label(*label), from)),
            }
        }
        let entries = self.tables.iter().flatten();
        back_edges.extend(entries.map(|&(label, to)| (to.index() as u32, of_label(label))));
        back_edges.sort_unstable();
        let mut is_needed = vec![false; of_label(self.labels) as usize];
        while let Some(at) = pending.pop() {
            meter.spend(32)?;
            if !std::mem::replace(&mut is_needed[at as usize], true) {
                let from_here = &back_edges[back_edges.partition_point(|edge| edge.0 < at)..];
                pending.extend(from_here.iter().take_while(|edge| edge.0 == at).map(|edge| edge.1));
            }
        }
        Ok(is_needed)
    }
}
