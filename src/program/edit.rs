//! Single changes to a program, for asking what if. They rewrite the text and keep every line
//! where it is, so the result is a program like any other.

use indexmap::IndexMap;

use super::attempt::Attempt;
use super::code::{Among, ChoiceId, Program};
use super::setting::{Given, Setting};
use super::syntax::{Item, Span};
use super::value::Value;

/// Of a choice with more options, only this many are offered for fixing.
const MOST_OFFERED: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edit {
    /// Leaves the choice only this option, a block's number or a value.
    Fix(ChoiceId, i64),
    /// Gives the choice to the other player.
    Give(ChoiceId),
    Set(Setting),
    /// Fills a blind hole, or one entry of its table.
    Attempt(Attempt),
}

impl Edit {
    /// What to do, as in "give the choice on line 7 to prover".
    pub(crate) fn describe(&self, program: &Program) -> String {
        match *self {
            Edit::Fix(choice, option) => {
                let line = program.choices[choice.index()].line;
                format!("always take {} on line {line}", program.describe_option(choice, option))
            }
            Edit::Give(choice) => {
                let other = program.choices[choice.index()].player.opponent();
                format!("give {} to {other}", program.describe_choice(choice))
            }
            Edit::Set(Setting { ref name, ref value }) => format!("set {name} to {value}"),
            Edit::Attempt(ref attempt) => attempt.describe(program),
        }
    }
}

impl Program {
    /// The neighbours of each constant that is not derived, each choice's other owner, and the
    /// options of each hole.
    pub(crate) fn possible_edits(&self) -> Vec<Edit> {
        let settings = self.constants.iter().filter(|it| !it.is_derived).flat_map(|constant| {
            let values = match constant.value {
                Value::Bool(truth) => [Some(Value::Bool(!truth)), None],
                Value::Number(it) => [-1, 1].map(|by| it.checked_add(by).map(Value::Number)),
            };
            let set = |value| {
                Edit::Set(Setting { name: constant.name.clone(), value: Given::Plain(value) })
            };
            values.into_iter().flatten().map(set)
        });
        let gifts = (0..self.choices.len()).map(ChoiceId::new).map(Edit::Give);
        let fixes = self.holes().flat_map(|hole| {
            let options = self.choices[hole.index()].options;
            let offered = if options.count() > 1 { MOST_OFFERED } else { 0 };
            (options.low..=options.high).take(offered).map(move |option| Edit::Fix(hole, option))
        });
        settings.chain(gifts).chain(fixes).collect()
    }

    /// The text with the settings and `edits` written in. Of two that clash, the later counts.
    pub(crate) fn edited_text(&self, edits: &[Edit]) -> String {
        let (mut changes, mut fixed) = (Vec::new(), Vec::new());
        for edit in edits.iter().rev() {
            match *edit {
                Edit::Fix(choice, _) if fixed.contains(&choice) => {}
                Edit::Fix(choice, option) => {
                    fixed.push(choice);
                    changes.extend(self.fixing(choice, option));
                }
                Edit::Give(choice) => {
                    let site = &self.choices[choice.index()];
                    let start = self.at(site.pc).span.start;
                    let keyword = Span { start, end: start + site.player.to_string().len() };
                    changes.push((keyword, site.player.opponent().to_string()));
                }
                Edit::Attempt(_) => {}
                Edit::Set(ref setting) => changes.extend(self.setting(setting)),
            }
        }
        let attempts = edits.iter().filter_map(|edit| match edit {
            Edit::Attempt(attempt) => Some(attempt),
            _ => None,
        });
        changes.extend(self.attempt_changes(&Vec::from_iter(attempts)));
        changes.extend(self.setting_changes());
        changes.sort_by_key(|(span, _)| span.start);
        let (mut text, mut copied) = (String::new(), 0);
        for (span, replacement) in changes {
            // A change within a block that is gone goes with it.
            if span.start >= copied {
                text += &self.text()[copied..span.start];
                text += &replacement;
                text.extend(span.of(self.text()).matches('\n'));
                copied = span.end;
            }
        }
        text + &self.text()[copied..]
    }

    /// For each constant that is set, where its value is written, and the new one.
    pub(crate) fn setting_changes(&self) -> Vec<(Span, String)> {
        let latest: IndexMap<_, _> =
            self.settings.iter().filter_map(|it| self.setting(it)).collect();
        latest.into_iter().collect()
    }

    fn setting(&self, Setting { name, value }: &Setting) -> Option<(Span, String)> {
        let kind = self.constants.iter().find(|constant| constant.name == *name)?.kind;
        let raw = value.raw(kind, self.enum_of(kind).map(|it| &**it));
        let literal = raw.map_or_else(|| value.to_string(), |raw| self.literal(kind, raw));
        self.items.iter().find_map(|item| match item {
            Item::Const { name: own, value: written, .. } if own.of(self.text()) == name => {
                Some((written.span, literal.clone()))
            }
            _ => None,
        })
    }

    fn fixing(&self, choice: ChoiceId, option: i64) -> Vec<(Span, String)> {
        let site = &self.choices[choice.index()];
        let (whole, at) = (self.at(site.pc).span, |start| Span { start, end: start });
        match &site.among {
            Among::Blocks(blocks) => {
                let start =
                    |it: usize| site.labels[it].map_or(blocks[it].0.start, |label| label.start - 1);
                let kept = option as usize;
                let others = [(start(0), start(kept)), (blocks[kept].0.end, whole.end)];
                others.map(|(start, end)| (Span { start, end }, String::new())).into()
            }
            &Among::Values { ref picked, test_span, .. } => {
                let tests = (picked.iter().zip(site.values(option))).map(|(it, raw)| {
                    format!("{} == {}", it.name, self.literal(it.declared.kind, raw))
                });
                let only = Vec::from_iter(tests).join(" && ");
                match test_span {
                    Some(test) => {
                        vec![(at(test.start), format!("{only} && (")), (at(test.end), ")".into())]
                    }
                    None => vec![(at(whole.end - 1), format!(" where {only}"))],
                }
            }
        }
    }
}
