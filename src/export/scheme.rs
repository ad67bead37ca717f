//! A game as a higher-order recursion scheme with an alternating tree automaton, for the model
//! checker HorSat2. The property is satisfied exactly if prover wins.
//!
//! A symbol takes a continuation `k` and the word `w` so far, last letter first. Refuter's choices
//! are a conjunctive node and prover's a disjunctive one. Below `end`, the reversed automaton
//! reads the finished word, so nothing is determinised. A play that never ends is an infinite
//! branch or an undefined subtree, and a trivial automaton accepts both.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

use indexmap::IndexSet;

use crate::game::{Game, Goal, Letter, NonTerminal, Player, State, Symbol};

pub(crate) fn scheme(game: &Game) -> String {
    Scheme::new(game).to_string()
}

struct Scheme<'g> {
    game: &'g Game,
    /// Only those that a play can reach, each without repeated rules.
    rules: Vec<(NonTerminal, IndexSet<Vec<Symbol>>)>,
    letters: BTreeSet<Letter>,
}

impl<'g> Scheme<'g> {
    fn new(game: &'g Game) -> Self {
        let grammar = &game.grammar;
        let rules = |x| (x, grammar.rules(x).iter().map(|rule| observed(game, rule)).collect());
        let rules: Vec<(_, IndexSet<_>)> =
            grammar.reachable_from(&game.start).into_iter().map(rules).collect();
        let start = observed(game, &game.start);
        let symbols = rules.iter().flat_map(|(_, rules)| rules).flatten().chain(&start);
        Scheme { game, letters: symbols.filter_map(|symbol| symbol.letter()).collect(), rules }
    }

    /// Who only needs the play to end needs no word, and the scheme is of order 1.
    fn has_word(&self) -> bool {
        self.game.goal != Goal::Terminate
    }

    fn legend(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "/* Input for HorSat2. The property is satisfied exactly if prover wins.")?;
        let non_terminals = self.rules.iter().map(|&(x, _)| Symbol::NonTerminal(x));
        for symbol in non_terminals.chain(self.letters.iter().map(|&a| Symbol::Letter(a))) {
            let name = self.game.spell(symbol).replace("*/", "* /").replace("/*", "/ *");
            writeln!(f, "   {} is {name}", function(symbol))?;
        }
        writeln!(f, "*/")
    }

    fn grammar(&self, f: &mut Formatter) -> fmt::Result {
        let (w, nil) = if self.has_word() { (" w", " nil") } else { ("", "") };
        writeln!(f, "%BEGING\nS -> {}.", term(&observed(self.game, &self.game.start), "end", nil))?;
        for (x, rules) in &self.rules {
            write!(f, "{} k{w} ->", function(Symbol::NonTerminal(*x)))?;
            if rules.len() == 1 {
                write!(f, " {}", term(&rules[0], "k", w))?;
            } else {
                write!(f, " {}", choice(self.game.grammar.owner(*x), rules.len()))?;
                rules.iter().try_for_each(|rule| write!(f, " ({})", term(rule, "k", w)))?;
            }
            writeln!(f, ".")?;
        }
        for a in self.letters.iter().map(|letter| letter.index()) {
            writeln!(f, "L{a} k w -> k (a{a} w).")?;
        }
        writeln!(f, "%ENDG")
    }

    /// Each kind of node that a choice needs, with its owner and its arity.
    fn choices(&self) -> BTreeMap<String, (Player, usize)> {
        let kinds = self.rules.iter().map(|(x, rules)| (self.game.grammar.owner(*x), rules.len()));
        let kinds = kinds.filter(|&(_, arity)| arity > 1);
        kinds.map(|(owner, arity)| (choice(owner, arity), (owner, arity))).collect()
    }

    fn arities(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "%BEGINR\nend -> {}.", u8::from(self.has_word()))?;
        self.choices()
            .iter()
            .try_for_each(|(node, (_, arity))| writeln!(f, "{node} -> {arity}."))?;
        self.letters.iter().try_for_each(|letter| writeln!(f, "a{} -> 1.", letter.index()))?;
        writeln!(f, "{}%ENDR", if self.has_word() { "nil -> 0.\n" } else { "" })
    }

    fn automaton(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "%BEGINATA")?;
        match self.has_word() {
            true => {
                writeln!(f, "play end -> {}.", self.runs(self.game.automaton.accepting().iter()))?
            }
            false => writeln!(f, "play end -> false.")?,
        }
        for (node, (owner, arity)) in self.choices() {
            let children = (1..=arity).map(|child| format!("({child},play)"));
            writeln!(f, "play {node} -> {}.", connect(owner, children))?;
        }
        if self.has_word() {
            self.reversed_automaton(f)?;
        }
        writeln!(f, "%ENDATA")
    }

    /// State `q` asks whether some run leads to `q`; for the goal `Accept`, whether none does.
    fn reversed_automaton(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = &self.game.automaton;
        let mut sources = BTreeMap::<_, Vec<State>>::new();
        for p in automaton.states() {
            for &(a, q) in automaton.steps(p).iter() {
                sources.entry((q, a)).or_default().push(p);
            }
        }
        for q in automaton.states() {
            let prover_wins =
                self.game.goal.winner(automaton.start().contains(q)) == Player::Prover;
            writeln!(f, "q{} nil -> {prover_wins}.", q.index())?;
            for &a in &self.letters {
                let sources = sources.get(&(q, a)).into_iter().flatten().copied();
                writeln!(f, "q{} a{} -> {}.", q.index(), a.index(), self.runs(sources))?;
            }
        }
        Ok(())
    }

    /// Whoever wants the word accepted picks one of `states`.
    fn runs(&self, states: impl Iterator<Item = State>) -> String {
        connect(self.game.goal.winner(true), states.map(|q| format!("(1,q{})", q.index())))
    }
}

impl Display for Scheme<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.legend(f)?;
        for section in [Self::grammar, Self::arities, Self::automaton] {
            writeln!(f)?;
            section(self, f)?;
        }
        Ok(())
    }
}

/// The symbols of `form` that the goal depends on.
fn observed(game: &Game, form: &[Symbol]) -> Vec<Symbol> {
    let matters = |symbol: &Symbol| game.goal != Goal::Terminate || symbol.non_terminal().is_some();
    form.iter().copied().filter(matters).collect()
}

fn function(symbol: Symbol) -> String {
    match symbol {
        Symbol::NonTerminal(x) => format!("N{}", x.index()),
        Symbol::Letter(a) => format!("L{}", a.index()),
    }
}

/// `s1 (s2 (… k)) w`. The leading letters go straight onto the word, which saves the checker work.
fn term(form: &[Symbol], continuation: &str, word: &str) -> String {
    let leading = form.iter().take_while(|symbol| symbol.non_terminal().is_none()).count();
    let (letters, rest) = form.split_at(leading);
    let calls: Vec<_> = rest.iter().map(|&symbol| function(symbol)).collect();
    let space = if calls.is_empty() { "" } else { " " };
    let closing = ")".repeat(calls.len().saturating_sub(1));
    let pushes: String = (letters.iter().rev())
        .map(|&letter| format!(" ({}", function(letter).replace('L', "a")))
        .collect();
    format!(
        "{}{space}{continuation}{closing}{pushes}{word}{}",
        calls.join(" ("),
        ")".repeat(leading)
    )
}

fn choice(owner: Player, arity: usize) -> String {
    format!("{owner}{arity}")
}

/// The condition for prover to win when `chooser` picks one of `options`.
fn connect(chooser: Player, options: impl Iterator<Item = String>) -> String {
    let (operator, of_none) = match chooser {
        Player::Refuter => (r" /\ ", "true"),
        Player::Prover => (r" \/ ", "false"),
    };
    let options: Vec<_> = options.collect();
    if options.is_empty() { of_none.to_owned() } else { options.join(operator) }
}
