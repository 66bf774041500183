//! A student's tree beside the right one, with a mark where they part.

use std::collections::{HashMap, HashSet};

use askama::Template;
use huffman_core::format::short::Dialect;
use huffman_core::{Code, Codeword, Counts, Symbol};

use crate::drawing::{Drawing, Focus};
use crate::subject::Subject;

/// Trees of more leaves are drawn only along the paths to a few symbols that differ.
const MAX_WHOLE_LEAVES: usize = 16;
const FOLLOWED_SYMBOLS: usize = 2;
const MAX_OPEN_DEPTH: usize = 16;

#[derive(Template)]
#[template(path = "comparison.html")]
struct Comparison {
    drawings: Vec<(&'static str, Drawing)>,
    caption: String,
}

/// What stands at each path: a leaf's symbol, or None for a branch.
type Places = HashMap<Codeword, Option<Symbol>>;

/// A piece of HTML for a page that has [`page::STYLES`](crate::page::STYLES). Each code comes with the
/// counts that it was built from, if those are known. Without `right`, the student's tree stands alone
/// and nothing is marked.
pub fn render(
    (code, their_counts): (Code, Option<Vec<(Symbol, i64)>>),
    right: Option<(Code, Option<Counts>)>,
) -> String {
    let subject = |code: Code, counts| {
        let eof = Dialect::of(&code).eof();
        Subject::of_code("", code, eof, counts)
    };
    let theirs = &Subject { their_counts, ..subject(code, None) };
    let right = right.map(|(code, counts)| subject(code, counts));
    let right = right.as_ref();
    let subjects = [("Your tree", Some(theirs)), ("The right tree", right)];
    let subjects = subjects.into_iter().filter_map(|(title, subject)| Some((title, subject?)));
    let is_small = subjects.clone().all(|(_, subject)| subject.code.len() <= MAX_WHOLE_LEAVES);
    let followed = followed_symbols(theirs, right);
    let codes = subjects.clone().map(|(_, subject)| &subject.code);
    let paths = codes.flat_map(|code| followed.iter().filter_map(|&symbol| code.get(symbol)));
    let on_the_way: HashSet<_> = paths.flat_map(branches_above).collect();
    let (ours, other) = (places(theirs), right.map(places));
    let is_marked = |path| other.as_ref().is_some_and(|other| parts_at(path, &ours, other));
    let is_open = |path: Codeword| {
        let is_wanted = is_small || path.is_empty() || on_the_way.contains(&path);
        is_wanted && path.len() < MAX_OPEN_DEPTH
    };
    let draw = |(title, subject)| {
        let focus = Focus { title, is_open: &is_open, is_marked: &is_marked };
        (title, Drawing::of_part(subject, &focus))
    };

    let mut sentences = Vec::new();
    if let Some(right) = right {
        sentences.extend(followed.iter().map(|&symbol| difference(symbol, theirs, right)));
        sentences.push("The trees part at the marked nodes.".into());
    }
    sentences.extend((!is_small).then(|| "A box with dots stands for a whole subtree.".into()));
    let comparison =
        Comparison { drawings: subjects.map(draw).collect(), caption: sentences.join(" ") };
    comparison.render().expect("a String takes any text")
}

/// A symbol that they count otherwise, those that only one tree has, and then the commonest that
/// have another code.
fn followed_symbols(theirs: &Subject, right: Option<&Subject>) -> Vec<Symbol> {
    let mut symbols = theirs.symbols();
    if let Some(right) = right {
        symbols = theirs.code.differences(&right.code);
        symbols.sort_by_key(|&symbol| {
            let lengths =
                [right, theirs].map(|subject| subject.code.get(symbol).map(|code| code.len()));
            (!lengths.contains(&None), lengths)
        });
    }
    let miscounted = right.and_then(|right| miscounted(theirs, right));
    symbols.retain(|&symbol| Some(symbol) != miscounted);
    symbols.splice(..0, miscounted);
    symbols.truncate(FOLLOWED_SYMBOLS);
    symbols
}

fn miscounted(theirs: &Subject, right: &Subject) -> Option<Symbol> {
    theirs.tree.walk().find_map(|(node, _)| {
        let (symbol, count) = (node.symbol()?, theirs.weight(node)?);
        right.count(symbol).filter(|&right| i128::from(right) != count).map(|_| symbol)
    })
}

fn branches_above(leaf: Codeword) -> impl Iterator<Item = Codeword> {
    (0..leaf.len()).filter_map(move |depth| Codeword::from_bits(leaf.bits().take(depth)).ok())
}

fn places(subject: &Subject) -> Places {
    subject.tree.walk().map(|(node, path)| (path, node.symbol())).collect()
}

/// Whether both trees have a branch above `path`, and different things at it.
fn parts_at(path: Codeword, one: &Places, other: &Places) -> bool {
    let is_shared_branch =
        |above| [one, other].iter().all(|places| places.get(&above) == Some(&None));
    branches_above(path).last().is_none_or(is_shared_branch) && one.get(&path) != other.get(&path)
}

fn difference(symbol: Symbol, theirs: &Subject, right: &Subject) -> String {
    let code = |subject: &Subject| match subject.code.get(symbol) {
        Some(codeword) => format!("the code {codeword}"),
        None => "no leaf".into(),
    };
    let label = right.label(symbol);
    if miscounted(theirs, right) == Some(symbol) {
        return format!("\"{label}\" has another count in yours.");
    }
    format!("\"{label}\" has {} in yours, and {} in the right one.", code(theirs), code(right))
}
