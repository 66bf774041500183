//! Trees with weights.

use std::cmp::Ordering;
use std::str::FromStr;

use super::merge::{Merges, merge, merge_by};
use super::{Slot, Tree};
use crate::counts::present;
use crate::{Codeword, Error, Result, Symbol, TieRule};

impl Tree {
    /// Builds the tree for `counts`, in which the index is the symbol. Zero counts get no leaf.
    ///
    /// # Panics
    /// If the length of `counts` is too large for a [`Symbol`].
    pub fn from_counts(counts: &[u64], rule: TieRule) -> Tree {
        Self::of(&present(counts, false), rule)
    }

    /// As [`Tree::from_counts`], with a pseudo-EOF that enters last, with count 1.
    /// Its symbol is the length of `counts`.
    pub fn from_counts_with_eof(counts: &[u64], rule: TieRule) -> Tree {
        Self::of(&present(counts, true), rule)
    }

    /// Builds the tree for (symbol, weight) leaves that enter the queue in the given order.
    /// A leaf of weight 0 is a leaf like any other.
    ///
    /// # Errors
    /// [`Error::DuplicateSymbol`] or [`Error::CodeTooLong`].
    pub fn from_leaves(
        leaves: impl IntoIterator<Item = (Symbol, u64)>,
        rule: TieRule,
    ) -> Result<Tree> {
        tree_ordered_by(leaves, rule, Ord::cmp)
    }

    /// With positive weights, the weight of a tree grows with its height at least as fast as the
    /// Fibonacci numbers, so 96 bits of weight keep it under 140 levels.
    pub(crate) fn of(leaves: &[(Symbol, u64)], rule: TieRule) -> Tree {
        Self::grown(leaves, merge(leaves.iter().map(|leaf| leaf.1), rule))
    }

    fn grown(leaves: &[(Symbol, u64)], merges: Merges) -> Tree {
        let nodes = leaves.len() + merges.len();
        let (slots, weights) = (Vec::with_capacity(nodes), Vec::with_capacity(nodes));
        let mut tree = Tree { slots, weights, leaves: leaves.len() as u32, root: None };
        for &(symbol, weight) in leaves {
            tree.root = Some(tree.add_weighted(Slot::Leaf(symbol), weight.into()));
        }
        for children in merges {
            let weight = children.iter().map(|&child| tree.weights[child as usize]).sum();
            tree.root = Some(tree.add_weighted(Slot::Branch(children.map(Some)), weight));
        }
        tree
    }

    fn add_weighted(&mut self, slot: Slot, weight: u128) -> u32 {
        self.weights.push(weight);
        self.add(slot)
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

/// As [`Tree::from_leaves`], with the queue ordered by `compare`, like a Java `Comparator`.
///
/// # Errors
/// As [`Tree::from_leaves`].
pub fn tree_ordered_by(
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
    let tree = Tree::grown(&leaves, merge_by(leaves.iter().map(|leaf| leaf.1), rule, compare));
    if tree.height() > Codeword::MAX_LEN { Err(Error::CodeTooLong) } else { Ok(tree) }
}

/// A tree of this shape with these counts at its leaves, as if merged from the lightest branch up.
/// This shows how a code that came from elsewhere fits a text.
pub fn weighted(shape: &Tree, count: impl Fn(Symbol) -> u64) -> Tree {
    let mut nodes: Vec<_> = shape.walk().map(|(node, _)| node).collect();
    nodes.reverse();
    let mut weights = vec![0; shape.slots.len()];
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
    let (mut tree, mut new_ids) = (Tree::default(), vec![0; shape.slots.len()]);
    for node in nodes {
        let children = [node.left(), node.right()].map(|child| Some(new_ids[child?.id()]));
        let slot = node.symbol().map_or(Slot::Branch(children), Slot::Leaf);
        new_ids[node.id()] = tree.add_weighted(slot, weights[node.id()]);
        tree.leaves += u32::from(node.is_leaf());
    }
    tree.root = shape.root.map(|root| new_ids[root as usize]);
    tree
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
