//! The right-hand sides of rules.

use regex_syntax::hir::ClassUnicode;

use super::texts::Span;
use crate::game::id_type;

id_type!(
    /// The name of a rule or of a token, or the text of a literal.
    Name
);

/// How often something stands at least, and at most.
pub(in crate::import) type Counts = (usize, Option<usize>);

#[derive(Clone, Debug)]
pub(in crate::import) enum Item {
    /// A rule if the file defines one of this name, and else a token.
    Name(Name, Span),
    /// One token, or its characters if the question is about text.
    Literal(Name, Span),
    Compound(Box<(Shape, Span)>),
}

#[derive(Clone, Debug)]
pub(in crate::import) enum Shape {
    /// A literal that stands for its text in any case.
    Caseless(Name),
    Class(ClassUnicode),
    Group(Vec<Sequence>),
    Repeat {
        item: Item,
        least: usize,
        most: Option<usize>,
    },
    /// The words of the first that are no words of the second.
    Except(Item, Item),
    /// Any token of the vocabulary but these.
    OtherToken(Vec<Item>),
    /// A token's text, and whatever the lexer skips after it.
    Token(Item),
    /// The texts that the lexer reads by its rule with this index.
    Lexeme(usize),
    /// Prose, or what is not context-free: an error if the start reaches it.
    Fault {
        message: String,
        help: &'static str,
    },
}

#[derive(Clone, Debug)]
pub(in crate::import) struct Sequence {
    pub(in crate::import) items: Box<[Item]>,
    pub(in crate::import) span: Span,
}

impl Item {
    pub(in crate::import) fn new(shape: Shape, span: Span) -> Self {
        Item::Compound(Box::new((shape, span)))
    }

    pub(in crate::import) fn span(&self) -> Span {
        match self {
            Item::Name(_, span) | Item::Literal(_, span) => *span,
            Item::Compound(compound) => compound.1,
        }
    }

    pub(in crate::import) fn shape(&self) -> Option<&Shape> {
        if let Item::Compound(compound) = self { Some(&compound.0) } else { None }
    }

    /// The name or the literal that it is.
    pub(in crate::import) fn text(&self) -> Option<Name> {
        match (self, self.shape()) {
            (Item::Name(name, _) | Item::Literal(name, _), _)
            | (_, Some(Shape::Caseless(name))) => Some(*name),
            _ => None,
        }
    }

    /// Calls `change` on its parts, and then on the item itself.
    pub(in crate::import) fn change<E>(
        &mut self,
        change: &mut dyn FnMut(&mut Item) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Item::Compound(compound) = self {
            match &mut compound.0 {
                Shape::Group(alternatives) => change_items(alternatives, change)?,
                Shape::Repeat { item, .. } => item.change(change)?,
                Shape::Except(kept, excepted) => {
                    kept.change(change)?;
                    excepted.change(change)?;
                }
                _ => {}
            }
        }
        change(self)
    }

    /// Calls `f` on this item and on its parts. What is repeated zero times has none.
    pub(in crate::import) fn visit(&self, f: &mut impl FnMut(&Item)) {
        f(self);
        match self.shape() {
            Some(Shape::Group(alternatives)) => {
                alternatives.iter().flat_map(|it| &it.items).for_each(|item| item.visit(f));
            }
            Some(Shape::Repeat { item, most, .. }) if *most != Some(0) => item.visit(f),
            Some(Shape::Token(item)) => item.visit(f),
            Some(Shape::Except(kept, excepted)) => {
                kept.visit(f);
                excepted.visit(f);
            }
            _ => {}
        }
    }
}

impl Sequence {
    pub(in crate::import) fn of(item: Item) -> Self {
        Sequence { span: item.span(), items: [item].into() }
    }
}

/// [`Item::change`] for every item of `alternatives`.
pub(in crate::import) fn change_items<E>(
    alternatives: &mut [Sequence],
    change: &mut dyn FnMut(&mut Item) -> Result<(), E>,
) -> Result<(), E> {
    alternatives.iter_mut().flat_map(|it| &mut it.items).try_for_each(|item| item.change(change))
}
