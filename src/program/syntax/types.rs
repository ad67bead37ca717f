//! Types.

use super::cursor::{Parsed, Parser};
use super::tree::{Shape, TypeName};
use crate::format::diagnostic::clip;

pub(crate) const TYPES: &str =
    "a type is `bool`, an enum or a range such as `0..=9`, since every variable is finite";

impl Parser<'_, '_, '_> {
    /// `: T`, after a name.
    pub(super) fn annotation(&mut self) -> Parsed<TypeName> {
        if self.eat(":") {
            return self.type_name();
        }
        if !matches!(self.next.text, "=" | "," | ")" | ";") {
            return Err(self.expected("`:` and a type", None));
        }
        let name = clip(self.last.of(self.source));
        let help = format!("write `{name}: bool`, or a range such as `{name}: 0..=9`");
        self.mend(self.last, &format!("`{name}` needs a type"), &help);
        Ok(TypeName::Faulty)
    }

    pub(super) fn optional_annotation(&mut self) -> Parsed<Option<TypeName>> {
        self.eat(":").then(|| self.type_name()).transpose()
    }

    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        if self.eat("bool") {
            return Ok(TypeName::Bool);
        }
        if self.eat("[") {
            let cell = self.nested(Self::type_name)?;
            if self.next.text != ";" {
                return Err(self.expected("`;`", Some("an array's type is written `[0..=9; 4]`")));
            }
            return Ok(TypeName::Array(cell.into(), self.between("]")?));
        }
        let low = self.expression()?;
        if !matches!(self.next.text, "..=" | ".." | "...") {
            if let Shape::Place(place) = &low.shape
                && place.indexes.is_empty()
            {
                return Ok(TypeName::Enum(place.name));
            }
            let message = format!("`{}` is not a type", clip(low.span.of(self.source)));
            self.mend(low.span, &message, TYPES);
            return Ok(TypeName::Faulty);
        }
        let (dots, high) = (self.take(), self.expression()?);
        if dots.of(self.source) == "..=" {
            return Ok(TypeName::Range(low, high));
        }
        let [first, last] = [&low, &high].map(|bound| clip(bound.span.of(self.source)));
        let before = match high.shape {
            Shape::Number(number) => (number - 1).to_string(),
            _ => format!("{last} - 1"),
        };
        let help = format!("write `{first}..={last}` with {last}, or `{first}..={before}` without");
        self.mend(dots, "a range is written with `..=`, and holds both of its ends", &help);
        Ok(TypeName::Faulty)
    }
}
