//! Proving a cause: the code is built again with each combination of mistakes, until it is the
//! student's. The student's symbols rule out most combinations, and a class has few distinct sets
//! of them, so what is built for one set is kept for the next student.

use std::cell::RefCell;
use std::collections::HashMap;

use huffman_core::format::short::give_lone_byte_a_bit;
use huffman_core::{Code, Codeword, Counts, EOF, Symbol, TieRule, Tree};

use crate::cause::Cause;
use crate::text::Text;

/// Bounds the memory that a class of strange files can take.
const MAX_KEPT_SYMBOL_SETS: usize = 16;

/// The smallest set of mistakes that gives each code.
type Explanations = HashMap<Code, Vec<Cause>>;

/// Symbols with their counts, in the order in which they enter the queue.
type Leaves = Vec<(Symbol, u64)>;

pub struct Mistakes {
    /// The counts that a student may have made, with the mistakes that lead to them.
    inputs: Vec<(Counts, Vec<Cause>)>,
    with_eof: bool,
    kept: RefCell<HashMap<Vec<Symbol>, Explanations>>,
}

impl Mistakes {
    pub fn new(text: &Text, with_eof: bool) -> Mistakes {
        let mut inputs = Vec::new();
        let twins = text.twins().map(|twin| (twin, vec![Cause::TextLineEndings]));
        for (text, causes) in [(text.clone(), Vec::new())].into_iter().chain(twins) {
            let trimmed = text.counts_without_final_newline();
            inputs.extend(
                trimmed.map(|counts| (counts, plus(&causes, true, Cause::FinalNewlineUncounted))),
            );
            inputs.push((text.counts(), causes));
        }
        Mistakes { inputs, with_eof, kept: RefCell::default() }
    }

    /// The fewest mistakes that turn the text into `code`. None at all means that it is the right code.
    pub fn explain(&self, code: &Code) -> Option<Vec<Cause>> {
        if code.len() > EOF as usize + 1 {
            return None;
        }
        let symbols: Vec<_> = code.iter().map(|(symbol, _)| symbol).collect();
        let mut kept = self.kept.borrow_mut();
        if kept.len() > MAX_KEPT_SYMBOL_SETS {
            kept.clear();
        }
        kept.entry(symbols).or_insert_with_key(|symbols| self.build_all(symbols)).get(code).cloned()
    }

    /// Every code over `symbols` that some mistakes give.
    fn build_all(&self, symbols: &[Symbol]) -> Explanations {
        let mut explanations = Explanations::new();
        for (counts, causes) in &self.inputs {
            for (leaves, causes) in self.leaf_lists(counts, symbols, causes) {
                for (code, causes) in codes(&leaves, symbols, &causes) {
                    let known = explanations.entry(code).or_insert_with(|| causes.clone());
                    if (causes.len(), &causes) < (known.len(), known) {
                        *known = causes;
                    }
                }
            }
        }
        explanations
    }

    /// What may have entered the queue for a file that lists `symbols`.
    fn leaf_lists(
        &self,
        counts: &Counts,
        symbols: &[Symbol],
        causes: &[Cause],
    ) -> Vec<(Leaves, Vec<Cause>)> {
        if counts.present().any(|(byte, _)| !symbols.contains(&byte.into())) {
            return Vec::new();
        }
        let count = |symbol: Symbol| counts.get(symbol as usize).copied().unwrap_or(0);
        let last_uncounted = symbols.iter().copied().rfind(|&symbol| count(symbol) == 0);
        let mut lists = Vec::new();
        for eof in [None].into_iter().chain(last_uncounted.map(Some)) {
            let causes = plus(causes, self.with_eof && eof.is_none(), Cause::EofMissing);
            let causes = plus(&causes, !self.with_eof && eof.is_some(), Cause::EofExtra);
            let causes =
                plus(&causes, self.with_eof && eof.is_some_and(|eof| eof != EOF), Cause::EofValue);
            // Zero counts get no leaves, or all below the size of some count array do.
            for zeros_below in [0, 128, 255, 256] {
                let has_leaf =
                    |&byte: &Symbol| Some(byte) != eof && (count(byte) > 0 || byte < zeros_below);
                if !symbols
                    .iter()
                    .all(|symbol| Some(*symbol) == eof || (*symbol < EOF && has_leaf(symbol)))
                {
                    continue;
                }
                let bytes: Vec<_> =
                    (0..EOF).filter(has_leaf).map(|byte| (byte, count(byte))).collect();
                let causes = plus(&causes, zeros_below > 0, Cause::ZeroCountSymbols);
                let eof_leaf = Vec::from_iter(eof.map(|eof| (eof, 1)));
                if let Some(eof) = eof {
                    // An EOF that is a byte's value is often counted as that byte, and enters in its place.
                    if eof < EOF {
                        let (before, after) =
                            bytes.split_at(bytes.partition_point(|&(byte, _)| byte < eof));
                        lists.push(([before, &eof_leaf, after].concat(), causes.clone()));
                    }
                    lists.push((
                        [&eof_leaf[..], &bytes].concat(),
                        plus(&causes, true, Cause::EofFirst),
                    ));
                }
                lists.push(([bytes, eof_leaf].concat(), causes));
            }
        }
        lists
    }
}

/// The codes that these leaves give under each mistake in the merging. A student may build leaves
/// of count 0 and not list them, so only `symbols` are kept.
fn codes(
    leaves: &[(Symbol, u64)],
    symbols: &[Symbol],
    causes: &[Cause],
) -> Vec<(Code, Vec<Cause>)> {
    let mut codes = Vec::new();
    for (rule, max_heap) in
        [TieRule::Java, TieRule::Fifo].into_iter().flat_map(|rule| [(rule, false), (rule, true)])
    {
        let compare =
            |one: &u128, other: &u128| if max_heap { other.cmp(one) } else { one.cmp(other) };
        let built = Tree::from_leaves_by(leaves.iter().copied(), rule, compare).and_then(|tree| {
            Code::new(tree.codes().filter(|(symbol, _)| symbols.binary_search(symbol).is_ok()))
        });
        let Ok(code) = built.map(give_lone_byte_a_bit) else { continue };
        let causes =
            plus(&plus(causes, rule == TieRule::Fifo, Cause::FifoTies), max_heap, Cause::MaxHeap);
        codes.push((mirrored(&code), plus(&causes, true, Cause::Mirrored)));
        codes.push((code, causes));
    }
    codes
}

/// The mistakes that can be proved from the reference alone, with no counts.
pub fn explain_from_reference(reference: &Code, code: &Code) -> Option<Vec<Cause>> {
    let stranger =
        code.iter().map(|(symbol, _)| symbol).find(|&symbol| reference.get(symbol).is_none());
    let renamed =
        |(symbol, codeword)| (stranger.filter(|_| symbol == EOF).unwrap_or(symbol), codeword);
    let rebuilt = Code::new(reference.iter().map(renamed)).ok()?;
    let causes = plus(&[], stranger.is_some(), Cause::EofValue);
    if rebuilt == *code {
        Some(causes)
    } else {
        (mirrored(&rebuilt) == *code).then(|| plus(&causes, true, Cause::Mirrored))
    }
}

fn mirrored(code: &Code) -> Code {
    let flip = |codeword: Codeword| {
        Codeword::from_bits(codeword.bits().map(|bit| !bit)).expect("as long as before")
    };
    Code::new(code.iter().map(|(symbol, codeword)| (symbol, flip(codeword))))
        .expect("as prefix-free as before")
}

fn plus(causes: &[Cause], made: bool, cause: Cause) -> Vec<Cause> {
    let mut causes = [causes, made.then_some(cause).as_slice()].concat();
    causes.sort();
    causes
}
