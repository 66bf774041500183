//! Which other codes fit a payload that one code is known to fit. The reader and the writer both
//! ask here, so they agree on which files are ambiguous.

use super::candidates::{Candidate, Way};
use super::header::{BIT_ORDER, Header};
use crate::codeword::Leaf;
use crate::divisor::greatest_common_divisor;
use crate::io::{Sink, Source};
use crate::stream::StreamDecoder;
use crate::{Code, Counts, End, Options, Symbol};

/// A text of up to this many bytes is decoded with each rival. In a longer one, only a rival with
/// the same tree is found to fit (see docs/formats.md). So much also shows a text's line ends.
pub(super) const SAMPLE_BYTES: u64 = 8 << 10;

const LINE_ENDS: [Symbol; 2] = [b'\n' as Symbol, b'\r' as Symbol];

/// A file whose code is in question.
pub(super) struct Rivals<'a> {
    pub header: &'a Header,
    pub counts: &'a Counts,
    /// Gives the start of the payload, with the codes of [`SAMPLE_BYTES`] or of the whole text.
    pub sample: &'a dyn Fn() -> &'a [u8],
    pub options: &'a Options,
}

impl Rivals<'_> {
    /// The codes that may have been meant: `found`, which fits, and those of `ways` that fit too.
    /// Of two whose texts differ only in having CR LF or LF CR, the first is meant.
    pub fn meant(&self, found: Candidate, ways: impl Iterator<Item = Way>) -> Vec<Candidate> {
        let mut fitting = vec![found];
        for rival in ways.map(|way| Candidate::new(self.header, way)) {
            let is_the_same =
                |known: &&mut Candidate| self.changed(&known.code, &rival.code).next().is_none();
            match fitting.iter_mut().find(is_the_same) {
                Some(same) => same.add_rules(&rival.rules),
                None => {
                    let fits = self.fits(&fitting[0].code, &rival.code);
                    fitting.extend(fits.then_some(rival));
                }
            }
        }
        let turns_cr_lf_round = |candidate: &Candidate| {
            fitting.iter().any(|other| {
                self.changed(&candidate.code, &other.code).eq(LINE_ENDS)
                    && self.has_only_cr_lf(&other.code)
            })
        };
        let mut is_turned = Vec::from_iter(fitting.iter().map(turns_cr_lf_round)).into_iter();
        fitting.retain(|_| is_turned.next() == Some(false));
        fitting
    }

    /// The bytes of the text that have different codewords in the two codes.
    fn changed<'c>(&'c self, one: &'c Code, other: &'c Code) -> impl Iterator<Item = Symbol> + 'c {
        // Both codes come from one table, so they list the same symbols.
        let pairs = one.leaves().iter().zip(other.leaves());
        let changed = pairs.filter(|(ours, theirs)| ours != theirs);
        changed.map(|(leaf, _)| leaf.symbol).filter(|&symbol| self.counts[symbol as usize] > 0)
    }

    fn fits(&self, code: &Code, rival: &Code) -> bool {
        self.swaps_equal_counts(code, rival) || self.fits_by_decoding(rival)
    }

    /// Whether `rival` only swaps bytes of equal count.
    fn swaps_equal_counts(&self, code: &Code, rival: &Code) -> bool {
        let count = |leaf: &Leaf| self.counts[leaf.symbol as usize];
        let is_in_rival = |ours: &Leaf| {
            let mut leaves = rival.leaves().iter();
            let same_codeword = leaves.find(|it| (it.bits, it.len) == (ours.bits, ours.len));
            same_codeword.is_some_and(|theirs| count(theirs) == count(ours))
        };
        let mut pairs = code.leaves().iter().zip(rival.leaves());
        pairs.all(|(ours, theirs)| ours == theirs || count(ours) == 0 || is_in_rival(ours))
    }

    fn fits_by_decoding(&self, rival: &Code) -> bool {
        // A short text that is repeated keeps its rivals at any length.
        let repeats = match self.header.text_length() {
            ..=SAMPLE_BYTES => 1,
            _ => greatest_common_divisor(self.header.table.iter().map(|&(_, count)| count)),
        };
        let length = self.header.text_length() / repeats;
        length <= SAMPLE_BYTES
            && self.start_of_text(rival, length).is_some_and(|text| {
                let counts = Counts::of_block(&text, self.options.kernel);
                counts.iter().map(|count| count * repeats).eq(self.counts.iter().copied())
            })
    }

    /// Whether the start of the text has line ends, and each is CR LF.
    fn has_only_cr_lf(&self, code: &Code) -> bool {
        let length = self.header.text_length();
        let text = self.start_of_text(code, length.min(SAMPLE_BYTES)).unwrap_or_default();
        // A sample may end between the two.
        let text =
            if length > SAMPLE_BYTES { text.strip_suffix(b"\r").unwrap_or(&text) } else { &text };
        let pairs = text.windows(2).filter(|pair| pair == b"\r\n").count();
        pairs > 0 && 2 * pairs == text.iter().filter(|byte| matches!(byte, b'\r' | b'\n')).count()
    }

    fn start_of_text(&self, code: &Code, length: u64) -> Option<Vec<u8>> {
        let mut text = Vec::with_capacity(StreamDecoder::room_for(length) as usize);
        let (source, sink) = (Source::Slice((self.sample)()), &mut Sink::Memory(&mut text));
        let decoder = StreamDecoder::new(code.clone(), BIT_ORDER, None);
        decoder.decode_all(source, End::Symbols(length), sink, &self.options.threads(1)).ok()?;
        Some(text)
    }
}
