//! Reading the files that a student handed in. Whatever goes wrong here is an reason.

use std::path::Path;

use huffgrade_sites::names::{best_match, folded};
use huffgrade_sites::{Candidates, Contents, Upload};
use huffman_core::format::code_file;
use huffman_judge::{FileKind, Reference};

use crate::result::Reason;

/// No file this small is refused for its size. Past it, one must be in proportion to its text.
const ALWAYS_READ_PACKED_BYTES: u64 = 1 << 20;
const ALWAYS_READ_SHORT_BYTES: u64 = 64 << 20;

/// A file that is for the text of `reference`, if it is for a known one.
pub fn read(
    upload: &Upload,
    kind: FileKind<'_>,
    reference: Option<&Reference>,
) -> Result<Vec<u8>, Reason> {
    let unreadable = |why: String| Reason::unreadable(&upload.shown(), why);
    let head =
        |most| upload.node.head(most).map_err(|error| unreadable(huffman_cli::in_words(&error)));
    let text = reference.and_then(|reference| reference.text.as_ref());
    let text_bytes = text.map_or(0, |known| known.text.size());
    let most = match kind {
        // Its start is enough to show that a longer file is no code file.
        FileKind::Code => return head(code_file::MAX_BYTES as u64 + 1),
        FileKind::Short { .. } => ALWAYS_READ_SHORT_BYTES.max(text_bytes.saturating_mul(4)),
        // Even the codes of a max-heap stay below this.
        _ => ALWAYS_READ_PACKED_BYTES.max(text_bytes.saturating_mul(16)),
    };
    match upload.node.size() {
        size if size > most => Err(unreadable(format!("at {size} bytes it is too large to check"))),
        _ => head(most + 1),
    }
}

/// The `.short` files that go with `code`, which was taken for `name`. `all_names` are the key's.
pub fn shorts_beside<'c>(
    code: &Upload,
    name: &str,
    all_names: &[String],
    contents: &'c Contents,
) -> Vec<&'c Upload> {
    let short_name = |name: &str| folded(&Path::new(name).with_extension("short"));
    let (wanted, all) =
        (short_name(name), Vec::from_iter(all_names.iter().map(|name| short_name(name))));
    let is_for_another = |file: &Upload| {
        best_match(&folded(&file.path), &all).is_some_and(|at| all[at].len() > wanted.len())
    };
    let beside = contents.files.iter().filter(|file| file.path.parent() == code.path.parent());
    Candidates::among(beside.filter(|file| !is_for_another(file)), &wanted).best
}
