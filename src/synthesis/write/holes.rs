//! The code that takes the place of a `prover` statement.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Writer;
use super::code::turned;
use super::source::{span, unindented};
use crate::program::syntax::{Block, Form, Operator, Span};
use crate::program::{Type, Value};
use crate::synthesis::filling::Site;
use crate::synthesis::rule::{Condition, Rule, Term, Variable};

/// The added local that says which block runs.
const OPTION: &str = "option";
/// A block longer than this is never written twice.
const LONGEST_REPEATED: usize = 40;

impl Writer<'_> {
    /// The rule of a hole, and its options. One that no play reaches takes the first.
    fn hole(&self, statement: Span) -> (Rule, Type) {
        let hole = self.program.choice_at(self.pc(statement)).expect("the statement is a choice");
        let options = self.program.choices[hole.index()].options;
        let first = || Term::Literal(options.kind.value(options.low)).into();
        (self.filling.rules.get(&Site::Hole(hole)).cloned().unwrap_or_else(first), options)
    }

    /// `code`, below the comments that stood in the statement outside the parts that are `kept`.
    fn with_comments(&self, statement: Span, kept: &[Span], code: String) -> String {
        let starts = [statement.start].into_iter().chain(kept.iter().map(|it| it.end));
        let ends = kept.iter().map(|it| it.start).chain([statement.end]);
        let comments =
            starts.zip(ends).flat_map(|(start, end)| self.source.comments(span(start, end)));
        Vec::from_iter(comments.chain((!code.is_empty()).then_some(code))).join("\n")
    }

    /// A `where` becomes an `assert`: the author's condition stays, and solving checks it.
    pub(super) fn filled_pick(&self, statement: Span, name: Span, test: Option<Span>) -> String {
        let (source, (rule, options)) = (&self.source, self.hole(statement));
        let after_type = test.map_or(statement.end - ";".len(), |test| {
            source.token_end_before(test.start) - "where".len()
        });
        let head = span(name.start, source.token_end_before(after_type));
        let style = self.style(statement.start);
        let mut code = style.declaration(&source.piece(head), name.of(source.text), options, &rule);
        code.extend(test.map(|test| format!("\nassert {};", source.piece(test))));
        self.with_comments(statement, &Vec::from_iter([head].into_iter().chain(test)), code)
    }

    pub(super) fn filled_blocks(&mut self, statement: Span, blocks: &[Block]) -> String {
        let (rule, _) = self.hole(statement);
        let (style, mut uses) = (self.style(statement.start), BTreeMap::new());
        count_uses(&rule, &mut uses);
        let bodies: BTreeMap<_, _> = uses.keys().map(|&it| (it, self.body(&blocks[it]))).collect();
        let is_short = |body: &String| body.len() <= LONGEST_REPEATED && !body.contains('\n');
        let can_repeat = uses.iter().all(|(block, &uses)| uses == 1 || is_short(&bodies[block]));
        let code = match rule.as_term().map(block_of) {
            Some(only) if self.would_hide_a_name(&blocks[only]) => {
                let always = Condition(vec![vec![Term::Literal(Value::Bool(true))]]);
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
        let later = block.span.end..self.body.end;
        let later = || self.program.locals.iter().filter(|it| later.contains(&it.span.start));
        block.statements.iter().any(|statement| match statement.form {
            Form::Let { name, .. } => later().any(|local| local.name == name.of(self.source.text)),
            Form::Pick { ref picked, .. } => picked
                .iter()
                .any(|it| later().any(|local| local.name == it.place.name.of(self.source.text))),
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
        let selection = style.declaration(&head, &name, declared, &counted_from_one(rule));
        let option = Term::Variable(Rc::new(Variable {
            name,
            declared,
            column: 0,
            length: None,
            usage: Default::default(),
        }));
        let arm = |(&block, body): (&usize, &String)| {
            let test = Term::binary(&option, Operator::Equal, &Term::number(block as i64 + 1));
            (Condition(vec![vec![test]]), body.clone())
        };
        let arms: Vec<_> = bodies.iter().filter(|(_, body)| !body.is_empty()).map(arm).collect();
        format!("{selection}\n{}", style.chain(&arms, ""))
    }
}

fn block_of(answer: &Term) -> usize {
    answer.value(&[]).expect("a block is named by a literal") as usize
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
