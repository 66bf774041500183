//! The secret message that a student may hand in for a bonus.

use huffgrade_sites::{Candidates, Contents, Upload};
use huffman_judge::{Explanation, FileKind, JudgedFile, Rules, judge_message, rule_on};

use super::handed_in::{read, shorts_beside};
use crate::result::{Findings, Points, Reason, Worth};

const CODE_NAME: &str = "secretmessage.code";
const SHORT_NAME: &str = "secretmessage.short";

pub struct Secret {
    message: Option<String>,
    /// Why a message that was handed in cannot be shown.
    note: Option<String>,
    /// There if it earns a bonus.
    findings: Option<Findings>,
}

impl Secret {
    pub fn find(contents: &Contents, key_names: &[String], bonus: Option<f64>) -> Secret {
        let Candidates { best, others } = Candidates::among(&contents.files, CODE_NAME);
        let pair = best.into_iter().chain(others).find_map(|code| {
            Some((code, *shorts_beside(code, CODE_NAME, key_names, contents).first()?))
        });
        let findings = Findings::of(SHORT_NAME.into(), Worth::Bonus(Points(bonus.unwrap_or(0.0))));
        let (message, note, findings) = match pair.map(|(code, short)| decode(code, short)) {
            Some(Ok((file, message))) => {
                let note = message.is_none().then(|| file.judgement.detail.clone());
                let ruling = rule_on(&Rules::default(), &file, Explanation::default());
                (message, note, findings.ruled(Rules::default(), &file, ruling))
            }
            Some(Err(reason)) => (None, Some(reason.sentence.clone()), findings.unjudged(reason)),
            None => {
                let detail = "No secretmessage.short was handed in beside its code file.";
                let search = contents.complete_search().map_err(Reason::from);
                (None, None, findings.not_found(search, detail))
            }
        };
        Secret { message, note, findings: bonus.map(|_| findings) }
    }

    /// Puts the message with the first file, and adds a file for any bonus.
    pub fn add_to(self, files: &mut Vec<Findings>) {
        files[0].notes.extend(self.note);
        files[0].secret_message = self.message;
        files.extend(self.findings);
    }
}

fn decode(code: &Upload, short: &Upload) -> Result<(JudgedFile, Option<String>), Reason> {
    let code = read(code, FileKind::Code, None)?;
    let short = read(short, FileKind::Short { name: SHORT_NAME, code: None }, None)?;
    Ok(judge_message(&code, &short))
}
