//! Proving causes: the code is built again with each combination of mistakes, to see which give
//! the student's. A file's symbols rule out most combinations, and a class has few distinct sets of
//! symbols, so what is built for one set is kept for the next student.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use huffman_core::{Code, Codeword, Counts, EOF, Symbol, TieRule, Tree};
use itertools::Itertools;

use super::causes::{Proof, count_vague};
use super::fits::{Fits, without_redundant};
use super::mistakes::mirrored;
use super::model::Model;
use crate::symbols::only_in;
use crate::{Cause, CauseSet, Reference};

/// Besides those made to the finished code. A vague one counts twice.
const MAX_MISTAKES: usize = 4;
/// Bounds the memory that a class of strange files can take.
const MAX_KEPT_CATALOGUES: usize = 256;

/// A file's symbols, and whether its tree has more leaves than those.
type Shape = (Vec<Symbol>, bool);
/// Each with the mistakes that it makes.
type Models = Vec<(CauseSet, Model)>;

/// Every code of one shape that mistakes can give, by its hash.
#[derive(Default)]
struct Catalogue {
    cause_sets: HashMap<u64, Vec<CauseSet>>,
    evident: usize,
}

/// A reference, and what has been worked out so far about the ways to get it wrong.
pub struct Search {
    pub reference: Reference,
    /// None are known without the text.
    pub(crate) tied_nodes: usize,
    hasher: RandomState,
    catalogues: Mutex<HashMap<Shape, Arc<OnceLock<Catalogue>>>>,
}

impl Search {
    /// No wrong code is built until a wrong file needs it.
    pub fn new(reference: Reference) -> Search {
        let counts = reference.text.as_ref().map(|known| known.text.counts());
        let tied_nodes = counts.map_or(0, |counts| count_tied_nodes(&counts, reference.with_eof));
        Search { reference, tied_nodes, hasher: RandomState::new(), catalogues: Mutex::default() }
    }

    /// An empty set means that `code` is the reference, or the code that the text gives.
    pub(crate) fn fits(&self, code: &Code) -> Fits {
        let mut fits = self.fits_from_text(code);
        fits.cause_sets.extend(causes_from_reference(&self.reference.code, code));
        Fits { cause_sets: without_redundant(fits.cause_sets), ..fits }
    }

    pub(crate) fn fits_from_text(&self, code: &Code) -> Fits {
        if code.len() > EOF as usize + 1 {
            return Fits::default();
        }
        let shape = shape(code);
        let slot = {
            let mut kept = self.catalogues.lock().unwrap_or_else(PoisonError::into_inner);
            if kept.len() > MAX_KEPT_CATALOGUES {
                kept.clear();
            }
            Arc::clone(kept.entry(shape.clone()).or_default())
        };
        let catalogue = slot.get_or_init(|| self.catalogue(&shape));
        let cause_sets =
            originals(code, CauseSet::all()).into_iter().flat_map(|(undone, entries)| {
                let fits = catalogue.cause_sets.get(&self.hasher.hash_one(entries));
                fits.into_iter().flatten().map(move |&causes| causes | undone)
            });
        let cause_sets = without_redundant(cause_sets.collect());
        Fits { cause_sets, evident: catalogue.evident, leaves: code.len() }
    }

    /// A program with all these mistakes that could have written `code`.
    pub(crate) fn model_behind(&self, causes: CauseSet, code: &Code) -> Option<Model> {
        let (symbols, hides_leaves) = shape(code);
        let models = self.leaf_choices(causes, &symbols, Mode::Every);
        let models = with_tree_mistakes(models, causes, Mode::Every);
        let (_, entries) = originals(code, causes).pop().expect("the code itself is one");
        models.into_iter().map(|(_, model)| model).find(|model| {
            model.writes(&symbols, hides_leaves) && model.entries(&symbols) == entries
        })
    }

    fn catalogue(&self, (symbols, hides_leaves): &Shape) -> Catalogue {
        let mut models = self.leaf_choices(CauseSet::all(), symbols, Mode::Any);
        models.retain(|(_, model)| model.writes(symbols, *hides_leaves));
        let evident = models.iter().map(|(causes, _)| causes.len()).min().unwrap_or(0);
        let models = with_tree_mistakes(models, CauseSet::all(), Mode::Any).into_iter();
        let hashes = models.map(|(causes, it)| (self.hasher.hash_one(it.entries(symbols)), causes));
        Catalogue { cause_sets: hashes.into_group_map(), evident }
    }

    fn leaf_choices(&self, causes: CauseSet, symbols: &[Symbol], mode: Mode) -> Models {
        let Reference { text: Some(known), with_eof, .. } = &self.reference else {
            return Vec::new();
        };
        let mut models = vec![(CauseSet::empty(), Model::right(&known.text, *with_eof))];
        for cause in causes {
            if let Proof::Text(copies) = cause.proof() {
                models = mode.apply(models, cause, |model| {
                    model.with_each(copies(&model.text), |model, text| model.text = text)
                });
            }
        }
        for cause in causes {
            if let Proof::Leaves(ways) = cause.proof() {
                // Which leaves a program gets wrong varies with the text, so none is a choice.
                models = Mode::Any.apply(models, cause, |model| ways(model, symbols));
            }
        }
        models
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Each mistake is made or not.
    Any,
    /// Each mistake is made, where the text allows it.
    Every,
}

impl Mode {
    fn apply(self, models: Models, mistake: Cause, ways: impl Fn(&Model) -> Vec<Model>) -> Models {
        let mut result = Vec::with_capacity(2 * models.len());
        for (causes, model) in models {
            let more = causes | mistake;
            let has_room = self == Mode::Every || more.len() + count_vague(more) <= MAX_MISTAKES;
            let wrong = if has_room { ways(&model) } else { Vec::new() };
            if self == Mode::Any || wrong.is_empty() {
                result.push((causes, model));
            }
            result.extend(wrong.into_iter().map(|model| (more, model)));
        }
        result
    }
}

fn with_tree_mistakes(models: Models, causes: CauseSet, mode: Mode) -> Models {
    causes.iter().fold(models, |models, cause| match cause.proof() {
        Proof::Tree(ways) => mode.apply(models, cause, ways),
        _ => models,
    })
}

/// The entries that `code` had before some of these causes changed it. Last, before all did.
fn originals(code: &Code, causes: CauseSet) -> Vec<(CauseSet, Vec<(Symbol, Codeword)>)> {
    let mut codes = vec![(CauseSet::empty(), code.clone())];
    for cause in causes {
        if let Proof::Code(undo) = cause.proof() {
            codes.extend(codes.clone().iter().map(|(causes, code)| (*causes | cause, undo(code))));
        }
    }
    let entries = |code: &Code| match lone_byte(code) {
        Some(byte) => vec![(byte, Codeword::default())],
        None => code.left_to_right(),
    };
    codes.iter().map(|(causes, code)| (*causes, entries(code))).collect()
}

/// The only byte of a code, if its one bit is the one that we give such a byte.
fn lone_byte(code: &Code) -> Option<Symbol> {
    let (byte, codeword) = code.iter().exactly_one().ok()?;
    (byte < EOF && codeword.bits().eq([false])).then_some(byte)
}

fn shape(code: &Code) -> Shape {
    let is_whole = code.is_empty() || lone_byte(code).is_some() || code.is_complete();
    (code.iter().map(|(symbol, _)| symbol).collect(), !is_whole)
}

/// The mistakes that can be proved from the reference alone, with no counts.
fn causes_from_reference(reference: &Code, code: &Code) -> Option<CauseSet> {
    let is_text = |symbol: &Symbol| matches!(symbol, 9 | 10 | 13 | 32..127);
    let eof = only_in(code, reference).pop().filter(|symbol| !is_text(symbol));
    let new_eof = eof.unwrap_or(EOF);
    let renamed = |(symbol, codeword)| (if symbol == EOF { new_eof } else { symbol }, codeword);
    let rebuilt = Code::new(reference.iter().map(renamed)).ok()?;
    let causes = CauseSet::from_iter(eof.map(|_| Cause::EofValue));
    if rebuilt == *code {
        Some(causes)
    } else {
        (mirrored(&rebuilt) == *code).then(|| causes | Cause::Mirrored)
    }
}

/// How many nodes of the right tree weigh as much as another node.
fn count_tied_nodes(counts: &Counts, with_eof: bool) -> usize {
    let build = if with_eof { Tree::from_counts_with_eof } else { Tree::from_counts };
    let nodes_of_weight = build(counts, TieRule::Java).walk().counts_by(|(node, _)| node.weight());
    nodes_of_weight.into_values().filter(|&nodes| nodes > 1).sum()
}
