//! What the tables of approximants share, in text, Markdown and LaTeX.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use crate::algebra::{Formula, NamedBox};
use crate::game::{Goal, NonTerminal, counted};
use crate::solve::formulas::{Approximants, Reduction};

/// Room for a gap between columns, and for a mark.
const PADDING: usize = 4;
/// Formulas reach millions of boxes and boxes millions of pairs, which nobody reads and TeX
/// cannot hold.
const LARGEST_SPELLED: usize = 500;

/// What stands in for a formula that is too large to spell out.
pub(crate) fn outline(formula: &Formula) -> Option<String> {
    let clauses = counted(formula.clauses().len(), "clause");
    let boxes = formula.boxes().len();
    (formula.size() > LARGEST_SPELLED)
        .then(|| format!("{clauses} over {boxes} boxes, too large to print"))
}

/// What stands in for a box with too many pairs to list.
pub(crate) fn box_outline(named: &NamedBox) -> Option<String> {
    let count = named.relation().len();
    (count > LARGEST_SPELLED).then(|| format!("{count} pairs, too many to print"))
}

/// The boxes of the formulas that are spelled out, short words first.
pub(crate) fn spelled_boxes(approximants: &Approximants) -> Vec<NamedBox> {
    let mut distinct = FxHashSet::default();
    for (_, _, formula) in
        approximants.changes().filter(|change| change.2.size() <= LARGEST_SPELLED)
    {
        distinct.extend(formula.boxes().iter().cloned());
    }
    let mut boxes = Vec::from_iter(distinct);
    boxes.sort_by(NamedBox::by_name);
    boxes
}

/// Each non-terminal with its formula in every round, if that table is at most `width` characters
/// wide. Otherwise the caller lists [`Approximants::changes`], which also stays linear in size.
pub(crate) fn grid(
    approximants: &Approximants,
    width: usize,
) -> Option<Vec<(NonTerminal, Vec<Formula>)>> {
    let game = approximants.game();
    let mut rows: Vec<_> = game.grammar.non_terminals().map(|x| (x, Vec::new())).collect();
    let mut used = PADDING + rows.iter().map(|&(x, _)| game.spell_non_terminal(x).width()).max()?;
    for round in 0..=approximants.last_round() {
        let mut widest = 0;
        for (x, formulas) in &mut rows {
            let formula = approximants.formula(round, *x);
            let text = (formula.size() < width.min(LARGEST_SPELLED))
                .then(|| marked(&formula, game.goal))?;
            widest = widest.max(text.width());
            formulas.push(formula);
        }
        used += widest + PADDING - 1;
        if used > width {
            return None;
        }
    }
    Some(rows)
}

/// Whether a table marks this box. With the goal `Terminate` that would say nothing.
pub(crate) fn is_marked(named: &NamedBox, goal: Goal) -> bool {
    named.meets_goal() && goal != Goal::Terminate
}

/// The mark of the boxes that refuter is after, and what they are called.
pub(crate) fn legend(goal: Goal) -> Option<(&'static str, &'static str)> {
    match goal {
        Goal::Reject => Some(("✗", "rejecting")),
        Goal::Accept => Some(("✓", "accepting")),
        Goal::Terminate => None,
    }
}

pub(crate) fn mark(named: &NamedBox, goal: Goal) -> &'static str {
    legend(goal).filter(|_| named.meets_goal()).map_or("", |(mark, _)| mark)
}

/// `[ε] ∨ [b]✗`.
pub(crate) fn marked(formula: &Formula, goal: Goal) -> String {
    formula.spell(["false", " ∧ ", " ∨ "], |named| marked_box(named, goal))
}

pub(crate) fn marked_box(named: &NamedBox, goal: Goal) -> String {
    format!("{named}{}", mark(named, goal))
}

/// Which approximants these are, and whether they reach the fixed point.
pub(crate) fn caption(approximants: &Approximants) -> String {
    let kind = match approximants.reduction() {
        Reduction::Exact => "Approximants",
        Reduction::Subsumed => "Approximants without subsumed boxes",
    };
    let last = approximants.last_round();
    if approximants.is_complete() {
        format!("{kind}; round {last} is the fixed point.")
    } else {
        format!("{kind} up to round {last}, where the iteration was stopped.")
    }
}
