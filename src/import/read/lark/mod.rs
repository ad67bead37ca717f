//! Lark, and llguidance's dialect of it.

mod items;
mod modules;
mod python_terminals;
mod rust_terminals;
mod statements;
mod templates;

use rustc_hash::FxHashMap;

use self::items::{Lark, is_regex, is_terminal};
use self::modules::Module;
use self::python_terminals::Composer;
use self::statements::{Definition, Ending};
use super::doubts::LAST_RESORT;
use super::lexing::Parsed;
use super::parser::Parser;
use crate::format::diagnostic::{Problem, ticked};
use crate::import::included::Included;
use crate::import::tree::{Item, Lexer, LexerRule, Pattern, Role, Sequence, Span, Tool, Tree};

pub(super) fn read<'a>(text: &'a str, included: &'a Included, tool: Tool) -> Parsed<'a, Tree<'a>> {
    let mut p = Parser::new(Lark::new(tool), text);
    let Module { definitions, ignored } = modules::load(&mut p, included)?;
    if definitions.is_empty() {
        return Err(p.expected("a rule, such as `start: …`"));
    }
    let Parser { dialect, mut tree, .. } = p;
    let (mut terminals, mut templates) = (Vec::new(), FxHashMap::default());
    for mut definition in definitions.into_values() {
        let Definition { name, span, .. } = definition;
        if is_terminal(tree.name(name)) {
            terminals.push(definition);
        } else if definition.ending != Ending::Usual {
            // Such a rule is one terminal, which gets a name beside the rule's.
            definition.name = tree.intern(format!("{}[…]", tree.name(name)));
            definition.span = definition.body;
            tree.define(
                name,
                span,
                vec![Sequence::of(Item::Name(definition.name, definition.body))],
            );
            terminals.push(definition);
        } else if definition.parameters.is_empty() {
            tree.define(name, span, definition.alternatives);
        } else {
            templates.insert(name, definition);
        }
    }
    templates::instantiate(&mut tree, &templates, &dialect.uses)?;
    name_tokens(&mut tree, &mut terminals)?;
    tree.lexicon.lexer = Some(lexer(&mut tree, &terminals, &ignored, &dialect)?);
    tree.start = tree.find("start").filter(|&start| tree.rule_of(start).is_some());
    tree.doubts += LAST_RESORT * usize::from(tree.rules.is_empty());
    Ok(tree)
}

/// A literal or a regex in a rule is the terminal that is defined as just that. Any other regex
/// becomes a terminal, named as it is written.
fn name_tokens<'a>(tree: &mut Tree<'a>, terminals: &mut Vec<Definition>) -> Parsed<'a, ()> {
    let (mut of_regex, mut is_caseless) = (FxHashMap::default(), FxHashMap::default());
    for Definition { name, alternatives, ending, .. } in terminals.iter() {
        tree.lexicon.declared.insert(*name);
        if let ([Sequence { items, .. }], Ending::Usual) = (&alternatives[..], ending)
            && let [only] = &items[..]
            && let Some(text) = only.text()
        {
            match only {
                Item::Name(..) => _ = of_regex.insert(text, *name),
                _ => {
                    tree.lexicon.aliases.entry(text).or_insert(*name);
                    is_caseless.entry(text).or_insert(only.shape().is_some());
                }
            }
        }
    }
    tree.split_aliases(|_, it| {
        it.text().is_some_and(|text| is_caseless[&text] == it.shape().is_some())
    })?;
    tree.change(|tree, item| {
        if let Item::Name(name, span) = *item
            && is_regex(tree.name(name))
        {
            let token = *of_regex.entry(name).or_insert_with(|| {
                terminals.push(Definition::new(name, span, vec![Sequence::of(item.clone())]));
                name
            });
            *item = Item::Name(token, span);
        }
        Ok(())
    })
}

fn lexer<'a>(
    tree: &mut Tree<'a>,
    terminals: &[Definition],
    ignored: &[(Vec<Sequence>, Span)],
    dialect: &Lark,
) -> Parsed<'a, Lexer> {
    let (mut lexer, used) = (Lexer::new(dialect.tool), tree.used());
    // `%declare` and a post-lexer can give the parser any token.
    lexer.is_incomplete = true;
    lexer.skips_at_start = dialect.skips_at_start;
    let mut composer = Composer::new(tree, terminals);
    let mut pattern = |alternatives: &[Sequence], span: Span| match dialect.tool {
        Tool::Lark => composer.pattern(alternatives, span),
        _ => rust_terminals::pattern(tree, alternatives),
    };
    for terminal in terminals {
        let Definition { name, span, body, ref alternatives, ref ending, .. } = *terminal;
        let mut rule = LexerRule::new(Some(name), span, body, pattern(alternatives, body));
        if dialect.tool == Tool::Lark && used.contains(&name) && rule.pattern.widths().0 == 0 {
            let message = format!("{} can be empty, which Lark refuses", ticked(tree.name(name)));
            return Err(Problem::new(message).at(tree.at(span)).help("llguidance allows it"));
        }
        rule.takes_shortest = matches!(ending, Ending::Lazy);
        // Behind a predicate, a pattern may end at any of its matches.
        if *ending == Ending::Stopped || dialect.has_special_tokens && !rule.takes_shortest {
            rule.pattern = Pattern::Sequence(vec![Pattern::Predicate, rule.pattern]);
        }
        lexer.rules.push(rule);
    }
    for &(ref alternatives, span) in ignored {
        let name = match &alternatives[..] {
            [only] if let [Item::Name(name, _)] = only.items[..] => Some(name),
            _ => None,
        };
        let named = terminals.iter().position(|it| Some(it.name) == name);
        let mut rule = match named.map(|index| &lexer.rules[index]) {
            Some(rule) => LexerRule::new(rule.name, rule.span, rule.body, rule.pattern.clone()),
            None => LexerRule::new(None, span, span, pattern(alternatives, span)),
        };
        rule.role = Role::Skipped;
        lexer.rules.push(rule);
    }
    if dialect.is_llguidance() && !ignored.is_empty() {
        tree.lexicon.not_modelled.insert("where ignored text may end a text");
    }
    if dialect.has_special_tokens {
        tree.lexicon.not_modelled.insert("the longest match of its terminals");
    }
    Ok(lexer)
}
