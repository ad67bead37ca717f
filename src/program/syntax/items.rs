//! The top level of a program.

use super::cursor::{Parsed, Parser};
use super::habits;
use super::lexer::{Class, token_at};
use super::tree::{Function, Initial, Item, Language, Span, TypeName, Var};
use crate::format::diagnostic::Report;
use crate::format::suggest;

const OPENERS: [&str; 5] = ["const", "var", "fn", "language", "avoid"];

/// The items of a program. After errors they are still given if nothing had to be skipped.
pub(crate) fn parse(source: &str, report: &mut Report) -> Option<Vec<Item>> {
    let (mut parser, mut items) = (Parser::new(source, report), Vec::new());
    while parser.next.class != Class::End {
        let start = parser.next.span;
        match parser.item() {
            Ok(item) => items.push(item),
            Err(_) => parser.skip_item(start),
        }
    }
    parser.is_whole.then_some(items)
}

/// Whether a text opens with an item, which no game file and no grammar does.
pub(crate) fn begins_like_a_program(source: &str) -> bool {
    let first = token_at(source, 0);
    let second = token_at(source, first.span.end);
    let third = token_at(source, second.span.end);
    match (first.text, second.class, third.text) {
        ("const", Class::Word, "=") | ("var", Class::Word, ":") | ("fn", Class::Word, "(") => true,
        (keyword, class, _) => matches!(keyword, "language" | "avoid") && class == Class::Text,
    }
}

impl Parser<'_, '_, '_> {
    fn item(&mut self) -> Parsed<Item> {
        let item = match self.next.text {
            "fn" => return self.function().map(Item::Function),
            "const" => self.constant()?,
            "var" => Item::Var(self.global()?),
            "language" | "avoid" => Item::Language(self.language()?),
            word => {
                let guess = suggest::did_you_mean(word, OPENERS);
                let help = guess.as_deref().unwrap_or(habits::item(word));
                return Err(
                    self.expected("`const`, `var`, `fn`, `language` or `avoid`", Some(help))
                );
            }
        };
        self.semicolon()?;
        Ok(item)
    }

    fn skip_item(&mut self, start: Span) {
        self.is_whole = false;
        let mut braces = 0_usize;
        while self.next.class != Class::End {
            let is_opener =
                self.next.text == "fn" || braces == 0 && OPENERS.contains(&self.next.text);
            if is_opener && self.next.span != start {
                return;
            }
            match self.take().of(self.source) {
                "{" => braces += 1,
                "}" => braces = braces.saturating_sub(1),
                ";" if braces == 0 && self.is_on_new_line() => return,
                _ => {}
            }
        }
    }

    fn constant(&mut self) -> Parsed<Item> {
        self.take();
        let name = self.name()?;
        if self.next.text == ":" {
            return Err(self.fail(
                self.next.span,
                "a constant has no type",
                "write `const N = 3;`",
            ));
        }
        self.expect("=")?;
        Ok(Item::Const { name, value: self.expression()? })
    }

    fn global(&mut self) -> Parsed<Var> {
        self.take();
        let name = self.name()?;
        let (cell, length) = if self.next.text == ":" && self.second().text == "[" {
            self.take();
            self.take();
            let cell = self.type_name()?;
            if self.next.text != ";" {
                return Err(self.expected("`;`", Some("an array's type is written `[0..=9; 4]`")));
            }
            (cell, Some(self.between("]")?))
        } else {
            (self.annotation()?, None)
        };
        Ok(Var { name, cell, length, initial: self.first_value(Self::initial)? })
    }

    fn initial(&mut self) -> Parsed<Initial> {
        if !self.eat("[") {
            return self.expression().map(Initial::All);
        }
        let open = self.last;
        let values = self.list("]", |parser| {
            let value = parser.expression()?;
            if parser.next.text == ";" && parser.second().class != Class::Word {
                return Err(parser.expected("`,` or `]`", Some("`= 0;` sets every cell to 0")));
            }
            Ok(value)
        })?;
        Ok(Initial::Each(open.to(self.last), values))
    }

    fn language(&mut self) -> Parsed<Language> {
        let keyword = self.take();
        if self.next.class != Class::Text {
            let help = format!("write `{} \"(open close)*\";`", keyword.of(self.source));
            return Err(self.expected("a regex in double quotes", Some(&help)));
        }
        let (text, span) = (self.next.text, self.take());
        if text.len() < 2 || !text.ends_with('"') {
            return Err(self.fail(span, "this quote is never closed", "add a `\"`"));
        }
        Ok(Language { keyword, regex: Span { start: span.start + 1, end: span.end - 1 } })
    }

    fn function(&mut self) -> Parsed<Function> {
        self.take();
        let name = self.name()?;
        self.expect("(")?;
        let parameters = self.list(")", |parser| Ok((parser.name()?, parser.annotation()?)))?;
        Ok(Function { name, parameters, result: self.result()?, body: self.block()? })
    }

    fn result(&mut self) -> Parsed<Option<TypeName>> {
        if self.next.text == ":" {
            let colon = self.take();
            self.mend(colon, "the type of a result follows `->`", "write `fn f() -> bool { … }`");
        } else if !self.eat("->") {
            return Ok(None);
        }
        self.type_name().map(Some)
    }
}
