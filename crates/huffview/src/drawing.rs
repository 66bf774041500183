//! The tree as a picture. A small one grows downward, as in a textbook. A large one lies on its
//! side like the text form, with a row for each leaf, which stays legible however many there are.

use std::collections::{HashMap, HashSet};

use askama::Template;
use huffman_core::{Codeword, Node};
use itertools::Itertools;

use crate::subject::{Subject, children};

const MAX_UPRIGHT_LEAVES: usize = 8;
const MAX_UPRIGHT_DEPTH: usize = 7;
const MARGIN: f32 = 26.0;
/// The width of a character of the labels' monospace font.
const CHARACTER: f32 = 7.3;

type Point = (f32, f32);

#[derive(Template)]
#[template(path = "tree.svg", escape = "html")]
pub(crate) struct Drawing {
    width: f32,
    height: f32,
    pub upright: bool,
    /// Whether its nodes have ids for a script. Two drawings on one page must not.
    has_ids: bool,
    has_styles: bool,
    title: &'static str,
    shapes: Vec<Shape>,
}

/// A node, and the edge that leads to it.
#[derive(Default)]
struct Shape {
    id: usize,
    x: f32,
    y: f32,
    /// The symbol in a leaf, and the weight in a branch.
    label: String,
    half_width: f32,
    tooltip: String,
    is_marked: bool,
    leaf: Option<Caption>,
    edge: Option<Edge>,
}

struct Caption {
    count: String,
    code: String,
}

struct Edge {
    parent: usize,
    path: String,
    bit: u8,
    bit_x: f32,
    bit_y: f32,
}

/// The whole tree as an SVG file.
pub fn svg(subject: &Subject) -> String {
    format!("{}\n", Drawing::of(subject))
}

pub fn dot(subject: &Subject) -> String {
    let mut text =
        String::from("digraph huffman {\n  ordering=out;\n  node [fontname=\"monospace\"];\n");
    for (node, path) in subject.tree.walk() {
        let weight = node.weight().map(|weight| weight.to_string());
        let lines = match node.symbol() {
            Some(symbol) => vec![Some(subject.label(symbol)), weight, Some(path.to_string())],
            None => vec![weight],
        };
        let escaped = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"");
        let label = lines.iter().flatten().map(escaped).join("\\n");
        let shape = if node.is_leaf() { "box" } else { "ellipse" };
        text += &format!("  n{} [shape={shape}, label=\"{label}\"];\n", node.id());
        for (bit, child) in children(node) {
            text += &format!("  n{} -> n{} [label=\"{bit}\"];\n", node.id(), child.id());
        }
    }
    text + "}\n"
}

/// How much of a tree to draw, and what to point out. Both are asked about a node's path.
pub(crate) struct Focus<'a> {
    pub title: &'static str,
    /// A branch that is not open is drawn as one box.
    pub is_open: &'a dyn Fn(Codeword) -> bool,
    pub is_marked: &'a dyn Fn(Codeword) -> bool,
}

#[derive(Clone, Copy)]
struct Shown<'a> {
    node: Node<'a>,
    path: Codeword,
    /// A leaf, or a branch whose children are not drawn.
    is_end: bool,
}

impl Drawing {
    pub fn of(subject: &Subject) -> Drawing {
        let all = Focus { title: "The Huffman tree", is_open: &|_| true, is_marked: &|_| false };
        Drawing { has_ids: true, ..Drawing::of_part(subject, &all) }
    }

    /// For a page that has them already. New styles make a browser go over the whole page.
    pub fn without_styles(self) -> Drawing {
        Drawing { has_styles: false, ..self }
    }

    pub fn of_part(subject: &Subject, focus: &Focus<'_>) -> Drawing {
        let nodes = shown_nodes(subject, focus);
        let depth = nodes.iter().map(|shown| shown.path.len()).max().unwrap_or(0);
        let ends = nodes.iter().filter(|shown| shown.is_end).count();
        let upright = ends <= MAX_UPRIGHT_LEAVES && depth <= MAX_UPRIGHT_DEPTH;
        let (rows, last_row) = rows_of(&nodes);
        let level = if upright { 58.0 } else { (360.0 / depth as f32).clamp(34.0, 56.0).round() };
        let place = |node: Node<'_>, depth: usize| {
            let (along, row) = (MARGIN + level * depth as f32, rows[&node.id()]);
            if upright {
                (MARGIN + 10.0 + 64.0 * (last_row - row), along)
            } else {
                (along, MARGIN + 23.0 * row)
            }
        };

        let mut edges = HashMap::new();
        for Shown { node, path, .. } in nodes.iter().copied().filter(|shown| !shown.is_end) {
            for (bit, child) in children(node) {
                let (from, to) = (place(node, path.len()), place(child, path.len() + 1));
                edges.insert(child.id(), Edge::new(node.id(), bit, from, to, upright));
            }
        }
        let shape = |&shown: &Shown<'_>| Shape {
            edge: edges.remove(&shown.node.id()),
            is_marked: (focus.is_marked)(shown.path),
            ..Shape::new(subject, shown, place(shown.node, shown.path.len()), upright)
        };
        let shapes = Vec::from_iter(nodes.iter().map(shape));
        let corners = shapes.iter().map(|shape| shape.far_corner(upright));
        let (right, bottom) =
            corners.fold((MARGIN, MARGIN), |(right, bottom), (x, y)| (x.max(right), y.max(bottom)));
        let (width, height, title) = (right.ceil(), bottom.ceil(), focus.title);
        Drawing { width, height, upright, has_ids: false, has_styles: true, title, shapes }
    }
}

/// Each before its children.
fn shown_nodes<'a>(subject: &'a Subject, focus: &Focus<'_>) -> Vec<Shown<'a>> {
    let mut reached = HashSet::<usize>::from_iter(subject.tree.root().map(Node::id));
    let mut nodes = Vec::new();
    for (node, path) in subject.tree.walk() {
        if reached.contains(&node.id()) {
            let is_end = node.is_leaf() || !(focus.is_open)(path);
            if !is_end {
                reached.extend(children(node).map(|(_, child)| child.id()));
            }
            nodes.push(Shown { node, path, is_end });
        }
    }
    nodes
}

/// The row of each node by its id, from the rightmost leaf's 0 up, and the last row. A branch lies
/// between its children.
fn rows_of(nodes: &[Shown<'_>]) -> (HashMap<usize, f32>, f32) {
    let (mut rows, mut next) = (HashMap::new(), 0.0);
    for Shown { node, .. } in nodes.iter().rev() {
        let row_of = |child: Option<Node<'_>>| rows.get(&child?.id()).copied();
        let row = match (row_of(node.left()), row_of(node.right())) {
            (Some(left), Some(right)) => f32::round((left + right) * 8.0) / 16.0,
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => {
                next += 1.0;
                next - 1.0
            }
        };
        rows.insert(node.id(), row);
    }
    (rows, f32::max(next - 1.0, 0.0))
}

impl Shape {
    fn new(subject: &Subject, shown: Shown<'_>, (x, y): Point, upright: bool) -> Shape {
        let Shown { node, path, is_end } = shown;
        let weight = subject.weight(node).map(|weight| weight.to_string());
        let (label, tooltip) = match node.symbol() {
            Some(symbol) => {
                let label = subject.label(symbol);
                (label.clone(), format!("{label}: symbol {symbol}, code {path}"))
            }
            None if is_end => ("...".into(), subject.leaves_label(node)),
            None => (
                subject.weight(node).map(abbreviated).unwrap_or_default(),
                weight.as_ref().map(|weight| format!("weight {weight}")).unwrap_or_default(),
            ),
        };
        let count = weight.map(|count| format!("\u{D7}{count}")).unwrap_or_default();
        let leaf = is_end.then(|| Caption { count, code: path.to_string() });
        let padding = if is_end { 4.0 } else { 1.0 };
        let half_width = (label.len() as f32 * CHARACTER / 2.0 + padding).max(10.0).round();
        // A wide leaf grows away from its edge, so that it does not cover the bit.
        let x = if is_end && !upright { x + half_width - 10.0 } else { x };
        Shape { id: node.id(), x, y, label, half_width, tooltip, leaf, ..Shape::default() }
    }

    /// How far right and down it reaches, with its caption and a margin.
    fn far_corner(&self, upright: bool) -> Point {
        if upright {
            return (self.x + MARGIN + 10.0, self.y + 52.0);
        }
        let caption =
            self.leaf.as_ref().map_or(0, |leaf| leaf.count.chars().count() + leaf.code.len() + 2);
        (self.x + self.half_width + caption as f32 * CHARACTER + 12.0, self.y + MARGIN)
    }
}

impl Edge {
    fn new(parent: usize, bit: u8, from: Point, (x, y): Point, upright: bool) -> Edge {
        let (from_x, from_y) = from;
        let (middle_x, middle_y) = ((from_x + x) / 2.0, (from_y + y) / 2.0);
        let side = if bit == 1 { 1.0 } else { -1.0 };
        let (path, bit_x, bit_y) = if upright {
            (format!("M{from_x} {from_y}L{x} {y}"), middle_x + 8.0 * side, middle_y - 7.0)
        } else {
            (format!("M{from_x} {from_y}V{y}H{x}"), middle_x - 4.0, y - 6.0 * side)
        };
        Edge { parent, path, bit, bit_x, bit_y }
    }
}

/// At most four characters, which is what fits between two levels.
fn abbreviated(weight: i128) -> String {
    let (mut value, mut units) = (weight, ["", "k", "M", "G", "T", "P", "E"].into_iter());
    let mut unit = units.next();
    while value >= if unit == Some("") { 10_000 } else { 1000 } {
        (value, unit) = ((value + 500) / 1000, units.next());
    }
    format!("{value}{}", unit.unwrap_or("?"))
}
