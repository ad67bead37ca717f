//! Rules as statements.

use super::source::{WIDTH, indented};
use crate::program::{Kind, Type, Value};
use crate::synthesis::rule::{Condition, Rule, Term};

/// How the code around the new statements is laid out.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    /// One level of indentation.
    pub(super) unit: &'a str,
    /// The columns that are taken up on the left.
    pub(super) margin: usize,
}

impl Style<'_> {
    fn fits(self, line: &str) -> bool {
        !line.contains('\n') && self.margin + line.chars().count() <= WIDTH
    }

    fn deeper(self) -> Self {
        Style { margin: self.margin + self.unit.len(), ..self }
    }

    /// `before` and then the condition, with a line for each case if it is long.
    fn condition(self, before: &str, Condition(cases): &Condition) -> String {
        let case =
            |tests: &Vec<Term>| Vec::from_iter(tests.iter().map(Term::to_string)).join(" && ");
        let cases: Vec<_> = cases.iter().map(case).collect();
        let line = format!("{before}{}", cases.join(" || "));
        if self.fits(&line) {
            return line;
        }
        format!("{before}{}", cases.join(&format!("\n{}|| ", self.unit)))
    }

    /// An `if` chain on one line, or else with a line for each arm, or else in full.
    pub(super) fn chain(self, arms: &[(Condition, String)], otherwise: &str) -> String {
        let head = |(at, (condition, body)): (usize, &(Condition, String))| {
            (self.condition(if at == 0 { "if " } else { "else if " }, condition), body.clone())
        };
        let mut arms: Vec<_> = arms.iter().enumerate().map(head).collect();
        arms.extend((!otherwise.is_empty()).then(|| ("else".to_owned(), otherwise.to_owned())));
        let short = |(head, body): &(String, String)| match body.is_empty() {
            true => format!("{head} {{ }}"),
            false => format!("{head} {{ {body} }}"),
        };
        let lines: Vec<_> = arms.iter().map(short).collect();
        if arms.iter().all(|(_, body)| !body.contains("//") && !body.contains('\n')) {
            if arms.len() <= 3 && self.fits(&lines.join(" ")) {
                return lines.join(" ");
            }
            if arms.len() > 2 || lines.iter().all(|line| self.fits(line)) {
                return lines.join("\n");
            }
        }
        let long = |(head, body): &(String, String)| {
            let gap = if head.contains('\n') { '\n' } else { ' ' };
            let body =
                if body.is_empty() { String::new() } else { indented(body, self.unit) + "\n" };
            format!("{head}{gap}{{\n{body}}}")
        };
        Vec::from_iter(arms.iter().map(long)).join(" ")
    }

    /// Statements that give `name` the value of a rule. It holds `held` already.
    pub(super) fn assignment(self, name: &str, rule: &Rule, held: Option<&Term>) -> String {
        let otherwise = match &rule.otherwise {
            term if Some(term) == held || term.to_string() == name => String::new(),
            term => format!("{name} = {term};"),
        };
        if rule.arms.is_empty() {
            return otherwise;
        }
        let arm = |(condition, rule): &(Condition, Rule)| {
            (condition.clone(), self.deeper().assignment(name, rule, None))
        };
        self.choice(rule.arms.iter().map(arm).collect(), otherwise)
    }

    /// As [`Self::chain`], but a lone arm that does nothing is turned round.
    pub(super) fn choice(self, arms: Vec<(Condition, String)>, otherwise: String) -> String {
        match &arms[..] {
            [(condition, body)] if body.is_empty() && condition.negated().is_some() => {
                self.chain(&Vec::from_iter(condition.negated().map(|it| (it, otherwise))), "")
            }
            _ => self.chain(&arms, &otherwise),
        }
    }

    /// Declares `name` with the value of a rule. `head` is the name with its type, as written.
    pub(super) fn declaration(self, head: &str, name: &str, declared: Type, rule: &Rule) -> String {
        if let Some(term) = rule.as_term() {
            return format!("let {head} = {term};");
        }
        if let Some(condition) = as_condition(rule).filter(|_| declared.kind == Kind::Bool) {
            return self.condition(&format!("let {head} = "), &condition) + ";";
        }
        // The first value is stored on every path, so it must be within the type on every path.
        let is_safe = |term: &Term| match term {
            Term::Variable(it) => {
                declared.low <= it.declared.low && it.declared.high <= declared.high
            }
            _ => term.is_constant() && term.value(&[]).is_some_and(|raw| declared.contains(raw)),
        };
        let turned = turned(rule).filter(|it| is_safe(&it.otherwise) && !is_safe(&rule.otherwise));
        let rule = turned.as_ref().unwrap_or(rule);
        let lowest = Term::Literal(declared.kind.value(declared.low));
        let first = if is_safe(&rule.otherwise) { &rule.otherwise } else { &lowest };
        format!("let {head} = {first};\n{}", self.assignment(name, rule, Some(first)))
    }
}

/// A rule with one arm, the other way round.
pub(super) fn turned(rule: &Rule) -> Option<Rule> {
    let [(condition, then)] = &rule.arms[..] else { return None };
    let arms = vec![(condition.negated()?, rule.otherwise.clone().into())];
    Some(Rule { arms, otherwise: then.as_term()?.clone() })
}

/// `c` for `if c { true } else { false }`.
fn as_condition(rule: &Rule) -> Option<Condition> {
    let [yes, no] = [true, false].map(|truth| Term::Literal(Value::Bool(truth)));
    let [(condition, then)] = &rule.arms[..] else { return None };
    match (then.as_term()?, &rule.otherwise) {
        answers if answers == (&yes, &no) => Some(condition.clone()),
        answers if answers == (&no, &yes) => condition.negated(),
        _ => None,
    }
}
