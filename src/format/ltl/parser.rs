//! From tokens to a formula, by recursive descent. From loosest to tightest: `->` and `<->`, `xor`,
//! `|`, `&`, the binary temporal operators, the unary operators.

use std::sync::Arc;

use super::lexer::{Kind, Token};
use crate::format::diagnostic::Problem;
use crate::format::limits::{Exceeded, FORMULA_PARTS, NESTING};
use crate::game::ltl::{Connective, Ltl};

type Parsed<'a> = Result<Ltl, Problem<'a>>;

pub(super) fn parse<'a>(tokens: &[Token<'a>]) -> Parsed<'a> {
    let mut parser = Parser { tokens, next: 0, depth: 0, size: 0 };
    let formula = parser.implication()?;
    match parser.peek() {
        Token { kind: Kind::End, .. } => Ok(formula),
        Token { kind: Kind::Close, written } => {
            Err(Problem::new("this `)` closes nothing").at(written))
        }
        token => Err(lacks_operator(token)),
    }
}

fn lacks_operator(token: Token<'_>) -> Problem<'_> {
    let problem = Problem::new("an operator is missing before this").at(token.written);
    problem.help("`a & b` is both at once, `a & X b` is one after the other")
}

fn too_large(excess: Exceeded, token: Token<'_>) -> Problem<'_> {
    Problem::new(format!("the formula has {excess}")).at(token.written)
}

struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    next: usize,
    depth: usize,
    /// The operands so far, with bounds written out.
    size: usize,
}

impl<'a> Parser<'_, 'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.peek().kind == kind;
        self.next += usize::from(is_there);
        is_there
    }

    /// Parses an operand that lies `levels` deeper in the formula.
    fn nested(&mut self, levels: usize, parse: fn(&mut Self) -> Parsed<'a>) -> Parsed<'a> {
        let fits = NESTING.check(self.depth.saturating_add(levels));
        fits.map_err(|excess| too_large(excess, self.tokens[self.next - 1]))?;
        self.depth += levels;
        let formula = parse(self)?;
        self.depth -= levels;
        Ok(formula)
    }

    fn implication(&mut self) -> Parsed<'a> {
        let left = self.exclusion()?;
        let Kind::Binary(connective @ (Connective::Implies | Connective::Iff)) = self.peek().kind
        else {
            return Ok(left);
        };
        self.next += 1;
        Ok(Ltl::binary(connective, left, self.nested(1, Self::implication)?))
    }

    fn exclusion(&mut self) -> Parsed<'a> {
        let left = self.disjunction()?;
        if !self.eat(Kind::Binary(Connective::Xor)) {
            return Ok(left);
        }
        Ok(Ltl::binary(Connective::Xor, left, self.nested(1, Self::exclusion)?))
    }

    fn disjunction(&mut self) -> Parsed<'a> {
        let mut operands = vec![self.conjunction()?];
        while self.eat(Kind::Or) {
            operands.push(self.conjunction()?);
        }
        Ok(Ltl::any(operands))
    }

    fn conjunction(&mut self) -> Parsed<'a> {
        let mut operands = vec![self.until()?];
        while self.eat(Kind::And) {
            operands.push(self.until()?);
        }
        Ok(Ltl::all(operands))
    }

    fn until(&mut self) -> Parsed<'a> {
        use Connective::{Release, StrongRelease, Until, WeakUntil};
        let left = self.unary()?;
        let Kind::Binary(connective @ (Until | WeakUntil | Release | StrongRelease)) =
            self.peek().kind
        else {
            return Ok(left);
        };
        self.next += 1;
        Ok(Ltl::binary(connective, left, self.nested(1, Self::until)?))
    }

    fn unary(&mut self) -> Parsed<'a> {
        let token = self.peek();
        self.next += 1;
        self.grow(1, token)?;
        let operator = match token.kind {
            Kind::Constant(value) => return Ok(Ltl::Constant(value)),
            Kind::Atom(atom) => return Ok(Ltl::Atom(atom)),
            Kind::Open => return self.parenthesised(token),
            Kind::Not => Ltl::Not,
            Kind::Next => Ltl::Next,
            Kind::Finally => Ltl::Finally,
            Kind::Globally => Ltl::Globally,
            _ => return Err(self.lacks_operand(token)),
        };
        match self.peek().kind {
            Kind::Bounds(low, high) => self.bounded(token, low, high),
            _ => Ok(operator(Arc::new(self.nested(1, Self::unary)?))),
        }
    }

    fn grow(&mut self, operands: usize, token: Token<'a>) -> Result<(), Problem<'a>> {
        self.size += operands;
        FORMULA_PARTS.check(self.size).map_err(|excess| too_large(excess, token))
    }

    fn parenthesised(&mut self, open: Token<'a>) -> Parsed<'a> {
        let formula = self.nested(1, Self::implication)?;
        match self.peek().kind {
            _ if self.eat(Kind::Close) => Ok(formula),
            Kind::End => Err(Problem::new("this `(` is never closed").at(open.written)),
            _ => Err(lacks_operator(self.peek())),
        }
    }

    /// `F[1:2] a` is `X (a | X a)`, and `G[1:2] a` is `X (a & X a)`.
    fn bounded(&mut self, operator: Token<'a>, low: usize, high: usize) -> Parsed<'a> {
        let bounds = self.peek();
        if operator.kind == Kind::Next && low < high {
            let problem = Problem::new("`X` takes one number").at(bounds.written);
            return Err(problem.help("`F` and `G` take a range"));
        }
        self.next += 1;
        let size_before = self.size;
        let operand = self.nested(high.max(1), Self::unary)?;
        self.grow((self.size - size_before) * (high - low) + high, bounds)?;
        let join = if operator.kind == Kind::Finally { Ltl::any } else { Ltl::all };
        let next = |formula| Ltl::Next(Arc::new(formula));
        let window =
            (low..high).fold(operand.clone(), |later, _| join(vec![operand.clone(), next(later)]));
        Ok((0..low).fold(window, |later, _| next(later)))
    }

    fn lacks_operand(&self, found: Token<'a>) -> Problem<'a> {
        let before = self.next.checked_sub(2).map(|index| self.tokens[index]);
        let problem = match before {
            None if found.kind == Kind::End => {
                return Problem::new("the formula is empty")
                    .at(found.written)
                    .help("try `F ended`");
            }
            Some(before) if matches!(found.kind, Kind::End | Kind::Close) => {
                Problem::new(format!("an operand is missing after `{}`", before.written))
                    .at(before.written)
            }
            _ => Problem::new(format!("an operand is missing before `{}`", found.written))
                .at(found.written),
        };
        let word = problem.place.filter(|place| place.chars().all(char::is_alphabetic));
        problem.maybe_help(word.map(|word| format!("a letter of this name is written '{word}'")))
    }
}
