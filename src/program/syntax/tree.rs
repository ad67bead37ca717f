//! The syntax tree. Every part keeps its span, so that errors point into the text and a hole can
//! be rewritten in place. A name is just its span, and a string the span between its quotes.
//!
//! Runs of operators and of `else if` are flat lists, so only written nesting makes the tree deep.

use std::ops::Range;

use super::operator::Operator;
use crate::game::Player;

/// Byte offsets into the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Span {
    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.range()]
    }

    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

#[derive(Debug)]
pub(crate) enum Item {
    Const { name: Span, declared: Option<TypeName>, value: Expression },
    Enum { name: Span, variants: Vec<(Span, Option<Span>)> },
    Var { name: Span, declared: TypeName, value: Expression },
    Function(Function),
    Language(Language),
    Never(Language),
    Ensure { each: Vec<(Span, TypeName)>, formula: Span },
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: Span,
    pub(crate) parameters: Vec<(Span, TypeName)>,
    pub(crate) result: Option<TypeName>,
    pub(crate) body: Block,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Language {
    /// `language`, `avoid` or `never`.
    pub(crate) keyword: Span,
    pub(crate) regex: Span,
}

#[derive(Debug)]
pub(crate) enum TypeName {
    Bool,
    Range(Expression, Expression),
    Enum(Span),
    Array(Box<TypeName>, Expression),
    /// An error has been reported.
    Faulty,
}

#[derive(Debug)]
pub(crate) struct Block {
    /// With its braces.
    pub(crate) span: Span,
    /// The string before a block of a choice.
    pub(crate) label: Option<Span>,
    pub(crate) statements: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) struct Statement {
    /// With its semicolon or its last brace.
    pub(crate) span: Span,
    pub(crate) form: Form,
}

#[derive(Debug)]
pub(crate) enum Form {
    Let { name: Span, declared: Option<TypeName>, value: Expression },
    Assign { place: Place, operator: Option<Operator>, value: Expression },
    Call(Call),
    If { arms: Vec<Arm>, otherwise: Option<Block> },
    Match { head: Span, subject: Expression, cases: Vec<Case> },
    While(Arm),
    For { head: Span, name: Span, values: Interval, body: Block },
    Loop(Block),
    Break,
    Continue,
    Atomic(Block),
    Return(Option<Expression>),
    Emit(Place),
    Assert(Claim),
    Assume(Claim),
    Blocks { player: Player, using: Option<Using>, blocks: Vec<Block> },
    Pick { player: Player, picked: Vec<Picked>, using: Option<Using>, test: Option<Expression> },
}

impl Statement {
    /// The blocks directly inside it.
    pub(crate) fn blocks(&self) -> Vec<&Block> {
        match &self.form {
            Form::If { arms, otherwise } => {
                arms.iter().map(|it| &it.body).chain(otherwise).collect()
            }
            Form::Match { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            Form::While(Arm { body, .. })
            | Form::For { body, .. }
            | Form::Loop(body)
            | Form::Atomic(body) => vec![body],
            Form::Blocks { blocks, .. } => blocks.iter().collect(),
            _ => Vec::new(),
        }
    }
}

/// A test, and the block that it guards.
#[derive(Debug)]
pub(crate) struct Arm {
    /// From `if` or `while` to the end of the test.
    pub(crate) head: Span,
    pub(crate) test: Expression,
    pub(crate) body: Block,
}

/// An arm of a `match`.
#[derive(Debug)]
pub(crate) struct Case {
    /// Its patterns and the arrow.
    pub(crate) head: Span,
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) body: Block,
}

#[derive(Debug)]
pub(crate) enum Pattern {
    Any,
    Value(Expression),
    Values(Interval),
}

/// `low..=high`, or `low..high`.
#[derive(Debug)]
pub(crate) struct Interval {
    pub(crate) low: Expression,
    pub(crate) high: Expression,
    pub(crate) holds_high: bool,
}

/// What follows `assert` or `assume`.
#[derive(Debug)]
pub(crate) struct Claim {
    pub(crate) test: Expression,
    pub(crate) message: Option<Span>,
}

/// A variable of a choice. Without a type, it exists already.
#[derive(Debug)]
pub(crate) struct Picked {
    /// With its type.
    pub(crate) span: Span,
    pub(crate) place: Place,
    pub(crate) declared: Option<TypeName>,
}

#[derive(Debug)]
pub(crate) struct Using {
    /// From the keyword to the closing bracket.
    pub(crate) span: Span,
    pub(crate) seen: Vec<Expression>,
}

/// A name with any number of indexes.
#[derive(Debug)]
pub(crate) struct Place {
    pub(crate) span: Span,
    pub(crate) name: Span,
    pub(crate) indexes: Vec<Expression>,
}

#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) span: Span,
    pub(crate) name: Span,
    pub(crate) arguments: Vec<Expression>,
}

#[derive(Debug)]
pub(crate) struct Expression {
    /// With the brackets around it, if any.
    pub(crate) span: Span,
    pub(crate) shape: Shape,
}

#[derive(Debug)]
pub(crate) enum Shape {
    Bool(bool),
    Number(i64),
    Place(Place),
    /// `Cell::Empty`.
    Variant(Span, Span),
    Call(Call),
    List(Vec<Expression>),
    /// `[value; count]`.
    Repeat(Box<Expression>, Box<Expression>),
    Not(Box<Expression>),
    Negate(Box<Expression>),
    /// Operators of one level, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// Tests with their values, and the value after the last `else`.
    If(Vec<(Expression, Expression)>, Box<Expression>),
}

impl Expression {
    /// Whether it holds a call that passes `test`.
    pub(crate) fn has_call(&self, test: &impl Fn(&Call) -> bool) -> bool {
        let has = |part: &Expression| part.has_call(test);
        match &self.shape {
            Shape::Bool(_) | Shape::Number(_) | Shape::Variant(..) => false,
            Shape::Place(Place { indexes: parts, .. }) | Shape::List(parts) => {
                parts.iter().any(has)
            }
            Shape::Call(call) => test(call) || call.arguments.iter().any(has),
            Shape::Not(inner) | Shape::Negate(inner) | Shape::Repeat(inner, _) => has(inner),
            Shape::Chain(first, rest) => has(first) || rest.iter().any(|(_, it)| has(it)),
            Shape::If(arms, last) => {
                arms.iter().any(|(it, value)| has(it) || has(value)) || has(last)
            }
        }
    }
}
