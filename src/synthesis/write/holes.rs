//! The code that takes the place of a `prover` statement.

use std::collections::BTreeMap;

use super::Writer;
use super::code::turned;
use super::source::{span, unindented};
use crate::expression::{Code, Condition, Row, Rule, Term};
use crate::program::syntax::{Block, Form, Operator, Picked, Span};
use crate::program::{ChoiceId, Type, Value};
use crate::synthesis::filling::literal;

/// The added local that says which block runs.
const OPTION: &str = "option";
/// A block longer than this is never written twice.
const LONGEST_REPEATED: usize = 40;

impl Writer<'_> {
    /// `code`, below the comments that stood in the statement outside the parts that are `kept`.
    fn with_comments(&self, statement: Span, kept: &[Span], code: String) -> String {
        let starts = [statement.start].into_iter().chain(kept.iter().map(|it| it.end));
        let ends = kept.iter().map(|it| it.start).chain([statement.end]);
        let comments =
            starts.zip(ends).flat_map(|(start, end)| self.source.comments(span(start, end)));
        Vec::from_iter(comments.chain((!code.is_empty()).then_some(code))).join("\n")
    }

    /// A `where` becomes an `assert`: the author's condition stays, and solving checks it.
    pub(super) fn filled_pick(
        &mut self,
        hole: ChoiceId,
        statement: Span,
        written: &[Picked],
        test: Option<Span>,
    ) -> String {
        let (program, style) = (self.program, self.style(statement.start));
        let (picked, codes) = (program.choices[hole.index()].picked(), self.filling.codes_of(hole));
        let (mut lines, mut stores) = (Vec::new(), Vec::new());
        let mut rows = self.filling.rows.get(&hole).cloned().unwrap_or_default();
        for (index, (own, code)) in picked.iter().zip(codes.iter()).enumerate() {
            let lowest = literal(program, own.declared.kind, own.declared.low);
            let declaration = written
                .iter()
                .rfind(|it| it.span.start <= own.span.start)
                .filter(|it| it.declared.is_some());
            let (head, name) = match (declaration.map(|it| self.source.piece(it.span)), code) {
                (Some(head), _) if !own.name.contains('[') => (head, own.name.clone()),
                (None, Code::Rule(rule)) if picked.len() == 1 => {
                    let assignment = style.assignment(&own.name, rule, None);
                    lines.extend((!assignment.is_empty()).then_some(assignment));
                    continue;
                }
                // The code of later variables reads the values that the earlier ones had.
                (array, _) => {
                    let is_first_cell = own.name.split('[').skip(1).all(|index| index == "0]");
                    lines.extend(
                        array
                            .filter(|_| is_first_cell)
                            .map(|head| format!("let {head} = {lowest};")),
                    );
                    let value = match code.as_term().filter(|it| it.is_constant()) {
                        Some(constant) => constant.to_string(),
                        None => self.fresh_local(&format!(
                            "new_{}",
                            own.name.split('[').next().unwrap_or_default()
                        )),
                    };
                    stores.push(format!("{} = {value};", own.name));
                    let declared = program
                        .enum_of(own.declared.kind)
                        .map_or(own.declared.to_string(), |it| it.name.clone());
                    (format!("{value}: {declared}"), value)
                }
            };
            let declared = |row: &Row| {
                row.program().choices[hole.index()]
                    .picked()
                    .get(index)
                    .map_or(own.declared, |it| it.declared)
            };
            let always_fits = |term: &Term| {
                term.always_fits(own.declared)
                    || rows
                        .iter()
                        .all(|row| term.value(row).is_some_and(|it| declared(row).contains(it)))
            };
            match code {
                _ if code
                    .as_term()
                    .is_some_and(|it| it.is_constant() && it.to_string() == name) => {}
                Code::Rule(rule) => {
                    lines.push(style.declaration(&head, &name, rule, &lowest, always_fits))
                }
                Code::First(test) => {
                    lines.push(format!(
                        "let {head} = {lowest};\nwhile {} {{ {name} = {name} + 1; }}",
                        test.negated()
                    ));
                }
            }
            if index + 1 < picked.len() {
                rows = rows
                    .iter()
                    .filter_map(|row| Some(row.with_picked(code.value(row, declared(row))?)))
                    .collect();
            }
        }
        // One choice is one moment, however many globals it changes.
        let is_one_moment = stores.len() > 1 && !program.conditions.is_empty();
        lines.extend(if is_one_moment {
            vec![format!("atomic {{ {} }}", stores.join(" "))]
        } else {
            stores
        });
        lines.extend(test.map(|test| format!("assert {};", self.source.piece(test))));
        let kept = written.iter().filter(|it| it.declared.is_some()).map(|it| it.span).chain(test);
        self.with_comments(statement, &Vec::from_iter(kept), lines.join("\n"))
    }

    pub(super) fn filled_blocks(
        &mut self,
        hole: ChoiceId,
        statement: Span,
        blocks: &[Block],
    ) -> String {
        let Code::Rule(rule) = self.filling.codes_of(hole)[0].clone() else {
            unreachable!("no loop counts blocks")
        };
        let (style, mut uses) = (self.style(statement.start), BTreeMap::new());
        count_uses(&rule, &mut uses);
        let bodies: BTreeMap<_, _> = uses.keys().map(|&it| (it, self.body(&blocks[it]))).collect();
        let is_short = |body: &String| body.len() <= LONGEST_REPEATED && !body.contains('\n');
        let can_repeat = uses.iter().all(|(block, &uses)| uses == 1 || is_short(&bodies[block]));
        let code = match rule.as_term().map(block_of) {
            Some(only) if self.would_hide_a_name(&blocks[only]) => {
                let always = Condition::from(Term::Literal(Value::Bool(true)));
                style.chain(&[(always, bodies[&only].clone())], "")
            }
            _ if can_repeat => self.branches(&rule, &bodies, statement),
            _ => self.selected_branches(&rule, &bodies, blocks.len(), statement),
        };
        self.with_comments(statement, &Vec::from_iter(blocks.iter().map(|it| it.span)), code)
    }

    /// A block's statements, with its own holes filled.
    fn body(&mut self, block: &Block) -> String {
        let mut changes = Vec::new();
        self.block(block, &mut changes);
        unindented(&self.source.changed(span(block.span.start + 1, block.span.end - 1), changes))
    }

    /// Whether a local of the block is declared again later, so that it cannot lose its braces.
    fn would_hide_a_name(&self, block: &Block) -> bool {
        let is_declared_later = |name: Span| {
            let (name, later) = (name.of(self.source.text), block.span.end..self.body.end);
            let mut locals = self.program.locals.iter().filter(|it| later.contains(&it.span.start));
            locals.any(|local| local.name.split('[').next() == Some(name))
        };
        block.statements.iter().any(|statement| match &statement.form {
            Form::Let { name, .. } => is_declared_later(*name),
            Form::Pick { picked, .. } => {
                picked.iter().any(|it| it.declared.is_some() && is_declared_later(it.place.name))
            }
            _ => false,
        })
    }

    /// An `if` chain with the blocks in the place of their numbers.
    fn branches(&self, rule: &Rule, bodies: &BTreeMap<usize, String>, statement: Span) -> String {
        let in_source_order = |it: &Rule| block_of(&it.otherwise) > block_of(&rule.otherwise);
        let turned = turned(rule).filter(in_source_order);
        let Rule { arms, otherwise } = turned.as_ref().unwrap_or(rule);
        let otherwise = bodies[&block_of(otherwise)].clone();
        if arms.is_empty() {
            return otherwise;
        }
        let arm = |(condition, rule): &(Condition, Rule)| {
            (condition.clone(), self.branches(rule, bodies, statement))
        };
        self.style(statement.start).choice(arms.iter().map(arm).collect(), otherwise)
    }

    /// Works out the block's number first, counting from 1, so that no block is written twice.
    fn selected_branches(
        &mut self,
        rule: &Rule,
        bodies: &BTreeMap<usize, String>,
        block_count: usize,
        statement: Span,
    ) -> String {
        let (name, style) = (self.fresh_local(OPTION), self.style(statement.start));
        let declared = Type::numbers(1, block_count as i64);
        let head = format!("{name}: {declared}");
        let selection =
            style.declaration(&head, &name, &counted_from_one(rule), &Term::number(1), |_| true);
        let option = Term::Named(name.into(), 0);
        let arm = |(&block, body): (&usize, &String)| {
            let test = Term::binary(&option, Operator::Equal, &Term::number(block as i64 + 1));
            (test.into(), body.clone())
        };
        let arms: Vec<_> = bodies.iter().filter(|(_, body)| !body.is_empty()).map(arm).collect();
        format!("{selection}\n{}", style.chain(&arms, ""))
    }
}

fn block_of(answer: &Term) -> usize {
    answer.constant().expect("a block is named by a literal") as usize
}

fn count_uses(rule: &Rule, uses: &mut BTreeMap<usize, usize>) {
    rule.arms.iter().for_each(|(_, rule)| count_uses(rule, uses));
    *uses.entry(block_of(&rule.otherwise)).or_default() += 1;
}

fn counted_from_one(rule: &Rule) -> Rule {
    let arms =
        rule.arms.iter().map(|(condition, rule)| (condition.clone(), counted_from_one(rule)));
    Rule { arms: arms.collect(), otherwise: Term::number(block_of(&rule.otherwise) as i64 + 1) }
}
