//! Proving causes: the code is built again with each combination of mistakes, to see which give
//! the student's. A file's symbols rule out most combinations, and a class has few distinct sets of
//! symbols, so what is built for one set is kept for the next student.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use huffman_core::{Code, Codeword, EOF, Symbol};

use super::cause::{Causes, Proof};
use super::mistakes::mirrored;
use super::program::Program;
use crate::judge::code::only_in;
use crate::key::reference::Reference;

/// Besides those made to the finished code. A vague one counts twice.
const MAX_MISTAKES: usize = 4;
/// Bounds the memory that a class of strange files can take.
const MAX_KEPT_CATALOGUES: usize = 256;

/// The sets of mistakes that give a code.
#[derive(Clone, Default)]
pub struct Stories {
    /// None of these has a mistake that it could do without.
    pub fitting: Vec<Causes>,
    /// How many mistakes the file's symbols show by themselves.
    pub evident: usize,
    pub leaves: usize,
}

/// A file's symbols, and whether its tree has more leaves than those.
type Shape = (Vec<Symbol>, bool);

/// Every code of one shape that mistakes can give, by its hash.
#[derive(Default)]
struct Catalogue {
    stories: HashMap<u64, Vec<Causes>>,
    evident: usize,
}

pub struct Search {
    pub reference: Reference,
    hasher: RandomState,
    catalogues: Mutex<HashMap<Shape, Arc<OnceLock<Catalogue>>>>,
}

impl Search {
    pub fn new(reference: Reference) -> Search {
        Search { reference, hasher: RandomState::new(), catalogues: Mutex::default() }
    }

    /// An empty story means that `code` is the reference, or the code that the text gives.
    pub fn stories(&self, code: &Code) -> Stories {
        let mut stories = self.stories_from_text(code);
        stories.fitting.extend(story_from_reference(&self.reference.code, code));
        Stories { fitting: without_redundant(stories.fitting), ..stories }
    }

    pub fn stories_from_text(&self, code: &Code) -> Stories {
        if code.len() > EOF as usize + 1 {
            return Stories::default();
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
        let fitting = originals(code, Causes::all()).into_iter().flat_map(|(undone, entries)| {
            let stories = catalogue.stories.get(&self.hasher.hash_one(entries));
            stories.into_iter().flatten().map(move |&story| story | undone)
        });
        let fitting = without_redundant(fitting.collect());
        Stories { fitting, evident: catalogue.evident, leaves: code.len() }
    }

    /// Whether a program with all these mistakes could have written `code`.
    pub fn is_consistent(&self, causes: Causes, code: &Code) -> bool {
        let (symbols, hides_leaves) = shape(code);
        let programs = self.leaf_choices(causes, &symbols, Mode::Every);
        let programs = with_tree_mistakes(programs, causes, Mode::Every);
        let (_, entries) = originals(code, causes).pop().expect("the code itself is one");
        programs.iter().any(|(_, program)| {
            program.writes(&symbols, hides_leaves) && program.entries(&symbols) == entries
        })
    }

    fn catalogue(&self, (symbols, hides_leaves): &Shape) -> Catalogue {
        let mut programs = self.leaf_choices(Causes::all(), symbols, Mode::Any);
        programs.retain(|(_, program)| program.writes(symbols, *hides_leaves));
        let evident = programs.iter().map(|(causes, _)| causes.len()).min().unwrap_or(0);
        let mut stories: HashMap<_, Vec<_>> = HashMap::new();
        for (causes, program) in with_tree_mistakes(programs, Causes::all(), Mode::Any) {
            stories.entry(self.hasher.hash_one(program.entries(symbols))).or_default().push(causes);
        }
        Catalogue { stories, evident }
    }

    fn leaf_choices(
        &self,
        causes: Causes,
        symbols: &[Symbol],
        mode: Mode,
    ) -> Vec<(Causes, Program)> {
        let Reference { text: Some(known), with_eof, .. } = &self.reference else {
            return Vec::new();
        };
        let mut programs = vec![(Causes::NONE, Program::right(&known.text, *with_eof))];
        for (one, cause) in causes.each() {
            if let Proof::Text(copies) = cause.proof {
                programs = mode.apply(programs, one, |program| {
                    program.with_each(copies(&program.text), |program, text| program.text = text)
                });
            }
        }
        for (one, cause) in causes.each() {
            if let Proof::Leaves(ways) = cause.proof {
                // Which leaves a program gets wrong varies with the text, so none is a choice.
                programs = Mode::Any.apply(programs, one, |program| ways(program, symbols));
            }
        }
        programs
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
    fn apply(
        self,
        programs: Vec<(Causes, Program)>,
        mistake: Causes,
        ways: impl Fn(&Program) -> Vec<Program>,
    ) -> Vec<(Causes, Program)> {
        let mut result = Vec::with_capacity(2 * programs.len());
        for (causes, program) in programs {
            let more = causes | mistake;
            let has_room = self == Mode::Every || more.len() + more.vague().len() <= MAX_MISTAKES;
            let wrong = if has_room { ways(&program) } else { Vec::new() };
            if self == Mode::Any || wrong.is_empty() {
                result.push((causes, program));
            }
            result.extend(wrong.into_iter().map(|program| (more, program)));
        }
        result
    }
}

fn with_tree_mistakes(
    programs: Vec<(Causes, Program)>,
    causes: Causes,
    mode: Mode,
) -> Vec<(Causes, Program)> {
    causes.each().fold(programs, |programs, (one, cause)| match cause.proof {
        Proof::Tree(ways) => mode.apply(programs, one, ways),
        _ => programs,
    })
}

/// The entries that `code` had before some of these causes changed it. Last, before all did.
fn originals(code: &Code, causes: Causes) -> Vec<(Causes, Vec<(Symbol, Codeword)>)> {
    let mut codes = vec![(Causes::NONE, code.clone())];
    for (one, cause) in causes.each() {
        if let Proof::Code(undo) = cause.proof {
            codes.extend(codes.clone().iter().map(|(causes, code)| (*causes | one, undo(code))));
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
    let (byte, codeword) = code.iter().next().filter(|_| code.len() == 1)?;
    (byte < EOF && codeword.bits().eq([false])).then_some(byte)
}

fn shape(code: &Code) -> Shape {
    let is_whole = code.is_empty() || lone_byte(code).is_some() || code.is_complete();
    (code.iter().map(|(symbol, _)| symbol).collect(), !is_whole)
}

/// The smallest first, and none that has another inside it.
fn without_redundant(mut stories: Vec<Causes>) -> Vec<Causes> {
    stories.sort_by_key(|&story| (story.len(), story));
    let mut kept: Vec<Causes> = Vec::new();
    for story in stories {
        if !kept.iter().any(|&smaller| story.includes(smaller)) {
            kept.push(story);
        }
    }
    kept
}

/// The mistakes that can be proved from the reference alone, with no counts.
fn story_from_reference(reference: &Code, code: &Code) -> Option<Causes> {
    let is_text = |symbol: &Symbol| matches!(symbol, 9 | 10 | 13 | 32..127);
    let eof = only_in(code, reference).pop().filter(|symbol| !is_text(symbol));
    let renamed = |(symbol, codeword)| (eof.filter(|_| symbol == EOF).unwrap_or(symbol), codeword);
    let rebuilt = Code::new(reference.iter().map(renamed)).ok()?;
    let story = Causes::from_iter(eof.map(|_| Causes::named("eof-value")));
    if rebuilt == *code {
        Some(story)
    } else {
        (mirrored(&rebuilt) == *code).then(|| story | Causes::named("mirrored"))
    }
}
