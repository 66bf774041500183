//! Huffman's algorithm: the one place where trees are built from weights.

use std::cmp::Ordering;

use super::queue::{Queue, Waiting};
use super::{Slot, TieRule, Tree};
use crate::{Codeword, Error, Result, Symbol};

impl Tree {
    /// Builds the tree for `counts`, in which the index is the symbol. Zero counts get no leaf.
    ///
    /// # Panics
    /// If the length of `counts` is too large for a [`Symbol`].
    pub fn from_counts(counts: &[u64], rule: TieRule) -> Tree {
        Self::merge(present(counts), rule, Ord::cmp)
    }

    /// As [`Tree::from_counts`], with a pseudo-EOF that enters last, with count 1.
    /// Its symbol is the length of `counts`.
    pub fn from_counts_with_eof(counts: &[u64], rule: TieRule) -> Tree {
        Self::merge(present(counts).chain([(symbol_limit(counts), 1)]), rule, Ord::cmp)
    }

    /// Builds the tree for (symbol, weight) leaves that enter the queue in the given order.
    /// A leaf of weight 0 is a leaf like any other.
    pub fn from_leaves(
        leaves: impl IntoIterator<Item = (Symbol, u64)>,
        rule: TieRule,
    ) -> Result<Tree> {
        Self::from_leaves_by(leaves, rule, Ord::cmp)
    }

    /// As [`Tree::from_leaves`], with the queue ordered by `compare`, like a Java `Comparator`.
    pub fn from_leaves_by(
        leaves: impl IntoIterator<Item = (Symbol, u64)>,
        rule: TieRule,
        compare: impl Fn(&u128, &u128) -> Ordering,
    ) -> Result<Tree> {
        let leaves: Vec<_> = leaves.into_iter().collect();
        let mut symbols: Vec<_> = leaves.iter().map(|&(symbol, _)| symbol).collect();
        symbols.sort_unstable();
        if let Some(pair) = symbols.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::DuplicateSymbol { symbol: pair[0] });
        }
        let tree = Self::merge(leaves.into_iter(), rule, compare);
        if tree.height() > Codeword::MAX_LEN { Err(Error::CodeTooLong) } else { Ok(tree) }
    }

    /// The same shape with these counts at its leaves, as if merged from the lightest branch up.
    /// This shows how a code that came from elsewhere fits a text.
    pub fn weighted(&self, count: impl Fn(Symbol) -> u64) -> Tree {
        let mut nodes: Vec<_> = self.walk().map(|(node, _)| node).collect();
        nodes.reverse();
        let mut weights = vec![0; self.slots.len()];
        for node in &nodes {
            let below = [node.left(), node.right()]
                .into_iter()
                .flatten()
                .map(|child| weights[child.id()])
                .sum();
            weights[node.id()] = node.symbol().map_or(below, |symbol| count(symbol).into());
        }
        // The sort is stable, so a branch still comes after a child that weighs as much.
        nodes.sort_by_key(|node| (!node.is_leaf(), weights[node.id()]));
        let (mut tree, mut new_ids) = (Tree::default(), vec![0; self.slots.len()]);
        for node in nodes {
            let children = [node.left(), node.right()].map(|child| Some(new_ids[child?.id()]));
            let slot = node.symbol().map_or(Slot::Branch(children), Slot::Leaf);
            new_ids[node.id()] = tree.add_weighted(slot, weights[node.id()]).id;
            tree.leaves += u32::from(node.is_leaf());
        }
        tree.root = self.root.map(|root| new_ids[root as usize]);
        tree
    }

    /// With positive weights, the weight of a tree grows with its height at least as fast as the
    /// Fibonacci numbers, so 96 bits of weight keep it under 140 levels.
    fn merge(
        leaves: impl Iterator<Item = (Symbol, u64)>,
        rule: TieRule,
        compare: impl Fn(&u128, &u128) -> Ordering,
    ) -> Tree {
        let mut tree = Tree::default();
        let mut queue = Queue::new(rule, compare);
        for (symbol, weight) in leaves {
            queue.insert(tree.add_weighted(Slot::Leaf(symbol), weight.into()));
        }
        tree.leaves = tree.slots.len() as u32;
        while let Some(left) = queue.remove() {
            let Some(right) = queue.remove() else {
                tree.root = Some(left.id);
                break;
            };
            let parent = Slot::Branch([Some(left.id), Some(right.id)]);
            queue.insert(tree.add_weighted(parent, left.weight + right.weight));
        }
        tree
    }

    fn add_weighted(&mut self, slot: Slot, weight: u128) -> Waiting {
        self.weights.push(weight);
        Waiting { weight, id: self.add(slot) }
    }

    /// Only for merged trees, where children come before their parent.
    fn height(&self) -> usize {
        let mut heights: Vec<usize> = Vec::with_capacity(self.slots.len());
        for slot in &self.slots {
            heights.push(match slot {
                Slot::Leaf(_) => 0,
                Slot::Branch(ids) => {
                    ids.iter().flatten().map(|&id| heights[id as usize] + 1).max().unwrap_or(0)
                }
            });
        }
        heights.last().copied().unwrap_or(0)
    }
}

fn present(counts: &[u64]) -> impl Iterator<Item = (Symbol, u64)> + '_ {
    (0..symbol_limit(counts)).zip(counts.iter().copied()).filter(|&(_, count)| count > 0)
}

fn symbol_limit(counts: &[u64]) -> Symbol {
    counts.len().try_into().expect("fewer than 2^32 counts")
}
