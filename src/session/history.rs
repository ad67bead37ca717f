//! The tree of moves.
//!
//! What the user did is kept as [`Record`]s, by name, apart from the [`Node`]s that it leads to in
//! the game as it is now. When the game changes the nodes are made anew. A record that is no longer
//! legal gets no node, but it keeps its comment and comes back when the change is undone.

use std::collections::VecDeque;
use std::ops::Index;
use std::sync::Arc;

use super::evaluation::Evaluation;
use super::players::Controller;
use crate::board::{Board, Loop, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Position, id_type};

/// The effort for finding out who wins a loop. It is done between two frames.
const LOOP_STEPS: u64 = 1 << 22;
/// A strategy's memory is carried over at most this many moves, and otherwise begins anew.
const MOST_CARRIED: usize = 500;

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
    pub(crate) turn: Turn,
    pub(crate) reached_by: Option<Move>,
    /// Who chose that move, if it was made in this sitting.
    pub(crate) chosen_by: Option<Controller>,
    /// The moves up to this one that can be played again and again.
    pub(crate) closed_loop: Option<Loop>,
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
    pub(super) has_unsaved_comments: bool,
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
    /// Plays the records on `board`, and goes as far towards the current one as is legal.
    pub(super) fn replay(
        board: &dyn Board,
        script: Script,
        budget: &Budget,
    ) -> Result<History, Exhausted> {
        let Script { records, mut current } = script;
        let (nodes, has_unsaved_comments) = Default::default();
        let mut history = History { records, nodes, current: NodeId::new(0), has_unsaved_comments };
        let mut nodes: Vec<Option<NodeId>> = Vec::new();
        for record in 0..history.records.len() {
            budget.check()?;
            let (turn, played) = match &history.records[record].step {
                Step::Start => (Some(board.start(budget)?), None),
                Step::Form(text) => (board.start_from(text, budget)?, None),
                Step::Move { after, rule, index } => {
                    let played = nodes[*after].and_then(|at| history.find_move(at, rule, *index));
                    let next = played.map(|it| history[it.from].turn.after(it.rule, budget));
                    (next.transpose()?, played)
                }
            };
            nodes.push(turn.map(|turn| history.add(record, turn, played)));
        }
        while let (None, Step::Move { after, .. }) =
            (nodes[current], &history.records[current].step)
        {
            current = *after;
        }
        history.go_to(nodes[current].unwrap_or(NodeId::new(0)));
        Ok(history)
    }

    fn find_move(&self, from: NodeId, name: &str, index: usize) -> Option<Move> {
        let (turn, count) = (&self[from].turn, self[from].turn.option_count());
        let mut candidates = (index < count).then_some(index).into_iter().chain(0..count);
        Some(Move { from, rule: candidates.find(|&option| turn.stored_name(option) == name)? })
    }

    fn unknown_evaluation(&self, turn: &Turn, reached_by: Option<Move>) -> Arc<Evaluation> {
        let value = reached_by.map(|it| self[it.from].evaluation.moves[it.rule].clone());
        let moves = (0..turn.option_count()).map(|_| Arc::default()).collect();
        Evaluation::new(value.unwrap_or_default(), moves)
    }

    fn add(&mut self, record: usize, turn: Turn, reached_by: Option<Move>) -> NodeId {
        let id = NodeId::new(self.nodes.len());
        self.nodes.push(Node {
            evaluation: self.unknown_evaluation(&turn, reached_by),
            closed_loop: turn.closed_loop(&Budget::new().with_steps(LOOP_STEPS)).ok().flatten(),
            turn,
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

    fn record(&mut self, step: Step) -> usize {
        self.records.push(Record { step, comment: String::new() });
        self.records.len() - 1
    }

    /// Where one of the moves on offer has led before.
    pub(super) fn played(&self, rule: usize) -> Option<NodeId> {
        let is_same = |id: &NodeId| self[*id].reached_by.is_some_and(|played| played.rule == rule);
        self[self.current].children.iter().copied().find(is_same)
    }

    /// Makes the move that leads to `turn`. If it was made here before, that line is taken up again.
    pub(super) fn play(&mut self, turn: Turn, chosen_by: Controller) {
        let (from, Some((before, rule))) = (self.current, turn.earlier().next()) else { return };
        let id = self.played(rule).unwrap_or_else(|| {
            let (after, name) = (self[from].record, before.stored_name(rule));
            let record = self.record(Step::Move { after, rule: name, index: rule });
            self.add(record, turn, Some(Move { from, rule }))
        });
        self.nodes[id.index()].chosen_by = Some(chosen_by);
        self.nodes[from.index()].followed = Some(id);
        self.current = id;
    }

    /// Makes the moves to `target`, if it comes after the current turn.
    pub(super) fn follow(&mut self, target: &Turn, chosen_by: Controller) {
        let mut turns =
            target.moves_since(self[self.current].turn.ply()).into_iter().map(|it| it.0);
        if turns.next().is_some_and(|first| first.is(&self[self.current].turn)) {
            turns.chain([target.clone()]).for_each(|turn| self.play(turn, chosen_by));
        }
    }

    /// Goes to a form: by moves through `waypoints` if they lead there, or to where the history holds
    /// it, or else as the root of a new tree.
    pub(super) fn visit(
        &mut self,
        board: &dyn Board,
        target: &Position,
        waypoints: Option<&[Position]>,
    ) -> Result<(), Exhausted> {
        let (here, budget) = (self[self.current].turn.clone(), Budget::new());
        let Some((game, position)) = here.form() else { return Ok(()) };
        let holds_it =
            |&index: &usize| self.nodes[index].turn.form().is_some_and(|it| it.1 == target);
        if let Some(rules) = waypoints.and_then(|it| rules_between(game, position, target, it)) {
            let last = rules.into_iter().try_fold(here, |turn, rule| turn.after(rule, &budget))?;
            self.follow(&last, Controller::User);
        } else if let Some(known) =
            [self.current.index()].into_iter().chain(0..self.len()).find(holds_it)
        {
            self.go_to(NodeId::new(known));
        } else if let form = game.write_form(&target.form())
            && let Some(turn) = board.start_from(&form, &budget)?
        {
            let record = self.record(Step::Form(form));
            self.current = self.add(record, turn, None);
        }
        Ok(())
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
            let Evaluation { value, moves, .. } = &*node.evaluation;
            node.evaluation = Evaluation::new(value.clone(), moves.clone());
        }
    }

    /// Forgets all that was found out, and what was over budget.
    pub(super) fn forget_values(&mut self) {
        // A node comes after the one that it was reached from.
        for index in 0..self.nodes.len() {
            let Node { turn, reached_by, .. } = &self.nodes[index];
            self.nodes[index].evaluation = self.unknown_evaluation(turn, *reached_by);
        }
    }

    /// The current turn and those before it, back to the last one that has the strategy's advice.
    pub(super) fn back_to_advice(&self) -> Vec<(Turn, Arc<Evaluation>)> {
        let line = self.line_to(self.current).take(MOST_CARRIED).map(|id| &self[id]);
        let mut is_found = false;
        let is_wanted = |node: &&Node| {
            !std::mem::replace(&mut is_found, node.evaluation.advice.known().is_some())
        };
        line.take_while(is_wanted)
            .map(|node| (node.turn.clone(), node.evaluation.clone()))
            .collect()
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
        let roots = (0..self.len()).map(NodeId::new).filter(|&id| self[id].reached_by.is_none());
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
        self.has_unsaved_comments |= self.records[record].comment != comment;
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

/// The rules that lead from `start` to `target`, found backwards through some of `waypoints`.
fn rules_between<'a>(
    game: &Game,
    start: &Position,
    mut target: &'a Position,
    waypoints: &'a [Position],
) -> Option<VecDeque<usize>> {
    let rule_between = |from: &Position, to: &Position| {
        (0..from.moves(game).len()).find(|&rule| from.after(game, rule) == *to)
    };
    let mut rules = VecDeque::new();
    for waypoint in waypoints {
        if let Some(rule) = rule_between(waypoint, target).filter(|_| target != start) {
            rules.push_front(rule);
            target = waypoint;
        }
    }
    if target != start {
        rules.push_front(rule_between(start, target)?);
    }
    Some(rules)
}
