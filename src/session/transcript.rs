//! Going through a saved play to tell it.

use std::time::Duration;

use super::history::NodeId;
use super::{Description, Session};
use crate::export::derivation::Derivation;
use crate::export::play::{Diagram, Slide, Transcript};
use crate::game::Symbol;

/// Each position repeats the tree of the moves before it, and nobody turns more slides.
const MOST_POSITIONS: usize = 5000;

impl Session {
    /// Every position with a heading: the main line first, and then the variations.
    pub(crate) fn positions_to_tell(&self) -> anyhow::Result<Vec<(NodeId, String)>> {
        let history = self.history();
        let count = history.len();
        anyhow::ensure!(
            count <= MOST_POSITIONS,
            "the play has {count} positions; the limit is {MOST_POSITIONS}"
        );
        let mut outline = history.outline();
        // A form that the user started from may follow a start without moves, which is then no play.
        let is_idle = |id| history[id].ply == 0 && history.comment(id).is_empty();
        if matches!(outline[..], [(first, _), (second, _), ..] if is_idle(first) && history[second].ply == 0)
        {
            outline.remove(0);
        }
        outline.sort_by_key(|&(_, depth)| depth);
        let heading = |at: usize, id: NodeId, depth: usize| match history[id].ply {
            0 if at == 0 => "The start".to_owned(),
            0 => "From another position".to_owned(),
            ply if history.opens_variation(id) => format!("Variation: another move {ply}"),
            ply if depth > 0 => format!("Variation: move {ply}"),
            ply => format!("Move {ply}"),
        };
        Ok((0..).zip(outline).map(|(at, (id, depth))| (id, heading(at, id, depth))).collect())
    }

    /// Goes to a position, and waits until its winner is known or over budget.
    pub(crate) fn await_position(&mut self, id: NodeId) {
        self.go_to(id);
        self.update();
        while self.node().evaluation.value.winner.is_pending() && self.background.is_busy() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    pub(crate) fn transcript(&mut self) -> anyhow::Result<Transcript> {
        let mut slides = Vec::new();
        for (id, heading) in self.positions_to_tell()? {
            self.await_position(id);
            let diagram = match &self.node().stage.stretch {
                Some(stretch) => Diagram::of_program(stretch.last()),
                None => {
                    let (start, rules) = self.line_of_play();
                    Diagram::of_game(self.game(), &start, &rules, self.position())
                }
            };
            let narration = self.narration(true).into_iter().map(|(text, _)| text).collect();
            slides.push(Slide {
                heading,
                narration,
                comment: self.history().comment(id).to_owned(),
                diagram,
            });
        }
        let introduction = Description::of(self.game()).introduction;
        Ok(Transcript::new(self.game(), self.title(), introduction, slides))
    }

    /// The derivation up to the current position; `None` for a program, whose moves are no rules.
    pub(crate) fn derivation(&self) -> Option<Derivation<'_>> {
        let (start, rules) = self.line_of_play();
        self.game().program().is_none().then(|| Derivation::new(self.game(), &start, &rules))
    }

    /// The form that the current line began with, and its moves.
    pub(crate) fn line_of_play(&self) -> (Vec<Symbol>, Vec<usize>) {
        let history = self.history();
        let moves = history.line_to(history.current()).filter_map(|id| history[id].reached_by);
        let mut rules: Vec<_> = moves.map(|played| played.rule).collect();
        rules.reverse();
        (history[history.root()].stage.position.form(), rules)
    }
}
