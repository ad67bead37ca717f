//! The rules that prover plays to meet `ensure`, each with when she plays it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use crate::analysis::{FixedRules, StrategyPlays, Visited};
use crate::explain::goal::atom;
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::game::{Game, Player, Symbol};
use crate::omega::Owed;

/// Cases are made of two among this many tests.
const MOST_TESTS: usize = 48;
const MOST_CASES: usize = 6;

/// Something that may be true at a turn, and how to say that it is and that it is not.
type Fact = (String, Option<String>);

/// `plays` are those of the game that is left with the `fixed` rules.
pub(super) fn section(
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
            visits.entry(x).or_default().push((it, step.option));
        }
    }
    let mut rows = Vec::new();
    for (x, visits) in visits.into_iter().filter(|&(x, _)| game.grammar.rules(x).len() > 1) {
        let cases = match fixed.rules.iter().find(|it| it.0 == x) {
            Some(&(_, rule)) => vec![(rule, "always".to_owned())],
            None => cases(&visits).unwrap_or_else(|| examples(&visits)),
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

/// Those that are true, the more telling first.
fn facts(Visited { turn, owed, .. }: &Visited) -> Vec<Fact> {
    let owes = |it: &Owed| match (it, it.spell(&|name| atom(turn, name))) {
        (Owed::States(_), states) => (format!("the goal is in {states}"), None),
        (Owed::Formula(_), it) => {
            (format!("she owes `{it}`"), Some(format!("she does not owe `{it}`")))
        }
    };
    let (game, position) = turn.form().expect("only rules are played");
    let last = position.prefix().top().map(|&it| game.spell(Symbol::Letter(it)));
    let next = position.rest().iter().nth(1).map_or("nothing".into(), |&it| game.spell(it));
    let states = game.has_language().then(|| game.spell_states_briefly(position.states()));
    let others = [
        last.map(|it| format!("the last letter is {it}")),
        Some(format!("{next} follows")),
        states.map(|it| format!("the automaton is in {it}")),
    ];
    owed.iter().map(owes).chain(others.into_iter().flatten().map(|it| (it, None))).collect()
}

/// A chain of cases, of which the first that fits counts. `None` if no short one tells all `visits`.
fn cases(visits: &[(&Visited, usize)]) -> Option<Vec<(usize, String)>> {
    let mut known = IndexSet::<Fact>::new();
    let mut numbered =
        |at| BTreeSet::from_iter(facts(at).into_iter().map(|it| known.insert_full(it).0));
    let mut open = IndexSet::<_>::from_iter(visits.iter().map(|&(at, rule)| (numbered(at), rule)));
    // Each is a fact's number, whether it is true, and the words for that.
    let mut tests = Vec::new();
    for (fact, (is, is_not)) in known.iter().enumerate() {
        tests.push((fact, true, is));
        tests.extend(is_not.iter().map(|words| (fact, false, words)));
    }
    tests.sort_by_key(|&(fact, ..)| known[fact].1.is_none());
    tests.truncate(MOST_TESTS);
    let pairs = tests
        .iter()
        .enumerate()
        .flat_map(|(at, &a)| tests[at + 1..].iter().map(move |&b| vec![a, b]));
    let conditions = Vec::from_iter(tests.iter().map(|&it| vec![it]).chain(pairs));
    let fits = |tests: &[(usize, bool, &String)], facts: &BTreeSet<usize>| {
        tests.iter().all(|(fact, truth, _)| facts.contains(fact) == *truth)
    };
    let mut cases = Vec::new();
    while open.iter().any(|it| it.1 != open[0].1) {
        let decided = conditions.iter().filter_map(|tests| {
            let mut rules = open.iter().filter(|it| fits(tests, &it.0)).map(|it| it.1);
            let rule = rules.next()?;
            Some((tests, rule, rules.try_fold(1, |count, it| (it == rule).then_some(count + 1))?))
        });
        let (tests, rule, _) =
            decided.min_by_key(|it| Reverse(it.2)).filter(|_| cases.len() < MOST_CASES)?;
        let words = Vec::from_iter(tests.iter().map(|it| it.2.as_str())).join(" and ");
        cases.push((rule, format!("{}if {words}", if cases.is_empty() { "" } else { "else " })));
        open.retain(|it| !fits(tests, &it.0));
    }
    cases.push((open[0].1, if cases.is_empty() { "always" } else { "otherwise" }.to_owned()));
    Some(cases)
}

fn examples(visits: &[(&Visited, usize)]) -> Vec<(usize, String)> {
    let mut first = IndexMap::new();
    visits.iter().for_each(|&(at, rule)| _ = first.entry(rule).or_insert(at));
    let told = |(rule, at): (usize, &Visited)| {
        (rule, format!("sometimes, first at {}", at.turn.summary()))
    };
    first.into_iter().map(told).collect()
}
