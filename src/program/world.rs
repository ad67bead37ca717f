//! The *world* is what all functions share: the globals and the language's state. It is packed
//! into a few words, since the compiler copies, hashes and keeps millions of them.

use super::value::Type;

/// Where the cells of one variable lie. A width is a power of two, so no cell spans two words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    first_bit: usize,
    width: usize,
    low: i64,
}

impl Field {
    /// A field after the first `bits` of the world, which grow by its size.
    pub(super) fn allot(bits: &mut usize, declared: Type, cells: usize) -> Self {
        let spread = declared.high.abs_diff(declared.low);
        let width = (u64::BITS - spread.leading_zeros()).next_power_of_two() as usize;
        let first_bit = bits.next_multiple_of(width);
        *bits = first_bit + width * cells;
        Field { first_bit, width, low: declared.low }
    }

    fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    #[inline]
    pub(crate) fn get(self, world: &[u64], cell: usize) -> i64 {
        let bit = self.first_bit + cell * self.width;
        self.low.wrapping_add_unsigned(world[bit / 64] >> (bit % 64) & self.mask())
    }

    /// `raw` is within the field's type.
    #[inline]
    pub(crate) fn set(self, world: &mut [u64], cell: usize, raw: i64) {
        let bit = self.first_bit + cell * self.width;
        let word = &mut world[bit / 64];
        *word = *word & !(self.mask() << (bit % 64)) | raw.abs_diff(self.low) << (bit % 64);
    }
}
