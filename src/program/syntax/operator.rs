//! The operators between two values.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Written as calls, so they have no level.
    Min,
    Max,
}

impl Operator {
    /// Loosest first, as in Rust.
    pub(crate) const LEVELS: [&[Operator]; 9] = {
        use Operator::*;
        [
            &[Or],
            &[And],
            &[Equal, Unequal, Less, AtMost, Greater, AtLeast],
            &[BitOr],
            &[BitXor],
            &[BitAnd],
            &[ShiftLeft, ShiftRight],
            &[Add, Subtract],
            &[Multiply, Divide, Remainder],
        ]
    };

    /// The operator that is written so, and its level.
    pub(super) fn named(text: &str) -> Option<(Operator, usize)> {
        let mut levels = Self::LEVELS.iter().enumerate();
        levels.find_map(|(level, all)| Some((*all.iter().find(|it| it.text() == text)?, level)))
    }

    pub(crate) fn is_comparison(self) -> bool {
        Self::LEVELS[2].contains(&self)
    }

    pub(crate) fn is_logical(self) -> bool {
        matches!(self, Operator::Or | Operator::And)
    }

    pub(crate) fn text(self) -> &'static str {
        match self {
            Operator::Or => "||",
            Operator::And => "&&",
            Operator::Equal => "==",
            Operator::Unequal => "!=",
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Greater => ">",
            Operator::AtLeast => ">=",
            Operator::BitOr => "|",
            Operator::BitXor => "^",
            Operator::BitAnd => "&",
            Operator::ShiftLeft => "<<",
            Operator::ShiftRight => ">>",
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
            Operator::Min => "min",
            Operator::Max => "max",
        }
    }
}
