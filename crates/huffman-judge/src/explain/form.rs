//! What a file shows by how it was written.

use huffman_core::format::code_file::{self, LineEnding, Listing};

use super::cause::Causes;
use crate::key::reference::Reference;

/// Differences that leave the code alone. `same_code` says that both list one code, and `mirrored`
/// that the student's 0 is the left.
pub fn causes(found: &Listing, reference: &Listing, same_code: bool, mirrored: bool) -> Causes {
    let symbols =
        |listing: &Listing| listing.entries.iter().map(|entry| entry.symbol).collect::<Vec<_>>();
    let codewords = || found.entries.iter().map(|entry| entry.codeword);
    let in_order = if same_code {
        symbols(found) == symbols(reference)
    } else {
        // Swapping the digits alone lists the leaves from right to left, and that is one mistake.
        codewords().is_sorted() || (mirrored && codewords().rev().is_sorted())
    };
    let (ours, theirs) = (&found.form, &reference.form);
    let differences = [
        ("line-endings", ours.line_endings != theirs.line_endings && !found.entries.is_empty()),
        ("entry-order", !in_order),
        ("whitespace", ours.spacing != theirs.spacing && (same_code || !ours.spacing.is_empty())),
        ("encoding", ours.encoding != theirs.encoding),
    ];
    differences
        .into_iter()
        .filter(|&(_, differs)| differs)
        .map(|(name, _)| Causes::named(name))
        .collect()
}

/// Whether the file is the start of the right one, which may end in the middle of a line.
pub fn is_cut_short(bytes: &[u8], reference: &Reference) -> bool {
    let right = code_file::to_string(&reference.code, LineEnding::Lf);
    let start: Vec<_> = bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
    start.contains(&b'\n') && right.trim_end().as_bytes().starts_with(&start)
}
