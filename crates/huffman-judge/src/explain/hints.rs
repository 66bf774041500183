//! Something to go on, for a code that no cause explains. No hint gives away a right code.

use huffman_core::{Code, Codeword, EOF, Node, Symbol, inspect, symbol_name};
use itertools::Itertools;

use crate::Reference;
use crate::symbols::{list, only_in};

/// Where a code has other bytes than its text.
#[derive(Clone, Default)]
pub struct StrayBytes {
    pub extra: Vec<Symbol>,
    pub missing: Vec<Symbol>,
}

impl StrayBytes {
    pub fn of(code: &Code, needed: &Code) -> StrayBytes {
        let bytes = |one, other| only_in(one, other).into_iter().filter(|&it| it < EOF).collect();
        StrayBytes { extra: bytes(code, needed), missing: bytes(needed, code) }
    }

    pub fn count(&self) -> usize {
        self.extra.len() + self.missing.len()
    }
}

pub fn for_code(code: &Code, reference: &Reference, strays: &StrayBytes) -> Vec<String> {
    let first = match strays.count() {
        0 => heavier_and_deeper(code, reference),
        // A bug can lose or add a byte or two as well.
        1..=2 => Some("The file may have been made from another text.".into()),
        _ => Some("The file was probably made from another text.".into()),
    };
    let listed = |what, bytes: &[Symbol]| {
        (!bytes.is_empty()).then(|| format!("These bytes {what}: {}.", list(bytes)))
    };
    let extra = listed("have a leaf and are not in the text", &strays.extra);
    let missing = listed("are in the text and have no leaf", &strays.missing);
    [first, extra, missing].into_iter().flatten().collect()
}

/// Two nodes that no run of Huffman's algorithm would place so. Leaves are easier to check.
fn heavier_and_deeper(code: &Code, reference: &Reference) -> Option<String> {
    if code.len() > EOF as usize + 1 {
        return None;
    }
    let text = &reference.text.as_ref()?.text;
    let tree = inspect::weighted(&code.to_tree(), |symbol| {
        u8::try_from(symbol).map_or(1, |byte| text.count(byte))
    });
    let is_whole = |node: &Node<'_>| node.is_leaf() || node.left().and(node.right()).is_some();
    let nodes = Vec::from_iter(tree.walk().filter(|(node, _)| is_whole(node)));
    let pairs = nodes.iter().cartesian_product(&nodes);
    let (deep, high) = pairs
        .filter(|(deep, high)| deep.1.len() > high.1.len() && deep.0.weight() > high.0.weight())
        .max_by_key(|(deep, high)| (deep.0.is_leaf() && high.0.is_leaf(), deep.0.weight()))?;
    let [deep, high] = [deep, high].map(described);
    Some(format!(
        "In a Huffman tree the heavier of two nodes never lies deeper, but here {deep} and {high}."
    ))
}

fn described((node, path): &(Node<'_>, Codeword)) -> String {
    let name = match node.symbol() {
        Some(symbol) => format!("the leaf {symbol} ({})", symbol_name(symbol)),
        None => format!("the subtree at {path}"),
    };
    format!("{name} has weight {} at depth {}", node.weight().unwrap_or(0), path.len())
}
