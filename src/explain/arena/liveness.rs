//! How prover meets `ensure`: the rules that she plays, and why each wait ends.

use indexmap::{IndexMap, IndexSet};

use crate::analysis::{FixedRules, Repeat, StrategyPlays, Wait, WaitLength, is_wait, measures};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::explain::goal::{owed, quoted, trace};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::explain::words::unit;
use crate::game::ensure::{Atom, Ensure, Property, Requirement};
use crate::game::{Game, Player, Symbol, counted, listed};
use crate::omega::Lasso;

const MOST_CASES: usize = 3;
/// The effort for running all plays of a program that must end.
const STEPS: u64 = 1 << 26;

/// Something that prover's rule may depend on: how it is introduced, and its value at a turn.
type Feature = (&'static str, fn(&Turn) -> Option<String>);

const FEATURES: [Feature; 5] = [
    ("when she owes", |turn| {
        let formulas = owed(turn).into_iter().filter(|_| !has_automaton(turn));
        let all = Vec::from_iter(formulas.map(|it| format!("`{it}`"))).join(" and ");
        Some(if all.is_empty() { "nothing".to_owned() } else { all })
    }),
    ("after", |turn| {
        let (game, position) = turn.form()?;
        Some(
            position
                .prefix()
                .top()
                .map_or("no letter".into(), |&it| game.spell(Symbol::Letter(it)).into()),
        )
    }),
    ("in", |turn| has_automaton(turn).then(|| owed(turn).join(" and "))),
    ("before", |turn| {
        let (game, position) = turn.form()?;
        Some(position.rest().iter().nth(1).map_or("the end".into(), |&it| game.spell(it).into()))
    }),
    ("when the language is in", |turn| {
        turn.form().map(|(game, at)| game.spell_states_briefly(at.states()))
    }),
];

fn has_automaton(turn: &Turn) -> bool {
    let owed = turn.in_arena().map(|(arena, here)| arena.owed(here)).unwrap_or_default();
    owed.iter().any(|it| matches!(it, crate::omega::Owed::States(_)))
}

/// `plays` are those of the game that is left with the `fixed` rules.
pub(super) fn rules(
    game: &Game,
    fixed: &FixedRules,
    plays: &StrategyPlays,
    most: usize,
) -> Vec<Block> {
    let mut visits = IndexMap::<_, Vec<_>>::new();
    for it in plays.positions.iter().filter(|it| it.turn.player() == Some(Player::Prover)) {
        if let Some((x, step)) =
            it.turn.form().and_then(|(_, at)| at.leftmost()).zip(it.moves.first())
        {
            visits.entry(x).or_default().push((&it.turn, step.option));
        }
    }
    let mut rows = Vec::new();
    for (x, visits) in visits.into_iter().filter(|&(x, _)| game.grammar.rules(x).len() > 1) {
        let cases = match fixed.rules.iter().find(|it| it.0 == x) {
            Some(&(_, rule)) => vec![(rule, "always".to_owned())],
            None => cases(&visits),
        };
        rows.extend(cases.into_iter().map(|(rule, when)| {
            let place = Text::of(game.place_in_grammar(x, rule).unwrap_or_default(), Tone::Faint);
            Row::from([place, game.spell_rule_briefly(x, rule).into(), when.into()])
        }));
    }
    match rows.is_empty() {
        true => Vec::new(),
        false => {
            vec![Block::prose("She plays:"), Block::Table(Table::first(rows.into_iter(), most))]
        }
    }
}

/// Each rule with when it is played, by one feature or two.
fn cases(visits: &[(&Turn, usize)]) -> Vec<(usize, String)> {
    let values =
        FEATURES.map(|(_, value)| Vec::from_iter(visits.iter().map(|(turn, _)| value(turn))));
    let all = 0..FEATURES.len();
    let pairs = all.clone().flat_map(|a| (a + 1..FEATURES.len()).map(move |b| vec![a, b]));
    for features in [Vec::new()].into_iter().chain(all.map(|it| vec![it])).chain(pairs) {
        let mut rules = IndexMap::new();
        let decides = visits.iter().enumerate().all(|(at, &(_, rule))| {
            let key =
                features.iter().map(|&it| values[it][at].as_deref()).collect::<Option<Vec<_>>>();
            key.is_some_and(|key| *rules.entry(key).or_insert(rule) == rule)
        });
        if !decides {
            continue;
        }
        let mut cases = IndexMap::<_, Vec<_>>::new();
        for (key, rule) in rules {
            let known = cases.entry(rule).or_default();
            let is_named = features.len() == 1 && !known.is_empty();
            let part = |(&it, value): (&usize, &str)| format!("{} {value}", FEATURES[it].0);
            let parts = Vec::from_iter(features.iter().zip(key.iter().copied()).map(part));
            known.push(if is_named { key.concat() } else { parts.join(", ") });
        }
        let when = |all: Vec<String>| match features.is_empty() {
            true => "always".to_owned(),
            false => listed(all.into_iter(), MOST_CASES, "or", "others"),
        };
        return cases.into_iter().map(|(rule, all)| (rule, when(all))).collect();
    }
    let mut first = IndexMap::new();
    visits.iter().for_each(|&(turn, rule)| _ = first.entry(rule).or_insert(turn));
    first
        .into_iter()
        .map(|(rule, turn)| (rule, format!("by turns, first at {}", turn.summary())))
        .collect()
}

/// A row for each formula that prover has to wait for, and for a program that must end, what falls.
pub(super) fn waits(
    ensure: &Ensure,
    plays: &StrategyPlays,
    most: usize,
    budget: &Budget,
) -> Result<Vec<Block>, Exhausted> {
    let (start, waits) = (&plays.positions[0].turn, plays.waits(&mut budget.meter())?);
    let mut blocks = Vec::new();
    let row = |Wait { formula, length, ended_by, .. }: &Wait| {
        let length = match length {
            WaitLength::AtMost(moves) => {
                let labels =
                    ended_by.iter().map(|&(at, option)| plays.positions[at].turn.label(option));
                let labels = IndexSet::<_>::from_iter(labels.filter(|_| start.form().is_some()));
                let until = if labels.is_empty() { "" } else { ", until " };
                let labels = listed(labels.into_iter(), MOST_CASES, "or", "other rules");
                format!("at most {}{until}{labels}", counted(*moves, unit(start))).into()
            }
            WaitLength::Endless(cycle) => {
                let example = trace(start, Lasso { stem: &[], cycle }, None);
                let lead = Text::from("for ever only in plays that meet the goal anyway");
                example.into_iter().fold(lead, |lead, it| lead.plain(", as in ").then(it))
            }
        };
        Row::from([quoted(start, formula).into(), length])
    };
    let asks_to_wait =
        |it: &Requirement| matches!(&it.property, Property::Formula(it) if is_wait(it));
    if !waits.is_empty() {
        blocks.push(Block::prose("How long each wait can last:"));
        blocks.push(Block::Table(Table::first(waits.iter().map(row), most)));
    } else if ensure.requirements.iter().any(asks_to_wait) {
        blocks.push(Block::prose(format!("No wait is still open at the next {}.", unit(start))));
    }
    blocks.extend(plays.horizon.filter(|_| !blocks.is_empty()).map(|plies| {
        let within = counted(plies, unit(start));
        let caveat = format!("That was counted over the first {within} of every play. The verdict is about all of it.");
        Block::prose(Text::of(caveat, Tone::Faint))
    }));
    if ensure.atoms().contains(&Atom::Ended) {
        blocks.extend(budget.attempt(STEPS, |part| falling(start, part))?.into_iter().flatten());
    }
    Ok(blocks)
}

fn falling(start: &Turn, budget: &Budget) -> Result<Vec<Block>, Exhausted> {
    let Some(program) = start.machine().map(|it| it.program()) else { return Ok(Vec::new()) };
    let sentence = |(repeat, measure)| {
        let step = match repeat {
            Repeat::Loop(pc) => {
                let (head, function) =
                    (program.quote(program.at(pc).span), &program.function_at(pc).name);
                format!("pass of `{head}` in `{function}`")
            }
            Repeat::Recursion(pc) => format!("nested call of `{}`", program.function_at(pc).name),
        };
        let lead =
            Text::from(format!("With each {step}, ")).with(format!("`{measure}`"), Tone::Strong);
        Block::Prose(lead.plain(" falls, and it is never negative."))
    };
    Ok(measures(start, budget)?.into_iter().map(sentence).collect())
}
