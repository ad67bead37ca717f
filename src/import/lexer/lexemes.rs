//! For each rule of a lexer, an automaton of the texts that it can read as one token.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::continuations::{Conditions, Continuations, Token};
use super::endings::{self, AllRequirements, Ending, Endings, Requirements};
use super::modes::Modes;
use super::nodes::Nodes;
use super::scanner::Scanner;
use super::threads::{Context, Runner};
use crate::budget::Budget;
use crate::format::diagnostic::Problem;
use crate::format::limits::{Exceeded, REGEX_STATES};
use crate::format::regex::Nfa;
use crate::game::Letter;
use crate::game::spelling::spell;
use crate::import::tree::{Lexer, Role, Tool, Tree};

/// How often a rule may stand within itself, as in nested comments, if the automata stay small.
const NESTINGS: usize = 2;

pub(in crate::import) struct Lexemes {
    /// By the index of the rule. Each is minimal, and [`Self::split`] tells what its letters are.
    pub(in crate::import) automata: FxHashMap<usize, Nfa>,
    pub(in crate::import) endings: Endings,
    pub(in crate::import) not_modelled: Vec<String>,
}

/// What the automata are made for.
struct Request<'r> {
    lexer: &'r Lexer,
    wanted: FxHashSet<usize>,
    groups: Vec<Vec<usize>>,
    is_alone: bool,
    budget: &'r Budget,
}

/// Makes the automaton of each token, and collects their requirements.
struct Speller {
    blocks: usize,
    continuations: Continuations,
    requirements: AllRequirements,
    /// Whether a token looks behind its start. Then every token marks its last character.
    looks_behind: bool,
    may_be_empty: bool,
}

impl Lexemes {
    /// The automata of the `wanted` rules. If `is_alone`, the whole text is one token.
    pub(in crate::import) fn new<'a>(
        tree: &Tree<'a>,
        lexer: &Lexer,
        wanted: &[usize],
        is_alone: bool,
        budget: &Budget,
    ) -> Result<Self, Problem<'a>> {
        let (groups, wanted) = (competitors(lexer, wanted), wanted.iter().copied().collect());
        let request = Request { lexer, wanted, groups, is_alone, budget };
        let mut nestings = NESTINGS;
        loop {
            let nodes = Nodes::of(tree, lexer, &request.groups.concat(), nestings)?;
            let nested = Vec::from_iter(nodes.cut_short.iter().map(|&name| spell(tree.name(name))));
            let can_be_smaller = nestings > 0 && !nested.is_empty();
            match request.lexemes(nodes, can_be_smaller) {
                Ok(mut lexemes) => {
                    let too_deep = |name| match nestings {
                        0 => format!("{name} nested in itself"),
                        _ => format!("{name} nested more than {} deep", nestings + 1),
                    };
                    lexemes.not_modelled.extend(nested.iter().map(too_deep));
                    return Problem::if_cancelled(budget).map(|()| lexemes);
                }
                Err(_) if can_be_smaller => nestings -= 1,
                Err(excess) => return Err(Problem::new(format!("the lexer needs {excess}"))),
            }
        }
    }

    /// The block of characters that a letter of an automaton reads, and the ending on it.
    pub(in crate::import) fn split(&self, letter: Letter) -> (usize, Option<Ending>) {
        endings::split(self.endings.partition.blocks.len(), letter)
    }
}

impl Request<'_> {
    /// Once the budget is cancelled, it leaves rules out.
    fn lexemes(&self, nodes: Nodes, gives_up_early: bool) -> Result<Lexemes, Exceeded> {
        let Request { lexer, is_alone, .. } = *self;
        let most_states = if gives_up_early { 2000 + nodes.nodes.len() } else { usize::MAX };
        let (runner, mut conditions) = (Runner::new(lexer, nodes)?, Conditions::default());
        let limit = REGEX_STATES.lowered_to(most_states);
        let scanner = |rules: &Vec<_>| Scanner::new(&runner, rules, &mut conditions, limit);
        let scanners = self.groups.iter().map(scanner).collect::<Result<Vec<_>, _>>()?;
        let mut speller = Speller {
            blocks: runner.partition.blocks.len(),
            continuations: Continuations::new(&runner, &conditions)?,
            requirements: AllRequirements::default(),
            looks_behind: !is_alone && scanners.iter().any(Scanner::looks_behind),
            may_be_empty: lexer.tool == Tool::Llguidance,
        };
        let has_modes = !is_alone
            && lexer.rules.iter().any(|rule| !rule.mode_changes.is_empty() || rule.mode > 0);
        let (mut automata, mut not_modelled) = (FxHashMap::default(), Vec::new());
        for (rules, scanner) in self.groups.iter().zip(&scanners) {
            let is_wanted =
                |rule: &&usize| self.wanted.contains(rule) && !self.budget.is_cancelled();
            for &index in rules.iter().filter(is_wanted) {
                let (rule, mut required) = (&lexer.rules[index], Requirements::default());
                if has_modes {
                    (required.mode, required.mode_changes) =
                        (Some(rule.mode), rule.mode_changes.clone());
                }
                automata.insert(index, speller.automaton(scanner, index, &required)?);
                if !required.mode_changes.is_empty() && scanner.matches_nothing(index) {
                    not_modelled.push("its empty tokens that change the mode".to_owned());
                }
            }
        }
        let modes = Modes::of(automata.keys().filter(|_| has_modes).map(|&it| &lexer.rules[it]));
        if !modes.is_exact {
            not_modelled.push(format!("a stack of modes deeper than {}", modes.depth));
        }
        if lexer.tool == Tool::Llguidance && start_alike(&scanners) {
            not_modelled.push("the choice among terminals that start alike".to_owned());
        }
        let tokens = automata.iter().map(|(&index, automaton)| match &lexer.rules[index] {
            rule if has_modes => {
                Token { automaton, mode: rule.mode, next_modes: modes.after(rule) }
            }
            _ => Token { automaton, mode: 0, next_modes: vec![0] },
        });
        let (checker, is_exact) = speller.checker(&Vec::from_iter(tokens))?;
        if !is_exact {
            not_modelled.push("longer matches that span many tokens".to_owned());
        }
        let Runner { partition, mut context_of_block, .. } = runner;
        context_of_block.retain(|_| speller.looks_behind);
        let requirements = speller.requirements;
        let endings = Endings { partition, requirements, checker, context_of_block, modes };
        Ok(Lexemes { automata, endings, not_modelled })
    }
}

impl Speller {
    fn automaton(
        &mut self,
        scanner: &Scanner,
        rule: usize,
        required: &Requirements,
    ) -> Result<Nfa, Exceeded> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        enum Place {
            Start,
            Within(usize, Option<Context>),
            End,
        }
        let mut ends = FxHashMap::<usize, Vec<Option<usize>>>::default();
        for &(state, conditions) in scanner.matches.get(&rule).into_iter().flatten() {
            ends.entry(state).or_default().extend(self.continuations.state_of(conditions));
        }
        let is_live = scanner.leading_to(ends.keys().copied());
        let starts = match self.looks_behind && scanner.looks_behind() {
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
                        let ending =
                            self.ending(Requirements { context, continuation, ..required.clone() });
                        edges.push((endings::letter(self.blocks, block, ending), Place::End));
                    }
                }
            }
            Ok(place == Place::Start && self.may_be_empty && scanner.matches_nothing(rule))
        })?;
        nfa.minimal(self.blocks * (1 + self.requirements.len()))
    }

    fn ending(&mut self, required: Requirements) -> Option<Ending> {
        let is_needed = self.looks_behind || required != Requirements::default();
        is_needed.then(|| Ending::new(self.requirements.insert_full(required).0))
    }

    fn checker(&mut self, tokens: &[Token]) -> Result<(Nfa, bool), Exceeded> {
        self.continuations.checker(tokens, |letter| {
            let (block, ending) = endings::split(self.blocks, letter);
            (block, ending.and_then(|it| self.requirements[it.index()].continuation))
        })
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

fn start_alike(scanners: &[Scanner]) -> bool {
    let mut seen = FxHashSet::default();
    let mut firsts = scanners.iter().flat_map(|it| &it.edges[it.starts[0]]);
    firsts.any(|&(block, _)| !seen.insert(block))
}
