//! Why refuter wins: her inputs, the path and the fault, for each filling that matters.

use std::collections::VecDeque;

use super::rows::{Rows, Sections, line, wins};
use crate::analysis::program::coach::Coach;
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::game::{Player, counted, listed};
use crate::program::code::Op;
use crate::program::{Cause, Machine, Standing, Status, Turn, Variable};

/// How far the main play is followed, and that of another filling.
pub(super) const MOST_CHOICES: usize = 50_000;
const MOST_CHOICES_OF_FILLING: usize = 100;
/// Advice takes time for each call on the stack. This bounds the calls of a play's turns together.
const MOST_CALLS: usize = 1 << 24;
const MOST_CHOICES_SHOWN: usize = 12;
const MOST_FILLINGS_TRIED: usize = 40;
const MOST_FILLINGS_SHOWN: usize = 6;
const MOST_INPUTS: usize = 6;
const MOST_FRAMES: usize = 4;
const MOST_STATEMENTS: u64 = 1 << 23;
const MOST_STATEMENTS_A_ROW: usize = 1 << 9;
const MOST_FORCED: usize = 3;
const MOST_LINES: usize = 16;
const MOST_EVENTS: usize = 24;

/// Each turn with the option taken there, and the last with none.
pub(super) type Play = Vec<(Turn, Option<usize>)>;

pub(super) fn explain(
    coach: &mut Coach,
    turn: &Turn,
    rows: Rows,
    budget: &Budget,
) -> Result<(Sections, Play), Exhausted> {
    let has_holes = turn.machine().program().holes().next().is_some();
    let mut answer = wins(Player::Refuter);
    if let Some(distance) = coach.verdict(turn, budget)?.distance.filter(|_| turn.end().is_none()) {
        let choices = if distance.moves == 1_u8.into() { "choice" } else { "choices" };
        answer = answer.plain(format!(" in {distance} {choices}"));
    }
    let play = best_play(coach, turn.clone(), MOST_CHOICES, budget)?;
    let (last, _) = play.last().expect("a play has its first turn");
    answer = answer.plain(if has_holes { ", however the holes are filled." } else { "." });
    let mut opening = vec![Block::Prose(answer)];
    if let Some(end) = last.end() {
        let lead = if prover_chooses(&play) { "Against the best defence, on" } else { "On" };
        let fault = Text::from(format!("{lead} line {}: ", end.line)).with(end, Tone::Strong);
        opening.push(Block::Prose(fault));
        if end.cause == (Cause::Returned { is_inside: false }) {
            opening.extend(lost_at(&play, budget)?);
        }
    }
    let fillings = other_fillings(coach, &play, rows, budget)?;
    Ok((vec![opening, choices(&play, rows), scene(&play, rows, budget)?, fillings], play))
}

pub(super) fn best_play(
    coach: &mut Coach,
    mut turn: Turn,
    most: usize,
    budget: &Budget,
) -> Result<Play, Exhausted> {
    let (mut play, mut calls) = (Vec::new(), 0);
    while play.len() < most
        && calls < MOST_CALLS
        && let Some(advice) = coach.advise(&turn, budget)?
    {
        calls += turn.machine().depth();
        let next = turn.after(coach.game(), advice.option, budget)?;
        play.push((std::mem::replace(&mut turn, next), Some(advice.option)));
    }
    play.push((turn, None));
    Ok(play)
}

/// The options taken by `player`, each with the index of its turn.
fn taken_by(play: &Play, player: Player) -> impl Iterator<Item = (usize, &Turn, usize)> {
    play.iter().enumerate().filter_map(move |(at, (turn, option))| {
        (turn.choice()?.player == player).then_some((at, turn, (*option)?))
    })
}

fn prover_chooses(play: &Play) -> bool {
    taken_by(play, Player::Prover).next().is_some()
}

/// A row for each choice, with what it leads to. A long play keeps its beginning and its end.
fn choices(play: &Play, rows: Rows) -> Vec<Block> {
    let (count, most) = (play.len() - 1, rows.most(MOST_CHOICES_SHOWN));
    let head = if count > most { most / 2 } else { count };
    let mut shown: Vec<_> = (0..head).flat_map(|at| choice_rows(play, at)).collect();
    if count > most {
        let tail = most - head - 1;
        shown.push(Row::from([Text::of(format!("… {} more", count - head - tail), Tone::Faint)]));
        shown.extend((count - tail..count).flat_map(|at| choice_rows(play, at)));
    }
    let heading = match play[count].0.end() {
        _ if count == 0 => return Vec::new(),
        Some(_) => "The play:".to_owned(),
        None => format!("The first {count} choices of the play:"),
    };
    vec![Block::prose(heading), Block::Table(Table { rows: shown, left_out: 0 })]
}

/// The choice at this index, and the first choices with one option that follow it. What these change
/// would otherwise pass for its doing.
fn choice_rows(play: &Play, at: usize) -> Vec<Row> {
    let ((turn, option), (next, _)) = (&play[at], &play[at + 1]);
    let (Some(choice), Some(option)) = (turn.choice(), *option) else { return Vec::new() };
    let mut made =
        vec![(turn.machine().clone(), choice.player, turn.machine().option_label(option))];
    made.extend(forced_choices(play, at + 1));
    let is_cut = made.len() > 1 + MOST_FORCED;
    let ends = made.iter().skip(1).map(|(machine, ..)| machine).chain([next.machine()]);
    let row =
        |(nth, ((machine, player, option), end)): (usize, (&(Machine, _, String), &Machine))| {
            let (function, changes) = (machine.frames().next(), end.changes_since(machine));
            let cells = match nth {
                _ if is_cut && nth == made.len() - 1 => [
                    "".into(),
                    "".into(),
                    "".into(),
                    Text::of("… more forced", Tone::Faint),
                    changes.into(),
                ],
                _ => [
                    line(machine.line()),
                    Text::of(function.map_or("", |frame| frame.function), Tone::Faint),
                    Text::of(player, Tone::Of(*player)),
                    Text::from(option).with(if nth > 0 { ", forced" } else { "" }, Tone::Faint),
                    changes.into(),
                ],
            };
            Row { cells: cells.into(), position: (nth == 0).then(|| turn.position().clone()) }
        };
    made.iter().zip(ends).enumerate().map(row).collect()
}

/// The first choices with one option on the way to the turn at this index: each with the machine
/// before it, its player and that option.
fn forced_choices(play: &Play, at: usize) -> Vec<(Machine, Player, String)> {
    let (Some(mut machine), mut forced) = (before(play, at), Vec::new()) else { return Vec::new() };
    for _ in 0..MOST_STATEMENTS_A_ROW {
        if forced.len() > MOST_FORCED || !matches!(machine.status(), Status::Running) {
            break;
        }
        forced.extend(
            machine.forced_option().map(|(player, option)| (machine.clone(), player, option)),
        );
        machine.step();
    }
    forced
}

/// The path since the last choice, and the stack, globals and events that the play ends with.
fn scene(play: &Play, rows: Rows, budget: &Budget) -> Result<Vec<Block>, Exhausted> {
    let (last, _) = &play[play.len() - 1];
    let machine = last.machine();
    if machine.end().is_none() {
        return Ok(Vec::new());
    }
    let row = |label: &str, text: String| Row::from([Text::of(label, Tone::Faint), text.into()]);
    let mut table = Vec::from_iter(path(play, budget)?.map(|lines| row("lines run", lines)));
    let most = rows.most(MOST_FRAMES);
    for (at, frame) in machine.frames().take(most).enumerate() {
        let locals = if frame.locals.is_empty() {
            String::new()
        } else {
            format!(": {}", Variable::list(&frame.locals))
        };
        let label = if at == 0 { "in" } else { "called from" };
        table.push(row(label, format!("{}, line {}{locals}", frame.function, frame.line)));
    }
    let hidden = machine.depth().saturating_sub(most);
    table.extend((hidden > 0).then(|| row("", format!("… and {}", counted(hidden, "more call")))));
    let (globals, events) = (machine.globals(), machine.events(rows.most(MOST_EVENTS)));
    table.extend((!globals.is_empty()).then(|| row("globals", Variable::list(&globals))));
    let earlier = if events.len() < machine.event_count() { "… " } else { "" };
    table.extend(
        (!events.is_empty()).then(|| row("events", format!("{earlier}{}", events.join(" ")))),
    );
    Ok(vec![Block::prose("At the end:"), Block::Table(Table { rows: table, left_out: 0 })])
}

/// The machine just after the choice before the turn at this index, or else at its very start;
/// unless it is too far from there to the turn to go step by step.
fn before(play: &Play, at: usize) -> Option<Machine> {
    let (turn, _) = &play[at];
    let machine = match at.checked_sub(1).map(|before| &play[before]) {
        Some((earlier, option)) => {
            let mut machine = earlier.machine().clone();
            machine.choose((*option)?);
            machine
        }
        None => (turn.choices_made() == 0).then(|| Machine::start(turn.machine().program()))?,
    };
    let steps = turn.machine().steps();
    (steps - machine.steps() <= MOST_STATEMENTS && steps < u64::MAX).then_some(machine)
}

/// The last lines that were run after the last choice.
fn path(play: &Play, budget: &Budget) -> Result<Option<String>, Exhausted> {
    let Some(mut machine) = before(play, play.len() - 1) else { return Ok(None) };
    let (mut lines, mut meter, mut earlier) =
        (VecDeque::from([machine.line()]), budget.meter(), "");
    while matches!(machine.status(), Status::Running) {
        meter.spend(8)?;
        machine.step();
        lines.extend(Some(machine.line()).filter(|line| lines.back() != Some(line)));
        if lines.len() > MOST_LINES {
            lines.pop_front();
            earlier = "… ";
        }
    }
    let shown = Vec::from_iter(lines.iter().map(usize::to_string)).join(" ");
    Ok((lines.len() > 1).then(|| format!("{earlier}{shown}")))
}

/// The event after which the word could no longer come to lie in the language.
fn lost_at(play: &Play, budget: &Budget) -> Result<Vec<Block>, Exhausted> {
    let is_lost = |machine: &Machine| machine.language() == Some(Standing::Lost);
    let at = play.iter().position(|(turn, _)| is_lost(turn.machine()));
    let Some(mut machine) = at.and_then(|at| before(play, at)).filter(|it| !is_lost(it)) else {
        return Ok(Vec::new());
    };
    let (mut earlier, mut meter) = (machine.clone(), budget.meter());
    while !is_lost(&machine) {
        meter.spend(8)?;
        // Only an event can lose the language, and a copy takes time in the globals.
        if matches!(machine.program().at(machine.pc()).op, Op::Emit(_)) {
            meter.spend(64)?;
            earlier.clone_from(&machine);
        }
        machine.step();
    }
    let (event, line, leading) =
        (machine.events(1).concat(), earlier.line(), earlier.events(MOST_EVENTS / 3));
    let allowed = earlier.allowed_events().into_iter().map(str::to_owned);
    let allowed = listed(allowed, MOST_INPUTS, "or", "others");
    let only = if allowed.is_empty() { "no event".to_owned() } else { format!("only {allowed}") };
    let cut = if leading.len() < earlier.event_count() { "… " } else { "" };
    let leading = String::from_iter(leading.iter().map(|event| format!("{event} ")));
    Ok(vec![
        Block::prose(format!(
            "They go wrong at `emit {event}` on line {line}, where {only} may come:"
        )),
        Block::Word(Text::from(format!("{cut}{leading}")).with(event, Tone::Offence)),
    ])
}

/// What comes of prover's other options: all those at her first choice, and at later ones those
/// that end in another way.
fn other_fillings(
    coach: &mut Coach,
    play: &Play,
    rows: Rows,
    budget: &Budget,
) -> Result<Vec<Block>, Exhausted> {
    let how =
        |play: &Play| play.last().and_then(|(turn, _)| turn.end()).map(|end| (end.line, end.cause));
    let deviations =
        taken_by(play, Player::Prover).enumerate().flat_map(|(nth, (at, turn, taken))| {
            let count = turn.choice().map_or(0, |choice| choice.options.len());
            (0..count)
                .filter(move |&it| it != taken)
                .map(move |option| (nth == 0, at, turn, option))
        });
    let (mut endings, mut found, mut others) = (vec![how(play)], Vec::new(), 0);
    for (tried, (is_first, at, turn, option)) in deviations.enumerate() {
        if tried >= MOST_FILLINGS_TRIED {
            others += 1;
            continue;
        }
        let next = turn.after(coach.game(), option, budget)?;
        let rest = best_play(coach, next, MOST_CHOICES_OF_FILLING, budget)?;
        let is_new = !endings.contains(&how(&rest));
        endings.push(how(&rest));
        match is_first || is_new {
            true => found.push((!is_new, filling(turn, at, option, &rest, is_new))),
            false => others += 1,
        }
    }
    if found.is_empty() {
        return Ok(Vec::new());
    }
    found.sort_by_key(|&(is_repeat, _)| is_repeat);
    let mut table =
        Table::first(found.into_iter().map(|(_, row)| row), rows.most(MOST_FILLINGS_SHOWN));
    table.left_out += others;
    Ok(vec![Block::prose("If prover chooses otherwise:"), Block::Table(table)])
}

fn filling(turn: &Turn, at: usize, option: usize, rest: &Play, is_new: bool) -> Row {
    let machine = turn.machine();
    let instead = format!("choice {}, line {}: ", at + 1, machine.line());
    let option = Text::of(instead, Tone::Faint).plain(machine.option_label(option));
    let told = match rest.last().and_then(|(turn, _)| turn.end()).filter(|_| !is_new) {
        Some(end) => format!("{}It ends on line {} too.", inputs(rest), end.line),
        None => sequel(rest),
    };
    Row { cells: vec![option, told.into()], position: Some(turn.position().clone()) }
}

/// Refuter's inputs in a play, and its end.
pub(super) fn sequel(play: &Play) -> String {
    match play.last().and_then(|(turn, _)| turn.end()) {
        Some(end) => format!("{}Line {}: {end}", inputs(play), end.line),
        None => format!("{}Her win is still far away.", inputs(play)),
    }
}

/// A sentence with refuter's first inputs, and a space; or nothing.
fn inputs(play: &Play) -> String {
    let taken = Vec::from_iter(taken_by(play, Player::Refuter).take(MOST_INPUTS + 1));
    let is_one_site = taken.windows(2).all(|it| it[0].1.machine().pc() == it[1].1.machine().pc());
    let spell = |(at, &(_, turn, option)): (usize, &(_, &Turn, _))| {
        let label = turn.machine().option_label(option);
        // If she only ever chooses one variable, it is named once.
        let is_again = is_one_site && at > 0 && !label.starts_with('{');
        label.split_once(" = ").filter(|_| is_again).map_or(&*label, |it| it.1).to_owned()
    };
    let mut inputs: Vec<_> = taken.iter().enumerate().map(spell).collect();
    if inputs.len() > MOST_INPUTS {
        inputs[MOST_INPUTS] = "and more".to_owned();
    }
    if inputs.is_empty() { String::new() } else { format!("Refuter takes {}. ", inputs.join(", ")) }
}
