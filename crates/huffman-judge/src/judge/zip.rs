//! The 0x0BC0 file. It has only counts, so its code is found by building the trees that a program
//! might have built, and seeing under which the payload is the text.

use std::cmp::Reverse;

use huffman_core::format::zip::{self, SIGNATURE};
use huffman_core::inspect::ZipHeader;
use huffman_core::{BitOrder, Code, Counts, Options, Symbol, TieRule, symbol_name};
use huffman_words::counted;
use itertools::Itertools;

use super::code_search::{self, EofUse};
use super::payload::{after_text, bits_of, codes_with_mistakes, departure};
use super::verdict::least_bits;
use crate::cause::fits::{Fits, without_redundant};
use crate::cause::model::{LeafOrder, Model, hash_buckets};
use crate::{CannotJudge, Cause, CauseSet, JudgedFile, Judgement, Rules, Text, Verdict, copies_of};

/// The handout's rule, and those of the course's own jars.
pub const ACCEPTED_RULES: [TieRule; 3] = [TieRule::Fifo, TieRule::Jar, TieRule::Java];
/// A wrong tree can read a few bytes rightly by chance.
const TELLING_BYTES: usize = 8;

struct ZipFile<'a> {
    header: ZipHeader,
    payload: &'a [u8],
    /// The one tie rule that the course takes, if it has chosen.
    required: Option<TieRule>,
}

/// `key` is the staff's own file, if they gave one.
pub(super) fn judge(
    file: &[u8],
    text: &Text,
    key: Option<&[u8]>,
    rules: &Rules,
) -> Result<JudgedFile, CannotJudge> {
    let ours =
        zip::compress(&text.to_vec(), zip::Ties::Only(rules.zip_rule()), &Options::default())
            .unwrap_or_default();
    let mut judged = match ZipFile::read(file, rules.ties) {
        Ok(zip) if zip.header.counts() == text.counts() => zip.judge(text)?,
        Ok(zip) => zip.judge_as_a_copy(text),
        Err(error) => {
            with_wrong_signature(file, text, rules).unwrap_or_else(|| JudgedFile::unreadable(error))
        }
    };
    let breaks_the_rule = rules.ties.is_some() && judged.is_wrong();
    if file == key.unwrap_or(&ours) && !breaks_the_rule {
        judged.judgement = Judgement::identical();
    }
    judged.is_a_coding = judged.code.is_some() || has_the_table_and_size_of(file, &ours);
    Ok(judged)
}

/// Whether a file has the table and the size of `ours`, so that at most its ties are unusual.
fn has_the_table_and_size_of(file: &[u8], ours: &[u8]) -> bool {
    let counts = |file| ZipHeader::read(file).ok().map(|header| header.counts());
    file.len() == ours.len() && counts(file).is_some() && counts(file) == counts(ours)
}

/// A file that has the text's table after two other bytes, after the four of an `int`, or at once.
fn with_wrong_signature(file: &[u8], text: &Text, rules: &Rules) -> Option<JudgedFile> {
    [2, 4, 0].into_iter().find_map(|length| {
        let mended = [&SIGNATURE, file.get(length..)?].concat();
        let zip = ZipFile::read(&mended, rules.ties)
            .ok()
            .filter(|zip| zip.header.counts() == text.counts())?;
        let detail = "The file does not begin with 0B C0, so Puff.jar cannot read it.";
        Some(also_because(zip.judge(text), Cause::WrongSignature.into(), detail))
    })
}

/// What was found for a file, had it not these faults too.
fn also_because(
    found: Result<JudgedFile, CannotJudge>,
    causes: CauseSet,
    detail: &str,
) -> JudgedFile {
    // These faults fail it, whatever its code is.
    let mut judged = found.unwrap_or_else(JudgedFile::unreadable);
    judged.judgement = Judgement::new(Verdict::Invalid, detail);
    let fits = judged.fits.get_or_insert_default();
    fits.cause_sets.iter_mut().for_each(|others| *others |= causes);
    fits.evident += causes.len();
    judged.puff_jar_reads_it = None;
    judged.seen |= causes;
    judged
}

impl<'a> ZipFile<'a> {
    fn read(file: &'a [u8], required: Option<TieRule>) -> huffman_core::Result<ZipFile<'a>> {
        let header = ZipHeader::read(file)?;
        let payload = &file[header.size() as usize..];
        Ok(ZipFile { header, payload, required })
    }

    /// For a table that is not the text's.
    fn judge_as_a_copy(&self, text: &Text) -> JudgedFile {
        let (theirs, ours) = (self.header.counts(), text.counts());
        let byte = (0..256).find(|&byte| theirs[byte] != ours[byte]).unwrap_or(0);
        let detail = format!(
            "The table counts {byte} ({}) {}, and the text has it {}.",
            symbol_name(byte as u32),
            counted(theirs[byte], "time"),
            counted(ours[byte], "time")
        );
        let copies = copies_of(text, CauseSet::all()).into_iter();
        match copies.filter(|(_, copy)| copy.counts() == theirs).min_by_key(|it| it.0.len()) {
            Some((causes, copy)) => also_because(self.judge(&copy), causes, &detail),
            None => JudgedFile::invalid(detail),
        }
    }

    /// For a table that is the text's.
    fn judge(&self, text: &Text) -> Result<JudgedFile, CannotJudge> {
        let (bits, bytes) = (bits_of(self.payload, zip::BIT_ORDER), &text.to_vec());
        let holds_text = |code: &Code| is_text_and_filling(&bits, code, bytes);
        let jars_code = self.model(text, TieRule::Jar, LeafOrder::Ascending).code();
        let puff_jar_reads_it = jars_code.as_ref().is_some_and(holds_text);

        let models = self.models(text);
        let mut accepted = models.iter().filter(|(causes, _)| causes.is_empty());
        let reading =
            accepted.find_map(|(_, model)| Some((model.rule, model.code().filter(holds_text)?)));
        let mut judged = match reading {
            Some((rule, code)) => {
                let detail = format!("The file is the text under the {rule} tie rule.");
                let judged = JudgedFile::of(Verdict::SameCode, detail);
                JudgedFile { code: Some(code), ..judged.because(CauseSet::empty()) }
            }
            None => self.judge_other_tree(&models, &bits, bytes)?,
        };
        if let (Some(rule), Verdict::Optimal) = (self.required, judged.judgement.verdict) {
            judged.judgement.detail += &format!(" The course asks for {}.", in_words(rule));
        }
        let can = if puff_jar_reads_it { "can" } else { "cannot" };
        judged.puff_jar_reads_it = Some(puff_jar_reads_it);
        judged.judgement.detail += &format!(" Puff.jar {can} read it.");
        Ok(judged)
    }

    fn judge_other_tree(
        &self,
        models: &[(CauseSet, Model)],
        bits: &[bool],
        text: &[u8],
    ) -> Result<JudgedFile, CannotJudge> {
        let reversed = bits_of(self.payload, BitOrder::LsbFirst);
        let mut matches = Vec::new();
        for (of_order, model) in models {
            for (of_tree, code) in codes_with_mistakes(model) {
                if is_text_and_filling(bits, &code, text) {
                    matches.push((*of_order | of_tree, code));
                } else if is_text_and_filling(&reversed, &code, text) {
                    matches.push((*of_order | of_tree | Cause::BitsReversed, code));
                }
            }
        }
        matches.sort_by_key(|(causes, _)| (causes.contains(Cause::BitsReversed), causes.len()));
        let cause_sets = without_redundant(matches.iter().map(|(causes, _)| *causes).collect());
        let fits = Fits { cause_sets, evident: 0, leaves: self.header.table().len() };

        let found = match matches.into_iter().next() {
            None => any_optimal_code(bits, text)?.map(|code| (CauseSet::empty(), code)),
            likely => likely,
        };
        let Some((causes, code)) = found else {
            // The tree that reads most of it is the likeliest.
            let accepted = models.iter().filter(|(causes, _)| causes.is_empty());
            let furthest =
                accepted.filter_map(|(_, model)| departure(bits, &model.code()?, text)).max();
            let place = furthest
                .filter(|it| it.right_bytes >= TELLING_BYTES)
                .map(|it| format!(" Under the tie rule that fits best, {}.", it.in_words(text)));
            let detail = self.why_it_is_not_the_text() + &place.unwrap_or_default();
            return Ok(JudgedFile::invalid(detail).fitted_by(fits));
        };
        let backwards = "The codes are the text only if each byte is read backwards.";
        let judgement = match causes.contains(Cause::BitsReversed) {
            true => Judgement::new(Verdict::Invalid, backwards),
            false => Judgement::of_code(&code, &self.header.counts()),
        };
        Ok(JudgedFile { code: Some(code), ..JudgedFile::absent(judgement).fitted_by(fits) })
    }

    fn why_it_is_not_the_text(&self) -> String {
        let (needed, actual) = (self.header.payload_bytes(), self.payload.len() as u64);
        let taken = counted(actual, "byte");
        if actual == needed {
            "The table and the size are right, but no tree was found under which the codes are the text.".into()
        } else {
            format!("The table is right, but the codes take {taken}, and the text needs {needed}.")
        }
    }

    /// The ways to build a tree from this table, each with the cause that it takes.
    fn models(&self, text: &Text) -> Vec<(CauseSet, Model)> {
        let bytes = || self.header.table().iter().map(|&(byte, _)| byte);
        let bucket = |byte: u8| Symbol::from(byte) % hash_buckets(self.header.table().len());
        let listed = LeafOrder::Listed(bytes().map(Symbol::from).collect());
        let cause_of_listed =
            if bytes().is_sorted_by_key(bucket) { Cause::HashOrder } else { Cause::LeafOrder };
        let descending = order_by(bytes(), Reverse);
        let as_they_occur = order_by(bytes(), |byte| text.first_seen(byte));

        let mut models = Vec::new();
        for rule in ACCEPTED_RULES {
            // The handout lets leaves enter in any order, if the queue is its own and the table has
            // that order, since then a reader can build the same tree.
            let of_listed =
                if rule == TieRule::Fifo { CauseSet::empty() } else { cause_of_listed.into() };
            let orders = [
                (CauseSet::empty(), LeafOrder::Ascending),
                (of_listed, listed.clone()),
                (Cause::LeafOrder.into(), descending.clone()),
                (Cause::LeafOrder.into(), as_they_occur.clone()),
            ];
            let hashed = LeafOrder::ALL_HASHED.map(|order| (Cause::HashOrder.into(), order));
            let is_refused = self.required.is_some_and(|required| required != rule);
            let of_rule = CauseSet::from_iter(is_refused.then_some(Cause::OtherTies));
            let model = |(causes, order)| (causes | of_rule, self.model(text, rule, order));
            models.extend(orders.into_iter().chain(hashed).map(model));
        }
        models
    }

    fn model(&self, text: &Text, rule: TieRule, order: LeafOrder) -> Model {
        let unused =
            self.header.table().iter().filter(|&&(_, count)| count == 0).map(|&(byte, _)| byte);
        Model { rule, order, unused: unused.collect(), ..Model::right(text, false) }
    }
}

fn in_words(rule: TieRule) -> &'static str {
    match rule {
        TieRule::Fifo => "the fifo tie rule: a new tree goes behind all others of its weight",
        TieRule::Jar => "the jar tie rule: the queue of Huff.jar, with the leaves ascending",
        _ => "the java tie rule: java.util.PriorityQueue, with the leaves ascending",
    }
}

fn order_by<Key: Ord>(bytes: impl Iterator<Item = u8>, key: impl Fn(u8) -> Key) -> LeafOrder {
    LeafOrder::Listed(bytes.sorted_by_key(|&byte| key(byte)).map(Symbol::from).collect())
}

fn is_text_and_filling(bits: &[bool], code: &Code, text: &[u8]) -> bool {
    after_text(bits, code, text).is_some_and(|filling| filling.len() < 8)
}

fn any_optimal_code(bits: &[bool], text: &[u8]) -> Result<Option<Code>, CannotJudge> {
    let least = least_bits(&Counts::of(text)) as usize;
    if least.next_multiple_of(8) != bits.len() {
        return Ok(None);
    }
    code_search::find(&bits[..least], text, EofUse::NoLeaf)
}
