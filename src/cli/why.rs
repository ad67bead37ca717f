//! `cfgame why`: the explanation, and the edits that would change the winner.

mod json;
mod outline;
mod program;
mod text;

use self::outline::Outline;
use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, even_if_unread, note, print_json};
use crate::analysis::{Analysis, Flips, Needed, Scope};
use crate::board::RulesBoard;
use crate::budget::{Budget, Exhausted};
use crate::explain::{Explanation, explain, why_not};
use crate::game::{Game, Player, Position, counted};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// Also say what comes of this move: a rule number of the leftmost non-terminal, from 1
    #[arg(long, value_name = "RULE")]
    not: Option<usize>,
    /// Go on with the whole proof, every edit, and the rules that the winner needs
    #[arg(long)]
    full: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// What was found before the budget ran out, in the order it is looked for.
#[derive(Default)]
struct Findings {
    winner: Option<Player>,
    explanation: Option<Explanation>,
    outline: Option<Outline>,
    /// What comes of the move that `--not` names.
    answer: Vec<String>,
    flips: Option<Flips>,
    needed: Option<Needed>,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let game = args.input.load_or_print(args.json.then(program::unknown))?;
    if game.program().is_some() {
        return program::run(game, &args);
    }
    let count = Position::start(&game).moves(&game).len();
    if let Some(number) = args.not.filter(|number| !(1..=count).contains(number)) {
        let moves = counted(count, "move");
        anyhow::bail!("--not {number} is no move: the position has {moves}, numbered from 1");
    }
    let (budget, mut found) = (args.input.limits.budget(), Findings::default());
    let gather = || found.gather(&game, &args, &budget);
    let outcome = with_progress(&budget, || "explaining".to_owned(), gather);
    even_if_unread(match args.json {
        true => print_json(&json::report(&game, &found)),
        false => text::print(&game, &found, args.full),
    })?;
    let Err(exhausted) = outcome else { return Ok(Status::Answered) };
    note(format_args!("stopped: {exhausted}"));
    Ok(Status::OutOfBudget)
}

impl Findings {
    fn gather(&mut self, game: &Game, args: &Args, budget: &Budget) -> Result<(), Exhausted> {
        let mut analyst = Analysis::new(RulesBoard::of(game.clone()));
        let start = &analyst.board().start(budget)?;
        self.winner = Some(analyst.winner(start, budget)?);
        let scope = if args.full || args.json { Scope::All } else { Scope::FirstFew };
        let explanation = self.explanation.insert(explain(&mut analyst, start, scope, budget)?);
        if scope == Scope::All {
            self.outline = Some(Outline::new(explanation, args.full, budget)?);
        }
        if let Some(number) = args.not {
            self.answer = why_not(&mut analyst, start, number - 1, budget)?;
        }
        if scope == Scope::All {
            self.flips = Some(analyst.flips(start, scope, budget)?);
            self.needed = analyst.needed_rules(start, budget)?;
        }
        Ok(())
    }
}
