//! Gives each use of a template a rule, such as `sep{item, ","}`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::Definition;
use crate::format::diagnostic::{Problem, ticked};
use crate::import::read::lexing::Parsed;
use crate::import::tree::{Item, NAME_BYTES, Name, Shape, Tree, change_items};

/// A template that uses itself on ever larger arguments has no end of instances.
const LONGEST_INSTANCE: usize = 1000;

/// `uses` are the offsets of the groups that stand for a template and its arguments.
pub(super) fn instantiate<'a>(
    tree: &mut Tree<'a>,
    templates: &FxHashMap<Name, Definition>,
    uses: &FxHashSet<usize>,
) -> Parsed<'a, ()> {
    tree.change(|tree, item| {
        let span = item.span();
        if let Some(Shape::Group(call)) = item.shape().filter(|_| uses.contains(&span.start()))
            && let [Item::Name(template, _), arguments @ ..] = &call[0].items[..]
        {
            *item = Item::Name(instance(tree, templates, *template, arguments, item)?, span);
        }
        Ok(())
    })
}

fn instance<'a>(
    tree: &mut Tree<'a>,
    templates: &FxHashMap<Name, Definition>,
    template: Name,
    arguments: &[Item],
    call: &Item,
) -> Parsed<'a, Name> {
    let shown = |argument: &Item| match argument {
        Item::Name(name, _) => tree.name(*name).to_owned(),
        other => tree.written(other.span()),
    };
    let shown: Vec<_> = arguments.iter().map(shown).collect();
    let instance = format!("{}{{{}}}", tree.name(template), shown.join(", "));
    let problem = |what: &str| {
        let message = format!("the template {} {what}", ticked(tree.name(template)));
        Problem::new(message).at(tree.at(call.span()))
    };
    let Some(Definition { parameters, alternatives, span, .. }) = templates.get(&template) else {
        return Err(problem("is not defined"));
    };
    if instance.len() > LONGEST_INSTANCE {
        return Err(problem("grows without end"));
    } else if parameters.len() != arguments.len() {
        return Err(problem("has another number of parameters"));
    }
    let instance = tree.intern(instance);
    if tree.rule_of(instance).is_none() {
        let mut alternatives = alternatives.clone();
        change_items(&mut alternatives, &mut |item| {
            if let Item::Name(name, _) = item
                && let Some(index) = parameters.iter().position(|it| it == name)
            {
                *item = arguments[index].clone();
            }
            tree.grow(NAME_BYTES + LONGEST_INSTANCE, call.span())
        })?;
        tree.define(instance, *span, alternatives);
    }
    Ok(instance)
}
