//! The edits of a board with an arena that say something about its winner.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::what_if::edited_winner;
use super::{Analysis, Line};
use crate::board::{Board, Edit, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::edit::Edit as GameEdit;
use crate::game::{NonTerminal, Player};
use crate::program::code::{Array, Expr, Pc};
use crate::program::syntax::Operator;
use crate::program::{Edit as ProgramEdit, Program};

/// The effort for one narrower game, and how many are tried.
const STEPS_EACH: u64 = 1 << 22;
const MOST_TRIED: usize = 64;

/// The edits that are worth telling if they change the winner of `line`. To hand a choice to the
/// other player nearly always does, and so says nothing.
pub(crate) fn telling_edits(board: &dyn Board, line: &Line) -> Vec<Edit> {
    let moves = line.moves.iter().filter(|(turn, _)| turn.player() == Some(line.winner));
    let Some(program) = board.program() else {
        let choices = moves.rev().filter(|(turn, _)| turn.option_count() > 1);
        let rules = choices.filter_map(|(turn, rule)| Some((turn.form()?.1.leftmost()?, *rule)));
        let rules = indexmap::IndexSet::<_>::from_iter(rules);
        return rules
            .into_iter()
            .map(|(x, rule)| Edit::Game(GameEdit::DropRule(x, rule)))
            .collect();
    };
    let labels = labels(program);
    let mut edits = program.possible_edits();
    edits.retain(|edit| matches!(edit, ProgramEdit::Set(it) if !labels.contains(&*it.name)));
    // An input with two values, which refuter's win needs just once.
    let mut inputs = IndexMap::<_, Vec<_>>::new();
    for (turn, option) in moves.filter(|_| line.winner == Player::Refuter) {
        if let Some(choice) = turn.machine().and_then(|it| it.choice()) {
            inputs
                .entry(choice.id)
                .or_default()
                .push(choice.options.get(1 - option.min(&1)).copied());
        }
    }
    let fixes = inputs.into_iter().rev().filter_map(|(id, others)| match others[..] {
        [Some(other)] if program.choices[id.index()].options.count() == 2 => {
            Some(ProgramEdit::Fix(id, other))
        }
        _ => None,
    });
    edits.into_iter().chain(fixes.take(2)).map(Edit::Program).collect()
}

/// The constants that only name the values of a variable, as `EMPTY` and `WHITE` do for a cell. Each
/// is compared with a variable that another constant is compared with too.
fn labels(program: &Program) -> FxHashSet<&str> {
    let mut compared = FxHashMap::<_, FxHashSet<_>>::default();
    let mut note = |variable: &Expr, value: &Expr| {
        let variable = match *variable {
            Expr::Local { local, .. } => Array::Local(local),
            Expr::Global(global) => Array::Global(global),
            Expr::Cell(array, _) => array,
            _ => return,
        };
        if let Expr::Constant { constant, .. } = *value {
            compared.entry(variable).or_default().insert(&*program.constants[constant].name);
        }
    };
    for expr in (0..program.code.len()).flat_map(|at| program.expressions_at(Pc::new(at))) {
        expr.walk(&mut |expr| {
            if let Expr::Chain(left, rest) = expr
                && let [(Operator::Equal | Operator::Unequal, right)] = &rest[..]
            {
                note(left, right);
                note(right, left);
            }
        });
    }
    compared.into_values().filter(|constants| constants.len() > 1).flatten().collect()
}

/// Non-terminals of prover's, each with one rule that she can always play, and the game in which
/// they have no other.
pub(crate) struct FixedRules {
    pub(crate) rules: Vec<(NonTerminal, usize)>,
    pub(crate) analysis: Analysis,
    pub(crate) turn: Turn,
}

/// Prover wins `turn`. `None` for a program.
pub(crate) fn fixed_rules(
    board: &dyn Board,
    turn: &Turn,
    budget: &Budget,
) -> Result<Option<FixedRules>, Exhausted> {
    let Some((game, position)) = turn.form() else { return Ok(None) };
    let (grammar, form) = (&game.grammar, game.write_form(&position.form()));
    let (mut rules, mut edits, mut tried) = (Vec::new(), Vec::new(), 0);
    for x in grammar.reachable_from(&position.rest_form()) {
        let count = grammar.rules(x).len();
        for kept in (0..count).filter(|_| count > 1 && grammar.owner(x) == Player::Prover) {
            tried += 1;
            if tried > MOST_TRIED {
                break;
            }
            let dropped = (0..count)
                .filter(|&rule| rule != kept)
                .map(|rule| Edit::Game(GameEdit::DropRule(x, rule)));
            let more = Vec::from_iter(edits.iter().cloned().chain(dropped));
            let solve = |part: &Budget| edited_winner(board, &more, Some(&form), part);
            if budget.attempt(STEPS_EACH, solve)? == Some(Some(Player::Prover)) {
                rules.push((x, kept));
                edits = more;
                break;
            }
        }
    }
    let Ok(narrowed) = board.edited(&edits) else { return Ok(None) };
    let turn = narrowed.start_from(&form, budget)?;
    Ok(turn.map(|turn| FixedRules { rules, analysis: Analysis::new(narrowed), turn }))
}
