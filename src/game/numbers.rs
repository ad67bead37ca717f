//! Numbers as they are shown.

use num_bigint::BigUint;

use super::listed;

/// In full up to nine digits, and then as `about 2.4·10^21`.
pub(crate) fn spell_number(number: &BigUint) -> String {
    // Writing out all digits would take quadratic time, and a frame may need this.
    let dropped = number.bits().saturating_sub(53);
    let leading = u64::try_from(number >> dropped).unwrap_or(u64::MAX);
    if leading < 1_000_000_000 {
        return leading.to_string();
    }
    let digits = (leading as f64).log10() + dropped as f64 * std::f64::consts::LOG10_2;
    let (tenths, power) = ((10_f64.powf(digits.fract()) * 10.0).round(), digits.trunc());
    let (tenths, power) = if tenths < 100.0 { (tenths, power) } else { (10.0, power + 1.0) };
    format!("about {:.1}·10^{power}", tenths / 10.0)
}

/// Ascending numbers, as `1, 3..=7 or 9`.
pub(crate) fn spell_runs(numbers: &[i64]) -> String {
    let parts = numbers.chunk_by(|&a, &b| a + 1 == b).flat_map(|run| match run {
        [first, _, .., last] => vec![format!("{first}..={last}")],
        few => few.iter().map(i64::to_string).collect(),
    });
    listed(Vec::from_iter(parts).into_iter(), 8, "or", "more")
}

/// `¹⁰¹`.
pub(crate) fn superscript(number: impl ToString) -> String {
    in_digits(number, "⁰¹²³⁴⁵⁶⁷⁸⁹")
}

pub(super) fn subscript(number: usize) -> String {
    in_digits(number, "₀₁₂₃₄₅₆₇₈₉")
}

fn in_digits(number: impl ToString, digits: &str) -> String {
    let digit = |byte: u8| digits.chars().nth(usize::from(byte - b'0'));
    number.to_string().bytes().filter_map(digit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_numbers_are_rounded_and_marked_so() {
        assert_eq!(spell_number(&BigUint::from(999_999_999_u64)), "999999999");
        assert_eq!(spell_number(&BigUint::from(9_990_000_000_u64)), "about 1.0·10^10");
        assert_eq!(spell_number(&((BigUint::ONE << 71) - 1_u8)), "about 2.4·10^21");
        assert_eq!(spell_number(&(BigUint::ONE << 10_000)), "about 2.0·10^3010");
        assert_eq!(superscript(101), "¹⁰¹");
    }
}
