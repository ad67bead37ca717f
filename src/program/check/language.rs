//! `language`, `avoid` and `never`.

use super::checker::Checker;
use crate::format::diagnostic::{Mention, Problem, ticked};
use crate::format::limits::Exceeded;
use crate::format::regex::Regex;
use crate::format::suggest;
use crate::game::Letter;
use crate::program::code::Op;
use crate::program::monitor::{Monitor, Table};
use crate::program::syntax::{Item, Language};

const STEPS_PER_NEVER: usize = 1024;

impl Checker<'_, '_> {
    /// Comes last, since `.` stands for every event.
    pub(super) fn define_monitors(&mut self, items: &[Item]) {
        let mut languages = (items.iter())
            .filter_map(|item| if let &Item::Language(it) = item { Some(it) } else { None });
        let language = languages.next();
        for (first, second) in language.iter().cycle().zip(languages) {
            let message =
                format!("the program has a language already, on line {}", self.line(first.keyword));
            self.error(second.keyword, message, "join the two in one regex");
        }
        let language = language.and_then(|it| Some((it, self.regex(it, true)?)));
        let mut nevers = Vec::new();
        for (number, item) in items.iter().enumerate() {
            if let &Item::Never(never) = item {
                nevers.extend(self.regex(never, false).map(|_| (number, never)));
            }
        }
        let mut tables = Vec::from_iter(language.and_then(|(language, regex)| {
            let avoids = language.keyword.of(self.text) == "avoid";
            self.table(language, move |events| Table::of_language(&regex, events, avoids))
        }));
        for (number, never) in nevers {
            if !self.affords(STEPS_PER_NEVER) {
                return;
            }
            let Some(table) = self.never(number, never) else { continue };
            match tables.last().and_then(|last| last.joined(&table)) {
                Some(joint) => _ = tables.splice(tables.len() - 1.., [joint]),
                None => tables.push(table),
            }
        }
        let mut monitors = tables.into_iter().map(|table| Monitor::new(table, &mut self.layout));
        (self.program.monitor, self.program.further_monitors) =
            (monitors.next(), monitors.collect());
    }

    fn regex(&mut self, written: Language, is_language: bool) -> Option<Regex> {
        let text = written.regex.of(self.text);
        let (mut is_read, mut unemitted) = (vec![false; self.program.emitted], Vec::new());
        let parsed = Regex::parse(text, |token| {
            let event = self.event(token.name.into_owned());
            match is_read.get_mut(event.index()) {
                Some(is_read) => *is_read = true,
                None => unemitted.push((token.written, token.written)),
            }
            event
        });
        let regex = parsed.map_err(|problem| self.report.error(|| problem)).ok()?;
        self.doubt_unemitted(&unemitted, if is_language { "the language" } else { "`never`" });
        if is_language && !text.contains(['.', '^']) {
            self.doubt_unread(&is_read);
        }
        Some(regex)
    }

    fn never(&mut self, number: usize, written: Language) -> Option<Table> {
        let (events, ending) =
            (&self.program.events, format!(".* ({} )", written.regex.of(self.text)));
        let regex =
            Regex::parse(&ending, |it| Letter::new(events.get_index_of(&*it.name).unwrap_or(0)));
        let place = written.regex.of(self.text);
        let regex = regex.map_err(|problem| self.report.error(|| problem.at(place))).ok()?;
        let table = self.table(written, move |events| Table::of_never(&regex, events, number))?;
        if table.is_broken_at_once() {
            let message = "this matches the empty word, so every play would start with a fault";
            self.error(written.regex, message.to_owned(), "ask for an event: `a+`, and not `a*`");
        }
        Some(table)
    }

    /// `build` gets the number of events.
    fn table(
        &mut self,
        written: Language,
        build: impl FnOnce(usize) -> Result<Table, Exceeded> + Send + 'static,
    ) -> Option<Table> {
        let events = self.program.events.len();
        let built = self.meter.budget().wait_for(move || build(events));
        let built = built.map_err(|cause| self.exhausted = Some(cause)).ok()?;
        built
            .map_err(|excess| self.error(written.regex, format!("this regex needs {excess}"), ""))
            .ok()
    }

    /// `(ab)*` for `(a b)*` is an error, as in game files, since it changes the winner.
    fn doubt_unemitted(&mut self, unemitted: &[Mention], reader: &str) {
        let (events, emitted) = (&self.program.events, self.program.emitted);
        let is_emitted = |name: &str| events.get_index_of(name).is_some_and(|it| it < emitted);
        for &(name, place) in unemitted {
            if self.families.contains_key(name) {
                let message = format!("{} is only emitted with an index", ticked(name));
                let help = format!("a regex quotes such an event, as in '{name}[0]'");
                self.report.error(|| Problem::new(message).at(place).help(help));
            } else if let Some(spaced) = suggest::spaced(name, is_emitted) {
                let message = format!("{} is one event, which nothing emits", ticked(name));
                let help = format!("spaces separate events: write `{spaced}`");
                self.report.error(|| Problem::new(message).at(place).help(help));
            }
        }
        self.report.warn_of(
            unemitted,
            |names| format!("{reader} reads {names}, which nothing emits"),
            |name| suggest::did_you_mean(name, events.iter().take(emitted).map(String::as_str)),
        );
    }

    fn doubt_unread(&mut self, is_read: &[bool]) {
        let unread = self.program.code.iter().filter_map(|instruction| match instruction.op {
            Op::Emit(event) if !is_read[event.index()] => {
                Some((&*self.program.events[event.index()], instruction.span.of(self.text)))
            }
            Op::EmitIndexed(ref event) if !event.letters.iter().any(|it| is_read[it.index()]) => {
                let first = event.letters.first().filter(|_| event.other.is_none())?;
                Some((&*self.program.events[first.index()], instruction.span.of(self.text)))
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
