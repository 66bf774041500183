//! The counts and codes as a table.

use huffman_core::Counts;
use huffman_words::{aligned, counted, ratio};
use itertools::Itertools;

use crate::subject::Subject;

/// A line for each symbol, and then the sizes and the entropy.
pub fn render(subject: &Subject) -> String {
    let mut rows = vec![["value", "symbol", "count", "code"].map(String::from)];
    rows.extend(subject.symbols().into_iter().map(|symbol| {
        let count = subject.count(symbol).map_or("-".into(), |count| count.to_string());
        let code = subject.code.get(symbol).map_or("none".into(), |codeword| codeword.to_string());
        [symbol.to_string(), subject.label(symbol), count, code]
    }));
    let figures: Vec<_> =
        figures(subject).into_iter().map(|(name, value)| [name.into(), value]).collect();
    let parts = [aligned(&rows, [true, false, true, false]), aligned(&figures, [false; 2])];
    parts.iter().filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n") + "\n").join("\n")
}

/// The sizes and the entropy of the whole text, each with its name.
pub(crate) fn figures(subject: &Subject) -> Vec<(&'static str, String)> {
    let Some(counts) = &subject.counts else { return Vec::new() };
    let size = |bytes, bits| format!("{} ({})", counted(bytes, "byte"), counted(bits, "bit"));
    let bytes = counts.total();
    let mut figures = vec![("size before", size(bytes, 8 * bytes))];
    let size_after = |bits: u64| match subject.file_bytes {
        Some(whole) if whole > bits.div_ceil(8) => {
            format!("{} with the header ({} without)", counted(whole, "byte"), counted(bits, "bit"))
        }
        _ => size(bits.div_ceil(8), bits),
    };
    match (subject.bits(), subject.code.cost(counts)) {
        (Some(bits), Some(text_bits)) => figures.extend([
            ("size after", size_after(bits)),
            ("ratio", ratio(subject.file_bytes.unwrap_or(bits.div_ceil(8)), bytes)),
            ("bits a symbol", format!("{:.3}", text_bits as f64 / bytes.max(1) as f64)),
        ]),
        _ => {
            figures.push(("size after", "unknown: the code lacks some of the text's bytes".into()))
        }
    }
    // Shares say nothing of a text's size.
    if let Some(factor) = subject.factor {
        figures.retain(|(name, _)| *name == "bits a symbol");
        figures.insert(0, ("counts", format!("the shares times {factor}")));
    }
    figures.push(("entropy", format!("{:.3} bits a symbol", entropy(counts))));
    figures
}

/// The bits for each byte that no code can beat on average.
fn entropy(counts: &Counts) -> f64 {
    let total = counts.total() as f64;
    counts
        .present()
        .fold(0.0, |sum, (_, count)| sum + count as f64 / total * (total / count as f64).log2())
}
