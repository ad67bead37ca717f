//! Which functions or non-terminals can have several calls open at once.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// Of the chains of calls that a function can start.
const FEW_STACKS: usize = 1 << 10;

/// A place where one function or non-terminal calls another, each by its index.
#[derive(Clone, Copy)]
pub(super) struct CallSite {
    pub(super) caller: usize,
    pub(super) callee: usize,
    /// Nothing is left for the caller to do after it.
    pub(super) is_last: bool,
}

/// How far a game uses its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Nesting {
    None,
    FewStacks,
    /// Without recursion, calls can still nest in exponentially many ways.
    ManyStacks,
    Recursive,
}

pub(super) struct Recursion {
    /// For each function, the number of its strongly connected component.
    component: Vec<usize>,
    pub(super) nesting: Nesting,
}

impl Recursion {
    pub(super) fn new(count: usize, sites: &[CallSite]) -> Self {
        let mut calls = DiGraph::<(), ()>::new();
        (0..count).for_each(|_| _ = calls.add_node(()));
        for site in sites {
            calls.add_edge(NodeIndex::new(site.caller), NodeIndex::new(site.callee), ());
        }
        let mut component = vec![0; count];
        let components = kosaraju_scc(&calls);
        for (number, members) in components.iter().enumerate() {
            members.iter().for_each(|member| component[member.index()] = number);
        }
        // Callees' components come first.
        let mut stacks = vec![1_usize; components.len()];
        for (number, members) in components.iter().enumerate() {
            let callees =
                members.iter().flat_map(|&it| calls.neighbors(it)).map(|it| component[it.index()]);
            stacks[number] = callees
                .filter(|&it| it != number)
                .fold(1, |sum, it| stacks[it].saturating_add(sum));
        }
        let is_many = stacks.iter().any(|&count| count > FEW_STACKS);
        let nesting = sites.iter().filter(|site| !site.is_last).map(|site| match is_many {
            _ if component[site.caller] == component[site.callee] => Nesting::Recursive,
            true => Nesting::ManyStacks,
            false => Nesting::FewStacks,
        });
        Recursion { nesting: nesting.max().unwrap_or(Nesting::None), component }
    }

    /// Whether `callee` can come to call `caller` again.
    pub(super) fn is_recursive(&self, caller: usize, callee: usize) -> bool {
        self.component[caller] == self.component[callee]
    }
}
