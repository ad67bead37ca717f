//! The syntax tree. Every part keeps its span, so that errors point into the text and a hole can
//! be rewritten in place. A name is just its span.
//!
//! Runs of operators and of `else if` are flat lists, so only written nesting makes the tree deep.

use std::ops::Range;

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
    Const { name: Span, value: Expression },
    Var(Var),
    Function(Function),
    Language(Language),
}

#[derive(Debug)]
pub(crate) struct Var {
    pub(crate) name: Span,
    pub(crate) cell: TypeName,
    /// `Some` for an array.
    pub(crate) length: Option<Expression>,
    pub(crate) initial: Initial,
}

#[derive(Debug)]
pub(crate) enum Initial {
    /// The same for every cell.
    All(Expression),
    Each(Span, Vec<Expression>),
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
    /// `language` or `avoid`.
    pub(crate) keyword: Span,
    /// Without its quotes.
    pub(crate) regex: Span,
}

#[derive(Debug)]
pub(crate) enum TypeName {
    Bool,
    Range(Expression, Expression),
    /// An error has been reported.
    Faulty,
}

#[derive(Debug)]
pub(crate) struct Block {
    /// With its braces.
    pub(crate) span: Span,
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
    Let { name: Span, declared: TypeName, value: Expression },
    Assign { name: Span, index: Option<Expression>, value: Expression },
    Call(Call),
    If { arms: Vec<Arm>, otherwise: Option<Block> },
    While(Arm),
    Return(Option<Expression>),
    Emit(Span),
    Assert(Expression),
    Assume(Expression),
    Blocks { player: Player, blocks: Vec<Block> },
    Pick { player: Player, name: Span, declared: TypeName, test: Option<Expression> },
}

/// A test, and the block that it guards.
#[derive(Debug)]
pub(crate) struct Arm {
    /// From `if` or `while` to the end of the test.
    pub(crate) head: Span,
    pub(crate) test: Expression,
    pub(crate) body: Block,
}

#[derive(Debug)]
pub(crate) struct Call {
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
    Name(Span),
    Cell(Span, Box<Expression>),
    /// Legal only as the whole right side of `=`, which the checker sees to.
    Call(Call),
    Not(Box<Expression>),
    Negate(Box<Expression>),
    /// Operators of one level, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    /// Loosest first.
    pub(crate) const LEVELS: [&[Operator]; 5] = {
        use Operator::*;
        [
            &[Or],
            &[And],
            &[Equal, Unequal, Less, AtMost, Greater, AtLeast],
            &[Add, Subtract],
            &[Multiply, Divide, Remainder],
        ]
    };

    pub(crate) fn text(self) -> &'static str {
        match self {
            Operator::Or => "||",
            Operator::And => "&&",
            Operator::Equal => "==",
            Operator::Unequal => "!=",
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Greater => ">",
            Operator::AtLeast => ">=",
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
        }
    }
}
