//! Rules as statements.

use super::source::{WIDTH, indented};
use crate::expression::{Condition, Rule, Term};

/// How the code around the new statements is laid out.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    /// One level of indentation.
    pub(super) unit: &'a str,
    /// The columns that are taken up on the left.
    pub(super) margin: usize,
    /// `if` may be an expression.
    pub(super) has_comforts: bool,
}

impl Style<'_> {
    fn fits(self, line: &str) -> bool {
        !line.contains('\n') && self.margin + line.chars().count() <= WIDTH
    }

    fn deeper(self) -> Self {
        Style { margin: self.margin + self.unit.len(), ..self }
    }

    /// `before` and then the condition, with a line for each case if it is long.
    fn condition(self, before: &str, condition: &Condition) -> String {
        let cases = condition.cases();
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
    /// A first value is stored on every path, so it must be one that `always_fits` the type, as
    /// `lowest` does.
    pub(super) fn declaration(
        self,
        head: &str,
        name: &str,
        rule: &Rule,
        lowest: &Term,
        always_fits: impl Fn(&Term) -> bool,
    ) -> String {
        if let Some(term) = rule.as_term() {
            return format!("let {head} = {term};");
        }
        if let Some(condition) = rule.as_condition() {
            return self.condition(&format!("let {head} = "), &condition) + ";";
        }
        let turned =
            turned(rule).filter(|it| always_fits(&it.otherwise) && !always_fits(&rule.otherwise));
        let rule = turned.as_ref().unwrap_or(rule);
        let has_first = always_fits(&rule.otherwise);
        if self.has_comforts && (!has_first || rule.arms.len() == 1) {
            let line = format!("let {head} = {};", expression(rule));
            if !has_first || self.fits(&line) {
                return if self.fits(&line) {
                    line
                } else {
                    line.replace(" else ", &format!("\n{}else ", self.unit))
                };
            }
        }
        let first = if has_first { &rule.otherwise } else { lowest };
        format!("let {head} = {first};\n{}", self.assignment(name, rule, Some(first)))
    }
}

fn expression(rule: &Rule) -> String {
    let arm = |(condition, rule): &(Condition, Rule)| {
        format!("if {condition} {{ {} }} else ", expression(rule))
    };
    match rule.as_term() {
        Some(term) => term.to_string(),
        None => format!("{}{{ {} }}", String::from_iter(rule.arms.iter().map(arm)), rule.otherwise),
    }
}

/// A rule with one arm, the other way round.
pub(super) fn turned(rule: &Rule) -> Option<Rule> {
    let [(condition, then)] = &rule.arms[..] else { return None };
    let arms = vec![(condition.negated()?, rule.otherwise.clone().into())];
    Some(Rule { arms, otherwise: then.as_term()?.clone() })
}
