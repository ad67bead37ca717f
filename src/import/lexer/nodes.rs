//! A lexer's patterns as one graph, in the manner of Thompson's construction.

use indexmap::IndexSet;
use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::format::diagnostic::{Problem, ticked};
use crate::format::limits::{NESTING, REGEX_STATES};
use crate::import::tree::{Counts, Lexer, Name, Pattern, Span, Tree};

/// An index into [`Nodes::nodes`].
pub(super) type NodeId = u32;

/// A `class` is an index into [`Nodes::classes`].
pub(super) enum Node {
    Step {
        class: usize,
        next: NodeId,
    },
    /// Each of `branches`, the preferred one first.
    Fork {
        branches: Vec<NodeId>,
        is_greedy: bool,
    },
    Ahead {
        body: NodeId,
        is_positive: bool,
        next: NodeId,
    },
    Behind {
        class: usize,
        is_positive: bool,
        next: NodeId,
    },
    Predicate {
        next: NodeId,
    },
    /// The end of a rule, or of the body of a look-ahead.
    Match,
}

pub(super) const MATCH: NodeId = 0;
const FAILURE: NodeId = 1;

pub(super) struct Nodes {
    pub(super) nodes: Vec<Node>,
    pub(super) classes: IndexSet<Vec<(char, char)>, FxBuildHasher>,
    /// The first node of each rule that was asked for.
    pub(super) starts: FxHashMap<usize, NodeId>,
    /// The rules that nest in themselves, which a finite graph can follow only so far.
    pub(super) cut_short: IndexSet<Name, FxBuildHasher>,
}

struct Compiler<'t, 'a> {
    tree: &'t Tree<'a>,
    patterns: FxHashMap<Name, &'t Pattern>,
    made: Nodes,
    /// The rules being compiled, each with the node that follows it and its own first node.
    open: Vec<(Name, NodeId, NodeId)>,
    /// How many more times an open rule may be entered again.
    nestings_left: usize,
    depth: usize,
    /// The rule that is blamed for a graph that is too large.
    place: Span,
}

type Compiled<'a> = Result<NodeId, Problem<'a>>;

impl Nodes {
    /// The graph of `rules`, in which a rule stands within itself at most `nestings` times.
    pub(super) fn of<'a>(
        tree: &Tree<'a>,
        lexer: &Lexer,
        rules: &[usize],
        nestings: usize,
    ) -> Result<Self, Problem<'a>> {
        let patterns = lexer.rules.iter().filter_map(|it| Some((it.name?, &it.pattern))).collect();
        let nodes = vec![Node::Match, Node::Fork { branches: Vec::new(), is_greedy: true }];
        let (classes, starts, cut_short) = Default::default();
        let mut compiler = Compiler {
            tree,
            patterns,
            made: Nodes { nodes, classes, starts, cut_short },
            open: Vec::new(),
            nestings_left: nestings,
            depth: 0,
            place: Span::NONE,
        };
        for &index in rules {
            let rule = &lexer.rules[index];
            compiler.place = rule.span;
            let start = compiler.rule(rule.name, &rule.pattern, MATCH)?;
            compiler.made.starts.insert(index, start);
        }
        Ok(compiler.made)
    }
}

impl<'a> Compiler<'_, 'a> {
    fn too_large(&self, excess: impl std::fmt::Display) -> Problem<'a> {
        Problem::new(format!("the lexer needs {excess}")).at(self.tree.at(self.place))
    }

    fn add(&mut self, node: Node) -> Compiled<'a> {
        self.made.nodes.push(node);
        REGEX_STATES.check(self.made.nodes.len()).map_err(|excess| self.too_large(excess))?;
        Ok(self.made.nodes.len() as NodeId - 1)
    }

    fn class(&mut self, class: &ClassUnicode) -> usize {
        self.made.classes.insert_full(class.iter().map(|it| (it.start(), it.end())).collect()).0
    }

    /// The first node of `pattern`, after which the graph goes on at `next`.
    fn pattern(&mut self, pattern: &Pattern, next: NodeId) -> Compiled<'a> {
        self.depth += 1;
        NESTING.check(self.depth / 2).map_err(|excess| self.too_large(excess))?;
        let first = match pattern {
            Pattern::Class(class) => {
                let class = self.class(class);
                self.add(Node::Step { class, next })
            }
            Pattern::Sequence(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.pattern(part, next))
            }
            Pattern::Choice(parts) => {
                let branches = parts.iter().map(|part| self.pattern(part, next));
                let branches = branches.collect::<Result<_, _>>()?;
                self.add(Node::Fork { branches, is_greedy: true })
            }
            Pattern::Repeat { body, counts, is_greedy } => {
                self.repeat(body, *counts, *is_greedy, next)
            }
            &Pattern::Rule(name, span) => self.call(name, span, next),
            &Pattern::Ahead { ref body, is_positive } => {
                let body = self.pattern(body, MATCH)?;
                self.add(Node::Ahead { body, is_positive, next })
            }
            &Pattern::Behind { ref class, is_positive } => {
                let class = self.class(class);
                self.add(Node::Behind { class, is_positive, next })
            }
            Pattern::Predicate => self.add(Node::Predicate { next }),
            Pattern::Fault(message, span) => Err(Problem::new(message)
                .at(self.tree.at(*span))
                .help("--avoid and --regex ask about sequences of tokens")),
        };
        self.depth -= 1;
        first
    }

    fn repeat(
        &mut self,
        body: &Pattern,
        (least, most): Counts,
        is_greedy: bool,
        next: NodeId,
    ) -> Compiled<'a> {
        REGEX_STATES.check(most.unwrap_or(least)).map_err(|excess| self.too_large(excess))?;
        let fork = |again: NodeId| {
            let branches = if is_greedy { vec![again, next] } else { vec![next, again] };
            Node::Fork { branches, is_greedy }
        };
        let (mut first, mut copies) = (next, least);
        if let Some(most) = most {
            for _ in least..most {
                let again = self.pattern(body, first)?;
                first = self.add(fork(again))?;
            }
        } else {
            let decision = self.add(Node::Match)?;
            let again = self.pattern(body, decision)?;
            self.made.nodes[decision as usize] = fork(again);
            (first, copies) = if least == 0 { (decision, 0) } else { (again, least - 1) };
        }
        (0..copies).try_fold(first, |next, _| self.pattern(body, next))
    }

    fn call(&mut self, name: Name, span: Span, next: NodeId) -> Compiled<'a> {
        let Some(&pattern) = self.patterns.get(&name) else {
            let message = format!("{} has no rule", ticked(self.tree.name(name)));
            return Err(Problem::new(message).at(self.tree.at(span)));
        };
        // A rule that ends in itself is a loop, and needs no copy.
        if let Some(&(.., first)) = self.open.iter().find(|it| (it.0, it.1) == (name, next)) {
            return Ok(first);
        }
        let nestings = usize::from(self.open.iter().any(|it| it.0 == name));
        if nestings > self.nestings_left {
            self.made.cut_short.insert(name);
            return Ok(FAILURE);
        }
        self.nestings_left -= nestings;
        let first = self.rule(Some(name), pattern, next)?;
        self.nestings_left += nestings;
        Ok(first)
    }

    fn rule(&mut self, name: Option<Name>, pattern: &Pattern, next: NodeId) -> Compiled<'a> {
        let first = self.add(Node::Match)?;
        self.open.extend(name.map(|name| (name, next, first)));
        let branches = vec![self.pattern(pattern, next)?];
        self.open.pop_if(|it| it.2 == first);
        self.made.nodes[first as usize] = Node::Fork { branches, is_greedy: true };
        Ok(first)
    }
}
