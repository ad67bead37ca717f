//! The rules that a survey has found, one by one, to those of a game. The tree is freed as it goes.

use super::alphabet::Alphabet;
use super::end;
use super::except::{self, Exceptions};
use super::items::{Ids, Items};
use super::lines::Lines;
use super::rules::Rules;
use crate::budget::Budget;
use crate::format::diagnostic::Problem;
use crate::game::spelling::spell;
use crate::game::{Definition, NonTerminal, Player, Symbol};
use crate::import::lexer::{Endings, Lexemes};
use crate::import::origins::Origins;
use crate::import::tree::{Name, Rule, Tree};

/// All that has been decided of a game's rules. Rules are indexes into the tree's.
pub(super) struct Plan {
    pub(super) start: usize,
    pub(super) is_reached: Vec<bool>,
    pub(super) owners: Vec<Player>,
    pub(super) alphabet: Alphabet,
    /// The token for the end of the input if it is reached, and whether the question names it.
    pub(super) end: Option<(Name, bool)>,
    pub(super) lexemes: Option<Lexemes>,
    /// The rules for what the lexer skips, and whether that may stand before the first token.
    pub(super) skipped: Vec<usize>,
    pub(super) skips_at_start: bool,
}

pub(in crate::import) struct Lowered {
    pub(in crate::import) start: NonTerminal,
    /// The names of the author's non-terminals, which come first.
    pub(in crate::import) names: Vec<Name>,
    pub(in crate::import) definitions: Vec<Definition>,
    pub(in crate::import) alphabet: Alphabet,
    pub(in crate::import) origins: Origins,
    /// What the marks on the alphabet's letters require, if it has any.
    pub(in crate::import) endings: Option<Endings>,
}

pub(super) fn build<'a>(
    tree: &mut Tree<'a>,
    plan: Plan,
    budget: &Budget,
) -> Result<Lowered, Problem<'a>> {
    let Plan { is_reached, owners, mut alphabet, lexemes, .. } = plan;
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
    let (lines, mut exceptions) = (Lines::of(&tree.texts), Exceptions::default());
    let has_two_players = owners.contains(&Player::Prover);
    let mut start = ids.of(plan.start);
    let skipped = plan.skipped.iter().map(|&rule| (ids.of(rule), tree.name(tree.rules[rule].name)));
    let skipped = skipped_text(&mut rules, start, &Vec::from_iter(skipped));
    let written_rules = freeing(std::mem::take(&mut tree.rules)).enumerate();
    for (rule, Rule { name, span, alternatives }) in written_rules.filter(|it| is_kept(it.0)) {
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
                end: plan.end.map(|(end, _)| end),
                lexemes: lexemes.as_ref(),
                skipped,
                has_two_players,
                host: (x, index),
                host_name: name,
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
    let name = |x: NonTerminal| spell(tree.name(names[x.index()])).into_owned();
    let start_name = name(start);
    if !exceptions.is_empty() {
        let (atoms, count) = alphabet.atoms(tree);
        except::resolve(exceptions, &mut rules, (&atoms, count), &name)?;
    }
    if let Some((token, is_named)) = plan.end {
        let letter = is_named.then(|| alphabet.token(tree, token, false));
        start = end::resolve(&mut rules, start, (tree.name(token), letter), &name);
    }
    if let Some(skipped) = skipped.filter(|_| plan.skips_at_start) {
        let whole = vec![skipped, Symbol::NonTerminal(start)];
        let part = rules.origins.unwritten(ids.of(plan.start));
        start = rules.helper(&start_name, Player::Refuter, vec![part]);
        rules.set(start, vec![whole]);
    }
    if alphabet.is_text && alphabet.names.is_empty() {
        // A game is known to be about text by its letters.
        alphabet.character('a');
    }
    tree.gaps = Vec::new();
    let Rules { authors: mut definitions, helpers, mut origins, .. } = rules;
    definitions.extend(helpers);
    origins.included = lines.included;
    let endings = lexemes.map(|it| it.endings).filter(Endings::has_requirements);
    Ok(Lowered { start, names, definitions, alphabet, origins, endings })
}

/// A helper for any number of the `skipped` tokens, if there are such.
fn skipped_text(
    rules: &mut Rules,
    start: NonTerminal,
    skipped: &[(NonTerminal, &str)],
) -> Option<Symbol> {
    let names: Vec<_> = skipped.iter().map(|&(_, name)| spell(name)).collect();
    let text = match &names[..] {
        [] => return None,
        [only] => format!("{only}*"),
        _ => format!("({})*", names.join(" | ")),
    };
    let x = rules.helper(&text, Player::Refuter, vec![rules.origins.unwritten(start)]);
    let more = skipped.iter().map(|&(token, _)| [token, x].map(Symbol::NonTerminal).to_vec());
    Some(rules.set(x, [Vec::new()].into_iter().chain(more).collect()))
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
