//! The winner's strategy told as a finite table, in which repeated sub-plays stand once.

use std::collections::BTreeMap;

use super::node::{Below, Node};
use super::words::{change, listed, moves, played, states_in};
use crate::game::{Game, Player, StateSet, counted};
use crate::solve::{ClaimId, Proof};
use crate::strategy::{Distance, Line, Situations};

/// The calls of a longer rule or form are cut short.
const MOST_CALLS: usize = 8;

/// Tells the situations that really occur, each from one state set.
pub(super) struct Pointwise<'a> {
    pub(super) game: &'a Game,
    pub(super) winner: Player,
    pub(super) situations: &'a Situations,
}

impl Pointwise<'_> {
    pub(super) fn start(&self) -> Node {
        let line = &self.situations.start;
        let verdict = match (self.winner, line.exits.is_empty()) {
            (_, true) => String::new(),
            (winner, false) => format!(", where {winner} wins"),
        };
        self.line_node("The position", None, line, &verdict)
    }

    pub(super) fn node(&self, at: usize) -> Node {
        let (game, situation) = (self.game, &self.situations.all[at]);
        let x = game.spell_non_terminal(situation.symbol);
        let ends = self.ends(Some(&situation.states), &situation.exits);
        let ends = (!situation.exits.is_empty()).then_some(&*ends);
        let mut claim = claim(game, self.winner, &x, ends);
        if let (Player::Refuter, Some(most)) = (self.winner, situation.exits.values().max()) {
            claim += &format!(" within {}", moves(&Distance { moves: most.clone(), exact: true }));
        }
        let (number, from) = (at + 1, game.spell_states_briefly(&situation.states));
        let text = match situation.is_endless {
            true => format!("#{number} {claim}, whatever the states."),
            false => format!("#{number} From {from}, {claim}."),
        };
        let position = Some(self.situations.position(situation));
        Node { position, ..Node::new(text, Below::Situation(at)) }
    }

    pub(super) fn rules(&self, at: usize) -> Vec<Node> {
        let (game, situation) = (self.game, &self.situations.all[at]);
        let (x, position) = (situation.symbol, self.situations.position(situation));
        let node = |(rule, line): &(usize, Line)| Node {
            position: Some(position.after(game, *rule)),
            player: position.turn(game),
            ..self.line_node(
                &played(game, self.winner, x, *rule),
                Some(&situation.states),
                line,
                "",
            )
        };
        let unlisted = game.grammar.rules(x).len() - situation.lines.len();
        let at_once = (game.grammar.owner(x) != self.winner && unlisted > 0).then(|| {
            let text =
                format!("{} more: the first letters lose at once.", counted(unlisted, "rule"));
            Node::new(text, Below::Nothing)
        });
        situation.lines.iter().map(node).chain(at_once).collect()
    }

    fn ends<T>(&self, from: Option<&StateSet>, exits: &BTreeMap<StateSet, T>) -> String {
        match from {
            Some(from) => {
                listed(exits.keys().map(|end| change(self.game, from, end)), "other sets")
            }
            None => states_in(self.game, exits.keys()),
        }
    }

    fn line_node(&self, lead: &str, from: Option<&StateSet>, line: &Line, verdict: &str) -> Node {
        let reached = line.calls.iter().filter(|callees| !callees.is_empty());
        let calls = reached.map(|callees| {
            let x = self.game.spell_non_terminal(self.situations.all[callees[0]].symbol);
            format!(
                "{x} as in {}",
                listed(callees.iter().map(|at| format!("#{}", at + 1)), "others")
            )
        });
        let end = match line.exits.len() {
            0 => "it never ends".to_owned(),
            _ => format!("it ends in {}{verdict}", self.ends(from, &line.exits)),
        };
        let callees: indexmap::IndexSet<_> = line.calls.iter().flatten().copied().collect();
        let below = if callees.is_empty() {
            Below::Nothing
        } else {
            Below::Situations(Vec::from_iter(callees))
        };
        Node::new(sentence(lead, calls, Some(end)), below)
    }
}

/// Tells the proof's own claims, each about a whole family of state sets.
pub(crate) struct Symbolic<'a> {
    pub(crate) game: &'a Game,
    pub(crate) proof: &'a Proof,
}

impl Symbolic<'_> {
    pub(super) fn start(&self) -> Node {
        self.citing("The position", &self.proof.start)
    }

    pub(super) fn node(&self, id: ClaimId) -> Node {
        Node::new(format!("#{} {}", id.index() + 1, self.statement(id)), Below::Claim(id))
    }

    pub(crate) fn statement(&self, id: ClaimId) -> String {
        let (game, proof, it) = (self.game, self.proof, self.proof.claim(id));
        let [from, to] = [it.from, it.to].map(|condition| proof.spell_condition(game, condition));
        let x = game.spell_non_terminal(it.symbol);
        format!("From {from}, {}.", claim(game, proof.winner, &x, Some(&to)))
    }

    pub(super) fn rules(&self, id: ClaimId) -> Vec<Node> {
        let claim = self.proof.claim(id);
        let earlier =
            claim.extends.iter().map(|&earlier| self.citing("From some of them", &[earlier]));
        let rules = claim.rules.iter().map(|(rule, cited)| Node {
            player: Some(self.game.grammar.owner(claim.symbol)),
            ..self.citing(&played(self.game, self.proof.winner, claim.symbol, *rule), cited)
        });
        earlier.chain(rules).collect()
    }

    fn citing(&self, lead: &str, cited: &[ClaimId]) -> Node {
        let calls = cited.iter().map(|&id| {
            format!(
                "{} as in #{}",
                self.game.spell_non_terminal(self.proof.claim(id).symbol),
                id.index() + 1
            )
        });
        let below = if cited.is_empty() { Below::Nothing } else { Below::Claims(cited.to_vec()) };
        Node::new(sentence(lead, calls, None), below)
    }
}

/// Who can make `x` end in `ends`, or never. A player without a choice makes nothing happen.
fn claim(game: &Game, winner: Player, x: &str, ends: Option<&str>) -> String {
    let has_choice = |player| game.grammar.has_choice(player);
    match (winner, ends) {
        (_, None) if has_choice(Player::Prover) => format!("prover can keep {x} from ending"),
        (_, None) => format!("{x} never ends"),
        (Player::Prover, Some(ends)) if has_choice(Player::Prover) => {
            format!("prover can make {x} end in {ends}, or never")
        }
        (Player::Prover, Some(ends)) => format!("{x} can only end in {ends}"),
        (Player::Refuter, Some(ends)) if has_choice(Player::Prover) && has_choice(winner) => {
            format!("refuter can force {x} to end in {ends}")
        }
        (Player::Refuter, Some(ends)) if has_choice(winner) => format!("{x} can end in {ends}"),
        (Player::Refuter, Some(ends)) => format!("{x} ends in {ends}"),
    }
}

/// `lead: X as in #1, then Y as in #2; end.`
fn sentence(lead: &str, calls: impl Iterator<Item = String>, end: Option<String>) -> String {
    let mut calls: Vec<_> = calls.take(MOST_CALLS + 1).collect();
    if let Some(last) = calls.get_mut(MOST_CALLS) {
        *last = "the others".to_owned();
    }
    let calls = (!calls.is_empty()).then(|| calls.join(", then "));
    let parts: Vec<_> = calls.into_iter().chain(end).collect();
    if parts.is_empty() { format!("{lead}.") } else { format!("{lead}: {}.", parts.join("; ")) }
}
