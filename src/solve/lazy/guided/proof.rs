//! Prover's proof from a walk that has closed: a claim for each call, and one that joins them
//! wherever a stop makes several.

use super::walk::{CallId, StopId, StopKind, Walk};
use crate::budget::{Exhausted, Meter};
use crate::game::{Goal, Player, SetId, StateSet, StateSets};
use crate::solve::lazy::table::Table;
use crate::solve::proof::{Draft, Statement, Subject};
use crate::solve::{Proof, Reading};

/// The calls that a claim is about, all of one non-terminal.
type Topic = Vec<CallId>;

pub(super) fn extract(
    walk: &Walk,
    table: &Table,
    sets: &StateSets,
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let game = table.game();
    // A set covers those with more states, or else those that miss all the states which it lacks.
    let reading = match game.goal {
        Goal::Reject => Reading::ContainsOne,
        Goal::Accept | Goal::Terminate => Reading::MissesOne,
    };
    let listed = |id: SetId| -> StateSet {
        match reading {
            Reading::ContainsOne => sets.get(id).clone(),
            _ => game.automaton.states().filter(|&q| !sets.get(id).contains(q)).collect(),
        }
    };
    let start = cite(walk, walk.calls[0].rules[0].1);
    Draft::new(reading).close(
        game,
        table.attractor(),
        Player::Prover,
        start,
        meter,
        |draft, topic, meter| {
            let calls = topic.iter().map(|id| &walk.calls[id.index()]);
            let from = Vec::from_iter(calls.clone().map(|call| call.states));
            let exits = calls.clone().flat_map(|call| &walk.stops[call.end.index()].arrived);
            let to = Vec::from_iter(exits.map(|&(_, states)| states));
            meter.spend(32 * (from.len() + to.len()))?;
            let [from, to] = [from, to].map(|ids| {
                let sets = ids.into_iter().map(|id| draft.set(listed(id))).collect();
                draft.condition(sets)
            });
            let first = &walk.calls[topic[0].index()];
            let statement = Statement::new(first.symbol.expect("nothing calls the form"), from, to);
            Ok(match topic[..] {
                [_] => {
                    let rules = first.rules.iter().map(|&(rule, stop)| (rule, cite(walk, stop)));
                    Statement { rules: Some(rules.collect()), ..statement }
                }
                _ => Statement { extends: topic.iter().map(|&id| vec![id]).collect(), ..statement },
            })
        },
    )
}

/// The calls made at each stop from `stop` to the end of its rule.
fn cite(walk: &Walk, mut stop: StopId) -> Vec<Subject<Topic>> {
    let mut cited = Vec::new();
    while let StopKind::Before { callee: (x, _), next, .. } = walk.stops[stop.index()].kind {
        let mut calls = walk.stops[stop.index()].calls.to_vec();
        calls.sort_unstable();
        cited.push(if calls.is_empty() { Subject::Unreached(x) } else { Subject::Own(calls) });
        stop = next;
    }
    cited
}
