//! The sentences for verdicts, and for what a strategy does and remembers.

use std::fmt;

use crate::algebra::NamedBox;
use crate::analysis::Verdict;
use crate::board::Turn;
use crate::game::{Game, Goal, capitalised, counted, listed};
use crate::solve::{ConditionId, Proof, Reading};
use crate::strategy::{Memory, Reason, Safety, StrategyKind};

/// A sentence names at most this many boxes, rules or state sets.
const MOST_LISTED: usize = 3;

impl fmt::Display for Verdict {
    /// `refuter wins in 3`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} wins", self.winner)?;
        self.distance.iter().try_for_each(|distance| write!(f, " in {distance}"))
    }
}

/// Why the strategy takes `option` at `turn`, in a sentence or two.
pub(crate) fn reason(turn: &Turn, option: usize, reason: &Reason) -> String {
    let (Some(player), played) = (turn.player(), turn.label(option)) else { return String::new() };
    let (noun, unit) = if turn.form().is_some() { ("rule", "move") } else { ("option", "choice") };
    let lost = format!("Every {noun} loses for {player}; {played}");
    match reason {
        Reason::Shortest(moves) => {
            let moves = counted(*moves as usize, unit);
            format!("{played} wins in {moves}, and no {noun} wins sooner.")
        }
        Reason::KeepsPromise { promise, deadline, breaking } => {
            let others = match (turn.option_count(), breaking.len()) {
                (1, _) => ", and is the only rule".to_owned(),
                (_, 0) => ", as every rule would".to_owned(),
                _ => {
                    let rules = breaking.iter().map(|&other| turn.label(other));
                    format!("; {} would not", listed(rules, MOST_LISTED, "and", "other rules"))
                }
            };
            let promised = promised(turn.form().map(|(game, _)| game.goal), promise);
            format!(
                "{promised} {played} keeps that promise as the deadline falls to {deadline}{others}."
            )
        }
        Reason::KeepsClaim { deadline } => format!(
            "{} has to end in states from which the rest is won. \
            From {}, {played} sees to that as the deadline falls to {deadline}.",
            turn.place(),
            turn.form()
                .map(|(game, at)| game.spell_states_briefly(at.states()))
                .unwrap_or_default(),
        ),
        Reason::KeepsProof => format!("{played} keeps to the proof that {player} wins."),
        Reason::Safe { because, losing } => {
            let instead = losing.map(|other| format!(" {} would lose.", turn.label(other)));
            let effect = safety(*because, turn.form().map(|(game, _)| game.goal));
            format!("{played} {effect}.{}", instead.unwrap_or_default())
        }
        Reason::Forced => format!("{} has no choice but {played}.", capitalised(player)),
        Reason::HoldsOut { is_alone: true } => format!("{lost} holds out longest."),
        Reason::HoldsOut { is_alone: false } => format!("{lost} holds out as long as any."),
        Reason::SetsTrap => format!("{lost} gives {} a chance to go wrong.", player.opponent()),
    }
}

fn promised(goal: Option<Goal>, promise: &[NamedBox]) -> String {
    let boxes = listed(promise.iter().map(NamedBox::to_string), MOST_LISTED, "or", "other boxes");
    match goal {
        Some(Goal::Reject) if promise.iter().all(|named| named.number().is_none()) => {
            format!("The word will have the box {boxes}: the automaton cannot read it to its end.")
        }
        Some(Goal::Reject) => format!("The word will have the box {boxes}, and so be rejected."),
        Some(Goal::Accept) => format!("The word will have the box {boxes}, and so be accepted."),
        _ => format!("The play will end, in a word with the box {boxes}."),
    }
}

/// A program has no goal.
fn safety(safety: Safety, goal: Option<Goal>) -> &'static str {
    match (safety, goal) {
        (_, None) => "is safe",
        (Safety::Ends, Some(Goal::Accept)) => "ends the play in a rejected word",
        (Safety::Ends, _) => "ends the play in an accepted word",
        (Safety::NoForcedEnd, _) => "is safe: after it refuter cannot force the play to end",
        (Safety::NoForcedWin, Some(Goal::Accept)) => {
            "is safe: after it refuter cannot force an accepted word"
        }
        (Safety::NoForcedWin, _) => "is safe: after it refuter cannot force a rejected word",
    }
}

impl Memory {
    /// Says so if the strategy that was asked for has handed over to another.
    pub(crate) fn handover(&self) -> Option<String> {
        let cause = match self.out_of_reach()? {
            StrategyKind::Shortest => "No shortest win is within reach of the search",
            _ => "The game is too large to find its exact approximants",
        };
        Some(format!("{cause}, so {} follows her proof: the pushdown strategy.", self.winner()))
    }

    /// What is remembered beside the deadlines, one short line an item.
    pub(crate) fn describe(&self, game: &Game) -> Vec<String> {
        const MOST_BOXES: usize = 12;
        if let Some(promise) = self.promise() {
            let boxes = promise.iter().take(MOST_BOXES).map(|it| format!("{it}{}", it.tag()));
            let more = (promise.len() > MOST_BOXES).then(|| "…".to_owned());
            return vec![format!("promise {}", Vec::from_iter(boxes.chain(more)).join(" "))];
        }
        if self.is_positional() {
            return vec!["no memory: the strategy is positional".to_owned()];
        }
        Vec::from_iter(self.target().map(|(proof, top)| {
            let target = proof.spell_condition(game, top.to);
            format!("target: {} ends in {target}", game.spell_non_terminal(top.symbol))
        }))
    }
}

impl Proof {
    /// The state sets that meet a condition, as in `states that miss {q0}`.
    pub(crate) fn spell_condition(&self, game: &Game, condition: ConditionId) -> String {
        let (lead, link) = match (self.constant(condition), self.reading) {
            (Some(true), _) => return "any states".to_owned(),
            (Some(false), _) => return "no states".to_owned(),
            (None, Reading::MissesOne) => ("states that miss ", "or"),
            (None, Reading::MeetsAll) => ("states that meet ", "and"),
            (None, Reading::ContainsOne) => ("states that include ", "or"),
            (None, Reading::ContainsNone) => ("states that do not include ", "or"),
            (None, Reading::IsOneOf) => ("", "or"),
        };
        let spelled = self.listed(condition).map(|set| game.spell_states_briefly(set));
        format!("{lead}{}", listed(spelled, MOST_LISTED, link, "other sets"))
    }
}
