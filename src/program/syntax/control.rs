//! `if`, `match` and the loops.

use super::cursor::{Parsed, Parser};
use super::lexer::token_at;
use super::tree::{Arm, Case, Expression, Form, Interval, Pattern};

const FOR: &str = "write `for i in 0..n { … }`, or `0..=n` to include n";

impl Parser<'_, '_, '_> {
    pub(super) fn arm(&mut self) -> Parsed<Arm> {
        let (keyword, test) = (self.take(), self.expression()?);
        Ok(Arm { head: keyword.to(self.last), test, body: self.block()? })
    }

    pub(super) fn conditional(&mut self) -> Parsed<Form> {
        let mut arms = vec![self.arm()?];
        while self.eat("else") {
            if self.next.text != "if" {
                return Ok(Form::If { arms, otherwise: Some(self.block()?) });
            }
            arms.push(self.arm()?);
        }
        Ok(Form::If { arms, otherwise: None })
    }

    /// Whether the next word and the brackets after it are a whole statement, and so a call.
    pub(super) fn is_at_call(&self) -> bool {
        let (mut token, mut depth) = (self.second(), 0_usize);
        loop {
            match token.text {
                "(" => depth += 1,
                _ if depth == 0 => return false,
                ")" => depth -= 1,
                "" | "fn" => return false,
                _ => {}
            }
            token = token_at(self.source, token.span.end);
            if depth == 0 {
                return token.text == ";";
            }
        }
    }

    pub(super) fn counted_loop(&mut self) -> Parsed<Form> {
        let keyword = self.take();
        if !self.is_at_name() {
            let abandoned = self.expected("a name", Some(FOR));
            // The semicolons of `for (…;…;…)` end no statements.
            while !matches!(self.next.text, "{" | "}" | "fn" | "") {
                self.take();
            }
            return Err(abandoned);
        }
        let name = self.take();
        if !self.eat("in") {
            return Err(self.expected("`in`", Some(FOR)));
        }
        let low = self.expression()?;
        if !self.is_at_dots() {
            return Err(self.expected("`..` or `..=`", Some(FOR)));
        }
        let values = self.interval(low, Self::expression)?;
        Ok(Form::For { head: keyword.to(self.last), name, values, body: self.block()? })
    }

    fn is_at_dots(&self) -> bool {
        matches!(self.next.text, ".." | "..=")
    }

    fn interval(
        &mut self,
        low: Expression,
        high: fn(&mut Self) -> Parsed<Expression>,
    ) -> Parsed<Interval> {
        let holds_high = self.take().of(self.source) == "..=";
        Ok(Interval { low, high: high(self)?, holds_high })
    }

    pub(super) fn case_distinction(&mut self) -> Parsed<Form> {
        let (keyword, subject) = (self.take(), self.expression()?);
        let (head, mut cases) = (keyword.to(self.last), Vec::new());
        self.expect("{")?;
        while !self.eat("}") {
            let Ok(case) = self.case() else {
                self.skip_to_closing_brace();
                self.eat("}");
                break;
            };
            cases.push(case);
        }
        Ok(Form::Match { head, subject, cases })
    }

    fn case(&mut self) -> Parsed<Case> {
        let (start, mut patterns) = (self.next.span, vec![self.pattern()?]);
        while self.eat("|") {
            patterns.push(self.pattern()?);
        }
        if !self.eat("=>") {
            let help = "an arm is written `A | B => { … }`, and `_ => { … }` takes the rest";
            return Err(self.expected("`=>`", Some(help)));
        }
        let (head, body) = (start.to(self.last), self.block()?);
        self.eat(",");
        Ok(Case { head, patterns, body })
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        if self.eat("_") {
            return Ok(Pattern::Any);
        }
        let value = self.pattern_value()?;
        if !self.is_at_dots() {
            return Ok(Pattern::Value(value));
        }
        self.interval(value, Self::pattern_value).map(Pattern::Values)
    }
}
