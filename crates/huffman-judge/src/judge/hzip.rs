//! The `.hzip` file. It lists its code, so any optimal one will do.

use huffman_core::format::{Report, hzip};
use huffman_core::inspect::HzipHeader;
use huffman_core::{Code, Counts, Doubt, Error, Options};

use super::payload::{bits_of, departure};
use crate::cause::fits::{Fits, without_redundant};
use crate::{ACCEPTED_RULES, Cause, JudgedFile, Judgement, Search, Text, Verdict, causes_of_copy};

/// The number of symbols follows the text's length, which is a `long`.
const COUNT_OFFSET: usize = 8;

pub fn judge(file: &[u8], text: &Text, search: &Search) -> JudgedFile {
    let judged = judge_as_it_is(file, text, search);
    let is_unreadable = judged.code.is_none() && judged.is_wrong();
    is_unreadable.then(|| with_count_as_byte(file, text, search)).flatten().unwrap_or(judged)
}

/// A file that holds the text once its number of symbols is widened to four bytes.
fn with_count_as_byte(file: &[u8], text: &Text, search: &Search) -> Option<JudgedFile> {
    let (start, rest) = if text.size() > 0 { file.split_at_checked(COUNT_OFFSET) } else { None }?;
    let mended = judge_as_it_is(&[start, &[0; 3], rest].concat(), text, search);
    let detail =
        "The file holds the text, but its number of symbols has one byte in place of four.";
    let judged = JudgedFile { seen: Cause::CountAsByte.into(), ..JudgedFile::invalid(detail) };
    match mended.judgement.verdict {
        verdict if verdict <= Verdict::Optimal => Some(judged.because(Cause::CountAsByte.into())),
        Verdict::Suboptimal => Some(judged),
        _ => None,
    }
}

fn judge_as_it_is(file: &[u8], text: &Text, search: &Search) -> JudgedFile {
    let bytes = &text.to_vec()[..];
    let ours = || hzip::compress(bytes, &Options::default());
    if search.reference.packed.as_deref().map_or_else(|| file == ours(), |key| file == key) {
        return JudgedFile { is_a_coding: true, ..JudgedFile::absent(Judgement::identical()) };
    }
    let header = match HzipHeader::read(file) {
        Ok(header) => header,
        Err(error) => return JudgedFile::invalid(format!("The file is not the text: {error}.")),
    };
    if is_followed_by_another(file, &header, bytes) {
        return JudgedFile::invalid("The file is not the text: it is two files, joined.");
    }
    let judged = match decode(file, bytes) {
        Ok(decoded) if decoded == bytes => judge_code(header.code(), text, search),
        decoded => {
            let (start, payload) = file.split_at(header.size() as usize);
            let flaw = match departure(&bits_of(payload, hzip::BIT_ORDER), header.code(), bytes) {
                Some(departure) => departure.in_words(bytes),
                None if header.text_length() != bytes.len() as u64 => format!(
                    "its header gives the length {}, and the text has {} bytes",
                    header.text_length(),
                    bytes.len()
                ),
                None => decoded.clone().err().unwrap_or("it decodes to another text".into()),
            };
            let judged = JudgedFile::invalid(format!("The file is not the text: {flaw}."));
            let reversed =
                start.iter().copied().chain(payload.iter().map(|byte| byte.reverse_bits()));
            if decode(&Vec::from_iter(reversed), bytes).is_ok_and(|decoded| decoded == bytes) {
                judged.because(Cause::BitsReversed.into())
            } else if let Some(causes) =
                decoded.ok().and_then(|decoded| causes_of_copy(text, &decoded))
            {
                JudgedFile { seen: causes, ..judged }.because(causes)
            } else {
                return judged;
            }
        }
    };
    JudgedFile { code: Some(header.code().clone()), is_a_coding: true, ..judged }
}

/// Our reader takes joined files, and the assignment's do not.
fn is_followed_by_another(file: &[u8], header: &HzipHeader, expected: &[u8]) -> bool {
    let Ok(decoded) = decode(file, expected) else { return false };
    let own_text = &decoded[..decoded.len().min(header.text_length() as usize)];
    let own_bits = header.code().cost(&Counts::of(own_text)).unwrap_or(0);
    u128::from(header.size()) + own_bits.div_ceil(8) < file.len() as u128
}

/// The error is what is wrong with the file.
fn decode(file: &[u8], expected: &[u8]) -> Result<Vec<u8>, String> {
    let options = Options::default().max_size(2 * expected.len() as u64 + 1024);
    let mut text = Vec::new();
    match hzip::decompress_stream(file, &mut text, &options) {
        // The handout does not say what fills the last byte.
        Ok(Report { padding_bytes: 0, .. }) | Err(Error::Doubtful(Doubt::Filling)) => Ok(text),
        Ok(_) | Err(Error::Doubtful(_)) => Err("it goes on after its last code".into()),
        Err(error) => Err(error.to_string()),
    }
}

fn judge_code(code: &Code, text: &Text, search: &Search) -> JudgedFile {
    let counts = text.counts();
    if code.len() == 1
        || ACCEPTED_RULES.iter().any(|&rule| Code::from_counts(&counts, rule) == *code)
    {
        let detail = "The file is the text under an accepted tie rule.";
        return JudgedFile::of(Verdict::SameCode, detail);
    }
    let judged = JudgedFile::absent(Judgement::of_code(code, &counts));
    if judged.judgement.verdict == Verdict::Optimal {
        return judged.because(Cause::OtherTies.into());
    }
    // These change only the ties, which are free here.
    let harmless = Cause::Mirrored | Cause::FifoTies | Cause::HashOrder | Cause::IntegerIdentity;
    let fits = search.fits_from_text(code);
    let harmful = fits.cause_sets.iter().map(|&causes| causes - harmless);
    judged.fitted_by(Fits { cause_sets: without_redundant(harmful.collect()), ..fits })
}
