//! The sweep as a picture: ratio against message size, one panel for each direction.

use crate::messages::size_name;
use crate::sweep::Ratios;

const COLOURS: [&str; 3] = ["#b45309", "#0f766e", "#1d4ed8"];
const PANEL_WIDTH: f64 = 420.0;
const PLOT_WIDTH: f64 = 350.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 250.0;

pub fn svg(sizes: &[usize], ratios: &Ratios) -> String {
    let highest = ratios.iter().flat_map(|(_, ratios)| ratios.as_flattened()).copied();
    let halves = (2.0 * highest.fold(1.0, f64::max)).ceil();
    let y = |ratio: f64| BOTTOM - 2.0 * ratio / halves * (BOTTOM - TOP);
    let log = |size: usize| (size as f64 / sizes[0] as f64).ln();
    let mut parts = Vec::new();
    for (panel, title) in ["Compress", "Decompress"].into_iter().enumerate() {
        let left = 45.0 + panel as f64 * PANEL_WIDTH;
        let x = |size| left + PLOT_WIDTH * log(size) / log(sizes[sizes.len() - 1]).max(1.0);
        parts.push(label(left + PLOT_WIDTH / 2.0, 22.0, &format!("{title}, times Huff0"), "#111"));
        for ratio in (0..=halves as u32).map(|half| f64::from(half) / 2.0) {
            let (y, colour) = (y(ratio), if ratio == 1.0 { "#111" } else { "#ddd" });
            parts.push(format!(r#"<path d="M{left} {y:.1}h{PLOT_WIDTH}" stroke="{colour}"/>"#));
            parts.push(label(left - 18.0, y + 4.0, &format!("{ratio:.1}"), "#555"));
        }
        parts.extend(sizes.iter().map(|&size| label(x(size), 268.0, &size_name(size), "#555")));
        for (row, ((kernel, ratios), colour)) in ratios.iter().zip(COLOURS).enumerate() {
            let points = sizes.iter().zip(ratios);
            let points: String =
                points.map(|(&size, at)| format!("{:.1},{:.1} ", x(size), y(at[panel]))).collect();
            parts.push(format!(
                r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>"#
            ));
            parts.push(label(left + 105.0 + 70.0 * row as f64, 290.0, kernel.name(), colour));
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 850 300\" font-family=\"sans-serif\" \
         font-size=\"11\" text-anchor=\"middle\">\n<rect width=\"850\" height=\"300\" fill=\"#fff\"/>\n{}\n</svg>\n",
        parts.join("\n")
    )
}

fn label(x: f64, y: f64, text: &str, colour: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" fill="{colour}">{text}</text>"#)
}
