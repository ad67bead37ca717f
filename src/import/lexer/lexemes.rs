//! For each rule of a lexer, an automaton of the texts that it can read as one token.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::endings::{Ending, Endings, Requirements};
use super::nodes::Nodes;
use super::threads::{Condition, Context, Runner, Thread, hold_at_end};
use crate::budget::Budget;
use crate::format::diagnostic::Problem;
use crate::format::limits::{Exceeded, REGEX_STATES, STEPS};
use crate::format::regex::Nfa;
use crate::game::Letter;
use crate::game::spelling::spell;
use crate::import::tree::{Lexer, Role, Tool, Tree};

/// How often a rule may stand within itself, as in nested comments.
const NESTINGS: usize = 2;

pub(in crate::import) struct Lexemes {
    /// By the index of the rule. Each is minimal, and [`Self::split`] tells what its letters are.
    pub(in crate::import) automata: FxHashMap<usize, Nfa>,
    pub(in crate::import) endings: Endings,
    pub(in crate::import) not_modelled: Vec<String>,
}

/// The lexer's deterministic automaton for one set of rules that compete.
struct Scanner {
    /// For each state, the state after each block that it can read.
    edges: Vec<Vec<(usize, usize)>>,
    sources: Vec<Vec<usize>>,
    /// By rule: the states at which it can end a token, each with an index of its conditions.
    matches: FxHashMap<usize, Vec<(usize, usize)>>,
    /// For each context.
    starts: Vec<usize>,
}

type Conditions = IndexSet<Vec<Condition>, FxBuildHasher>;

impl Lexemes {
    /// The automata of the `wanted` rules. If `is_alone`, the whole text is one token.
    pub(in crate::import) fn new<'a>(
        tree: &Tree<'a>,
        lexer: &Lexer,
        wanted: &[usize],
        is_alone: bool,
        budget: &Budget,
    ) -> Result<Self, Problem<'a>> {
        let too_large = |excess| Problem::new(format!("the lexer needs {excess}"));
        let groups = competitors(lexer, wanted);
        let nodes = Nodes::of(tree, lexer, &groups.concat(), NESTINGS)?;
        let runner = Runner::new(lexer, nodes).map_err(too_large)?;
        let (mut conditions, mut scanners) = (Conditions::default(), Vec::new());
        for rules in &groups {
            Problem::if_cancelled(budget)?;
            scanners.push(Scanner::new(&runner, rules, &mut conditions).map_err(too_large)?);
        }
        let continuations = continuations(&runner, &conditions).map_err(too_large)?;
        let nested = runner.nodes.cut_short.iter().map(|&name| spell(tree.name(name)));
        let not_modelled =
            nested.map(|name| format!("{name} nested more than {} deep", NESTINGS + 1)).collect();
        let looks_behind = scanners.iter().any(Scanner::looks_behind) && !is_alone;
        let endings = endings(runner, continuations, looks_behind);
        let mut lexemes = Lexemes { automata: FxHashMap::default(), endings, not_modelled };
        let has_modes = !is_alone && lexer.rules.iter().any(|rule| rule.mode > 0);
        let wanted: FxHashSet<_> = wanted.iter().collect();
        for (rules, scanner) in groups.iter().zip(&scanners) {
            for &index in rules.iter().filter(|rule| wanted.contains(rule)) {
                Problem::if_cancelled(budget)?;
                let (rule, mut required) = (&lexer.rules[index], Requirements::default());
                if has_modes {
                    required.mode = Some(rule.mode);
                    required.mode_changes = rule.mode_changes.clone();
                }
                let may_be_empty = lexer.tool == Tool::Llguidance;
                let automaton = lexemes.automaton(scanner, index, &required, may_be_empty);
                lexemes.automata.insert(index, automaton.map_err(too_large)?);
                if !required.mode_changes.is_empty() && scanner.matches_nothing(index) {
                    lexemes.not_modelled.push("its empty tokens that change the mode".to_owned());
                }
            }
        }
        if has_modes {
            lexemes.follow_modes(lexer);
        }
        if lexer.tool == Tool::Llguidance && start_alike(&scanners) {
            lexemes.not_modelled.push("the choice among terminals that start alike".to_owned());
        }
        Ok(lexemes)
    }

    fn follow_modes(&mut self, lexer: &Lexer) {
        let rules = lexer.rules.iter().filter(|rule| !rule.mode_changes.is_empty());
        let changes: Vec<_> = rules.map(|rule| (rule.mode, &rule.mode_changes[..])).collect();
        if !self.endings.choose_stack_depth(&changes) {
            let depth = self.endings.stack_depth;
            self.not_modelled.push(format!("a stack of modes deeper than {depth}"));
        }
    }

    /// The block of characters that a letter of an automaton reads, and the ending on it.
    pub(in crate::import) fn split(&self, letter: Letter) -> (usize, Option<Ending>) {
        let blocks = self.endings.partition.blocks.len();
        (letter.index() % blocks, (letter.index() / blocks).checked_sub(1).map(Ending::new))
    }

    fn automaton(
        &mut self,
        scanner: &Scanner,
        rule: usize,
        required: &Requirements,
        may_be_empty: bool,
    ) -> Result<Nfa, Exceeded> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        enum Place {
            Start,
            Within(usize, Option<Context>),
            End,
        }
        let Endings {
            partition, requirements, continuations, unconstrained, context_of_block, ..
        } = &mut self.endings;
        let (blocks, is_always_marked) = (partition.blocks.len(), !context_of_block.is_empty());
        let mut ends = FxHashMap::<usize, Vec<Option<usize>>>::default();
        for &(state, conditions) in scanner.matches.get(&rule).into_iter().flatten() {
            let continuation = continuations.step(0, Letter::new(blocks + conditions));
            let needed = continuation.map(|it| Some(it).filter(|&it| Some(it) != *unconstrained));
            ends.entry(state).or_default().extend(needed);
        }
        let is_live = scanner.leading_to(ends.keys().copied());
        let starts = match is_always_marked && scanner.looks_behind() {
            true => scanner.starts.iter().enumerate().map(|(it, &q)| (q, Some(it))).collect(),
            false => vec![(scanner.starts[0], None)],
        };
        let nfa = Nfa::explore(Place::Start, REGEX_STATES, |&place, edges| {
            let sources = match place {
                Place::Start => &starts[..],
                Place::Within(state, context) => &[(state, context)],
                Place::End => return Ok(true),
            };
            for &(source, context) in sources {
                for &(block, next) in scanner.edges[source].iter().filter(|it| is_live[it.1]) {
                    edges.push((Letter::new(block), Place::Within(next, context)));
                    for &continuation in ends.get(&next).into_iter().flatten() {
                        let required = Requirements { context, continuation, ..required.clone() };
                        let mark = match !is_always_marked && required == Requirements::default() {
                            true => 0,
                            false => 1 + requirements.insert_full(required).0,
                        };
                        edges.push((Letter::new(block + blocks * mark), Place::End));
                    }
                }
            }
            Ok(place == Place::Start && may_be_empty && scanner.matches_nothing(rule))
        })?;
        nfa.minimal(blocks * (1 + requirements.len()))
    }
}

/// The sets of rules that compete for a token, each in the order that breaks a tie.
fn competitors(lexer: &Lexer, wanted: &[usize]) -> Vec<Vec<usize>> {
    let competes =
        |rule: usize| lexer.tool == Tool::Antlr && lexer.rules[rule].role != Role::Fragment;
    let mut groups = Vec::from_iter(wanted.iter().filter(|&&it| !competes(it)).map(|&it| vec![it]));
    let mut modes: IndexMap<_, Vec<usize>, FxBuildHasher> = wanted
        .iter()
        .filter(|&&it| competes(it))
        .map(|&it| (lexer.rules[it].mode, vec![]))
        .collect();
    for rule in (0..lexer.rules.len()).filter(|&rule| competes(rule)) {
        modes.entry(lexer.rules[rule].mode).and_modify(|rules| rules.push(rule));
    }
    for mut rules in modes.into_values() {
        // The literals of the parser's rules come before all rules of the lexer.
        rules.sort_by_key(|&rule| lexer.rules[rule].name.is_some());
        groups.push(rules);
    }
    groups
}

/// One minimal automaton for all conditions, so that those that mean the same get one ending. From
/// its state 0, the letter `blocks + i` leads to the state for the conditions with index `i`.
fn continuations(runner: &Runner, conditions: &Conditions) -> Result<Nfa, Exceeded> {
    let (blocks, mut states) = (runner.partition.blocks.len(), conditions.clone());
    let nfa = Nfa::explore(None, REGEX_STATES, |&state, edges| {
        let Some(state) = state else {
            edges.extend((0..conditions.len()).map(|it| (Letter::new(blocks + it), Some(it))));
            return Ok(false);
        };
        for block in 0..blocks {
            let next = runner.conditions_after(&states[state], block);
            edges.extend(next.map(|it| (Letter::new(block), Some(states.insert_full(it).0))));
        }
        Ok(hold_at_end(&states[state]))
    });
    nfa?.reduced()
}

fn endings(runner: Runner, continuations: Nfa, looks_behind: bool) -> Endings {
    let Runner { partition, context_of_block, .. } = runner;
    Endings {
        unconstrained: (0..continuations.len())
            .find(|&state| continuations.is_total(state, partition.blocks.len())),
        context_of_block: if looks_behind { context_of_block } else { Vec::new() },
        requirements: IndexSet::default(),
        stack_depth: 1,
        pushing_modes: Vec::new(),
        partition,
        continuations,
    }
}

fn start_alike(scanners: &[Scanner]) -> bool {
    let mut seen = FxHashSet::default();
    let mut firsts = scanners.iter().flat_map(|it| &it.edges[it.starts[0]]);
    firsts.any(|&(block, _)| !seen.insert(block))
}

impl Scanner {
    fn new(
        runner: &Runner,
        rules: &[usize],
        conditions: &mut Conditions,
    ) -> Result<Self, Exceeded> {
        let mut states = IndexSet::<Vec<Thread>, FxBuildHasher>::default();
        let start = |context| states.insert_full(runner.start(rules, context)).0;
        let starts = (0..runner.context_count()).map(start).collect();
        let (edges, sources, matches) = Default::default();
        let mut scanner = Scanner { edges, sources, matches, starts };
        // Most blocks take a state's threads to the same nodes.
        let (mut settled, mut work) = (FxHashMap::default(), STEPS.tally());
        while let Some(threads) = states.get_index(scanner.edges.len()).cloned() {
            for (rule, its_conditions) in runner.matches(&threads) {
                let found = (scanner.edges.len(), conditions.insert_full(its_conditions).0);
                scanner.matches.entry(rule).or_default().push(found);
            }
            let mut edges = Vec::new();
            for (block, &context) in runner.context_of_block.iter().enumerate() {
                let advanced = runner.advance(&threads, block);
                work.add(advanced.len())?;
                if !advanced.is_empty() {
                    let next = settled.entry((advanced, context)).or_insert_with_key(|key| {
                        states.insert_full(runner.settle(key.0.clone(), context)).0
                    });
                    edges.push((block, *next));
                }
            }
            REGEX_STATES.check(states.len())?;
            scanner.edges.push(edges);
        }
        scanner.sources = vec![Vec::new(); states.len()];
        for (source, edges) in scanner.edges.iter().enumerate() {
            edges.iter().for_each(|&(_, target)| scanner.sources[target].push(source));
        }
        scanner.sources.iter_mut().for_each(Vec::dedup);
        Ok(scanner)
    }

    fn looks_behind(&self) -> bool {
        self.starts.iter().any(|&start| start != self.starts[0])
    }

    fn matches_nothing(&self, rule: usize) -> bool {
        self.matches.get(&rule).into_iter().flatten().any(|&(state, _)| state == self.starts[0])
    }

    /// For each state, whether one of `targets` can be reached from it.
    fn leading_to(&self, targets: impl Iterator<Item = usize>) -> Vec<bool> {
        let (mut is_live, mut pending) = (vec![false; self.edges.len()], Vec::from_iter(targets));
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_live[state], true) {
                pending.extend(&self.sources[state]);
            }
        }
        is_live
    }
}
