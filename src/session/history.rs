//! The tree of moves.
//!
//! What the user did is kept as [`Record`]s, by name, apart from the [`Node`]s that it leads to in
//! the game as it is now. When the game changes the nodes are made anew. A record that is no longer
//! legal gets no node, but it keeps its comment and comes back when the change is undone.

use std::ops::Index;
use std::sync::Arc;

use super::evaluation::Evaluation;
use super::players::Controller;
use super::stage::Stage;
use crate::budget::{Budget, Exhausted};
use crate::format;
use crate::game::{Game, Position, id_type};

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
    /// A rule of the leftmost non-terminal, or an option of a program's choice.
    pub(crate) rule: usize,
}

pub(crate) struct Node {
    pub(crate) stage: Stage,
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

impl Default for Script {
    fn default() -> Script {
        Script { records: vec![Record { step: Step::Start, comment: String::new() }], current: 0 }
    }
}

impl History {
    /// Plays the records in `game`, and goes as far towards the current one as is legal. Only a
    /// program needs any of the budget.
    pub(super) fn replay(
        game: &Game,
        script: Script,
        budget: &Budget,
    ) -> Result<History, Exhausted> {
        let Script { records, mut current } = script;
        let mut history = History { records, nodes: Vec::new(), current: NodeId::new(0) };
        let mut nodes: Vec<Option<NodeId>> = Vec::new();
        for record in 0..history.records.len() {
            let reached = match &history.records[record].step {
                Step::Start => Some((Stage::start(game, budget)?, None)),
                Step::Form(_) if game.program().is_some() => None,
                Step::Form(text) => {
                    let form = format::parse_form(game, text).ok();
                    form.map(|form| (Position::new(game, &form).into(), None))
                }
                Step::Move { after, rule, index } => {
                    match nodes[*after].and_then(|from| history.find_move(game, from, rule, *index))
                    {
                        Some(it) => {
                            Some((history[it.from].stage.after(game, it.rule, budget)?, Some(it)))
                        }
                        None => None,
                    }
                }
            };
            nodes.push(reached.map(|(stage, played)| history.add(game, record, stage, played)));
        }
        while let (None, Step::Move { after, .. }) =
            (nodes[current], &history.records[current].step)
        {
            current = *after;
        }
        history.go_to(nodes[current].unwrap_or(NodeId::new(0)));
        Ok(history)
    }

    fn find_move(&self, game: &Game, from: NodeId, spelt: &str, index: usize) -> Option<Move> {
        let stage = &self[from].stage;
        let count = stage.move_count(game);
        let mut candidates = (index < count).then_some(index).into_iter().chain(0..count);
        let rule =
            candidates.find(|&rule| stage.write_move(game, rule).is_some_and(|it| it == spelt))?;
        Some(Move { from, rule })
    }

    fn add(
        &mut self,
        game: &Game,
        record: usize,
        stage: Stage,
        reached_by: Option<Move>,
    ) -> NodeId {
        let id = NodeId::new(self.nodes.len());
        let value =
            reached_by.map(|played| self[played.from].evaluation.moves[played.rule].clone());
        let can_circle = reached_by.filter(|_| stage.move_count(game) > 0);
        self.nodes.push(Node {
            evaluation: Arc::new(Evaluation::new(
                stage.move_count(game),
                value.unwrap_or_default(),
            )),
            ply: reached_by.map_or(0, |played| self[played.from].ply + 1),
            circle: can_circle.and_then(|played| self.circle(played.from, &stage.position)),
            stage,
            reached_by,
            chosen_by: None,
            record,
            children: Vec::new(),
            followed: None,
        });
        if let Some(played) = reached_by {
            let parent = &mut self.nodes[played.from.index()];
            parent.children.push(id);
            parent.followed.get_or_insert(id);
        }
        id
    }

    /// A play has come full circle when it meets the same non-terminal in the same states, and has
    /// not yet touched what followed that non-terminal the first time.
    fn circle(&self, parent: NodeId, position: &Position) -> Option<usize> {
        let mut lowest = position.rest().len();
        let back = self.line_to(parent).take(LONGEST_CIRCLE).position(|earlier| {
            let earlier = &self[earlier].stage.position;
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

    /// Where one of the moves on offer has led before.
    pub(super) fn played(&self, rule: usize) -> Option<NodeId> {
        let is_same = |id: &NodeId| self[*id].reached_by.is_some_and(|played| played.rule == rule);
        self[self.current].children.iter().copied().find(is_same)
    }

    /// Plays one of the moves on offer, which leads to `stage`. If it was played here before, that
    /// line is taken up again.
    pub(super) fn play(&mut self, game: &Game, rule: usize, stage: Stage, chosen_by: Controller) {
        let from = self.current;
        let Some(spelt) = self[from].stage.write_move(game, rule) else { return };
        let id = self.played(rule).unwrap_or_else(|| {
            let record =
                self.record(Step::Move { after: self[from].record, rule: spelt, index: rule });
            self.add(game, record, stage, Some(Move { from, rule }))
        });
        self.nodes[id.index()].chosen_by = Some(chosen_by);
        self.nodes[from.index()].followed = Some(id);
        self.current = id;
    }

    /// Goes to `position`, which starts a new tree unless the history holds it.
    pub(super) fn start_from(&mut self, game: &Game, position: Position) {
        let mut candidates = [self.current.index()].into_iter().chain(0..self.len());
        let known = candidates.find(|&index| self.nodes[index].stage.position == position);
        let id = known.map(NodeId::new).unwrap_or_else(|| {
            let record = self.record(Step::Form(game.write_form(&position.form())));
            self.add(game, record, position.into(), None)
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

    /// Forgets all that was found out, and what was over budget.
    pub(super) fn forget_values(&mut self) {
        // A node comes after the one that it was reached from.
        for index in 0..self.nodes.len() {
            let node = &self.nodes[index];
            let value = node.reached_by.map(|it| self[it.from].evaluation.moves[it.rule].clone());
            let evaluation =
                Evaluation::new(node.evaluation.moves.len(), value.unwrap_or_default());
            self.nodes[index].evaluation = Arc::new(evaluation);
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

    /// For each record, whether it is not legal in the game as it is now.
    pub(super) fn shelved(&self) -> Vec<bool> {
        let mut shelved = vec![true; self.records.len()];
        self.nodes.iter().for_each(|node| shelved[node.record] = false);
        shelved
    }
}
