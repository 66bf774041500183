//! Which files a program's decoder is given. Each choice is tried on the scored texts, and the one
//! under which most pass is then used for every text.

use huffman_core::format::short::BIT_ORDER;
use huffman_judge::{Assignment, Cause, Edition, JudgedFile, Step, Verdict};

use super::attempt::{Attempt, Blame, Tried};
use super::cases::Case;
use super::step_runner::{MAX_TIME_OUTS, StepRunner};
use crate::result::{FailureKind, Reason, ReasonKind};

#[derive(Clone, Copy)]
pub struct Decoder {
    own_files: OwnFiles,
    /// For each text on which it is not given its own encoder's file.
    edition: Edition,
    /// The files that it does best with, if the course does not have them, and the mistake that shows.
    mistaken: Option<(Edition, Cause)>,
}

/// Which files of its own encoder a decoder is given.
#[derive(Clone, Copy, PartialEq)]
enum OwnFiles {
    Never,
    Right,
    /// Wrong ones too, so that a mistake which both halves share is counted once.
    AnyCoding,
}

/// How many texts a decoder gets right, and how many at least nearly. More is better.
type Tally = (usize, usize);

impl Decoder {
    pub fn settle(runner: &mut StepRunner<'_>, scored: &[&Case]) -> Decoder {
        let candidates = Decoder::candidates(runner);
        let (mut best, mut best_tally) = (candidates[0], None);
        for candidate in candidates {
            if let Some(tally) = candidate.beats(best_tally, runner, scored) {
                (best, best_tally) = (candidate, Some(tally));
            }
        }
        for (edition, cause) in Edition::mistaken(runner.assignment()) {
            let other = Decoder { own_files: OwnFiles::Never, edition, mistaken: None };
            if let Some(tally) = other.beats(best_tally, runner, scored) {
                (best.mistaken, best_tally) = (Some((edition, cause)), Some(tally));
            }
        }
        best
    }

    /// Of two that do equally well, the earlier counts.
    fn candidates(runner: &StepRunner<'_>) -> Vec<Decoder> {
        let assignment = runner.assignment();
        let is_prescribed = assignment == &Assignment::BOSTON && runner.rules.ties.is_some();
        let own_files: &[_] = if assignment.has_code_file() || is_prescribed {
            &[OwnFiles::Never]
        } else if assignment.decodes_from_counts() {
            &[OwnFiles::AnyCoding]
        } else {
            &[OwnFiles::AnyCoding, OwnFiles::Right]
        };
        let editions = Edition::accepted(assignment, &runner.rules);
        let with_each_edition = |&own_files| {
            editions.iter().map(move |&edition| Decoder { own_files, edition, mistaken: None })
        };
        own_files.iter().flat_map(with_each_edition).collect()
    }

    /// Its tally, if that is better than `best`. Stops once it cannot beat `best`.
    fn beats(
        self,
        best: Option<Tally>,
        runner: &mut StepRunner<'_>,
        cases: &[&Case],
    ) -> Option<Tally> {
        let (mut right, mut nearly, mut time_outs) = (0, 0, 0);
        for (tried, case) in cases.iter().enumerate() {
            let left = cases.len() - tried;
            if Some((right + left, nearly + left)) <= best || time_outs == MAX_TIME_OUTS {
                break;
            }
            let Ok(attempt) = self.decode(runner, case) else { continue };
            right += usize::from(attempt.is_exact());
            nearly += usize::from(attempt.is_nearly_right());
            time_outs += usize::from(attempt.has_timed_out());
        }
        Some((right, nearly)).filter(|&tally| Some(tally) > best)
    }

    pub fn attempt(self, runner: &mut StepRunner<'_>, case: &Case) -> Tried {
        let mut attempt = self.decode(runner, case)?;
        if attempt.is_exact() {
            return Ok(attempt);
        }
        if let Some((edition, cause)) = self.mistaken {
            let file = edition.file(case.code(), &case.text)?;
            if runner.attempt(Step::Decode, case, &file).is_ok_and(|other| other.is_exact()) {
                attempt.blame = Blame::Shown(cause);
            }
        }
        if self.edition == Edition::BitString && attempt.has_run() && !is_repeatable(runner, case) {
            let why = "The program builds another tree in each run, so no bits can be kept for it to decompress.";
            return Err(Reason::new(ReasonKind::Undecided, why));
        }
        Ok(attempt)
    }

    /// What to tell the student of the files that were chosen.
    pub fn note(self) -> Option<String> {
        let other = BIT_ORDER.other();
        (self.edition == Edition::Short(other)).then(|| {
            format!("The decoder was given files that are packed {other}, as one edition of the course has them.")
        })
    }

    fn decode(self, runner: &mut StepRunner<'_>, case: &Case) -> Tried {
        let needs_own_file = self.edition == Edition::BitString;
        if self.own_files != OwnFiles::Never && runner.can_encode(case) {
            match runner.attempt(Step::Encode, case, &[]).map(|encoding| encoding.file) {
                Ok(JudgedFile { bytes: Some(own), judgement, is_a_coding, .. }) => {
                    if judgement.verdict <= Verdict::Optimal {
                        return runner.attempt(Step::Decode, case, &own);
                    } else if self.own_files == OwnFiles::AnyCoding && is_a_coding {
                        let doubt = "It was given the wrong file that encode wrote.";
                        let attempt = runner.attempt(Step::Decode, case, &own)?;
                        return Ok(attempt.with_either_half_at_fault(doubt));
                    }
                }
                Err(reason) if needs_own_file => return Err(reason),
                _ => {}
            }
        }
        if needs_own_file && runner.program.invocations[&Step::Decode].is_ok() {
            let why = "There is no string of 0 and 1 to decompress, since compress gives none.";
            let after = case.file_name(runner.assignment(), Step::Encode);
            let evidence = runner.evidence_against_encoder(case);
            return Attempt::skipped(evidence, FailureKind::NotFound, why, after);
        }
        runner.attempt(Step::Decode, case, &self.edition.file(case.code(), &case.text)?)
    }
}

/// Whether the encoder writes the same bits when it is run again.
fn is_repeatable(runner: &mut StepRunner<'_>, case: &Case) -> bool {
    let Ok(first) = runner.attempt(Step::Encode, case, &[]) else { return true };
    runner.run(Step::Encode, case, &[]).is_ok_and(|again| again.bytes == first.output.bytes)
}
