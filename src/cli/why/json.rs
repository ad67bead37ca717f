//! The findings as JSON.

use serde_json::{Number, Value, json};

use super::findings::Findings;
use super::outline::Outline;
use crate::analysis::{Line, PlayTrace};
use crate::board::{self, Board, Turn};
use crate::explain::goal::{atom, event_name};
use crate::game::edit::Edit;
use crate::game::ensure::{Atom, Moment};
use crate::game::{Game, Label, NonTerminal, Player, Symbol};

/// Every node repeats its form, so a long one would make the output quadratic.
const LONGEST_FORM_PRINTED: usize = 1000;
const LONGEST_WORD_PRINTED: usize = 10_000;

pub(super) fn report(board: &dyn Board, found: &Findings) -> Value {
    let Findings { winner, explanation, answer, flips, .. } = found;
    let distance = explanation.as_ref().and_then(|it| it.distance.as_ref());
    let edit = |edit: &board::Edit| {
        let named = board.rules().zip(edit.of_rules());
        let mut fields = named.map_or(json!({}), |(game, edit)| edit_to_json(game, edit));
        fields["text"] = board.describe_edit(edit).into();
        fields
    };
    let mut report = json!({
        "winner": winner,
        "moves_to_win": distance.and_then(|it| it.moves.to_string().parse::<Number>().ok()),
        "exact": explanation.is_some() && distance.is_none_or(|it| it.exact),
        "summary": explanation.as_ref().map(|it| it.overview().opening()).unwrap_or_default(),
        "answer": answer,
        "edits": flips.as_ref().map(|it| Vec::from_iter(it.edits.iter().map(edit))),
        "edits_undecided": flips.as_ref().map(|it| it.undecided),
    });
    let line = explanation.as_ref().and_then(|it| it.line.as_ref());
    let line = line.filter(|line| line.winner == Player::Refuter);
    let more = match board.rules() {
        Some(game) => of_rules(game, found),
        None => of_program(line, explanation.as_ref().map(|it| it.never_ends)),
    };
    if let (Value::Object(report), Value::Object(more)) = (&mut report, more) {
        report.extend(more);
    }
    if board.ensure().is_some() {
        let trace = explanation.as_ref().and_then(|it| it.trace.as_ref());
        report["lasso"] = line.zip(trace).map(|(line, trace)| lasso(&line.last, trace)).into();
    }
    report
}

fn of_rules(game: &Game, Findings { explanation, outline, needed, .. }: &Findings) -> Value {
    let rules = needed.as_ref().map(|it| it.rules.iter().map(|&(x, at)| rule_to_json(game, x, at)));
    let word = explanation.as_ref().and_then(|it| it.word.as_deref());
    let name = |&letter| game.grammar.name(Symbol::Letter(letter));
    let letters = word.filter(|word| word.len() <= LONGEST_WORD_PRINTED);
    json!({
        "syntax": game.syntax(),
        "not_modelled": game.not_modelled(),
        "word": letters.map(|word| Vec::from_iter(word.iter().map(name))),
        "text": word.and_then(|word| game.text(word)),
        "tree": outline.as_ref().map(|outline| tree_to_json(game, outline)),
        "rows_left_out": outline.as_ref().map(Outline::all_left_out),
        "needed_rules": rules.map(Vec::from_iter),
        "needed_rules_minimal": needed.as_ref().map(|it| it.is_minimal),
    })
}

/// `line` is refuter's win.
fn of_program(line: Option<&Line>, never_ends: Option<bool>) -> Value {
    let choice = |(turn, option): &(Turn, usize)| {
        let line = turn.machine().map(|it| it.line());
        json!({"turn": turn.player(), "line": line, "option": turn.label(*option)})
    };
    let last = line.and_then(|it| it.last.machine()).filter(|it| it.end().is_some());
    let end = last.and_then(|it| it.end());
    json!({
        "word": last.map(|machine| machine.events(usize::MAX)),
        "choices": Vec::from_iter(line.iter().flat_map(|it| &it.moves).map(choice)),
        "end": end.map(|end| json!({"line": end.line, "reason": end.to_string()})),
        "never_ends": never_ends,
    })
}

/// A program's moment may have no event, and has the conditions that hold beside it.
fn lasso(turn: &Turn, trace: &PlayTrace) -> Value {
    let each = |told: &dyn Fn(&Moment) -> Value| {
        let [stem, cycle] = [trace.lasso().stem, trace.lasso().cycle];
        json!({"stem": Value::from_iter(stem.iter().map(told)), "loop": Value::from_iter(cycle.iter().map(told))})
    };
    let mut lasso = each(&|moment| event_name(turn, moment.event).into());
    if turn.machine().is_some_and(|it| !it.program().conditions.is_empty()) {
        lasso["conditions"] = each(&|moment| {
            moment.conditions.ones().map(|at| atom(turn, Atom::Condition(at))).collect()
        });
    }
    lasso
}

fn tree_to_json(game: &Game, Outline { node, children, .. }: &Outline) -> Value {
    let position = node.position.as_ref().filter(|it| it.len() <= LONGEST_FORM_PRINTED);
    let form = position.map(|position| game.grammar.names_of(&position.form()));
    let mut tree = json!({"text": node.text, "form": form});
    // `json!` would copy the subtrees.
    tree["children"] = children.iter().map(|child| tree_to_json(game, child)).collect();
    tree
}

fn rule_to_json(game: &Game, x: NonTerminal, rule: usize) -> Value {
    let (name, rhs) = (game.grammar.name(Symbol::NonTerminal(x)), &game.grammar.rules(x)[rule]);
    let mut fields =
        json!({"nonterminal": name, "rule": rule + 1, "rhs": game.grammar.names_of(rhs)});
    if let Some(line) = game.line(x, Some(rule)) {
        fields["line"] = line.into();
    }
    fields
}

fn edit_to_json(game: &Game, edit: Edit) -> Value {
    let automaton = &game.automaton;
    let (kind, mut fields) = match edit {
        Edit::DropRule(x, rule) => ("drop_rule", rule_to_json(game, x, rule)),
        Edit::SwapOwner(x) => {
            ("swap_owner", json!({"nonterminal": game.grammar.name(Symbol::NonTerminal(x))}))
        }
        Edit::ToggleAccepting(state) => {
            ("toggle_accepting", json!({"state": automaton.name(state)}))
        }
        Edit::DropTransition(at) => {
            let it = automaton.transitions()[at];
            let letter = match it.label {
                Label::Letter(letter) => Some(game.grammar.name(Symbol::Letter(letter))),
                Label::Empty => None,
                Label::Others => Some("_"),
            };
            let (source, target) = (automaton.name(it.source), automaton.name(it.target));
            ("drop_transition", json!({"source": source, "letter": letter, "target": target}))
        }
    };
    fields["edit"] = kind.into();
    fields
}
