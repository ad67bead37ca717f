//! The tree of moves.
//!
//! What the user did is kept as [`Record`]s, by name, apart from the [`Node`]s that it leads to in
//! the game as it is now. When the game changes the nodes are made anew. A record that is no longer
//! legal gets no node, but it keeps its comment and comes back when the change is undone.

use std::ops::Index;
use std::sync::Arc;

use super::evaluation::Evaluation;
use super::players::Controller;
use crate::format;
use crate::game::{Game, NonTerminal, Position, id_type};

/// How many moves back a repetition is looked for.
const LONGEST_CIRCLE: usize = 1000;

id_type!(
    /// A position in the history, for as long as the game stays the same.
    NodeId
);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// The start of the game, whatever that is.
    Start,
    Form(String),
    /// A rule as it is spelt, played after an earlier record. `index` tells equal rules apart.
    Move {
        after: usize,
        rule: String,
        index: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Record {
    pub(super) step: Step,
    pub(super) comment: String,
}

/// What the user did, in no game in particular. The first record is [`Step::Start`], and every move
/// comes after the record that it names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Script {
    pub(super) records: Vec<Record>,
    pub(super) current: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) from: NodeId,
    pub(crate) left: NonTerminal,
    pub(crate) rule: usize,
}

pub(crate) struct Node {
    pub(crate) position: Position,
    pub(crate) reached_by: Option<Move>,
    /// Who chose that move, if it was made in this sitting.
    pub(crate) chosen_by: Option<Controller>,
    /// The number of moves from the root.
    pub(crate) ply: usize,
    /// The number of moves, up to this one, that can be played again and again.
    pub(crate) circle: Option<usize>,
    pub(crate) evaluation: Arc<Evaluation>,
    record: usize,
    /// The main line first.
    children: Vec<NodeId>,
    /// Where going forward leads.
    followed: Option<NodeId>,
}

pub(crate) struct History {
    records: Vec<Record>,
    nodes: Vec<Node>,
    current: NodeId,
}

impl Index<NodeId> for History {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl History {
    pub(super) fn new(game: &Game) -> History {
        let records = vec![Record { step: Step::Start, comment: String::new() }];
        Self::replay(game, Script { records, current: 0 })
    }

    /// Plays the records in `game`, and goes as far towards the current one as is legal.
    pub(super) fn replay(game: &Game, Script { records, mut current }: Script) -> History {
        let mut history = History { records, nodes: Vec::new(), current: NodeId::new(0) };
        let mut nodes: Vec<Option<NodeId>> = Vec::new();
        for record in 0..history.records.len() {
            nodes.push(match &history.records[record].step {
                Step::Start => Some(history.add_root(game, record, Position::start(game))),
                Step::Form(text) => format::parse_form(game, text)
                    .ok()
                    .map(|form| history.add_root(game, record, Position::new(game, &form))),
                Step::Move { after, rule, index } => nodes[*after]
                    .and_then(|from| history.find_move(game, from, rule, *index))
                    .map(|played| history.add_child(game, record, played)),
            });
        }
        while let (None, Step::Move { after, .. }) =
            (nodes[current], &history.records[current].step)
        {
            current = *after;
        }
        history.go_to(nodes[current].unwrap_or(NodeId::new(0)));
        history
    }

    fn find_move(&self, game: &Game, from: NodeId, spelt: &str, index: usize) -> Option<Move> {
        let left = self[from].position.leftmost()?;
        let count = game.grammar.rules(left).len();
        let mut candidates = (index < count).then_some(index).into_iter().chain(0..count);
        let rule = candidates.find(|&rule| game.write_rule(left, rule) == spelt)?;
        Some(Move { from, left, rule })
    }

    fn add(
        &mut self,
        game: &Game,
        record: usize,
        position: Position,
        reached_by: Option<Move>,
    ) -> NodeId {
        let value =
            reached_by.map(|played| Arc::clone(&self[played.from].evaluation.moves[played.rule]));
        self.nodes.push(Node {
            evaluation: Arc::new(Evaluation::new(game, &position, value.unwrap_or_default())),
            ply: reached_by.map_or(0, |played| self[played.from].ply + 1),
            circle: reached_by.and_then(|played| self.circle(played.from, &position)),
            position,
            reached_by,
            chosen_by: None,
            record,
            children: Vec::new(),
            followed: None,
        });
        NodeId::new(self.nodes.len() - 1)
    }

    fn add_root(&mut self, game: &Game, record: usize, position: Position) -> NodeId {
        self.add(game, record, position, None)
    }

    fn add_child(&mut self, game: &Game, record: usize, played: Move) -> NodeId {
        let id = self.add(
            game,
            record,
            self[played.from].position.after(game, played.rule),
            Some(played),
        );
        let parent = &mut self.nodes[played.from.index()];
        parent.children.push(id);
        parent.followed.get_or_insert(id);
        id
    }

    /// A play has come full circle when it meets the same non-terminal in the same states, and has
    /// not yet touched what followed that non-terminal the first time.
    fn circle(&self, parent: NodeId, position: &Position) -> Option<usize> {
        let mut lowest = position.rest().len();
        let back = self.line_to(parent).take(LONGEST_CIRCLE).position(|earlier| {
            let earlier = &self[earlier].position;
            lowest = lowest.min(earlier.rest().len());
            earlier.rest().len() == lowest
                && earlier.leftmost() == position.leftmost()
                && earlier.states() == position.states()
        });
        back.map(|back| back + 1)
    }

    fn record(&mut self, step: Step) -> usize {
        self.records.push(Record { step, comment: String::new() });
        self.records.len() - 1
    }

    /// Plays one of the moves on offer. If it was played here before, that line is taken up again.
    pub(super) fn play(&mut self, game: &Game, rule: usize, chosen_by: Controller) {
        let from = self.current;
        let Some(left) = self[from].position.leftmost() else { return };
        let is_same = |id: &NodeId| self[*id].reached_by.is_some_and(|played| played.rule == rule);
        let id = self[from].children.iter().copied().find(is_same).unwrap_or_else(|| {
            let (after, spelt) = (self[from].record, game.write_rule(left, rule));
            let record = self.record(Step::Move { after, rule: spelt, index: rule });
            self.add_child(game, record, Move { from, left, rule })
        });
        self.nodes[id.index()].chosen_by = Some(chosen_by);
        self.nodes[from.index()].followed = Some(id);
        self.current = id;
    }

    /// Goes to `position`, which starts a new tree unless the history holds it.
    pub(super) fn start_from(&mut self, game: &Game, position: Position) {
        let mut candidates = [self.current.index()].into_iter().chain(0..self.len());
        let known = candidates.find(|&index| self.nodes[index].position == position);
        let id = known.map(NodeId::new).unwrap_or_else(|| {
            let record = self.record(Step::Form(game.write_form(&position.form())));
            self.add_root(game, record, position)
        });
        self.go_to(id);
    }

    pub(super) fn go_to(&mut self, id: NodeId) {
        self.current = id;
        let mut child = id;
        while let Some(Move { from, .. }) = self[child].reached_by {
            self.nodes[from.index()].followed = Some(child);
            child = from;
        }
    }

    pub(super) fn forget_advice(&mut self) {
        for node in &mut self.nodes {
            node.evaluation = Arc::new(node.evaluation.without_advice());
        }
    }

    pub(crate) fn current(&self) -> NodeId {
        self.current
    }

    pub(crate) fn previous(&self) -> Option<NodeId> {
        self[self.current].reached_by.map(|played| played.from)
    }

    pub(crate) fn next(&self) -> Option<NodeId> {
        self[self.current].followed
    }

    pub(crate) fn root(&self) -> NodeId {
        self.line_to(self.current).last().unwrap_or(self.current)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// `id` and the positions before it, back to its root.
    pub(crate) fn line_to(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self[id].reached_by.map(|played| played.from))
    }

    /// Whether the move to `id` is not the first that was tried in its place.
    pub(crate) fn opens_variation(&self, id: NodeId) -> bool {
        self[id].reached_by.is_some_and(|played| self[played.from].children[0] != id)
    }

    /// Every node with its depth of variation, in reading order: a move, the alternatives to it
    /// with all that follows them, and then the rest of its own line.
    pub(crate) fn outline(&self) -> Vec<(NodeId, usize)> {
        let roots = (0..self.len()).map(NodeId::new).filter(|&id| self[id].ply == 0);
        let mut waiting: Vec<_> = roots.rev().map(|root| (root, 0)).collect();
        let mut outline = Vec::with_capacity(self.len());
        while let Some((id, depth)) = waiting.pop() {
            outline.push((id, depth));
            waiting.extend(self[id].children.first().map(|&main| (main, depth)));
            if let Some(played) = self[id].reached_by.filter(|_| !self.opens_variation(id)) {
                let alternatives = self[played.from].children[1..].iter().rev();
                waiting.extend(alternatives.map(|&other| (other, depth + 1)));
            }
        }
        outline
    }

    /// Whether the move to `id` is known to have thrown a win away.
    pub(crate) fn is_blunder(&self, id: NodeId) -> bool {
        let winner = |id: NodeId| self[id].evaluation.value.winner.known();
        let before = self[id].reached_by.and_then(|played| winner(played.from));
        before.zip(winner(id)).is_some_and(|(before, after)| before != after)
    }

    pub(crate) fn comment(&self, id: NodeId) -> &str {
        &self.records[self[id].record].comment
    }

    pub(super) fn set_comment(&mut self, comment: String) {
        let record = self.current_record();
        self.records[record].comment = comment;
    }

    pub(super) fn script(&self) -> Script {
        Script { records: self.records.clone(), current: self.current_record() }
    }

    fn current_record(&self) -> usize {
        self[self.current].record
    }

    /// For each record, whether it is legal in the game as it is now.
    pub(super) fn legal(&self) -> Vec<bool> {
        let mut legal = vec![false; self.records.len()];
        self.nodes.iter().for_each(|node| legal[node.record] = true);
        legal
    }
}
