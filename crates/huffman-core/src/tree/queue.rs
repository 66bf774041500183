//! The priority queue. Its handling of ties decides the tree, so it is part of each format.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::Error;

/// Which of two trees of equal weight leaves the queue first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TieRule {
    /// As `java.util.PriorityQueue` happens to decide. Used by `.code`, `.hzip` and bit strings.
    Java,
    /// The one that entered first. The 0x0BC0 handout requires this.
    Fifo,
    /// As the heap in the course's `Huff.jar` and `Puff.jar` decides.
    Jar,
}

impl TieRule {
    /// The name that [`FromStr`] reads and [`fmt::Display`] writes.
    pub fn name(self) -> &'static str {
        match self {
            TieRule::Java => "java",
            TieRule::Fifo => "fifo",
            TieRule::Jar => "jar",
        }
    }
}

impl fmt::Display for TieRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for TieRule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        [TieRule::Java, TieRule::Fifo, TieRule::Jar]
            .into_iter()
            .find(|rule| rule.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| Error::UnknownTieRule { name: name.into() })
    }
}

/// A tree in the queue. Ids rise in the order of entry.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub weight: u128,
    pub id: u32,
}

/// A 0-based array heap. `std::collections::BinaryHeap` breaks ties by none of the rules.
pub(super) struct Queue<C> {
    heap: Vec<Waiting>,
    rule: TieRule,
    compare: C,
}

impl<C: Fn(&u128, &u128) -> Ordering> Queue<C> {
    pub fn new(rule: TieRule, compare: C) -> Self {
        Queue { heap: Vec::new(), rule, compare }
    }

    pub fn insert(&mut self, tree: Waiting) {
        let mut at = self.heap.len();
        self.heap.push(tree);
        while at > 0 && self.order(&tree, &self.heap[(at - 1) / 2]).is_lt() {
            self.heap.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    pub fn remove(&mut self) -> Option<Waiting> {
        if self.heap.is_empty() {
            return None;
        }
        let first = self.heap.swap_remove(0);
        let mut at = 0;
        while 2 * at + 1 < self.heap.len() {
            let (left, right) = (2 * at + 1, 2 * at + 2);
            let child =
                if right < self.heap.len() && self.yields(left, right) { right } else { left };
            if !self.yields(at, child) {
                break;
            }
            self.heap.swap(at, child);
            at = child;
        }
        Some(first)
    }

    fn order(&self, one: &Waiting, other: &Waiting) -> Ordering {
        let by_weight = (self.compare)(&one.weight, &other.weight);
        if self.rule == TieRule::Fifo { by_weight.then(one.id.cmp(&other.id)) } else { by_weight }
    }

    /// Whether, during a removal, the tree at `one` gives way to the tree at `other`.
    fn yields(&self, one: usize, other: usize) -> bool {
        let order = self.order(&self.heap[one], &self.heap[other]);
        if self.rule == TieRule::Jar { order.is_ge() } else { order.is_gt() }
    }
}
