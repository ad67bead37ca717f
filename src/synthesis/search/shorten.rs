//! From a table to a short rule for each site.
//!
//! Sites get their rules one by one. A rule is taken only if the other sites still have a table
//! that goes with it, so the search never has to take one back.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::arena::SituationId;
use super::ending::Prospect;
use super::table::{Search, Table};
use super::views::{View, Views};
use super::walk::{STEPS_PER_EDGE, Step, Walk};
use crate::budget::{Budget, Exhausted, Meter};
use crate::synthesis::filling::{Rules, Site};
use crate::synthesis::learn::{self, Habits, Sample, Scope};
use crate::synthesis::rule::{Rule, Term};

/// Each way of shortening a site's rule gets this many steps, and those of so many walks.
const STEPS: u64 = 15_000_000;
const WALKS: usize = 30;
/// Learning again and again from what the last rule got wrong gets this many times as much.
const SHARE_OF_LEARNING: u64 = 10;
const MOST_CONSTANTS: usize = 32;

/// The options that each view may take, in order.
type Allowed = IndexMap<View, Vec<i64>, FxBuildHasher>;

/// Which of the winning moves a rule may take.
#[derive(Clone, Copy)]
enum Freedom {
    /// Those after which the play can still end as well as before.
    Wide,
    /// Those nearest to the end, with which no rule goes round in circles.
    Narrow,
}

/// A rule for every site that is reached, and the table that they make.
pub(super) fn rules(
    views: &Views,
    table: Table,
    budget: &Budget,
) -> Result<(Rules, Table), Exhausted> {
    let habits = Habits::new(views.arena.program);
    let mut state = Shortening { views, table, rules: Rules::new(), habits };
    for site in state.sites() {
        budget.attempt(state.steps(), |budget| state.try_constants(site, budget))?;
    }
    while let Some(site) = state.sites().into_iter().find(|it| !state.rules.contains_key(it)) {
        state.fill(site, budget)?;
    }
    for site in state.sites() {
        budget.attempt(state.steps(), |budget| state.try_terms(site, budget))?;
        budget.attempt(SHARE_OF_LEARNING * state.steps(), |budget| state.prune(site, budget))?;
    }
    let reached = state.sites();
    state.rules.retain(|site, _| reached.contains(site));
    Ok((state.rules, state.table))
}

struct Shortening<'a> {
    views: &'a Views<'a>,
    /// It agrees with the rules.
    table: Table,
    rules: Rules,
    habits: Habits,
}

impl Shortening<'_> {
    fn steps(&self) -> u64 {
        STEPS + (WALKS * STEPS_PER_EDGE * self.table.work) as u64
    }

    /// Those that are reached, nearest first.
    fn sites(&self) -> IndexSet<Site, FxBuildHasher> {
        self.table.options.keys().map(|&view| self.views.site(view)).collect()
    }

    fn is_at(&self, site: Site, id: SituationId) -> bool {
        self.views.of(id).is_some_and(|view| self.views.site(view) == site)
    }

    /// The nearest situation of a site. A rule that fails there is not worth a walk.
    fn first(&self, site: Site) -> Option<(SituationId, View)> {
        let id = self.table.reached.iter().copied().find(|&id| self.is_at(site, id))?;
        Some((id, self.views.of(id)?))
    }

    /// Gives the site this rule, if there is a table to go with it.
    fn try_rule(&mut self, site: Site, rule: Rule, budget: &Budget) -> Result<bool, Exhausted> {
        budget.check()?;
        let old = self.rules.insert(site, rule);
        let search = Search::new(self.views, &self.rules, Some(&self.table));
        let found = search.matching(&self.table, &mut budget.meter());
        if !matches!(found, Ok(Some(_))) {
            match old {
                Some(old) => self.rules.insert(site, old),
                None => self.rules.pop().map(|(_, rule)| rule),
            };
        }
        Ok(found?.map(|table| self.table = table).is_some())
    }

    fn try_constants(&mut self, site: Site, budget: &Budget) -> Result<(), Exhausted> {
        let Some((_, view)) = self.first(site) else { return Ok(()) };
        let (scope, ranking) =
            (self.views.scope(view, &self.habits), self.views.ranking(view, &mut budget.meter()));
        for option in ranking?.into_iter().take(MOST_CONSTANTS) {
            if self.try_rule(site, scope.literal(option).into(), budget)? {
                break;
            }
        }
        Ok(())
    }

    /// Tries the expressions that are shorter than the site's rule. They need not agree with the
    /// table, since each leads to situations of its own.
    fn try_terms(&mut self, site: Site, budget: &Budget) -> Result<(), Exhausted> {
        let (Some((id, view)), Some(rule)) = (self.first(site), self.rules.get(&site)) else {
            return Ok(());
        };
        let (views, cost) = (self.views, rule.cost());
        let row = views.row(view, &mut budget.meter())?;
        let wins = |term: &Term| term.value(&row).and_then(|it| views.target(id, it)).is_some();
        let terms = views.scope(view, &self.habits).short_answers().into_iter();
        for term in terms.take_while(|term| term.cost() < cost).filter(wins) {
            if self.try_rule(site, term.into(), budget)? {
                break;
            }
        }
        Ok(())
    }

    /// Leaves out each part of the site's rule that the filling can do without.
    fn prune(&mut self, site: Site, budget: &Budget) -> Result<(), Exhausted> {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let mut part = 0;
            while let Some(rule) = self.rules.get(&site).and_then(|rule| rule.without(part)) {
                budget.meter().spend(8 * rule.cost())?;
                match self.try_rule(site, rule, budget)? {
                    true => has_changed = true,
                    false => part += 1,
                }
            }
        }
        Ok(())
    }

    fn fill(&mut self, site: Site, budget: &Budget) -> Result<(), Exhausted> {
        let own = self.table.options.iter().filter(|&(&view, _)| self.views.site(view) == site);
        let exact: Allowed = own.map(|(&view, &option)| (view, vec![option])).collect();
        let scope = self.views.scope(*exact.first().expect("the site is reached").0, &self.habits);
        for freedom in [Freedom::Wide, Freedom::Narrow] {
            let steps = SHARE_OF_LEARNING * self.steps();
            let learnt = budget.attempt(steps, |it| self.learn(site, &scope, freedom, it))?;
            if let Some(Some(rule)) = learnt
                && self.try_rule(site, rule, budget)?
            {
                return Ok(());
            }
        }
        // A rule that does just what the table does needs no search.
        let samples = self.samples(&exact, &mut budget.meter())?;
        self.rules.insert(site, learn::rule(&scope, &samples, budget)?);
        Ok(())
    }

    /// A rule that takes an allowed option in all situations that it leads to, if one is found.
    fn learn(
        &self,
        site: Site,
        scope: &Scope,
        freedom: Freedom,
        budget: &Budget,
    ) -> Result<Option<Rule>, Exhausted> {
        let (mut allowed, mut rules) = (Allowed::default(), self.rules.clone());
        let mut reached = self.table.reached.clone();
        loop {
            for id in reached.into_iter().filter(|&id| self.is_at(site, id)) {
                self.narrow(&mut allowed, id, freedom);
            }
            let samples = self.samples(&allowed, &mut budget.meter())?;
            if let Some(rule) = rules.get(&site)
                && samples.iter().all(|sample| sample.allows(rule.value(&sample.row)))
            {
                return Ok(rules.swap_remove(&site));
            }
            rules.insert(site, learn::rule(scope, &samples, budget)?);
            reached = self.reached_by(&rules, &mut budget.meter())?;
        }
    }

    /// Leaves a view only options that suit this situation too, unless none would be left.
    fn narrow(&self, allowed: &mut Allowed, id: SituationId, freedom: Freedom) {
        let (arena, Some(view)) = (self.views.arena, self.views.of(id)) else { return };
        let measure = |to| match freedom {
            Freedom::Wide => Prospect { distance: 0, ..arena.prospect(to) },
            Freedom::Narrow => arena.prospect(to),
        };
        let best = self.views.moves(id).map(|it| measure(it.to)).min();
        let good = self.views.moves(id).filter(|it| Some(measure(it.to)) == best);
        let good: Vec<_> = good.map(|it| it.option).collect();
        let options = allowed.entry(view).or_insert_with(|| good.clone());
        if options.iter().any(|option| good.binary_search(option).is_ok()) {
            options.retain(|option| good.binary_search(option).is_ok());
        } else if let Some(&option) = self.table.options.get(&view) {
            *options = vec![option];
        }
    }

    fn samples(&self, allowed: &Allowed, meter: &mut Meter) -> Result<Vec<Sample>, Exhausted> {
        let sample = |(&view, options): (&View, &Vec<i64>)| {
            Ok(Sample { row: self.views.row(view, meter)?, allowed: options[..].into() })
        };
        allowed.iter().map(sample).collect()
    }

    /// What these rules lead to, if the best move steps in wherever one of them fails.
    fn reached_by(&self, rules: &Rules, meter: &mut Meter) -> Result<Vec<SituationId>, Exhausted> {
        let (views, mut search) = (self.views, Search::new(self.views, rules, Some(&self.table)));
        let walk = Walk::new(views.arena, meter, |id, meter| {
            let Some(view) = views.of(id) else { return Ok(Step::Free) };
            let best =
                || views.moves(id).map(|it| it.to).min_by_key(|&it| views.arena.prospect(it));
            let target = search.option(view, meter)?.and_then(|option| views.target(id, option));
            Ok(target.or_else(best).map_or(Step::Free, Step::To))
        })?;
        Ok(walk.situations())
    }
}
