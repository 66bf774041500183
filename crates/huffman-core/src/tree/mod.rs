//! Huffman trees, and ways to look at them.

mod build;
mod merge;

use std::fmt::{self, Write};

pub use build::{tree_ordered_by, weighted};
pub(crate) use merge::merge;

use crate::{Codeword, Symbol, symbol_name};

/// A binary tree with a symbol at each leaf. Going left is bit 0, and going right bit 1.
///
/// ```
/// use huffman_core::{Counts, TieRule, Tree};
///
/// let tree = Tree::from_counts_with_eof(&Counts::of(b"ab ab cab"), TieRule::Java);
/// let root = tree.root().unwrap();
/// assert_eq!(root.weight(), Some(10));
/// assert_eq!(root.left().unwrap().left().unwrap().symbol(), Some(32));
///
/// let codes: Vec<_> = tree.codes().map(|(symbol, code)| format!("{symbol}={code}")).collect();
/// assert_eq!(codes, ["32=00", "99=010", "256=011", "98=10", "97=11"]);
/// ```
// Invariants: no symbol is at two leaves, and no leaf is deeper than `Codeword::MAX_LEN`.
// A weighted tree has its `leaves` first, then its branches in order of merging, and a weight for
// each. A tree rebuilt from codes has neither, and its branches may lack a child.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    slots: Vec<Slot>,
    weights: Vec<u128>,
    leaves: u32,
    root: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
enum Slot {
    Leaf(Symbol),
    Branch([Option<u32>; 2]),
}

impl Tree {
    /// The top node, unless the tree has no symbols.
    pub fn root(&self) -> Option<Node<'_>> {
        self.root.map(|id| self.node(id))
    }

    /// Every node with its path from the root: a node, then its left subtree, then its right.
    pub fn walk(&self) -> impl Iterator<Item = (Node<'_>, Codeword)> {
        let mut stack = Vec::from_iter(self.root().map(|root| (root, Codeword::default())));
        std::iter::from_fn(move || {
            let (node, path) = stack.pop()?;
            for bit in [true, false] {
                if let Some(child) = node.child(bit) {
                    stack.push((child, path.then(bit).expect("no leaf is deeper than a codeword")));
                }
            }
            Some((node, path))
        })
    }

    /// Each symbol with its code, leaves from left to right.
    pub fn codes(&self) -> impl Iterator<Item = (Symbol, Codeword)> {
        self.walk().filter_map(|(node, path)| Some((node.symbol()?, path)))
    }

    /// The parent that each merge made, first to last. A tree without weights has none.
    pub fn merges(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        (self.leaves..self.weights.len() as u32).map(|id| self.node(id))
    }

    /// The trees in the queue after that many merges, in the order in which they will leave it.
    pub fn queue_after(&self, merges: usize) -> Vec<Node<'_>> {
        let made = (self.leaves as usize).saturating_add(merges);
        let waiting = self.merges().skip(merges).flat_map(|parent| [parent.left(), parent.right()]);
        waiting.chain([self.root()]).flatten().filter(|node| node.id() < made).collect()
    }

    /// The tree on its side, one node a line: the right subtree, the node, then the left subtree,
    /// with four spaces for each level. A node shows its weight, or `*` where that is unknown.
    ///
    /// ```
    /// use huffman_core::{Counts, TieRule, Tree};
    /// let tree = Tree::from_counts(&Counts::of(b"abb"), TieRule::Java);
    /// assert_eq!(tree.sideways(), "    2 b\n3\n    1 a\n");
    /// ```
    pub fn sideways(&self) -> String {
        let mut text = String::new();
        let mut stack = Vec::new();
        let (mut next, mut depth) = (self.root(), 0);
        loop {
            while let Some(node) = next {
                stack.push((node, depth));
                (next, depth) = (node.right(), depth + 1);
            }
            let Some((node, level)) = stack.pop() else { return text };
            writeln!(text, "{:indent$}{node}", "", indent = 4 * level)
                .expect("a String takes any text");
            (next, depth) = (node.left(), level + 1);
        }
    }

    /// The caller vouches that the symbols are distinct and the paths prefix-free.
    pub(crate) fn from_paths(paths: impl Iterator<Item = (Symbol, Codeword)>) -> Tree {
        const OPEN: Slot = Slot::Branch([None; 2]);
        let mut tree = Tree::default();
        for (symbol, path) in paths {
            if tree.root.is_none() {
                tree.root = Some(tree.add(OPEN));
            }
            let mut at = 0;
            for bit in path.bits() {
                let Slot::Branch(mut children) = tree.slots[at] else {
                    unreachable!("paths are prefix-free")
                };
                let child = *children[usize::from(bit)].get_or_insert_with(|| tree.add(OPEN));
                tree.slots[at] = Slot::Branch(children);
                at = child as usize;
            }
            tree.slots[at] = Slot::Leaf(symbol);
        }
        tree
    }

    fn add(&mut self, slot: Slot) -> u32 {
        let id = self.slots.len().try_into().expect("fewer than 2^32 nodes");
        self.slots.push(slot);
        id
    }

    fn node(&self, id: u32) -> Node<'_> {
        Node { tree: self, id }
    }
}

/// A place in a [`Tree`]. Displays as its weight and, at a leaf, its symbol's name.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    id: u32,
}

impl<'a> Node<'a> {
    /// A number from 0 up that no other node of the tree has.
    pub fn id(self) -> usize {
        self.id as usize
    }

    /// Whether the node holds a symbol.
    pub fn is_leaf(self) -> bool {
        self.symbol().is_some()
    }

    /// The symbol of a leaf.
    pub fn symbol(self) -> Option<Symbol> {
        match self.tree.slots[self.id()] {
            Slot::Leaf(symbol) => Some(symbol),
            Slot::Branch(_) => None,
        }
    }

    /// The sum of the counts at and below this node, unless the tree came from a bare code.
    pub fn weight(self) -> Option<u128> {
        self.tree.weights.get(self.id()).copied()
    }

    /// Where a bit leads, `true` for 1. In an incomplete tree a branch may have only one child.
    pub fn child(self, bit: bool) -> Option<Node<'a>> {
        match self.tree.slots[self.id()] {
            Slot::Leaf(_) => None,
            Slot::Branch(children) => children[usize::from(bit)].map(|id| self.tree.node(id)),
        }
    }

    /// Where bit 0 leads.
    pub fn left(self) -> Option<Node<'a>> {
        self.child(false)
    }

    /// Where bit 1 leads.
    pub fn right(self) -> Option<Node<'a>> {
        self.child(true)
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.weight(), self.symbol().map(symbol_name)) {
            (Some(weight), Some(name)) => write!(f, "{weight} {name}"),
            (Some(weight), None) => write!(f, "{weight}"),
            (None, Some(name)) => write!(f, "* {name}"),
            (None, None) => f.write_char('*'),
        }
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Node {} ({self})", self.id)
    }
}
