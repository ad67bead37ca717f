//! What the user is told of the part of a grammar that the start reaches.

use indexmap::IndexSet;

use super::survey::Survey;
use crate::format::diagnostic::{Mention, Problem, Report, some_of, ticked};
use crate::format::suggest;
use crate::import::lexer::Lexemes;
use crate::import::tree::{Lexer, Name, Role, Span, Tree};

/// The tokens that the start reaches and that `is_meant` holds for.
fn tokens<'t>(
    tree: &'t Tree,
    survey: &Survey,
    is_meant: impl Fn(Name) -> bool,
) -> Vec<Mention<'t>> {
    let mut tokens: Vec<_> = survey.tokens.iter().filter(|&(&name, _)| is_meant(name)).collect();
    tokens.sort_by_key(|(_, span)| span.start());
    tokens.into_iter().map(|(&name, &span)| (tree.name(name), tree.at(span))).collect()
}

/// The tokens that the start reaches and that have no text. An alias of yacc's is only a name.
pub(super) fn unspelt<'t>(tree: &'t Tree, survey: &Survey) -> Vec<Mention<'t>> {
    let mut unspelt = tokens(tree, survey, |name| Some(name) != tree.lexicon.end);
    let aliases = survey.aliases.iter();
    unspelt.extend(aliases.map(|(&alias, &span)| (tree.name(alias), tree.at(span))));
    unspelt
}

pub(super) fn refuse_unspelt(tree: &Tree, unspelt: &[Mention], report: &mut Report) {
    let Some(&(first, place)) = unspelt.first() else { return };
    let names = some_of(unspelt.iter().map(|&(name, _)| name));
    let (noun, verb) = if unspelt.len() == 1 { ("token", "has") } else { ("tokens", "have") };
    let message = format!("the question is about text, but the {noun} {names} {verb} no spelling");
    let is_in = |is_it: &dyn Fn(&Name) -> bool| tree.find(first).as_ref().is_some_and(is_it);
    let about_tokens = "--avoid and --regex ask about sequences of tokens";
    let help = match suggest::did_you_mean(first, tree.rule_names()) {
        _ if is_in(&|name| tree.lexicon.declared.contains(name)) => about_tokens.to_owned(),
        _ if is_in(&|name| tree.lexicon.aliases.contains_key(name)) => {
            format!("an alias is a name for messages, and not the token's text; {about_tokens}")
        }
        Some(meant) => meant,
        None => format!("give {} a rule, or ask about tokens with --avoid", ticked(first)),
    };
    report.error(|| Problem::new(message).at(place).help(help));
}

fn is_reached(tree: &Tree, survey: &Survey, rule: Option<Name>) -> bool {
    rule.and_then(|name| tree.rule_of(name)).is_none_or(|rule| survey.is_reached[rule])
}

pub(super) fn warn(tree: &mut Tree, survey: &Survey, is_start_chosen: bool, report: &mut Report) {
    let of_start = tree.start_warning.take().filter(|_| !is_start_chosen).map(|it| (None, it));
    for (rule, problem) in std::mem::take(&mut tree.warnings).into_iter().chain(of_start) {
        if is_reached(tree, survey, rule) {
            report.warn(|| problem);
        }
    }
    let meant =
        |first: &str| suggest::did_you_mean(first, tree.rule_names().filter(|&it| it != first));
    let undefined = tokens(tree, survey, |name| !tree.lexicon.declared.contains(&name));
    let message = |names| format!("never defined, so read as terminals: {names}");
    report.warn_of(&undefined, message, meant);
    let reached = tree.rules.iter().zip(&survey.is_reached).filter(|(_, is_reached)| **is_reached);
    let missing = reached.filter(|(rule, _)| tree.missing.contains(&rule.name));
    let (tokens, others): (Vec<_>, Vec<_>) =
        missing.partition(|(rule, _)| tree.lexicon.declared.contains(&rule.name));
    let [tokens, others] = [tokens, others].map(|rules| {
        Vec::from_iter(rules.iter().map(|(rule, _)| (tree.name(rule.name), tree.at(rule.span))))
    });
    report.warn_of(&others, |names| format!("without a rule, {names} derives no word"), meant);
    let message = |names| format!("no rule of the lexer gives the parser {names}");
    report.warn_of(&tokens, message, meant);
}

/// Warns of the tokens that the parser waits for in vain.
pub(super) fn warn_of_shadowed(tree: &Tree, lexer: &Lexer, lexemes: &Lexemes, report: &mut Report) {
    let is_shadowed = |index: usize| {
        let automaton = lexemes.automata.get(&index);
        automaton.is_some_and(|it| it.edges(0).is_empty() && !it.accepts(0))
            && lexer.rules[index].role != Role::Skipped
    };
    let shadowed = (0..lexer.rules.len()).filter(|&index| is_shadowed(index));
    let place = |span: Span| (tree.at(span).trim_matches('\''), tree.at(span));
    report.warn_of(
        &Vec::from_iter(shadowed.map(|index| place(lexer.rules[index].span))),
        |names| format!("the lexer reads no text as {names}"),
        |_| Some("where several rules match the same text, the first one wins".to_owned()),
    );
}

/// What the verdict leaves out of the rules that the start reaches.
pub(super) fn not_modelled(tree: &Tree, survey: &Survey, is_text: bool) -> IndexSet<String> {
    let of_rules = tree.not_modelled.iter().filter(|(rule, _)| is_reached(tree, survey, *rule));
    let of_texts = tree.lexicon.not_modelled.iter().filter(|_| is_text);
    of_rules.map(|(_, what)| what).chain(of_texts).map(|&what| what.to_owned()).collect()
}
