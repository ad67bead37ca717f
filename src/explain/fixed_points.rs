//! The nested fixed points in words. Formulas stand between backticks.

use crate::analysis::Positions;
use crate::analysis::fixed_points::FixedPoints;
use crate::game::counted;

/// Z is the outermost set, then come Y and X.
pub(crate) fn name(set: usize) -> String {
    "ZYXWVUTS".get(set..=set).map_or_else(|| format!("Z{set}"), str::to_owned)
}

/// The equation, and a sentence for each set.
pub(crate) fn definition(found: &FixedPoints) -> Vec<String> {
    let sets = 0..found.priorities.len();
    let binder = |set| format!("{}{}.", if found.is_greatest(set) { "ν" } else { "μ" }, name(set));
    let binders = Vec::from_iter(sets.clone().map(binder)).join(" ");
    let names = Vec::from_iter(sets.clone().map(name)).join(", ");
    let meaning = |set: usize| {
        let (start, fate) = match found.is_greatest(set) {
            true => ("shrinks from all positions", "may go on for ever"),
            false => ("grows from none", "must come to an end"),
        };
        let moves = match found.priorities[..] {
            [_] => "the play".to_owned(),
            _ => format!("moves of priority {}", found.priorities[set]),
        };
        let unless = if set > 0 && !found.is_greatest(set) { ", or be outranked" } else { "" };
        format!("`{}` {start}: {moves} {fate}{unless}.", name(set))
    };
    let into = if sets.len() == 1 { "Z" } else { "the set of its priority" };
    let equation = format!(
        "Prover wins `{binders} Pre({names})`: where she has won, or can force the next move into \
         {into}."
    );
    [equation].into_iter().chain(sets.map(meaning)).collect()
}

pub(crate) fn conclusion(found: &FixedPoints, positions: &Positions) -> String {
    let Some(region) = found.region() else {
        return format!("Only the first {} are shown.", counted(found.rounds.len(), "round"));
    };
    let here = if region.contains(0) { "with this one: prover" } else { "not this one: refuter" };
    let beyond = match positions.is_complete {
        true => "",
        false => " Where the graph stops, the solver's verdicts stand in for the moves.",
    };
    format!("`Z` ends at {}, {here} wins.{beyond}", counted(region.count_ones(..), "position"))
}
