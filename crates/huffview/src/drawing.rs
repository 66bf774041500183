//! The tree as a picture. A small one grows downward, as in a textbook. A large one lies on its
//! side like the text form, with a row for each leaf, which stays legible however many there are.

use askama::Template;
use huffman_core::{Codeword, Node};

use crate::subject::Subject;

const MAX_UPRIGHT_LEAVES: usize = 8;
const MAX_UPRIGHT_DEPTH: usize = 7;
const MARGIN: f32 = 26.0;
/// The width of a character of the labels' monospace font.
const CHARACTER: f32 = 7.3;

#[derive(Template)]
#[template(path = "tree.svg", escape = "html")]
pub(crate) struct Drawing {
    width: f32,
    height: f32,
    pub upright: bool,
    shapes: Vec<Shape>,
}

/// A node, and the edge that leads to it.
struct Shape {
    id: usize,
    x: f32,
    y: f32,
    /// The symbol in a leaf, and the weight in a branch.
    label: String,
    half_width: f32,
    tooltip: String,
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

/// The whole tree for Graphviz.
pub fn dot(subject: &Subject) -> String {
    let mut text =
        String::from("digraph huffman {\n  ordering=out;\n  node [fontname=\"monospace\"];\n");
    for (node, path) in subject.tree.walk() {
        let weight = node.weight().map(|weight| weight.to_string());
        let lines = match node.symbol() {
            Some(symbol) => vec![Some(subject.label(symbol)), weight, Some(path.to_string())],
            None => vec![weight],
        };
        let escaped: Vec<_> = lines
            .iter()
            .flatten()
            .map(|line| line.replace('\\', "\\\\").replace('"', "\\\""))
            .collect();
        let shape = if node.is_leaf() { "box" } else { "ellipse" };
        text += &format!("  n{} [shape={shape}, label=\"{}\"];\n", node.id(), escaped.join("\\n"));
        for (bit, child) in children(node) {
            text += &format!("  n{} -> n{} [label=\"{bit}\"];\n", node.id(), child.id());
        }
    }
    text + "}\n"
}

impl Drawing {
    pub fn of(subject: &Subject) -> Drawing {
        let nodes: Vec<_> = subject.tree.walk().collect();
        let depth = nodes.iter().map(|(_, path)| path.len()).max().unwrap_or(0);
        let upright = subject.code.len() <= MAX_UPRIGHT_LEAVES && depth <= MAX_UPRIGHT_DEPTH;
        let (across, last_row) = places_across(&nodes);
        let level = if upright { 58.0 } else { (360.0 / depth as f32).clamp(34.0, 56.0).round() };
        let place = |node: Node<'_>, depth: usize| {
            let (along, across) = (MARGIN + level * depth as f32, across[node.id()]);
            if upright {
                (MARGIN + 10.0 + 64.0 * (last_row - across), along)
            } else {
                (along, MARGIN + 23.0 * across)
            }
        };
        let mut edges: Vec<_> = nodes.iter().map(|_| None).collect();
        for (node, path) in &nodes {
            for (bit, child) in children(*node) {
                edges[child.id()] = Some(Edge::new(
                    node.id(),
                    bit,
                    place(*node, path.len()),
                    place(child, path.len() + 1),
                    upright,
                ));
            }
        }
        let shapes: Vec<_> = nodes
            .iter()
            .map(|&(node, path)| {
                Shape::new(
                    subject,
                    node,
                    path,
                    place(node, path.len()),
                    edges[node.id()].take(),
                    upright,
                )
            })
            .collect();
        let extent =
            |edge: &dyn Fn(&Shape) -> f32| shapes.iter().map(edge).fold(MARGIN, f32::max).ceil();
        let caption = |shape: &Shape| {
            shape.leaf.as_ref().map_or(0, |leaf| leaf.count.chars().count() + leaf.code.len() + 2)
                as f32
                * CHARACTER
        };
        let width = extent(&|shape| {
            if upright {
                shape.x + MARGIN + 10.0
            } else {
                shape.x + shape.half_width + caption(shape) + 12.0
            }
        });
        let height = extent(&|shape| shape.y + if upright { 52.0 } else { MARGIN });
        Drawing { width, height, upright, shapes }
    }
}

/// The row of each node, from the rightmost leaf's 0 up, and the last row. A branch lies between
/// its children.
fn places_across(nodes: &[(Node<'_>, Codeword)]) -> (Vec<f32>, f32) {
    let (mut rows, mut next) = (vec![0.0; nodes.len()], 0.0);
    for (node, _) in nodes.iter().rev() {
        rows[node.id()] = match (
            node.left().map(|left| rows[left.id()]),
            node.right().map(|right| rows[right.id()]),
        ) {
            (Some(left), Some(right)) => f32::round((left + right) * 8.0) / 16.0,
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => {
                next += 1.0;
                next - 1.0
            }
        };
    }
    (rows, f32::max(next - 1.0, 0.0))
}

impl Shape {
    fn new(
        subject: &Subject,
        node: Node<'_>,
        path: Codeword,
        (x, y): (f32, f32),
        edge: Option<Edge>,
        upright: bool,
    ) -> Shape {
        let weight = node.weight().map(|weight| weight.to_string());
        let label = node.symbol().map_or_else(
            || node.weight().map(abbreviated).unwrap_or_default(),
            |symbol| subject.label(symbol),
        );
        let half_width = (label.len() as f32 * CHARACTER / 2.0
            + if node.is_leaf() { 4.0 } else { 1.0 })
        .max(10.0)
        .round();
        let (leaf, tooltip) = match node.symbol() {
            Some(symbol) => {
                let count = weight.map(|count| format!("\u{D7}{count}")).unwrap_or_default();
                (
                    Some(Caption { count, code: path.to_string() }),
                    format!("{label}: symbol {symbol}, code {path}"),
                )
            }
            None => (None, weight.map(|weight| format!("weight {weight}")).unwrap_or_default()),
        };
        // A wide leaf grows away from its edge, so that it does not cover the bit.
        let x = if upright || leaf.is_none() { x } else { x + half_width - 10.0 };
        Shape { id: node.id(), x, y, label, half_width, tooltip, leaf, edge }
    }
}

impl Edge {
    fn new(
        parent: usize,
        bit: u8,
        (from_x, from_y): (f32, f32),
        (x, y): (f32, f32),
        upright: bool,
    ) -> Edge {
        let side = if bit == 1 { 1.0 } else { -1.0 };
        let (path, bit_x, bit_y) = if upright {
            (
                format!("M{from_x} {from_y}L{x} {y}"),
                (from_x + x) / 2.0 + 8.0 * side,
                (from_y + y) / 2.0 - 7.0,
            )
        } else {
            (format!("M{from_x} {from_y}V{y}H{x}"), (from_x + x) / 2.0 - 4.0, y - 6.0 * side)
        };
        Edge { parent, path, bit, bit_x, bit_y }
    }
}

fn children(node: Node<'_>) -> impl Iterator<Item = (u8, Node<'_>)> {
    [(0, node.left()), (1, node.right())].into_iter().filter_map(|(bit, child)| Some((bit, child?)))
}

/// At most four characters, which is what fits between two levels.
fn abbreviated(weight: u128) -> String {
    let (mut value, mut units) = (weight, ["", "k", "M", "G", "T", "P", "E"].into_iter());
    let mut unit = units.next();
    while value >= if unit == Some("") { 10_000 } else { 1000 } {
        (value, unit) = ((value + 500) / 1000, units.next());
    }
    format!("{value}{}", unit.unwrap_or("?"))
}
