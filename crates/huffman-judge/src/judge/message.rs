//! A secret message: a `.short` file whose text is not known, with its `.code` file.

use huffman_core::format::code_file;

use super::short::ShortFile;
use crate::{JudgedFile, Message, Verdict};

/// Judges whether `short` decodes with `code`, and gives the start of its text if it does.
pub fn judge_message(name: &str, code: &[u8], short: &[u8]) -> (JudgedFile, Option<String>) {
    let file = ShortFile { name, bytes: short };
    let code = code_file::read_bytes(code).and_then(|whole| code_file::parse(&whole));
    let (judged, shown) = match code.map_err(Into::into).and_then(|code| file.message(&code)) {
        Ok(Message { shown, is_sound: true }) => {
            (JudgedFile::of(Verdict::Identical, "The secret message decodes."), Some(shown))
        }
        Ok(Message { shown, .. }) => (
            JudgedFile::invalid(
                "The secret message is empty, or its file is damaged or of another code.",
            ),
            Some(shown),
        ),
        Err(error) => {
            (JudgedFile::invalid(format!("The secret message does not decode: {error:#}.")), None)
        }
    };
    (judged.sealed(), shown)
}
