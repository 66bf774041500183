//! The value of `--ties`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use huffman_core::TieRule;

/// Parses a tie rule, and tells help pages and shell completions which there are.
pub fn tie_rule() -> impl TypedValueParser<Value = TieRule> {
    let names = [TieRule::Fifo, TieRule::Jar, TieRule::Java].map(TieRule::name);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<TieRule>())
}
