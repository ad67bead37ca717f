//! Why no derivable word is refuter's: the steps that she would need, and that no word takes.

use super::Wording;
use crate::analysis::witness::Chart;
use crate::budget::{Budget, Exhausted, Meter};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::explain::words::states_in;
use crate::game::{Goal, Letter, Player, SetId, StateSets, Symbol, listed};

const STEPS: u64 = 1 << 25;
const MOST_ROWS: usize = 8;
const MOST_LETTERS: usize = 6;

/// What words never do in one of the state sets that they pass.
struct Limit {
    states: SetId,
    /// The letters that would lead to new states, in which refuter may still win.
    never: Vec<Letter>,
    /// One of them would decide the play for her.
    is_close: bool,
}

/// Empty if the grammar takes the automaton through too many state sets.
pub(super) fn section(wording: &Wording, budget: &Budget) -> Result<Vec<Block>, Exhausted> {
    let (game, form) = (wording.game, wording.position.rest_form());
    let found = budget.attempt(STEPS, |part| {
        let meter = &mut part.meter();
        let (sets, ends) = Chart::new(game, wording.position, &form, meter)?.exhaust(meter)?;
        Ok((limits(wording, &sets, meter)?, sets, ends))
    })?;
    let Some((limits, sets, ends)) = found else { return Ok(Vec::new()) };
    let names = |letters: &[Letter], conjunction, end: Option<&str>| {
        let names = letters.iter().map(|&it| game.spell(Symbol::Letter(it)).into_owned());
        let names: Vec<_> = end.map(str::to_owned).into_iter().chain(names).collect();
        listed(names.into_iter(), MOST_LETTERS, conjunction, "others")
    };
    let row = |Limit { states, never, .. }: &Limit| {
        let taken: Vec<_> =
            game.grammar.letters().filter(|&it| sets.known_after(*states, it).is_some()).collect();
        let end = ends.contains(states).then_some("the end");
        Row::from([
            format!("in {}", game.spell_states_briefly(sets.get(*states))).into(),
            Text::from("there is never ").with(names(never, "or", None), Tone::Strong),
            Text::of(format!("but only {}", names(&taken, "or", end)), Tone::Faint),
        ])
    };
    let (word, letter, mut blocks) = (wording.word(), wording.letter(), Vec::new());
    if !limits.is_empty() {
        blocks.extend([
            Block::prose(format!("Such a {word} would need a {letter} that never comes next:")),
            Block::Table(Table::first(limits.iter().map(row), wording.most_rows.min(MOST_ROWS))),
        ]);
    }
    let is_bad_end = |at| game.winner_at(sets.get(SetId::new(at))) == Player::Refuter;
    if (0..sets.len()).any(is_bad_end) {
        let ends = states_in(game, ends.iter().map(|&end| sets.get(end)));
        let verdict = if game.goal == Goal::Accept { "rejects" } else { "accepts" };
        let ending = match game.aim.as_deref() {
            Some(_) => format!("Every {word} ends in {ends}, and no such {word} does."),
            None => format!("Every {word} ends in {ends}, where the automaton {verdict}."),
        };
        blocks.push(Block::prose(ending));
    } else if limits.is_empty() {
        let free = format!("No order of the {letter}s that the rules write makes such a {word}.");
        blocks.push(Block::prose(free));
    }
    Ok(blocks)
}

/// The closest calls first, and then the sets that take longest to get to.
fn limits(
    wording: &Wording,
    passed: &StateSets,
    meter: &mut Meter,
) -> Result<Vec<Limit>, Exhausted> {
    let (game, mut sets, mut limits) = (wording.game, passed.clone(), Vec::new());
    for states in (0..passed.len()).rev().map(SetId::new) {
        let mut limit = Limit { states, never: Vec::new(), is_close: false };
        let mut closest = 0;
        for letter in game.grammar.letters() {
            let next = sets.after(&game.automaton, states, letter);
            meter.spend(16 + sets.take_work())?;
            let fate = wording.settled.of(game.goal, sets.get(next));
            if next.index() >= passed.len() && fate != Some(Player::Prover) {
                let is_close = game.winner_at(sets.get(next)) == Player::Refuter;
                limit.never.insert(if is_close { closest } else { limit.never.len() }, letter);
                closest += usize::from(is_close);
                limit.is_close |= is_close;
            }
        }
        limits.extend((!limit.never.is_empty()).then_some(limit));
    }
    limits.sort_by_key(|limit| !limit.is_close);
    Ok(limits)
}
