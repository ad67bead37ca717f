//! The *world* is what all functions share: the globals and the monitors' states. It is packed
//! into a few words, since the engines copy, hash and keep millions of them.

use super::value::Type;

/// Where the cells of one variable lie. No cell spans two words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    first_bit: usize,
    width: usize,
    mask: u64,
    low: i64,
}

/// Hands out the bits of a world.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) bits: usize,
    /// The free end of an earlier word, by its first bit.
    gap: Option<usize>,
}

impl Layout {
    /// A variable that fits in one word takes as few bits as it can. The cells of a longer array
    /// have a width that divides 64.
    pub(super) fn allot(&mut self, declared: Type, cells: usize) -> Field {
        let spread = declared.high.abs_diff(declared.low);
        let mut width = (u64::BITS - spread.leading_zeros()).max(1) as usize;
        let fits = |first: usize| first % 64 + width * cells <= 64;
        let first_bit = if let Some(gap) = self.gap.take_if(|gap| fits(*gap)) {
            self.gap = Some(gap + width * cells).filter(|rest| rest % 64 > 0);
            gap
        } else if fits(self.bits) {
            self.bits
        } else if fits(0) {
            let older = self.gap.filter(|gap| gap % 64 < self.bits % 64);
            self.gap = older.or(Some(self.bits));
            self.bits.next_multiple_of(64)
        } else {
            width = width.next_power_of_two();
            self.bits.next_multiple_of(width)
        };
        self.bits = self.bits.max(first_bit + width * cells);
        Field { first_bit, width, mask: u64::MAX >> (64 - width), low: declared.low }
    }
}

impl Field {
    /// The field whose first cell is the one with this number.
    pub(super) fn skipping(self, cells: usize) -> Field {
        Field { first_bit: self.first_bit + cells * self.width, ..self }
    }

    #[inline]
    pub(crate) fn get(self, world: &[u64], cell: usize) -> i64 {
        let bit = self.first_bit + cell * self.width;
        self.low.wrapping_add_unsigned(world[bit / 64] >> (bit % 64) & self.mask)
    }

    /// `raw` is within the field's type.
    #[inline]
    pub(crate) fn set(self, world: &mut [u64], cell: usize, raw: i64) {
        let bit = self.first_bit + cell * self.width;
        let (word, offset) = (&mut world[bit / 64], raw.wrapping_sub(self.low).cast_unsigned());
        *word = *word & !(self.mask << (bit % 64)) | offset << (bit % 64);
    }
}
