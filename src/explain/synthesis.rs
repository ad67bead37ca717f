//! What is said of a filled program.

use crate::game::{counted, listed};
use crate::synthesis::{Ending, FilledHole, FillingKind, Input, Memory, Synthesis, Termination};

const MOST_NAMED: usize = 4;
const MOST_HOLES: usize = 8;
const MOST_READS: usize = 8;
const MOST_INPUTS: usize = 6;

impl Synthesis {
    /// What has been done, as in "filled 4 holes with constants".
    pub(crate) fn summary(&self) -> String {
        let with = match (&self.memory, self.kind, self.holes.len()) {
            (.., 0) => return "there is no hole to fill, and prover wins".to_owned(),
            (Some(memory), ..) => format!("added memory: {}", memory_in_words(memory)),
            (_, FillingKind::Constants, 1) => "a constant".to_owned(),
            (_, FillingKind::Constants, _) => "constants".to_owned(),
            _ => "conditions on the variables in scope".to_owned(),
        };
        format!("filled {} with {with}", counted(self.holes.len(), "hole"))
    }

    /// A line for each hole that reads a variable, and how to keep it from that.
    pub(crate) fn readings(&self) -> Vec<String> {
        let reading = Vec::from_iter(
            self.holes.iter().filter(|it| it.code.is_some() && !it.reads.is_empty()),
        );
        let line = |FilledHole { line, reads, is_blind, .. }: &&FilledHole| {
            let names =
                listed(reads.iter().map(|it| format!("`{it}`")), MOST_READS, "and", "others");
            format!(
                "line {line} reads {names}{}",
                if *is_blind { ", from its `using` list" } else { "" }
            )
        };
        let mut lines = Vec::from_iter(reading.iter().take(MOST_HOLES).map(line));
        let others = reading.len().saturating_sub(MOST_HOLES);
        lines.extend(
            (others > 0).then(|| format!("and so on for {}", counted(others, "more hole"))),
        );
        if self.memory.is_none() && reading.iter().any(|it| !it.is_blind) {
            lines.push(
                "a hole may read all that is in scope, unless `using (…)` lists what it sees"
                    .to_owned(),
            );
        }
        lines
    }

    /// A warning, if some run of the filled program does not end, or none returns.
    pub(crate) fn caveat(&self) -> Option<String> {
        let best = if self.holes.is_empty() { "" } else { ", and no filling always ends" };
        let best = if self.is_best { best } else { "" };
        Some(match (self.termination.as_ref()?, self.ending) {
            (Termination::Hangs { after, .. }, _) if after.is_empty() => format!("prover wins only because the run never ends{best}"),
            (Termination::Hangs { after, is_cut_short }, _) => {
                format!("it hangs after {} {}{best}", if *is_cut_short { "an input that starts with" } else { "the input" }, inputs(after))
            }
            (Termination::WithItsInput { .. }, Some(Ending::Never)) => format!("no run ends, though each keeps asking for input{best}"),
            (Termination::WithItsInput { stem, repeated }, _) => {
                let example = match (stem.is_empty(), repeated.is_empty()) {
                    (_, true) => format!("one that starts with {}", inputs(stem)),
                    (true, _) => format!("{}, again and again", inputs(repeated)),
                    _ => format!("{}, and then {}, again and again", inputs(stem), inputs(repeated)),
                };
                format!("it runs for ever only on an endless input, such as {example}")
            }
            (Termination::Unknown, _) => "it is not known whether every run ends".to_owned(),
            (Termination::Always, Some(Ending::Stops)) => {
                "`main` never returns: a run ends only by a failed `assume`, or when refuter has no option".to_owned()
            }
            (Termination::Always, _) => return None,
        })
    }
}

fn memory_in_words(memory: &Memory) -> String {
    match memory {
        Memory::Turn(name) => format!("a variable `{name}` that takes the options in turn"),
        Memory::Phase(name, count) => format!("a variable `{name}` with {count} values"),
        Memory::Caller(name, functions) => {
            let functions = functions.iter().map(|it| format!("`{it}`"));
            format!(
                "a parameter `{name}` of {}",
                listed(functions, MOST_NAMED, "and", "other functions")
            )
        }
    }
}

/// In order. The lines are those of the filled program.
pub(crate) fn inputs(inputs: &[Input]) -> String {
    let runs = Vec::from_iter(inputs.chunk_by(|one, other| one == other));
    let run = |run: &&[Input]| {
        let times = if run.len() > 1 { format!(" ({} times)", run.len()) } else { String::new() };
        format!("{} on line {}{times}", run[0].option, run[0].line)
    };
    let more = runs.iter().skip(MOST_INPUTS).map(|run| run.len()).sum::<usize>();
    let more = (more > 0).then(|| format!("and {more} more"));
    Vec::from_iter(runs.iter().take(MOST_INPUTS).map(run).chain(more)).join(", ")
}
