//! Differences in how a file was written that leave its code alone.

use huffman_core::format::code_file::Listing;

use crate::cause::Cause;

/// `same_code` says that both list one code. `mirrored` says that the student's 0 is the left.
pub fn causes(found: &Listing, reference: &Listing, same_code: bool, mirrored: bool) -> Vec<Cause> {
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
        (Cause::LineEndings, ours.line_endings != theirs.line_endings && !found.entries.is_empty()),
        (Cause::EntryOrder, !in_order),
        (
            Cause::Whitespace,
            ours.spacing != theirs.spacing && (same_code || !ours.spacing.is_empty()),
        ),
        (Cause::Encoding, ours.encoding != theirs.encoding),
    ];
    differences.into_iter().filter(|&(_, differs)| differs).map(|(cause, _)| cause).collect()
}
