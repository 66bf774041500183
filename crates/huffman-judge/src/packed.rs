//! Files that hold a whole text: 0x0BC0, `.hzip`, and strings of 0 and 1.
//!
//! Each function needs a reference that has its text. Pass the result on to [`explain`](crate::explain).

use crate::cause::causes::Cause;
use crate::cause::search::Search;
use crate::judge::code::JudgedFile;
use crate::judge::finding::Finding;
use crate::judge::verdict::Judgement;
pub use crate::judge::zip::{ACCEPTED_RULES, has_the_table_and_size_of};
use crate::judge::{bit_string, hzip, zip};
use crate::key::text::Text;

/// Judges a 0x0BC0 file.
pub fn judge_zip(file: Vec<u8>, search: &Search) -> JudgedFile {
    judge_with_header(file, search, zip::judge)
}

/// Judges an `.hzip` file.
pub fn judge_hzip(file: Vec<u8>, search: &Search) -> JudgedFile {
    judge_with_header(file, search, |file, text, bytes| hzip::judge(file, text, bytes, search))
}

/// Judges a string of 0 and 1 whose ties and EOF are the student's to choose.
pub fn judge_bit_string(file: Vec<u8>, search: &Search) -> JudgedFile {
    judge(file, search, bit_string::judge)
}

fn judge_with_header(
    file: Vec<u8>,
    search: &Search,
    judge_format: impl FnOnce(&[u8], &Text, &[u8]) -> Finding,
) -> JudgedFile {
    judge(file, search, |file, text, bytes| match file {
        [] => Finding::invalid("The file is empty.").because(Cause::EmptyFile.into()),
        _ if search.reference.packed.as_deref() == Some(file) => {
            Finding::of(Judgement::identical())
        }
        _ => judge_format(file, text, bytes),
    })
}

/// `judge_format` gets the file, the text, and the text's bytes.
fn judge(
    file: Vec<u8>,
    search: &Search,
    judge_format: impl FnOnce(&[u8], &Text, &[u8]) -> Finding,
) -> JudgedFile {
    let Some(known) = &search.reference.text else {
        return JudgedFile::unreadable("there is no text to compare it with");
    };
    let Finding { judgement, code, fits, seen } = match known.text.to_vec() {
        Ok(bytes) => judge_format(&file, &known.text, &bytes),
        Err(error) => return JudgedFile::unreadable(format_args!("its text is gone ({error})")),
    };
    JudgedFile { bytes: Some(file), code, fits: Some(fits), seen, ..JudgedFile::absent(judgement) }
}
