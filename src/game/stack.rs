//! A persistent stack. Copies share their tails, so a tree of positions costs only what differs,
//! and a move costs the same on a long form as on a short one.

use std::fmt;
use std::sync::Arc;

pub(crate) struct Stack<T>(Option<Arc<Node<T>>>);

struct Node<T> {
    top: T,
    len: usize,
    below: Stack<T>,
}

impl<T> Stack<T> {
    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |node| node.len)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn top(&self) -> Option<&T> {
        self.0.as_ref().map(|node| &node.top)
    }

    pub(crate) fn push(&mut self, top: T) {
        let below = std::mem::take(self);
        self.0 = Some(Arc::new(Node { top, len: below.len() + 1, below }));
    }

    /// Everything but the top.
    pub(crate) fn below(&self) -> Stack<T> {
        self.0.as_ref().map(|node| node.below.clone()).unwrap_or_default()
    }

    /// From the top down.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        std::iter::successors(self.0.as_deref(), |node| node.below.0.as_deref())
            .map(|node| &node.top)
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack(None)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Stack(self.0.clone())
    }
}

impl<T: PartialEq> PartialEq for Stack<T> {
    fn eq(&self, other: &Self) -> bool {
        // A shared tail is equal without being read.
        let differing = self.iter().zip(other.iter());
        self.len() == other.len()
            && differing.take_while(|(a, b)| !std::ptr::eq(*a, *b)).all(|(a, b)| a == b)
    }
}

impl<T: Eq> Eq for Stack<T> {}

impl<T: fmt::Debug> fmt::Debug for Stack<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<T> Drop for Stack<T> {
    // The derived drop recurses, and would overflow the call stack on a long form.
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut node) = next.and_then(Arc::into_inner) {
            next = node.below.0.take();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_stack_is_shared_compared_and_dropped() {
        let mut deep = Stack::default();
        (0..500_000).for_each(|item| deep.push(item));
        let mut other = deep.below();
        other.push(7);
        assert!(other != deep);
        assert!(other.below() == deep.below());
        drop(deep);
        assert_eq!(other.iter().take(2).collect::<Vec<_>>(), [&7, &499_998]);
    }
}
