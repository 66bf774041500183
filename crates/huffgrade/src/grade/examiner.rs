//! Running one step of one program on one text, and judging what it wrote.

use std::collections::HashMap;
use std::io::Cursor;

use anyhow::Result;
use huffman_core::format::short::BIT_ORDER;
use huffman_core::{BitOrder, TieRule};
use huffman_judge::{
    Cause, CauseSet, Explanation, JudgedFile, Judgement, ShortFile, Verdict, decoded, decoding,
    packed,
};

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
    time_outs: HashMap<Step, usize>,
    /// What the program's own encoder wrote for each text, where its decoder can be given that.
    own_files: HashMap<Vec<u8>, Option<Vec<u8>>>,
    /// The order that the decoder is known to read.
    order: Option<BitOrder>,
}

pub struct Attempt {
    /// Only a step that makes a code has more here than the judgement.
    pub file: JudgedFile,
    /// A code is explained later, with the student's others.
    pub explanation: Explanation,
    pub output: Option<Vec<u8>>,
    pub failure: Option<Failure>,
}

impl<'a> Examiner<'a> {
    pub fn new(program: &'a Program, runner: &'a Runner) -> Self {
        Examiner {
            program,
            runner,
            time_outs: HashMap::new(),
            own_files: HashMap::new(),
            order: None,
        }
    }

    pub fn has_given_up(&self, step: Step) -> bool {
        self.time_outs.get(&step).is_some_and(|&count| count >= MAX_TIME_OUTS)
    }

    pub fn attempt(&mut self, step: Step, case: &Case) -> Result<Attempt> {
        match step {
            Step::MakeCode => {
                let output = self.run(step, case, &[])?;
                Ok(Attempt::of(output, |bytes| {
                    JudgedFile::of_code(bytes.into(), &case.search.reference)
                }))
            }
            Step::Encode => self.encode(case),
            Step::Decode if self.format().has_code_file() => self.decode_short(case),
            Step::Decode => self.unpack(case),
        }
    }

    fn format(&self) -> FileFormat {
        self.program.task.format
    }

    fn run(&mut self, step: Step, case: &Case, encoded: &[u8]) -> Result<StepOutput> {
        let inputs = Inputs { text: &case.text, code: &case.code_file(), encoded };
        let output = self.program.run(self.runner, step, &inputs)?;
        let timed_out =
            output.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::TimeOut);
        *self.time_outs.entry(step).or_default() += usize::from(timed_out);
        Ok(output)
    }

    fn encode(&mut self, case: &Case) -> Result<Attempt> {
        let (format, text) = (self.format(), &case.text);
        let ours = case.encoded(format, BIT_ORDER, TieRule::Fifo)?;
        let mut attempt = Attempt::of(self.run(Step::Encode, case, &[])?, |file| {
            JudgedFile::absent(match format {
                FileFormat::Zip => packed::judge_zip(file, text),
                FileFormat::Hzip => packed::judge_hzip(file, text),
                _ => judge_short(file, &ours, case),
            })
        });
        let verdict = attempt.file.judgement.verdict;
        if verdict == Verdict::Optimal {
            attempt.explanation = Explanation::of(Cause::OtherTies.into());
        }
        // A file that merely holds a copy of the text must not earn its decoder a pass.
        let is_fair =
            |file: &Vec<u8>| verdict <= Verdict::Suboptimal || packed::is_shaped_like(file, &ours);
        self.own_files.insert(text.clone(), attempt.output.clone().filter(is_fair));
        Ok(attempt)
    }

    fn decode(&mut self, case: &Case, encoded: &[u8]) -> Result<Attempt> {
        let output = self.run(Step::Decode, case, encoded)?;
        let mut attempt =
            Attempt::of(output, |got| JudgedFile::absent(decoded::judge(got, &case.text)));
        attempt.explanation = match (&attempt.output, &attempt.failure) {
            // Whatever stopped it is the cause that nothing was written.
            (Some(got), Some(_)) if got.is_empty() => Explanation::default(),
            (Some(got), _) => decoding::explain(got, &case.text, case.code()),
            (None, None) => Explanation::of(Cause::NoOutput.into()),
            (None, Some(_)) => Explanation::default(),
        };
        Ok(attempt)
    }

    /// Only the right text from a file in the other bit order proves that the program reads that.
    fn decode_short(&mut self, case: &Case) -> Result<Attempt> {
        let (format, other) = (self.format(), BIT_ORDER.other());
        let file = |order| case.encoded(format, order, TieRule::Fifo);
        // One edition of the course packs this dialect so, which is no student's fault.
        let is_accepted = format == FileFormat::ShortNoEof;
        let order = self.order.filter(|_| is_accepted).unwrap_or(BIT_ORDER);
        let mut attempt = self.decode(case, &file(order)?)?;
        let mut reads_other = order == other;
        if !reads_other
            && !attempt.is_exact()
            && self.order != Some(BIT_ORDER)
            && (self.order == Some(other) || !self.has_given_up(Step::Decode))
        {
            let second = self.decode(case, &file(other)?)?;
            let is_nearly_right =
                |attempt: &Attempt| attempt.is_understood() && !attempt.wrote_nothing();
            reads_other = second.is_exact()
                || (is_accepted && is_nearly_right(&second) && !is_nearly_right(&attempt));
            self.order = Some(if reads_other { other } else { self.order.unwrap_or(BIT_ORDER) });
            if reads_other && is_accepted {
                attempt = second;
            }
        } else if attempt.is_exact() && file(BIT_ORDER)? != file(other)? {
            self.order.get_or_insert(order);
        }
        let cause = Cause::OtherBitOrder;
        match (reads_other, is_accepted) {
            (true, true) => attempt.explanation.causes |= cause,
            (true, false) => attempt.explanation = Explanation::of(cause.into()),
            _ => {}
        }
        Ok(attempt)
    }

    /// The file does not say which tie rule built its tree, so a decoder gets its own encoder's
    /// file. Where that is wrong, it gets ours under each rule until one suits it.
    fn unpack(&mut self, case: &Case) -> Result<Attempt> {
        let can_encode =
            self.program.task.steps.contains(&Step::Encode) && !self.has_given_up(Step::Encode);
        if can_encode && !self.own_files.contains_key(&case.text) {
            self.encode(case)?;
        }
        if let Some(own) = self.own_files.get(&case.text).cloned().flatten() {
            return self.decode(case, &own);
        }
        let files = packed::ACCEPTED_RULES.map(|rule| case.encoded(self.format(), BIT_ORDER, rule));
        let mut files = files.into_iter().collect::<Result<Vec<_>>>()?;
        files.dedup();
        let mut best = self.decode(case, &files[0])?;
        for file in &files[1..] {
            if !best.is_understood() && !self.has_given_up(Step::Decode) {
                best =
                    Some(self.decode(case, file)?).filter(Attempt::is_understood).unwrap_or(best);
            }
        }
        Ok(best)
    }
}

impl Attempt {
    /// A step that did not run.
    pub fn failed(failure: Failure) -> Attempt {
        Attempt::of(StepOutput::failed(failure), |_| unreachable!("there is no output"))
    }

    /// The output counts, and not the exit status. But a program that had to be stopped has not
    /// done its work, and a crash leaves an empty file as readily as an empty text does.
    fn of(
        StepOutput { bytes, failure, .. }: StepOutput,
        judge: impl FnOnce(&[u8]) -> JudgedFile,
    ) -> Attempt {
        let absent = |verdict, detail: &str| JudgedFile::absent(Judgement::new(verdict, detail));
        let mut file = match (&bytes, &failure) {
            (Some(bytes), _) => judge(bytes),
            (None, Some(failure)) if failure.kind != FailureKind::NotFound => {
                absent(Verdict::Invalid, "")
            }
            (None, Some(_)) => absent(Verdict::Missing, ""),
            (None, None) => absent(Verdict::Missing, "The program wrote no file."),
        };
        if let Some(failure) = &failure {
            let is_disqualified =
                failure.kind != FailureKind::Crash || bytes.as_ref().is_some_and(Vec::is_empty);
            if is_disqualified && file.judgement.verdict <= Verdict::Optimal {
                file = absent(Verdict::Invalid, "");
            }
            file.judgement.detail =
                format!("{} {}", failure.sentence, file.judgement.detail).trim_end().into();
        }
        Attempt { file, explanation: Explanation::default(), output: bytes, failure }
    }

    fn is_exact(&self) -> bool {
        self.file.judgement.verdict == Verdict::Identical
    }

    fn wrote_nothing(&self) -> bool {
        self.output.as_ref().is_none_or(Vec::is_empty)
    }

    fn is_understood(&self) -> bool {
        self.is_exact() || self.explanation.causes != CauseSet::empty()
    }
}

fn judge_short(file: &[u8], ours: &[u8], case: &Case) -> Judgement {
    if file == ours {
        return Judgement::new(Verdict::Identical, "The file has the reference's bytes.");
    }
    let open = || Ok(Box::new(Cursor::new(file.to_vec())) as _);
    let short = ShortFile { name: "The file".into(), size: file.len() as u64, open: &open };
    let check = short
        .check(Some(case.code()), case.search.reference.text.as_ref().map(|known| &known.text));
    Judgement::new(if check.passed { Verdict::SameCode } else { Verdict::Invalid }, check.detail)
}
