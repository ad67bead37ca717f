//! Other tools' grammars and automata to a game.
//!
//! A reader of [`read`] yields a [`tree`], [`lower`] makes rules of it, the [`question`] becomes
//! the automaton, and [`origins`] leads from the game back to the file.

mod assemble;
mod characters;
mod choices;
mod included;
mod lexer;
mod lower;
mod machine;
mod origins;
mod question;
mod read;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;

use std::path::Path;

pub(crate) use self::choices::{Choices, Question};
use self::included::{Included, IncludedTexts};
use self::lower::Needs;
use self::question::Asked;
use self::read::{Assignments, Document};
pub(crate) use self::syntax::Syntax;
use self::tree::Tree;
use crate::budget::Budget;
use crate::format::diagnostic::{Diagnostic, Problem, ReadError, Report, clip};
use crate::format::regex::TextRegex;
use crate::format::source::Source;
use crate::game::Game;

pub(crate) struct Imported {
    pub(crate) game: Game,
    pub(crate) warnings: Vec<Diagnostic>,
    /// The other files that were read, if there are any.
    pub(crate) included: Option<IncludedTexts>,
}

/// Importing has size limits in place of a time limit, so `budget` only serves to cancel it.
pub(crate) fn import(
    grammar: &Source,
    choices: &Choices,
    budget: &Budget,
) -> Result<Imported, ReadError> {
    let asking = question_source(choices)?;
    let included = Included::beside(grammar, choices.included.as_ref());
    // Each source has its own report, which quotes it.
    let (mut report, mut of_question) = (Report::new(grammar), Report::new(&asking));
    let read = read::read(grammar, choices.syntax, &included, budget, &mut report);
    report.include(included.sources());
    let (syntax, document) = report.check(read)?;
    let language = choices
        .language_file()
        .map(|_| read::read(&asking, None, &included, budget, &mut of_question));
    let language = of_question.check(language.transpose())?.map(|(_, document)| document);

    let assignments = assignments(&document, language.as_ref(), &mut report);
    let assignments = report.check(assignments)?;
    let checked = check_letters(&document, choices, &mut report);
    report.check(checked)?;
    let mut tree = report.check(tree(document, grammar, &assignments))?;
    let asked = of_question.check(asked(choices, language, &asking, &assignments))?;
    let mentioned = of_question.check(asked.mentioned())?;

    let named = choices.characters.iter().copied().map(characters::single);
    let needs = Needs {
        level: asked.level(syntax.is_about_text()),
        classes: asked.classes(&mentioned).into_iter().chain(named).collect(),
        names_end: tree.lexicon.end.is_some_and(|end| mentioned.contains_key(tree.name(end))),
    };
    let lowered = lower::lower(&mut tree, choices, &needs, budget, &mut report);
    let lowered = report.check(lowered)?;
    let (mut lowered, mut warnings) = report.finish(lowered)?;
    (lowered.origins.file, lowered.origins.syntax) = (grammar.name.clone(), Some(syntax));

    asked.check(&mentioned, &lowered.alphabet, &tree, &mut of_question);
    let comment = tree.is_quotable.then(|| read::leading_comment(&grammar.text)).flatten();
    let game = of_question.check(assemble::assemble(lowered, tree, &asked, &mentioned))?;
    let (game, more) = of_question.finish(Some(game))?;
    // One file may stand on both sides.
    warnings.extend(more.into_iter().filter(|it| !warnings.contains(it)).collect::<Vec<_>>());
    let (title, description) =
        (Some(title(grammar, choices)), assignments.description().or(comment));
    let included = Some(included.texts()).filter(|texts| !texts.is_empty());
    Ok(Imported { game: Game { title, description, ..game }, warnings, included })
}

/// The text that asks the question: a file, or a regex under the name of its option.
fn question_source(choices: &Choices) -> Result<Source, ReadError> {
    use Question::*;
    Ok(match (&choices.question, &choices.language_text) {
        (None, _) => Source::default(),
        (Some(Language(path)), None) => Source::open(path)?,
        (Some(Language(path)), Some(text)) => Source::new(&path.to_string_lossy(), text),
        (Some(question @ (Regex(regex) | Avoid(regex) | Never(regex) | Always(regex))), _) => {
            Source { text: regex.clone(), ..Source::new(question.option(), "") }
        }
    })
}

/// The letters that the formulas in the labels of either side stand for.
fn assignments(
    grammar: &Document,
    language: Option<&Document>,
    report: &mut Report,
) -> Result<Assignments, Problem<'static>> {
    let mut symbolic = Vec::new();
    for document in [grammar].into_iter().chain(language) {
        if let Document::Symbolic(automaton) = document {
            symbolic.push(&**automaton);
        }
    }
    let assignments = Assignments::of(&symbolic)?;
    if symbolic.len() == 1 && language.is_some() {
        let mentions: Vec<_> = assignments.names.iter().map(|name| (name.as_str(), "")).collect();
        report.warn_of(
            &mentions,
            |names| format!("only one side has formulas for labels; they are read as {names}"),
            |_| Some("each letter stands for all assignments that no label tells apart".into()),
        );
    }
    Ok(assignments)
}

/// Automata from benchmarks often have numbers or bits for letters, which stand for characters.
fn check_letters(
    document: &Document,
    choices: &Choices,
    report: &mut Report,
) -> Result<(), Problem<'static>> {
    let help = "--avoid and --regex ask about sequences of letters";
    let is_code =
        |letter: &String| letter.len() > 1 && letter.bytes().all(|it| it.is_ascii_digit());
    match document {
        _ if !matches!(choices.question, Some(Question::Never(_) | Question::Always(_))) => {}
        Document::Symbolic(_) => {
            let message = "the question is about text, but this automaton's letters are bits";
            return Err(Problem::new(message).help(help));
        }
        Document::Automaton(machine)
            if let Some(code) = machine.letters.iter().find(|it| is_code(it)) =>
        {
            let message =
                format!("the letter {code} is read as its digits, and not as a character's code");
            report.warn(|| Problem::new(message).help(help));
        }
        _ => {}
    }
    Ok(())
}

fn tree<'a>(
    document: Document<'a>,
    source: &'a Source,
    assignments: &Assignments,
) -> Result<Tree<'a>, Problem<'a>> {
    match document {
        Document::Grammar(tree) => Ok(*tree),
        Document::Automaton(machine) => machine.into_tree(&source.text),
        Document::Symbolic(automaton) => assignments.spell_out(*automaton)?.into_tree(&source.text),
        Document::Regex(_) => Err(wrong_side(source, "a regular expression", "--language")),
    }
}

fn asked<'a>(
    choices: &Choices,
    language: Option<Document>,
    source: &'a Source,
    assignments: &Assignments,
) -> Result<Asked<'a>, Problem<'a>> {
    let tokens = |regex, is_avoided| Asked::Tokens { regex, is_avoided };
    Ok(match (language, &choices.question) {
        (Some(Document::Automaton(machine)), _) => Asked::Machine(machine),
        (Some(Document::Symbolic(automaton)), _) => {
            Asked::Machine(assignments.spell_out(*automaton)?)
        }
        (Some(Document::Regex(regex)), _) => tokens(regex.into(), false),
        (Some(Document::Grammar(_)), _) => {
            return Err(wrong_side(source, "a grammar", "--grammar"));
        }
        (None, Some(Question::Regex(_))) => tokens(source.text.as_str().into(), false),
        (None, Some(Question::Avoid(_))) => tokens(source.text.as_str().into(), true),
        (None, Some(Question::Never(_))) => Asked::Text(TextRegex::parse(&source.text, true)?),
        (None, Some(Question::Always(_))) => Asked::Text(TextRegex::parse(&source.text, false)?),
        (None, Some(Question::Language(_)) | None) => Asked::Nothing,
    })
}

fn wrong_side(source: &Source, kind: &str, option: &str) -> Problem<'static> {
    Problem::new(format!("{} holds {kind}, which can only stand after {option}", source.name))
}

fn title(grammar: &Source, choices: &Choices) -> String {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let grammar = name(Path::new(&grammar.name));
    match &choices.question {
        None => grammar,
        Some(Question::Language(path)) if path == "-" => format!("{grammar} against <stdin>"),
        Some(Question::Language(path)) => format!("{grammar} against {}", name(path)),
        Some(Question::Regex(_)) => format!("{grammar} against a regex"),
        Some(Question::Avoid(regex)) => format!("{grammar} avoids {}", clip(regex)),
        Some(Question::Never(regex)) => format!("{grammar} never has {}", clip(regex)),
        Some(Question::Always(regex)) => format!("{grammar} always matches {}", clip(regex)),
    }
}
