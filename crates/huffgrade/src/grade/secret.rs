//! The secret message that a student may hand in for a bonus.

use std::io::Cursor;

use huffgrade_sites::{Candidates, Contents, Upload};
use huffman_core::format::code_file;
use huffman_judge::{
    Explanation, FileKind, JudgedFile, Judgement, Message, Rules, ShortFile, Verdict, rule_on,
};

use super::handed_in::{read, shorts_beside};
use crate::result::mark::{Points, Worth};
use crate::result::reason::Reason;
use crate::result::results::Row;

const CODE_NAME: &str = "secretmessage.code";
const SHORT_NAME: &str = "secretmessage.short";

/// Puts the message into the first row, and adds a row for any `bonus`.
pub fn add_to(rows: &mut Vec<Row>, contents: &Contents, key_names: &[String], bonus: Option<f64>) {
    let Candidates { best, others } = Candidates::among(&contents.files, CODE_NAME);
    let pair = best.into_iter().chain(others).find_map(|code| {
        Some((code, *shorts_beside(code, CODE_NAME, key_names, contents).first()?))
    });
    let (name, worth) = (SHORT_NAME.to_owned(), Worth::Bonus(Points(bonus.unwrap_or(0.0))));
    let row = match (pair.map(|(code, short)| decode(code, short)), contents.searched_all()) {
        (Some(Ok(message)), _) => {
            let file = JudgedFile::absent(tell(message, &mut rows[0]));
            Row::ruled(
                name,
                worth,
                &file,
                rule_on(&Rules::default(), &file, Explanation::default()),
            )
        }
        (Some(Err(reason)), _) => {
            rows[0].notes.push(reason.sentence.clone());
            Row::not_graded(name, worth, reason)
        }
        (None, Ok(search)) => Row::missing(
            name,
            worth,
            search,
            "No secretmessage.short was handed in beside its code file.",
        ),
        (None, Err(unopened)) => Row::not_graded(name, worth, unopened.into()),
    };
    rows.extend(bonus.map(|_| row));
}

/// The inner error is the student's.
fn decode(code: &Upload, short: &Upload) -> Result<anyhow::Result<Message>, Reason> {
    let name = short.shown();
    let code = read(code, FileKind::Code, None)?;
    let bytes = read(short, FileKind::Short { name: &name, code: None }, None)?;
    let open = || Ok(Box::new(Cursor::new(bytes.clone())) as _);
    let file = ShortFile { name, size: bytes.len() as u64, open: &open };
    let code = code_file::read_bytes(&code[..]).and_then(|whole| code_file::parse(&whole));
    Ok(code.map_err(Into::into).and_then(|code| file.message(&code)))
}

fn tell(message: anyhow::Result<Message>, first_row: &mut Row) -> Judgement {
    match message {
        Ok(Message { shown, is_sound }) => {
            first_row.secret_message = Some(shown);
            if is_sound {
                Judgement::new(Verdict::Identical, "The secret message decodes.")
            } else {
                Judgement::new(
                    Verdict::Invalid,
                    "The secret message is empty, or ends before its file does.",
                )
            }
        }
        Err(error) => {
            let note = format!("The secret message does not decode: {error:#}.");
            first_row.notes.push(note.clone());
            Judgement::new(Verdict::Invalid, note)
        }
    }
}
