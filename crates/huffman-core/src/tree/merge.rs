//! Huffman's algorithm: the one place where trees are merged.
//!
//! The queue is a binary heap in an array, as in Java. Where weights tie, the way that it sifts
//! decides the tree, and `std::collections::BinaryHeap` matches none of the rules.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use crate::TieRule;

/// The left and right child of each parent, in order of merging. Leaves are numbered from 0 as they
/// enter, and the parents follow them.
pub(crate) type Merges = Vec<[u32; 2]>;

/// Merges the two lightest trees until one is left.
pub(crate) fn merge(weights: impl ExactSizeIterator<Item = u64> + Clone, rule: TieRule) -> Merges {
    // The low half of a packed tree. With those bits set, it is behind all others of its weight.
    const ID: u64 = u32::MAX as u64;
    if weights.clone().fold(0, u64::saturating_add) >= ID {
        return merge_by(weights, rule, Ord::cmp);
    }
    let heavier = |one: u64, other: u64| (one & !ID) > other;
    let lighter = |one: u64, other: u64| (one | ID) < other;
    match rule {
        TieRule::Java => run(weights, lighter, heavier),
        TieRule::Jar => run(weights, lighter, |one, other| (one | ID) > other),
        TieRule::Fifo => in_two_queues(weights),
    }
}

/// The `fifo` rule needs no heap. Parents are made in order of weight, so the next tree to leave is
/// the first of the sorted leaves or the first of the parents.
fn in_two_queues(weights: impl ExactSizeIterator<Item = u64>) -> Merges {
    let leaves = leaf_count(&weights);
    // The leaves, a gap, and then the parents, each one place after its id.
    let mut trees = Vec::with_capacity(2 * weights.len() + 1);
    trees.extend(weights.zip(0..).map(|(weight, id)| u64::leaf(weight, id)));
    trees.sort_unstable();
    let (mut leaf, mut parent) = (0, trees.len() + 1);
    trees.resize(2 * trees.len() + 1, u64::ABSENT);
    let merges = (leaves + 1..2 * leaves).map(|place| {
        let mut remove = || {
            let (first_leaf, first_parent) = (trees[leaf], trees[parent]);
            let is_leaf = first_leaf < first_parent;
            (leaf, parent) = (leaf + usize::from(is_leaf), parent + usize::from(!is_leaf));
            first_leaf.min(first_parent)
        };
        let (left, right) = (remove(), remove());
        trees[place as usize] = left.parent(right, place - 1);
        [left.id(), right.id()]
    });
    merges.collect()
}

fn leaf_count(weights: &impl ExactSizeIterator) -> u32 {
    u32::try_from(2 * weights.len()).expect("fewer than 2^32 nodes") / 2
}

/// As [`merge`], for any weights, in the order that `compare` gives them.
pub(crate) fn merge_by(
    weights: impl ExactSizeIterator<Item = u64>,
    rule: TieRule,
    compare: impl Fn(&u128, &u128) -> Ordering,
) -> Merges {
    let order = |one: Wide, other: Wide| match compare(&one.weight, &other.weight) {
        Ordering::Equal if rule == TieRule::Fifo => one.id.cmp(&other.id),
        by_weight => by_weight,
    };
    let yields = |one: Wide, other: Wide| {
        let least = if rule == TieRule::Jar { Ordering::Equal } else { Ordering::Greater };
        other.id != Wide::ABSENT.id && order(one, other) >= least
    };
    run(weights, |one, other| order(one, other).is_lt(), yields)
}

/// A tree in the queue.
trait Waiting: Copy {
    /// Fills the places after the last tree. Nothing yields to it.
    const ABSENT: Self;
    /// Whether a tree that yields to a child is sure to have yielded to its parent. A caller's
    /// comparison need not be so consistent.
    const IS_ORDERED: bool;
    fn leaf(weight: u64, id: u32) -> Self;
    fn parent(self, right: Self, id: u32) -> Self;
    fn id(self) -> u32;
}

/// The weight above the id, so that one comparison of integers applies a tie rule. With [`Wide`]
/// alone, compressing 1 KiB takes nearly twice as long.
impl Waiting for u64 {
    const ABSENT: u64 = u64::MAX;
    const IS_ORDERED: bool = true;

    fn leaf(weight: u64, id: u32) -> u64 {
        weight << 32 | u64::from(id)
    }

    fn parent(self, right: u64, id: u32) -> u64 {
        Self::leaf((self >> 32) + (right >> 32), id)
    }

    fn id(self) -> u32 {
        self as u32
    }
}

#[derive(Clone, Copy)]
struct Wide {
    weight: u128,
    id: u32,
}

impl Waiting for Wide {
    const ABSENT: Wide = Wide { weight: 0, id: u32::MAX };
    const IS_ORDERED: bool = false;

    fn leaf(weight: u64, id: u32) -> Wide {
        Wide { weight: weight.into(), id }
    }

    fn parent(self, right: Wide, id: u32) -> Wide {
        Wide { weight: self.weight + right.weight, id }
    }

    fn id(self) -> u32 {
        self.id
    }
}

/// `rises` says whether a new tree passes its parent, and `yields` whether, during a removal, one
/// tree gives way to another.
fn run<T: Waiting>(
    weights: impl ExactSizeIterator<Item = u64>,
    rises: impl Fn(T, T) -> bool + Copy,
    yields: impl Fn(T, T) -> bool + Copy,
) -> Merges {
    let leaves = leaf_count(&weights);
    // Removing looks at a level below the last tree.
    let first_empty_level = (weights.len() + 1).next_power_of_two().max(2);
    let mut places = vec![T::ABSENT; 2 * first_empty_level];
    let mut heap = Heap { places: &mut places, len: 0, bottom: first_empty_level / 2 };
    let mut merges = Vec::with_capacity(weights.len());
    for (weight, id) in weights.zip(0..) {
        heap.insert(T::leaf(weight, id), rises);
    }
    for next in leaves + 1..2 * leaves {
        let (left, right) = (heap.remove(yields), heap.remove(yields));
        heap.insert(left.parent(right, next - 1), rises);
        merges.push([left.id(), right.id()]);
    }
    merges
}

/// The top is at 1, and the children of `n` at `2n` and `2n + 1`.
struct Heap<'a, T> {
    places: &'a mut [T],
    len: usize,
    /// Where a level begins that has no tree below it.
    bottom: usize,
}

impl<T: Waiting> Heap<'_, T> {
    #[inline(always)]
    fn insert(&mut self, tree: T, rises: impl Fn(T, T) -> bool) {
        self.len += 1;
        let mut hole = self.len;
        while hole > 1 && rises(tree, self.places[hole / 2]) {
            self.places[hole] = self.places[hole / 2];
            hole /= 2;
        }
        self.places[hole] = tree;
    }

    /// No processor can predict where the last tree comes to rest. So the way down always reaches
    /// the bottom, and comparisons only select the places that are written.
    #[inline(always)]
    fn remove(&mut self, yields: impl Fn(T, T) -> bool) -> T {
        let (top, last) =
            (self.places[1], std::mem::replace(&mut self.places[self.len], T::ABSENT));
        self.bottom >>= usize::from(self.len < self.bottom);
        self.len -= 1;
        // What belongs at `at` unless the last tree sinks on: that tree, or else the one that was there.
        let (mut at, mut resting, mut sinks) = (1, last, true);
        let (bottom, places) = (self.bottom, &mut *self.places);
        let [mut left, mut right] = places.as_chunks().0[at];
        while at < bottom {
            // With both children's children at hand, the next load need not wait for `at`.
            let [below_left, below_right] = &places.as_chunks().0.as_chunks().0[at];
            let goes_right = yields(left, right);
            let child = select_unpredictable(goes_right, right, left);
            [left, right] = *select_unpredictable(goes_right, below_right, below_left);
            sinks = (T::IS_ORDERED | sinks) & yields(last, child);
            places[at] = select_unpredictable(sinks, child, resting);
            resting = select_unpredictable(sinks, last, child);
            at = 2 * at + usize::from(goes_right);
        }
        places[at] = resting;
        top
    }
}
