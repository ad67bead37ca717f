//! Why prover wins: what to do at each hole, and whether her plays can end.

use super::holes::Hole;
use super::rows::{Rows, Sections, line, wins};
use super::safe_plays::{Ends, SafePlays};
use crate::analysis::program::coach::Coach;
use crate::analysis::program::flips::{STEPS_PER_EDIT, solved};
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Row, Text, Tone};
use crate::game::{Player, counted};
use crate::program::{ChoiceId, Edit, End, Program, Turn, compiled};

const MOST_CONSTANTS_TRIED: usize = 32;
const MOST_CONSTANTS_SHOWN: usize = 10;
/// Of all holes together, and yet at least a few of each.
const MOST_CASES: usize = 24;
const MOST_HOLES: usize = 5;

/// Also tells whether she wins only by never ending.
pub(super) fn explain(
    coach: &mut Coach,
    turn: &Turn,
    rows: Rows,
    budget: &Budget,
) -> Result<(Sections, bool), Exhausted> {
    if let Some(end) = turn.end() {
        return Ok((vec![without_choices(end)], end.is_endless()));
    }
    let (game, safe_plays) = (coach.game().clone(), SafePlays::new(coach, turn, budget)?);
    let (program, holes) = (&compiled(&game).program, Hole::all(compiled(&game), &safe_plays));
    let mut sections = vec![opening(program, !holes.is_empty(), safe_plays.ends)];
    let never_ends = safe_plays.ends == Ends::Never;
    // Whether an option always wins is a question about the whole program.
    let candidates = if turn.choices_made() == 0 { &holes[..] } else { &[] };
    let (fixed, narrowed) = constants(program, candidates, safe_plays.ends, budget)?;
    if !fixed.is_empty() {
        let row = |&(choice, option): &Constant| {
            let site = &program.choices[choice.index()];
            let function = Text::of(&program.functions[site.function].name, Tone::Faint);
            Row::from([line(site.line), function, program.describe_option(choice, option).into()])
        };
        let heading = Block::prose("These holes can always be filled the same way:");
        sections.push(vec![heading, rows.table(fixed.iter().map(row), MOST_CONSTANTS_SHOWN)]);
    }
    match narrowed {
        None => sections.extend(cases(coach, &safe_plays, rows)),
        Some((coach, Some(safe_plays))) => sections.extend(cases(&coach, &safe_plays, rows)),
        Some((_, None)) => {}
    }
    Ok((sections, never_ends))
}

fn without_choices(end: &End) -> Vec<Block> {
    let answer = match end.is_endless() {
        true => wins(Player::Prover).with(" only by never ending.", Tone::Strong),
        false => wins(Player::Prover).plain("."),
    };
    vec![Block::Prose(answer), Block::prose(format!("On line {}: {end}", end.line))]
}

fn opening(program: &Program, has_holes: bool, ends: Ends) -> Vec<Block> {
    let (caveat, detail) = match ends {
        Ends::Possibly => ("", ""),
        Ends::NotSeen => {
            (", perhaps only by never ending", "No play that she wins was found to end.")
        }
        Ends::NotAlways => (
            ", but against some inputs only by never ending",
            "After some inputs the program cannot end well, and a play that never ends counts as hers.",
        ),
        Ends::Never => (
            " only by never ending",
            "No play that she wins ends, and a play that never ends counts as hers.",
        ),
    };
    let subject =
        if has_holes { "The holes can be filled so that no input leads" } else { "No input leads" };
    let word = if program.language().is_some() {
        ", or to a finished play whose events the language forbids"
    } else {
        ""
    };
    let answer = wins(Player::Prover).with(caveat, Tone::Strong).plain(".");
    vec![
        Block::Prose(answer),
        Block::prose(format!("{subject} to a fault{word}. {detail}").trim_end()),
    ]
}

/// A narrower program, and its safe plays unless nobody has a choice in it.
type Narrowed = (Coach, Option<SafePlays>);

/// A hole, and the option that always fills it.
type Constant = (ChoiceId, i64);

/// Options that fill their holes together, without making the end harder to reach; and the program
/// that is left with them.
fn constants(
    program: &Program,
    holes: &[Hole],
    ends: Ends,
    budget: &Budget,
) -> Result<(Vec<Constant>, Option<Narrowed>), Exhausted> {
    let (mut fixed, mut narrowed, mut tried) = (Vec::new(), None, 0);
    for hole in holes {
        for option in hole.constants().into_iter().take(MOST_CONSTANTS_TRIED.saturating_sub(tried))
        {
            tried += 1;
            let all = fixed.iter().copied().chain([(hole.choice, option)]);
            let edits: Vec<_> = all.map(|(choice, option)| Edit::Fix(choice, option)).collect();
            let attempt =
                budget.attempt(4 * STEPS_PER_EDIT, |part| narrow(program, &edits, ends, part))?;
            if let Some(found) = attempt.flatten() {
                fixed.push((hole.choice, option));
                narrowed = Some(found);
                break;
            }
        }
    }
    Ok((fixed, narrowed))
}

fn narrow(
    program: &Program,
    edits: &[Edit],
    before: Ends,
    budget: &Budget,
) -> Result<Option<Narrowed>, Exhausted> {
    let Some((game, Player::Prover)) = solved(program, edits, budget)? else { return Ok(None) };
    let (turn, mut coach) = (Turn::start(&game, budget)?, Coach::new(game));
    let (ends, safe_plays) = match turn.end() {
        Some(end) => (if end.is_endless() { Ends::Never } else { Ends::Possibly }, None),
        None => SafePlays::new(&mut coach, &turn, budget)
            .map(|safe_plays| (safe_plays.ends, Some(safe_plays)))?,
    };
    Ok((ends <= before).then_some((coach, safe_plays)))
}

/// A table for each hole that is left.
fn cases(coach: &Coach, safe_plays: &SafePlays, rows: Rows) -> Sections {
    let compiled = compiled(coach.game());
    let (program, holes) = (&compiled.program, Hole::all(compiled, safe_plays));
    let (shown, mut sections) = (holes.len().min(rows.most(MOST_HOLES)), Sections::new());
    for hole in &holes[..shown] {
        let function = &program.functions[program.choices[hole.choice.index()].function].name;
        let heading = format!("At {}, in `{function}`:", program.describe_choice(hole.choice));
        let advice = hole.advice(compiled).into_iter();
        let table = advice
            .map(|(when, take)| Row::from([when.into(), Text::of("→", Tone::Faint), take.into()]));
        sections.push(vec![Block::prose(heading), rows.table(table, (MOST_CASES / shown).min(12))]);
    }
    let mut notes = Vec::from_iter(
        (shown < holes.len())
            .then(|| format!("Left out: {}.", counted(holes.len() - shown, "hole"))),
    );
    if !holes.is_empty() && !safe_plays.graph.is_complete() {
        let depth = counted(safe_plays.graph.horizon() as usize, "choice");
        notes.push(format!("Plays were followed for {depth}; longer ones may meet further cases."));
    }
    let holds_any = program.holes().next().is_some();
    notes.extend(holds_any.then(|| "`cfgame synthesize` writes the filled program.".to_owned()));
    sections.push(Vec::from_iter(
        (!notes.is_empty()).then(|| Block::Prose(Text::of(notes.join(" "), Tone::Faint))),
    ));
    sections
}
