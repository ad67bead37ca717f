//! `cfgame export`.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, anyhow, bail, ensure};
use clap::ValueEnum;

use super::Status;
use super::input::GameArgs;
use super::limits::with_progress;
use super::output::Output;
use crate::analysis::region::Region;
use crate::budget::Budget;
use crate::explain::StrategyGraph;
use crate::export::derivation::Derivation;
use crate::export::{finite_game, graphs, latex, markdown, play, region, scheme, tikz};
use crate::game::{Game, Position};
use crate::open;
use crate::session::transcript::transcript;
use crate::session::{Background, Document, Session, Settings};
use crate::solve::formulas::{Approximants, Kleene, Reduction};
use crate::solve::walukiewicz::FiniteGame;
use crate::strategy::StrategyKind;
use crate::tui::{Options, Theme, recording};

/// A larger picture of the finite game cannot be read.
const MOST_VERTICES: usize = 400;

#[derive(clap::Args)]
pub(super) struct Args {
    /// What to write
    what: What,
    #[command(flatten)]
    game: GameArgs,
    /// The format; by default that of the output file's extension, or else the first on offer
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Leave subsumed boxes out of the approximants and the boxes
    #[arg(long)]
    reduced: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
enum What {
    /// The automaton, as Graphviz or TikZ
    Automaton,
    /// The grammar's dependency graph, as Graphviz
    Grammar,
    /// The winner's strategy, as Graphviz
    Strategy,
    /// The winning region, an automaton over sentential forms, as Graphviz
    Region,
    /// The finite game of Walukiewicz's reduction, with its attractor, as Graphviz
    FiniteGame,
    /// The table of approximants, as LaTeX or Markdown
    Approximants,
    /// The boxes of the approximants, as LaTeX with TikZ
    Boxes,
    /// A saved play, as Markdown, Beamer slides or an asciicast recording
    Play,
    /// The derivation tree of a saved play, as TikZ
    Tree,
    /// The game that a grammar or a program becomes, as a game file
    Game,
    /// The game as a recursion scheme, for the model checker HorSat2
    Scheme,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Format {
    #[value(aliases = ["graphviz", "gv"])]
    Dot,
    #[value(aliases = ["tex", "tikz", "beamer"])]
    Latex,
    #[value(alias = "md")]
    Markdown,
    Hrs,
    Ron,
    #[value(alias = "cast")]
    Asciicast,
}

impl What {
    fn formats(self) -> &'static [Format] {
        match self {
            What::Automaton => &[Format::Dot, Format::Latex],
            What::Grammar | What::Strategy | What::Region | What::FiniteGame => &[Format::Dot],
            What::Approximants => &[Format::Latex, Format::Markdown],
            What::Boxes | What::Tree => &[Format::Latex],
            What::Play => &[Format::Markdown, Format::Latex, Format::Asciicast],
            What::Game => &[Format::Ron],
            What::Scheme => &[Format::Hrs],
        }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let format = args.format()?;
    let has_boxes = matches!(args.what, What::Approximants | What::Boxes);
    ensure!(has_boxes || !args.reduced, "--reduced is for approximants and boxes");
    args.output.spare_game(&args.game)?;
    if matches!(args.what, What::Play | What::Tree) {
        return args.output.write(&args.saved_play(format)?);
    }
    let (board, budget) = (args.game.board()?, args.game.limits.budget());
    match (args.what, board.program().zip(board.arena())) {
        _ if board.ensure().is_none() => {}
        (What::Game, Some((program, arena))) => {
            let write = || crate::export::product_game(program, arena, &budget);
            return args.output.write(&with_progress(&budget, || "compiling".into(), write)?);
        }
        (What::Game | What::Grammar | What::Strategy, _) => {}
        (What::Automaton, None) if board.rules().is_some_and(|game| game.has_language()) => {}
        (what, _) => bail!(
            "`export {}` is about plays that end, and would leave out `ensure`; `cfgame trace` shows the goal",
            name(&what)
        ),
    }
    let game = Arc::unwrap_or_clone(args.game.whole(board)?);
    let text = match (args.what, format) {
        (What::Automaton, Format::Latex) => {
            let (count, most) = (game.automaton.state_count(), tikz::MOST_STATES);
            ensure!(
                count <= most,
                "the automaton has {count} states, and TikZ takes {most}; use --format dot"
            );
            tikz::automaton(&game)
        }
        (What::Automaton, _) => graphs::automaton(&game),
        (What::Grammar, _) => graphs::grammar(&game),
        (What::Strategy, _) => {
            let position = Position::start(&game);
            let solve = || StrategyGraph::new(Arc::new(game), &position, &budget);
            graphs::strategy(&with_progress(&budget, || "solving".into(), solve)?)
        }
        (What::Region, _) => {
            let build = || Region::new(&game, &budget);
            region::dot(&game, &with_progress(&budget, || "building the region".into(), build)?)
        }
        (What::FiniteGame, _) => {
            let build = || FiniteGame::drawn(&game, MOST_VERTICES, &budget);
            let finite = with_progress(&budget, || "building the finite game".into(), build)?;
            let finite = finite.with_context(|| {
                format!(
                    "the finite game has more than {MOST_VERTICES} vertices, too many to draw; \
                     try a later position with --from, or `solve --engine walukiewicz`"
                )
            })?;
            finite_game::dot(&game, &finite)
        }
        (What::Play | What::Tree, _) => unreachable!("a saved play is opened above"),
        (What::Game, _) => game.to_ron(),
        (What::Scheme, _) => scheme(&game),
        (What::Boxes, _) => return args.rounds(game, &budget, latex::boxes),
        (_, Format::Markdown) => return args.rounds(game, &budget, markdown::approximants),
        (What::Approximants, _) => return args.rounds(game, &budget, latex::approximants),
    };
    args.output.write(&text)
}

impl Args {
    fn format(&self) -> anyhow::Result<Format> {
        let offered = self.what.formats();
        let extension = self.output.file().and_then(Path::extension).and_then(|e| e.to_str());
        let extension = extension.map(str::to_lowercase);
        if let Some(picture @ ("pdf" | "png" | "svg")) = extension.as_deref() {
            bail!("cfgame writes source, not .{picture}; `dot` and `pdflatex` render it");
        }
        let implied = extension.and_then(|extension| Format::from_str(&extension, true).ok());
        let format = self.format.or(implied).unwrap_or(offered[0]);
        let names: Vec<_> = offered.iter().map(name).collect();
        let (what, names) = (name(&self.what), names.join(" or "));
        ensure!(offered.contains(&format), "`export {what}` writes {names}, not {}", name(&format));
        Ok(format)
    }

    fn saved_play(&self, format: Format) -> anyhow::Result<String> {
        let GameArgs { game: path, overrides, limits } = &self.game;
        let (choices, budget) = (overrides.choices(), limits.budget());
        let document = Document::open_play(Path::new(path), &choices, &budget);
        let document =
            document.map_err(|error| match open::open_board(path, &choices, &budget) {
                Ok(_) => anyhow!(
                    "this is a game, and a saved play is needed: Ctrl-s in the explorer saves one"
                ),
                Err(_) => error,
            })?;
        let settings = Settings { players: None, strategy: StrategyKind::FiniteMemory, seed: 0 };
        let background = Background::new(limits.timeout, limits.max_memory, || ());
        let write = || {
            if format == Format::Asciicast {
                let options = Options {
                    theme: Theme::default(),
                    mouse: false,
                    presenter: true,
                    settings,
                    choices,
                    timeout: limits.timeout,
                    memory_mib: limits.max_memory,
                    recovery: None,
                };
                return recording::asciicast(document, options, background, &budget);
            }
            let mut session = Session::new(document, settings, background);
            Ok(match (self.what, format) {
                (What::Tree, _) => tikz::derivation(&Derivation::of(&session.node().turn).context(
                    "a play of a program has no derivation tree; `export play` shows its source",
                )?),
                (_, Format::Markdown) => play::markdown(&transcript(&mut session, &budget)?),
                _ => play::beamer(&transcript(&mut session, &budget)?),
            })
        };
        with_progress(&budget, || "going through the play".into(), write)
    }

    /// Writes the rounds that the budget allows.
    fn rounds(
        &self,
        game: Game,
        budget: &Budget,
        render: fn(&Approximants) -> String,
    ) -> anyhow::Result<Status> {
        let reduction = if self.reduced { Reduction::Subsumed } else { Reduction::Exact };
        let mut kleene = Kleene::new(Arc::new(game), reduction);
        let outcome = with_progress(budget, || "iterating".into(), || kleene.finish(budget));
        let approximants = kleene.approximants();
        drop(kleene);
        let status = self.output.write(&render(&approximants))?;
        outcome.with_context(|| format!("stopped after round {}", approximants.last_round()))?;
        Ok(status)
    }
}

fn name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
