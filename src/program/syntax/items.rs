//! The top level of a program.

use super::cursor::{Parsed, Parser};
use super::habits;
use super::lexer::{Class, token_at};
use super::tree::{Expression, Function, Item, Language, Span, TypeName};
use crate::format::diagnostic::Report;
use crate::format::suggest;

const OPENERS: [&str; 8] = ["const", "var", "fn", "enum", "language", "avoid", "never", "ensure"];

/// The items of a program. After errors they are still given if nothing had to be skipped.
pub(crate) fn parse(source: &str, report: &mut Report) -> Option<Vec<Item>> {
    let (mut parser, mut items) = (Parser::new(source, 0, report), Vec::new());
    while parser.next.class != Class::End {
        let start = parser.next.span;
        match parser.item() {
            Ok(item) => items.push(item),
            Err(_) => parser.skip_item(start),
        }
    }
    parser.is_whole.then_some(items)
}

/// The expression that fills `span`, such as a condition within a formula.
pub(crate) fn parse_expression(
    source: &str,
    span: Span,
    report: &mut Report,
) -> Option<Expression> {
    let mut parser = Parser::new(&source[..span.end], span.start, report);
    let expression = parser.expression().ok()?;
    if parser.next.class != Class::End {
        parser.expected("an operator", None);
        return None;
    }
    Some(expression)
}

/// Whether a text opens with an item, which no game file and no grammar does.
pub(crate) fn begins_like_a_program(source: &str) -> bool {
    let first = token_at(source, 0);
    let second = token_at(source, first.span.end);
    let third = token_at(source, second.span.end);
    match (first.text, second.class, third.text) {
        ("const", Class::Word, "=" | ":")
        | ("var", Class::Word, ":")
        | ("fn", Class::Word, "(")
        | ("enum", Class::Word, "{")
        | ("language" | "avoid" | "never" | "ensure", Class::Text, _) => true,
        (keyword, _, _) => keyword == "ensure" && second.text == "for",
    }
}

impl Parser<'_, '_, '_> {
    fn item(&mut self) -> Parsed<Item> {
        let item = match self.next.text {
            "fn" => return self.function().map(Item::Function),
            "const" => self.constant()?,
            "enum" => return self.enumeration(),
            "var" => self.global()?,
            "never" => Item::Never(self.language()?),
            "ensure" => self.goal()?,
            "language" | "avoid" => Item::Language(self.language()?),
            word => {
                let guess = suggest::did_you_mean(word, OPENERS);
                let help = guess.as_deref().unwrap_or(habits::item(word));
                return Err(self.expected("`const`, `var`, `fn` or another item", Some(help)));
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
        let (name, declared) = (self.name()?, self.optional_annotation()?);
        self.expect("=")?;
        Ok(Item::Const { name, declared, value: self.expression()? })
    }

    fn global(&mut self) -> Parsed<Item> {
        self.take();
        Ok(Item::Var {
            name: self.name()?,
            declared: self.annotation()?,
            value: self.first_value()?,
        })
    }

    fn enumeration(&mut self) -> Parsed<Item> {
        self.take();
        let name = self.name()?;
        self.expect("{")?;
        let help = "a value has no number; a string says how the screen draws it: `Cross = \"×\"`";
        let variants = self.list("}", |parser| {
            let name = parser.name()?;
            Ok((name, parser.eat("=").then(|| parser.string("a glyph", help)).transpose()?))
        })?;
        self.eat(";");
        Ok(Item::Enum { name, variants })
    }

    fn language(&mut self) -> Parsed<Language> {
        let keyword = self.take();
        let help = format!("write `{} \"open close\";`", keyword.of(self.source));
        Ok(Language { keyword, regex: self.string("a regex", &help)? })
    }

    fn goal(&mut self) -> Parsed<Item> {
        self.take();
        let mut each = Vec::new();
        while self.eat("for") || !each.is_empty() && self.eat(",") {
            let name = self.name()?;
            if !self.eat(":") {
                return Err(self.expected("`:`", Some("write `ensure for i: 0..=N \"…\";`")));
            }
            each.push((name, self.type_name()?));
        }
        let help = "write `ensure \"G (request -> F served)\";`";
        Ok(Item::Ensure { each, formula: self.string("a formula", help)? })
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
