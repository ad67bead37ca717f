//! Round-robin: a global with which one hole goes through its options in turn.

use super::base::{Base, Outcome};
use super::places::{place_of_using, statement_of};
use crate::arena::{Entry, Tables};
use crate::program::ChoiceId;
use crate::program::syntax::{Expression, Form, Operator, Shape, TypeName, pieces};
use crate::synthesis::filling::{Memory, fresh_name};
use crate::synthesis::write::source::insertion;

const TURN: &str = "turn";
/// The added local that notices if no option is legal.
const LAST: &str = "last";
const MOST_OPTIONS: usize = 1_000;

impl Base<'_> {
    pub(super) fn with_turn(&self, hole: ChoiceId) -> Outcome {
        let mut edits = self.edits();
        let (program, text) = (edits.program, edits.source.text);
        let (options, name) =
            (program.choices[hole.index()].options, fresh_name(program, TURN, &[]));
        let statement = statement_of(program, hole);
        // The type as written, and how many values it has if it starts at 0.
        let (low, high, count, test) = match &statement.form {
            _ if !(2..=MOST_OPTIONS).contains(&options.count()) => return Ok(None),
            Form::Blocks { .. } => {
                ("0".to_owned(), options.high.to_string(), options.count().to_string(), None)
            }
            Form::Pick { picked, test, .. }
                if let [only] = &picked[..]
                    && let Some(TypeName::Range(low, high)) = &only.declared =>
            {
                let test = test.as_ref().map(|it| {
                    renamed(it.span.of(&edits.source.code), only.place.name.of(text), &name)
                });
                (
                    low.span.of(text).to_owned(),
                    high.span.of(text).to_owned(),
                    one_more(high, text),
                    test,
                )
            }
            _ => return Ok(None),
        };
        let next = match &*low {
            "0" => format!("{name} = ({name} + 1) % {count};"),
            _ => {
                format!("if {name} == {high} {{ {name} = {low}; }} else {{ {name} = {name} + 1; }}")
            }
        };
        let mut lines = vec![next.clone()];
        if let Some(test) = test {
            let last = fresh_name(program, &format!("{LAST}_{name}"), &[]);
            lines.insert(0, format!("let {last}: {low}..={high} = {name};"));
            lines.push(format!("while !({test}) {{ assert {name} != {last}; {next} }}"));
        }
        edits.declare(&format!("// `{name}` goes round, so that every option comes up.\nvar {name}: {low}..={high} = {low};"));
        lines.iter().for_each(|line| edits.add(edits.source.before(statement.span, line)));
        edits.add(insertion(place_of_using(statement), format!(" using ({name})")));
        let (extension, mut in_turn) =
            (edits.apply(self.start.task, self.budget)?, Tables::default());
        for option in options.low..=options.high {
            in_turn.give(Entry { hole: extension.own[&hole], seen: vec![option] }, option);
        }
        let found = self.search(extension, (&name, usize::MAX), in_turn)?;
        self.finish(found, Memory::Turn(name))
    }
}

/// The code on one line, with another name for a variable.
fn renamed(code: &str, old: &str, new: &str) -> String {
    pieces(code)
        .map(|piece| {
            if piece == old {
                new
            } else if piece.trim().is_empty() {
                " "
            } else {
                piece
            }
        })
        .collect()
}

/// `N` for `N - 1`, such that it can stand after `%`.
fn one_more(high: &Expression, text: &str) -> String {
    match &high.shape {
        &Shape::Number(number) => (number + 1).to_string(),
        Shape::Chain(first, rest)
            if let Some(one) = rest
                .iter()
                .position(|it| it.0 == Operator::Subtract && it.1.span.of(text) == "1") =>
        {
            let others = rest.iter().enumerate().filter(|&(at, _)| at != one);
            let others: String = others
                .map(|(_, (operator, it))| format!(" {} {}", operator.text(), it.span.of(text)))
                .collect();
            let is_single = others.is_empty() && !matches!(first.shape, Shape::Chain(..));
            if is_single {
                first.span.of(text).to_owned()
            } else {
                format!("({}{others})", first.span.of(text))
            }
        }
        Shape::Chain(..) | Shape::If(..) => format!("(({}) + 1)", high.span.of(text)),
        _ => format!("({} + 1)", high.span.of(text)),
    }
}
