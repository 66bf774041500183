//! Decoding bit by bit, as a walk down the tree.

use huffman_core::Node;
use serde::Serialize;

use crate::subject::Subject;

/// More than anyone steps through.
const MAX_BITS: usize = 2000;

/// For the script, which describes this type again.
#[derive(Serialize)]
pub struct Walk {
    /// Those that are read.
    bits: String,
    /// The node that each of them leads to.
    nodes: Vec<usize>,
    /// What is said after the last.
    ending: &'static str,
}

impl Walk {
    pub fn of(subject: &Subject, bits: impl Iterator<Item = bool>) -> Walk {
        let mut walk = Walk { bits: String::new(), nodes: Vec::new(), ending: "" };
        if let Some(root) = subject.tree.root().filter(|root| !root.is_leaf()) {
            walk.ending = walk.follow(subject, root, bits);
        }
        walk
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Returns why it stopped.
    fn follow(
        &mut self,
        subject: &Subject,
        root: Node<'_>,
        bits: impl Iterator<Item = bool>,
    ) -> &'static str {
        let mut at = root;
        for bit in bits {
            if self.len() == MAX_BITS {
                return "The walk shows no more than this.";
            }
            let Some(next) = at.child(bit) else {
                return "The next bit leads out of the tree.";
            };
            self.bits.push(if bit { '1' } else { '0' });
            self.nodes.push(next.id());
            if next.is_leaf() && next.symbol() == subject.eof {
                return "";
            }
            at = if next.is_leaf() { root } else { next };
        }
        if at.id() == root.id() { "No bit is left." } else { "The bits end before a leaf." }
    }
}

/// What is said when `bit` leads to `node`.
pub fn arrival(subject: &Subject, node: Node<'_>, bit: bool) -> String {
    let bit = u8::from(bit);
    match node.symbol() {
        None => format!("{bit} leads to a branch, so read on."),
        eof if eof == subject.eof => format!("{bit} leads to the EOF, so the message ends."),
        Some(symbol) => format!(
            "{bit} leads to the leaf {}. Write it, and go back to the root.",
            subject.label(symbol)
        ),
    }
}
