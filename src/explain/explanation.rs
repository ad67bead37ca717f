//! Why a position is won: a few sentences, and a tree that unfolds on demand.

use std::sync::Arc;

use super::claims::{Pointwise, Symbolic};
use super::overview::{Block, Overview};
use super::plays::{Guide, line};
use super::words::{ending, goal_word, moves};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Goal, Player, Position, counted, non_terminals_in};
use crate::solve::{ClaimId, Cores, Oracle, Proof};
use crate::strategy::{Distance, Situations, Strategist};

/// The effort for each part of an explanation that it can do without.
const STEPS: u64 = 1 << 24;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) winner: Player,
    /// `None` if prover wins.
    pub(crate) distance: Option<Distance>,
    game: Arc<Game>,
    summary: Vec<String>,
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
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (game, plan) = (strategist.game().clone(), strategist.plan(position, budget)?);
        let (winner, proof) = (plan.winner(), plan.proof().clone());
        let distance = strategist.distance(position, budget)?;
        let situations = budget.attempt(STEPS, |part| {
            let meter = &mut part.meter();
            let mut situations = Situations::new(&game, &proof, position, meter)?;
            situations.merge(meter).map(|()| Arc::new(situations))
        })?;
        let shortest = match winner {
            Player::Refuter => {
                budget.attempt(STEPS, |part| Guide::shortest(strategist, position, part))?
            }
            Player::Prover => None,
        };
        let guide = shortest.flatten().unwrap_or(Guide::Plan(plan));
        let summary = match &distance {
            _ if position.rest().is_empty() => {
                vec![
                    format!("The play is over, and {winner} has won."),
                    ending(&game, position)[0].clone(),
                ]
            }
            Some(distance) => refuters_win(&game, position, distance, &guide),
            None => provers_win(&strategist.oracle, position, budget)?,
        };
        let text = match winner {
            Player::Refuter => "The plays: refuter's move, and every reply of prover's",
            Player::Prover => "The plays: every move of refuter's, and prover's answer",
        };
        let plays = Node {
            position: Some(position.clone()),
            ..Node::new(text.to_owned(), Below::Plays(guide, 0))
        };
        let overview = Overview { sections: vec![summary.iter().map(Block::prose).collect()] };
        Ok(Explanation { winner, distance, game, summary, overview, plays, proof, situations })
    }

    pub(crate) fn summary(&self) -> &[String] {
        &self.summary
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
                format!("The win in {}, each resting on simpler ones", counted(count, "claim"))
            }
            Player::Prover => {
                format!("The invariant: {} that the play cannot leave", counted(count, "situation"))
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

fn refuters_win(
    game: &Game,
    position: &Position,
    distance: &Distance,
    guide: &Guide,
) -> Vec<String> {
    let mut sentences = vec![
        format!("Refuter wins from {} in {}.", game.spell_position(position), moves(distance)),
        format!("Whatever prover does, refuter can end the play in {}.", goal_word(game.goal)),
    ];
    if let Some(x) = position.leftmost()
        && game.grammar.owner(x) == Player::Refuter
        && let Some(rule) = guide.choose(game, position)
    {
        sentences.push(format!("She starts with {}.", game.spell_rule(x, rule)));
    }
    sentences
}

fn provers_win(
    oracle: &Oracle,
    position: &Position,
    budget: &Budget,
) -> Result<Vec<String>, Exhausted> {
    let game = oracle.game();
    let mut sentences = vec![format!("Prover wins from {}.", game.spell_position(position))];
    // With every choice in refuter's hands, the game asks whether any derivable word would do.
    let mut alone = Game::clone(game);
    game.grammar
        .non_terminals()
        .for_each(|x| alone.grammar.definition_mut(x).owner = Player::Refuter);
    let mut alone = Oracle::new(Arc::new(alone), Cores::One);
    let rest = position.rest_form();
    let derives_words = alone.attractor().ends(&rest);
    let unopposed = budget.attempt(STEPS, |part| alone.winner(position, part))?;
    let endless = non_terminals_in(&rest).find(|&x| oracle.attractor().level(x).is_none());
    let (good, bad) =
        if game.goal == Goal::Accept { ("rejected", "accepted") } else { ("accepted", "rejected") };
    sentences.push(match (unopposed, endless) {
        _ if !derives_words => "No play ever ends: the form derives no word at all.".to_owned(),
        (Some(Player::Prover), _) => {
            format!("Every word that the form derives is {good}, so no choice of hers matters.")
        }
        (_, Some(x)) => format!(
            "She can avoid ending: she can keep {} from ever becoming a word, and a play that \
             never ends is hers.",
            game.spell_non_terminal(x)
        ),
        (Some(Player::Refuter), None) => format!(
            "Refuter can force an end, and some words are {bad}, so her choices matter: with the \
             right ones, every play that ends does so in a word that is {good}."
        ),
        (None, None) => format!(
            "Refuter can force an end, but with the right choices every play that ends does so in \
             a word that is {good}."
        ),
    });
    Ok(sentences)
}
