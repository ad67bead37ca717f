//! The parameter and the variable that are added for holes that must remember something.

use super::Writer;
use super::code::Style;
use super::source::{Change, insertion};
use crate::game::Letter;
use crate::program::Type;
use crate::program::code::Op;
use crate::program::syntax::{Call, Span};
use crate::synthesis::filling::{CALLER, PHASE, Site, fresh_name};
use crate::synthesis::rule::Term;

/// The added local that holds an added argument.
const NEED: &str = "need";
/// `main` takes no parameters, so its body moves to a function of this name if it needs one.
const INNER_MAIN: &str = "main_for";
/// Of more phases than these, the comment gives no examples.
const MOST_EXPLAINED: usize = 12;

impl Writer<'_> {
    fn fresh_global(&self, wanted: &str) -> String {
        fresh_name(self.program, wanted, &[])
    }

    fn caller_type(&self, function: usize) -> Option<Type> {
        let highest = self.filling.highest_caller.get(function).filter(|&&highest| highest > 0)?;
        Some(Type::numbers(0, *highest))
    }

    fn renaming(&self, function: usize, name: Span) -> Option<Change> {
        (function == self.program.main).then(|| (name, self.fresh_global(INNER_MAIN)))
    }

    pub(super) fn add_parameter(&self, function: usize, changes: &mut Vec<Change>) {
        let Some(declared) = self.caller_type(function) else { return };
        let (name, caller) = (self.program.functions[function].span, self.fresh_global(CALLER));
        let keyword = self.source.token_end_before(name.start) - "fn".len();
        if self.source.starts_line(keyword) {
            let indent = self.source.indent(keyword);
            let comment = format!("// `{caller}` tells apart calls that need different things.");
            changes.push(insertion(keyword, format!("{comment}\n{indent}")));
        }
        changes.extend(self.renaming(function, name));
        changes.push(self.source.appended(name.end, &format!("{caller}: {declared}")));
    }

    pub(super) fn call_with_argument(&mut self, statement: Span, call: &Call) -> Option<Change> {
        let instruction = self.program.at(self.pc(statement));
        let Op::Call { function, .. } = instruction.op else { return None };
        let declared = self.caller_type(function)?;
        let unreached = Term::number(0).into();
        let site = Site::Call { function, resume: instruction.next[0] };
        let rule = self.filling.rules.get(&site).unwrap_or(&unreached);
        let (mut code, argument) = match rule.as_term() {
            Some(term) => (String::new(), term.to_string()),
            None => {
                let (name, style) = (self.fresh_local(NEED), self.style(statement.start));
                let head = format!("{name}: {declared}");
                (style.declaration(&head, &name, declared, rule) + "\n", name)
            }
        };
        let mut changes = vec![self.source.appended(call.name.end, &argument)];
        changes.extend(self.renaming(function, call.name));
        let call = self.source.changed(statement, changes);
        if code.is_empty() {
            return Some((statement, call));
        }
        code += &call.replace(&format!("\n{}", self.source.indent(statement.start)), "\n");
        Some(self.source.replacement(statement, &code))
    }

    /// Declares the variable just below the language.
    pub(super) fn phase_declaration(&self) -> Option<Change> {
        let (arrivals, phase) =
            (&self.filling.tracker.as_ref()?.arrivals, self.fresh_global(PHASE));
        let mut code = format!("\n// `{phase}` follows the events as the language does.");
        if arrivals.len() < MOST_EXPLAINED {
            let mut words = vec![String::new()];
            for (number, &(earlier, event)) in (1..).zip(arrivals) {
                words.push(format!("{} {}", words[earlier], self.program.events[event]));
                code += &format!("\n//   {number}: as after `{}`", words[number].trim());
            }
        }
        code += &format!("\nvar {phase}: 0..={} = 0;", arrivals.len());
        let after_regex = self.program.language()?.regex.end;
        let end = after_regex + self.source.code[after_regex..].find(';')? + 1;
        Some(match self.source.ends_line(end) {
            true => insertion(self.source.line(end).end, code),
            false => insertion(end, code + "\n"),
        })
    }

    /// For each event, the name of a function to follow it, if one assignment is not enough.
    pub(super) fn name_followers(&mut self) {
        let updates = self.filling.tracker.iter().flat_map(|tracker| &tracker.updates);
        let mut taken = Vec::new();
        for (event, update) in self.program.events.iter().zip(updates) {
            let name = fresh_name(self.program, &format!("after_{event}"), &taken);
            self.followers.push((!update.arms.is_empty()).then(|| name.clone()));
            taken.push(name);
        }
    }

    pub(super) fn tracked_emit(&self, statement: Span, event: Letter) -> Option<Change> {
        let update = &self.filling.tracker.as_ref()?.updates[event.index()];
        let code = match &self.followers[event.index()] {
            Some(function) => format!("{function}();"),
            None => self.style(statement.start).assignment(&self.fresh_global(PHASE), update, None),
        };
        (!code.is_empty()).then(|| insertion(statement.end, format!(" {code}")))
    }

    /// Those that go at the end of the program.
    pub(super) fn added_functions(&self) -> Vec<String> {
        let style = Style { unit: self.source.unit, margin: self.source.unit.len() };
        let updates = self.filling.tracker.iter().flat_map(|tracker| &tracker.updates);
        let followers = updates.zip(&self.followers).enumerate();
        let followers = followers.filter(|&(event, _)| self.events.contains(&Letter::new(event)));
        let followers = followers.filter_map(|(_, (update, name))| {
            let body = style.assignment(&self.fresh_global(PHASE), update, None);
            Some(self.function(name.as_ref()?, &body))
        });
        let main = (self.caller_type(self.program.main))
            .map(|_| self.function("main", &format!("{}(0);", self.fresh_global(INNER_MAIN))));
        main.into_iter().chain(followers).collect()
    }
}
