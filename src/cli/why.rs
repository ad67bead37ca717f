//! `cfgame why`: the explanation, and the edits that would change the winner.

use std::io::{self, Write};
use std::sync::Arc;

use serde_json::{Value, json};

use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, note, print_json};
use crate::budget::{Budget, Exhausted};
use crate::explain::{Analyst, Explanation, Flips, Needed, Node};
use crate::game::edit::Edit;
use crate::game::{Game, NonTerminal, Player, Position, Symbol};

/// Refuter's win is told as a tree of plays if that has at most this many lines.
const MOST_TREE_LINES: usize = 80;
/// Longer lists end with a count of what is left out, unless `--full` is given.
const MOST_ROWS: usize = 250;
const MOST_EDITS: usize = 20;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// Also say what comes of this move: a rule number of the leftmost non-terminal, from 1
    #[arg(long, value_name = "RULE")]
    not: Option<usize>,
    /// Leave out no row of a long table or list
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
    answer: Vec<String>,
    flips: Option<Flips>,
    needed: Option<Needed>,
}

/// A node with as much below it as is printed.
struct Told {
    node: Node,
    children: Vec<Told>,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let game = Arc::new(args.input.load()?);
    let position = Position::start(&game);
    let count = position.moves(&game).len();
    if let Some(number) = args.not.filter(|number| !(1..=count).contains(number)) {
        anyhow::bail!("--not {number} is no move: the position has {count}, numbered from 1");
    }
    let (budget, mut found) = (args.input.limits.budget(), Findings::default());
    let outcome = with_progress(
        &budget,
        || "explaining".to_owned(),
        || found.gather(&mut Analyst::new(game.clone()), &position, args.not, &budget),
    );
    let most_rows = if args.full { usize::MAX } else { MOST_ROWS };
    let told = found.explanation.as_ref().map(|explanation| tell(explanation, most_rows));
    if args.json {
        print_json(&found.to_json(&game, told.as_ref()))?;
    } else {
        found.print(&game, told.as_ref(), if args.full { usize::MAX } else { MOST_EDITS })?;
    }
    let Err(exhausted) = outcome else { return Ok(Status::Answered) };
    note(format_args!("stopped: {exhausted}"));
    Ok(Status::OutOfBudget)
}

/// Refuter's tree of plays if it is small, and otherwise the table; with the rows left out.
fn tell(explanation: &Explanation, most_rows: usize) -> (Told, usize) {
    let is_tree = explanation.winner == Player::Refuter || explanation.roots().len() == 1;
    if let Some(tree) = is_tree
        .then(|| unfold(explanation, explanation.plays(), &mut { MOST_TREE_LINES }))
        .flatten()
    {
        return (tree, 0);
    }
    let leaf = |node| Told { node, children: Vec::new() };
    let rows = explanation.children(&explanation.table());
    let left_out = rows.len().saturating_sub(most_rows);
    let children = rows.into_iter().take(most_rows).enumerate().map(|(at, node)| {
        // The first row is the position, which only cites the rows that follow it.
        let rules = if at == 0 { Vec::new() } else { explanation.children(&node) };
        Told { node, children: rules.into_iter().map(leaf).collect() }
    });
    (Told { node: explanation.table(), children: children.collect() }, left_out)
}

fn unfold(explanation: &Explanation, node: Node, lines_left: &mut usize) -> Option<Told> {
    *lines_left = lines_left.checked_sub(1)?;
    let children = explanation.children(&node).into_iter();
    let children =
        children.map(|child| unfold(explanation, child, lines_left)).collect::<Option<_>>()?;
    Some(Told { node, children })
}

impl Told {
    fn print(&self, out: &mut impl Write, depth: usize) -> io::Result<()> {
        writeln!(out, "{:indent$}{}", "", self.node.text, indent = 2 * depth)?;
        self.children.iter().try_for_each(|child| child.print(out, depth + 1))
    }

    fn to_json(&self, game: &Game) -> Value {
        let form =
            self.node.position.as_ref().map(|position| game.grammar.names_of(&position.form()));
        let children: Vec<_> = self.children.iter().map(|child| child.to_json(game)).collect();
        json!({"text": self.node.text, "form": form, "children": children})
    }
}

impl Findings {
    fn gather(
        &mut self,
        analyst: &mut Analyst,
        position: &Position,
        not: Option<usize>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        self.winner = Some(analyst.winner(position, budget)?);
        self.explanation = Some(analyst.explain(position, budget)?);
        if let Some(number) = not {
            self.answer = analyst.why_not(position, number - 1, budget)?;
        }
        self.flips = Some(analyst.flipping_edits(position, budget)?);
        self.needed = Some(analyst.needed_rules(position, budget)?);
        Ok(())
    }

    fn print(&self, game: &Game, told: Option<&(Told, usize)>, most: usize) -> io::Result<()> {
        let out = &mut io::BufWriter::new(io::stdout().lock());
        match (&self.explanation, self.winner) {
            (Some(explanation), _) => writeln!(out, "{}", explanation.summary().join("\n"))?,
            (None, Some(winner)) => writeln!(out, "{winner} wins.")?,
            (None, None) => writeln!(out, "Who wins is not known.")?,
        }
        if !self.answer.is_empty() {
            writeln!(out, "\n{}", self.answer.join("\n"))?;
        }
        if let Some((told, left_out)) = told {
            writeln!(out)?;
            told.print(out, 0)?;
            print_left_out(out, *left_out)?;
        }
        if let Some((flips, winner)) = self.flips.as_ref().zip(self.winner) {
            let heading = match (flips.edits.len(), flips.undecided) {
                (0, 0) => "No single edit changes the winner.".to_owned(),
                (0, _) => "No single edit was found that changes the winner.".to_owned(),
                _ => format!("Any one of these edits makes {} win:", winner.opponent()),
            };
            print_list(out, &heading, flips.edits.iter().map(|edit| edit.describe(game)), most)?;
            if flips.undecided > 0 {
                writeln!(
                    out,
                    "  ({} more edits were not decided within the search budget)",
                    flips.undecided
                )?;
            }
        }
        if let Some((needed, winner)) =
            self.needed.as_ref().zip(self.winner).filter(|(it, _)| !it.rules.is_empty())
        {
            let caveat = if needed.is_minimal { "" } else { ", and perhaps fewer" };
            let rules = needed.rules.iter().map(|&(x, rule)| game.spell_rule(x, rule));
            print_list(
                out,
                &format!("Of her own rules, {winner} needs only these{caveat}:"),
                rules,
                most,
            )?;
        }
        out.flush()
    }

    fn to_json(&self, game: &Game, told: Option<&(Told, usize)>) -> Value {
        let distance = self.explanation.as_ref().and_then(|it| it.distance.as_ref());
        let moves = distance.and_then(|it| it.moves.to_string().parse::<serde_json::Number>().ok());
        let edits = self
            .flips
            .as_ref()
            .map(|it| Vec::from_iter(it.edits.iter().map(|&edit| edit_to_json(game, edit))));
        let needed = self.needed.as_ref().map(|it| {
            Vec::from_iter(it.rules.iter().map(|&(x, rule)| rule_to_json(game, x, rule)))
        });
        json!({
            "winner": self.winner,
            "moves_to_win": moves,
            "exact": self.explanation.is_some() && distance.is_none_or(|it| it.exact),
            "summary": self.explanation.as_ref().map_or(&[][..], Explanation::summary),
            "answer": self.answer,
            "tree": told.map(|(told, _)| told.to_json(game)),
            "rows_left_out": told.map(|&(_, left_out)| left_out),
            "edits": edits,
            "edits_undecided": self.flips.as_ref().map(|it| it.undecided),
            "needed_rules": needed,
            "needed_rules_minimal": self.needed.as_ref().map(|it| it.is_minimal),
        })
    }
}

fn print_list(
    out: &mut impl Write,
    heading: &str,
    items: impl ExactSizeIterator<Item = String>,
    most: usize,
) -> io::Result<()> {
    let left_out = items.len().saturating_sub(most);
    writeln!(out, "\n{heading}")?;
    items.take(most).try_for_each(|item| writeln!(out, "  {item}"))?;
    print_left_out(out, left_out)
}

fn print_left_out(out: &mut impl Write, count: usize) -> io::Result<()> {
    if count == 0 {
        Ok(())
    } else {
        writeln!(out, "  … and {count} more; --full prints them all")
    }
}

fn rule_to_json(game: &Game, x: NonTerminal, rule: usize) -> Value {
    let (name, rhs) = (game.grammar.name(Symbol::NonTerminal(x)), &game.grammar.rules(x)[rule]);
    json!({"nonterminal": name, "rule": rule + 1, "rhs": game.grammar.names_of(rhs)})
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
            let letter = it.label.map(|letter| game.grammar.name(Symbol::Letter(letter)));
            let (source, target) = (automaton.name(it.source), automaton.name(it.target));
            ("drop_transition", json!({"source": source, "letter": letter, "target": target}))
        }
    };
    fields["edit"] = kind.into();
    fields["text"] = edit.describe(game).into();
    fields
}
