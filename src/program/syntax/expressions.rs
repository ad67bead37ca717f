//! Expressions.

use super::cursor::{Parsed, Parser};
use super::lexer::Class;
use super::operator::Operator;
use super::tree::{Call, Expression, Place, Shape, Span};

impl Parser<'_, '_, '_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.chain(0)
    }

    /// An expression whose operators bind tighter than `|`, which separates patterns.
    pub(super) fn pattern_value(&mut self) -> Parsed<Expression> {
        self.chain(Operator::named("|").map_or(0, |(_, level)| level + 1))
    }

    /// An expression whose operators are of the level `loosest` or tighter.
    fn chain(&mut self, loosest: usize) -> Parsed<Expression> {
        let mut first = self.operand()?;
        while let Some((_, level)) = Operator::named(self.next.text).filter(|it| it.1 >= loosest) {
            let mut rest = Vec::new();
            while let Some((operator, _)) =
                Operator::named(self.next.text).filter(|it| it.1 == level)
            {
                self.take();
                rest.push((operator, self.chain(level + 1)?));
            }
            let span = first.span.to(self.last);
            first = Expression { span, shape: Shape::Chain(first.into(), rest) };
        }
        Ok(first)
    }

    fn operand(&mut self) -> Parsed<Expression> {
        let start = self.next.span;
        let shape = match self.next.text {
            "(" => self.between(")")?.shape,
            "[" => self.nested(Self::cells)?,
            "if" => self.nested(Self::selection)?,
            "!" => Shape::Not(self.after_prefix()?),
            "-" => Shape::Negate(self.after_prefix()?),
            "true" | "false" => Shape::Bool(self.take().of(self.source) == "true"),
            "not" if self.is_before_a_value() => return Err(self.expected("a value", None)),
            "match" if self.is_before_a_value() => {
                let help = "`match` is a statement: assign or `return` in each arm, or use `if`";
                return Err(self.expected("a value", Some(help)));
            }
            _ if self.next.class == Class::Number => Shape::Number(self.number()?),
            _ if self.is_at_name() => self.named()?,
            "refuter" | "prover" => {
                let help = "a choice is a statement of its own, such as `refuter x: 0..=3;`";
                return Err(self.expected("a value", Some(help)));
            }
            _ => return Err(self.expected("a value", None)),
        };
        Ok(Expression { span: start.to(self.last), shape })
    }

    /// Whether the next word is followed by one that no variable can be followed by.
    fn is_before_a_value(&self) -> bool {
        let second = self.second();
        second.class == Class::Word && !matches!(second.text, "where" | "using")
    }

    fn after_prefix(&mut self) -> Parsed<Box<Expression>> {
        self.take();
        self.nested(Self::operand).map(Box::new)
    }

    /// The expression between the next token and `close`.
    pub(super) fn between(&mut self, close: &str) -> Parsed<Expression> {
        self.take();
        let inner = self.nested(Self::expression)?;
        self.expect(close)?;
        Ok(inner)
    }

    /// `[a, b, c]` or `[value; count]`.
    fn cells(&mut self) -> Parsed<Shape> {
        self.take();
        if self.eat("]") {
            return Ok(Shape::List(Vec::new()));
        }
        let first = self.expression()?;
        if self.next.text == ";" {
            return Ok(Shape::Repeat(first.into(), self.between("]")?.into()));
        }
        if !self.eat(",") && self.next.text != "]" {
            return Err(self.expected("`,` or `]`", None));
        }
        let rest = self.list("]", Self::expression)?;
        Ok(Shape::List([first].into_iter().chain(rest).collect()))
    }

    fn selection(&mut self) -> Parsed<Shape> {
        let mut arms = Vec::new();
        while self.eat("if") {
            arms.push((self.expression()?, self.braced_value()?));
            if !self.eat("else") {
                let help = "an `if` that gives a value needs one for each case";
                return Err(self.expected("`else`", Some(help)));
            }
        }
        Ok(Shape::If(arms, self.braced_value()?.into()))
    }

    fn braced_value(&mut self) -> Parsed<Expression> {
        let help = Some("write `if c { a } else { b }`, with one value in each pair of braces");
        if !self.eat("{") {
            return Err(self.expected("`{`", help));
        }
        let value = self.expression()?;
        if self.eat("}") { Ok(value) } else { Err(self.expected("`}`", help)) }
    }

    fn named(&mut self) -> Parsed<Shape> {
        let name = self.take();
        Ok(match self.next.text {
            "(" => Shape::Call(self.call(name)?),
            "::" => {
                self.take();
                Shape::Variant(name, self.name()?)
            }
            _ => Shape::Place(self.place(name)?),
        })
    }

    /// The indexes after a name that has just been taken.
    pub(super) fn place(&mut self, name: Span) -> Parsed<Place> {
        let mut indexes = Vec::new();
        while self.eat("[") {
            indexes.push(self.nested(Self::expression)?);
            if !self.eat("]") {
                let help = "each index has its own brackets: `a[y][x]`";
                return Err(self.expected("`]`", (self.next.text == ",").then_some(help)));
            }
        }
        Ok(Place { span: name.to(self.last), name, indexes })
    }

    pub(super) fn call(&mut self, name: Span) -> Parsed<Call> {
        self.take();
        let arguments = self.nested(|parser| parser.list(")", Self::expression))?;
        Ok(Call { span: name.to(self.last), name, arguments })
    }

    fn number(&mut self) -> Parsed<i64> {
        let (text, span) = (self.next.text, self.take());
        text.parse().map_err(|_| match text.bytes().all(|byte| byte.is_ascii_digit()) {
            true => {
                self.fail(span, "this number is too large", &format!("the limit is {}", i64::MAX))
            }
            false => self.fail(span, "this is not a number", "a number has only decimal digits"),
        })
    }
}
