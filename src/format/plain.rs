//! A quick reader for game files in plain RON: names, strings, lists and `//` comments.
//!
//! The `ron` crate reads under 10 MB a second, and generated games reach 100 MB. So this reader
//! goes first. It knows no errors: at anything unusual or wrong it gives up, and `ron` reads the
//! file. A test checks that the two agree on every file that this one accepts.

use super::skeleton::{File, Language, Raw, Requirement, Side, Transition};

pub(super) fn file(text: &str) -> Option<File<'_>> {
    let mut rest = Cursor(text);
    matches!(rest.word(), "Game" | "").then_some(())?;
    let [mut version, mut title, mut description, mut start, mut terminals, mut goal] = [None; 6];
    let (mut refuter, mut prover, mut language, mut ensure) = (None, None, None, None);
    rest.fields(|rest, field| match field {
        "version" => once(&mut version, rest.value()),
        "title" => once(&mut title, rest.value()),
        "description" => once(&mut description, rest.value()),
        "start" => once(&mut start, rest.value()),
        "terminals" => once(&mut terminals, rest.value()),
        "goal" => once(&mut goal, rest.value()),
        "refuter" => once(&mut refuter, rest.side()),
        "prover" => once(&mut prover, rest.side()),
        "language" => once(&mut language, rest.language()),
        "ensure" => once(&mut ensure, rest.spelling_of(|rest| rest.requirement().map(drop))),
        _ => None,
    })?;
    rest.skip_space();
    let start = start.filter(|_| rest.0.is_empty())?;
    Some(File {
        version,
        title,
        description,
        start,
        refuter,
        prover,
        terminals,
        language,
        goal,
        ensure,
    })
}

pub(super) fn requirement(text: &str) -> Option<Requirement<'_>> {
    Cursor(text).requirement()
}

/// The strings of a list, quotes included.
pub(super) fn strings(list: &str) -> Option<Vec<Raw<'_>>> {
    let mut strings = Vec::new();
    Cursor(list).items(b'[', b']', |rest| rest.string().map(|string| strings.push(string)))?;
    Some(strings)
}

fn once<T>(field: &mut Option<T>, value: Option<T>) -> Option<()> {
    field.replace(value?).is_none().then_some(())
}

/// The text that is still to be read.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(length);
        taken
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.0.bytes().position(|byte| !belongs(byte)).unwrap_or(self.0.len()))
    }

    fn skip_space(&mut self) {
        loop {
            self.take_while(|byte| matches!(byte, b' ' | b'\n' | b'\t'));
            match self.0.strip_prefix("//").and_then(|comment| comment.split_once('\n')) {
                Some((_, rest)) => self.0 = rest,
                None => return,
            }
        }
    }

    fn eat(&mut self, byte: u8) -> Option<()> {
        self.skip_space();
        (self.0.as_bytes().first() == Some(&byte)).then(|| _ = self.take(1))
    }

    /// A name or a number, which may be empty.
    fn word(&mut self) -> &'a str {
        self.skip_space();
        self.take_while(|byte| byte.is_ascii_alphanumeric())
    }

    fn string(&mut self) -> Option<Raw<'a>> {
        self.skip_space();
        let bytes = self.0.strip_prefix('"')?.as_bytes();
        let (mut end, mut has_escape) = (0, false);
        loop {
            end += bytes.get(end..)?.iter().position(|byte| matches!(byte, b'"' | b'\\'))?;
            if bytes[end] == b'"' {
                break;
            }
            (end, has_escape) = (end + 2, true);
        }
        let literal = self.take(end + 2);
        (!has_escape || ron::from_str::<String>(literal).is_ok()).then_some(Raw(literal))
    }

    /// A string, a list of strings, a goal or a number.
    fn value(&mut self) -> Option<Raw<'a>> {
        self.spelling_of(|rest| match rest.0.as_bytes().first()? {
            b'"' => rest.string().map(drop),
            b'[' => rest.items(b'[', b']', |rest| rest.string().map(drop)),
            b'0'..=b'9' => rest.word().parse::<u32>().ok().map(drop),
            _ => matches!(rest.word(), "Reject" | "Accept" | "Terminate").then_some(()),
        })
    }

    /// The text that `read` passes over.
    fn spelling_of(&mut self, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<Raw<'a>> {
        self.skip_space();
        let from = self.0;
        read(self)?;
        Some(Raw(&from[..from.len() - self.0.len()]))
    }

    /// Items between two brackets, with commas between them and perhaps after the last.
    fn items(
        &mut self,
        open: u8,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.eat(open)?;
        while self.eat(close).is_none() {
            item(self)?;
            if self.eat(b',').is_none() {
                return self.eat(close);
            }
        }
        Some(())
    }

    fn fields(&mut self, mut value: impl FnMut(&mut Self, &str) -> Option<()>) -> Option<()> {
        self.items(b'(', b')', |rest| {
            let name = rest.word();
            rest.eat(b':')?;
            value(rest, name)
        })
    }

    fn tuple<const N: usize>(&mut self) -> Option<[Raw<'a>; N]> {
        let mut values = [Raw(""); N];
        let mut places = values.iter_mut();
        self.items(b'(', b')', |rest| {
            places.next().zip(rest.value()).map(|(it, value)| *it = value)
        })?;
        places.next().is_none().then_some(values)
    }

    fn side(&mut self) -> Option<Side<'a>> {
        let mut entries = Vec::new();
        self.items(b'{', b'}', |rest| {
            let name = rest.string()?;
            rest.eat(b':')?;
            rest.value().map(|rules| entries.push((name, rules)))
        })?;
        Some(Side(entries))
    }

    fn language(&mut self) -> Option<Language<'a>> {
        match self.word() {
            "Regex" => self.tuple().map(|[regex]| Language::Regex(regex)),
            "Avoid" => self.tuple().map(|[regex]| Language::Avoid(regex)),
            "Automaton" => self.automaton(),
            _ => None,
        }
    }

    fn automaton(&mut self) -> Option<Language<'a>> {
        let ([mut states, mut initial, mut accepting], mut transitions) = ([None; 3], None);
        self.fields(|rest, field| match field {
            "states" => once(&mut states, rest.value()),
            "initial" => once(&mut initial, rest.value()),
            "accepting" => once(&mut accepting, rest.value()),
            "transitions" => once(&mut transitions, rest.transitions()),
            _ => None,
        })?;
        let (initial, accepting, transitions) = (initial?, accepting?, transitions?);
        Some(Language::Automaton { states, initial, accepting, transitions })
    }

    fn transitions(&mut self) -> Option<Vec<Transition<'a>>> {
        let mut rows = Vec::new();
        self.items(b'[', b']', |rest| rest.tuple::<3>().map(|row| rows.push(row.into())))?;
        Some(rows)
    }

    fn requirement(&mut self) -> Option<Requirement<'a>> {
        match self.word() {
            "Ltl" => self.tuple().map(|[formula]| Requirement::Ltl(formula)),
            "Parity" => self.parity(),
            "Buchi" => match self.automaton()? {
                Language::Automaton { states, initial, accepting, transitions } => {
                    Some(Requirement::Buchi { states, initial, accepting, transitions })
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn parity(&mut self) -> Option<Requirement<'a>> {
        let (mut initial, mut priorities, mut transitions) = (None, None, None);
        self.fields(|rest, field| match field {
            "initial" => once(&mut initial, rest.value()),
            "priorities" => once(&mut priorities, rest.side()),
            "transitions" => once(&mut transitions, rest.transitions()),
            _ => None,
        })?;
        let (initial, priorities, transitions) = (initial?, priorities?, transitions?);
        Some(Requirement::Parity { initial, priorities, transitions })
    }
}

#[cfg(test)]
mod tests {
    use super::super::ron_text::deserialize;
    use super::super::source::Source;
    use super::*;
    use crate::game::Game;

    #[test]
    fn what_this_reader_accepts_the_ron_crate_reads_alike() {
        let splinters = [
            "\"", "\\", "\\\"", "\\x", ",", ":", "(", ")", "[", "]", "}", "//", "/*", "\n", "1",
            "é",
        ];
        let mut samples =
            ["running", "locks", "pennies"].map(|name| Game::bundled(name).unwrap().to_ron());
        let goal = r#"Parity(initial: "p", priorities: {"p": 20}, transitions: [("p", "_", "p")])"#;
        samples[0] = samples[0].replace("start:", &format!("ensure: {goal}, start:"));
        let (rng, mut accepted) = (&mut fastrand::Rng::with_seed(0), 0);
        for sample in samples.iter().cycle().take(3000) {
            let mut text: Vec<char> = sample.chars().collect();
            let at = rng.usize(..text.len());
            let splinter = splinters[rng.usize(..splinters.len())].chars().take(rng.usize(..3));
            text.splice(at..text.len().min(at + rng.usize(..3)), splinter);
            let source = Source::new("sample", &String::from_iter(text));
            if let Some(quickly) = file(&source.text) {
                assert_eq!(deserialize(&source).ok(), Some(quickly), "{}", source.text);
                accepted += 1;
            }
        }
        assert!((500..2900).contains(&accepted), "{accepted}");
    }
}
