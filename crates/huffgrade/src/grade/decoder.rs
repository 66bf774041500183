//! Which files a program's decoder is given. Each choice is tried on the scored texts, and the one
//! under which most pass is then used for every text.

use anyhow::Result;
use huffman_core::format::short::BIT_ORDER;
use huffman_judge::{Assignment, Cause, Edition, Step, Verdict};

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
#[derive(Clone, Copy)]
enum OwnFiles {
    Never,
    Right,
    /// Wrong ones too, so that a mistake which both halves share is counted once.
    AnyCoding,
}

struct OwnFile {
    bytes: Vec<u8>,
    is_right: bool,
}

/// How many texts a decoder gets right, and how many at least nearly. More is better.
type Tally = (usize, usize);

impl Decoder {
    pub fn settle(runner: &mut StepRunner<'_>, scored: &[&Case]) -> Result<Decoder> {
        let candidates = Decoder::candidates(runner);
        let (mut best, mut best_tally) = (candidates[0], None);
        for candidate in candidates {
            if let Some(tally) = candidate.beats(best_tally, runner, scored)? {
                (best, best_tally) = (candidate, Some(tally));
            }
        }
        for (edition, cause) in Edition::mistaken(runner.assignment()) {
            let other = Decoder { own_files: OwnFiles::Never, edition, mistaken: None };
            if let Some(tally) = other.beats(best_tally, runner, scored)? {
                (best.mistaken, best_tally) = (Some((edition, cause)), Some(tally));
            }
        }
        Ok(best)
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
    ) -> Result<Option<Tally>> {
        let (mut right, mut nearly, mut time_outs) = (0, 0, 0);
        for (tried, case) in cases.iter().enumerate() {
            let left = cases.len() - tried;
            if Some((right + left, nearly + left)) <= best || time_outs == MAX_TIME_OUTS {
                break;
            }
            let Ok(attempt) = self.decode(runner, case)? else { continue };
            right += usize::from(attempt.is_exact());
            nearly += usize::from(attempt.is_nearly_right());
            time_outs += usize::from(attempt.has_timed_out());
        }
        Ok(Some((right, nearly)).filter(|&tally| Some(tally) > best))
    }

    pub fn attempt(self, runner: &mut StepRunner<'_>, case: &Case) -> Result<Tried> {
        let mut attempt = match self.decode(runner, case)? {
            Ok(attempt) if !attempt.is_exact() => attempt,
            settled => return Ok(settled),
        };
        if let Some((edition, cause)) = self.mistaken {
            let other =
                runner.attempt(Step::Decode, case, &edition.file(case.code(), &case.text)?)?;
            if other.is_ok_and(|other| other.is_exact()) {
                attempt.blame = Blame::Shown(cause);
            }
        }
        if self.edition == Edition::BitString && attempt.has_run() && !is_repeatable(runner, case)?
        {
            let why = "The program builds another tree in each run, so no bits can be kept for it to decompress.";
            return Ok(Err(Reason::new(ReasonKind::Undecided, why)));
        }
        Ok(Ok(attempt))
    }

    /// What to tell the student of the files that were chosen.
    pub fn note(self) -> Option<String> {
        let other = BIT_ORDER.other();
        (self.edition == Edition::Short(other)).then(|| {
            format!("The decoder was given files that are packed {other}, as one edition of the course has them.")
        })
    }

    fn decode(self, runner: &mut StepRunner<'_>, case: &Case) -> Result<Tried> {
        let can_decode = runner.program.invocations[&Step::Decode].is_ok();
        let file = match self.own_file(runner, case)? {
            Ok(Some(OwnFile { bytes: own, is_right: false })) => {
                let doubt = "It was given the wrong file that encode wrote.";
                let tried = runner.attempt(Step::Decode, case, &own)?;
                return Ok(tried.map(|attempt| attempt.with_either_half_at_fault(doubt)));
            }
            Ok(Some(own)) => own.bytes,
            Ok(None) if self.edition == Edition::BitString && can_decode => {
                let why = "There is no string of 0 and 1 to decompress, since compress gives none.";
                let after = case.file_name(runner.assignment(), Step::Encode);
                let evidence = runner.evidence_against_encoder(case)?;
                return Ok(Attempt::skipped(evidence, FailureKind::NotFound, why, after));
            }
            Err(reason) if self.edition == Edition::BitString => return Ok(Err(reason)),
            _ => self.edition.file(case.code(), &case.text)?,
        };
        runner.attempt(Step::Decode, case, &file)
    }

    fn own_file(
        self,
        runner: &mut StepRunner<'_>,
        case: &Case,
    ) -> Result<Result<Option<OwnFile>, Reason>> {
        if matches!(self.own_files, OwnFiles::Never) || !runner.can_encode(case) {
            return Ok(Ok(None));
        }
        Ok(runner.attempt(Step::Encode, case, &[])?.map(|Attempt { file, .. }| {
            let is_right = file.judgement.verdict <= Verdict::Optimal;
            let will_do =
                is_right || (matches!(self.own_files, OwnFiles::AnyCoding) && file.is_a_coding);
            Some(OwnFile { bytes: file.bytes.filter(|_| will_do)?, is_right })
        }))
    }
}

/// Whether the encoder writes the same bits when it is run again.
fn is_repeatable(runner: &mut StepRunner<'_>, case: &Case) -> Result<bool> {
    let Ok(first) = runner.attempt(Step::Encode, case, &[])? else { return Ok(true) };
    Ok(runner.run(Step::Encode, case, &[])?.is_ok_and(|again| again.bytes == first.output.bytes))
}
