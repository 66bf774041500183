//! The merges that build a tree.

use huffman_core::Node;
use itertools::Itertools;

use crate::subject::Subject;

/// The queue at the start and after each merge.
pub fn render(subject: &Subject) -> String {
    let named = |node| entry(subject, node);
    let queue = |merges| subject.tree.queue_after(merges).into_iter().map(named).join("  ");
    let mut text = format!("start\n  queue: {}\n", queue(0));
    for (parent, merges) in subject.tree.merges().zip(1..) {
        text +=
            &format!("merge {merges}: {}\n  queue: {}\n", merge(subject, parent), queue(merges));
    }
    text
}

/// What one merge did, as a sum.
pub(crate) fn merge(subject: &Subject, parent: Node<'_>) -> String {
    let [left, right] = [parent.left(), parent.right()]
        .map(|child| child.map_or("nothing".into(), |child| entry(subject, child)));
    format!("{left} + {right} = {}", parent.weight().unwrap_or(0))
}

fn entry(subject: &Subject, node: Node<'_>) -> String {
    format!("{}:{}", subject.leaves_label(node), node.weight().unwrap_or(0))
}
