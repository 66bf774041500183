//! One HTML page that shows it all. Everything that the page shows is worked out here; its script only switches
//! between those things.

use std::collections::HashMap;

use askama::Template;
use huffman_core::{Codeword, Node, Symbol};
use huffman_words::counted;
use serde::Serialize;

use crate::drawing::Drawing;
use crate::subject::Subject;
use crate::walk::{self, Walk};
use crate::{steps, table};

/// More than anyone reads, and few enough elements for a phone.
const SHOWN_BYTES: usize = 3000;
const PIECE_SYMBOLS: usize = 60;
/// The colours and the few elements that all of the toolkit's pages have.
pub const STYLES: &str = include_str!("../templates/base.css");
/// What a [`view`] needs besides.
pub const VIEW_STYLES: &str =
    concat!(include_str!("../templates/tree.css"), include_str!("../templates/page.css"));
/// Makes a [`view`] answer to the pointer and the keys. After putting a new one into a page, send
/// the document an event named `newview`.
pub const SCRIPT: &str =
    concat!(include_str!("../templates/sort.js"), include_str!("../templates/page.js"));
/// Sorts any table by the column whose heading's button is pressed. [`SCRIPT`] includes it.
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
    /// Of its title: 1 on a page of its own.
    level: u8,
    name: &'a str,
    code_file: Option<&'a str>,
    figures: Vec<(&'static str, String)>,
    /// Says so if the text and bits are only the start.
    excerpt: Option<String>,
    /// Counts or a code alone have none.
    has_text: bool,
    has_counts: bool,
    /// In pieces, which a browser lays out only when they come into sight.
    message: Vec<Vec<&'a Item>>,
    rows: Vec<Row>,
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

/// One symbol in the table.
struct Row {
    node: Option<usize>,
    symbol: Symbol,
    label: String,
    count: u64,
    /// Of the highest count.
    percent: f64,
    code: String,
}

/// For the script, which describes these types again.
#[derive(Serialize)]
struct Data {
    /// By node.
    nodes: Vec<NodeData>,
    /// The start, then each merge.
    steps: Vec<Step>,
    walk: Walk,
}

#[derive(Serialize)]
struct NodeData {
    label: String,
    weight: String,
    about: String,
    /// What is said when a walk comes to it.
    arrival: String,
    /// What a decoder writes there.
    written: String,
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
    let page = Page { name: file_name(&subject.name), view: view_at(1, subject) };
    page.render().expect("a String takes any text") + "\n"
}

/// The body of the page, to be put below another's title: the figures, the text, its bits, the
/// table and the tree.
pub fn view(subject: &Subject) -> String {
    view_at(2, subject)
}

fn view_at(level: u8, subject: &Subject) -> String {
    let leaves: HashMap<_, _> =
        subject.tree.walk().filter_map(|(node, _)| Some((node.symbol()?, node.id()))).collect();
    let total = subject.counts.as_ref().map(|counts| counts.total());
    let shown = &subject.head[..subject.head.len().min(SHOWN_BYTES)];
    let is_whole = Some(shown.len() as u64) == total;
    let symbols =
        shown.iter().map(|&byte| byte.into()).chain(if is_whole { subject.eof } else { None });
    let item_of = |symbol| (symbol, item(subject, symbol, leaves.get(&symbol).copied()));
    let items = HashMap::from_iter(subject.symbols().into_iter().map(item_of));
    let excerpt = (!is_whole && !shown.is_empty()).then(|| {
        let (shown, total) = (shown.len(), total.unwrap_or_default());
        format!("The text and bits show the first {shown} of {total} bytes. All figures cover the whole file.")
    });
    let codes = symbols.clone().map_while(|symbol| subject.code.get(symbol));
    let walk = match &subject.other_bits {
        Some(bits) => Walk::of(subject, bits.iter().copied()),
        None => Walk::of(subject, codes.flat_map(|code| Vec::from_iter(code.bits()))),
    };
    let view = View {
        level,
        name: file_name(&subject.name),
        code_file: subject.code_file.as_deref().map(file_name),
        figures: table::figures(subject),
        excerpt,
        has_text: is_whole || !shown.is_empty(),
        has_counts: total.is_some(),
        message: in_pieces(symbols.map(|symbol| &items[&symbol])),
        rows: rows(subject, &items),
        drawing: Drawing::of(subject).without_styles(),
        data: Data { nodes: nodes(subject), steps: steps(subject), walk },
    };
    view.render().expect("a String takes any text")
}

/// Each piece starts a line, so it ends with one where it can.
fn in_pieces<'a>(items: impl Iterator<Item = &'a Item>) -> Vec<Vec<&'a Item>> {
    let (mut pieces, mut piece) = (Vec::new(), Vec::new());
    for item in items {
        piece.push(item);
        let most = match &*item.shown {
            _ if item.ends_line => PIECE_SYMBOLS,
            " " => 2 * PIECE_SYMBOLS,
            _ => 3 * PIECE_SYMBOLS,
        };
        if piece.len() >= most {
            pieces.push(std::mem::take(&mut piece));
        }
    }
    pieces.extend((!piece.is_empty()).then_some(piece));
    pieces
}

fn rows(subject: &Subject, items: &HashMap<Symbol, Item>) -> Vec<Row> {
    let (symbols, count) = (subject.symbols(), |symbol| subject.count(symbol).unwrap_or(0));
    let most = symbols.iter().map(|&symbol| count(symbol)).max().unwrap_or(0).max(1);
    let row = |symbol| Row {
        node: items[&symbol].node,
        symbol,
        label: subject.label(symbol),
        count: count(symbol),
        percent: 100.0 * count(symbol) as f64 / most as f64,
        code: items[&symbol].code.clone(),
    };
    symbols.into_iter().map(row).collect()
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
    let merges = subject.tree.merges();
    let born: HashMap<_, _> = merges.map(Node::id).zip(1..).collect();
    let mut nodes: Vec<_> = subject.tree.walk().collect();
    nodes.sort_by_key(|(node, _)| node.id());
    let described = nodes.into_iter().map(|(node, path)| {
        let byte = node.symbol().filter(|&symbol| Some(symbol) != subject.eof);
        let arrival = path.bits().last().map(|bit| walk::arrival(subject, node, bit));
        NodeData {
            label: subject.leaves_label(node),
            weight: node.weight().unwrap_or(0).to_string(),
            about: about(subject, node, path),
            arrival: arrival.unwrap_or_default(),
            written: byte.map(|byte| item(subject, byte, None).shown).unwrap_or_default(),
            born: born.get(&node.id()).copied().unwrap_or(0),
        }
    });
    described.collect()
}

fn about(subject: &Subject, node: Node<'_>, path: Codeword) -> String {
    let (label, bits) = (subject.leaves_label(node), counted(path.len() as u64, "bit"));
    match (node.symbol(), node.weight()) {
        (Some(symbol), Some(count)) => {
            let times = counted(count as u64, "time");
            format!("{label} (symbol {symbol}) occurs {times}. Its code is {path}: {bits}.")
        }
        (Some(symbol), None) => format!("{label} (symbol {symbol}) has the code {path}: {bits}."),
        (None, Some(weight)) if path.is_empty() => {
            format!("The root weighs {weight}. Every code starts here.")
        }
        (None, None) if path.is_empty() => "Every code starts at the root.".into(),
        (None, Some(weight)) => {
            format!("This branch weighs {weight}. Every code below it begins with {path}.")
        }
        (None, None) => format!("Every code below this branch begins with {path}."),
    }
}

fn steps(subject: &Subject) -> Vec<Step> {
    if subject.counts.is_none() {
        let story = "A code has no counts, so there are no merges to show.".into();
        return vec![Step { story, queue: Vec::new(), made: None }];
    }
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
