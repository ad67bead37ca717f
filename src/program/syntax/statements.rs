//! Blocks and statements.

use super::cursor::{Parsed, Parser};
use super::habits;
use super::lexer::Class;
use super::tree::{Arm, Block, Expression, Form, Statement};
use crate::format::diagnostic::{Problem, clip};
use crate::format::suggest;
use crate::game::Player;

const OPENERS: [&str; 9] =
    ["let", "if", "while", "return", "emit", "assert", "assume", "refuter", "prover"];

impl Parser<'_, '_, '_> {
    pub(super) fn block(&mut self) -> Parsed<Block> {
        if self.next.text != "{" {
            let braces = "a block stands in braces, even if it is one statement";
            return Err(self.expected("`{`", habits::instead_of(self.next.text).or(Some(braces))));
        }
        self.nested(|parser| {
            let (open, mut statements) = (parser.take(), Vec::new());
            while !parser.eat("}") {
                if parser.next.class == Class::End || parser.next.text == "fn" {
                    // After an earlier error the brace may just have been skipped.
                    if std::mem::take(&mut parser.is_whole) {
                        parser.mend(open, "this `{` is never closed", "add a `}`");
                    }
                    break;
                }
                if parser.eat(";") {
                    parser.mend(parser.last, "this `;` ends no statement", "delete it");
                    continue;
                }
                let start = parser.next.span;
                match parser.form() {
                    Ok(form) => statements.push(Statement { span: start.to(parser.last), form }),
                    Err(_) => parser.skip_statement(),
                }
            }
            Ok(Block { span: open.to(parser.last), statements })
        })
    }

    fn form(&mut self) -> Parsed<Form> {
        let form = match self.next.text {
            "if" => return self.conditional(),
            "while" => return self.arm().map(Form::While),
            "refuter" => return self.choice(Player::Refuter),
            "prover" => return self.choice(Player::Prover),
            "let" => self.declaration()?,
            "emit" => self.event()?,
            "assert" => Form::Assert(self.condition()?),
            "assume" => Form::Assume(self.condition()?),
            "return" => {
                self.take();
                let has_value = !matches!(self.next.text, ";" | "}");
                Form::Return(has_value.then(|| self.expression()).transpose()?)
            }
            _ => self.assignment_or_call()?,
        };
        self.semicolon()?;
        Ok(form)
    }

    fn arm(&mut self) -> Parsed<Arm> {
        let (keyword, test) = (self.take(), self.expression()?);
        Ok(Arm { head: keyword.to(self.last), test, body: self.block()? })
    }

    fn conditional(&mut self) -> Parsed<Form> {
        let mut arms = vec![self.arm()?];
        while self.eat("else") {
            if self.next.text != "if" {
                return Ok(Form::If { arms, otherwise: Some(self.block()?) });
            }
            arms.push(self.arm()?);
        }
        Ok(Form::If { arms, otherwise: None })
    }

    fn choice(&mut self, player: Player) -> Parsed<Form> {
        self.take();
        if self.next.text == "{" {
            let mut blocks = vec![self.block()?];
            while self.eat("or") {
                blocks.push(self.block()?);
            }
            return Ok(Form::Blocks { player, blocks });
        }
        if !self.is_at_name() {
            let help = format!("write `{player} {{ … }} or {{ … }}`, or `{player} x: 0..=3;`");
            return Err(self.expected("a block or a name", Some(&help)));
        }
        let (name, declared) = (self.take(), self.annotation()?);
        if self.next.text == "if" && !self.is_on_new_line() {
            return Err(
                self.expected("`;` or `where`", Some("a choice's condition follows `where`"))
            );
        }
        let test = self.eat("where").then(|| self.expression()).transpose()?;
        self.semicolon()?;
        Ok(Form::Pick { player, name, declared, test })
    }

    fn declaration(&mut self) -> Parsed<Form> {
        self.take();
        if self.next.text == "mut" && self.second().class == Class::Word {
            let word = self.take();
            self.mend(word, "there is no `mut`", "every variable can change: delete it");
        }
        let (name, declared) = (self.name()?, self.annotation()?);
        Ok(Form::Let { name, declared, value: self.first_value(Self::expression)? })
    }

    /// What follows the `=` of a declaration.
    pub(super) fn first_value<T>(&mut self, value: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if !self.eat("=") {
            let help = (self.next.text == ";").then_some("a variable has a value from the start");
            return Err(self.expected("`=`", help));
        }
        value(self)
    }

    fn event(&mut self) -> Parsed<Form> {
        self.take();
        if self.next.class != Class::Word {
            let help = "write `emit name;`, without quotes or brackets";
            return Err(self.expected("the name of an event", Some(help)));
        }
        Ok(Form::Emit(self.take()))
    }

    fn condition(&mut self) -> Parsed<Expression> {
        let keyword = self.take();
        if self.source[keyword.end..].starts_with("!(") {
            let (word, place) =
                (keyword.of(self.source), keyword.to(self.next.span).of(self.source));
            self.report.warn(|| {
                let help = format!("write `{word} …;` for the test itself, or `{word} !(…);`");
                Problem::new("this `!` negates the test").at(place).help(help)
            });
        }
        self.expression()
    }

    fn assignment_or_call(&mut self) -> Parsed<Form> {
        let (word, second) = (self.next.text, self.second().text);
        let habit = habits::statement(word);
        let is_foreign = match second {
            "=" | "[" => false,
            "(" => matches!(word, "for" | "switch" | "elif"),
            _ => habit.is_some() || self.second().class == Class::Word || second == "{",
        };
        if is_foreign || !self.is_at_name() {
            let guess = suggest::did_you_mean(word, OPENERS);
            return Err(self.expected("a statement", habit.or(guess.as_deref())));
        }
        let name = self.take();
        if self.next.text == "(" {
            return self.call(name).map(Form::Call);
        }
        let index = (self.next.text == "[").then(|| self.index()).transpose()?;
        if self.eat("=") {
            return Ok(Form::Assign { name, index, value: self.expression()? });
        }
        let place = clip(name.to(self.last).of(self.source));
        let help = match self.next.text {
            sign @ ("+=" | "-=" | "*=" | "/=" | "%=") => {
                Some(format!("write `{place} = {place} {} …;`", &sign[..1]))
            }
            sign @ ("++" | "-") => Some(format!("write `{place} = {place} {} 1;`", &sign[..1])),
            "==" => Some("`=` assigns, and `assert` checks a condition".to_owned()),
            ":" => Some("a local is declared with `let`".to_owned()),
            ";" => Some(format!("a call is written `{place}();`")),
            _ => None,
        };
        Err(self.expected("`=` or `(`", help.as_deref()))
    }
}
