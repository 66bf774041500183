//! The files that the tools write for a text, under each assignment.

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::{self};
use huffman_core::{Code, Counts, Result};
use huffman_judge::{Alignment, Assignment, Edition, Step};
use huffview::Subject;

use crate::dropped::Kind;

/// Whether its programs write files of this kind.
pub fn has(assignment: &Assignment, kind: Kind) -> bool {
    assignment.steps.iter().any(|&step| Kind::of_extension(assignment.extension(step)) == kind)
}

pub fn subject(assignment: &Assignment, name: &str, counts: Counts) -> Subject {
    Subject::built(name, counts, assignment.tie_rule, assignment.has_eof)
}

/// What `makecode` makes of the text.
pub fn code(assignment: &Assignment, text: &[u8]) -> Code {
    short::make_code(&Counts::of(text), assignment.has_eof)
}

/// The size of what its encoder writes. A bit string is no file.
pub fn encoded_bytes(assignment: &Assignment, text: &[u8]) -> Option<u64> {
    let kind = Kind::of_extension(assignment.extension(Step::Encode));
    let kind = Some(kind).filter(|&kind| kind != Kind::BitString)?;
    Some(file(assignment, kind, text).ok()?.len() as u64)
}

/// Any kind other than the four formats' gives the bit string, as a line.
pub fn file(assignment: &Assignment, kind: Kind, text: &[u8]) -> Result<Vec<u8>> {
    let code = code(assignment, text);
    let edition = match kind {
        Kind::Code => return Ok(code_file::to_string(&code, LineEnding::Lf).into()),
        Kind::Short => Edition::Short(short::BIT_ORDER),
        Kind::Zip => Edition::Zip(assignment.rules().zip_rule()),
        Kind::Hzip => Edition::Hzip(Alignment::Left),
        _ => {
            let (subject, mut bits) = (subject(assignment, "", Counts::of(text)), Vec::new());
            return huffview::bits::write(&subject, text, false, &mut bits).map(|()| bits);
        }
    };
    edition.file(&code, text)
}
