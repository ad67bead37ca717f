//! The user's own filling of a blind hole, as a change to the text that keeps every line in place.
//!
//! The hole stays, but every option other than hers loses. So the result is a program like any
//! other, and refuter's win in it is the input that breaks her filling.

use indexmap::IndexMap;

use super::code::{Among, ChoiceId, ChoiceSite, Expr, Program};
use super::syntax::{Span, pieces};

const OVERRULED: &str = "the filling takes another block";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attempt {
    /// The number of a block, counting from 1, or a value for each variable, separated by commas.
    Expression(ChoiceId, String),
    /// The option for these values of the `using` list.
    Entry(ChoiceId, Vec<i64>, i64),
}

impl Attempt {
    pub(crate) fn hole(&self) -> ChoiceId {
        let (Attempt::Expression(hole, _) | Attempt::Entry(hole, ..)) = self;
        *hole
    }

    /// Whether it says what `hole` takes when its `using` list has these values.
    pub(crate) fn covers(&self, hole: ChoiceId, seen: &[i64]) -> bool {
        self.hole() == hole && !matches!(self, Attempt::Entry(_, own, _) if own != seen)
    }

    /// Whether a filling cannot have both.
    pub(crate) fn clashes_with(&self, other: &Attempt) -> bool {
        match other {
            Attempt::Entry(hole, seen, _) => self.covers(*hole, seen),
            Attempt::Expression(hole, _) => self.hole() == *hole,
        }
    }

    /// What to do, as in "take k = 2 on line 7 if low == 0".
    pub(crate) fn describe(&self, program: &Program) -> String {
        let site = &program.choices[self.hole().index()];
        match self {
            Attempt::Expression(hole, text) => {
                format!("fill {} with `{text}`", program.describe_choice(*hole))
            }
            Attempt::Entry(hole, seen, option) => {
                let when = if seen.is_empty() {
                    String::new()
                } else {
                    format!(" if {}", program.sees(site, seen))
                };
                format!(
                    "take {} on line {}{when}",
                    program.describe_option(*hole, *option),
                    site.line
                )
            }
        }
    }
}

impl Program {
    /// Refuses an expression that reads what the hole may not see. Other slips are found when the
    /// changed program is read.
    pub(crate) fn check_attempt(&self, attempt: &Attempt) -> Result<(), String> {
        let site = &self.choices[attempt.hole().index()];
        let (Attempt::Expression(_, text), Some(using)) = (attempt, &site.using) else {
            return Ok(());
        };
        if text.contains(['\n', ';', '"']) || text.contains("//") || parts(text).is_none() {
            return Err("an expression has balanced brackets, and no `;`, `\"` or `//`".to_owned());
        }
        let wanted = site.picked().len().max(1);
        if parts(text).is_some_and(|it| it.len() != wanted) {
            return Err(format!("this hole takes {}", crate::game::counted(wanted, "expression")));
        }
        let list = using.span.of(self.text());
        let whole =
            parts(&list[list.find('(').map_or(0, |at| at + 1)..list.len() - 1]).unwrap_or_default();
        let arrays = whole.into_iter().filter(|it| tokens(it).len() == 1).map(str::to_owned);
        let visible: Vec<_> =
            site.seen().iter().map(|it| bracketed(&it.text, &it.expr)).chain(arrays).collect();
        let (visible, words): (Vec<_>, _) =
            (visible.iter().map(|it| tokens(it)).collect(), tokens(text));
        let hidden = (self.globals.iter().map(|it| &it.name))
            .chain(self.locals.iter().map(|it| &it.name))
            .chain(self.functions.iter().map(|it| &it.name));
        let mut rest = &words[..];
        while let Some(&word) = rest.first() {
            let seen = visible.iter().filter(|it| rest.starts_with(it)).map(Vec::len).max();
            if seen.is_none() && hidden.clone().any(|name| name.split('[').next() == Some(word)) {
                return Err(format!(
                    "the hole cannot see `{word}`: it has `{}`",
                    self.quote(using.span)
                ));
            }
            rest = &rest[seen.unwrap_or(1).max(1)..];
        }
        Ok(())
    }

    /// Of the attempts at one hole, an expression replaces all earlier ones, and an entry replaces
    /// an earlier expression and an earlier entry for the same values.
    pub(crate) fn attempt_changes(&self, attempts: &[&Attempt]) -> Vec<(Span, String)> {
        let mut by_hole = IndexMap::<_, IndexMap<_, _>>::new();
        for &attempt in attempts {
            let own = by_hole.entry(attempt.hole()).or_default();
            let seen = if let Attempt::Entry(_, seen, _) = attempt { Some(seen) } else { None };
            own.retain(|earlier: &Option<_>, _| earlier.is_some() && seen.is_some());
            own.insert(seen, attempt);
        }
        let (mut changes, at) = (Vec::new(), |start| Span { start, end: start });
        for (hole, attempts) in by_hole {
            let site = &self.choices[hole.index()];
            let demands = |block| {
                let each =
                    attempts.values().filter_map(|attempt| self.demand(site, attempt, block));
                Vec::from_iter(each).join(" && ")
            };
            match &site.among {
                Among::Blocks(blocks) => {
                    let tests = (0..).map(demands).zip(blocks).filter(|(test, _)| !test.is_empty());
                    changes.extend(tests.map(|(test, (block, _))| {
                        (at(block.start + 1), format!(" assert {test}, \"{OVERRULED}\";"))
                    }));
                }
                Among::Values { test_span: Some(test), .. } => {
                    changes.push((at(test.start), format!("{} && (", demands(0))));
                    changes.push((at(test.end), ")".to_owned()));
                }
                Among::Values { .. } => {
                    changes.push((
                        at(self.at(site.pc).span.end - 1),
                        format!(" where {}", demands(0)),
                    ));
                }
            }
        }
        changes
    }

    /// What must hold for an attempt to take this block, or the values that are being tried.
    fn demand(&self, site: &ChoiceSite, attempt: &Attempt, block: i64) -> Option<String> {
        let picks = |values: Vec<String>| {
            let tests = site
                .picked()
                .iter()
                .zip(values)
                .map(|(it, value)| format!("{} == {value}", it.name));
            Vec::from_iter(tests).join(" && ")
        };
        match (attempt, site.picked()) {
            (Attempt::Expression(_, text), []) => Some(format!("({text}) == {}", block + 1)),
            (Attempt::Expression(_, text), _) => {
                Some(picks(parts(text)?.iter().map(|it| format!("({it})")).collect()))
            }
            (Attempt::Entry(_, seen, option), []) => {
                (*option != block).then(|| format!("!({})", self.sees(site, seen)))
            }
            (Attempt::Entry(_, seen, option), picked) => {
                let values = picked.iter().zip(site.values(*option));
                let values = values.map(|(it, raw)| self.literal(it.declared.kind, raw)).collect();
                Some(format!("(!({}) || {})", self.sees(site, seen), picks(values)))
            }
        }
    }

    /// The test that a `using` list has these values.
    fn sees(&self, site: &ChoiceSite, values: &[i64]) -> String {
        let tests = site.seen().iter().zip(values).map(|(seen, &raw)| {
            format!(
                "{} == {}",
                bracketed(&seen.text, &seen.expr),
                self.literal(seen.declared.kind, raw)
            )
        });
        if values.is_empty() { "true".to_owned() } else { Vec::from_iter(tests).join(" && ") }
    }
}

/// The text of an expression, such that it can stand beside any operator.
pub(crate) fn bracketed(text: &str, expr: &Expr) -> String {
    match expr {
        Expr::Chain(..) | Expr::If(..) | Expr::Not(_) | Expr::Negate(_) => format!("({text})"),
        _ => text.to_owned(),
    }
}

fn tokens(text: &str) -> Vec<&str> {
    pieces(text).filter(|piece| !piece.trim().is_empty()).collect()
}

/// What stands between the commas outside all brackets; `None` if those are not balanced.
fn parts(text: &str) -> Option<Vec<&str>> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => parts.push(text[std::mem::replace(&mut start, at + 1)..at].trim()),
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    (depth == 0).then_some(parts)
}
