//! Expressions and types.

use super::cursor::{Parsed, Parser};
use super::habits;
use super::lexer::Class;
use super::tree::{Call, Expression, Operator, Shape, Span, TypeName};
use crate::format::diagnostic::clip;

const TYPES: &str = "a type is `bool` or a range such as `0..=9`, since every variable is finite";

impl Parser<'_, '_, '_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.chain(0)
    }

    fn chain(&mut self, level: usize) -> Parsed<Expression> {
        let Some(operators) = Operator::LEVELS.get(level) else { return self.operand() };
        let (first, mut rest) = (self.chain(level + 1)?, Vec::new());
        while let Some(&operator) = operators.iter().find(|it| it.text() == self.next.text) {
            self.take();
            rest.push((operator, self.chain(level + 1)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expression { span: first.span.to(self.last), shape: Shape::Chain(first.into(), rest) })
    }

    fn operand(&mut self) -> Parsed<Expression> {
        let start = self.next.span;
        let shape = match self.next.text {
            "(" => self.between(")")?.shape,
            "!" => Shape::Not(self.after_prefix()?),
            "-" => Shape::Negate(self.after_prefix()?),
            "true" | "false" => Shape::Bool(self.take().of(self.source) == "true"),
            "not" if matches!(self.second().class, Class::Word) => {
                return Err(self.expected("a value", None));
            }
            _ if self.next.class == Class::Number => Shape::Number(self.number()?),
            _ if self.is_at_name() => self.named()?,
            "refuter" | "prover" => {
                let help = "a choice is a statement of its own, such as `refuter x: 0..=3;`";
                return Err(self.expected("a value", Some(help)));
            }
            "if" => return Err(self.expected("a value", habits::instead_of("?"))),
            _ => return Err(self.expected("a value", None)),
        };
        Ok(Expression { span: start.to(self.last), shape })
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

    fn named(&mut self) -> Parsed<Shape> {
        let name = self.take();
        Ok(match self.next.text {
            "(" => Shape::Call(self.call(name)?),
            "[" => Shape::Cell(name, self.index()?.into()),
            _ => Shape::Name(name),
        })
    }

    pub(super) fn index(&mut self) -> Parsed<Expression> {
        let index = self.between("]")?;
        if self.next.text == "[" {
            let help = "write `a[row * WIDTH + column]`";
            return Err(self.fail(self.next.span, "an array has one dimension", help));
        }
        Ok(index)
    }

    pub(super) fn call(&mut self, name: Span) -> Parsed<Call> {
        self.take();
        let arguments = self.nested(|parser| parser.list(")", Self::expression))?;
        Ok(Call { name, arguments })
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

    /// `: T`, after a name.
    pub(super) fn annotation(&mut self) -> Parsed<TypeName> {
        if self.eat(":") {
            return self.type_name();
        }
        if !matches!(self.next.text, "=" | "," | ")" | ";") {
            return Err(self.expected("`:` and a type", None));
        }
        let name = clip(self.last.of(self.source));
        let help = format!("write `{name}: bool`, or a range such as `{name}: 0..=9`");
        self.mend(self.last, &format!("`{name}` needs a type"), &help);
        Ok(TypeName::Faulty)
    }

    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        if self.eat("bool") {
            return Ok(TypeName::Bool);
        }
        if self.next.text == "[" {
            let help = "declare it outside the functions, as in `var a: [0..=9; 4] = 0;`";
            return Err(self.fail(
                self.next.span,
                "only a global is an array, of one dimension",
                help,
            ));
        }
        let low = self.expression()?;
        if !matches!(self.next.text, "..=" | ".." | "...") {
            let message = format!("`{}` is not a type", clip(low.span.of(self.source)));
            self.mend(low.span, &message, TYPES);
            return Ok(TypeName::Faulty);
        }
        let (dots, high) = (self.take(), self.expression()?);
        if dots.of(self.source) == "..=" {
            return Ok(TypeName::Range(low, high));
        }
        let [first, last] = [&low, &high].map(|bound| clip(bound.span.of(self.source)));
        let before = match high.shape {
            Shape::Number(number) => (number - 1).to_string(),
            _ => format!("{last} - 1"),
        };
        let help = format!("write `{first}..={last}` with {last}, or `{first}..={before}` without");
        self.mend(dots, "a range is written with `..=`, and holds both of its ends", &help);
        Ok(TypeName::Faulty)
    }
}
