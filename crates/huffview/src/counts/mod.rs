//! Counts as people paste them from a book, a spreadsheet or their own program.
//!
//! ```text
//! counts  = [name] "{" lines "}"  |  [heading] lines  |  table  |  row of symbols, row of numbers
//! table   = [[title] heading] a row of cells for each symbol [totals]
//! lines   = entries, with a comma, a semicolon, a space or a line end between them
//! entry   = symbol [link] number
//! symbol  = one character, in quotes or not  |  a name such as space or \n  |  a byte's value
//! link    = a space, or one of : = , ; | - -> =>
//! number  = 45  |  0.45  |  45%
//! ```
//!
//! Brackets and bars around an entry are skipped. If every symbol is a number, they are bytes' values.
//!
//! ```
//! let pasted = huffview::counts::parse("Counter({'a': 45, ' ': 2})")?;
//! assert_eq!(Vec::from_iter(pasted.counts.present()), [(b' ', 2), (b'a', 45)]);
//! # Ok::<(), huffview::counts::Refusal>(())
//! ```

mod cells;
mod entry;
mod layout;
mod refusal;
mod table;

use huffman_core::Counts;

use self::entry::{Entry, Symbol};
pub use self::refusal::Refusal;

/// Keeps every sum of bits within 64 of them.
const MAX_COUNT: f64 = 1e12;
const MAX_DECIMALS: usize = 9;

pub struct Pasted {
    /// Whole numbers, also for shares.
    pub counts: Counts,
    /// What shares were multiplied by to make them whole. None for counts.
    pub factor: Option<u64>,
}

/// Reads counts or shares in any of the forms above. A line that has two readings is refused.
pub fn parse(text: &str) -> Result<Pasted, Refusal> {
    let entries = layout::entries(text)?;
    if entries.is_empty() {
        return Err(Refusal::of((1, text), "has no counts"));
    }
    let factor = factor_for(&entries)?;
    let are_values = entries.iter().all(|entry| matches!(entry.symbol, Symbol::Digits(_)));
    let mut counts = [None; 256];
    for entry in &entries {
        let byte = entry.symbol.byte(are_values).map_err(|why| entry.refusal(why))?;
        let count = (entry.number.value * factor.unwrap_or(1) as f64).round();
        if count > MAX_COUNT {
            return Err(entry.refusal("has a count above a million million"));
        }
        if count == 0.0 && entry.number.value > 0.0 {
            return Err(entry.refusal("has a share below a billionth"));
        }
        if counts[usize::from(byte)].replace(count as u64).is_some() {
            return Err(entry.refusal("names a symbol that has a count already"));
        }
    }
    Ok(Pasted { counts: counts.map(Option::unwrap_or_default).into(), factor })
}

/// The power of ten that makes every share whole, and at least a percentage.
fn factor_for(entries: &[Entry<'_>]) -> Result<Option<u64>, Refusal> {
    let (whole, shares): (Vec<_>, Vec<_>) =
        entries.iter().partition(|entry| entry.number.decimals == 0);
    let Some(decimals) = shares.iter().map(|entry| entry.number.decimals).max() else {
        return Ok(None);
    };
    // A program that keeps its counts as floats prints 45.0.
    if shares.iter().all(|entry| entry.number.decimals == 1 && entry.number.value.fract() == 0.0) {
        return Ok(None);
    }
    let are_fractions = shares.iter().all(|entry| entry.number.value <= 1.0);
    if whole.iter().any(|entry| entry.number.value > 0.0) {
        // Beside whole numbers, 12.5 is one more percentage. 1.200 may mean 1200.
        let is_doubtful = |entry: &&&Entry<'_>| are_fractions || entry.number.decimals == 3;
        if let Some(entry) = shares.iter().find(is_doubtful) {
            return Err(entry.refusal(
                "is no whole number, and others are; write all as counts, or all as shares",
            ));
        }
    }
    Ok(Some(10u64.pow(decimals.clamp(if are_fractions { 2 } else { 1 }, MAX_DECIMALS) as u32)))
}
