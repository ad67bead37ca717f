//! `ensure`, and what the atoms of its formulas stand for.

use std::sync::Arc;

use super::checker::{Binding, Checker, Context, Meaning};
use super::expressions::TRUTH;
use crate::format::diagnostic::{Problem, Report, ticked};
use crate::format::ensure;
use crate::format::ltl::Vocabulary;
use crate::format::regex::Regex;
use crate::format::source::Source;
use crate::game::ensure::{Atom, Ensure, Requirement};
use crate::program::code::{Condition, Expr, combination};
use crate::program::describe::one_line;
use crate::program::limits::FORMULAS;
use crate::program::syntax::{Item, Language, Span, TypeName, parse_expression, pieces};
use crate::program::value::Kind;

impl Checker<'_, '_> {
    /// Comes after the functions, and ends the list of the events that may be emitted.
    pub(super) fn define_goals(&mut self, items: &[Item]) {
        let mut requirements = Vec::new();
        for item in items {
            match item {
                Item::Ensure { each, formula } => self.require(each, *formula, &mut requirements),
                Item::Language(Language { regex, .. }) | Item::Never(Language { regex, .. }) => {
                    Regex::names(regex.of(self.text))
                        .iter()
                        .for_each(|name| _ = self.emitted(name));
                }
                _ => {}
            }
        }
        self.program.emitted = self.program.events.len();
        self.program.ensure = (!requirements.is_empty()).then(|| Arc::new(Ensure { requirements }));
    }

    /// Adds the formula once for each choice of values for the variables.
    fn require(&mut self, each: &[(Span, TypeName)], formula: Span, all: &mut Vec<Requirement>) {
        let types = each
            .iter()
            .map(|(name, it)| self.plain_type(*name, it, "take one variable for each cell"));
        let Some(types) = Vec::from_iter(types).into_iter().collect::<Option<Vec<_>>>() else {
            return;
        };
        let count = types.iter().fold(1, |count: usize, it| count.saturating_mul(it.count()));
        if count > FORMULAS - all.len() {
            return self.error(
                formula,
                format!("the program has more than {FORMULAS} formulas"),
                "",
            );
        }
        let (outer, text, line) = (self.names.len(), formula.of(self.text), self.line(formula));
        for number in 0..count {
            let (values, mut bound) = (combination(types.iter().copied(), number), Vec::new());
            for ((&(name, _), declared), raw) in each.iter().zip(&types).zip(values) {
                self.bind(name, Meaning::Value(raw), Some(declared.kind));
                bound.push((name.of(self.text), declared.kind, raw));
            }
            let mut atoms = Atoms { checker: self, bound, line };
            match ensure::read(text, &mut atoms) {
                Ok(read) => all.push(Requirement { text: atoms.with_values(text, false), ..read }),
                Err(problem) => self.report.error(|| problem),
            }
            self.names.truncate(outer);
            if self.report.has_errors() || !self.affords(text.len()) {
                return;
            }
        }
    }

    fn test_in_formula(&mut self, span: Span) -> Expr {
        let Some(written) = parse_expression(self.text, span, self.report) else {
            return Expr::Literal(0);
        };
        self.within(Context::Test("a formula"), |this| this.expression(&written, TRUTH))
    }

    /// A condition whose text is no slice of the program's, as in an automaton with escapes.
    fn test_from_elsewhere<'t>(&mut self, text: &'t str) -> Result<Expr, Problem<'t>> {
        let source = Source::new("", text);
        let mut report = Report::without_warnings(&source);
        let mut inner = Checker::new(&source, &[], &mut report, self.meter.budget().meter());
        // Every constant comes before such a condition.
        let early = |(&name, &binding)| (name, Binding { span: Span::default(), ..binding });
        inner.names = self.names.iter().map(early).collect();
        (inner.enums, inner.variants) = (self.enums.clone(), self.variants.clone());
        (inner.functions, inner.signatures) = (self.functions.clone(), self.signatures.clone());
        inner.program = std::mem::take(&mut self.program);
        let test = inner.test_in_formula(Span { start: 0, end: source.text.len() });
        inner.refuse_calls_with_effects();
        self.program = inner.program;
        report.finish(Some(test)).map(|(test, _)| test).map_err(|error| {
            let error = error.to_string();
            let said =
                |lead| error.lines().find_map(|line| Some(line.split_once(lead)?.1.to_owned()));
            Problem::new(said("error: ").unwrap_or_default()).at(text).maybe_help(said("= help: "))
        })
    }
}

struct Atoms<'c, 's, 'r> {
    checker: &'c mut Checker<'s, 'r>,
    /// The variables of an `ensure for`, with their values.
    bound: Vec<(&'s str, Kind, i64)>,
    line: usize,
}

impl Atoms<'_, '_, '_> {
    /// `text` with the values of the bound variables written in: in conditions, and as the indexes
    /// of events.
    fn with_values(&self, text: &str, is_condition: bool) -> String {
        let (program, mut braces, mut brackets) =
            (&self.checker.program, usize::from(is_condition), 0_usize);
        let piece = |piece: &str| {
            match piece {
                "{" => braces += 1,
                "}" => braces = braces.saturating_sub(1),
                "[" => brackets += 1,
                "]" => brackets = brackets.saturating_sub(1),
                _ => {}
            }
            match self.bound.iter().find(|(name, ..)| *name == piece) {
                Some(&(_, kind, raw)) if braces > 0 => program.literal(kind, raw),
                Some(&(_, kind, raw)) if brackets > 0 => program.spell(kind, raw),
                _ => piece.to_owned(),
            }
        };
        pieces(text).map(piece).collect()
    }

    fn numbered(&mut self, text: String, test: Expr) -> Atom {
        let quick = self.checker.quick(&test);
        let (all, line) = (&mut self.checker.program.conditions, self.line);
        let key = pieces(&text).filter(|piece| !piece.trim().is_empty());
        Atom::Condition(
            *self.checker.conditions.entry(Vec::from_iter(key).join(" ")).or_insert_with(|| {
                all.push(Condition { text, cost: test.size(), test, quick, line });
                all.len() - 1
            }),
        )
    }

    fn flag(&self, name: &str) -> Option<usize> {
        let Meaning::Global(index) = self.checker.names.get(name)?.meaning else { return None };
        let global = &self.checker.program.globals[index];
        (global.declared.kind == Kind::Bool && global.shape.is_empty()).then_some(index)
    }
}

impl Vocabulary for Atoms<'_, '_, '_> {
    fn atom(&mut self, name: &str) -> Option<Atom> {
        let event = self.checker.emitted(&self.with_values(name, false));
        let Some(global) = self.flag(name) else { return event.map(Atom::Letter) };
        if event.is_some() {
            let (span, shown) = (self.checker.program.globals[global].span, ticked(name));
            let message = format!("in a formula, {shown} is the event and not this global");
            self.checker.warn(span, message, &format!("`{{{name}}}` is the global"));
        }
        Some(
            event
                .map_or_else(|| self.numbered(name.to_owned(), Expr::Global(global)), Atom::Letter),
        )
    }

    fn names(&self) -> Vec<String> {
        let program = &self.checker.program;
        let flags = program.globals.iter().map(|it| &it.name).filter(|it| self.flag(it).is_some());
        program.events.iter().chain(flags).cloned().collect()
    }

    fn unfit(&self, name: &str) -> Option<String> {
        if self.checker.families.contains_key(name) {
            return Some(format!("an event with an index is quoted, as in '{name}[0]'"));
        }
        let binding = self.checker.names.get(name)?;
        let index = if self.checker.array(binding.meaning).is_some() { "[0]" } else { "" };
        let test = if binding.kind == TRUTH { "" } else { " == …" };
        Some(format!("a condition stands in braces, as in {{{name}{index}{test}}}"))
    }

    fn condition<'a>(&mut self, expression: &'a str) -> Result<Atom, Problem<'a>> {
        let text = self.checker.text;
        let start = expression.as_ptr().addr().checked_sub(text.as_ptr().addr());
        let test = match start.filter(|&start| start < text.len()) {
            Some(start) => {
                self.checker.test_in_formula(Span { start, end: start + expression.len() })
            }
            None => self.checker.test_from_elsewhere(expression)?,
        };
        Ok(self.numbered(one_line(&self.with_values(expression, true)), test))
    }
}
