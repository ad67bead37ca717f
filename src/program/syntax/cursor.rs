//! The parser's place in the text, its errors, and how it finds its feet after one.

use super::habits;
use super::lexer::{Class, Token, token_at};
use super::tree::Span;
use crate::format::diagnostic::{Problem, Report, clip, invisible};
use crate::program::limits::NESTING;

pub(crate) const KEYWORDS: [&str; 18] = [
    "const", "var", "fn", "let", "if", "else", "while", "return", "emit", "assert", "assume",
    "refuter", "prover", "or", "where", "bool", "true", "false",
];

/// An error has been reported, and the statement or item around it is given up.
pub(super) struct Abandoned;

pub(super) type Parsed<T> = Result<T, Abandoned>;

pub(super) struct Parser<'s, 'r, 'f> {
    pub(super) source: &'s str,
    pub(super) next: Token<'s>,
    /// The token that was taken last.
    pub(super) last: Span,
    pub(super) report: &'r mut Report<'f>,
    /// Nothing has been skipped, so checking the tree gives no false errors.
    pub(super) is_whole: bool,
    depth: usize,
}

impl<'s, 'r, 'f> Parser<'s, 'r, 'f> {
    /// Reads `source` from the offset `start` on.
    pub(super) fn new(source: &'s str, start: usize, report: &'r mut Report<'f>) -> Self {
        let (next, last) = (token_at(source, start), Span { start, end: start });
        let mut parser = Parser { source, next, last, report, is_whole: true, depth: 0 };
        parser.skip_foreign_comments();
        parser
    }

    fn skip_foreign_comments(&mut self) {
        while self.next.class == Class::ForeignComment {
            self.mend(
                self.next.span,
                "a comment starts with `//`",
                "it runs to the end of the line",
            );
            self.next = token_at(self.source, self.next.span.end);
        }
    }

    pub(super) fn take(&mut self) -> Span {
        if self.next.class != Class::End {
            self.last = self.next.span;
            self.next = token_at(self.source, self.last.end);
            self.skip_foreign_comments();
        }
        self.last
    }

    /// The token after the next.
    pub(super) fn second(&self) -> Token<'s> {
        token_at(self.source, self.next.span.end)
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_next = self.next.text == text;
        if is_next {
            self.take();
        }
        is_next
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed<Span> {
        if self.eat(text) { Ok(self.last) } else { Err(self.expected(&format!("`{text}`"), None)) }
    }

    pub(super) fn is_at_name(&self) -> bool {
        self.next.class == Class::Word && !KEYWORDS.contains(&self.next.text)
    }

    pub(super) fn name(&mut self) -> Parsed<Span> {
        if self.is_at_name() {
            return Ok(self.take());
        }
        let help = (self.next.class == Class::Word).then_some("this word is a keyword");
        Err(self.expected("a name", help))
    }

    /// The span between the quotes of a string, which is `what`.
    pub(super) fn string(&mut self, what: &str, help: &str) -> Parsed<Span> {
        if self.next.class != Class::Text {
            return Err(self.expected(&format!("{what} in double quotes"), Some(help)));
        }
        let (text, span) = (self.next.text, self.take());
        if text.len() < 2 || !text.ends_with('"') {
            return Err(self.fail(span, "this quote is never closed", "add a `\"`"));
        }
        Ok(Span { start: span.start + 1, end: span.end - 1 })
    }

    pub(super) fn is_on_new_line(&self) -> bool {
        self.source[self.last.end..self.next.span.start].contains('\n')
    }

    /// A missing semicolon is taken as read where the statement plainly ends.
    pub(super) fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(";") {
            return Ok(());
        }
        let opens_statement = KEYWORDS.contains(&self.next.text) && self.next.text != "or";
        if !(self.is_on_new_line() || opens_statement || matches!(self.next.text, "}" | "")) {
            return Err(self.expected("`;`", None));
        }
        let end = Span { start: self.last.end, ..self.last };
        self.mend(end, "a `;` is missing", "every statement and declaration ends with one");
        Ok(())
    }

    /// Items with commas between them, up to and with `close`.
    pub(super) fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && self.next.text != close {
                return Err(self.expected(&format!("`,` or `{close}`"), None));
            }
        }
        Ok(items)
    }

    pub(super) fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == NESTING {
            let message = format!("this nests more than {NESTING} levels deep");
            return Err(self.fail(self.next.span, &message, "move a part into a function"));
        }
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    /// Reports an error whose meaning is clear, so that parsing goes on.
    pub(super) fn mend(&mut self, span: Span, message: &str, help: &str) {
        let place = span.of(self.source);
        self.report.error(|| Problem::new(message).at(place).help(help));
    }

    pub(super) fn fail(&mut self, span: Span, message: &str, help: &str) -> Abandoned {
        self.mend(span, message, help);
        Abandoned
    }

    /// Reports that the next token is not `what`.
    pub(super) fn expected(&mut self, what: &str, help: Option<&str>) -> Abandoned {
        let (Token { class, text, .. }, last) = (self.next, self.last.of(self.source));
        let help = help.or_else(|| habits::instead_of(text)).map(str::to_owned);
        self.report.error(|| {
            let problem = match class {
                Class::End => Problem::new(format!("the file ends before {what}")).at(last),
                _ => Problem::new(format!("expected {what}, found `{}`", clip(text))).at(text),
            };
            invisible(text).unwrap_or(problem.maybe_help(help))
        });
        Abandoned
    }

    /// Skips the rest of the braces that the next token stands in, but not the closing one.
    pub(super) fn skip_to_closing_brace(&mut self) {
        self.is_whole = false;
        while !matches!(self.next.text, "}" | "fn" | "") {
            self.skip_statement();
        }
    }

    /// Skips to the end of the statement that an error stands in, but not out of its block.
    pub(super) fn skip_statement(&mut self) {
        self.is_whole = false;
        let (mut braces, mut brackets) = (0_usize, 0_usize);
        while self.next.class != Class::End && self.next.text != "fn" {
            match self.next.text {
                "}" if braces == 0 => return,
                "{" => braces += 1,
                "}" => braces -= 1,
                "(" | "[" => brackets += 1,
                ")" | "]" => brackets = brackets.saturating_sub(1),
                _ => {}
            }
            let ends = match self.take().of(self.source) {
                ";" => brackets == 0,
                "}" => !matches!(self.next.text, "else" | "or" | "elif"),
                _ => false,
            };
            if ends && braces == 0 {
                return;
            }
        }
    }
}
