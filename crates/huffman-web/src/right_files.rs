//! The files that the tools write for a text, under each assignment.

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short;
use huffman_core::{Code, Counts, Result};
use huffman_judge::{Assignment, Edition, FileKind};

use crate::dropped::Kind;

/// Whether its programs write files of this kind.
pub fn has(assignment: &Assignment, kind: Kind) -> bool {
    assignment.steps.iter().any(|&step| Kind::of_extension(assignment.extension(step)) == kind)
}

/// What `makecode` makes of the text.
pub fn code(assignment: &Assignment, text: &[u8]) -> Code {
    short::make_code(&Counts::of(text), assignment.has_eof)
}

/// The size of what its encoder writes. A bit string is no file.
pub fn encoded_bytes(assignment: &Assignment, text: &[u8]) -> Option<u64> {
    let file = (assignment.encoded != FileKind::BitString).then(|| encoded(assignment, text))?;
    Some(file.ok()?.len() as u64)
}

/// Its code file, or else what its encoder writes. A bit string is saved as a line.
pub fn file(assignment: &Assignment, kind: Kind, text: &[u8]) -> Result<Vec<u8>> {
    match kind {
        Kind::Code => Ok(code_file::to_string(&code(assignment, text), LineEnding::Lf).into()),
        Kind::BitString => Ok([encoded(assignment, text)?, "\n".into()].concat()),
        _ => encoded(assignment, text),
    }
}

fn encoded(assignment: &Assignment, text: &[u8]) -> Result<Vec<u8>> {
    Edition::accepted(assignment, &assignment.rules())[0].file(&code(assignment, text), text)
}
