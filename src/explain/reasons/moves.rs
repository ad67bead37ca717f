//! The moves of a counterexample that matter, and what prover's other moves come to.

use super::Wording;
use super::repeats::{Run, runs};
use crate::analysis::witness::{Counterexample, Move};
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::game::{Player, counted};
use crate::strategy::Strategist;

const MOST_ROWS: usize = 18;
const FEWEST_MOVES_IN_REPEAT: usize = 6;
/// A few moves after the word is lost take no more room than saying that they do not matter.
const MOST_AFTER_THE_END: usize = 2;
const MOST_RULES_JUDGED: usize = 64;
const MOST_DEFENCES: usize = 6;
const FORM_ROOM: usize = 44;
/// The effort for the remarks on refuter's moves, and for prover's other defences.
const STEPS: u64 = 1 << 25;

/// The choices of the play, as a table. `None` if there are too many, and they are better told as a
/// derivation.
pub(super) fn section(
    wording: &Wording,
    strategist: &mut Strategist,
    play: &Counterexample,
    budget: &Budget,
) -> Result<Option<Vec<Block>>, Exhausted> {
    let (game, culprit) = (wording.game, play.culprit());
    let mut matter: Vec<_> = (0..play.moves.len())
        .filter(|&at| is_choice(wording, play, at) || culprit == Some(at))
        .collect();
    let is_folded = matter.len() < play.moves.len();
    let sealed = play.moves_to_seal().unwrap_or(play.moves.len());
    let early = matter.partition_point(|&at| at < sealed);
    let idle = (matter.len() - early > MOST_AFTER_THE_END).then(|| play.moves.len() - sealed);
    matter.truncate(if idle.is_some() { early } else { matter.len() });

    // The culprit stands alone, though the same move is repeated before it.
    let key = |&at: &usize| (play.moves[at].symbol, play.moves[at].rule, culprit == Some(at));
    let runs = runs(&Vec::from_iter(matter.iter().map(key)), FEWEST_MOVES_IN_REPEAT);
    let (head, tail) = match ends(&runs) {
        (_, [_, ..]) if !wording.prover_chooses && culprit.is_some() => return Ok(None),
        ends => ends,
    };
    let remarks = budget.part().with_steps(STEPS);
    let deed = match play.offence.letters.len() {
        1 => "writes the marked letter",
        _ => "completes the marked part",
    };
    let mut rows = Vec::new();
    for (index, run) in head.iter().chain(tail).enumerate() {
        if index == head.len() {
            let skipped = run.once.start - head.last().map_or(0, Run::end);
            rows.push(aside(format!("… {}", counted(skipped, "more choice"))));
        }
        for &at in &matter[run.once.clone()] {
            let remark = match game.grammar.owner(play.moves[at].symbol) {
                _ if culprit == Some(at) => Text::of(deed, Tone::Offence),
                Player::Refuter if wording.prover_chooses && at < sealed => {
                    Text::of(rivals(strategist, play, at, &remarks, budget)?, Tone::Faint)
                }
                _ => Text::default(),
            };
            rows.push(row(wording, play, at, remark));
        }
        if run.times > 1 {
            let these = match run.once.len() {
                1 => "this move comes".to_owned(),
                count => format!("these {count} moves come"),
            };
            let last = matter[run.end() - 1] + 1;
            rows.push(aside(format!("… {these} {} times in all, up to move {last}", run.times)));
        }
    }
    let idle = idle.map(|count| format!("… {count} more moves only finish the word"));
    rows.extend(idle.map(aside));
    let heading = match is_folded {
        _ if matter.is_empty() => return Ok(Some(Vec::new())),
        true => "The moves without the forced ones, each with the form after it:",
        false => "The moves, each with the form after it:",
    };
    Ok(Some(vec![Block::prose(heading), Block::Table(Table { rows, left_out: 0 })]))
}

fn is_choice(wording: &Wording, play: &Counterexample, at: usize) -> bool {
    let (game, x) = (wording.game, play.moves[at].symbol);
    game.grammar.rules(x).len() > 1
        && (!game.is_class(x) || game.grammar.owner(x) == Player::Prover)
}

/// All runs if their rows fit, and otherwise the first and the last ones.
fn ends(runs: &[Run]) -> (&[Run], &[Run]) {
    let fitting = |runs: &mut dyn Iterator<Item = &Run>, room: usize| {
        let mut used = 0;
        let fits = |run: &&Run| {
            used += run.once.len() + usize::from(run.times > 1);
            used <= room
        };
        runs.take_while(fits).count()
    };
    if fitting(&mut runs.iter(), MOST_ROWS) == runs.len() {
        return (runs, &[]);
    }
    let head = fitting(&mut runs.iter(), MOST_ROWS / 2).max(1);
    let tail = fitting(&mut runs[head..].iter().rev(), MOST_ROWS / 2 - 1).max(1);
    (&runs[..head], &runs[(runs.len() - tail).max(head)..])
}

fn aside(text: String) -> Row {
    Row::from([Text::default(), Text::of(text, Tone::Faint)])
}

fn row(wording: &Wording, play: &Counterexample, at: usize, remark: Text) -> Row {
    let Move { symbol, rule, ref after, .. } = play.moves[at];
    let owner = wording.game.grammar.owner(symbol);
    let mover = match is_choice(wording, play, at) {
        _ if !wording.prover_chooses => Text::default(),
        true => Text::of(owner, Tone::Of(owner)),
        false => Text::of("forced", Tone::Faint),
    };
    let cells = vec![
        Text::of(format!("{}.", at + 1), Tone::Faint),
        mover,
        wording.place(symbol, rule),
        wording.rule(symbol, rule),
        wording.form_within(after, FORM_ROOM),
        remark,
    ];
    Row { cells, position: Some(after.clone()) }
}

/// Says so if refuter's other rules lose, as far as `remarks` lasts.
fn rivals(
    strategist: &mut Strategist,
    play: &Counterexample,
    at: usize,
    remarks: &Budget,
    budget: &Budget,
) -> Result<String, Exhausted> {
    let (game, position) = (strategist.game().clone(), play.before(at));
    let count = position.moves(&game).len();
    let mut is_alone = || {
        for rule in (0..count).filter(|&rule| rule != play.moves[at].rule) {
            remarks.check()?;
            if strategist.oracle.winner(&position.after(&game, rule), remarks)? == Player::Refuter {
                return Ok(false);
            }
        }
        Ok(true)
    };
    match (2..=MOST_RULES_JUDGED).contains(&count).then(&mut is_alone) {
        Some(Ok(true)) => Ok(format!("the only winning rule of {count}")),
        Some(Err(Exhausted::Work)) => budget.check().map(|()| String::new()),
        Some(Err(exhausted)) => Err(exhausted),
        _ => Ok(String::new()),
    }
}

/// What comes of the rules that prover does not play, from her first choice on.
pub(super) fn other_defences(
    wording: &Wording,
    strategist: &mut Strategist,
    play: &Counterexample,
    budget: &Budget,
) -> Result<Vec<Block>, Exhausted> {
    let grammar = &wording.game.grammar;
    let hers = play.moves.iter().enumerate().take(play.moves_to_seal().unwrap_or(usize::MAX));
    let hers = hers.filter(|(_, it)| grammar.owner(it.symbol) == Player::Prover);
    let others = hers.flat_map(|(at, it)| {
        let rules = (0..grammar.rules(it.symbol).len()).filter(|&rule| rule != it.rule);
        rules.map(move |rule| (at, it.symbol, rule))
    });
    let mut rows = Vec::new();
    budget.attempt(STEPS, |part| {
        for (at, x, rule) in others.clone().take(MOST_DEFENCES) {
            let Some(other) = wording.refutation(strategist, play.before(at), rule, part)? else {
                continue;
            };
            let first_choice = (0..other.moves.len()).find(|&at| is_choice(wording, &other, at));
            let answer = first_choice.map(|at| &other.moves[at]);
            let answer = answer.filter(|it| grammar.owner(it.symbol) == Player::Refuter);
            let cells = vec![
                Text::of(format!("{}.", at + 1), Tone::Faint),
                wording.place(x, rule),
                wording.rule(x, rule),
                answer.map(|it| wording.rule(it.symbol, it.rule)).unwrap_or_default(),
                wording.lost_word(&other),
            ];
            rows.push(Row { cells, position: Some(other.start) });
        }
        Ok(())
    })?;
    let heading = match rows.iter().any(|row| !row.cells[3].is_empty()) {
        _ if rows.is_empty() => return Ok(Vec::new()),
        true => "Prover's other moves lose too. Beside each are refuter's answer and the word:",
        false => "Prover's other moves lose too. Beside each is the word:",
    };
    let left_out = others.count() - rows.len();
    Ok(vec![Block::prose(heading), Block::Table(Table { rows, left_out })])
}
