//! The one judge.

use huffman_core::Code;
use huffman_core::format::short::make_code;

use super::{bit_string, decoded, hzip, own, short, zip};
use crate::{CannotJudge, Cause, FileKind, JudgedFile, Reference, Rules, Search, Verdict};

/// The right code to show beside `file`. For a bit string it has an EOF only if the string shows one.
pub fn code_to_compare(kind: FileKind, rules: &Rules, search: &Search, file: &JudgedFile) -> Code {
    match (kind, &search.reference.text) {
        (FileKind::BitString, Some(known)) => {
            make_code(&known.text.counts(), bit_string::has_an_eof(file, &known.text))
        }
        (FileKind::Zip, Some(known)) => Code::from_counts(&known.text.counts(), rules.zip_rule()),
        _ => search.reference.code.clone(),
    }
}

/// Judges a file of any kind. Pass the result on to [`rule_on_all`](crate::rule_on_all).
/// Fails if the reference lacks a text that is needed, or a search for the file's code was given up.
pub fn judge(
    kind: FileKind<'_>,
    rules: &Rules,
    search: &Search,
    file: Vec<u8>,
) -> Result<JudgedFile, CannotJudge> {
    let reference = &search.reference;
    let known = reference.text.as_ref().map(|known| &known.text);
    let text = || known.ok_or(CannotJudge("there is no text to compare it with".into()));
    let judged = match kind {
        FileKind::Code => return Ok(JudgedFile::of_code(file, reference).sealed()),
        FileKind::Short { name, code } => short::judge(&file, name, code, known, rules.excusable()),
        FileKind::Zip | FileKind::Hzip if file.is_empty() => {
            JudgedFile::invalid("The file is empty.").because(Cause::EmptyFile.into())
        }
        FileKind::Zip => zip::judge(&file, text()?, reference.packed.as_deref(), rules)?,
        FileKind::Hzip => hzip::judge(&file, text()?, search),
        FileKind::BitString => bit_string::judge(&file, text()?)?,
        FileKind::Own { first_size } => {
            let alone = || CannotJudge("there is no smaller file to compare it with".into());
            own::judge(&file, first_size.ok_or_else(alone)?, &text()?.to_vec())?
        }
        FileKind::Decoded => JudgedFile::absent(decoded::judge(&file, &text()?.to_vec())),
    };
    let has_free_ties = matches!(kind, FileKind::Hzip | FileKind::BitString | FileKind::Own { .. });
    let fits = Some(judged.fits.unwrap_or_default());
    Ok(JudgedFile { bytes: Some(file), fits, has_free_ties, ..judged }.sealed())
}

/// What is wrong with the 0x0BC0 or `.hzip` file that `key` was given as, if it is not right for its text.
pub fn doubt_about_packed_key(
    kind: FileKind,
    key: &Reference,
) -> Result<Option<String>, CannotJudge> {
    let Some((file, known)) = key.packed.clone().zip(key.text.as_ref()) else { return Ok(None) };
    let search = Search::new(Reference::of_text(known.text.clone(), false));
    let judgement = judge(kind, &Rules::default(), &search, file)?.judgement;
    Ok((judgement.verdict > Verdict::Optimal).then_some(judgement.detail))
}
