//! The findings as JSON.

use serde_json::{Number, Value, json};

use super::{Findings, Outline};
use crate::game::edit::Edit;
use crate::game::{Game, Label, NonTerminal, Symbol};

/// Every node repeats its form, so a long one would make the output quadratic.
const LONGEST_FORM_PRINTED: usize = 1000;
const LONGEST_WORD_PRINTED: usize = 10_000;

pub(super) fn report(game: &Game, found: &Findings) -> Value {
    let Findings { winner, explanation, outline, answer, flips, needed } = found;
    let distance = explanation.as_ref().and_then(|it| it.distance.as_ref());
    let moves = distance.and_then(|it| it.moves.to_string().parse::<Number>().ok());
    let edits = flips.as_ref().map(|it| {
        it.edits.iter().filter_map(|it| it.of_rules()).map(|edit| edit_to_json(game, edit))
    });
    let rules = needed.as_ref().map(|it| it.rules.iter().map(|&(x, at)| rule_to_json(game, x, at)));
    let word = explanation.as_ref().and_then(|it| it.word.as_deref());
    let name = |&letter| game.grammar.name(Symbol::Letter(letter));
    let letters = word.filter(|word| word.len() <= LONGEST_WORD_PRINTED);
    json!({
        "winner": winner,
        "syntax": game.syntax(),
        "not_modelled": game.not_modelled(),
        "word": letters.map(|word| Vec::from_iter(word.iter().map(name))),
        "text": word.and_then(|word| game.text(word)),
        "moves_to_win": moves,
        "exact": explanation.is_some() && distance.is_none_or(|it| it.exact),
        "summary": explanation.as_ref().map(|it| it.overview().opening()).unwrap_or_default(),
        "answer": answer,
        "tree": outline.as_ref().map(|outline| tree_to_json(game, outline)),
        "rows_left_out": outline.as_ref().map(Outline::all_left_out),
        "edits": edits.map(Vec::from_iter),
        "edits_undecided": flips.as_ref().map(|it| it.undecided),
        "needed_rules": rules.map(Vec::from_iter),
        "needed_rules_minimal": needed.as_ref().map(|it| it.is_minimal),
    })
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
    fields["text"] = edit.describe(game).into();
    fields
}
