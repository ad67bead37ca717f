//! One reader for each notation, and the choice among them.

mod abnf;
mod antlr;
mod bnf;
mod detect;
mod doubts;
mod foreign;
mod gbnf;
mod generators;
mod iso;
mod jflap;
mod lark;
mod lexing;
mod mata;
mod nltk;
mod parser;
mod w3c;
mod wirth;
mod yacc;

use self::detect::Candidates;
use self::lexing::Parsed;
pub(super) use self::mata::{Assignments, Symbolic};
use super::machine::Machine;
use super::syntax::Syntax;
use super::tree::{Item, Shape, Tree};
use crate::budget::Budget;
use crate::format::diagnostic::{Problem, Report};
use crate::format::ron_text;
use crate::format::source::Source;

/// What a file holds.
pub(super) enum Document<'a> {
    Grammar(Box<Tree<'a>>),
    Automaton(Machine),
    /// An automaton whose labels are formulas, which become letters once both files are read.
    Symbolic(Box<Symbolic<'a>>),
    /// In the syntax of game files.
    Regex(String),
}

/// Reads `source` as `syntax`, or as the notation that its content suggests.
pub(super) fn read<'a>(
    source: &'a Source,
    syntax: Option<Syntax>,
    budget: &Budget,
    report: &mut Report,
) -> Parsed<'a, (Syntax, Document<'a>)> {
    let text = source.text.as_str();
    let Some(first_line) = detect::lines(text).next() else {
        return Err(Problem::new(format!("{} is empty", source.name)));
    };
    let candidates = match syntax {
        Some(syntax) => Candidates::only(syntax),
        None if ron_text::body(text).starts_with("Game(") => {
            return Err(Problem::new(format!(
                "{} is a game already, and needs no import",
                source.name
            )));
        }
        None if jflap::is_xml(text.trim_start()) => Candidates::only(Syntax::Jflap),
        None => {
            foreign::refuse(source, first_line)?;
            detect::candidates(source, first_line)
        }
    };
    match candidates.all[..] {
        [Syntax::Jflap] => Ok((Syntax::Jflap, jflap::read(text, report)?)),
        [Syntax::Mata] => Ok((Syntax::Mata, mata::read(text, report)?)),
        _ => {
            let (syntax, tree) = best_reading(text, &candidates, syntax.is_some(), budget)?;
            Ok((syntax, Document::Grammar(Box::new(tree))))
        }
    }
}

fn read_as(syntax: Syntax, text: &str) -> Parsed<'_, Tree<'_>> {
    match syntax {
        Syntax::Abnf => abnf::read(text),
        Syntax::Gbnf => gbnf::read(text),
        Syntax::W3cEbnf => w3c::read(text),
        Syntax::IsoEbnf => iso::read(text),
        Syntax::Wirth => wirth::read(text),
        Syntax::Yacc => yacc::read(text),
        Syntax::Antlr => antlr::read(text),
        Syntax::Lark => lark::read(text),
        Syntax::Nltk => nltk::read(text),
        Syntax::Textbook => bnf::read_textbook(text),
        Syntax::Bnf => bnf::read(text),
        Syntax::Jflap | Syntax::Mata => unreachable!("these are told by their first line alone"),
    }
}

/// Tries each candidate, and takes the one that leaves the least unexplained: undefined names,
/// terminals without quotes, and the reader's doubts. Only one tree is held at a time.
fn best_reading<'a>(
    text: &'a str,
    candidates: &Candidates,
    is_chosen: bool,
    budget: &Budget,
) -> Parsed<'a, (Syntax, Tree<'a>)> {
    let (mut best, mut failures) = (None::<(usize, Syntax)>, Vec::new());
    for &syntax in &candidates.all {
        Problem::if_cancelled(budget)?;
        match read_as(syntax, text) {
            Ok(tree) => {
                let score = tree.doubts + tree.bare_terminals + tree.undefined().len();
                let is_best = best.is_none_or(|(least, _)| score < least);
                // Without a doubt, plain BNF means the same in every later notation.
                let is_plain = matches!(syntax, Syntax::Bnf | Syntax::Textbook) && tree.doubts == 0;
                if is_best && (score == 0 || is_plain) || candidates.is_certain(syntax, &tree) {
                    return Ok((syntax, checked(syntax, tree, candidates)));
                }
                best = if is_best { Some((score, syntax)) } else { best };
            }
            Err(problem) => failures.push((syntax, problem)),
        }
    }
    // A slip in a file that is named for its notation is no reason to read it as another.
    let named = failures.iter().position(|&(syntax, _)| Some(syntax) == candidates.named);
    match (best, named) {
        (Some((_, syntax)), None) => {
            Ok((syntax, checked(syntax, read_as(syntax, text)?, candidates)))
        }
        _ => {
            let mut stops = failures.iter().filter_map(|(_, problem)| problem.place);
            if let Some(stop) = stops.find(|stop| named.is_none() && foreign::is_peg(text, stop)) {
                return Err(foreign::peg(stop));
            }
            let (syntax, problem) =
                failures.swap_remove(named.unwrap_or_else(|| furthest(&failures)));
            let note = format!("the file is read as {syntax}; --syntax chooses another notation");
            Err(if is_chosen { problem } else { problem.note(note) })
        }
    }
}

/// The index of the reader that got furthest. BNF stops at every operator, so there it gives way.
fn furthest(failures: &[(Syntax, Problem)]) -> usize {
    let rank = |index: &usize| {
        let (syntax, problem) = &failures[*index];
        let is_at_operator =
            problem.place.is_some_and(|it| it.starts_with(['(', '[', '{', '*', '+', '?']));
        let preference = match syntax {
            Syntax::Bnf | Syntax::Textbook if is_at_operator => 0,
            Syntax::Bnf => 2,
            _ => 1,
        };
        (problem.place.map(str::as_ptr), preference)
    };
    (0..failures.len()).rev().max_by_key(rank).unwrap_or_default()
}

/// Where no terminal is quoted, the signs that were read as operators may have been terminals.
fn checked<'a>(syntax: Syntax, mut tree: Tree<'a>, candidates: &Candidates) -> Tree<'a> {
    if matches!(syntax, Syntax::Bnf | Syntax::Textbook) || !candidates.all.contains(&Syntax::Bnf) {
        return tree;
    }
    let mut has_terminals = !tree.lexicon.declared.is_empty();
    tree.visit(|item| {
        let written = tree.at(item.span());
        let is_quoted =
            matches!(item, Item::Literal(..)) && written.starts_with(['"', '\'', '`', '%']);
        let is_class = matches!(item.shape(), Some(Shape::Class(_) | Shape::Caseless(_)));
        has_terminals |= (is_quoted || is_class) && item.span().start() < tree.text.len();
    });
    let sign = tree.text.matches(['(', '[', '{', '*', '+', '?', ',', '/']).next();
    if let Some(sign) = sign.filter(|_| !has_terminals && !tree.undefined().is_empty()) {
        let problem =
            Problem::new(format!("signs such as `{sign}` are read as operators of {syntax}"));
        tree.warn(None, problem.at(sign).help("--syntax bnf reads them as terminals"));
    }
    tree
}

/// The comment that opens a grammar, unless it is a licence.
pub(super) fn leading_comment(text: &str) -> Option<String> {
    const LONGEST: usize = 2000;
    let text = text.trim_start();
    let block = [("/*", "*/"), ("(*", "*)")].into_iter();
    let block = block
        .filter_map(|(open, close)| Some(text.strip_prefix(open)?.split_once(close)?.0))
        .next();
    let lines: Vec<_> = match block {
        Some(block) => block.lines().map(|line| line.trim().trim_start_matches('*')).collect(),
        None => {
            let marker = ['#', ';', '/'].into_iter().find(|&marker| text.starts_with(marker))?;
            let lines = text.lines().take(LONGEST).take_while(|line| line.starts_with(marker));
            lines.map(|line| line.trim_start_matches(marker)).collect()
        }
    };
    let paragraphs = lines.split(|line| line.trim().is_empty()).filter(|lines| !lines.is_empty());
    let joined =
        |lines: &[&str]| lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ");
    let comment = paragraphs.map(joined).collect::<Vec<_>>().join("\n\n");
    let is_licence =
        ["copyright", "licen"].iter().any(|word| comment.to_lowercase().contains(word));
    (!is_licence && (1..=LONGEST).contains(&comment.len())).then_some(comment)
}
