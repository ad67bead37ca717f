//! A random grammar is printed in each notation, and must come back with its language.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Choices, Question, asking, joined, refuter_wins_with, words};
use crate::Budget;
use crate::format::source::Source;
use crate::import::{Imported, import};

const LONGEST: usize = 3;
/// `root` and `start` are the starts of some notations, and here they may be inner rules.
const NAMES: [&str; 5] = ["top", "item", "rest", "root", "start"];
const SIGNS: [char; 12] = ['0', '1', '#', ';', '|', '/', '*', '(', '[', '{', '=', '\\'];

type Words = BTreeSet<Vec<char>>;

enum Part {
    Sign(char),
    Rule(usize),
    Choice(Vec<Vec<Part>>),
    Optional(Vec<Part>),
    Repeated(Vec<Part>),
}

/// `_` stands for what is put in.
struct Notation {
    extension: &'static str,
    header: &'static str,
    /// The name that the start must have, if any.
    start: Option<&'static str>,
    name: &'static str,
    /// What follows a rule's name.
    body: &'static str,
    quoted: &'static str,
    has_escapes: bool,
    joint: &'static str,
    bar: &'static str,
    /// An option and a repetition, unless the notation is plain.
    operators: Option<[&'static str; 2]>,
}

const POSTFIX: Option<[&str; 2]> = Some(["(_)?", "(_)*"]);
const BRACKETS: Option<[&str; 2]> = Some(["[ _ ]", "{ _ }"]);

const BNF: Notation = Notation {
    extension: "",
    header: "",
    start: None,
    name: "_",
    body: " ::= _",
    quoted: "\"_\"",
    has_escapes: false,
    joint: " ",
    bar: " | ",
    operators: None,
};

#[rustfmt::skip]
const NOTATIONS: [Notation; 11] = [
    BNF,
    Notation { name: "<_>", ..BNF },
    Notation { quoted: "'_'", operators: POSTFIX, ..BNF },
    Notation { extension: "gbnf", start: Some("root"), has_escapes: true, operators: POSTFIX, ..BNF },
    Notation { extension: "abnf", body: " = _", bar: " / ", operators: Some(["[_]", "*(_)"]), ..BNF },
    Notation { extension: "isoebnf", body: " = _ ;", joint: ", ", operators: BRACKETS, ..BNF },
    Notation { extension: "wsn", body: " = _ .", operators: BRACKETS, ..BNF },
    Notation { extension: "y", header: "%%\n", body: " : _ ;", quoted: "'_'", has_escapes: true, ..BNF },
    Notation { extension: "g4", header: "grammar g;\n", body: " : _ ;", quoted: "'_'", has_escapes: true, operators: POSTFIX, ..BNF },
    Notation { extension: "lark", start: Some("start"), body: ": _", has_escapes: true, operators: Some(["[_]", "(_)*"]), ..BNF },
    Notation { extension: "pcfg", body: " -> _", quoted: "'_'", ..BNF },
];

fn sequence(rng: &mut Rng, depth: usize) -> Vec<Part> {
    let part = |rng: &mut Rng| match rng.u8(..if depth == 0 { 5 } else { 8 }) {
        0..3 => Part::Sign(SIGNS[rng.usize(..SIGNS.len())]),
        3 | 4 => Part::Rule(rng.usize(..3)),
        5 => Part::Choice(vec![sequence(rng, depth - 1), sequence(rng, depth - 1)]),
        6 => Part::Optional(sequence(rng, depth - 1)),
        _ => Part::Repeated(sequence(rng, depth - 1)),
    };
    (0..rng.usize(1..3)).map(|_| part(rng)).collect()
}

fn words_of(parts: &[Part], rules: &[Words]) -> Words {
    let empty = Words::from([Vec::new()]);
    let of_part = |part: &Part| match part {
        &Part::Sign(c) => Words::from([vec![c]]),
        &Part::Rule(rule) => rules[rule].clone(),
        Part::Choice(choice) => choice.iter().flat_map(|it| words_of(it, rules)).collect(),
        Part::Optional(parts) => &empty | &words_of(parts, rules),
        Part::Repeated(parts) => {
            let once = &empty | &words_of(parts, rules);
            (0..LONGEST).fold(empty.clone(), |all, _| joined(&all, &once, LONGEST))
        }
    };
    parts.iter().fold(empty.clone(), |all, part| joined(&all, &of_part(part), LONGEST))
}

fn language(rules: &[Vec<Vec<Part>>]) -> Words {
    let mut derived = vec![Words::new(); rules.len()];
    loop {
        let of_rule =
            |rule: &Vec<Vec<Part>>| rule.iter().flat_map(|it| words_of(it, &derived)).collect();
        let next: Vec<_> = rules.iter().map(of_rule).collect();
        if next == derived {
            return derived.swap_remove(0);
        }
        derived = next;
    }
}

impl Notation {
    fn choice(&self, alternatives: &[Vec<Part>], names: &[&str]) -> String {
        Vec::from_iter(alternatives.iter().map(|it| self.sequence(it, names))).join(self.bar)
    }

    fn sequence(&self, parts: &[Part], names: &[&str]) -> String {
        let operator = |index: usize, parts| {
            self.operators.unwrap()[index].replace('_', &self.sequence(parts, names))
        };
        let printed = parts.iter().map(|part| match part {
            Part::Sign('\\') if self.has_escapes => self.quoted.replace('_', r"\\"),
            Part::Sign(c) => self.quoted.replace('_', &c.to_string()),
            &Part::Rule(rule) => self.name.replace('_', names[rule]),
            Part::Choice(choice) => format!("({})", self.choice(choice, names)),
            Part::Optional(parts) => operator(0, parts),
            Part::Repeated(parts) => operator(1, parts),
        });
        Vec::from_iter(printed).join(self.joint)
    }

    fn print(&self, rules: &[Vec<Vec<Part>>], names: &[&str]) -> String {
        let line = |(rule, name): (&Vec<_>, &&str)| {
            self.name.replace('_', name) + &self.body.replace('_', &self.choice(rule, names)) + "\n"
        };
        self.header.to_owned() + &String::from_iter(rules.iter().zip(names).map(line))
    }
}

/// The language that the file is read as, and whether the user is told of a doubt.
fn read_back(file: &str, text: &str, choices: &Choices) -> Result<(Words, bool), String> {
    let imported = import(&Source::new(file, text), choices, &Budget::new());
    let Imported { game, warnings, .. } = imported.map_err(|error| error.to_string())?;
    let won = words(&game, LONGEST).into_iter().filter(|word| refuter_wins_with(&game, word));
    Ok((
        won.map(|word| game.text(&word).unwrap().chars().collect()).collect(),
        !warnings.is_empty(),
    ))
}

#[test]
fn a_printed_grammar_comes_back_with_its_language_or_with_a_message() {
    let (choices, mut silent) = (asking(Question::Never("".into())), 0);
    for seed in 0..440 {
        let (rng, notation) =
            (&mut Rng::with_seed(seed), &NOTATIONS[seed as usize % NOTATIONS.len()]);
        let depth = usize::from(notation.operators.is_some());
        let rules = [(); 3].map(|()| (0..rng.usize(1..4)).map(|_| sequence(rng, depth)).collect());
        let mut names = NAMES;
        rng.shuffle(&mut names);
        let start = names.iter().position(|&name| Some(name) == notation.start);
        names.swap(0, start.unwrap_or(0));
        let (text, expected) = (notation.print(&rules, &names), language(&rules));
        if !notation.extension.is_empty() {
            let named = read_back(&format!("g.{}", notation.extension), &text, &choices);
            assert_eq!(named, Ok((expected.clone(), false)), "{text}");
        }
        if let Ok((found, false)) = read_back("g.txt", &text, &choices) {
            assert_eq!(found, expected, "{text}");
            silent += 1;
        }
    }
    assert!(silent > 300, "only {silent} files were read without a message");
}
