//! A function's summary as a contract: called like this, a player can force these results.
//!
//! Each statement about forcing is a question to the solver, about the function's non-terminal in
//! a game that accepts other states.

use std::sync::Arc;

use crate::analysis::call_results;
use crate::budget::{Budget, Exhausted};
use crate::game::{
    Game, Player, Position, Stack, State, StateSet, capitalised, listed, spell_runs,
};
use crate::program::{Cause, Kind, Machine, Variable, compiled};
use crate::solve::{Cores, Oracle};

/// With more results than this, only the first are asked about one by one.
const MOST_RESULTS: usize = 12;

/// The contract of a call on the machine's stack, from 0 for the innermost, in sentences.
pub(crate) fn contract(
    game: &Game,
    machine: &Machine,
    frame: usize,
    budget: &Budget,
) -> Result<Vec<String>, Exhausted> {
    let call = Call { game, entry: machine.call(frame) };
    let mut sentences = vec![call.heading()];
    match call.position() {
        Some(position) => sentences.extend(call.terms(&position, budget)?),
        None => sentences.push(call.only_result(budget)?),
    }
    Ok(sentences)
}

struct Call<'g> {
    game: &'g Game,
    entry: Machine,
}

impl Call<'_> {
    fn arguments(&self) -> Vec<Variable> {
        self.entry.frames().flat_map(|frame| frame.locals).collect()
    }

    fn heading(&self) -> String {
        let program = self.entry.program();
        let arguments = Variable::list(&self.arguments());
        let mut given: Vec<_> = self.entry.globals().iter().map(Variable::to_string).collect();
        given.extend(
            program.events_in(self.entry.world()).map(|it| format!("the language in {it}")),
        );
        let with = if given.is_empty() { "" } else { " with " };
        let name = &program.function_at(self.entry.pc()).name;
        format!(
            "Called as {name}({arguments}){with}{}:",
            listed(given.into_iter(), 8, "and", "more")
        )
    }

    /// The call alone as a position; `None` if the function makes no choices.
    fn position(&self) -> Option<Position> {
        let arguments = Vec::from_iter(self.arguments().into_iter().flat_map(|it| it.values));
        let compiled = compiled(self.game);
        let (program, space) = (&compiled.program, &compiled.space);
        program.function_at(self.entry.pc()).chooses.then_some(())?;
        let (_, place, state) = space.nodes().find(|&(_, place, state)| {
            space.places.pc(place) == self.entry.pc()
                && space.states.get(state.index()) == self.entry.world()
                && (space.places.locals(program, place).iter())
                    .all(|(local, raw)| arguments[local.slot].raw() == *raw)
        })?;
        let mut rest = Stack::default();
        rest.push(place.symbol());
        Some(Position::from_parts(Stack::default(), StateSet::from_iter([state]), rest))
    }

    fn only_result(&self, budget: &Budget) -> Result<String, Exhausted> {
        let mut machine = self.entry.clone();
        machine.run(budget)?;
        let end = machine.end().expect("the function makes no choices");
        Ok(match end.cause {
            Cause::Returned { .. } => {
                format!(
                    "Nobody has a choice. Its result: {}.",
                    self.result(machine.world(), machine.returned())
                )
            }
            _ => format!(
                "Nobody has a choice, and {} wins on line {}. {end}",
                end.winner(),
                end.line
            ),
        })
    }

    /// The value, and what is not as it was at the call.
    fn result(&self, world: &[u64], returned: i64) -> String {
        let (program, before) = (self.entry.program(), self.entry.globals());
        let declared = program.function_at(self.entry.pc()).result;
        let mut parts = Vec::from_iter(
            declared.map(|it| format!("returns {}", program.spell(it.kind, returned))),
        );
        let changed =
            program.globals_in(world).into_iter().zip(before).filter(|(now, was)| now != was);
        parts.extend(changed.map(|(now, _)| now.to_string()));
        let events = program
            .events_in(world)
            .filter(|now| Some(now) != program.events_in(self.entry.world()).as_ref());
        parts.extend(events.map(|it| format!("the language in {it}")));
        if parts.is_empty() { "no change".to_owned() } else { parts.join(", ") }
    }

    fn returned(&self, state: State) -> i64 {
        let words = compiled(self.game).space.states.get(state.index());
        words.get(self.entry.world().len()).map_or(0, |it| it.cast_signed())
    }

    fn spell(&self, results: &[State], conjunction: &str) -> String {
        let words = |state: State| compiled(self.game).space.states.get(state.index());
        let declared = self.entry.program().function_at(self.entry.pc()).result;
        let is_pure = results.iter().all(|&state| words(state).starts_with(self.entry.world()));
        if is_pure && results.len() > 2 && declared.is_some_and(|it| it.kind == Kind::Number) {
            let numbers = Vec::from_iter(results.iter().map(|&state| self.returned(state)));
            return format!("⟨returns {}⟩", spell_runs(&numbers));
        }
        let spelled =
            results.iter().map(|&it| format!("⟨{}⟩", self.result(words(it), self.returned(it))));
        listed(spelled, MOST_RESULTS, conjunction, "others")
    }

    fn terms(&self, position: &Position, budget: &Budget) -> Result<Vec<String>, Exhausted> {
        let forces = |player, results: &[State]| self.forces(player, results, position, budget);
        if forces(Player::Refuter, &[])? {
            return Ok(vec!["Refuter can force her win before it returns.".to_owned()]);
        }
        let compiled = compiled(self.game);
        let first = compiled.node(position).expect("the position is that of a node");
        let mut results = call_results(&compiled.space, first, &mut budget.meter())?;
        results.sort_by_key(|&state| self.returned(state));
        let mut sentences = vec![match results.is_empty() {
            true => "It never returns.".to_owned(),
            false => format!("Its results are {}.", self.spell(&results, "and")),
        }];
        if forces(Player::Prover, &[])? {
            sentences.push("Prover can win without its ever returning.".to_owned());
            return Ok(sentences);
        }
        for player in [Player::Refuter, Player::Prover] {
            let mut singles = Vec::new();
            for &result in results.iter().take(MOST_RESULTS) {
                singles.extend(forces(player, &[result])?.then_some(result));
            }
            let forced = match singles[..] {
                [] => least_set(&results, |set| forces(player, set))?.map(|set| {
                    match set == results {
                        true => "cannot rule out any of them".to_owned(),
                        false => format!("can narrow them down to {}", self.spell(&set, "and")),
                    }
                }),
                [_] => Some(format!("can force {}", self.spell(&singles, "and"))),
                _ if singles == results => Some("can force whichever she likes".to_owned()),
                _ => Some(format!(
                    "can force whichever she likes of {}",
                    self.spell(&singles, "and")
                )),
            };
            sentences.extend(forced.map(|forced| format!("{} {forced}.", capitalised(player))));
        }
        if sentences.len() > 1 {
            sentences
                .push("A player who wins the play within the call needs no result.".to_owned());
        }
        Ok(sentences)
    }

    /// Whether `player` wins the call if `results` count as her wins, and all others as losses.
    fn forces(
        &self,
        player: Player,
        results: &[State],
        position: &Position,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let (automaton, worlds) = (&self.game.automaton, compiled(self.game).space.states.len());
        let chosen = StateSet::from_iter(results.iter().copied());
        let accepts = |state: &State| match state.index() < worlds {
            true => chosen.contains(*state) == (player == Player::Prover),
            false => automaton.accepting().contains(*state),
        };
        budget.meter().spend(8 * automaton.transitions().len())?;
        let accepting = StateSet::from_iter(automaton.states().filter(accepts));
        let automaton = automaton.with(accepting, automaton.transitions().to_vec());
        let game =
            Game { automaton: automaton.expect("there are no empty moves"), ..self.game.clone() };
        Ok(Oracle::new(Arc::new(game), Cores::One).winner(position, budget)? == player)
    }
}

/// A part of `results` that suffices and has none to spare, if there are few enough to try.
fn least_set(
    results: &[State],
    suffices: impl Fn(&[State]) -> Result<bool, Exhausted>,
) -> Result<Option<Vec<State>>, Exhausted> {
    if results.len() > 4 * MOST_RESULTS || !suffices(results)? {
        return Ok(None);
    }
    let mut set = results.to_vec();
    for at in (0..set.len()).rev() {
        let spared = set.remove(at);
        if !suffices(&set)? {
            set.insert(at, spared);
        }
    }
    Ok(Some(set))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::tests::compiled;

    #[test]
    fn a_contract_says_who_can_force_which_results() {
        let terms = |body: &str| {
            let game = compiled(&format!(
                "var g: 0..=3 = 0; fn f(n: 0..=3) -> 0..=3 {{ {body} }} fn main() {{ f(1); }}"
            ));
            let mut machine = Machine::start(game.program().unwrap());
            machine.step();
            let sentences = contract(&game, &machine, 0, &Budget::new()).unwrap();
            assert_eq!(sentences[0], "Called as f(n = 1) with g = 0:");
            sentences[1..].join(" ")
        };
        assert_eq!(
            terms("g = 2; return n + g;"),
            "Nobody has a choice. Its result: returns 3, g = 2."
        );
        assert_eq!(
            terms("refuter x: 0..=3; return x + n;"),
            "Refuter can force her win before it returns."
        );
        let nested = terms("refuter { return n; } or { if n == 3 { return 0; } return f(n + 1); }");
        assert!(nested.starts_with("Its results are ⟨returns 0..=3⟩."), "{nested}");
        assert!(
            terms("prover x: 0..=2; return 3 - x;").starts_with("Its results are ⟨returns 1..=3⟩.")
        );
        assert_eq!(
            terms("prover x: 0..=1; return x + n;"),
            "Its results are ⟨returns 1⟩ and ⟨returns 2⟩. \
        Refuter cannot rule out any of them. Prover can force whichever she likes. \
        A player who wins the play within the call needs no result."
        );
    }
}
