//! Boolean formulas, over bits in a label and over states in `%Initial` and `%Final`.

use super::words::Word;
use crate::format::diagnostic::Problem;
use crate::format::limits::NESTING;
use crate::import::read::lexing::Parsed;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Formula<V> {
    Variable(V),
    Not(Box<Self>),
    /// `true` if empty.
    All(Vec<Self>),
    /// `false` if empty.
    Any(Vec<Self>),
}

impl<V: Copy> Formula<V> {
    pub(super) fn map<W>(&self, f: &mut impl FnMut(V) -> W) -> Formula<W> {
        match self {
            Formula::Variable(variable) => Formula::Variable(f(*variable)),
            Formula::Not(inner) => Formula::Not(Box::new(inner.map(f))),
            Formula::All(parts) => Formula::All(parts.iter().map(|part| part.map(f)).collect()),
            Formula::Any(parts) => Formula::Any(parts.iter().map(|part| part.map(f)).collect()),
        }
    }
}

/// Takes the longest formula off the front of `words`, which are not empty. `variable` gives the
/// variable of a name, or the constant that it is.
pub(super) fn parse<'a, V>(
    words: &mut &[Word<'a>],
    variable: impl FnMut(&Word<'a>) -> Formula<V>,
) -> Parsed<'a, Formula<V>> {
    let last = words.last().map_or("", |word| word.written);
    let mut parser = Parser { rest: words, last, variable };
    let formula = parser.any(0)?;
    *words = parser.rest;
    Ok(formula)
}

struct Parser<'w, 'a, F> {
    rest: &'w [Word<'a>],
    last: &'a str,
    variable: F,
}

impl<'a, V, F: FnMut(&Word<'a>) -> Formula<V>> Parser<'_, 'a, F> {
    fn eat(&mut self, operator: &str) -> bool {
        let is_next = self.rest.first().is_some_and(|word| word.written == operator);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn any(&mut self, depth: usize) -> Parsed<'a, Formula<V>> {
        let mut options = Vec::new();
        while options.is_empty() || self.eat("|") {
            let mut parts = Vec::new();
            while parts.is_empty() || self.eat("&") {
                parts.push(self.literal(depth)?);
            }
            options.push(Formula::All(parts));
        }
        Ok(Formula::Any(options))
    }

    fn literal(&mut self, depth: usize) -> Parsed<'a, Formula<V>> {
        let Some(word) = self.rest.split_off_first() else {
            return Err(Problem::new("the formula ends too early").at(self.last));
        };
        let problem = |message: String| Problem::new(message).at(word.written);
        NESTING.check(depth).map_err(|excess| problem(format!("this formula has {excess}")))?;
        match word.written {
            "!" => Ok(Formula::Not(Box::new(self.literal(depth + 1)?))),
            "(" => {
                let inside = self.any(depth + 1)?;
                self.eat(")")
                    .then_some(inside)
                    .ok_or_else(|| problem("this `(` is never closed".into()))
            }
            "\\true" => Ok(Formula::All(Vec::new())),
            "\\false" => Ok(Formula::Any(Vec::new())),
            ")" | "&" | "|" => Err(problem("expected a variable".into())),
            _ => Ok((self.variable)(word)),
        }
    }
}
