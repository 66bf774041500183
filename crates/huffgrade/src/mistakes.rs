//! Proving a cause: the code is built again with each combination of mistakes, fewest first, until
//! it is the student's. The student's symbols rule out most combinations, and a class has few
//! distinct sets of them, so what is built for one set is kept for the next student.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use huffman_core::format::short::give_lone_byte_a_bit;
use huffman_core::{Code, Codeword, Counts, EOF, Symbol, TieRule, Tree};

use crate::cause::Cause;
use crate::text::Text;

/// Bounds the memory that a class of strange files can take.
const MAX_KEPT_SYMBOL_SETS: usize = 16;

/// Symbols with their counts, in the order in which they enter the queue.
type Leaves = Vec<(Symbol, u64)>;

pub struct Mistakes {
    /// The counts that a student may have made, with the mistakes that lead to them.
    inputs: Vec<(Counts, Vec<Cause>)>,
    with_eof: bool,
    kept: RefCell<HashMap<Vec<Symbol>, Vec<Recipe>>>,
}

/// One way to build a code, and the mistakes in it.
struct Recipe {
    leaves: Rc<Leaves>,
    rule: TieRule,
    max_heap: bool,
    causes: Vec<Cause>,
    built: OnceCell<Option<Code>>,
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
        let recipes = kept.entry(symbols.clone()).or_insert_with(|| self.recipes(&symbols));
        let mirror = mirrored(code);
        let mut best: Option<Vec<Cause>> = None;
        for recipe in recipes {
            if best.as_ref().is_some_and(|best| rank(best) <= rank(&recipe.causes)) {
                break;
            }
            if let Some(built) =
                recipe.code(&symbols).filter(|built| [code, &mirror].contains(built))
            {
                let causes = plus(&recipe.causes, built != code, Cause::Mirrored);
                best = best
                    .into_iter()
                    .chain([causes])
                    .min_by(|one, other| rank(one).cmp(&rank(other)));
            }
        }
        best
    }

    /// Every way to a code over `symbols`, the smallest explanation first.
    fn recipes(&self, symbols: &[Symbol]) -> Vec<Recipe> {
        let mut recipes = Vec::new();
        for (counts, causes) in &self.inputs {
            for (leaves, causes) in self.leaf_lists(counts, symbols, causes) {
                recipes.extend(Recipe::for_each_merging(Rc::new(leaves), &causes));
            }
        }
        recipes.sort_by(|one, other| rank(&one.causes).cmp(&rank(&other.causes)));
        recipes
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

impl Recipe {
    fn for_each_merging(leaves: Rc<Leaves>, causes: &[Cause]) -> impl Iterator<Item = Recipe> {
        let mergings = [TieRule::Java, TieRule::Fifo]
            .into_iter()
            .flat_map(|rule| [(rule, false), (rule, true)]);
        mergings.map(move |(rule, max_heap)| {
            let causes = plus(causes, rule == TieRule::Fifo, Cause::FifoTies);
            let causes = plus(&causes, max_heap, Cause::MaxHeap);
            Recipe { leaves: Rc::clone(&leaves), rule, max_heap, causes, built: OnceCell::new() }
        })
    }

    /// A student may build leaves of count 0 and not list them, so only `symbols` are kept.
    fn code(&self, symbols: &[Symbol]) -> Option<&Code> {
        let compare =
            |one: &u128, other: &u128| if self.max_heap { other.cmp(one) } else { one.cmp(other) };
        let build = || {
            let tree =
                Tree::from_leaves_by(self.leaves.iter().copied(), self.rule, compare).ok()?;
            let listed = tree.codes().filter(|(symbol, _)| symbols.binary_search(symbol).is_ok());
            Code::new(listed).ok().map(give_lone_byte_a_bit)
        };
        self.built.get_or_init(build).as_ref()
    }
}

/// Orders explanations: the fewer mistakes first, then the earlier ones.
fn rank(causes: &[Cause]) -> (usize, &[Cause]) {
    (causes.len(), causes)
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
