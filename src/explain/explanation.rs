//! Why a position is won: an overview, and a tree that unfolds on demand.

use std::sync::Arc;

use super::claims::{Pointwise, Symbolic};
use super::overview::{Block, Overview};
use super::plays::{Guide, line};
use super::reasons::{Voice, long_win, provers_win, refuters_win};
use super::what_if::Scope;
use super::witness::{Chart, Counterexample, LongPlay};
use super::words::ending;
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Letter, Player, Position, counted};
use crate::solve::{ClaimId, Proof};
use crate::strategy::{Distance, Situations, Strategist};

/// The effort for each part of an explanation that it can do without.
const STEPS: u64 = 1 << 24;
/// A longer play is told by its repeated parts, and a longer word is not written down.
const MOST_MOVES: usize = 100_000;
const MOST_LETTERS: usize = 100_000;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) winner: Player,
    /// `None` if prover wins.
    pub(crate) distance: Option<Distance>,
    /// The counterexample, unless prover wins or it is very long.
    pub(crate) word: Option<Vec<Letter>>,
    game: Arc<Game>,
    overview: Overview,
    plays: Node,
    proof: Arc<Proof>,
    /// `None` if there are too many; the proof's own claims are told instead.
    situations: Option<Arc<Situations>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) text: String,
    /// The position that the node is about, if it is about one.
    pub(crate) position: Option<Position>,
    /// Whose move it tells.
    pub(crate) player: Option<Player>,
    pub(super) below: Below,
}

/// What a node unfolds into.
#[derive(Clone, Debug)]
pub(super) enum Below {
    Nothing,
    /// The plays from the node's position, in which this many moves have been made.
    Plays(Guide, usize),
    Table,
    Situation(usize),
    Situations(Vec<usize>),
    Claim(ClaimId),
    Claims(Vec<ClaimId>),
}

impl Node {
    pub(super) fn new(text: String, below: Below) -> Self {
        Node { text, position: None, player: None, below }
    }

    pub(crate) fn has_children(&self) -> bool {
        !matches!(self.below, Below::Nothing)
    }
}

impl Explanation {
    pub(super) fn new(
        strategist: &mut Strategist,
        position: &Position,
        rows: Scope,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (game, plan) = (strategist.game().clone(), strategist.plan(position, budget)?);
        let (winner, proof) = (plan.winner(), plan.proof().clone());
        let situations = budget.attempt(STEPS, |part| {
            let meter = &mut part.meter();
            let mut situations = Situations::new(&game, &proof, position, meter)?;
            situations.merge(meter).map(|()| Arc::new(situations))
        })?;
        let voice = Voice::new(&game, position, rows == Scope::All);
        let (mut overview, win) = match winner {
            Player::Prover => {
                (provers_win(&voice, strategist, &plan, situations.as_deref(), budget)?, None)
            }
            Player::Refuter => {
                let (overview, win) = Win::told(&voice, strategist, position, &proof, budget)?;
                (overview, Some(win))
            }
        };
        if position.rest().is_empty() {
            let over = format!("The play is over, and {winner} has won.");
            let told = [over].into_iter().chain(ending(&game, position));
            overview = Overview { sections: vec![told.map(Block::prose).collect()] };
        }
        overview.sections.push(voice.legend(&overview));
        let text = match (winner, voice.prover_chooses) {
            (Player::Refuter, false) => "The play, move by move",
            (Player::Prover, false) => "All plays, move by move",
            (Player::Refuter, true) => "The plays: refuter's move, and every reply of prover's",
            (Player::Prover, true) => "The plays: every move of refuter's, and prover's answer",
        };
        let (distance, word, guide) =
            win.map_or((None, None, None), |it| (Some(it.distance), it.word, it.guide));
        let plays = Node {
            position: Some(position.clone()),
            ..Node::new(text.to_owned(), Below::Plays(guide.unwrap_or(Guide::Plan(plan)), 0))
        };
        Ok(Explanation { winner, distance, word, game, overview, plays, proof, situations })
    }

    pub(crate) fn overview(&self) -> &Overview {
        &self.overview
    }

    /// The tree of plays; infinite, if prover wins by never ending one.
    pub(crate) fn plays(&self) -> Node {
        self.plays.clone()
    }

    /// The finite table in which repeated sub-plays are told once.
    pub(crate) fn table(&self) -> Node {
        let count = self.row_count() - 1;
        let text = match self.winner {
            Player::Refuter => {
                format!("The proof in {}, each resting on simpler ones", counted(count, "claim"))
            }
            Player::Prover => {
                format!("The proof in {}, which rest on each other", counted(count, "claim"))
            }
        };
        Node::new(text, Below::Table)
    }

    /// The table has a row for the position, and then one for each claim or situation.
    pub(crate) fn row_count(&self) -> usize {
        1 + self.situations.as_ref().map_or(self.proof.claims.len(), |it| it.all.len())
    }

    pub(crate) fn row(&self, at: usize) -> Node {
        match (self.pointwise(), at.checked_sub(1)) {
            (Some(teller), None) => teller.start(),
            (Some(teller), Some(situation)) => teller.node(situation),
            (None, None) => self.symbolic().start(),
            (None, Some(claim)) => self.symbolic().node(ClaimId::new(claim)),
        }
    }

    fn pointwise(&self) -> Option<Pointwise<'_>> {
        let situations = self.situations.as_deref()?;
        Some(Pointwise { game: &self.game, winner: self.winner, situations })
    }

    fn symbolic(&self) -> Symbolic<'_> {
        Symbolic { game: &self.game, proof: &self.proof }
    }

    /// The better telling first.
    pub(crate) fn roots(&self) -> Vec<Node> {
        match self.winner {
            _ if self.proof.start.is_empty() => vec![self.plays()],
            Player::Refuter => vec![self.plays(), self.table()],
            Player::Prover => vec![self.table(), self.plays()],
        }
    }

    /// Takes no search, so it needs no budget.
    pub(crate) fn children(&self, node: &Node) -> Vec<Node> {
        match (&node.below, &node.position, self.pointwise()) {
            (Below::Plays(guide, made), Some(position), _) => {
                line(&self.game, self.winner, position, guide, *made)
            }
            (Below::Table, ..) => (0..self.row_count()).map(|at| self.row(at)).collect(),
            (Below::Situation(at), _, Some(teller)) => teller.rules(*at),
            (Below::Situations(all), _, Some(teller)) => {
                all.iter().map(|&at| teller.node(at)).collect()
            }
            (Below::Claim(id), ..) => self.symbolic().rules(*id),
            (Below::Claims(all), ..) => all.iter().map(|&id| self.symbolic().node(id)).collect(),
            _ => Vec::new(),
        }
    }
}

/// What is known of a win of refuter's.
struct Win {
    distance: Distance,
    word: Option<Vec<Letter>>,
    /// Her shortest strategy, if it was found.
    guide: Option<Guide>,
}

impl Win {
    fn told(
        voice: &Voice,
        strategist: &mut Strategist,
        position: &Position,
        proof: &Proof,
        budget: &Budget,
    ) -> Result<(Overview, Win), Exhausted> {
        let game = strategist.game().clone();
        let (distance, rules, guide) = Self::best_play(voice, strategist, position, budget)?;
        let play = budget.attempt(4 * STEPS, |part| {
            let played = |rules: &[usize]| {
                Counterexample::new(&game, &voice.fates, position, rules, &mut part.meter())
            };
            rules.as_deref().map(played).transpose()
        })?;
        if let Some(play) = play.flatten() {
            let overview = refuters_win(voice, strategist, &distance, &play, budget)?;
            return Ok((overview, Win { distance, word: Some(play.word), guide }));
        }
        let in_parts = |part: &Budget| LongPlay::new(&game, proof, position, &mut part.meter());
        let play = budget.attempt(16 * STEPS, in_parts)?.flatten();
        let word = play.as_ref().filter(|play| play.whole().length <= MOST_LETTERS.into());
        let word = word.map(|play| play.letters().collect());
        Ok((long_win(voice, &distance, play.as_ref()), Win { distance, word, guide }))
    }

    /// The distance, the rules of a play against the best defence unless it is very long, and her
    /// shortest strategy.
    fn best_play(
        voice: &Voice,
        strategist: &mut Strategist,
        position: &Position,
        budget: &Budget,
    ) -> Result<(Distance, Option<Vec<usize>>, Option<Guide>), Exhausted> {
        let (game, form) = (strategist.game().clone(), position.rest_form());
        let derive = |part: &Budget| {
            let meter = &mut part.meter();
            Chart::new(&game, position, &form, meter)?.shortest_win(MOST_MOVES, meter)
        };
        if !voice.prover_chooses
            && let Some(Some(rules)) = budget.attempt(4 * STEPS, derive)?
        {
            let distance = Distance { moves: rules.len().into(), exact: true };
            return Ok((distance, Some(rules.clone()), Some(Guide::Script(rules.into(), 0))));
        }
        let distance = strategist.distance(position, budget)?.expect("refuter wins");
        let guide = budget.attempt(STEPS, |part| Guide::shortest(strategist, position, part))?;
        let play = strategist.best_play(position, MOST_MOVES, budget)?;
        Ok((distance, play.filter(|it| it.is_complete).map(|it| it.rules), guide.flatten()))
    }
}
