//! What is said about each of a student's `.code` files.

use huffman_core::format::code_file::Listing;
use huffman_core::{Code, EOF};
use serde::Serialize;

use super::cause::Causes;
use super::search::{Search, Stories};
use super::{choice, form, hints};
use crate::judge::code::JudgedFile;
use crate::judge::verdict::Verdict;

const MAX_POSSIBLE: usize = 4;

#[derive(Clone, Default, Serialize)]
pub struct Explanation {
    /// What is proved.
    pub causes: Causes,
    /// Whether the code differs for a reason that no cause is known to give.
    pub unexplained: bool,
    /// Further sets of causes that give this very file, where it cannot tell which was at work.
    pub possible_causes: Vec<Causes>,
    pub hints: Vec<String>,
    /// Every set of causes that gives the file's content, however unlikely.
    #[serde(skip)]
    pub stories: Vec<Causes>,
    #[serde(skip)]
    pub form: Causes,
}

impl Explanation {
    /// A story that is certain.
    pub fn of(story: Causes) -> Explanation {
        Explanation { causes: story, stories: vec![story], ..Explanation::default() }
    }
}

/// Explains the files of one student together, since each is evidence about the others.
pub fn explain(files: &[(&JudgedFile, &Search)]) -> Vec<Explanation> {
    let stories: Vec<_> = files.iter().map(|(file, search)| stories_of(file, search)).collect();
    let consistent = |account| {
        let fits = |(file, search): &&(&JudgedFile, &Search)| {
            file.code.as_ref().is_some_and(|code| search.is_consistent(account, code))
        };
        files.iter().filter(fits).count()
    };
    let chosen = choice::choose(&stories, consistent);
    let all = files.iter().zip(stories).zip(chosen);
    all.map(|(((file, search), stories), chosen)| put_in_words(file, search, stories, chosen))
        .collect()
}

/// What the grader should know before trusting results against this reference.
pub fn doubt_about_key(search: &Search) -> Option<String> {
    let reference = &search.reference;
    let Some(known) = &reference.text else {
        let has_stray_eof = reference.code.get(EOF).is_some() && !reference.with_eof;
        return has_stray_eof.then(|| "has an EOF symbol in spite of --no-eof".into());
    };
    let why = if known.is_twin {
        "cause: text-line-endings; grading goes by the line ends that the reference was made from"
            .into()
    } else if known.best == reference.code {
        return None;
    } else {
        match &choice::choose(&[search.stories_from_text(&reference.code)], |_| 0)[0][..] {
            [] => "no known cause explains it; is it the right text?".into(),
            stories => {
                let each = stories.iter().map(|story| story.names().join(", "));
                format!("cause: {}", Vec::from_iter(each).join(", or "))
            }
        }
    };
    Some(why)
}

fn stories_of(file: &JudgedFile, search: &Search) -> Stories {
    let certain = |story: Causes| Stories { fitting: vec![story], evident: story.len(), leaves: 0 };
    let Some(bytes) = file.bytes.as_ref().filter(|_| file.judgement.verdict > Verdict::SameCode)
    else {
        return certain(Causes::NONE);
    };
    if file.listing.as_ref().is_some_and(|listing| listing.entries.is_empty()) {
        return certain(Causes::named("empty-file"));
    }
    let mut stories = file.code.as_ref().map(|code| search.stories(code)).unwrap_or_default();
    if form::is_cut_short(bytes, &search.reference) {
        stories.fitting.insert(0, Causes::named("cut-short"));
        stories.evident = stories.evident.max(1);
    }
    match as_characters(file, search).filter(|_| stories.fitting.is_empty()) {
        Some(code) => {
            let Stories { fitting, evident, leaves } = search.stories(&code);
            let cause = Causes::named("symbols-as-characters");
            let fitting = fitting.into_iter().map(|story| story | cause).collect();
            Stories { fitting, evident: evident + 1, leaves }
        }
        None => stories,
    }
}

/// The code of a file that has characters for numbers. Where digits alone make that doubtful,
/// they must be the text's.
fn as_characters(file: &JudgedFile, search: &Search) -> Option<Code> {
    let mut listing = Listing::parse_characters(file.bytes.as_ref()?)?;
    let right = &search.reference.code;
    // Java prints a question mark for a character that its encoding lacks, as the EOF is.
    if let Some(eof) = right.get(EOF) {
        let marks = listing.entries.iter_mut().filter(|entry| entry.symbol == u32::from(b'?'));
        let mut marks: Vec<_> = marks.collect();
        marks.sort_by_key(|entry| (entry.codeword == eof, entry.codeword.len()));
        if marks.len() > usize::from(right.get(b'?'.into()).is_some()) {
            marks.pop()?.symbol = EOF;
        }
    }
    let code = listing.to_code().ok()?;
    let known = code.iter().filter(|&(symbol, _)| right.get(symbol).is_some()).count();
    (2 * known > code.len()).then_some(code)
}

fn put_in_words(
    file: &JudgedFile,
    search: &Search,
    stories: Stories,
    chosen: Vec<Causes>,
) -> Explanation {
    let (reference, verdict) = (&search.reference, file.judgement.verdict);
    let other_text = Causes::named("other-text");
    let shared = chosen.iter().copied().reduce(|one, other| one & other);
    // Another text is no mistake of the program's, and what goes with it proves nothing.
    let shared = shared.filter(|shared| !shared.includes(other_text));
    let mut explanation =
        Explanation { stories: stories.fitting.clone(), ..Explanation::default() };
    match shared {
        Some(shared) if chosen.len() > 1 => {
            explanation.causes = shared;
            explanation.possible_causes = chosen.iter().map(|&story| story - shared).collect();
        }
        Some(Causes::NONE) if verdict > Verdict::SameCode && file.code.is_some() => explanation
            .hints
            .push("It is the code that the text gives, and the reference is not.".into()),
        Some(shared) => explanation.causes = shared,
        None => {
            let fewest = stories.fitting.iter().map(|story| story.len()).min();
            let is_worth_saying = |story: &Causes| {
                Some(story.len()) == fewest && story.len() <= 2 && !story.includes(other_text)
            };
            explanation.possible_causes =
                stories.fitting.iter().copied().filter(is_worth_saying).collect();
            let needed = reference.needed();
            if verdict == Verdict::Optimal
                && file.code.as_ref().map(Code::len) == Some(needed.len())
            {
                explanation.causes = Causes::named("other-ties");
            } else if as_characters(file, search).is_some() {
                explanation.causes = Causes::named("symbols-as-characters");
                explanation.unexplained = true;
            } else if let Some(code) = &file.code {
                explanation.unexplained = true;
                explanation.hints = hints::for_code(code, reference);
            }
        }
    }
    if explanation.causes == Causes::named("other-ties") {
        explanation.stories.push(explanation.causes);
    }
    explanation.possible_causes.truncate(MAX_POSSIBLE);
    let is_whole = !explanation.causes.includes(Causes::named("cut-short"));
    if let Some(listing) = file.listing.as_ref().filter(|_| file.code.is_some() && is_whole) {
        let mirrored =
            stories.fitting.iter().any(|story| story.includes(Causes::named("mirrored")));
        explanation.form =
            form::causes(listing, &reference.listing, verdict <= Verdict::SameCode, mirrored);
        explanation.causes = explanation.causes | explanation.form;
    }
    explanation
}
