//! What is said about each of a student's files.

use huffman_core::EOF;
use itertools::{Itertools, izip};
use serde::Serialize;

use super::chance::Evidence;
use super::{choice, form, hints};
use crate::cause::fits::Fits;
use crate::{Cause, CauseSet, JudgedFile, Search, Verdict, names};

const MAX_POSSIBLE_SETS: usize = 4;
/// A longer set that may fit by chance is not worth a mention.
const MAX_CAUSES_IN_A_GUESS: usize = 2;

/// Why a file is not the right one.
#[derive(Clone, Default, Serialize)]
pub struct Explanation {
    /// What is proved.
    pub causes: CauseSet,
    /// Whether the code differs for a reason that no cause is known to give.
    pub unexplained: bool,
    /// Further sets of causes that give this very file, where it cannot tell which was at work.
    pub possible_causes: Vec<CauseSet>,
    /// Something to go on where no cause is proved.
    pub hints: Vec<String>,
    /// Every set of causes that gives the file's content, however unlikely.
    #[serde(skip)]
    pub fitting: Vec<CauseSet>,
    /// Those of `causes` that leave the code alone.
    #[serde(skip)]
    pub form: CauseSet,
    /// Those that the hints list.
    #[serde(skip)]
    pub stray_bytes: hints::StrayBytes,
}

impl Explanation {
    /// Causes that are certain.
    pub fn of(causes: CauseSet) -> Explanation {
        Explanation { causes, fitting: vec![causes], ..Explanation::default() }
    }

    /// Whether one of the possible causes is sure to be the true one.
    pub fn is_one_of_the_possible(&self) -> bool {
        !self.unexplained && !self.causes.contains(Cause::OtherTies)
    }

    /// The possible causes, as in `a + b or c`.
    pub fn alternatives(&self) -> Option<String> {
        let mut each = self.possible_causes.iter().map(|&causes| names(causes, " + "));
        (!self.possible_causes.is_empty()).then(|| each.join(" or "))
    }

    /// The possible causes in a sentence.
    pub fn possibilities(&self) -> Option<String> {
        let any = self.alternatives()?;
        Some(if self.is_one_of_the_possible() {
            format!("The cause is one of these, which give the same file for this text: {any}.")
        } else {
            format!("It may be {any}, but this tree could fit that by chance.")
        })
    }

    /// All of it for the student: each cause with its advice, then the doubts and the hints. The
    /// form comes last, since the code would be as wrong without it.
    pub fn sentences(&self) -> Vec<String> {
        let advice = |cause: Cause| format!("{}: {}", cause.name(), cause.advice());
        let mut sentences = Vec::from_iter((self.causes - self.form).iter().map(advice));
        let is_for_another_text = self.stray_bytes.count() > 0;
        if self.unexplained && !is_for_another_text {
            let doubt = if self.possible_causes.is_empty() { "" } else { " for certain" };
            sentences.push(format!("No known mistake explains this code{doubt}."));
        }
        sentences.extend(self.possibilities());
        let possible: CauseSet = self.possible_causes.iter().copied().collect();
        sentences.extend(possible.iter().map(advice));
        sentences.extend(self.hints.iter().cloned());
        sentences.extend((self.causes & self.form).iter().map(advice));
        sentences
    }
}

/// Explains the files of one student together, since each is evidence about the others.
pub fn explain(files: &[(&JudgedFile, &Search)]) -> Vec<Explanation> {
    let evidence = Vec::from_iter(files.iter().map(|(file, search)| Evidence {
        fits: fits_of(file, search),
        is_right: !file.is_wrong(),
        tied_nodes: search.tied_nodes,
    }));
    let files_written_by = |causes| {
        let code_files = files.iter().filter(|(file, _)| file.listing.is_some());
        let codes = code_files.filter_map(|(file, search)| Some((file.code.as_ref()?, search)));
        codes.filter(|(code, search)| search.model_behind(causes, code).is_some()).count()
    };
    let remaining = choice::choose(&evidence, files_written_by);
    let explained = izip!(files, evidence, remaining).map(|((file, search), evidence, sets)| {
        put_in_words(file, search, evidence.fits.cause_sets, &sets)
    });
    explained.collect()
}

/// Why results against this reference should be doubted, as the end of a sentence.
pub fn doubt_about_key(search: &Search) -> Option<String> {
    let reference = &search.reference;
    let Some(known) = &reference.text else {
        let has_stray_eof = reference.code.get(EOF).is_some() && !reference.with_eof;
        return has_stray_eof.then(|| "has an EOF symbol in spite of --no-eof".into());
    };
    if known.is_twin {
        let remedy = "grading goes by the line ends that the reference was made from";
        return Some(format!("cause: {}; {remedy}", Cause::TextLineEndings.name()));
    }
    if known.best == reference.code {
        return None;
    }
    let fits = search.fits_from_text(&reference.code);
    let evidence = Evidence { fits, is_right: false, tied_nodes: search.tied_nodes };
    let remaining = choice::choose(&[evidence], |_| 0).remove(0);
    if remaining.is_empty() {
        return Some("no known cause explains it; is it the right text?".into());
    }
    Some(format!("cause: {}", remaining.iter().map(|&causes| names(causes, ", ")).join(", or ")))
}

/// Every set of causes that gives the file.
fn fits_of(file: &JudgedFile, search: &Search) -> Fits {
    let (Some(bytes), true) = (&file.bytes, file.is_wrong()) else {
        return Fits::certain(CauseSet::empty());
    };
    if let Some(fits) = &file.fits {
        return fits.clone();
    }
    if file.listing.as_ref().is_some_and(|listing| listing.entries.is_empty()) {
        return Fits::certain(Cause::EmptyFile.into());
    }
    let mut fits = file.code.as_ref().map(|code| search.fits(code)).unwrap_or_default();
    if form::is_cut_short(bytes, &search.reference) {
        fits.cause_sets.insert(0, Cause::CutShort.into());
        fits.evident = fits.evident.max(1);
    }
    if fits.cause_sets.is_empty()
        && let Some(code) = form::as_characters(bytes, &search.reference)
    {
        fits = search.fits(&code);
        fits.cause_sets.iter_mut().for_each(|causes| *causes |= Cause::SymbolsAsCharacters);
        fits.evident += 1;
    }
    fits
}

/// Of the sets of causes that are `fitting`, those that are `remaining` suit the student's other files.
fn put_in_words(
    file: &JudgedFile,
    search: &Search,
    fitting: Vec<CauseSet>,
    remaining: &[CauseSet],
) -> Explanation {
    let mut explanation = Explanation { fitting, ..Explanation::default() };
    // Another text is no mistake of the program's, and what goes with it proves nothing.
    let shared = remaining.iter().copied().reduce(|one, other| one & other);
    match shared.filter(|shared| !shared.contains(Cause::OtherText)) {
        Some(shared) if remaining.len() > 1 => {
            explanation.causes = shared;
            explanation.possible_causes = remaining.iter().map(|&causes| causes - shared).collect();
        }
        Some(proved) if proved.is_empty() && file.is_wrong() && file.code.is_some() => {
            let hint = "It is the code that the text gives, and the reference is not.";
            explanation.hints.push(hint.into());
        }
        Some(proved) => explanation.causes = proved,
        None => {
            explanation.possible_causes = worth_a_mention(&explanation.fitting);
            say_what_shows(file, search, &mut explanation);
        }
    }
    explanation.possible_causes.truncate(MAX_POSSIBLE_SETS);
    explanation.form = causes_of_form(file, search, &explanation);
    explanation.causes |= explanation.form | file.seen;
    explanation
}

/// The shortest of the sets that fit without being convincing.
fn worth_a_mention(fitting: &[CauseSet]) -> Vec<CauseSet> {
    let mut shortest = fitting.iter().copied().min_set_by_key(CauseSet::len);
    shortest.retain(|it| it.len() <= MAX_CAUSES_IN_A_GUESS && !it.contains(Cause::OtherText));
    shortest
}

/// What can be said of a file that no set of causes is proved to give.
fn say_what_shows(file: &JudgedFile, search: &Search, explanation: &mut Explanation) {
    let reference = &search.reference;
    let has_just_the_needed_leaves =
        file.code.as_ref().is_some_and(|code| code.len() == reference.needed().len());
    let as_characters = || form::as_characters(file.bytes.as_ref()?, reference);
    if file.judgement.verdict == Verdict::Optimal && has_just_the_needed_leaves {
        explanation.causes = Cause::OtherTies.into();
        explanation.fitting.push(explanation.causes);
    } else if file.fits.is_none() && as_characters().is_some() {
        explanation.causes = Cause::SymbolsAsCharacters.into();
        explanation.unexplained = true;
    } else if let Some(code) = &file.code {
        explanation.unexplained = true;
        explanation.stray_bytes = hints::StrayBytes::of(code, reference.needed());
        explanation.hints = hints::for_code(code, reference, &explanation.stray_bytes);
    }
}

fn causes_of_form(file: &JudgedFile, search: &Search, so_far: &Explanation) -> CauseSet {
    let is_whole_code = file.code.is_some() && !so_far.causes.contains(Cause::CutShort);
    let (Some(listing), true) = (&file.listing, is_whole_code) else { return CauseSet::empty() };
    let may_be_mirrored = so_far.fitting.iter().any(|causes| causes.contains(Cause::Mirrored));
    form::causes(listing, &search.reference.listing, !file.is_wrong(), may_be_mirrored)
}
