//! Puts the module, its glue, the styles and the scripts into one HTML file.

use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Result, anyhow, ensure};
use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use wasm_bindgen_cli_support::Bindgen;

/// Course sites take a file of this size, and a phone loads it at once.
const MAX_PAGE_BYTES: usize = 1_700_000;

#[derive(Template)]
#[template(path = "site.html")]
struct Site<'a> {
    glue: &'a str,
    /// In base64.
    module: String,
}

fn main() -> Result<()> {
    let paths = Vec::from_iter(env::args_os().skip(1).map(PathBuf::from));
    let [module, page] =
        <[_; 2]>::try_from(paths).map_err(|_| anyhow!("usage: assemble MODULE.wasm PAGE.html"))?;
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).no_modules(true)?.typescript(false);
    let mut output =
        bindgen.remove_name_section(true).remove_producers_section(true).generate_output()?;
    let module = BASE64_STANDARD.encode(output.wasm_mut().emit_wasm());
    let html = Site { glue: output.js(), module }.render()?;
    ensure!(html.len() < MAX_PAGE_BYTES, "the page has grown to {} bytes", html.len());
    Ok(fs::write(page, html)?)
}
