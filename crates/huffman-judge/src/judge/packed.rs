//! The `.zip` or `.hzip` file that a program wrote for a text.

use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{Decoded, hzip};
use huffman_core::{Code, Counts, Options, TieRule, Tree};

use super::verdict::{Judgement, Verdict};

/// The handout's rule, and those of the course's own jars.
pub const ACCEPTED_RULES: [TieRule; 3] = [TieRule::Fifo, TieRule::Jar, TieRule::Java];

/// Judges a 0x0BC0 file.
pub fn judge_zip(file: &[u8], text: &[u8]) -> Judgement {
    let readings =
        ACCEPTED_RULES.map(|rule| (rule, zip::decompress(file, Ties::Only(rule), &options(text))));
    let mut flaws = readings.iter().map(|(rule, reading)| (rule, flaw(reading, text)));
    match flaws.find(|(_, flaw)| flaw.is_none()) {
        Some((&TieRule::Fifo, _))
            if zip::compress(text, TieRule::Fifo, &options(text))
                .is_ok_and(|ours| ours == file) =>
        {
            identical()
        }
        Some((rule, _)) => Judgement::new(
            Verdict::SameCode,
            format!("The file is the text under the {rule} tie rule."),
        ),
        None => {
            let flaw = flaw(&readings[0].1, text).unwrap_or_default();
            Judgement::new(
                Verdict::Invalid,
                format!("The file is not the text under any accepted tie rule: {flaw}."),
            )
        }
    }
}

/// Whether a file has the text's table and size, so that at most its ties are unusual.
pub fn is_shaped_like(file: &[u8], ours: &[u8]) -> bool {
    let code = |file| {
        zip::Header::read(file, &mut Vec::new()).ok().map(|header| header.code(TieRule::Jar))
    };
    file.len() == ours.len() && code(file).is_some() && code(file) == code(ours)
}

/// Judges an `.hzip` file.
pub fn judge_hzip(file: &[u8], text: &[u8]) -> Judgement {
    if let Some(flaw) = flaw(&hzip::decompress(file, &options(text)), text) {
        return Judgement::new(Verdict::Invalid, format!("The file is not the text: {flaw}."));
    }
    let header = hzip::Header::read(file, &mut Vec::new()).expect("the file has been decoded");
    let (counts, theirs) = (Counts::of(text), header.code());
    let code = |rule| Code::from_tree(&Tree::from_counts(&counts, rule));
    let cost = |code: &Code| code.cost(&counts).unwrap_or(0);
    if file == hzip::compress(text, &options(text)) {
        identical()
    } else if theirs.len() == 1 || ACCEPTED_RULES.iter().any(|&rule| code(rule) == *theirs) {
        Judgement::new(Verdict::SameCode, "The file is the text under an accepted tie rule.")
    } else {
        Judgement::of_cost(cost(theirs), cost(&code(TieRule::Java)))
    }
}

fn identical() -> Judgement {
    Judgement::new(Verdict::Identical, "The file has the reference's bytes.")
}

fn options(text: &[u8]) -> Options {
    Options::default().max_size(2 * text.len() as u64 + 1024)
}

fn flaw(reading: &huffman_core::Result<Decoded>, text: &[u8]) -> Option<String> {
    match reading {
        Ok(decoded) if decoded.text != text => Some("it decodes to another text".into()),
        Ok(decoded) => {
            (!decoded.warnings.is_empty()).then(|| "it goes on after its last code".into())
        }
        Err(error) => Some(error.to_string()),
    }
}
