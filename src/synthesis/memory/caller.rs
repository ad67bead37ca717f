//! A parameter that tells a function what its caller needs.

use super::base::{Base, Outcome};
use super::extension::Edits;
use super::places::{Moment, functions, places};
use crate::arena::{Entry, Tables};
use crate::expression::{Code, Term};
use crate::program::syntax::Span;
use crate::synthesis::filling::{Filling, Memory, fresh_name};
use crate::synthesis::write::source::insertion;

const CALLER: &str = "caller";
/// The added local that holds an added argument.
const NEED: &str = "need";
/// `main` takes no parameters, so its body moves to a function of this name if it needs one.
const INNER_MAIN: &str = "main_for";
/// With more calls than these, not each is given a value of its own.
const MOST_VALUES: usize = 12;

/// A call of a function that chooses.
struct Site {
    /// Among all places.
    place: usize,
    name: Span,
    caller: usize,
    callee: usize,
}

impl Base<'_> {
    /// With `count` values, or one for each call. If `is_fixed`, each call always passes the same.
    pub(super) fn with_caller(&self, count: Option<usize>, is_fixed: bool) -> Outcome {
        let program = self.start.plays.program();
        let (name, mut sites) = (fresh_name(program, CALLER, &[]), Vec::new());
        for (place, own) in
            places(program).iter().enumerate().filter(|it| it.1.moment == Moment::Call)
        {
            sites.extend(own.calls.iter().map(|&(name, callee)| Site {
                place,
                name,
                caller: own.function,
                callee,
            }));
        }
        let count = match count {
            Some(count) if !sites.is_empty() => count,
            None if (4..=MOST_VALUES).contains(&sites.len()) => sites.len(),
            _ => return Ok(None),
        };
        let mut told = vec![false; program.functions.len()];
        sites.iter().for_each(|site| told[site.callee] = true);
        let using = if is_fixed { " using ()" } else { "" };
        let open = || {
            self.with_arguments(&sites, &told, (&name, count), using, |_| None)
                .apply(self.start.task, self.budget)
        };
        let (first, mut others) = (open()?, Tables::default());
        let added = first.added.clone();
        let Some((mut found, case)) = self.search(first, (&name, count), Tables::default())? else {
            return Ok(None);
        };
        // With the two values the other way round, `1 - caller` may become `caller`.
        if is_fixed && count == 2 {
            for &hole in added.values() {
                let own = found.codes_of(hole)[0].as_term().and_then(Term::constant);
                others.give(Entry { hole, seen: Vec::new() }, 1 - own.unwrap_or(1));
            }
            let other = self.search(open()?, (&name, count), others)?.map(|it| it.0);
            found = other.filter(|it| it.cost() < found.cost()).unwrap_or(found);
        }

        // A function keeps the parameter if one of its holes reads it, or an argument that is kept.
        let reads = |hole| found.codes_of(hole).iter().any(|code| code.reads().contains(&name));
        told.fill(false);
        for hole in program.holes().filter(|hole| reads(found.holes[hole])) {
            told[program.choices[hole.index()].function] = true;
        }
        while let Some((_, site)) = sites
            .iter()
            .enumerate()
            .find(|(at, it)| told[it.callee] && !told[it.caller] && reads(added[at]))
        {
            told[site.caller] = true;
        }
        let argument = |at: usize| {
            found.codes_of(added[&at]).first().and_then(Code::as_term).map(ToString::to_string)
        };
        let last = self
            .with_arguments(&sites, &told, (&name, count), "", argument)
            .apply(self.start.task, self.budget)?;
        let told = program.functions.iter().zip(told).filter(|it| it.1).map(|it| it.0.name.clone());
        let filling = Filling {
            program: last.plays.program().clone(),
            codes: last.taken_from(&found.holes, &added, &found.codes),
            rows: last.taken_from(&found.holes, &added, &found.rows),
            holes: last.own,
            memory: Some(told.collect())
                .filter(|it: &Vec<_>| !it.is_empty())
                .map(|it| Memory::Caller(name.clone(), it)),
        };
        Ok(Some((filling, Some(case.found.grade.ending))))
    }

    /// Gives the functions that are `told` the parameter. A call without an `argument` gets a hole.
    fn with_arguments(
        &self,
        sites: &[Site],
        told: &[bool],
        (name, count): (&str, usize),
        using: &str,
        argument: impl Fn(usize) -> Option<String>,
    ) -> Edits<'_> {
        let (mut edits, mut needs) = (self.edits(), Vec::new());
        let (program, declared) = (edits.program, format!("0..={}", count - 1));
        let (places, inner_main) = (places(program), fresh_name(program, INNER_MAIN, &[]));
        for (index, function) in functions(program).enumerate().filter(|&(index, _)| told[index]) {
            let keyword = edits.source.token_end_before(function.name.start) - "fn".len();
            if edits.source.starts_line(keyword) {
                let comment = format!("// `{name}` tells apart calls that need different things.");
                edits.add(insertion(
                    keyword,
                    format!("{comment}\n{}", edits.source.indent(keyword)),
                ));
            }
            edits.add(edits.source.appended(function.name.end, &format!("{name}: {declared}")));
            if index == program.main {
                let (end, unit) = (program.text().trim_end().len(), edits.source.unit);
                edits.add((function.name, inner_main.clone()));
                edits.add(insertion(end, format!("\n\nfn main() {{\n{unit}{inner_main}(0);\n}}")));
            }
        }
        for (at, site) in sites.iter().enumerate().filter(|(_, site)| told[site.callee]) {
            let argument = argument(at).unwrap_or_else(|| {
                needs.push(fresh_name(program, NEED, &needs));
                let hole = format!("prover {}: {declared}{using};", needs[needs.len() - 1]);
                edits.add_hole(places[site.place].change(&edits.source, &hole, ""), at);
                needs[needs.len() - 1].clone()
            });
            if site.callee == program.main {
                edits.add((site.name, inner_main.clone()));
            }
            edits.add(edits.source.appended(site.name.end, &argument));
        }
        edits
    }
}
