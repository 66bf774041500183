//! Something to go on, for a code that no cause explains. No hint gives away a right code.

use huffman_core::{Code, Codeword, EOF, Node, symbol_name};

use crate::Reference;
use crate::symbols::{list, only_in};

pub const MISSING_BYTES: &str = "These bytes are in the text and have no leaf";
pub const FROM_ANOTHER_TEXT: &str = "made from another text.";

pub fn for_code(code: &Code, reference: &Reference) -> Vec<String> {
    let needed = reference.needed();
    let bytes_only_in = |one, other| {
        let bytes = Vec::from_iter(only_in(one, other).into_iter().filter(|&symbol| symbol < EOF));
        (!bytes.is_empty()).then(|| list(&bytes))
    };
    let mut hints = Vec::new();
    if let Some(bytes) = bytes_only_in(code, needed) {
        hints.push(format!("These bytes have a leaf and are not in the text: {bytes}."));
    }
    if let Some(bytes) = bytes_only_in(needed, code) {
        hints.push(format!("{MISSING_BYTES}: {bytes}."));
    }
    let strays = [only_in(code, needed), only_in(needed, code)].concat();
    match strays.iter().filter(|&&symbol| symbol < EOF).count() {
        0 => hints.extend(heavier_and_deeper(code, reference)),
        // A bug can lose or add a byte or two as well.
        1..=2 => hints.insert(0, format!("The file may have been {FROM_ANOTHER_TEXT}")),
        _ => hints.insert(0, format!("The file was probably {FROM_ANOTHER_TEXT}")),
    }
    hints
}

/// Two nodes that no run of Huffman's algorithm would place so. Leaves are easier to check.
fn heavier_and_deeper(code: &Code, reference: &Reference) -> Option<String> {
    let text = &reference.text.as_ref().filter(|_| code.len() <= EOF as usize + 1)?.text;
    let tree =
        code.to_tree().weighted(|symbol| u8::try_from(symbol).map_or(1, |byte| text.count(byte)));
    let nodes: Vec<_> = tree
        .walk()
        .filter(|(node, _)| node.is_leaf() || node.left().and(node.right()).is_some())
        .collect();
    let pairs = nodes.iter().flat_map(|deep| nodes.iter().map(move |high| (deep, high)));
    let (deep, high) = pairs
        .filter(|(deep, high)| deep.1.len() > high.1.len() && deep.0.weight() > high.0.weight())
        .max_by_key(|(deep, high)| (deep.0.is_leaf() && high.0.is_leaf(), deep.0.weight()))?;
    Some(format!(
        "In a Huffman tree the heavier of two nodes never lies deeper, but here {} and {}.",
        described(deep),
        described(high)
    ))
}

fn described((node, path): &(Node<'_>, Codeword)) -> String {
    let name = match node.symbol() {
        Some(symbol) => format!("the leaf {symbol} ({})", symbol_name(symbol)),
        None => format!("the subtree at {path}"),
    };
    format!("{name} has weight {} at depth {}", node.weight().unwrap_or(0), path.len())
}
