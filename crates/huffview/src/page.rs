//! One HTML page that shows it all. Everything that the page shows is worked out here; its script only switches
//! between those things.

use std::collections::HashMap;

use askama::Template;
use huffman_core::{Node, Symbol};
use huffman_words::counted;
use serde::Serialize;

use crate::drawing::Drawing;
use crate::subject::Subject;
use crate::{steps, table};

/// More than anyone reads, and few enough elements for a phone.
const SHOWN_BYTES: usize = 3000;
/// The colours and the few elements that all of the toolkit's pages have.
pub const STYLES: &str = include_str!("../templates/base.css");
/// What a [`view`] needs besides.
pub const VIEW_STYLES: &str = include_str!("../templates/page.css");
/// Makes a [`view`] answer to the pointer and the keys. After putting a new one into a page, send
/// the document an event named `newview`.
pub const SCRIPT: &str = include_str!("../templates/page.js");
/// Sorts any table by the column whose heading's button is pressed. A [`view`] needs it too.
pub const SORT_SCRIPT: &str = include_str!("../templates/sort.js");

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    name: &'a str,
    view: String,
}

#[derive(Template)]
#[template(path = "view.html")]
struct View<'a> {
    name: &'a str,
    code_file: Option<&'a str>,
    figures: Vec<(&'static str, String)>,
    /// Says so if the text and bits are only the start.
    excerpt: Option<String>,
    message: Vec<&'a Item>,
    bars: Vec<Bar>,
    drawing: Drawing,
    data: Data,
}

/// One symbol of the message.
struct Item {
    node: Option<usize>,
    shown: String,
    /// Whether `shown` is a name and not the character itself.
    named: bool,
    ends_line: bool,
    code: String,
}

struct Bar {
    node: Option<usize>,
    label: String,
    count: u64,
    percent: f64,
}

/// For the script, which describes these types again.
#[derive(Serialize)]
struct Data {
    /// By node.
    nodes: Vec<NodeData>,
    /// The start, then each merge.
    steps: Vec<Step>,
}

#[derive(Serialize)]
struct NodeData {
    label: String,
    weight: String,
    about: String,
    /// The step at which it appears.
    born: usize,
}

#[derive(Serialize)]
struct Step {
    story: String,
    queue: Vec<usize>,
    made: Option<usize>,
}

/// The whole page, which needs no other file.
pub fn render(subject: &Subject) -> String {
    let page = Page { name: file_name(&subject.name), view: view(subject) };
    page.render().expect("a String takes any text") + "\n"
}

/// The body of the page: the figures, the text, its bits, the tree and the counts.
pub fn view(subject: &Subject) -> String {
    let leaves: HashMap<_, _> =
        subject.tree.walk().filter_map(|(node, _)| Some((node.symbol()?, node.id()))).collect();
    let total = subject.counts.as_ref().map_or(0, |counts| counts.total());
    let shown = &subject.head[..subject.head.len().min(SHOWN_BYTES)];
    let whole = shown.len() as u64 == total;
    let symbols = shown.iter().map(|&byte| byte.into()).chain(subject.eof.filter(|_| whole));
    let counts =
        || subject.symbols().into_iter().map(|symbol| (symbol, subject.count(symbol).unwrap_or(0)));
    let most = counts().map(|(_, count)| count).max().unwrap_or(0).max(1);
    let bar = |(symbol, count)| Bar {
        node: leaves.get(&symbol).copied(),
        label: subject.label(symbol),
        count,
        percent: 100.0 * count as f64 / most as f64,
    };
    let items: HashMap<_, _> = subject
        .symbols()
        .into_iter()
        .map(|symbol| (symbol, item(subject, symbol, leaves.get(&symbol).copied())))
        .collect();
    let excerpt = format!(
        "The text and bits show the first {} of {total} bytes. All figures cover the whole file.",
        shown.len()
    );
    let view = View {
        name: file_name(&subject.name),
        code_file: subject.code_file.as_deref().map(file_name),
        figures: table::figures(subject),
        excerpt: (!whole).then_some(excerpt),
        message: symbols.map(|symbol| &items[&symbol]).collect(),
        bars: counts().map(bar).collect(),
        drawing: Drawing::of(subject),
        data: Data { nodes: nodes(subject), steps: steps(subject) },
    };
    view.render().expect("a String takes any text")
}

/// A page gets passed around, and its author's folders are nobody's business.
fn file_name(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

fn item(subject: &Subject, symbol: Symbol, node: Option<usize>) -> Item {
    let shown = subject.label(symbol).replace("space", " ");
    let code = subject.code.get(symbol).map_or("?".into(), |codeword| codeword.to_string());
    Item { node, named: shown.len() > 1, shown, ends_line: symbol == Symbol::from(b'\n'), code }
}

fn nodes(subject: &Subject) -> Vec<NodeData> {
    let born: HashMap<_, _> = subject.tree.merges().map(Node::id).zip(1..).collect();
    let mut nodes: Vec<_> = subject.tree.walk().collect();
    nodes.sort_by_key(|(node, _)| node.id());
    let described = nodes.into_iter().map(|(node, path)| {
        let (label, weight) = (subject.leaves_label(node), node.weight().unwrap_or(0));
        let about = match node.symbol() {
            Some(symbol) => {
                let (times, bits) =
                    (counted(weight as u64, "time"), counted(path.len() as u64, "bit"));
                format!("{label} (symbol {symbol}) occurs {times}. Its code is {path}: {bits}.")
            }
            None if path.is_empty() => format!("The root weighs {weight}. Every code starts here."),
            None => format!("This branch weighs {weight}. Every code below it begins with {path}."),
        };
        NodeData {
            label,
            weight: weight.to_string(),
            about,
            born: born.get(&node.id()).copied().unwrap_or(0),
        }
    });
    described.collect()
}

fn steps(subject: &Subject) -> Vec<Step> {
    let merges = subject.tree.merges().len();
    let queue = |done| subject.tree.queue_after(done).into_iter().map(Node::id).collect();
    let start = Step {
        story: "Each symbol starts as a tree of its own, whose weight is its count.".into(),
        queue: queue(0),
        made: None,
    };
    let later = subject.tree.merges().zip(1..).map(|(parent, done)| {
        let last = if done == merges { " One tree is left." } else { "" };
        let story = format!("Merge {done} of {merges}: {}.{last}", steps::merge(subject, parent));
        Step { story, queue: queue(done), made: Some(parent.id()) }
    });
    [start].into_iter().chain(later).collect()
}
