//! Runs a lexer's graph on all texts at once, a block of characters at a time.
//!
//! The state of a run is a list of threads in the order of preference, as in Pike's matcher.
//! ANTLR and Python differ in which threads stop once a preferred one of their rule has matched:
//! in Python all, and in ANTLR those that have passed a non-greedy loop.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::nodes::{MATCH, Node, NodeId, Nodes};
use crate::format::limits::Exceeded;
use crate::import::characters::Partition;
use crate::import::tree::{Lexer, Tool};

#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Thread {
    node: NodeId,
    rule: u32,
    /// Whether it stops once a preferred thread of its rule has matched.
    gives_way: bool,
    /// Whether it has passed a predicate. Then it may match, but keeps no other from matching.
    is_uncertain: bool,
    /// Whether it matched at an earlier place, and only waits for its `conditions`.
    is_waiting: bool,
    /// Whether it counts as a match once it has read one more character.
    needs_one_step: bool,
    conditions: Vec<Condition>,
}

/// That the text to come starts with a match of one of `threads`, or that it does not.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Condition {
    is_positive: bool,
    threads: Vec<Thread>,
}

/// What look-behinds can tell of the character before: an index into [`Runner::contexts`].
/// The start of the text is 0.
pub(super) type Context = usize;

pub(super) struct Runner<'l> {
    lexer: &'l Lexer,
    pub(super) nodes: Nodes,
    pub(super) partition: Partition,
    /// The blocks of each class.
    blocks: Vec<FixedBitSet>,
    /// Each is the list of the look-behinds' classes that hold a character.
    contexts: IndexSet<Vec<usize>, FxBuildHasher>,
    pub(super) context_of_block: Vec<Context>,
}

impl<'l> Runner<'l> {
    pub(super) fn new(lexer: &'l Lexer, nodes: Nodes) -> Result<Self, Exceeded> {
        let partition = Partition::of(&Vec::from_iter(nodes.classes.iter().map(Vec::as_slice)))?;
        let blocks = |class: &Vec<_>| FixedBitSet::from_iter(partition.blocks_in(class.clone()));
        let blocks: Vec<_> = nodes.classes.iter().map(blocks).collect();
        let behind = nodes.nodes.iter().filter_map(|node| match node {
            Node::Behind { class, .. } => Some(*class),
            _ => None,
        });
        let behind: IndexSet<_, FxBuildHasher> = behind.collect();
        let mut contexts = IndexSet::from_iter([Vec::new()]);
        let context = |block| {
            let classes = behind.iter().copied().filter(|&class| blocks[class].contains(block));
            contexts.insert_full(classes.collect()).0
        };
        let context_of_block = (0..partition.blocks.len()).map(context).collect();
        Ok(Runner { lexer, nodes, partition, blocks, contexts, context_of_block })
    }

    pub(super) fn context_count(&self) -> usize {
        self.contexts.len()
    }

    /// The threads with which `rules` compete for a token.
    pub(super) fn start(&self, rules: &[usize], context: Context) -> Vec<Thread> {
        let thread = |&rule: &usize| Thread {
            node: self.nodes.starts[&rule],
            rule: rule as u32,
            gives_way: self.lexer.tool == Tool::Lark,
            ..Thread::default()
        };
        self.settle(rules.iter().map(thread).collect(), context)
    }

    /// The threads that can read `block`, just past it. They are yet to [`Self::settle`].
    pub(super) fn advance(&self, threads: &[Thread], block: usize) -> Vec<Thread> {
        let advanced = |thread: &Thread| {
            let (node, is_waiting) = match self.nodes.nodes[thread.node as usize] {
                Node::Step { class, next } if self.blocks[class].contains(block) => {
                    (if thread.needs_one_step { MATCH } else { next }, false)
                }
                Node::Match if !thread.conditions.is_empty() => (MATCH, true),
                _ => return None,
            };
            let conditions = self.conditions_after(&thread.conditions, block)?;
            Some(Thread { node, is_waiting, conditions, ..*thread })
        };
        threads.iter().filter_map(advanced).collect()
    }

    /// Follows the moves that read nothing, and stops the threads that give way to a match.
    pub(super) fn settle(&self, threads: Vec<Thread>, context: Context) -> Vec<Thread> {
        let (mut settled, mut matched) = (self.closure(threads, context), None);
        settled.retain(|thread| {
            let is_stopped = thread.gives_way && matched == Some(thread.rule);
            let is_match = thread.is_sure_match() && !is_stopped;
            matched = if is_match { Some(thread.rule) } else { matched };
            !(is_stopped || is_match && thread.is_waiting)
        });
        if matched.is_some_and(|rule| self.lexer.rules[rule as usize].takes_shortest) {
            settled.retain(|thread| thread.node == MATCH);
        }
        settled
    }

    /// The threads that read a character or match, depth first.
    fn closure(&self, mut pending: Vec<Thread>, context: Context) -> Vec<Thread> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        pending.reverse();
        while let Some(mut thread) = pending.pop() {
            match self.nodes.nodes[thread.node as usize] {
                _ if !seen.insert(thread.clone()) => {}
                Node::Step { .. } | Node::Match => found.push(thread),
                Node::Fork { ref branches, is_greedy } => {
                    thread.gives_way |= !is_greedy;
                    let branch = |&node: &NodeId| Thread { node, ..thread.clone() };
                    pending.extend(branches.iter().rev().map(branch));
                }
                Node::Ahead { body, is_positive, next } => {
                    let body = vec![Thread { node: body, ..Thread::default() }];
                    if require(&mut thread.conditions, is_positive, self.closure(body, context)) {
                        pending.push(Thread { node: next, ..thread });
                    }
                }
                Node::Behind { class, is_positive, next } => {
                    if self.contexts[context].contains(&class) == is_positive {
                        pending.push(Thread { node: next, ..thread });
                    }
                }
                Node::Predicate { next } => {
                    pending.push(Thread { node: next, is_uncertain: true, ..thread });
                }
            }
        }
        found
    }

    /// What is left of `conditions` after `block`, or `None` if it breaks one.
    pub(super) fn conditions_after(
        &self,
        conditions: &[Condition],
        block: usize,
    ) -> Option<Vec<Condition>> {
        let mut left = Vec::new();
        let may_hold = conditions.iter().all(|Condition { is_positive, threads }| {
            let threads = self.closure(self.advance(threads, block), self.context_of_block[block]);
            require(&mut left, *is_positive, threads)
        });
        may_hold.then_some(left)
    }

    /// The rules by which a token can end at `threads`, each with what must then hold of the text
    /// to come: that the thread's own conditions do, and that no preferred thread matches.
    pub(super) fn matches(&self, threads: &[Thread]) -> Vec<(usize, Vec<Condition>)> {
        let mut ranked: Vec<_> = threads.iter().collect();
        if self.lexer.tool != Tool::Lark {
            // A longer match is preferred, and to ANTLR one that includes `EOF` is longer.
            ranked
                .sort_by_key(|it| (it.node == MATCH, it.node == MATCH && it.conditions.is_empty()));
        }
        let mut found = Vec::new();
        for (rank, thread) in ranked.iter().enumerate() {
            if thread.node == MATCH && !thread.is_waiting {
                // llguidance never goes back: a token goes on wherever it can read the next character.
                let needs_one_step = self.lexer.tool == Tool::Llguidance;
                let preferred =
                    ranked[..rank].iter().map(|&it| Thread { needs_one_step, ..it.clone() });
                let preferred = preferred.collect();
                let mut conditions = thread.conditions.clone();
                if require(&mut conditions, false, preferred) {
                    found.push((thread.rule as usize, conditions));
                }
            }
        }
        found
    }
}

impl Thread {
    fn is_sure_match(&self) -> bool {
        self.node == MATCH && self.conditions.is_empty() && !self.is_uncertain
    }
}

/// Adds a condition unless it holds already. `false` if it is broken already.
fn require(conditions: &mut Vec<Condition>, is_positive: bool, mut threads: Vec<Thread>) -> bool {
    threads.retain(|thread| !thread.is_uncertain);
    let has_matched = threads.iter().any(Thread::is_sure_match);
    if has_matched || threads.is_empty() {
        return has_matched == is_positive;
    }
    // Only whether one matches counts, and not which.
    for thread in &mut threads {
        (thread.rule, thread.gives_way, thread.is_waiting) = (0, false, false);
    }
    threads.sort_unstable();
    threads.dedup();
    let condition = Condition { is_positive, threads };
    if let Err(at) = conditions.binary_search(&condition) {
        conditions.insert(at, condition);
    }
    true
}

/// Whether `conditions` hold if the text ends here.
pub(super) fn hold_at_end(conditions: &[Condition]) -> bool {
    let matches = |thread: &Thread| thread.node == MATCH && hold_at_end(&thread.conditions);
    conditions.iter().all(|it| it.threads.iter().any(matches) == it.is_positive)
}
