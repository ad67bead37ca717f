//! `refuter` and `prover` statements.

use super::cursor::{Parsed, Parser};
use super::lexer::Class;
use super::tree::{Block, Form, Picked, Using};
use crate::game::Player;

impl Parser<'_, '_, '_> {
    pub(super) fn choice(&mut self, player: Player) -> Parsed<Form> {
        self.take();
        let using = self.using(player)?;
        if using.is_some() || self.next.text == "{" || self.next.class == Class::Text {
            let mut blocks = vec![self.labelled_block()?];
            while self.eat("or") {
                blocks.push(self.labelled_block()?);
            }
            return Ok(Form::Blocks { player, using, blocks });
        }
        if !self.is_at_name() {
            let help = format!("write `{player} {{ … }} or {{ … }}`, or `{player} x: 0..=3;`");
            return Err(self.expected("a block or a name", Some(&help)));
        }
        let mut picked = vec![self.picked()?];
        while self.eat(",") {
            picked.push(self.picked()?);
        }
        let mut using = self.using(player)?;
        if self.next.text == "if" && !self.is_on_new_line() {
            return Err(
                self.expected("`;` or `where`", Some("a choice's condition follows `where`"))
            );
        }
        let test = self.eat("where").then(|| self.expression()).transpose()?;
        if self.next.text == "using" && using.is_none() {
            let help = "write `prover x: T using (a, b) where …;`";
            self.mend(self.next.span, "`using` comes before `where`", help);
            using = self.using(player)?;
        }
        if self.next.text == "using" && !self.is_on_new_line() {
            return Err(
                self.expected("`;`", Some("what a hole sees stands in brackets: `using (a, b)`"))
            );
        }
        self.semicolon()?;
        Ok(Form::Pick { player, picked, using, test })
    }

    fn labelled_block(&mut self) -> Parsed<Block> {
        let label =
            (self.next.class == Class::Text).then(|| self.string("a label", "")).transpose()?;
        Ok(Block { label, ..self.block()? })
    }

    fn picked(&mut self) -> Parsed<Picked> {
        let name = self.name()?;
        let place = self.place(name)?;
        let declared = if place.indexes.is_empty() { self.optional_annotation()? } else { None };
        Ok(Picked { span: name.to(self.last), place, declared })
    }

    fn using(&mut self, player: Player) -> Parsed<Option<Using>> {
        if self.next.text != "using" || self.second().text != "(" {
            return Ok(None);
        }
        let keyword = self.take();
        if player == Player::Refuter {
            let help = "refuter sees everything: delete the list";
            self.mend(keyword, "only a choice of prover's takes `using`", help);
        }
        self.take();
        let seen = self.nested(|parser| parser.list(")", Self::expression))?;
        Ok(Some(Using { span: keyword.to(self.last), seen }))
    }
}
