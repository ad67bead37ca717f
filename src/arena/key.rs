//! Keys are strings of bytes, since engines hash and keep millions of them. A number takes seven
//! bits to a byte, lowest first, so small ones take one byte and none needs its length.

#[inline]
pub(crate) fn push_number(key: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        key.push(number as u8 | 0x80);
        number >>= 7;
    }
    key.push(number as u8);
}

#[inline]
pub(crate) fn take_number(key: &mut &[u8]) -> u64 {
    let mut number = 0;
    for shift in (0..).step_by(7) {
        let byte = *key.split_off_first().expect("a key holds the numbers that were pushed");
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
    }
    number
}

#[inline]
pub(crate) fn push_index(key: &mut Vec<u8>, index: usize) {
    push_number(key, index as u64);
}

#[inline]
pub(crate) fn take_index(key: &mut &[u8]) -> usize {
    take_number(key) as usize
}

/// The sign goes into the lowest bit, so that -1 is as short as 1.
#[inline]
pub(super) fn push_signed(key: &mut Vec<u8>, number: i64) {
    push_number(key, (number << 1 ^ number >> 63).cast_unsigned());
}

#[inline]
pub(super) fn take_signed(key: &mut &[u8]) -> i64 {
    let number = take_number(key);
    (number >> 1).cast_signed() ^ -(number & 1).cast_signed()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back_in_order() {
        let numbers = [0, -1, 63, -64, 64, 1 << 40, i64::MIN, i64::MAX];
        let mut key = Vec::new();
        numbers.iter().for_each(|&number| push_signed(&mut key, number));
        assert_eq!(key[..4], [0, 1, 126, 127]);
        let mut rest = &key[..];
        assert_eq!(numbers.map(|_| take_signed(&mut rest)), numbers);
        assert!(rest.is_empty());
    }
}
