//! A tree to the rules of a game, over ids. The tree is freed as it goes.

mod alphabet;
mod except;
mod items;
mod partition;
mod product;
mod regular;
mod repeat;
mod rules;
mod survey;

use regex_syntax::hir::ClassUnicode;

pub(super) use self::alphabet::Alphabet;
use self::except::Exceptions;
use self::items::{Ids, Items, Lines};
use self::rules::Rules;
use self::survey::Survey;
use super::choices::Choices;
use super::origins::Origins;
use super::tree::{Name, Rule, Tree};
use crate::budget::Budget;
use crate::format::diagnostic::{Mention, Problem, Report, some_of, ticked};
use crate::format::suggest;
use crate::game::spelling::spell;
use crate::game::{Definition, NonTerminal, Player};

/// What a letter is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Tokens,
    Text,
    /// Text, unless a token has no spelling.
    TextIfSpelt,
}

/// What the question needs of the letters.
pub(super) struct Needs<'q> {
    pub(super) level: Level,
    /// The classes of characters that it tells apart.
    pub(super) classes: Vec<ClassUnicode>,
    pub(super) names: &'q dyn Fn(&str) -> bool,
}

pub(super) struct Lowered {
    pub(super) start: NonTerminal,
    /// The names of the author's non-terminals, which come first.
    pub(super) names: Vec<Name>,
    pub(super) definitions: Vec<Definition>,
    pub(super) alphabet: Alphabet,
    pub(super) origins: Origins,
}

/// `None` if `report` has been told why not.
pub(super) fn lower<'a>(
    tree: &mut Tree<'a>,
    choices: &Choices,
    needs: &Needs,
    budget: &Budget,
    report: &mut Report,
) -> Result<Option<Lowered>, Problem<'a>> {
    let start = match &choices.start {
        Some(typed) => find(tree, typed, "--start")?,
        None => tree.start.and_then(|name| tree.rule_of(name)).unwrap_or(0),
    };
    let owners = owners(tree, &choices.prover)?;
    let survey = Survey::of(tree, start, report);
    let end = tree.lexicon.end.filter(|&end| {
        !(needs.names)(tree.name(end))
            && survey.tokens.contains_key(&end)
            && survey.is_always_last(tree, start, end)
    });
    let is_text = is_text(tree, &survey, needs.level, end, report);
    if report.has_errors() {
        return Ok(None);
    }
    warn(tree, &survey, choices, report);
    if let Some(span) = tree.lexicon.skipping.filter(|_| needs.level == Level::Text) {
        let problem = Problem::new("the texts are those with nothing between their tokens");
        report.warn(|| problem.at(tree.at(span)).help("what the lexer skips is left out"));
    }
    let alphabet = Alphabet::new(tree, &survey, &needs.classes, is_text)
        .map_err(|excess| Problem::new(format!("telling the characters apart needs {excess}")))?;
    build(tree, (start, survey.is_reached, owners), alphabet, end, budget).map(Some)
}

fn build<'a>(
    tree: &mut Tree<'a>,
    (start, is_reached, owners): (usize, Vec<bool>, Vec<Player>),
    mut alphabet: Alphabet,
    end: Option<Name>,
    budget: &Budget,
) -> Result<Lowered, Problem<'a>> {
    // Such rules are the game's own, so all are kept, and none needs its text.
    let is_plain = !alphabet.is_text && tree.is_plain();
    let has_texts = !is_plain && tree.is_quotable;
    let is_kept = |rule: usize| is_plain || is_reached[rule];
    let kept = (0..tree.rules.len()).filter(|&rule| is_kept(rule));
    let names: Vec<_> = kept.clone().map(|rule| tree.rules[rule].name).collect();
    let ids = Ids::new(kept, tree.rules.len());
    let (origins, size) = (Origins::new(names.len()), tree.size.clone());
    let mut rules =
        Rules { authors: Vec::with_capacity(names.len()), helpers: Vec::new(), origins, size };
    let (lines, mut exceptions) = (Lines::of(tree.text), Exceptions::default());
    let has_two_players = owners.contains(&Player::Prover);
    let written_rules = freeing(std::mem::take(&mut tree.rules)).enumerate();
    for (rule, Rule { span, alternatives, .. }) in written_rules.filter(|&(rule, _)| is_kept(rule))
    {
        Problem::if_cancelled(budget)?;
        let x = ids.of(rule);
        rules.authors.push(Definition { owner: owners[rule], rules: Vec::new() });
        rules.origins.add_name(lines.at(span), has_texts);
        let mut forms = Vec::with_capacity(alternatives.len());
        for (index, alternative) in freeing(alternatives).enumerate() {
            let written = has_texts.then(|| tree.written(alternative.span));
            rules.origins.add_rule(lines.at(alternative.span), written.as_deref());
            let mut items = Items {
                tree,
                ids: &ids,
                lines: &lines,
                end,
                has_two_players,
                host: (x, index),
                owner: owners[rule],
                alphabet: &mut alphabet,
                rules: &mut rules,
                exceptions: &mut exceptions,
                classes: Default::default(),
            };
            forms.push(items.sequence(&alternative.items)?);
        }
        rules.set(x, forms);
    }
    if !exceptions.is_empty() {
        let (atoms, count) = alphabet.atoms(tree);
        let name = |x: NonTerminal| spell(tree.name(names[x.index()])).into_owned();
        except::resolve(exceptions, &mut rules, (&atoms, count), &name)?;
    }
    if alphabet.is_text && alphabet.names.is_empty() {
        // A game is known to be about text by its letters.
        alphabet.character('a');
    }
    tree.gaps = Vec::new();
    let Rules { authors: mut definitions, helpers, origins, .. } = rules;
    definitions.extend(helpers);
    Ok(Lowered { start: ids.of(start), names, definitions, alphabet, origins })
}

/// The items in order. Unlike `into_iter`, it gives their memory back as it goes.
fn freeing<T>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    const AT_A_TIME: usize = 1 << 14;
    items.reverse();
    std::iter::from_fn(move || {
        if items.len().is_multiple_of(AT_A_TIME) {
            items.shrink_to_fit();
        }
        items.pop()
    })
}

/// The index of the rule that an option names, with or without angle brackets.
fn find(tree: &Tree, typed: &str, option: &str) -> Result<usize, Problem<'static>> {
    let bare = typed.trim().trim_start_matches('<').trim_end_matches('>');
    let exact = [typed, bare].into_iter().find_map(|name| tree.rule_of(tree.find(name)?));
    let is_it = |name: &str| tree.ignores_case && name.eq_ignore_ascii_case(bare);
    exact.or_else(|| tree.rule_names().position(is_it)).ok_or_else(|| {
        let help = suggest::did_you_mean(bare, tree.rule_names())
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

fn is_text(
    tree: &Tree,
    survey: &Survey,
    level: Level,
    end: Option<Name>,
    report: &mut Report,
) -> bool {
    if level == Level::Tokens {
        return false;
    }
    let unspelt = tokens(tree, survey, |name| {
        Some(name) != end && !tree.lexicon.spellings.contains_key(&name)
    });
    if let (Level::Text, Some(&(first, place))) = (level, unspelt.first()) {
        let names = some_of(unspelt.iter().map(|&(name, _)| name));
        let (noun, verb) = if unspelt.len() == 1 { ("token", "has") } else { ("tokens", "have") };
        let message =
            format!("the question is about text, but the {noun} {names} {verb} no spelling");
        let is_declared =
            tree.find(first).is_some_and(|name| tree.lexicon.declared.contains(&name));
        let help = match suggest::did_you_mean(first, tree.rule_names()) {
            _ if is_declared => "--avoid and --regex ask about sequences of tokens".to_owned(),
            Some(meant) => meant,
            None => format!("give {} a rule, or ask about tokens with --avoid", ticked(first)),
        };
        report.error(|| Problem::new(message).at(place).help(help));
    }
    unspelt.is_empty()
}

fn warn(tree: &mut Tree, survey: &Survey, choices: &Choices, report: &mut Report) {
    let of_start = tree.start_warning.take().filter(|_| choices.start.is_none());
    for (rule, problem) in
        std::mem::take(&mut tree.warnings).into_iter().chain(of_start.map(|it| (None, it)))
    {
        if rule.and_then(|name| tree.rule_of(name)).is_none_or(|rule| survey.is_reached[rule]) {
            report.warn(|| problem);
        }
    }
    let meant =
        |first: &str| suggest::did_you_mean(first, tree.rule_names().filter(|&it| it != first));
    let undefined = tokens(tree, survey, |name| !tree.lexicon.declared.contains(&name));
    report.warn_of(
        &undefined,
        |names| format!("never defined, so read as terminals: {names}"),
        meant,
    );
    let reached = tree.rules.iter().zip(&survey.is_reached).filter(|(_, is_reached)| **is_reached);
    let missing = reached.filter(|(rule, _)| tree.missing.contains(&rule.name));
    let missing: Vec<_> =
        missing.map(|(rule, _)| (tree.name(rule.name), tree.at(rule.span))).collect();
    report.warn_of(&missing, |names| format!("without a rule, {names} derives no word"), meant);
}
