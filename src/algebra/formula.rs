//! A formula as people see it: minimal CNF over named boxes, in a fixed order.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::NamedBox;

/// Cheap to clone. Short clauses come first, and within a clause short words.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Formula(Arc<Parts>);

#[derive(PartialEq, Eq, Hash)]
struct Parts {
    boxes: Vec<NamedBox>,
    clauses: Arc<[Box<[u32]>]>,
    size: usize,
    meets_goal: bool,
}

impl Formula {
    /// `boxes` are in order of name, and each clause is an ascending list of indexes into them.
    pub(super) fn new(boxes: Vec<NamedBox>, mut clauses: Vec<Box<[u32]>>) -> Self {
        clauses.sort_unstable_by(|a, b| short_first(a, b));
        let size = clauses.iter().map(|clause| clause.len()).sum();
        let meets_goal =
            clauses.iter().all(|indexes| Clause { boxes: &boxes, indexes }.meets_goal());
        Formula(Arc::new(Parts { boxes, clauses: clauses.into(), size, meets_goal }))
    }

    /// The same formula, with each box as `show` gives it back.
    pub(crate) fn shown(&self, show: impl FnMut(&NamedBox) -> NamedBox) -> Self {
        let Parts { ref boxes, ref clauses, size, meets_goal } = *self.0;
        let (boxes, clauses) = (boxes.iter().map(show).collect(), clauses.clone());
        Formula(Arc::new(Parts { boxes, clauses, size, meets_goal }))
    }

    /// One clause, which is empty.
    pub(crate) fn falsity() -> Self {
        Self::new(Vec::new(), vec![Box::default()])
    }

    pub(crate) fn is_false(&self) -> bool {
        self.0.boxes.is_empty()
    }

    /// Each box that occurs, once.
    pub(crate) fn boxes(&self) -> &[NamedBox] {
        &self.0.boxes
    }

    pub(crate) fn clauses(&self) -> impl ExactSizeIterator<Item = Clause<'_>> + Clone {
        self.0.clauses.iter().map(|indexes| Clause { boxes: self.boxes(), indexes })
    }

    /// The number of boxes, counted as often as they occur.
    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    /// Whether every clause has a box that meets the goal: refuter wins.
    pub(crate) fn meets_goal(&self) -> bool {
        self.0.meets_goal
    }

    /// For a box of the same approximants.
    pub(crate) fn mentions(&self, named: &NamedBox) -> bool {
        self.index_of(named).is_some()
    }

    /// A box of the same approximants as this formula shows it.
    pub(crate) fn find(&self, named: &NamedBox) -> Option<&NamedBox> {
        self.index_of(named).map(|index| &self.boxes()[index])
    }

    /// For a clause of the same approximants.
    pub(crate) fn has_clause(&self, clause: Clause<'_>) -> bool {
        let indexes = clause.boxes().map(|named| self.index_of(named).map(|index| index as u32));
        indexes.collect::<Option<Box<[_]>>>().is_some_and(|sought| {
            self.0.clauses.binary_search_by(|mine| short_first(mine, &sought)).is_ok()
        })
    }

    fn index_of(&self, named: &NamedBox) -> Option<usize> {
        self.boxes().binary_search_by(|mine| mine.by_name(named)).ok()
    }

    /// The same for a formula and its clones, for as long as one of them lives.
    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The formula with these texts for `false`, `∧` and `∨`, and with boxes as `name` spells them.
    pub(crate) fn spell(
        &self,
        [falsity, and, or]: [&str; 3],
        name: impl Fn(&NamedBox) -> String,
    ) -> String {
        if self.is_false() {
            return falsity.to_owned();
        }
        let clauses = self.clauses().map(|clause| {
            let text = clause.boxes().map(&name).collect::<Vec<_>>().join(or);
            if self.clauses().len() > 1 && clause.boxes().len() > 1 {
                format!("({text})")
            } else {
                text
            }
        });
        clauses.collect::<Vec<_>>().join(and)
    }
}

fn short_first(a: &[u32], b: &[u32]) -> Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

/// `false`, `[ε] ∨ [a b]`, or `[a] ∧ ([b] ∨ [c])`.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(["false", " ∧ ", " ∨ "], NamedBox::to_string))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A disjunction of boxes. Prover picks the clause, and refuter a box in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clause<'a> {
    boxes: &'a [NamedBox],
    indexes: &'a [u32],
}

impl<'a> Clause<'a> {
    pub(crate) fn boxes(self) -> impl ExactSizeIterator<Item = &'a NamedBox> + Clone {
        self.indexes().map(move |index| &self.boxes[index])
    }

    /// Indexes into [`Formula::boxes`].
    pub(crate) fn indexes(self) -> impl ExactSizeIterator<Item = usize> + Clone + use<'a> {
        self.indexes.iter().map(|&index| index as usize)
    }

    pub(crate) fn meets_goal(self) -> bool {
        self.boxes().any(NamedBox::meets_goal)
    }
}
