//! How to speak of one position: who has a choice, and what refuter is after.

use unicode_width::UnicodeWidthStr;

use super::word::{Mark, shown};
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Overview, Text, Tone};
use crate::explain::witness::{Counterexample, SettledStates, has_choice};
use crate::game::spelling::printable;
use crate::game::{Game, Goal, NonTerminal, Player, Position, Symbol, capitalised};
use crate::strategy::Strategist;

/// The most moves of a play that is only an aside.
const MOST_MOVES_ASIDE: usize = 2000;
/// The opening names the file, so a table need not repeat a long name.
const WIDEST_PLACE: usize = 20;
/// The columns for a word in a table.
const WORD_ROOM: usize = 50;

pub(in crate::explain) struct Wording<'a> {
    pub(super) game: &'a Game,
    pub(super) position: &'a Position,
    pub(in crate::explain) settled: SettledStates,
    pub(super) refuter_chooses: bool,
    pub(in crate::explain) prover_chooses: bool,
    /// How many rows of a table are shown.
    pub(super) most_rows: usize,
}

impl<'a> Wording<'a> {
    pub(in crate::explain) fn new(game: &'a Game, position: &'a Position, is_full: bool) -> Self {
        let [refuter_chooses, prover_chooses] =
            [Player::Refuter, Player::Prover].map(|player| has_choice(game, position, player));
        let most_rows = if is_full { usize::MAX } else { 14 };
        Wording {
            game,
            position,
            settled: SettledStates::new(game),
            refuter_chooses,
            prover_chooses,
            most_rows,
        }
    }

    pub(super) fn form(&self) -> String {
        self.game.spell_position(self.position)
    }

    /// `Refuter wins from X`, after how the file was read if that was open to doubt.
    pub(super) fn verdict(&self, winner: Player) -> Text {
        let name = capitalised(winner);
        self.reading().with(name, Tone::Of(winner)).plain(format!(" wins from {}", self.form()))
    }

    /// `json.gbnf, read as GBNF: `.
    pub(super) fn reading(&self) -> Text {
        let told = self.game.terms.as_ref().zip(self.game.reading()).map(|(terms, reading)| {
            let file = terms.file().rsplit(std::path::is_separator).next().unwrap_or_default();
            format!("{}, {reading}: ", printable(file))
        });
        Text::of(told.unwrap_or_default(), Tone::Faint)
    }

    /// Whether the automaton was made from a pattern, so that its states are nobody's own.
    pub(super) fn has_pattern(&self) -> bool {
        self.game.pattern.is_some() || self.game.aim.is_some()
    }

    /// Explains the signs that `overview` uses.
    pub(in crate::explain) fn legend(&self, overview: &Overview) -> Vec<Block> {
        let signs = [
            ('⟨', "⟨ ⟩ marks where a word goes wrong."),
            (
                '‹',
                "A state of the pattern is named by one word that leads to it, as in ‹a b›; others may too.",
            ),
        ];
        let used = signs.into_iter().filter(|&(sign, _)| overview.mentions(sign));
        let told = Vec::from_iter(used.map(|(_, meaning)| meaning)).join(" ");
        Vec::from_iter((!told.is_empty()).then(|| Block::prose(Text::of(told, Tone::Faint))))
    }

    /// The form of `position`, cut on both sides of its leftmost non-terminal to fit a table.
    pub(super) fn form_within(&self, position: &Position, room: usize) -> Text {
        let whole = self.game.spell_position(position);
        if whole.width() <= room {
            return whole.into();
        }
        let fitting = |symbols: &mut dyn Iterator<Item = Symbol>, room: usize| {
            let mut used = 0;
            let fits = |&symbol: &Symbol| {
                used += self.game.spell(symbol).width() + 1;
                used <= room
            };
            Vec::from_iter(symbols.take_while(fits))
        };
        let mut rest = fitting(&mut position.rest().iter().copied(), room / 2);
        rest.extend(position.rest().top().filter(|_| rest.is_empty()));
        let room = room.saturating_sub(self.game.spell_form(&rest).width() + 4);
        let mut form = fitting(&mut position.prefix().iter().copied().map(Symbol::Letter), room);
        let before = if form.len() < position.prefix().len() { "… " } else { "" };
        let after = if rest.len() < position.rest().len() { " …" } else { "" };
        form.reverse();
        form.extend(rest);
        let shown = if form.is_empty() { String::new() } else { self.game.spell_form(&form) };
        format!("{before}{shown}{after}").into()
    }

    pub(super) fn word(&self) -> &'static str {
        self.terms()[0]
    }

    pub(super) fn letter(&self) -> &'static str {
        self.terms()[1]
    }

    fn terms(&self) -> [&'static str; 2] {
        match (self.game.is_text(), self.game.aim.as_deref()) {
            (true, _) => ["text", "character"],
            (false, Some(_)) => ["sequence", "token"],
            (false, None) => ["word", "letter"],
        }
    }

    /// Where the rule stands in a grammar file, for a column of a table.
    pub(super) fn place(&self, x: NonTerminal, rule: usize) -> Text {
        let place = self.game.place_in_grammar(x, rule);
        let place = place.map(|place| match self.game.line(x, Some(rule)) {
            Some(line) if place.width() > WIDEST_PLACE + line.to_string().len() => {
                format!("line {line}")
            }
            _ => place,
        });
        Text::of(place.unwrap_or_default(), Tone::Faint)
    }

    pub(super) fn rule(&self, x: NonTerminal, rule: usize) -> Text {
        self.game.spell_rule_briefly(x, rule).into()
    }

    /// The word of `play` for a table, with where it goes wrong.
    pub(super) fn lost_word(&self, play: &Counterexample) -> Text {
        let (marked, end) = (play.offence.letters.clone(), play.end().states());
        let is_about_the_end = marked.is_empty() && self.game.goal != Goal::Terminate;
        let word = shown(self.game, &play.word, marked, Mark::Brackets, WORD_ROOM);
        match is_about_the_end && !self.has_pattern() && end.len() <= 2 {
            true => word.with(format!(", ending in {}", self.game.spell_states(end)), Tone::Faint),
            false => word,
        }
    }

    /// How refuter wins after `rule`, if she does and the play is short.
    pub(super) fn refutation(
        &self,
        strategist: &mut Strategist,
        position: &Position,
        rule: usize,
        budget: &Budget,
    ) -> Result<Option<Counterexample>, Exhausted> {
        let next = position.after(self.game, rule);
        let play = strategist.best_play(&next, MOST_MOVES_ASIDE, budget)?;
        let played = |rules: &[usize]| {
            Counterexample::new(self.game, &self.settled, &next, rules, &mut budget.meter())
        };
        play.filter(|play| play.is_complete).map(|play| played(&play.rules)).transpose()
    }
}
