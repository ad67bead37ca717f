//! The findings as text.

use std::io::{self, Write};

use super::{Findings, Outline};
use crate::explain::{Flips, Needed};
use crate::game::{Game, Player};

/// Without `--full`, a longer list of edits or rules ends with a count of what is left out.
const MOST_LISTED: usize = 20;

pub(super) fn print(game: &Game, found: &Findings, is_full: bool) -> io::Result<()> {
    let most = if is_full { usize::MAX } else { MOST_LISTED };
    let mut printer = Printer { out: io::BufWriter::new(io::stdout().lock()), game, most };
    printer.findings(found)?;
    printer.out.flush()
}

struct Printer<'g, W> {
    out: W,
    game: &'g Game,
    most: usize,
}

impl<W: Write> Printer<'_, W> {
    fn findings(&mut self, found: &Findings) -> io::Result<()> {
        let Some(winner) = found.winner else {
            return writeln!(self.out, "Who wins is not known.");
        };
        match &found.explanation {
            Some(explanation) => writeln!(self.out, "{}", explanation.summary().join("\n"))?,
            None => writeln!(self.out, "{winner} wins.")?,
        }
        if !found.answer.is_empty() {
            writeln!(self.out, "\n{}", found.answer.join("\n"))?;
        }
        if let Some(outline) = &found.outline {
            writeln!(self.out)?;
            self.outline(outline, "")?;
        }
        if let Some(flips) = &found.flips {
            self.flips(flips, winner)?;
        }
        match &found.needed {
            Some(needed) if !needed.rules.is_empty() => self.needed(needed, winner),
            _ => Ok(()),
        }
    }

    fn outline(&mut self, outline: &Outline, indent: &str) -> io::Result<()> {
        writeln!(self.out, "{indent}{}", outline.node.text)?;
        let deeper = format!("{indent}  ");
        outline.children.iter().try_for_each(|child| self.outline(child, &deeper))?;
        self.left_out(outline.left_out, &deeper)
    }

    fn flips(&mut self, Flips { edits, undecided }: &Flips, winner: Player) -> io::Result<()> {
        let heading = match (edits.len(), undecided) {
            (0, 0) => "No single edit changes the winner.".to_owned(),
            (0, _) => "No single edit was found that changes the winner.".to_owned(),
            _ => format!("Any one of these edits makes {} win:", winner.opponent()),
        };
        self.list(&heading, edits.iter().map(|edit| edit.describe(self.game)))?;
        if *undecided > 0 {
            writeln!(self.out, "  (the search budget left {undecided} more undecided)")?;
        }
        Ok(())
    }

    fn needed(&mut self, needed: &Needed, winner: Player) -> io::Result<()> {
        let caveat = if needed.is_minimal { "" } else { ", and perhaps fewer" };
        let heading = format!("Of her own rules, {winner} needs only these{caveat}:");
        self.list(&heading, needed.rules.iter().map(|&(x, rule)| self.game.spell_rule(x, rule)))
    }

    fn list(
        &mut self,
        heading: &str,
        items: impl ExactSizeIterator<Item = String>,
    ) -> io::Result<()> {
        let left_out = items.len().saturating_sub(self.most);
        writeln!(self.out, "\n{heading}")?;
        items.take(self.most).try_for_each(|item| writeln!(self.out, "  {item}"))?;
        self.left_out(left_out, "  ")
    }

    fn left_out(&mut self, count: usize, indent: &str) -> io::Result<()> {
        if count > 0 {
            writeln!(self.out, "{indent}… and {count} more; --full prints them all")?;
        }
        Ok(())
    }
}
