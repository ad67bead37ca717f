//! A tree to the rules of a game, over ids.

mod alphabet;
mod build;
mod checks;
mod end;
mod except;
mod items;
mod lexeme;
mod lines;
mod product;
mod regular;
mod repeat;
mod rules;
mod survey;

use regex_syntax::hir::ClassUnicode;

pub(super) use self::alphabet::Alphabet;
pub(super) use self::build::Lowered;
use self::build::Plan;
use self::survey::Survey;
use super::choices::Choices;
use super::lexer::{self, Attached, Lexemes};
use super::tree::Tree;
use crate::budget::Budget;
use crate::format::diagnostic::{Problem, Report, some_of, ticked};
use crate::format::suggest;
use crate::game::Player;

/// What a letter is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Tokens,
    Text,
    /// Text, unless a token has no spelling.
    TextIfSpelt,
}

/// What the question needs of the letters.
pub(super) struct Needs {
    pub(super) level: Level,
    /// The classes of characters that it tells apart.
    pub(super) classes: Vec<ClassUnicode>,
    /// Whether it names the token for the end of the input.
    pub(super) names_end: bool,
}

/// `None` if `report` has been told why not.
pub(super) fn lower<'a>(
    tree: &mut Tree<'a>,
    choices: &Choices,
    needs: &Needs,
    budget: &Budget,
    report: &mut Report,
) -> Result<Option<Lowered>, Problem<'a>> {
    let typed_start = choices.start.as_deref();
    if tree.rules.is_empty() && typed_start.is_none() {
        return Err(Problem::new("this grammar has no parser rules")
            .help("their names start in lower case; --start can name a rule of the lexer"));
    }
    let lexer = tree.lexicon.lexer.take_if(|_| needs.level != Level::Tokens);
    let attached = lexer.map(|lexer| lexer::attach(tree, lexer, typed_start)).transpose()?;
    let start = match typed_start {
        Some(typed) => find(tree, typed, "--start")?,
        None => tree.start.and_then(|name| tree.rule_of(name)).unwrap_or(0),
    };
    let owners = owners(tree, &choices.prover)?;
    let skipped = attached.as_ref().map_or(Vec::new(), |it| it.skipped.clone());
    let mut survey = Survey::of(tree, [start].into_iter().chain(skipped.clone()), report);
    let unspelt = checks::unspelt(tree, &survey);
    let is_text = needs.level != Level::Tokens && unspelt.is_empty();
    if needs.level == Level::Text {
        checks::refuse_unspelt(tree, &unspelt, report);
    }
    if report.has_errors() {
        return Ok(None);
    }
    checks::warn(tree, &survey, typed_start.is_some(), report);
    let mut not_modelled = checks::not_modelled(tree, &survey, is_text);
    let lexemes = attached.as_ref().map(|it| lexemes(tree, it, &mut survey, budget, report));
    let lexemes = lexemes.transpose()?;
    if let Some(lexemes) = &lexemes {
        not_modelled.extend(lexemes.not_modelled.iter().cloned());
        if owners.contains(&Player::Prover) && lexemes.endings.has_requirements() {
            not_modelled.insert("whose fault it is when tokens run together".to_owned());
        }
    }
    let alphabet = Alphabet::new(tree, &survey, &needs.classes, is_text)
        .map_err(|excess| Problem::new(format!("telling the characters apart needs {excess}")))?;
    let end = tree.lexicon.end.filter(|end| survey.tokens.contains_key(end) || tree.is_plain());
    let plan = Plan {
        end: end.map(|end| (end, needs.names_end)),
        skips_at_start: attached.as_ref().is_some_and(|it| it.lexer.skips_at_start),
        is_reached: survey.is_reached,
        start,
        owners,
        alphabet,
        lexemes,
        skipped,
    };
    let mut lowered = build::build(tree, plan, budget)?;
    lowered.origins.not_modelled = not_modelled.into_iter().collect();
    lowered.origins.parser = attached.and_then(|it| it.lexer.tool.parser());
    Ok(Some(lowered))
}

/// The automata of the lexer's rules that the survey has met. It learns of their classes.
fn lexemes<'a>(
    tree: &Tree<'a>,
    Attached { lexer, is_alone, .. }: &Attached,
    survey: &mut Survey,
    budget: &Budget,
    report: &mut Report,
) -> Result<Lexemes, Problem<'a>> {
    let wanted = Vec::from_iter(survey.lexemes.iter().copied());
    let lexemes = Lexemes::new(tree, lexer, &wanted, *is_alone, budget)?;
    checks::warn_of_shadowed(tree, lexer, &lexemes, report);
    lexemes.endings.partition.blocks.iter().for_each(|block| survey.add_class(block));
    Ok(lexemes)
}

/// The index of the rule that an option names, with or without angle brackets.
fn find(tree: &Tree, typed: &str, option: &str) -> Result<usize, Problem<'static>> {
    let bare = typed.trim().trim_start_matches('<').trim_end_matches('>');
    let exact = [typed, bare].into_iter().find_map(|name| tree.rule_of(tree.find(name)?));
    let is_it = |name: &str| {
        tree.ignores_case && name.eq_ignore_ascii_case(bare)
            || name.replace(' ', "") == bare.replace(' ', "")
    };
    exact.or_else(|| tree.rule_names().position(is_it)).ok_or_else(|| {
        let is_of_lexer = tree.is_lexer_rule(bare);
        let help = (is_of_lexer
            .then(|| "it is one token; --never and --always ask about its text".into()))
        .or_else(|| suggest::did_you_mean(bare, tree.rule_names()))
        .unwrap_or_else(|| format!("the grammar has {}", some_of(tree.rule_names())));
        Problem::new(format!("{option} names {}, which is no non-terminal", ticked(typed)))
            .help(help)
    })
}

/// The owner of each rule.
fn owners(tree: &Tree, prover: &[String]) -> Result<Vec<Player>, Problem<'static>> {
    let mut owners = vec![Player::Refuter; tree.rules.len()];
    for list in prover {
        // A name may hold a comma itself.
        let is_one = tree.is_defined(list);
        for name in list.split(|c| c == ',' && !is_one).filter(|name| !name.is_empty()) {
            owners[find(tree, name, "--prover")?] = Player::Prover;
        }
    }
    Ok(owners)
}
