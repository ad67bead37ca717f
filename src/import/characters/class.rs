//! Classes of characters, from code points, by case and by Unicode's properties.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

pub(in crate::import) const SURROGATES: std::ops::Range<u32> = 0xd800..0xe000;

/// The characters among ranges of code points, which may reach into the surrogates or past Unicode.
pub(in crate::import) fn class_of(ranges: impl IntoIterator<Item = (u32, u32)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().filter_map(|(first, last)| {
        let first = char::from_u32(first).or((first < 0xe000).then_some('\u{e000}'))?;
        let last =
            char::from_u32(last).unwrap_or(if last < 0xe000 { '\u{d7ff}' } else { char::MAX });
        (first <= last).then(|| ClassUnicodeRange::new(first, last))
    }))
}

/// Unlike `negate`, this finds nothing between a range that ends before the surrogates and one
/// that starts after them.
pub(in crate::import) fn complement(class: &ClassUnicode) -> ClassUnicode {
    let starts = [0].into_iter().chain(class.iter().map(|range| u32::from(range.end()) + 1));
    let ends = class.iter().map(|range| u32::from(range.start())).chain([u32::MAX]);
    class_of(starts.zip(ends).filter_map(|(start, end)| Some((start, end.checked_sub(1)?))))
}

pub(in crate::import) fn single(c: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(c, c)])
}

pub(in crate::import) fn any_character() -> ClassUnicode {
    complement(&ClassUnicode::empty())
}

/// The class that the `regex` crate writes so, such as `\p{Greek}`.
pub(in crate::import) fn named_class(written: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(written).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(literal) => Some(single(str::from_utf8(&literal.0).ok()?.parse().ok()?)),
        _ => None,
    }
}

/// Which characters a tool takes for the same when it ignores case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Folding {
    Ascii,
    /// A range also stands for the range between its ends in the other case, as in ANTLR.
    RangeEnds,
    /// Unicode's simple folding, by which the Kelvin sign is a `k`.
    Unicode,
    /// Unicode's, and the Turkish dotted and dotless letters are an `i`.
    Python,
}

impl Folding {
    pub(in crate::import) fn apply(self, class: &ClassUnicode) -> ClassUnicode {
        let mut folded = class.clone();
        match self {
            Folding::Ascii => {
                folded.intersect(&class_of([(0, 0x7f)]));
                folded.case_fold_simple();
                folded.intersect(&class_of([(0, 0x7f)]));
            }
            Folding::RangeEnds => folded = ClassUnicode::new(class.iter().flat_map(in_both_cases)),
            Folding::Unicode => folded.case_fold_simple(),
            Folding::Python => {
                folded.case_fold_simple();
                let each_i = class_of([(0x49, 0x49), (0x69, 0x69), (0x130, 0x131)]);
                let mut shared = each_i.clone();
                shared.intersect(class);
                if !shared.ranges().is_empty() {
                    folded.union(&each_i);
                }
            }
        }
        folded.union(class);
        folded
    }
}

/// Nothing if the ends differ in case, or lie further apart in one case than in the other.
fn in_both_cases(range: &ClassUnicodeRange) -> Vec<ClassUnicodeRange> {
    let only = |c: char, mapped: String| mapped.parse().unwrap_or(c);
    let ends = [range.start(), range.end()];
    let lower = ends.map(|c| only(c, c.to_lowercase().to_string()));
    let upper = ends.map(|c| only(c, c.to_uppercase().to_string()));
    let width = |[first, last]: [char; 2]| u32::from(last).wrapping_sub(first.into());
    let is_even = (lower[0] == ends[0]) == (lower[1] == ends[1]) && width(lower) == width(upper);
    let cases = [lower, upper].into_iter().filter(|_| is_even);
    cases.map(|[first, last]| ClassUnicodeRange::new(first, last)).collect()
}
