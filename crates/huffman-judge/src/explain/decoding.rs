//! Naming a decoder's mistakes, where its output proves them.

use huffman_core::{Code, EOF, Node};

use crate::cause::causes::Proof;
use crate::judge::decoded::{common_length, first_difference};
use crate::{Cause, CauseSet, Explanation};

/// How Java writes the EOF: as a byte, as a character, and as one that the encoding lacks.
/// Where the EOF is the student's to choose, it is often character 4.
const WRITTEN_EOFS: [&[u8]; 4] = [b"\0", "\u{100}".as_bytes(), b"?", b"\x04"];

const SMALLEST_BUFFER: usize = 512;

/// What a decoder wrote for one text.
pub struct DecoderOutput<'a> {
    /// The text that it should have written.
    pub text: &'a [u8],
    /// What the text was encoded with.
    pub code: &'a Code,
    /// None if it was stopped before it wrote anything, which needs no other cause.
    pub got: Option<&'a [u8]>,
    /// False for a text that many programs fail on for reasons of its own, such as the empty one.
    pub is_ordinary: bool,
    /// What [`explain`] says of it alone.
    pub alone: &'a Explanation,
}

impl DecoderOutput<'_> {
    /// Why it is not the text. None of the `refuted` causes is named.
    pub fn explained(&self, refuted: CauseSet) -> Explanation {
        let Some(got) = self.got else { return self.alone.clone() };
        if !self.alone.causes.is_disjoint(refuted) {
            return explain(got, self.text, self.code, refuted);
        }
        let mut explanation = self.alone.clone();
        let fills_buffers = !got.is_empty() && got.len().is_multiple_of(SMALLEST_BUFFER);
        if fills_buffers && !refuted.contains(Cause::NoOutput) && self.could_be_unflushed() {
            let hint = "The output stops after a whole number of buffers, as if it were never flushed or closed.";
            explanation.hints.push(hint.into());
        }
        explanation
    }

    fn is_exact(&self) -> bool {
        self.got == Some(self.text)
    }

    /// A buffer that is never flushed loses all of a short text, and the end of a long one.
    fn could_be_unflushed(&self) -> bool {
        let Some(got) = self.got.filter(|got| !got.is_empty()) else { return true };
        (SMALLEST_BUFFER..self.text.len()).contains(&got.len()) && self.text.starts_with(got)
    }
}

/// The causes that one text seems to show, and that the same decoder's other texts do not bear out.
///
/// A decoder that loses one entry of the code loses just the last symbol of a text that has it only
/// there. Its other texts then go wrong in other ways.
pub fn refuted_by(outputs: &[DecoderOutput<'_>]) -> CauseSet {
    let is_refuted = |&cause: &Cause| {
        let Proof::Output(change) = cause.proof() else {
            return cause == Cause::NoOutput
                && !outputs.iter().all(DecoderOutput::could_be_unflushed);
        };
        let (showing, others): (Vec<_>, Vec<_>) =
            outputs.iter().partition(|output| output.alone.causes.contains(cause));
        let against = others.iter().filter(|other| other.is_ordinary).filter(|other| match cause {
            // The padding decides whether this one shows, so a right text says nothing.
            Cause::LastSymbolLost => !other.is_exact(),
            Cause::NulDropped if !other.is_exact() && other.alone.causes.is_empty() => true,
            _ => change(other.text) != other.text,
        });
        let could_be_a_lost_entry = cause == Cause::LastSymbolLost
            && showing.iter().all(|output| ends_in_a_new_symbol(output.text));
        !showing.is_empty() && (against.count() >= showing.len() || could_be_a_lost_entry)
    };
    CauseSet::all().iter().filter(is_refuted).collect()
}

fn ends_in_a_new_symbol(text: &[u8]) -> bool {
    text.split_last().is_some_and(|(last, earlier)| !earlier.contains(last))
}

/// Why a decoder wrote `got` for `text`, which was encoded with `code`. None of the `refuted` causes
/// is named.
pub fn explain(got: &[u8], text: &[u8], code: &Code, refuted: CauseSet) -> Explanation {
    if got == text {
        return Explanation::default();
    }
    let mut outputs = vec![(CauseSet::empty(), text.to_vec())];
    for cause in !refuted {
        if let Proof::Output(change) = cause.proof() {
            let changed = outputs.iter().map(|(causes, output)| (*causes | cause, change(output)));
            outputs.extend(changed.collect::<Vec<_>>());
        }
    }
    outputs.sort_by_key(|(causes, _)| causes.len());
    let exact = || outputs.iter().find(|(_, output)| output == got).map(|(causes, _)| *causes);
    let longer = || {
        let at_end = Cause::LastSymbolLost | Cause::NewlineAdded;
        let goes_on = |output: &[u8]| {
            got.strip_prefix(output).is_some_and(|rest| follows_the_end(rest, text, code))
        };
        let whole =
            outputs.iter().find(|(causes, output)| causes.is_disjoint(at_end) && goes_on(output));
        whole.map(|(causes, _)| *causes | Cause::PastEof)
    };
    let writes_nothing = got.is_empty() && !refuted.contains(Cause::NoOutput);
    if let Some(causes) =
        writes_nothing.then(|| Cause::NoOutput.into()).or_else(exact).or_else(longer)
    {
        return Explanation::of(causes);
    }
    let causes = CauseSet::from_iter(goes_wrong_with_null(got, text).then_some(Cause::NullWritten));
    Explanation { causes, hints: vec![first_difference(got, text)], ..Explanation::default() }
}

/// Whether the first difference lies in the word `null`.
fn goes_wrong_with_null(got: &[u8], text: &[u8]) -> bool {
    let offset = common_length(got, text);
    (offset.saturating_sub(3)..=offset).any(|start| got[start..].starts_with(b"null"))
}

/// Whether `rest` is what decoding on gives: the EOF, or the padding and then the -1 that marks the
/// end of a file, taken for either bit.
fn follows_the_end(rest: &[u8], text: &[u8], code: &Code) -> bool {
    let eof = code.get(EOF);
    // A decoder that cannot walk a tree of one leaf writes that symbol for ever too.
    if eof.is_none() && code.len() < 2 && rest.len() >= 8 {
        return false;
    }
    let codes = text.iter().filter_map(|&byte| code.get(byte.into())).chain(eof);
    let padding = codes.map(|codeword| codeword.len()).sum::<usize>().wrapping_neg() % 8;
    let tree = code.to_tree();
    let next_symbol = |fill: bool| {
        let mut bits = std::iter::repeat_n(false, padding).chain(std::iter::repeat(fill));
        std::iter::successors(tree.root(), |node| node.child(bits.next()?)).find_map(Node::symbol)
    };
    let begins_with_eof =
        eof.is_some() && WRITTEN_EOFS.iter().any(|written| rest.starts_with(written));
    let is_next = |&byte: &u8| [false, true].map(next_symbol).contains(&Some(byte.into()));
    let could_be_written = |byte: &u8| {
        code.get((*byte).into()).is_some()
            || !byte.is_ascii()
            || WRITTEN_EOFS.contains(&&[*byte][..])
    };
    (begins_with_eof || rest.first().is_some_and(is_next)) && rest.iter().all(could_be_written)
}
