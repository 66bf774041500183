//! The fields of a header, a line each.

use huffman_core::inspect::{Field, Meaning};
use huffman_core::{Code, symbol_name};
use huffman_words::{aligned, counted, hex};

/// `code` gives the bits that the table's packed codes stand for, once the whole table has been read.
pub fn table(fields: &[Field], code: Option<&Code>) -> String {
    let mut symbol = 0;
    lines(fields.iter().map(|field| {
        let meaning = match field.meaning {
            Meaning::Signature => "signature".into(),
            Meaning::TextLength(length) => format!("the text has {}", counted(length, "byte")),
            Meaning::Entries(entries) => format!("the table has {}", counted(entries, "symbol")),
            Meaning::Symbol(byte) => {
                symbol = byte.into();
                format!("symbol {byte} ({})", symbol_name(symbol))
            }
            Meaning::Count(count) => format!("  count {count}"),
            Meaning::CodeLength(bits) => format!("  code of {}", counted(bits, "bit")),
            Meaning::CodeBits => code
                .and_then(|code| code.get(symbol))
                .map_or("  code".into(), |codeword| format!("  code {codeword}")),
            other => format!("{other:?}"),
        };
        [field.offset.to_string(), hex(&field.bytes), meaning]
    }))
}

pub fn unused_bits(unused: u8) -> String {
    let meaning = format!("the last byte has {}", counted(unused.into(), "unused bit"));
    lines([["0".into(), hex(&[unused]), meaning]])
}

fn lines(rows: impl IntoIterator<Item = [String; 3]>) -> String {
    let rows =
        Vec::from_iter([["offset", "bytes", "meaning"].map(String::from)].into_iter().chain(rows));
    format!("\n{}", aligned(&rows, [true, false, false]).join("\n"))
}
