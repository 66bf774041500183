//! What a file shows by how it was written.

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::inspect::Listing;
use huffman_core::{Code, EOF};

use crate::{Cause, CauseSet, Reference};

/// Differences that leave the code alone. `same_code` says that both list one code, and `mirrored`
/// that the student's 0 is the left.
pub fn causes(found: &Listing, reference: &Listing, same_code: bool, mirrored: bool) -> CauseSet {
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
    let both_have_lines = !found.entries.is_empty() && !reference.entries.is_empty();
    let has_own_spacing = same_code || !ours.spacing.is_empty();
    let differences = [
        (Cause::LineEndings, ours.line_endings != theirs.line_endings && both_have_lines),
        (Cause::EntryOrder, !in_order),
        (Cause::Whitespace, ours.spacing != theirs.spacing && has_own_spacing),
        (Cause::Encoding, ours.encoding != theirs.encoding),
    ];
    differences.into_iter().filter_map(|(cause, differs)| differs.then_some(cause)).collect()
}

/// Whether the file is the start of the right one, which may end in the middle of a line.
pub fn is_cut_short(bytes: &[u8], reference: &Reference) -> bool {
    let right = code_file::to_string(&reference.code, LineEnding::Lf);
    let start: Vec<_> = bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
    start.contains(&b'\n') && right.trim_end().as_bytes().starts_with(&start)
}

/// The code of a file that has characters for numbers. Where digits alone make that doubtful,
/// they must be the text's.
pub fn as_characters(bytes: &[u8], reference: &Reference) -> Option<Code> {
    let mut listing = Listing::parse_characters(bytes)?;
    let right = &reference.code;
    // Java prints a question mark for a character that its encoding lacks, as the EOF is.
    if let Some(eof) = right.get(EOF) {
        let marks = listing.entries.iter_mut().filter(|entry| entry.symbol == u32::from(b'?'));
        let mut marks: Vec<_> = marks.collect();
        marks.sort_by_key(|entry| (entry.codeword == eof, entry.codeword.len()));
        if marks.len() > usize::from(right.get(b'?'.into()).is_some()) {
            marks.pop()?.symbol = EOF;
        }
    }
    let code = listing.to_code().ok()?;
    let known = code.iter().filter(|&(symbol, _)| right.get(symbol).is_some()).count();
    (2 * known > code.len()).then_some(code)
}
