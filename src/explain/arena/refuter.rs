//! Refuter's win, told by one play: how it ends or what it breaks, and the moves behind that.

use crate::analysis::{Line, PlayTrace};
use crate::board::{Board, Turn};
use crate::budget::{Budget, Exhausted};
use crate::explain::breach::Breach;
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::explain::words::{ending, unit, wins};
use crate::game::{Player, counted, listed};
use crate::program::code::Op;
use crate::program::{Cause, Machine, Program, Standing, Status, Variable};
use crate::strategy::Distance;

const MOST_CALLERS: usize = 6;
const MOST_EVENTS: usize = 8;
const MOST_ALLOWED: usize = 6;
/// The effort for going through one move statement by statement.
const STEPS: u64 = 1 << 26;

pub(super) fn verdict(board: &dyn Board, turn: &Turn, distance: Option<&Distance>) -> Block {
    let mut text = wins(Player::Refuter, turn);
    if let Some(distance) = distance.filter(|_| turn.player().is_some()) {
        let plural = if distance.moves == 1_u8.into() { "" } else { "s" };
        text = text.plain(format!(" in {distance} {}{plural}", unit(turn)));
    }
    Block::Prose(text.plain(if board.has_choice(Player::Prover) {
        ", whatever prover does."
    } else {
        "."
    }))
}

/// The opening, if prover would win but for her blind holes.
pub(super) fn blindness(program: &Program, turn: &Turn) -> Vec<Block> {
    let lists = program.choices.iter().filter_map(|site| Some((site.line, site.using.as_ref()?)));
    let lists = Vec::from_iter(
        lists.map(|(line, it)| format!("`{}` on line {line}", program.quote(it.span))),
    );
    vec![
        Block::Prose(wins(Player::Refuter, turn).plain(", however the holes are filled.")),
        Block::prose(format!(
            "Prover would win if her holes saw everything. But with {} she must fix a table before the \
             play, and every table has an input that breaks it.",
            listed(lists.into_iter(), MOST_ALLOWED, "and", "more")
        )),
    ]
}

/// Why `line` is refuter's, and the ply of the move that does it, if there is one such move.
pub(super) fn offence(
    board: &dyn Board,
    turn: &Turn,
    line: &Line,
    trace: Option<&PlayTrace>,
    budget: &Budget,
) -> Result<(Vec<Block>, Option<usize>), Exhausted> {
    let end = line.last.machine().and_then(Machine::end);
    let told = end.map(|end| {
        Block::Prose(Text::from(format!("Line {}: ", end.line)).with(end, Tone::Strong))
    });
    if let Some(end) = end.filter(|end| end.winner() == Player::Refuter) {
        let (mut blocks, mut ply) = (Vec::from_iter(told), None);
        if end.cause == (Cause::Returned { is_inside: false }) {
            let found = budget.attempt(STEPS, |part| wrong_event(line, part))?.flatten();
            ply = found.and_then(|(more, ply)| (blocks.extend(more), ply).1);
        }
        return Ok((blocks, ply));
    }
    let breach = trace.map(|trace| Breach::of(board, trace, turn, budget));
    Ok(match (breach.transpose()?.flatten(), line.last.form()) {
        (Some(Breach { part, how, word, ply }), _) => {
            let lead = Text::from("The play breaks ")
                .with(part, Tone::Strong)
                .plain(format!(". {how}{}", if word.is_some() { " The trace:" } else { "" }));
            (
                [Block::Prose(lead)].into_iter().chain(word.map(Block::Word)).chain(told).collect(),
                ply,
            )
        }
        (None, Some((game, position))) if line.last.outcome().is_some() => {
            (ending(game, position).into_iter().map(Block::prose).collect(), None)
        }
        (None, _) => (vec![Block::prose("Her win is too far off to show.")], None),
    })
}

/// What is said of it, and its ply.
type WrongEvent = ([Block; 2], Option<usize>);

/// The event after which the events could no longer come to lie in the language.
fn wrong_event(line: &Line, budget: &Budget) -> Result<Option<WrongEvent>, Exhausted> {
    let is_lost = |machine: &Machine| machine.language() == Some(Standing::Lost);
    let mut turns = line.moves.iter().map(|(turn, _)| turn).chain([&line.last]);
    let Some(turn) = turns.find(|turn| turn.machine().is_some_and(is_lost)) else {
        return Ok(None);
    };
    let Some(mut machine) = turn.first_machine().filter(|it| !is_lost(it)).cloned() else {
        return Ok(None);
    };
    let (mut earlier, mut meter) = (machine.clone(), budget.meter());
    while !is_lost(&machine) && matches!(machine.status(), Status::Running) {
        meter.spend(8)?;
        // Only an event can lose the language, and a copy takes time in the globals.
        if matches!(machine.program().at(machine.pc()).op, Op::Emit(..) | Op::EmitIndexed { .. }) {
            meter.spend(64 + machine.world().len())?;
            earlier.clone_from(&machine);
        }
        machine.step_within(&mut meter)?;
    }
    let (event, leading) = (machine.events(1).concat(), earlier.events(MOST_EVENTS));
    let allowed = earlier.allowed_events().into_iter().map(str::to_owned);
    let allowed = listed(allowed, MOST_ALLOWED, "or", "others");
    let only = if allowed.is_empty() { "no event".to_owned() } else { format!("only {allowed}") };
    let cut = if leading.len() < earlier.event_count() { "… " } else { "" };
    let leading = String::from_iter(leading.iter().map(|event| format!("{event} ")));
    let blocks = [
        Block::prose(format!(
            "They go wrong at `emit {event}` on line {}, where {only} may come:",
            earlier.line()
        )),
        Block::Word(Text::from(format!("{cut}{leading}")).with(event, Tone::Offence)),
    ];
    Ok(Some((blocks, turn.ply().checked_sub(1))))
}

/// Where a program's play ends, if the sentence about its end leaves that open: in which call, or with
/// which values it repeats itself. With `is_full`, every variable.
pub(super) fn calls(line: &Line, is_full: bool) -> Vec<Block> {
    let Some((machine, end)) = line.last.machine().and_then(|it| Some((it, it.end()?))) else {
        return Vec::new();
    };
    if !(is_full || end.is_endless() || machine.depth() > 1 && end.cause == Cause::Fault) {
        return Vec::new();
    }
    let mut rows = Vec::new();
    let mut add = |label: &str, text: String| {
        rows.extend(
            (!text.is_empty()).then(|| Row::from([Text::of(label, Tone::Faint), text.into()])),
        );
    };
    for (at, frame) in machine.frames().take(if is_full { usize::MAX } else { 1 }).enumerate() {
        let (colon, locals) =
            (if frame.locals.is_empty() { "" } else { ": " }, Variable::list(&frame.locals));
        add(
            if at == 0 { "in" } else { "called from" },
            format!("{}, line {}{colon}{locals}", frame.function, frame.line),
        );
    }
    if !is_full {
        let callers =
            machine.frames().skip(1).take(MOST_CALLERS).map(|it| format!("line {}", it.line));
        let hidden = machine.depth().saturating_sub(1 + MOST_CALLERS);
        let more = (hidden > 0).then(|| format!("and {}", counted(hidden, "more call")));
        add("called from", Vec::from_iter(callers.chain(more)).join(", "));
    }
    if is_full || end.is_endless() {
        add("globals", Variable::list(&machine.globals()));
    }
    add("events", machine.events(if is_full { usize::MAX } else { 0 }).join(" "));
    let heading = if end.is_endless() { "In the loop:" } else { "At the end:" };
    vec![Block::prose(heading), Block::Table(Table { rows, left_out: 0 })]
}
