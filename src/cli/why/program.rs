//! `cfgame why` for a program, which speaks of its source and shows no proof.

use std::io::{self, Write};
use std::sync::Arc;

use serde_json::{Number, Value, json};

use super::Args;
use super::text::{COLUMNS, MOST_LINES, about, overview};
use crate::budget::{Budget, Exhausted};
use crate::cli::limits::with_progress;
use crate::cli::print::text_output;
use crate::cli::{Status, even_if_unread, note, print_json};
use crate::explain::overview::Block;
use crate::explain::program::{Coach, Verdict, Why, why, why_not};
use crate::game::{Game, Player, Position, counted};
use crate::program::{Program, Turn};

/// What was found before the budget ran out, in the order it is looked for.
#[derive(Default)]
struct Findings {
    winner: Option<Player>,
    verdict: Option<Verdict>,
    /// What comes of the option that `--not` names.
    answer: Vec<String>,
    why: Option<Why>,
}

pub(super) fn run(game: Game, args: &Args) -> anyhow::Result<Status> {
    let (budget, mut found) = (args.input.limits.budget(), Findings::default());
    let game = Arc::new(game);
    let gather = || found.gather(&game, args, &budget);
    let stopped = match with_progress(&budget, || "explaining".to_owned(), gather) {
        Ok(()) => None,
        Err(error) => Some(error.downcast::<Exhausted>()?),
    };
    even_if_unread(if args.json {
        print_json(&found.report(game.program()))
    } else {
        found.print(&game, args.full)
    })?;
    let Some(exhausted) = stopped else { return Ok(Status::Answered) };
    note(format_args!("stopped: {exhausted}"));
    Ok(Status::OutOfBudget)
}

/// The report on a program that could not be compiled within the budget.
pub(super) fn unknown() -> Value {
    Findings::default().report(None)
}

impl Findings {
    fn gather(&mut self, game: &Arc<Game>, args: &Args, budget: &Budget) -> anyhow::Result<()> {
        let mut coach = Coach::new(game.clone());
        self.winner = Some(coach.winner_at(&Position::start(game), budget)?);
        let turn = Turn::start(game, budget)?;
        if let Some(number) = args.not {
            let count = turn.choice().map_or(0, |choice| choice.options.len());
            anyhow::ensure!(
                (1..=count).contains(&number),
                "--not {number} is no move: the first choice has {}, numbered from 1",
                counted(count, "option")
            );
            self.answer = why_not(&mut coach, &turn, number - 1, budget)?;
        }
        self.verdict = Some(coach.verdict(&turn, budget)?);
        self.why = Some(why(&mut coach, &turn, args.full, budget)?);
        Ok(())
    }

    fn print(&self, game: &Game, is_full: bool) -> io::Result<()> {
        let out = &mut io::BufWriter::new(text_output());
        let found = self.why.as_ref().map(|why| &why.overview);
        let mut overview = overview(self.winner, found, &self.answer);
        let is_cut = |block: &Block| matches!(block, Block::Table(table) if table.left_out > 0);
        let has_more = !is_full && overview.sections.iter().flatten().any(is_cut);
        overview.sections.extend(found.map(|_| about(game)));
        overview
            .sections
            .extend(has_more.then(|| vec![Block::prose("--full prints longer tables.")]));
        let lines = if is_full {
            overview.lines(COLUMNS)
        } else {
            overview.lines_within(COLUMNS, MOST_LINES)
        };
        lines.iter().try_for_each(|line| writeln!(out, "{}", line.text))?;
        out.flush()
    }

    fn report(&self, program: Option<&Arc<Program>>) -> Value {
        let why = self.why.as_ref();
        let refuted = self.verdict.as_ref().filter(|verdict| verdict.winner == Player::Refuter);
        let distance = refuted.and_then(|verdict| verdict.distance.as_ref());
        let play = why.map_or(&[][..], |why| &why.play);
        let choices = play.iter().filter_map(|(turn, option)| {
            let (choice, option) = (turn.choice()?, turn.machine().option_label((*option)?));
            Some(json!({"turn": choice.player, "line": choice.line, "option": option}))
        });
        let last = play.last().map(|(turn, _)| turn.machine()).filter(|it| it.end().is_some());
        let edits = why
            .zip(program)
            .map(|(why, program)| why.flips.iter().map(|it| json!({"text": it.describe(program)})));
        json!({
            "winner": self.winner,
            "word": last.map(|machine| machine.events(usize::MAX)),
            "moves_to_win": distance.and_then(|it| it.moves.to_string().parse::<Number>().ok()),
            "exact": self.verdict.is_some() && distance.is_none_or(|it| it.exact),
            "summary": why.map(|why| why.overview.opening()).unwrap_or_default(),
            "answer": self.answer,
            "choices": Vec::from_iter(choices),
            "end": last.and_then(|it| it.end()).map(|end| json!({"line": end.line, "reason": end.to_string()})),
            "never_ends": why.map(|why| why.never_ends),
            "edits": edits.map(Vec::from_iter),
        })
    }
}
