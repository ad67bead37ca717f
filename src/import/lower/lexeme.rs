//! The automaton of a token's texts as rules, with a helper for each state that has a choice.

use indexmap::IndexMap;
use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::alphabet::Alphabet;
use super::rules::{Form, Rules};
use crate::format::regex::Nfa;
use crate::game::{Letter, Player, Symbol};
use crate::import::characters::spell_class;
use crate::import::lexer::Lexemes;
use crate::import::origins::Part;

pub(super) struct Lexeme<'r> {
    pub(super) rules: &'r mut Rules,
    pub(super) alphabet: &'r mut Alphabet,
    pub(super) lexemes: &'r Lexemes,
    pub(super) owner: Player,
    pub(super) part: Part,
}

impl Lexeme<'_> {
    /// The symbols for the texts of the lexer's rule with this index, which is called `name`.
    pub(super) fn lower(mut self, rule: usize, name: &str) -> Form {
        let automaton = &self.lexemes.automata[&rule];
        let steps = self.steps(automaton);
        let mut entries = vec![0; steps.len()];
        steps.iter().flatten().for_each(|&(_, target)| entries[target] += 1);
        // A state without a choice is written out where it is entered, if that is in one place.
        let needs_helper = |state: usize| match (steps[state].len(), automaton.accepts(state)) {
            (0, true) => false,
            (1, false) => entries[state] > usize::from(state > 0),
            _ => true,
        };
        let helper = |state: usize| {
            let text = if state == 0 { name.to_owned() } else { format!("{name}…") };
            needs_helper(state)
                .then(|| self.rules.helper(&text, self.owner, vec![self.part.clone()]))
        };
        let helpers: Vec<_> = (0..steps.len()).map(helper).collect();
        let form_from = |first: Option<Symbol>, mut state: usize| {
            let mut form = Form::from_iter(first);
            while let (None, &[(symbol, next)]) = (helpers[state], &steps[state][..]) {
                form.push(symbol);
                state = next;
            }
            form.extend(helpers[state].map(Symbol::NonTerminal));
            form
        };
        for (state, x) in helpers.iter().enumerate().filter_map(|(state, x)| Some((state, (*x)?))) {
            let stop = automaton.accepts(state).then(Form::new);
            let forms = steps[state].iter().map(|&(symbol, next)| form_from(Some(symbol), next));
            let mut forms: Vec<_> = stop.into_iter().chain(forms).collect();
            forms.sort_by_key(Vec::len);
            self.rules.set(x, forms);
        }
        form_from(None, 0)
    }

    /// For each state, a symbol for the letters that lead to each other state.
    fn steps(&mut self, automaton: &Nfa) -> Vec<Vec<(Symbol, usize)>> {
        let mut classes = FxHashMap::default();
        let steps = |state: usize| {
            let mut by_target = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
            for &(letter, target) in automaton.edges(state) {
                by_target.entry(target).or_default().push(letter);
            }
            let step = |(target, letters)| {
                (*classes.entry(letters).or_insert_with_key(|it: &Vec<_>| self.class(it)), target)
            };
            by_target.into_iter().map(step).collect()
        };
        (0..automaton.len()).map(steps).collect()
    }

    fn class(&mut self, read: &[Letter]) -> Symbol {
        let (mut ranges, mut letters) = (Vec::new(), Vec::new());
        for (block, ending) in read.iter().map(|&letter| self.lexemes.split(letter)) {
            let block = &self.lexemes.endings.partition.blocks[block];
            letters.extend(self.alphabet.marked_class(block, ending));
            ranges.extend(block.iter().copied());
        }
        if let [letter] = letters[..] {
            return Symbol::Letter(letter);
        }
        let text = spell_class(&ClassUnicode::new(ranges));
        let x = self.rules.helper(&text, self.owner, vec![self.part.clone()]);
        self.rules.set(x, letters.into_iter().map(|letter| vec![Symbol::Letter(letter)]).collect())
    }
}
