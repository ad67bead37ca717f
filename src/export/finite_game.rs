//! The finite game of Walukiewicz's reduction, with its attractor, as Graphviz.

use indexmap::IndexSet;

use super::dot::{Digraph, quoted};
use super::graphs::shape;
use crate::game::{Game, Goal, Player, SetId};
use crate::solve::walukiewicz::{Duty, FiniteGame, Vertex, VertexId};

const LEGEND: &str = "\nellipse: refuter moves    box: prover moves    no frame: the play is over\n\
    shaded: refuter's attractor, with her moves to win    bold: a move that brings her closer\n\
    dotted: an effect that she does not propose, since she would lose after it";

pub(crate) fn dot(game: &Game, finite: &FiniteGame) -> String {
    let (arena, moves) = (&finite.arena, finite.arena.moves_to_win());
    let labels = Labels { game, finite };
    let mut graph = Digraph::new("finite_game", &format!("label={}", quoted(LEGEND)));
    graph.entry(0);
    let (mut shown, mut done) = (IndexSet::from([VertexId::new(0)]), 0);
    while let Some(&id) = shown.get_index(done) {
        done += 1;
        shown.extend(arena.successors(id));
        for &(effect, next) in finite.left_out(id) {
            shown.insert(next);
            graph.edge(id.index(), next.index(), &labels.set(effect), "style=dotted");
        }
        let vertex = arena.vertex(id);
        let is_over = matches!(vertex, Vertex::Propose(place, _) if finite.form(place).is_empty());
        let (mut label, mut look) =
            (labels.vertex(vertex), shape((!is_over).then(|| arena.owner(id))).to_owned());
        match moves[id.index()] {
            _ if is_over => label += &format!("\n{} wins", arena.owner(id).opponent()),
            Some(count) => label += &format!("\nwins in {count}"),
            None if arena.successors(id).is_empty() => label += "\nnothing to propose",
            None => {}
        }
        if moves[id.index()].is_some() {
            look += ", style=filled, fillcolor=\"#f8d7c8\"";
        }
        graph.node(id.index(), &label, &look);
        for (at, next) in arena.successors(id).iter().enumerate() {
            let is_closer = moves[next.index()].is_some_and(|left| Some(left) < moves[id.index()]);
            let is_bold = is_closer && arena.owner(id) == Player::Refuter;
            let label = format!(" {} ", labels.edge(vertex, at));
            graph.edge(id.index(), next.index(), &label, if is_bold { "style=bold" } else { "" });
        }
    }
    graph.finish()
}

struct Labels<'a> {
    game: &'a Game,
    finite: &'a FiniteGame<'a>,
}

impl Labels<'_> {
    fn vertex(&self, vertex: Vertex) -> String {
        let (states, form, duty) = match vertex {
            Vertex::Answer(place, _, proposal) => {
                let x = self.game.spell(self.finite.form(place)[0]);
                return format!("\"{x} ends{}\"", self.ending(Some(proposal)));
            }
            Vertex::Propose(place, duty) => (place.states, self.finite.form(place), duty),
            Vertex::Check(states, x, proposal) => {
                let (x, ending) = (self.game.spell_non_terminal(x), self.ending(Some(proposal)));
                return format!("{}pick a rule of {x}\nto end{ending}", self.at(states));
            }
        };
        format!("{}{}\nto end{}", self.at(states), self.game.spell_form(&form), self.ending(duty))
    }

    fn edge(&self, from: Vertex, at: usize) -> String {
        match (from, at) {
            (Vertex::Propose(..), _) => "propose".to_owned(),
            (Vertex::Answer(..), 0) => "check".to_owned(),
            (Vertex::Answer(_, _, proposal), _) => {
                format!("accept {}", self.set(self.finite.proposal(proposal)[at - 1]))
            }
            (Vertex::Check(_, x, _), _) => self.game.spell_rule_briefly(x, at),
        }
    }

    /// Under the goal `Terminate` the states do not matter, and are not shown.
    fn set(&self, id: SetId) -> String {
        match self.game.goal {
            Goal::Terminate => String::new(),
            Goal::Reject | Goal::Accept => self.game.spell_states_briefly(self.finite.states(id)),
        }
    }

    fn at(&self, id: SetId) -> String {
        Some(self.set(id)).filter(|set| !set.is_empty()).map_or_else(String::new, |set| set + " · ")
    }

    fn ending(&self, duty: Duty) -> String {
        match (duty, self.game.goal) {
            (_, Goal::Terminate) => String::new(),
            (None, Goal::Reject) => " rejected".to_owned(),
            (None, Goal::Accept) => " accepted".to_owned(),
            (Some(proposal), _) => {
                let sets = self.finite.proposal(proposal).iter().map(|&set| self.set(set));
                format!(" in {}", sets.collect::<Vec<_>>().join(" or "))
            }
        }
    }
}
