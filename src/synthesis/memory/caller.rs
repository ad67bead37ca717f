//! A parameter that tells a function what its caller needs.

use rustc_hash::FxHashSet;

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
/// With more, the search would not end in time.
const MOST_SITES: usize = 200;

/// A call of a function that chooses.
struct Site {
    /// Among all places.
    place: usize,
    name: Span,
    caller: usize,
    callee: usize,
    /// The local that holds its argument.
    need: String,
}

impl Base<'_> {
    /// With `count` values, or one for each call. If `is_fixed`, each call always passes the same.
    pub(super) fn with_caller(&self, count: Option<usize>, is_fixed: bool) -> Outcome {
        let program = self.start.plays.program();
        let (name, mut sites, mut needs) =
            (fresh_name(program, CALLER, &[]), Vec::new(), Vec::new());
        for (place, own) in
            places(program).iter().enumerate().filter(|it| it.1.moment == Moment::Call)
        {
            for &(name, callee) in own.calls.iter().take(MOST_SITES + 1 - sites.len()) {
                let need = fresh_name(program, NEED, &needs);
                needs.push(need.clone());
                sites.push(Site { place, name, caller: own.function, callee, need });
            }
        }
        let count = match count {
            Some(count) if (1..=MOST_SITES).contains(&sites.len()) => count,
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
        let reads = |hole, name: &String| {
            found.codes_of(hole).iter().any(|code| code.reads().contains(name))
        };
        let read = FxHashSet::from_iter(
            found.codes.values().flat_map(|it| it.iter()).flat_map(Code::reads),
        );
        told.fill(false);
        for hole in program.holes().filter(|hole| reads(found.holes[hole], &name)) {
            told[program.choices[hole.index()].function] = true;
        }
        let is_kept = |site: &Site, told: &[bool]| told[site.callee] || read.contains(&site.need);
        let lacks = |at: usize, told: &[bool]| {
            is_kept(&sites[at], told) && !told[sites[at].caller] && reads(added[&at], &name)
        };
        while let Some(at) = (0..sites.len()).find(|&at| lacks(at, &told)) {
            told[sites[at].caller] = true;
        }
        let argument = |at: usize| match found.codes_of(added[&at])[0].as_term() {
            _ if !is_kept(&sites[at], &told) => Some(String::new()),
            term => term.filter(|_| !read.contains(&sites[at].need)).map(ToString::to_string),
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
        let mut edits = self.edits();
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
        for (at, site) in sites.iter().enumerate() {
            let argument = argument(at).unwrap_or_else(|| {
                let hole = format!("prover {}: {declared}{using};", site.need);
                edits.add_hole(places[site.place].change(&edits.source, &hole, ""), at);
                site.need.clone()
            });
            if !told[site.callee] {
                continue;
            }
            if site.callee == program.main {
                edits.add((site.name, inner_main.clone()));
            }
            edits.add(edits.source.appended(site.name.end, &argument));
        }
        edits
    }
}
