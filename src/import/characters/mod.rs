//! Classes of characters, and the blocks that they cut Unicode into.

mod class;
mod partition;

pub(super) use self::class::{
    Folding, SURROGATES, any_character, class_of, complement, named_class, single,
};
pub(super) use self::partition::{Partition, only_character, representative, spell_class};
