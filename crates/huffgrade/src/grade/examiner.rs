//! Running the steps of one program, and choosing what its decoder is given.

use std::collections::HashMap;
use std::io::Cursor;

use anyhow::Result;
use huffman_core::format::short::BIT_ORDER;
use huffman_core::{BitOrder, TieRule};
use huffman_judge::decoding::{self, DecoderOutcome};
use huffman_judge::{Cause, CauseSet, Explanation, JudgedFile, Judgement, ShortFile, Verdict};
use huffman_judge::{decoded, packed};

use super::attempt::Attempt;
use super::cases::Case;
use crate::run::failure::{Failure, FailureKind};
use crate::run::guard::runner::Runner;
use crate::run::program::{Inputs, Program, StepOutput};
use crate::run::task::{FileFormat, Step};

/// After this many, a step is not run on further texts.
const MAX_TIME_OUTS: usize = 2;

pub struct Examiner<'a> {
    program: &'a Program,
    runner: &'a Runner,
    format: FileFormat,
    time_outs: HashMap<Step, usize>,
    /// What the program's own encoder wrote for each text.
    own_files: HashMap<Vec<u8>, OwnFile>,
    reads: ReadingOrder,
    /// The decoding causes that the texts together have ruled out.
    refuted: CauseSet,
}

#[derive(Clone)]
enum OwnFile {
    Right(Vec<u8>),
    /// Wrong, but a Huffman coding of sorts, which a decoder with the same mistake may read.
    Flawed(Vec<u8>),
    /// No coding at all. A mere copy of the text must not earn its decoder a pass.
    Useless,
    Absent,
}

/// The order in which the decoder reads the bits of a `.short` file.
#[derive(Clone, Copy, PartialEq)]
enum ReadingOrder {
    Unknown,
    Usual,
    Other,
}

impl<'a> Examiner<'a> {
    pub fn new(program: &'a Program, runner: &'a Runner) -> Self {
        Examiner {
            program,
            runner,
            format: program.task.format,
            time_outs: HashMap::new(),
            own_files: HashMap::new(),
            reads: ReadingOrder::Unknown,
            refuted: CauseSet::empty(),
        }
    }

    /// One step on every text.
    pub fn attempt_all(&mut self, step: Step, cases: &[Case]) -> Result<Vec<Attempt>> {
        let mut attempts = Vec::new();
        for case in cases {
            attempts.push(if self.has_given_up(step) {
                let why = "This was not run, after the time-outs on other texts.";
                Attempt::failed(Failure::new(FailureKind::TimeOut, why))
            } else {
                self.attempt(step, case)?
            });
        }
        if step == Step::Decode {
            self.withdraw_refuted_causes(cases, &mut attempts);
        }
        Ok(attempts)
    }

    pub fn attempt(&mut self, step: Step, case: &Case) -> Result<Attempt> {
        match (step, self.format) {
            (Step::MakeCode, _) => {
                let output = self.run(step, case, &[])?;
                Ok(Attempt::of(output, |file| {
                    JudgedFile::of_code(file.into(), &case.search.reference)
                }))
            }
            (Step::Encode, _) => self.encode(case),
            (Step::Decode, FileFormat::Short | FileFormat::ShortNoEof) => self.decode_short(case),
            (Step::Decode, FileFormat::Zip | FileFormat::Hzip) => self.decode_packed(case),
            (Step::Decode, FileFormat::BitString) => self.decode_own_bits(case),
        }
    }

    fn has_given_up(&self, step: Step) -> bool {
        self.time_outs.get(&step).is_some_and(|&count| count >= MAX_TIME_OUTS)
    }

    fn run(&mut self, step: Step, case: &Case, encoded: &[u8]) -> Result<StepOutput> {
        let inputs = Inputs { text: &case.text, code: &case.code_file(), encoded };
        let output = self.program.run(self.runner, step, &inputs)?;
        if output.failure_kind() == Some(FailureKind::TimeOut) {
            *self.time_outs.entry(step).or_default() += 1;
        }
        Ok(output)
    }

    fn encode(&mut self, case: &Case) -> Result<Attempt> {
        let ours = case.encoded(self.format, BIT_ORDER, TieRule::Fifo)?;
        let output = self.run(Step::Encode, case, &[])?;
        let attempt = Attempt::of(output, |file| match self.format {
            FileFormat::Zip => packed::judge_zip(file.into(), &case.search),
            FileFormat::Hzip => packed::judge_hzip(file.into(), &case.search),
            FileFormat::BitString => packed::judge_bit_string(file.into(), &case.search),
            FileFormat::Short | FileFormat::ShortNoEof => judge_short(file, &ours, case),
        });
        let is_a_coding = |file: &[u8]| match self.format {
            FileFormat::BitString => file.iter().all(|byte| b"01 \r\n".contains(byte)),
            _ => attempt.file.code.is_some() || packed::has_the_table_and_size_of(file, &ours),
        };
        let own_file = match attempt.output.bytes.clone() {
            Some(file) if attempt.file.judgement.verdict <= Verdict::Optimal => {
                OwnFile::Right(file)
            }
            Some(file) if is_a_coding(&file) => OwnFile::Flawed(file),
            Some(_) => OwnFile::Useless,
            None => OwnFile::Absent,
        };
        self.own_files.insert(case.text.clone(), own_file);
        Ok(attempt)
    }

    /// Runs the encoder if it has not yet had this text, as when a small case is looked for.
    fn own_file(&mut self, case: &Case) -> Result<OwnFile> {
        let can_encode =
            self.program.task.steps.contains(&Step::Encode) && !self.has_given_up(Step::Encode);
        if can_encode && !self.own_files.contains_key(&case.text) {
            self.encode(case)?;
        }
        Ok(self.own_files.get(&case.text).cloned().unwrap_or(OwnFile::Absent))
    }

    fn decode(&mut self, case: &Case, encoded: &[u8]) -> Result<Attempt> {
        let output = self.run(Step::Decode, case, encoded)?;
        let mut attempt =
            Attempt::of(output, |got| JudgedFile::absent(decoded::judge(got, &case.text)));
        attempt.explanation = self.explain_decoding(&attempt.output, case);
        Ok(attempt)
    }

    fn explain_decoding(&self, output: &StepOutput, case: &Case) -> Explanation {
        match &output.bytes {
            // Whatever stopped it is the cause that nothing was written.
            _ if output.is_empty() && output.failure.is_some() => Explanation::default(),
            Some(got) => decoding::explain(got, &case.text, case.code(), self.refuted),
            None => Explanation::of(Cause::NoOutput.into()),
        }
    }

    fn withdraw_refuted_causes(&mut self, cases: &[Case], attempts: &mut [Attempt]) {
        let outcomes = cases.iter().zip(&*attempts).map(|(case, attempt)| DecoderOutcome {
            text: &case.text,
            is_exact: attempt.is_exact(),
            causes: attempt.explanation.causes,
            is_ordinary: !case.is_unusual,
        });
        self.refuted = decoding::refuted(&Vec::from_iter(outcomes));
        for (case, attempt) in cases.iter().zip(attempts) {
            if !attempt.explanation.causes.is_disjoint(self.refuted) {
                attempt.explanation = self.explain_decoding(&attempt.output, case);
            }
        }
    }

    /// Only the text from a file in the other bit order proves that the program reads that order.
    fn decode_short(&mut self, case: &Case) -> Result<Attempt> {
        let file = |order: BitOrder| case.encoded(self.format, order, TieRule::Fifo);
        let (usual_file, other_file) = (file(BIT_ORDER)?, file(BIT_ORDER.other())?);
        // One edition of the course packs this dialect the other way, which is no student's fault.
        let accepts_other = self.format == FileFormat::ShortNoEof;
        let noted = |mut attempt: Attempt| {
            attempt.explanation.causes |= Cause::OtherBitOrder;
            attempt
        };
        if self.reads == ReadingOrder::Other && accepts_other {
            return self.decode(case, &other_file).map(noted);
        }

        let usual = self.decode(case, &usual_file)?;
        let is_unknown = self.reads == ReadingOrder::Unknown;
        if is_unknown && usual.is_exact() && usual_file != other_file {
            self.reads = ReadingOrder::Usual;
        }
        let has_no_time = is_unknown && self.has_given_up(Step::Decode);
        if usual.is_exact() || self.reads == ReadingOrder::Usual || has_no_time {
            return Ok(usual);
        }

        let other = self.decode(case, &other_file)?;
        let does_better = accepts_other && other.is_nearly_right() && !usual.is_nearly_right();
        let reads_other = other.is_exact() || does_better;
        if is_unknown {
            self.reads = if reads_other { ReadingOrder::Other } else { ReadingOrder::Usual };
        }
        Ok(match (reads_other, accepts_other) {
            (true, true) => noted(other),
            (true, false) => {
                Attempt { explanation: Explanation::of(Cause::OtherBitOrder.into()), ..usual }
            }
            (false, _) => usual,
        })
    }

    /// A 0x0BC0 file does not say which tie rule built its tree, so a decoder gets its own encoder's
    /// file. Where that is wrong, it also gets ours under each rule, until one suits it.
    fn decode_packed(&mut self, case: &Case) -> Result<Attempt> {
        let mut files = match self.own_file(case)? {
            OwnFile::Right(file) => return self.decode(case, &file),
            OwnFile::Flawed(file) => vec![file],
            OwnFile::Useless | OwnFile::Absent => Vec::new(),
        };
        for rule in packed::ACCEPTED_RULES {
            files.push(case.encoded(self.format, BIT_ORDER, rule)?);
        }
        files.dedup();
        let mut best = self.decode(case, &files[0])?;
        for file in &files[1..] {
            if best.is_exact() || self.has_given_up(Step::Decode) {
                break;
            }
            let other = self.decode(case, file)?;
            if other.is_exact() || (other.is_nearly_right() && !best.is_nearly_right()) {
                best = other;
            }
        }
        Ok(best)
    }

    /// Only the object that made a bit string can read it, so the driver has it make one first.
    fn decode_own_bits(&mut self, case: &Case) -> Result<Attempt> {
        if let OwnFile::Useless = self.own_file(case)? {
            let why = "There is no string of 0 and 1 to decompress, since compress gives none.";
            return Ok(Attempt::failed(Failure::new(FailureKind::NotFound, why)));
        }
        self.decode(case, &[])
    }
}

fn judge_short(file: &[u8], ours: &[u8], case: &Case) -> JudgedFile {
    if file == ours {
        return JudgedFile::absent(Judgement::identical());
    }
    let open = || Ok(Box::new(Cursor::new(file.to_vec())) as _);
    let short = ShortFile { name: "The file".into(), size: file.len() as u64, open: &open };
    let text = case.search.reference.text.as_ref().map(|known| &known.text);
    let check = short.check(Some(case.code()), text);
    let verdict = if check.passed { Verdict::SameCode } else { Verdict::Invalid };
    JudgedFile::absent(Judgement::new(verdict, check.detail))
}
