//! `language` and `avoid`.

use super::checker::Checker;
use crate::format::diagnostic::{Mention, Problem, ticked};
use crate::format::regex::Regex;
use crate::format::suggest;
use crate::game::Letter;
use crate::program::code::Op;
use crate::program::monitor::Monitor;
use crate::program::syntax::{Item, Language};

impl Checker<'_, '_> {
    /// Comes after the functions, since `.` stands for every emitted name.
    pub(super) fn define_language(&mut self, items: &[Item]) {
        let mut all = (items.iter())
            .filter_map(|item| if let &Item::Language(it) = item { Some(it) } else { None });
        let Some(Language { keyword, regex }) = all.next() else { return };
        for second in all {
            let message =
                format!("the program has a language already, on line {}", self.line(keyword));
            self.error(second.keyword, message, "join the two in one regex");
        }
        let (text, emitted) = (regex.of(self.text), self.program.events.len());
        let (mut is_read, mut unemitted) = (vec![false; emitted], Vec::new());
        let parsed = Regex::parse(text, |token| {
            let (event, _) = self.program.events.insert_full(token.name.into_owned());
            match is_read.get_mut(event) {
                Some(is_read) => *is_read = true,
                None => unemitted.push((token.written, token.written)),
            }
            Letter::new(event)
        });
        let avoids = keyword.of(self.text) == "avoid";
        let monitor = parsed.and_then(|regex| {
            Monitor::new(&regex, self.program.events.len(), avoids, &mut self.world_bits)
                .map_err(|excess| Problem::new(format!("this regex needs {excess}")).at(text))
        });
        match monitor {
            Ok(monitor) => self.program.monitor = Some(monitor),
            Err(problem) => return self.report.error(|| problem),
        }
        self.doubt_unemitted(&unemitted, emitted);
        if !text.contains(['.', '^']) {
            self.doubt_unread(&is_read);
        }
    }

    /// `(ab)*` for `(a b)*` is an error, as in game files, since it changes the winner.
    fn doubt_unemitted(&mut self, unemitted: &[Mention], emitted: usize) {
        let events = &self.program.events;
        let is_emitted = |name: &str| events.get_index_of(name).is_some_and(|it| it < emitted);
        for &(name, place) in unemitted {
            if let Some(spaced) = suggest::spaced(name, is_emitted) {
                let message = format!("{} is one event, which nothing emits", ticked(name));
                let help = format!("spaces separate events: write `{spaced}`");
                self.report.error(|| Problem::new(message).at(place).help(help));
            }
        }
        self.report.warn_of(
            unemitted,
            |names| format!("the language reads {names}, which nothing emits"),
            |name| suggest::did_you_mean(name, events.iter().take(emitted).map(String::as_str)),
        );
    }

    fn doubt_unread(&mut self, is_read: &[bool]) {
        let unread = self.program.code.iter().filter_map(|instruction| match instruction.op {
            Op::Emit(event) if !is_read[event.index()] => {
                Some((&*self.program.events[event.index()], instruction.span.of(self.text)))
            }
            _ => None,
        });
        self.report.warn_of(
            &Vec::from_iter(unread),
            |names| format!("the regex never mentions {names}"),
            |_| Some("so no word with that event matches it; `.` stands for any event".to_owned()),
        );
    }
}
