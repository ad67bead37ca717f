//! One reader for each notation, and the choice among them.

mod abnf;
mod antlr;
mod bnf;
mod choose;
mod detect;
mod document;
mod doubts;
mod fingerprint;
mod foreign;
mod gbnf;
mod iso;
mod jflap;
mod lark;
mod lexing;
mod mata;
mod nltk;
mod parser;
mod regex;
mod w3c;
mod wirth;
mod yacc;

use self::detect::Candidates;
pub(super) use self::document::Document;
use self::lexing::Parsed;
pub(super) use self::mata::Assignments;
use super::included::Included;
use super::syntax::Syntax;
use super::tree::{Tool, Tree};
use crate::budget::Budget;
use crate::format::diagnostic::{Problem, Report};
use crate::format::ron_text;
use crate::format::source::Source;

/// Reads `source` as `syntax`, or as the notation that its content suggests.
pub(super) fn read<'a>(
    source: &'a Source,
    syntax: Option<Syntax>,
    included: &'a Included,
    budget: &Budget,
    report: &mut Report,
) -> Parsed<'a, (Syntax, Document<'a>)> {
    let text = source.text.as_str();
    let Some(first_line) = detect::lines(text).next() else {
        return Err(Problem::new(format!("{} is empty", source.name)));
    };
    let candidates = match syntax {
        Some(syntax) => Candidates::named(vec![syntax]),
        None if ron_text::body(text).starts_with("Game(") => {
            let message = format!("{} is a game already, and needs no import", source.name);
            return Err(Problem::new(message));
        }
        None if let Some(candidates) = detect::by_extension(source) => candidates,
        None if jflap::is_xml(text.trim_start()) => Candidates::named(vec![Syntax::Jflap]),
        None => {
            foreign::refuse(source, first_line)?;
            detect::by_content(text, first_line)
        }
    };
    let read_as = |syntax| read_as(syntax, text, included);
    let (syntax, tree) = match (&candidates.all[..], syntax) {
        ([Syntax::Jflap], _) => return Ok((Syntax::Jflap, jflap::read(text, report)?)),
        ([Syntax::Mata], _) => return Ok((Syntax::Mata, mata::read(text, report)?.into())),
        (_, Some(syntax)) => (syntax, read_as(syntax)?),
        (_, None) => choose::best_reading(text, &candidates, read_as, budget)?,
    };
    Ok((syntax, Document::Grammar(Box::new(tree))))
}

fn read_as<'a>(syntax: Syntax, text: &'a str, included: &'a Included) -> Parsed<'a, Tree<'a>> {
    match syntax {
        Syntax::Abnf => abnf::read(text),
        Syntax::Gbnf => gbnf::read(text),
        Syntax::W3cEbnf => w3c::read(text),
        Syntax::IsoEbnf => iso::read(text),
        Syntax::Wirth => wirth::read(text),
        Syntax::Yacc => yacc::read(text),
        Syntax::Antlr => antlr::read(text, included),
        Syntax::Lark => lark::read(text, included, Tool::Lark),
        Syntax::Llguidance => lark::read(text, included, Tool::Llguidance),
        Syntax::Nltk => nltk::read(text),
        Syntax::Textbook => bnf::read_textbook(text),
        Syntax::Bnf => bnf::read(text),
        Syntax::Jflap | Syntax::Mata => unreachable!("these are told by their first line alone"),
    }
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
