//! What is being looked at: a text, a code, or both.

use std::cmp::Reverse;

use huffman_core::format::short::give_lone_byte_a_bit;
use huffman_core::{Code, Counts, EOF, Node, Symbol, TieRule, Tree, inspect, symbol_name};
use itertools::Itertools;

/// A tree with its code, and the counts of a text if there is one.
#[derive(Default)]
pub struct Subject {
    /// What the page calls it.
    pub name: String,
    /// None if only a code was given.
    pub counts: Option<Counts>,
    /// The start of the text, which the page shows.
    pub head: Vec<u8>,
    /// With weights if there are counts.
    pub tree: Tree,
    pub code: Code,
    /// The symbol that ends a message, if one does.
    pub eof: Option<Symbol>,
    /// The name of the code file, unless the tree was built here.
    pub code_file: Option<String>,
    /// The size of the encoded file with its header, if a format is meant.
    pub file_bytes: Option<u64>,
    /// Bits for the page to decode step by step, in place of the text's own.
    pub other_bits: Option<Vec<bool>>,
    /// If the counts stand for shares, what those were multiplied by.
    pub factor: Option<u64>,
    /// What a student's program counted, which may be below 0.
    pub their_counts: Option<Vec<(Symbol, i64)>>,
}

impl Subject {
    /// The tree that Huffman's algorithm builds for a text with these counts.
    pub fn built(name: &str, counts: Counts, rule: TieRule, with_eof: bool) -> Subject {
        let build = if with_eof { Tree::from_counts_with_eof } else { Tree::from_counts };
        let tree = build(&counts, rule);
        let code = give_lone_byte_a_bit(Code::from_tree(&tree));
        let subject = Subject::of_code(name, code, with_eof.then_some(EOF), Some(counts));
        // The built tree knows its merges. But a lone byte has a bit, and so a branch above it.
        if subject.code.len() == 1 { subject } else { Subject { tree, ..subject } }
    }

    /// The tree of a code that came from elsewhere.
    pub fn of_code(name: &str, code: Code, eof: Option<Symbol>, counts: Option<Counts>) -> Subject {
        let (name, tree) = (name.into(), code.to_tree());
        let mut subject = Subject { name, counts, tree, code, eof, ..Subject::default() };
        if subject.counts.is_some() {
            subject.tree =
                inspect::weighted(&subject.tree, |symbol| subject.count(symbol).unwrap_or(0));
        }
        subject
    }

    /// What a picture gives as a node's weight.
    pub(crate) fn weight(&self, node: Node<'_>) -> Option<i128> {
        let Some(counts) = &self.their_counts else { return node.weight()?.try_into().ok() };
        match node.symbol() {
            Some(symbol) => counts.iter().find(|leaf| leaf.0 == symbol).map(|leaf| leaf.1.into()),
            None => children(node).map(|(_, child)| self.weight(child)).sum(),
        }
    }

    /// How often a symbol occurs in the message, if there is a text.
    pub(crate) fn count(&self, symbol: Symbol) -> Option<u64> {
        let in_text = self.counts.as_ref()?.get(symbol as usize).copied().unwrap_or(0);
        Some(if Some(symbol) == self.eof { 1 } else { in_text })
    }

    /// The symbols of the code and of the text, the commonest first.
    pub(crate) fn symbols(&self) -> Vec<Symbol> {
        let in_text = self.counts.iter().flat_map(Counts::present).map(|(byte, _)| byte.into());
        let symbols = self.code.iter().map(|(symbol, _)| symbol).chain(in_text);
        symbols.sorted_by_key(|&symbol| (Reverse(self.count(symbol)), symbol)).dedup().collect()
    }

    /// The length of the message, if there is a text and all of it has codes.
    pub fn bits(&self) -> Option<u64> {
        let eof = self.eof.and_then(|eof| self.code.get(eof)).map_or(0, |codeword| codeword.len());
        Some(self.code.cost(self.counts.as_ref()?)? as u64 + eof as u64)
    }

    pub(crate) fn label(&self, symbol: Symbol) -> String {
        label(symbol, self.eof)
    }

    /// A tree in the queue, by its first few leaves.
    pub(crate) fn leaves_label(&self, node: Node<'_>) -> String {
        const SHOWN: usize = 3;
        let (mut stack, mut leaves) = (vec![node], Vec::new());
        while let Some(node) = stack.pop() {
            leaves.extend(node.symbol());
            stack.extend([node.right(), node.left()].into_iter().flatten());
        }
        let shown = if leaves.len() > SHOWN + 1 { SHOWN } else { leaves.len() };
        let more = (shown < leaves.len()).then(|| format!("+{}", leaves.len() - shown));
        let names = leaves[..shown].iter().map(|&symbol| self.label(symbol)).chain(more).join(" ");
        if node.is_leaf() { names } else { format!("({names})") }
    }
}

pub fn label(symbol: Symbol, eof: Option<Symbol>) -> String {
    symbol_name(if Some(symbol) == eof { EOF } else { symbol })
}

/// Each with the bit that leads to it.
pub fn children(node: Node<'_>) -> impl Iterator<Item = (u8, Node<'_>)> {
    [(0, node.left()), (1, node.right())].into_iter().filter_map(|(bit, child)| Some((bit, child?)))
}
