//! What the tables of approximants share, in text, Markdown and LaTeX.

use rustc_hash::{FxHashMap, FxHashSet};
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

/// The boxes of the formulas that are spelled out, as often as they come.
fn spelled(approximants: &Approximants) -> impl Iterator<Item = NamedBox> {
    let formulas = approximants.changes().map(|(.., formula)| formula);
    formulas.filter(|it| it.size() <= LARGEST_SPELLED).flat_map(|it| it.boxes().to_vec())
}

/// The boxes of the formulas that are spelled out, each as it is shown first.
pub(crate) fn spelled_boxes(approximants: &Approximants) -> Vec<NamedBox> {
    let mut boxes = Vec::from_iter(FxHashSet::from_iter(spelled(approximants)));
    boxes.sort_by(NamedBox::by_name);
    boxes
}

/// Each non-terminal with its formula in every round, if that table is at most `width` characters
/// wide. Otherwise the caller lists [`Approximants::changes`], which also stays linear in size.
pub(crate) fn grid(
    approximants: &Approximants,
    width: usize,
) -> Option<Vec<(NonTerminal, Vec<Formula>)>> {
    let (game, notation) = (approximants.game(), Notation::of(approximants));
    let mut rows: Vec<_> = game.grammar.non_terminals().map(|x| (x, Vec::new())).collect();
    let mut used = PADDING + rows.iter().map(|&(x, _)| game.spell_non_terminal(x).width()).max()?;
    for round in 0..=approximants.last_round() {
        let mut widest = 0;
        for (x, formulas) in &mut rows {
            let formula = approximants.formula(round, *x);
            let text = (formula.size() < width.min(LARGEST_SPELLED))
                .then(|| notation.formula(&formula))?;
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

/// How the boxes of one table are written.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    goal: Goal,
    /// The words alone would not tell which boxes are equal.
    pub(crate) is_numbered: bool,
}

impl Notation {
    pub(crate) fn of(approximants: &Approximants) -> Self {
        let mut labels = FxHashMap::default();
        let is_numbered = spelled(approximants).any(|named| {
            let label = named.label().to_owned();
            !named.is_spelled_out() || *labels.entry(named).or_insert(label.clone()) != label
        });
        Notation { goal: approximants.game().goal, is_numbered }
    }

    /// What follows the label of a box: its number, and the mark of those that refuter is after.
    pub(crate) fn suffix(self, named: &NamedBox) -> String {
        let mark = legend(self.goal).filter(|_| named.meets_goal()).map_or("", |(mark, _)| mark);
        if self.is_numbered { named.tag() + mark } else { mark.to_owned() }
    }

    pub(crate) fn named_box(self, named: &NamedBox) -> String {
        format!("{named}{}", self.suffix(named))
    }

    /// `[ε] ∨ [b]✗`.
    pub(crate) fn formula(self, formula: &Formula) -> String {
        formula.spell(["false", " ∧ ", " ∨ "], |named| self.named_box(named))
    }
}

/// Which approximants these are, and whether they reach the fixed point.
pub(crate) fn caption(approximants: &Approximants) -> String {
    let kind = match approximants.reduction() {
        Reduction::Exact => "Approximants",
        Reduction::Subsumed => "Approximants without subsumed boxes",
    };
    let last = approximants.last_round();
    let numbers = match Notation::of(approximants).is_numbered {
        true => " Boxes with the same number are equal.",
        false => "",
    };
    if approximants.is_complete() {
        format!("{kind}; round {last} is the fixed point.{numbers}")
    } else {
        format!("{kind} up to round {last}, where the iteration was stopped.{numbers}")
    }
}
