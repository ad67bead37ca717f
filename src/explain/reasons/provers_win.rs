//! Prover's win: the rules that she plays, or if her choices do not matter, what no word does.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Wording, limits, rules};
use crate::budget::{Budget, Exhausted};
use crate::explain::goal::{refuters_word, word_that};
use crate::explain::overview::{Block, Overview, Row, Table, Text, Tone};
use crate::explain::witness::{choices_by_claim, choices_in, first_choices};
use crate::explain::words::{change, compared, listed};
use crate::game::{Game, Goal, NonTerminal, Player, non_terminals_in};
use crate::solve::{Cores, Lengths, Oracle};
use crate::strategy::{Plan, Situations, Strategist};

/// The effort for each part that the overview can do without.
const STEPS: u64 = 1 << 25;
const MOST_GUARANTEES: usize = 8;
const MOST_MISTAKES: usize = 6;
/// How many rules of a non-terminal are tried, to find mistakes among them.
const MOST_TRIED: usize = 8;
const FORM_ROOM: usize = 30;
/// What the position's own states are called, where they are too many to repeat.
const AT_FIRST: &str = "the first states";

pub(in crate::explain) fn provers_win(
    wording: &Wording,
    strategist: &mut Strategist,
    plan: &Plan,
    situations: Option<&Situations>,
    budget: &Budget,
) -> Result<Overview, Exhausted> {
    let (game, rest, aim) =
        (wording.game, wording.position.rest_form(), refuters_word(wording.game));
    let both = [Player::Refuter, Player::Prover];
    let lengths = Lengths::new(&game.grammar, &both, &mut budget.meter())?;
    if let Some(x) = non_terminals_in(&rest).find(|&x| lengths.of(x).is_none()) {
        let why = format!(
            "No derivation ever ends: each rule of {} has a non-terminal that cannot become a {}.",
            game.spell_non_terminal(x),
            wording.word()
        );
        return Ok(Overview { sections: vec![opening(wording, Some(why))] });
    }
    let is_free = match wording.prover_chooses {
        true => budget.attempt(STEPS, |part| unopposed(game).winner(wording.position, part))?,
        false => Some(Player::Prover),
    };
    if is_free == Some(Player::Prover) {
        let why = format!("No choice matters: {} cannot produce {aim}.", wording.form());
        let why = (!wording.game.is_question()).then_some(why);
        return Ok(Overview {
            sections: vec![opening(wording, why), limits::section(wording, budget)?],
        });
    }

    let attractor = strategist.oracle.attractor();
    let endless = non_terminals_in(&rest).find(|&x| attractor.level(x).is_none());
    let whatever = if wording.refuter_chooses { ", whatever refuter does" } else { "" };
    let why = match endless {
        Some(x) => format!(
            "She can keep {} from ever becoming a word{whatever}, and a play that never ends is \
             prover's.",
            game.spell_non_terminal(x)
        ),
        None if game.aim.is_none() => format!(
            "She can see to it that a play only ever ends in {}{whatever}.",
            word_that(game, game.goal == Goal::Reject)
        ),
        None => format!("She can keep the play from ending in {aim}{whatever}."),
    };
    let proof = plan.proof();
    let choices = match situations {
        Some(situations) => Some(choices_in(game, situations)),
        None => budget.attempt(4 * STEPS, |part| {
            choices_by_claim(game, proof, wording.position, &mut part.meter())
        })?,
    };
    let mut sections = vec![opening(wording, Some(why))];
    sections.push(rules::section(wording, proof, choices.as_deref(), budget)?);
    sections.extend(situations.map(|situations| guarantees(wording, situations)));
    sections.push(mistakes(wording, strategist, plan, budget)?);
    Ok(Overview { sections })
}

fn opening(wording: &Wording, why: Option<String>) -> Vec<Block> {
    let verdict = match wording.game.is_question() {
        true => (wording.reading().plain(wording.form()))
            .with(" cannot produce ", Tone::Strong)
            .plain(refuters_word(wording.game)),
        false => wording.verdict(Player::Prover),
    };
    [verdict.plain(".")].into_iter().chain(why.map(Text::from)).map(Block::Prose).collect()
}

/// With every choice in refuter's hands, the game asks whether any derivable word would do.
fn unopposed(game: &Game) -> Oracle {
    let mut alone = game.clone();
    for x in game.grammar.non_terminals() {
        alone.grammar.definition_mut(x).owner = Player::Refuter;
    }
    Oracle::new(Arc::new(alone), Cores::One)
}

/// Why her rules are enough: where they make each non-terminal end.
fn guarantees(wording: &Wording, situations: &Situations) -> Vec<Block> {
    let (game, all) = (wording.game, &situations.all);
    let refuters = all.iter().filter(|it| game.grammar.owner(it.symbol) == Player::Refuter);
    // The ends of the rules that a proof leaves out are not known.
    if refuters.clone().any(|it| it.lines.len() < game.grammar.rules(it.symbol).len()) {
        return Vec::new();
    }
    let name = |x: NonTerminal| game.spell_non_terminal(x).into_owned();
    if all.iter().all(|it| it.is_endless) {
        let trap = listed(all.iter().map(|it| name(it.symbol)), "others");
        let rules: Vec<_> =
            refuters.flat_map(|it| it.lines.iter().map(|&(rule, _)| (it.symbol, rule))).collect();
        let so =
            if rules.is_empty() { "." } else { ", and so does every rule of refuter's there:" };
        let row = |&(x, rule): &(_, _)| Row::from([wording.place(x, rule), wording.rule(x, rule)]);
        return vec![
            Block::prose(format!("Each of these rules brings back {trap}{so}")),
            Block::Table(Table::first(rules.iter().map(row), MOST_GUARANTEES)),
        ];
    }
    let start = wording.position.states();
    let shown: Vec<_> = all.iter().filter(|it| !game.is_helper(it.symbol)).collect();
    let rows = shown.into_iter().map(|it| {
        let from = compared(game, (AT_FIRST, start), &it.states);
        let ends = listed(it.exits.keys().map(|end| change(game, &it.states, end)), "other sets");
        let (from, ends) = match it.exits.is_empty() {
            true if it.is_endless => (String::new(), "never ends".to_owned()),
            true => (format!("from {from}"), "never ends".to_owned()),
            false => (format!("from {from}"), format!("to {ends}")),
        };
        let cells = vec![name(it.symbol).into(), from.into(), ends.into()];
        Row { cells, position: Some(situations.position(it)) }
    });
    let table = Table::first(rows, MOST_GUARANTEES);
    let ends = &situations.start.exits;
    let end_states =
        listed(ends.keys().map(|end| compared(game, (AT_FIRST, start), end)), "other sets");
    let verdict = match (game.goal, ends.len()) {
        (Goal::Terminate, _) | (_, 0) => "no play ends".to_owned(),
        (goal, _) => format!(
            "a play can only end in {end_states}, where the automaton {}",
            if goal == Goal::Reject { "accepts" } else { "rejects" }
        ),
    };
    let first = match start.len() {
        0..=3 => String::new(),
        _ => format!(" (its first states are {})", game.spell_states_briefly(start)),
    };
    vec![
        Block::prose(format!(
            "With these rules she steers the automaton through each non-terminal{first}:"
        )),
        Block::Table(table),
        Block::prose(format!("So {verdict}.")),
    ]
}

/// Some of her other rules, each with the word that refuter then forces.
fn mistakes(
    wording: &Wording,
    strategist: &mut Strategist,
    plan: &Plan,
    budget: &Budget,
) -> Result<Vec<Block>, Exhausted> {
    let (game, positions) = (wording.game, first_choices(wording.game, plan, wording.position));
    let mut others = Vec::new();
    for position in positions.iter().take(MOST_MISTAKES) {
        others.extend((0..position.moves(game).len().min(MOST_TRIED)).map(|rule| (position, rule)));
    }
    // One mistake at each choice says more than all mistakes at the first.
    others.sort_by_key(|&(_, rule)| rule);
    let mut found = BTreeMap::new();
    budget.attempt(STEPS, |part| {
        for (position, rule) in others {
            let x = position.leftmost().expect("prover chooses there");
            if found.len() == MOST_MISTAKES || found.contains_key(&(x, rule)) {
                continue;
            }
            let Some(play) = wording.refutation(strategist, position, rule, part)? else {
                continue;
            };
            let cells = vec![
                wording.place(x, rule),
                wording.rule(x, rule),
                Text::of("at ", Tone::Faint).then(wording.form_within(position, FORM_ROOM)),
                Text::of("loses to ", Tone::Faint).then(wording.lost_word(&play)),
            ];
            found.insert((x, rule), Row { cells, position: Some(play.start) });
        }
        Ok(())
    })?;
    if found.is_empty() {
        return Ok(Vec::new());
    }
    let table = Table { rows: found.into_values().collect(), left_out: 0 };
    Ok(vec![Block::prose("Prover's choices matter. For example:"), Block::Table(table)])
}
