//! Blocks and statements.

use super::cursor::{Parsed, Parser};
use super::habits;
use super::lexer::Class;
use super::operator::Operator;
use super::tree::{Block, Claim, Expression, Form, Statement};
use crate::format::diagnostic::{Problem, clip};
use crate::format::suggest;
use crate::game::Player;

const OPENERS: [&str; 15] = [
    "let", "if", "while", "return", "emit", "assert", "assume", "refuter", "prover", "match",
    "for", "loop", "break", "continue", "atomic",
];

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
            Ok(Block { span: open.to(parser.last), label: None, statements })
        })
    }

    fn form(&mut self) -> Parsed<Form> {
        let second = self.second().text;
        let is_variable = second == "[" || assignment(second).is_some();
        let form = match self.next.text {
            "if" => return self.conditional(),
            "while" => return self.arm().map(Form::While),
            "refuter" => return self.choice(Player::Refuter),
            "prover" => return self.choice(Player::Prover),
            "match" if !is_variable && !self.is_at_call() => return self.case_distinction(),
            "for" if !is_variable && !self.is_at_call() => return self.counted_loop(),
            "loop" if second == "{" => return self.block_after_word().map(Form::Loop),
            "atomic" if second == "{" => return self.block_after_word().map(Form::Atomic),
            word @ ("break" | "continue") if !is_variable && second != "(" => {
                self.take();
                if word == "break" { Form::Break } else { Form::Continue }
            }
            "let" => self.declaration()?,
            "emit" => self.event()?,
            "assert" => Form::Assert(self.claim()?),
            "assume" => Form::Assume(self.claim()?),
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

    fn block_after_word(&mut self) -> Parsed<Block> {
        self.take();
        self.block()
    }

    fn declaration(&mut self) -> Parsed<Form> {
        self.take();
        if self.next.text == "mut" && self.second().class == Class::Word {
            let word = self.take();
            self.mend(word, "there is no `mut`", "every variable can change: delete it");
        }
        let (name, declared) = (self.name()?, self.optional_annotation()?);
        Ok(Form::Let { name, declared, value: self.first_value()? })
    }

    /// What follows the `=` of a declaration.
    pub(super) fn first_value(&mut self) -> Parsed<Expression> {
        if !self.eat("=") {
            let help = (self.next.text == ";").then_some("a variable has a value from the start");
            return Err(self.expected("`=`", help));
        }
        self.expression()
    }

    fn event(&mut self) -> Parsed<Form> {
        self.take();
        if self.next.class != Class::Word {
            let help = "write `emit name;` or `emit name[i];`, without quotes";
            return Err(self.expected("the name of an event", Some(help)));
        }
        let name = self.take();
        if self.next.text == "(" {
            return Err(self.expected("`;`", Some("an event's index is written `emit name[i];`")));
        }
        self.place(name).map(Form::Emit)
    }

    fn claim(&mut self) -> Parsed<Claim> {
        let keyword = self.take();
        if self.source[keyword.end..].starts_with("!(") {
            let (word, place) =
                (keyword.of(self.source), keyword.to(self.next.span).of(self.source));
            self.report.warn(|| {
                let help = format!("write `{word} …;` for the test itself, or `{word} !(…);`");
                Problem::new("this `!` negates the test").at(place).help(help)
            });
        }
        let (test, help) = (self.expression()?, "write `assert a < b, \"out of order\";`");
        let message = self.eat(",").then(|| self.string("a message", help)).transpose()?;
        Ok(Claim { test, message })
    }

    fn assignment_or_call(&mut self) -> Parsed<Form> {
        let (word, second) = (self.next.text, self.second().text);
        let habit = habits::statement(word);
        let is_foreign = match second {
            _ if second == "[" || assignment(second).is_some() => false,
            "(" => matches!(word, "foreach" | "switch" | "elif") && !self.is_at_call(),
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
        let place = self.place(name)?;
        if let Some(operator) = assignment(self.next.text) {
            self.take();
            return Ok(Form::Assign { place, operator, value: self.expression()? });
        }
        let place = clip(place.span.of(self.source));
        let help = match self.next.text {
            "++" => Some(format!("write `{place} += 1;`")),
            "-" if self.second().text == "-" => Some(format!("write `{place} -= 1;`")),
            "==" => Some("`=` assigns, and `assert` checks a condition".to_owned()),
            ":" => Some("a local is declared with `let`".to_owned()),
            ";" => Some(format!("a call is written `{place}();`")),
            sign if sign == "}" || Operator::named(sign).is_some() => {
                Some("a function gives its result with `return …;`".to_owned())
            }
            _ => None,
        };
        Err(self.expected("`=` or `(`", help.as_deref()))
    }
}

/// If `sign` assigns, its operator: none for `=`, and `+` for `+=`.
fn assignment(sign: &str) -> Option<Option<Operator>> {
    match sign.strip_suffix('=')? {
        "" => Some(None),
        before => Operator::named(before).filter(|it| !it.0.is_comparison()).map(|it| Some(it.0)),
    }
}
