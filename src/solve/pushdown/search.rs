//! Grows a [`Graph`] from one node until that node has a winner.
//!
//! Each round builds about twice what there is. It looks for a near win by [`Deepening`]; goes depth first, which stops at a
//! player's first winning option and so proves a win with few nodes; then breadth first, which finds
//! short wins and leaves nothing out. Both pass by what is decided. Then it solves what is left.

use super::deepening::Deepening;
use super::graph::{Edge, Graph, Kind, Node, NodeSet};
use super::parity::{ParityGraph, Role, Solution};
use crate::arena::{Configuration, Effect, LOWEST_OF_A_MOMENT, Priority};
use crate::budget::{Exhausted, Meter};
use crate::certificate::Controller;
use crate::game::Player;

/// Sizes count nodes and edges.
const FIRST_ROUND: usize = 1 << 9;
/// Up to this size the search is breadth first only, so that small games get their shortest wins.
const SMALL: usize = 1 << 16;
/// While the search in depth has work, the search in breadth gets one part in this many.
const SHARE_OF_BREADTH: usize = 8;
/// From this size on, iterative deepening comes first, with one part in so many.
const TINY: usize = 1 << 13;
const SHARE_OF_DEEPENING: usize = 4;
const STEPS_PER_EDGE: usize = 3;

/// One way to stand for a pushdown game by a finite one.
pub(super) trait Construction: Send {
    fn root(
        &mut self,
        graph: &mut Graph,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<Node, Exhausted>;

    /// Gives a node its edges; or does a share of the work that must come first, and returns false.
    fn expand(
        &mut self,
        graph: &mut Graph,
        node: Node,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted>;

    /// Brings the edges of an undecided node up to date, and tells whether they changed.
    fn revise(
        &mut self,
        graph: &mut Graph,
        node: Node,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted>;

    /// Every undecided node that the root can reach is among `nodes`, expanded and up to date.
    fn close(&mut self, _: &mut Graph, _nodes: &[Node]) {}

    /// Makes a closed graph more exact where it decided nothing, and tells whether it could.
    fn refine(&mut self, _: &mut Graph, _: &Attempts, _: &mut Meter) -> Result<bool, Exhausted> {
        Ok(false)
    }

    /// The strategy of the winner of `root`, which is the node of `at`.
    fn controller(
        &mut self,
        graph: &Graph,
        root: Node,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<Controller, Exhausted>;
}

/// The undecided nodes, solved once with the doubts against each player.
pub(super) struct Attempts {
    pub(super) nodes: NodeSet,
    solutions: Vec<(Player, Solution)>,
}

impl Attempts {
    /// The place of the edge by which the opponent keeps `player` from proving a win at `node`.
    pub(super) fn objection(&self, graph: &Graph, node: Node, player: Player) -> Option<usize> {
        let (_, solution) = self.solutions.iter().find(|(proved, _)| *proved == player)?;
        Some(solution.choices[self.nodes.place(graph, node)?] as usize)
    }
}

pub(super) struct Search {
    pub(super) graph: Graph,
    pub(super) construction: Box<dyn Construction>,
}

/// Where the search for one root stands.
pub(super) struct Question {
    pub(super) root: Node,
    /// The size of the graph when it was asked, and when it was last solved.
    asked_at: usize,
    solved_at: usize,
    deepening: Deepening,
}

/// How a pass over the graph ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// It met a node that it had no more room to expand.
    Cut,
    Changed,
    Unchanged,
}

impl Search {
    pub(super) fn ask(
        &mut self,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<Question, Exhausted> {
        let root = self.construction.root(&mut self.graph, at, meter)?;
        let (size, deepening) = (self.graph.size(), Deepening::default());
        Ok(Question { root, asked_at: size, solved_at: size, deepening })
    }

    /// Tells whether further rounds can help.
    pub(super) fn round(
        &mut self,
        question: &mut Question,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let (root, built) = (question.root, self.graph.size() - question.asked_at);
        let mut room = FIRST_ROUND.max(2 * built);
        if built >= TINY {
            let (limit, construction) =
                (self.graph.size() + room / SHARE_OF_DEEPENING, &mut self.construction);
            let expand = &mut |graph: &mut Graph, node, meter: &mut Meter| {
                Ok(graph.size() < limit && construction.expand(graph, node, meter)?)
            };
            question.deepening.run(&mut self.graph, root, expand, room, meter)?;
        }
        if built >= SMALL
            && self.graph.winner(root).is_none()
            && self.in_depth(root, self.graph.size() + room, meter)? == Pass::Cut
        {
            room /= SHARE_OF_BREADTH;
        }
        let (nodes, pass) = self.in_breadth(root, self.graph.size() + room, meter)?;
        let has_grown = 2 * (self.graph.size() - question.solved_at) > built;
        if self.graph.winner(root).is_some() || pass != Pass::Unchanged && !has_grown {
            return Ok(true);
        }
        if pass == Pass::Unchanged {
            self.construction.close(&mut self.graph, nodes.nodes());
        }
        let (attempts, has_decided) = self.solve(nodes, meter)?;
        question.solved_at = self.graph.size();
        Ok(has_decided
            || pass != Pass::Unchanged
            || self.construction.refine(&mut self.graph, &attempts, meter)?)
    }

    fn try_to_expand(
        &mut self,
        node: Node,
        limit: &mut usize,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let is_done =
            self.graph.size() < *limit && self.construction.expand(&mut self.graph, node, meter)?;
        if !is_done {
            *limit = 0;
        }
        Ok(is_done)
    }

    /// Prover is taken to win what is undecided, so her next option waits until this one is lost.
    fn in_depth(
        &mut self,
        root: Node,
        mut limit: usize,
        meter: &mut Meter,
    ) -> Result<Pass, Exhausted> {
        let (mut seen, mut path, mut next) = (NodeSet::default(), Vec::new(), Some(root));
        loop {
            if let Some(node) = next.take() {
                seen.insert(&mut self.graph, node);
                let is_new = self.graph.kind(node) == Kind::Unexpanded;
                if is_new && !self.try_to_expand(node, &mut limit, meter)? {
                    return Ok(Pass::Cut);
                }
                meter.spend(STEPS_PER_EDGE * (1 + self.graph.edges(node).len()))?;
                if self.graph.winner(node).is_none() && self.graph.evaluate(node).is_none() {
                    path.push((node, 0));
                }
            }
            let Some((node, index)) = path.last_mut() else { return Ok(Pass::Changed) };
            let (node, kind) = (*node, self.graph.kind(*node));
            let Some(&Edge { to, .. }) = self.graph.edges(node).get(*index) else {
                let is_open = self.graph.evaluate(node).is_none();
                match is_open && self.construction.revise(&mut self.graph, node, meter)? {
                    true => *index = 0,
                    false => _ = path.pop(),
                }
                continue;
            };
            match self.graph.winner(to) {
                None if seen.place(&self.graph, to).is_none() => next = Some(to),
                None if kind == Kind::Turn(Player::Prover) => _ = path.pop(),
                Some(winner) if kind.owner(winner) == Some(winner) => {
                    self.graph.decide(node, winner, *index);
                    path.pop();
                }
                _ => *index += 1,
            }
        }
    }

    /// Also gives the undecided nodes that `root` reaches through such nodes.
    fn in_breadth(
        &mut self,
        root: Node,
        mut limit: usize,
        meter: &mut Meter,
    ) -> Result<(NodeSet, Pass), Exhausted> {
        let (mut nodes, mut pass, mut next) = (NodeSet::default(), Pass::Unchanged, 0);
        if self.graph.winner(root).is_none() {
            nodes.insert(&mut self.graph, root);
        }
        while let Some(&node) = nodes.nodes().get(next) {
            next += 1;
            let is_new = self.graph.kind(node) == Kind::Unexpanded;
            if is_new && !self.try_to_expand(node, &mut limit, meter)? {
                pass = Pass::Cut;
            } else if (is_new || self.construction.revise(&mut self.graph, node, meter)?)
                && pass != Pass::Cut
            {
                pass = Pass::Changed;
            }
            meter.spend(STEPS_PER_EDGE * (1 + self.graph.edges(node).len()))?;
            // What a winning option makes needless is not explored.
            if is_new && self.graph.evaluate(node).is_some() {
                continue;
            }
            for index in 0..self.graph.edges(node).len() {
                let to = self.graph.edges(node)[index].to;
                if self.graph.winner(to).is_none() {
                    nodes.insert(&mut self.graph, to);
                }
            }
        }
        Ok((nodes, pass))
    }

    /// Records the winners that `nodes` prove, and tells whether there are any.
    fn solve(&mut self, nodes: NodeSet, meter: &mut Meter) -> Result<(Attempts, bool), Exhausted> {
        let mut solutions: Vec<(Player, Solution)> = Vec::new();
        let is_certain =
            |&node: &Node| matches!(self.graph.kind(node), Kind::Turn(_) | Kind::Forced);
        let is_exact = nodes.nodes().iter().all(is_certain);
        let mut has_decided = false;
        for player in [Player::Prover, Player::Refuter] {
            let beyond = |edge: Edge| self.graph.winner(edge.to) == Some(Player::Prover);
            let game = parity_graph(&self.graph, &nodes, player, beyond, meter)?;
            let solution = game.solve(&roles(&self.graph, &nodes, player, Graph::winner), meter)?;
            for (place, &node) in nodes.nodes().iter().enumerate() {
                let winner = solution.winners[place];
                if (is_exact || winner == player) && self.graph.winner(node).is_none() {
                    self.graph.decide(node, winner, solution.choices[place] as usize);
                    has_decided = true;
                }
            }
            solutions.push((player, solution));
            if self.graph.winner(nodes.nodes()[0]).is_some() {
                break;
            }
        }
        Ok((Attempts { nodes, solutions }, has_decided))
    }

    /// Wherever the winner of `root` can force the play to end, or else to be decided, makes her do so
    /// as soon as the graph allows. The search in depth takes the first win that it finds, however long.
    pub(super) fn shorten(&mut self, root: Node, meter: &mut Meter) -> Result<(), Exhausted> {
        let Some(winner) = self.graph.winner(root) else { return Ok(()) };
        let (mut nodes, mut next) = (NodeSet::default(), 0);
        nodes.insert(&mut self.graph, root);
        while let Some(&node) = nodes.nodes().get(next) {
            next += 1;
            meter.spend(STEPS_PER_EDGE * (1 + self.graph.edges(node).len()))?;
            for index in 0..self.graph.edges(node).len() {
                let to = self.graph.edges(node)[index].to;
                if self.graph.winner(to) == Some(winner) && self.graph.kind(to) != Kind::Final {
                    nodes.insert(&mut self.graph, to);
                }
            }
        }
        for goals in [[Node::won(winner), Node::endless(winner)], [Node::won(winner); 2]] {
            // A shortcut hides moves that may lead anywhere.
            let beyond = |edge: Edge| {
                (goals.contains(&edge.to) && !edge.is_shortcut()) == (winner == Player::Prover)
            };
            let game = parity_graph(&self.graph, &nodes, winner, beyond, meter)?;
            let solution =
                game.reach(&roles(&self.graph, &nodes, winner, |_, _| None), winner, meter)?;
            for (place, &node) in nodes.nodes().iter().enumerate() {
                if solution.winners[place] == winner {
                    self.graph.decide(node, winner, solution.choices[place] as usize);
                }
            }
        }
        Ok(())
    }
}

/// `nodes`, and after them a vertex won by refuter and one won by prover, for the edges that leave them.
fn parity_graph(
    graph: &Graph,
    nodes: &NodeSet,
    player: Player,
    is_provers: impl Fn(Edge) -> bool,
    meter: &mut Meter,
) -> Result<ParityGraph, Exhausted> {
    let edge = |&edge: &Edge| {
        let inside = nodes.place(graph, edge.to).filter(|_| !edge.is_shortcut());
        (
            inside.unwrap_or_else(|| nodes.nodes().len() + usize::from(is_provers(edge))),
            weight(edge, player),
        )
    };
    let edges = nodes.nodes().iter().map(|&node| graph.edges(node)).chain([&[][..], &[]]);
    ParityGraph::new(edges.map(|edges| edges.iter().map(&edge)), meter)
}

/// The priority of an edge while `player`'s win is being proved. Shared contexts allow silent cycles
/// that return and never call. No play does that, so they count for her.
fn weight(edge: Edge, player: Player) -> Priority {
    match (edge.priority(), edge.effect()) {
        (silent @ ..LOWEST_OF_A_MOMENT, Effect::None) => silent,
        (..LOWEST_OF_A_MOMENT, Effect::Pop) => 2 + Priority::from(player == Player::Refuter),
        (priority, _) => 4 + priority,
    }
}

/// Who moves in [`parity_graph`] while `player`'s win is being proved.
fn roles(
    graph: &Graph,
    nodes: &NodeSet,
    player: Player,
    known: fn(&Graph, Node) -> Option<Player>,
) -> Vec<Role> {
    let role = |&node: &Node| match (known(graph, node), graph.kind(node).owner(player)) {
        (None, Some(owner)) => Role::Owned(owner),
        (winner, _) => Role::Won(winner.unwrap_or(player.opponent())),
    };
    nodes.nodes().iter().map(role).chain([Player::Refuter, Player::Prover].map(Role::Won)).collect()
}
