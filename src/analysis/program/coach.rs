//! Winners, distances and strategies for the turns of a program.

use std::cmp::Reverse;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::graph::{Graph, Vertex};
use super::survey::{GLANCE, Survey};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position, counted};
use crate::program::{Turn, compiled};
use crate::solve::{Cores, Oracle};
use crate::strategy::{Distance, Plan};

/// How many edges a survey may reach for refuter's distance. Prover's often does not exist, since
/// she need not end the play, and gets less.
const FOR_REFUTER: usize = 1 << 18;
const FOR_PROVER: usize = 1 << 15;
/// How many choices ahead refuter would like to see in a position that she loses.
const FORESIGHT: u32 = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Verdict {
    pub(crate) winner: Player,
    /// In how many choices, of both players, the winner can force the play to end in her favour.
    /// `None` only for prover, who may be unable to.
    pub(crate) distance: Option<Distance>,
}

impl fmt::Display for Verdict {
    /// "refuter wins in 3".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} wins", self.winner)?;
        self.distance.iter().try_for_each(|distance| write!(f, " in {distance}"))
    }
}

/// The strategy's move for whoever is to choose, or the loser's best defence.
#[derive(Clone, Debug)]
pub(crate) struct Advice {
    pub(crate) option: usize,
    pub(crate) reason: String,
}

/// Judges the turns of one program, and remembers what it learns.
pub(crate) struct Coach {
    game: Arc<Game>,
    oracle: Oracle,
    survey: Option<Survey>,
    /// Refuter's win was out of sight last time, so that advice need not look far for it.
    is_far: bool,
    /// The plan that refuter follows while it is, and the turn that the plan is for.
    plan: Option<(Plan, Turn)>,
}

impl Coach {
    /// `game` is a compiled program.
    pub(crate) fn new(game: Arc<Game>) -> Self {
        let oracle = Oracle::new(game.clone(), Cores::Two);
        Coach { game, oracle, survey: None, is_far: false, plan: None }
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        &self.game
    }

    pub(crate) fn winner_at(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.oracle.winner(position, budget)
    }

    pub(crate) fn winner(&mut self, turn: &Turn, budget: &Budget) -> Result<Player, Exhausted> {
        turn.end().map_or_else(|| self.winner_at(turn.position(), budget), |end| Ok(end.winner()))
    }

    pub(crate) fn option_winner(
        &mut self,
        turn: &Turn,
        index: usize,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.winner_at(&turn.position_after(&self.game, index), budget)
    }

    pub(crate) fn verdict(&mut self, turn: &Turn, budget: &Budget) -> Result<Verdict, Exhausted> {
        let Some(end) = turn.end() else { return self.judge(turn, None, budget) };
        let distance =
            (!end.is_endless()).then_some(Distance { moves: BigUint::ZERO, exact: true });
        Ok(Verdict { winner: end.winner(), distance })
    }

    /// Its distance counts this choice too.
    pub(crate) fn option_verdict(
        &mut self,
        turn: &Turn,
        index: usize,
        budget: &Budget,
    ) -> Result<Verdict, Exhausted> {
        self.judge(turn, Some(index), budget)
    }

    fn judge(
        &mut self,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Verdict, Exhausted> {
        let position =
            option.map_or(turn.position().clone(), |it| turn.position_after(&self.game, it));
        let winner = self.winner_at(&position, budget)?;
        let size = if winner == Player::Refuter { FOR_REFUTER } else { FOR_PROVER };
        let is_enough = |survey: &Survey, at| survey.measure(winner, at, option).1;
        let (survey, at) = self.survey(turn, size, is_enough, budget)?;
        let distance = match survey.measure(winner, at, option) {
            (Some(choices), exact) => Some(Distance { moves: choices.into(), exact }),
            (None, _) if winner == Player::Prover => None,
            (None, _) => {
                let moves = self.bound(&position, budget)? + u8::from(option.is_some());
                Some(Distance { moves, exact: false })
            }
        };
        Ok(Verdict { winner, distance })
    }

    /// A survey that holds the turn, and that is enough or has reached `size` around it.
    fn survey(
        &mut self,
        turn: &Turn,
        size: usize,
        is_enough: impl Fn(&Survey, Vertex) -> bool,
        budget: &Budget,
    ) -> Result<(&Survey, Vertex), Exhausted> {
        let (game, meter) = (&*self.game, &mut budget.meter());
        let kept = self.survey.take().and_then(|mut survey| {
            let at = survey.graph.find(compiled(game), turn.position())?;
            (at == Graph::ROOT || is_enough(&survey, at)).then_some((survey, at))
        });
        let (mut survey, at) = match kept {
            Some(kept) => kept,
            None => (Survey::new(game, turn.position(), meter)?, Graph::ROOT),
        };
        while !is_enough(&survey, at) && survey.graph.size() < size && !survey.graph.is_complete() {
            survey = survey.widened(game, meter)?;
        }
        Ok((self.survey.insert(survey), at))
    }

    /// A bound on the choices of refuter's plays, from her proof alone.
    fn bound(&mut self, position: &Position, budget: &Budget) -> Result<BigUint, Exhausted> {
        let (proof, compiled) = (self.oracle.proof(position, budget)?, compiled(&self.game));
        let is_choice = |x| {
            let pc = compiled.space.places.pc(compiled.place(x));
            compiled.program.choice_at(pc).is_some() && !self.game.is_helper(x)
        };
        proof.longest_play(is_choice, &mut budget.meter())
    }

    /// `None` once the play has ended. Refuter wins if she takes the advice at each of her turns.
    pub(crate) fn advise(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Option<Advice>, Exhausted> {
        let Some(choice) = turn.choice() else { return Ok(None) };
        let (option, reason) = match (self.winner(turn, budget)?, choice.player) {
            (Player::Refuter, Player::Refuter) => self.winning_option(turn, budget)?,
            (Player::Refuter, Player::Prover) => self.delaying_option(turn, budget)?,
            (Player::Prover, Player::Prover) => self.safe_option(turn, budget)?,
            (Player::Prover, Player::Refuter) => self.lingering_option(turn, budget)?,
        };
        let reason = format!("{} {reason}.", turn.machine().option_label(option));
        Ok(Some(Advice { option, reason }))
    }

    /// Refuter's distance after each option, and whether the one that counts is exact.
    fn refuters_distances(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<(Vec<Option<u32>>, bool), Exhausted> {
        let is_exact = |survey: &Survey, at| survey.measure(Player::Refuter, at, None).1;
        let size = if self.is_far { GLANCE } else { FOR_REFUTER };
        let (survey, at) = self.survey(turn, size, is_exact, budget)?;
        let options = 0..survey.graph.successors(at).len();
        let distances = options.map(|it| survey.measure(Player::Refuter, at, Some(it)).0).collect();
        self.is_far = !is_exact(survey, at);
        Ok((distances, !self.is_far))
    }

    /// A distance that is only a bound could grow again at the next turn, so then the plan decides.
    fn winning_option(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<(usize, String), Exhausted> {
        let (distances, is_exact) = self.refuters_distances(turn, budget)?;
        let nearest =
            distances.iter().zip(0..).filter_map(|(&it, option)| Some((it?, option))).min();
        if let Some((choices, option)) = nearest.filter(|_| is_exact) {
            let reason = match choices {
                1 => "wins with no further choice".to_owned(),
                _ => format!(
                    "wins in {}, and no option wins sooner",
                    counted(choices as usize, "choice")
                ),
            };
            return Ok((option, reason));
        }
        let plan = match self.carried_plan(turn) {
            Some(plan) => plan,
            None => Plan::new(self.oracle.proof(turn.position(), budget)?),
        };
        let rule = plan.choose(&self.game, turn.position());
        let mut edges = turn.edges(&self.game).iter();
        let option = edges.position(|&edge| compiled(&self.game).rules(edge).next() == rule);
        self.plan = Some((plan, turn.clone()));
        Ok((
            option.expect("only a legal option wins"),
            "keeps to the proof that refuter wins".to_owned(),
        ))
    }

    /// The plan at `turn`, if the play has come there from the plan's turn and kept to it.
    fn carried_plan(&self, turn: &Turn) -> Option<Plan> {
        let (plan, earlier) = self.plan.as_ref()?;
        let mut since: Vec<_> = Vec::new();
        let mut moves = turn.moves().clone();
        while moves.len() > earlier.moves().len() {
            since.extend(moves.top());
            moves = moves.below();
        }
        let start =
            (moves == *earlier.moves()).then(|| (plan.clone(), earlier.position().clone()))?;
        let follow = |(plan, position): (Plan, Position), rule| {
            Some((plan.after(&self.game, &position, rule)?, position.after(&self.game, rule)))
        };
        since.into_iter().rev().try_fold(start, follow).map(|(plan, _)| plan)
    }

    fn delaying_option(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<(usize, String), Exhausted> {
        let (distances, _) = self.refuters_distances(turn, budget)?;
        let option = first_least(distances.len(), |it| Reverse(distances[it].unwrap_or(u32::MAX)));
        Ok((option, "holds out as long as any, though every option loses".to_owned()))
    }

    /// Of the options after which prover still wins, one that can end the play soonest.
    fn safe_option(&mut self, turn: &Turn, budget: &Budget) -> Result<(usize, String), Exhausted> {
        let sees_an_end = |survey: &Survey, at| {
            survey.agreed(Player::Prover, at).is_some_and(|it| survey.graph.sees(at, it))
        };
        let (survey, at) = self.survey(turn, GLANCE, sees_an_end, budget)?;
        let mut order: Vec<_> = (survey.graph.successors(at).iter().zip(0..))
            .map(|(&next, option)| {
                let [forced, agreed] =
                    [survey.forced(Player::Prover, next), survey.agreed(Player::Prover, next)];
                let is_lost = survey.forced(Player::Refuter, next).is_some();
                (is_lost, forced.unwrap_or(u32::MAX), agreed.unwrap_or(u32::MAX), option)
            })
            .collect();
        order.sort_unstable();
        let lost = order.iter().find(|it| it.0).map(|it| turn.machine().option_label(it.3));
        let instead = lost.map_or(String::new(), |lost| format!(", while {lost} would lose"));
        for (.., option) in order {
            if self.option_winner(turn, option, budget)? == Player::Prover {
                return Ok((option, format!("is safe{instead}")));
            }
        }
        unreachable!("the winner has a winning option")
    }

    /// Refuter keeps the play going, and makes for choices where prover can go wrong. She varies
    /// between equal options, so that a play comes to every hole.
    fn lingering_option(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<(usize, String), Exhausted> {
        let (survey, at) =
            self.survey(turn, GLANCE, |it, at| it.graph.sees(at, FORESIGHT), budget)?;
        let options = survey.graph.successors(at);
        let lasts = |it: usize| survey.forced(Player::Prover, options[it]).unwrap_or(u32::MAX);
        let may_slip = |it: usize| survey.agreed(Player::Refuter, options[it]).is_some();
        let lot = |it: usize| {
            fastrand::Rng::with_seed((turn.choices_made() * options.len() + it) as u64).u32(..)
        };
        let option = first_least(options.len(), |it| (Reverse((lasts(it), may_slip(it))), lot(it)));
        let reason = match may_slip(option) {
            false => "holds out as long as any, though every option loses",
            true => "leaves prover a chance to go wrong, though every option loses",
        };
        Ok((option, reason.to_owned()))
    }
}

fn first_least<K: Ord>(count: usize, key: impl Fn(usize) -> K) -> usize {
    (0..count).min_by_key(|&index| key(index)).unwrap_or(0)
}
