//! A game to tidy RON that reads back as the same game.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use indexmap::IndexSet;

use super::language::{WILDCARD, spell_label};
use super::parse::GOALS;
use super::regex::Regex;
use crate::game::ensure::{Notation, Requirement};
use crate::game::spelling::escape;
use crate::game::{Game, Goal, Label, Letter, Pattern, Player, State, Symbol, Transition};

const WIDTH: usize = 100;

impl Game {
    /// The text of a game file. Reading it gives this game back, with each player's non-terminals
    /// together. The game of a program comes without the program's `ensure`.
    ///
    /// ```
    /// let text = cfgame::Game::bundled("running").unwrap().to_ron();
    /// assert!(text.contains(r#""X": ["a Y", ""]"#));
    /// ```
    pub fn to_ron(&self) -> String {
        Ron(self).to_string()
    }
}

struct Ron<'g>(&'g Game);

impl Display for Ron<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let game = self.0;
        let requirements = game.ensure.as_ref().map_or(&[][..], |it| &it.requirements);
        writeln!(f, "Game(\n    version: {},", if requirements.is_empty() { 1 } else { 2 })?;
        for (field, text) in [("title", &game.title), ("description", &game.description)] {
            if let Some(text) = text {
                writeln!(f, "    {field}: {},", prose(text))?;
            }
        }
        writeln!(f, "    start: {},", self.form(&game.start))?;
        let first = game.grammar.non_terminals().next();
        let first = first.map_or(Player::Refuter, |x| game.grammar.owner(x));
        self.side(f, first)?;
        self.side(f, first.opponent())?;
        let terminals: Vec<_> =
            self.terminals().map(|letter| self.label(Label::Letter(letter))).collect();
        if !terminals.is_empty() {
            list(f, 4, "terminals", &terminals)?;
        }
        match &game.pattern {
            _ if !game.has_language() => {}
            Some(Pattern::Regex(regex)) => writeln!(f, "    language: Regex({}),", string(regex))?,
            Some(Pattern::Avoid(regex)) => writeln!(f, "    language: Avoid({}),", string(regex))?,
            None => self.automaton(f)?,
        }
        let is_stated = |&&(_, goal): &&(_, Goal)| goal == game.goal && goal != Goal::default();
        if let Some((goal, _)) = GOALS.iter().find(is_stated) {
            writeln!(f, "    goal: {goal},")?;
        }
        match requirements {
            [] => {}
            [only] => writeln!(f, "    ensure: {},", requirement(only, 4))?,
            _ => {
                writeln!(f, "    ensure: [")?;
                requirements
                    .iter()
                    .try_for_each(|it| writeln!(f, "        {},", requirement(it, 8)))?;
                writeln!(f, "    ],")?;
            }
        }
        writeln!(f, ")")
    }
}

fn requirement(Requirement { notation, text, .. }: &Requirement, indent: usize) -> String {
    match notation {
        Notation::Ltl => format!("Ltl({})", prose(text)),
        Notation::Hoa => format!("Hoa({})", prose(text)),
        Notation::Parity | Notation::Buchi => text.replace('\n', &format!("\n{:indent$}", "")),
    }
}

impl Ron<'_> {
    fn form(&self, form: &[Symbol]) -> String {
        if form.is_empty() { string("") } else { string(&self.0.write_form(form)) }
    }

    fn label(&self, label: Label) -> String {
        match label {
            Label::Letter(a) => string(&spell_label(self.0.grammar.name(Symbol::Letter(a)))),
            Label::Empty => string(""),
            Label::Others => string(WILDCARD),
        }
    }

    fn side(&self, f: &mut Formatter, owner: Player) -> fmt::Result {
        let grammar = &self.0.grammar;
        let mut owned = grammar.non_terminals().filter(|&x| grammar.owner(x) == owner).peekable();
        if owned.peek().is_none() {
            return Ok(());
        }
        writeln!(f, "    {owner}: {{")?;
        for x in owned {
            let rules: Vec<_> = grammar.rules(x).iter().map(|rule| self.form(rule)).collect();
            list(f, 8, &string(&self.0.write_form(&[Symbol::NonTerminal(x)])), &rules)?;
        }
        writeln!(f, "    }},")
    }

    /// The reader numbers the listed letters first and then the others as the language mentions
    /// them. So this leaves out the longest tail that comes back in order and without a warning.
    fn terminals(&self) -> impl Iterator<Item = Letter> {
        let is_used = self.0.letters_in_use();
        let mentioned = self.mentioned_letters();
        let (mut listed, mut next) = (is_used.len(), usize::MAX);
        while let Some(last) = listed.checked_sub(1).filter(|&last| is_used[last])
            && let Some(at) = mentioned.get_index_of(&Letter::new(last)).filter(|&at| at < next)
        {
            (listed, next) = (last, at);
        }
        self.0.grammar.letters().take(listed)
    }

    fn mentioned_letters(&self) -> IndexSet<Letter> {
        let Some(Pattern::Regex(regex) | Pattern::Avoid(regex)) = &self.0.pattern else {
            return self
                .0
                .automaton
                .transitions()
                .iter()
                .filter_map(|step| step.label.letter())
                .collect();
        };
        let letter = |name: &Cow<str>| self.0.grammar.symbol(name)?.letter();
        Regex::names(regex).iter().filter_map(letter).collect()
    }

    fn automaton(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = &self.0.automaton;
        let name = |state: State| string(automaton.name(state));
        writeln!(f, "    language: Automaton(")?;
        let (initial, accepting) = (automaton.initial(), automaton.accepting());
        let ends = automaton.transitions().iter().flat_map(|step| [step.source, step.target]);
        let mentioned: IndexSet<_> = initial.iter().chain(ends).chain(accepting.iter()).collect();
        if !mentioned.into_iter().eq(automaton.states()) {
            list(f, 8, "states", &automaton.states().map(name).collect::<Vec<_>>())?;
        }
        list(f, 8, "initial", &initial.iter().map(name).collect::<Vec<_>>())?;
        list(f, 8, "accepting", &accepting.iter().map(name).collect::<Vec<_>>())?;
        writeln!(f, "        transitions: [")?;
        let is_parallel =
            |a: &Transition, b: &Transition| (a.source, a.target) == (b.source, b.target);
        for bundle in automaton.transitions().chunk_by(is_parallel) {
            let labels: Vec<_> = bundle.iter().map(|step| self.label(step.label)).collect();
            let labels = match &labels[..] {
                [one] => one.clone(),
                _ => format!("[{}]", labels.join(", ")),
            };
            let (source, target) = (name(bundle[0].source), name(bundle[0].target));
            writeln!(f, "            ({source}, {labels}, {target}),")?;
        }
        writeln!(f, "        ],\n    ),")
    }
}

fn string(text: &str) -> String {
    format!("\"{}\"", escape(text, '"'))
}

/// A string over several lines. A backslash joins them, and drops the next line's indentation.
fn prose(text: &str) -> String {
    let (mut wrapped, mut column) = (String::new(), "    description: \"".len());
    let lines: Vec<_> = text.split_inclusive('\n').map(|line| escape(line, '"')).collect();
    let words = lines.iter().enumerate().flat_map(|(line, text)| {
        text.split_inclusive(' ').enumerate().map(move |(at, word)| (word, line > 0 && at == 0))
    });
    for (word, begins_a_line) in words {
        let width = word.chars().count();
        if (column + width >= WIDTH || begins_a_line) && !wrapped.is_empty() && word != " " {
            wrapped += "\\\n        ";
            column = 8;
        }
        wrapped += word;
        column += width;
    }
    format!("\"{wrapped}\"")
}

/// `key: [items],` on one line if that fits, or else on as few lines as it takes.
fn list(f: &mut Formatter, indent: usize, key: &str, items: &[String]) -> fmt::Result {
    let pad = " ".repeat(indent);
    let one_line = format!("{pad}{key}: [{}],", items.join(", "));
    if one_line.chars().count() <= WIDTH {
        return writeln!(f, "{one_line}");
    }
    write!(f, "{pad}{key}: [")?;
    let mut column = WIDTH;
    for item in items {
        let width = item.chars().count() + ", ".len();
        if column + width > WIDTH {
            write!(f, "\n{pad}   ")?;
            column = indent + 3;
        }
        write!(f, " {item},")?;
        column += width;
    }
    writeln!(f, "\n{pad}],")
}
