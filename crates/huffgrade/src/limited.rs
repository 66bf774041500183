//! Staff's own files are read whole and once, since a pipe has no more to give and a file may change.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use huffman_cli::Input;

/// For each text and each compressed file of a key. Courses use texts of a few MiB at most.
pub const MAX_KEY_BYTES: u64 = 64 << 20;
pub const MAX_RECIPE_BYTES: u64 = 1 << 20;

/// `what` is what the file should be, such as "a recipe".
pub fn read(path: &Path, limit: u64, what: &str) -> Result<Vec<u8>> {
    let (mut input, mut bytes) = (Input::open(path)?, Vec::new());
    let name = input.name().to_owned();
    (&mut input).take(limit + 1).read_to_end(&mut bytes).context(format!("{name}: cannot read"))?;
    let mib = limit >> 20;
    ensure!(
        bytes.len() as u64 <= limit,
        "{name}: it is larger than {mib} MiB, the limit for {what}"
    );
    Ok(bytes)
}
