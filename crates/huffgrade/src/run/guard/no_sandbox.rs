//! Systems for which there is no sandbox.

use std::path::Path;

use anyhow::{Result, bail};

pub fn confine_thread(
    _readable: &[&Path],
    _writable: &[&Path],
    _may_change_modes: bool,
) -> Result<()> {
    bail!("there is a sandbox only for Linux")
}
