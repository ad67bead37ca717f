//! What prover can do at a hole, by as few of the variables as will do.

use indexmap::IndexMap;

use super::safe_plays::SafePlays;
use crate::analysis::program::graph::{Spot, Vertex};
use crate::game::{Player, listed, spell_runs};
use crate::program::{ChoiceId, Compiled, Kind};

/// How many calls further out a hole may look.
const MOST_CALLERS: usize = 3;

/// One visit to a hole.
struct Situation {
    /// What can be told of it, in the same order for every visit: `level = 3`, `called from line 7`.
    facts: Vec<String>,
    /// The options that keep prover's win.
    safe: Vec<i64>,
}

/// The visits to one hole at which prover has several options.
pub(super) struct Hole {
    pub(super) choice: ChoiceId,
    situations: Vec<Situation>,
}

/// For each combination of facts, the options that are safe whenever it holds.
type Cases<'h> = IndexMap<Vec<&'h str>, Vec<i64>>;

impl Hole {
    /// In source order.
    pub(super) fn all(compiled: &Compiled, safe_plays: &SafePlays) -> Vec<Hole> {
        let (graph, mut holes) = (&safe_plays.graph, IndexMap::<_, Vec<_>>::new());
        for vertex in graph.vertices().filter(|&it| graph.chooser(it) == Some(Player::Prover)) {
            if let Some((choice, situation)) =
                graph.choice(compiled, vertex).zip(situation(compiled, safe_plays, vertex))
            {
                holes.entry(choice).or_default().push(situation);
            }
        }
        holes.sort_keys();
        holes.into_iter().map(|(choice, situations)| Hole { choice, situations }).collect()
    }

    /// The options that may always do: those that were safe at every visit, or else the few that
    /// were most often. The other visits may only come about through other options.
    pub(super) fn constants(&self) -> Vec<i64> {
        const MOST_GUESSES: usize = 2;
        let always: Vec<_> = self.cases(&[]).into_values().flatten().collect();
        if !always.is_empty() {
            return always;
        }
        let mut guesses = self.situations[0].safe.clone();
        let unsafe_visits = |option: &i64| {
            self.situations.iter().filter(|it| it.safe.binary_search(option).is_err()).count()
        };
        guesses.sort_by_cached_key(unsafe_visits);
        guesses.truncate(MOST_GUESSES);
        guesses
    }

    fn cases(&self, facts: &[usize]) -> Cases<'_> {
        let mut cases = Cases::new();
        for Situation { facts: all, safe } in &self.situations {
            let key = facts.iter().map(|&at| &*all[at]).filter(|fact| !fact.is_empty()).collect();
            cases
                .entry(key)
                .or_insert_with(|| safe.clone())
                .retain(|it| safe.binary_search(it).is_ok());
        }
        cases
    }

    /// Each case with what to take in it, by facts of which none can be spared. The callers are the
    /// first to go.
    pub(super) fn advice(&self, compiled: &Compiled) -> Vec<(String, String)> {
        let open = |facts: &[usize]| self.cases(facts).values().any(Vec::is_empty);
        let mut facts: Vec<_> = (0..self.situations[0].facts.len()).collect();
        for at in (0..facts.len()).rev() {
            let spared = facts.remove(at);
            if open(&facts) {
                facts.insert(at, spared);
            }
        }
        let mut rows = IndexMap::<_, Vec<i64>>::new();
        for (facts, safe) in self.cases(&facts) {
            // Cases that differ only in one number, and have the same advice, share a row.
            let (when, number) = match facts[..] {
                [] => ("always".to_owned(), None),
                [only]
                    if let Some((name, value)) = only.split_once(" = ")
                        && let Ok(number) = value.parse::<i64>() =>
                {
                    (format!("{name} = "), Some(number))
                }
                _ => (facts.join(", "), None),
            };
            rows.entry((when, safe)).or_default().extend(number);
        }
        rows.values_mut().for_each(|numbers| numbers.sort_unstable());
        rows.sort_by(|_, a, _, b| a.first().cmp(&b.first()));
        let row = |((when, safe), numbers): ((String, Vec<_>), Vec<_>)| {
            (when + &spell_runs(&numbers), self.spell(compiled, &safe))
        };
        rows.into_iter().map(row).collect()
    }

    fn spell(&self, compiled: &Compiled, options: &[i64]) -> String {
        let program = &compiled.program;
        match program.choices[self.choice.index()].only() {
            _ if options.is_empty() => "it depends on calls further out".to_owned(),
            Some(only) if only.declared.kind == Kind::Number => {
                format!("{} = {}", only.name, spell_runs(options))
            }
            _ => listed(
                options.iter().map(|&it| program.describe_option(self.choice, it)),
                3,
                "or",
                "others",
            ),
        }
    }
}

fn situation(compiled: &Compiled, safe_plays: &SafePlays, vertex: Vertex) -> Option<Situation> {
    let Spot::At(node, callers) = safe_plays.graph.spot(vertex) else { return None };
    let (program, space) = (&*compiled.program, &compiled.space);
    let (place, state) = space.place_and_state(node);
    let locals = |place| {
        let live = space.places.locals(program, place).into_iter();
        Vec::from_iter(live.map(|(local, raw)| local.holding(raw).to_string()))
    };
    let (world, mut facts) = (space.states.get(state.index()), locals(place));
    facts.extend(program.globals_in(world).iter().map(ToString::to_string));
    facts.extend(program.events_in(world).map(|events| format!("the language in {events}")));
    let mut callers = safe_plays.graph.callers(callers);
    for outwards in 0..MOST_CALLERS {
        let Some(resume) = callers.next() else {
            facts.extend([String::new(), String::new()]);
            continue;
        };
        let (line, values) = (program.at(space.places.pc(resume)).line, locals(resume));
        let lead = if outwards == 0 { "called" } else { "and further out" };
        let with = if values.is_empty() { "" } else { " with " };
        // Each says all that the one before does, so at most one of the two is needed.
        facts.push(format!("{lead} from line {line}"));
        facts.push(format!("{lead} from line {line}{with}{}", values.join(", ")));
    }
    let options = space.edges(node).iter().map(|&edge| space.move_of(edge).option);
    let safe = options
        .zip(safe_plays.safe_options(vertex))
        .filter_map(|(it, is_safe)| is_safe.then_some(it));
    Some(Situation { facts, safe: safe.collect() })
}
