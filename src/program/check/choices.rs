//! `refuter` and `prover` statements.

use super::arrays::Cells;
use super::checker::{Checker, Context};
use super::expressions::TRUTH;
use super::places::target;
use crate::game::Player;
use crate::program::code::{Among, ChoiceId, ChoiceSite, Op, Pc, Picked, Seen, Target, Using};
use crate::program::describe::one_line;
use crate::program::limits::OPTIONS;
use crate::program::syntax::{self, Block, Expression, Span};
use crate::program::value::{Type, cell_name};

impl Checker<'_, '_> {
    fn choice(
        &mut self,
        span: Span,
        player: Player,
        options: Type,
        among: Among,
        using: Option<Using>,
    ) -> Pc {
        let successors = if let Among::Blocks(blocks) = &among { blocks.len() } else { 1 };
        let pc = self.push(Op::Choose(ChoiceId::new(self.program.choices.len())), span, successors);
        let (line, function, labels) = (self.line(span), self.function, Vec::new());
        self.program.choices.push(ChoiceSite {
            player,
            line,
            function,
            pc,
            options,
            among,
            labels,
            using,
        });
        pc
    }

    pub(super) fn blocks(
        &mut self,
        span: Span,
        player: Player,
        using: Option<&syntax::Using>,
        blocks: &[Block],
    ) {
        let using = using.map(|using| self.using(using));
        let among = Among::Blocks(blocks.iter().map(|it| (it.span, self.line(it.span))).collect());
        let (site, options) =
            (self.program.choices.len(), Type::numbers(0, blocks.len() as i64 - 1));
        let pc = self.choice(span, player, options, among, using);
        self.program.choices[site].labels = blocks.iter().map(|block| block.label).collect();
        let mut ends = Vec::new();
        for (option, block) in blocks.iter().enumerate() {
            self.open = vec![(pc, option)];
            self.block(block);
            ends.append(&mut self.open);
        }
        self.open = ends;
    }

    pub(super) fn pick(
        &mut self,
        span: Span,
        player: Player,
        written: &[syntax::Picked],
        using: Option<&syntax::Using>,
        test: Option<&Expression>,
    ) {
        let using = using.map(|using| self.using(using));
        let (mut picked, mut before) = (Vec::new(), self.scope);
        for (index, variable) in written.iter().enumerate() {
            let later = Context::NoCalls("this index is read in the middle of a choice");
            let context = if index == 0 { Context::Statement } else { later };
            picked.extend(self.within(context, |this| this.picked(variable)));
            if index == 0 && variable.declared.is_none() {
                before = self.scope;
            }
        }
        let options = self.options(&picked, written[0].span.to(written[written.len() - 1].span));
        let test_span = test.map(|test| test.span);
        let test =
            self.within(Context::Test("`where`"), |this| test.map(|it| this.expression(it, TRUTH)));
        let after = std::mem::replace(&mut self.scope, before);
        self.choice(span, player, options, Among::Values { picked, test, test_span }, using);
        self.scope = after;
    }

    /// One for each cell.
    fn picked(&mut self, written: &syntax::Picked) -> Vec<Picked> {
        let place = &written.place;
        let (targets, shape): (Vec<_>, _) = if let Some(declared) = &written.declared {
            let declared = self.type_of(declared);
            let (first, last) = self.declare(place.name, declared.as_ref());
            let cells = (first..=last).filter(|_| declared.is_some());
            (cells.map(Target::Local).collect(), self.program.locals[first].shape.clone())
        } else if place.indexes.is_empty() && !self.names.contains_key(place.name.of(self.text)) {
            let name = place.name.of(self.text);
            let help = format!("write `{name}: bool`, or a range such as `{name}: 0..=9`");
            self.error(place.name, format!("{} needs a type", self.ticked(place.name)), &help);
            self.declare(place.name, None);
            return Vec::new();
        } else {
            let Some(part) = self.assignable(place) else { return Vec::new() };
            (self.cells_of(&part, place.span).into_iter().map(target).collect(), part.shape)
        };
        let (name, is_new) = (one_line(place.span.of(self.text)), written.declared.is_some());
        let cell = |(cell, target)| {
            let (name, declared) = (cell_name(&name, &shape, cell), self.program.type_of(&target));
            Picked { name, span: place.name, declared, target, is_new }
        };
        targets.into_iter().enumerate().map(cell).collect()
    }

    fn options(&mut self, picked: &[Picked], span: Span) -> Type {
        let count =
            picked.iter().fold(1, |count: usize, it| count.saturating_mul(it.declared.count()));
        match picked {
            [only] if count <= OPTIONS => return only.declared,
            _ if count <= OPTIONS => return Type::numbers(0, count as i64 - 1),
            [only] => {
                let help = match only.declared {
                    Type::ANY => "declare it with a range, such as `0..=9`".to_owned(),
                    declared => format!("its type is {declared}; the limit is {OPTIONS}"),
                };
                let message =
                    format!("{} has too many values to choose from", self.ticked(only.span));
                self.error(only.span, message, &help);
            }
            _ => {
                let message = format!("this choice has more than {OPTIONS} options");
                self.error(span, message, "choose the variables one after another");
            }
        }
        Type::BOOL
    }

    fn using(&mut self, written: &syntax::Using) -> Using {
        let mut seen = Vec::new();
        for written in &written.seen {
            let cells = self.within(Context::Test("`using`"), |this| this.cells(written, None));
            let Some(Cells { shape, kind, values }) = cells else { continue };
            let text = one_line(written.span.of(self.text));
            seen.extend(values.into_iter().enumerate().map(|(cell, expr)| Seen {
                text: cell_name(&text, &shape, cell),
                declared: self.program.type_holding(&expr, kind),
                quick: self.quick(&expr),
                expr,
            }));
        }
        Using { span: written.span, seen }
    }
}
