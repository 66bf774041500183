//! Large buffers that a thread keeps from one call to the next.
//!
//! An allocator hands such buffers back to the system, and touching fresh pages for each message
//! takes longer than coding it.

use std::cell::Cell;
use std::thread::LocalKey;

/// Where a thread keeps one.
pub(crate) type Spare<T> = Cell<Option<Box<T>>>;

pub(crate) fn take<T>(spare: &'static LocalKey<Spare<T>>) -> Option<Box<T>> {
    spare.try_with(Cell::take).ok().flatten()
}

pub(crate) fn keep<T>(spare: &'static LocalKey<Spare<T>>, buffer: Box<T>) {
    // A thread that is ending has no use for it.
    let _ = spare.try_with(|spare| spare.set(Some(buffer)));
}
