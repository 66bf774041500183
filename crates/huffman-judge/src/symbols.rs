//! Comparing and naming the symbols of codes.

use huffman_core::{Code, Symbol, symbol_name};
use itertools::Itertools;

pub const SHOWN_SYMBOLS: usize = 5;

/// The first few symbols by number and name.
pub fn list(symbols: &[Symbol]) -> String {
    let shown = symbols.iter().take(SHOWN_SYMBOLS);
    let shown = shown.map(|&symbol| format!("{symbol} ({})", symbol_name(symbol)));
    let more = symbols.len().checked_sub(SHOWN_SYMBOLS).filter(|&more| more > 0);
    shown.chain(more.map(|more| format!("and {more} more"))).join(", ")
}

/// The symbols that `code` has and `other` has not.
pub fn only_in(code: &Code, other: &Code) -> Vec<Symbol> {
    code.iter().map(|(symbol, _)| symbol).filter(|&symbol| other.get(symbol).is_none()).collect()
}
