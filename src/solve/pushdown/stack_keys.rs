//! The keys of nodes that hold a stack: a context, and then a vertex, or an exit that is about to
//! return from a shared context.

use super::contexts::ContextId;
use crate::arena::key::{push_index, take_index};

#[inline]
pub(super) fn write<'k>(
    key: &'k mut Vec<u8>,
    context: ContextId,
    is_exit: bool,
    parts: &[&[u8]],
) -> &'k [u8] {
    key.clear();
    push_index(key, 2 * context + usize::from(is_exit));
    parts.iter().for_each(|part| key.extend_from_slice(part));
    key
}

/// The context, whether the rest is an exit, and the rest.
pub(super) fn read(mut key: &[u8]) -> (ContextId, bool, &[u8]) {
    let head = take_index(&mut key);
    (head / 2, head % 2 == 1, key)
}
