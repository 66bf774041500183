//! The `serde` feature: a code is saved as (symbol, bits) pairs, with the bits as `0` and `1`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Code;
use crate::{Result, Symbol};

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|(symbol, codeword)| (symbol, codeword.to_string())))
    }
}

/// Checks what it loads as [`Code::new`] does.
impl<'de> Deserialize<'de> for Code {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Code, D::Error> {
        let pairs = Vec::<(Symbol, String)>::deserialize(deserializer)?;
        let entries = pairs.into_iter().map(|(symbol, bits)| Ok((symbol, bits.parse()?)));
        entries.collect::<Result<Vec<_>>>().and_then(Code::new).map_err(D::Error::custom)
    }
}
