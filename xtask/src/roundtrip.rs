//! `cargo xtask roundtrip`: every text through the real binaries, and against its reference files.

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, bail, ensure};

use crate::{Tools, workspace};

pub const USAGE: &str = "Usage: cargo xtask roundtrip [--tools FOLDER] [PATH...]

Builds the coding tools, and puts each text through .short, .zip, .hzip and gzip and back.
A PATH is a file, or a folder with .txt files. The default is fixtures/.
With --tools it checks the binaries in that folder, and builds none.

The tools must also read the .code, .short, .zip and .hzip beside a text, and write the same bytes.
A .short with its .code and no text must come back the same when it is decoded and encoded again.
In a folder named jar-ties a .zip must follow that tie rule. In one named decode-only the files
need only be read.";

const USED_TOOLS: [&str; 5] = ["makecode", "encode", "decode", "huff", "puff"];
const RULES: [&str; 3] = ["fifo", "jar", "java"];

/// Checks the given files, and the `.txt` files in the given folders.
pub fn run(arguments: &[OsString]) -> Result<()> {
    let (built, paths) = match arguments {
        [flag, folder, paths @ ..] if flag == "--tools" => (Some(folder), paths),
        paths => (None, paths),
    };
    let mut texts = Vec::new();
    let fixtures = [workspace().join("fixtures").into_os_string()];
    for path in if paths.is_empty() { &fixtures } else { paths } {
        gather(Path::new(path), true, &mut texts).with_context(|| path.display().to_string())?;
    }
    ensure!(!texts.is_empty(), "found nothing to check");
    let tools = match built {
        Some(folder) => Tools(std::path::absolute(folder)?),
        None => {
            let names = USED_TOOLS.join(", ");
            eprintln!("Building {names} for release. The first time takes about a minute.");
            Tools::build_only(&USED_TOOLS)?
        }
    };
    let name =
        |text: &PathBuf| text.strip_prefix(workspace()).unwrap_or(text).display().to_string();
    let names = Vec::from_iter(texts.iter().map(name));
    let width = names.iter().map(String::len).max().unwrap_or(0);
    println!(
        "{:width$} {:>9} {:>9} {:>7} {:>9} {:>9} {:>9}  result",
        "text", "bytes", ".short", "ratio", ".zip", ".hzip", ".gz"
    );
    let mut failed = 0;
    for (path, name) in texts.iter().zip(names) {
        let case = Case { tools: &tools, scratch: tempfile::tempdir()?, path };
        let result = case.check().unwrap_or_else(|error| {
            failed += 1;
            format!("FAILED: {error:#}")
        });
        let [text, short, zip, hzip, gzip] =
            ["text", "eof.short", "own.zip", "own.hzip", "own.gz"].map(|file| case.size(file));
        let percent = 100.0 * short as f64 / text as f64;
        let ratio = if text == 0 { "-".into() } else { format!("{percent:.1}%") };
        println!(
            "{name:width$} {text:>9} {short:>9} {ratio:>7} {zip:>9} {hzip:>9} {gzip:>9}  {result}"
        );
    }
    println!("{} passed, {failed} failed", texts.len() - failed);
    ensure!(failed == 0, "{failed} of {} texts failed", texts.len());
    Ok(())
}

fn gather(path: &Path, named: bool, texts: &mut Vec<PathBuf>) -> Result<()> {
    if fs::metadata(path)?.is_dir() {
        let mut entries =
            fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        entries.sort();
        entries.iter().try_for_each(|entry| gather(entry, false, texts))?;
    } else if named
        || path.extension().is_some_and(|extension| extension == "txt")
        || (is_short_with_code(path) && !path.with_extension("txt").exists())
    {
        texts.push(path.into());
    }
    Ok(())
}

fn is_short_with_code(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "short")
        && path.with_extension("code").is_file()
}

struct Case<'a> {
    tools: &'a Tools,
    scratch: tempfile::TempDir,
    path: &'a Path,
}

impl Case<'_> {
    fn check(&self) -> Result<String> {
        if is_short_with_code(self.path) {
            return self.check_without_text();
        }
        fs::write(self.file("text"), fs::read(self.path)?)?;
        self.own_round_trips()?;
        let mut checked = Vec::new();
        for extension in ["code", "short", "zip", "hzip"] {
            let reference = self.path.with_extension(extension);
            if reference != self.path && reference.is_file() {
                fs::write(self.file(&format!("reference.{extension}")), fs::read(reference)?)?;
                let note =
                    self.reference(extension).with_context(|| format!("reference .{extension}"))?;
                checked.push(format!(".{extension}{note}"));
            }
        }
        Ok(if checked.is_empty() { "ok".into() } else { format!("ok, with {}", checked.join(" ")) })
    }

    fn check_without_text(&self) -> Result<String> {
        fs::write(self.file("given.short"), fs::read(self.path)?)?;
        fs::write(self.file("reference.code"), fs::read(self.path.with_extension("code"))?)?;
        self.run("decode given.short reference.code text", "")?;
        if !self.is_in("decode-only") {
            self.gives("encode text reference.code out", "", "given.short")?;
        }
        self.own_round_trips()?;
        Ok("ok, decoded with its .code".into())
    }

    fn own_round_trips(&self) -> Result<()> {
        for (stem, flag) in [("eof", ""), ("no-eof", "--no-eof")] {
            self.run(&format!("makecode {flag} text {stem}.code"), "")?;
            self.run(&format!("encode text {stem}.code {stem}.short"), "")?;
            self.gives(&format!("decode {stem}.short {stem}.code out"), "", "text")?;
        }
        for rule in RULES {
            self.run(&format!("huff --ties {rule} text -o {rule}.zip"), "")?;
            self.gives(&format!("puff --ties {rule} {rule}.zip -o out"), "", "text")?;
        }
        for file in ["own.zip", "own.hzip", "own.gz"] {
            self.run(&format!("huff text -o {file}"), "")?;
            self.gives(&format!("puff {file} -o out"), "", "text")?;
        }
        Ok(())
    }

    fn reference(&self, extension: &str) -> Result<String> {
        let reproduce = !self.is_in("decode-only");
        match extension {
            "code" if reproduce => {
                let code =
                    String::from_utf8_lossy(&fs::read(self.file("reference.code"))?).into_owned();
                let dialect =
                    if code.lines().step_by(2).any(|line| line == "256") { "" } else { "--no-eof" };
                let line_ends = if code.contains('\r') { "--crlf" } else { "" };
                let tool = format!("makecode {dialect} {line_ends}");
                self.gives_both_ways(&tool, "text out", "reference.code")?;
            }
            "short" => {
                let has_code = self.file("reference.code").exists();
                let code = if has_code { "reference.code" } else { "eof.code" };
                self.gives_both_ways("decode", &format!("reference.short {code} out"), "text")?;
                if reproduce {
                    self.gives_both_ways("encode", &format!("text {code} out"), "reference.short")?;
                }
            }
            "zip" => return self.reference_zip(reproduce),
            "hzip" => {
                self.gives("puff reference.hzip -o out", "", "text")?;
                let is_same = self.same("own.hzip", "reference.hzip")?;
                ensure!(is_same || !reproduce, "huff writes other bytes");
            }
            _ => {}
        }
        Ok(String::new())
    }

    fn reference_zip(&self, reproduce: bool) -> Result<String> {
        let is_ambiguous = match self.gives("puff reference.zip -o out", "", "text") {
            Err(error) if error.to_string().contains("ambiguous") => true,
            read => read.map(|()| false)?,
        };
        for rule in if self.is_in("jar-ties") { &["jar"][..] } else { &RULES } {
            let read = format!("puff --ties {rule} reference.zip -o out");
            let is_its_rule = match reproduce {
                true => self.same(&format!("{rule}.zip"), "reference.zip")?,
                false => self.gives(&read, "", "text").is_ok(),
            };
            if is_its_rule {
                return Ok(format!(" ({rule}{})", if is_ambiguous { ", ambiguous" } else { "" }));
            }
        }
        bail!(if reproduce { "huff writes other bytes" } else { "puff gives another text" })
    }

    /// With the files as arguments, and as answers to the prompts.
    fn gives_both_ways(&self, tool: &str, files: &str, expected: &str) -> Result<()> {
        self.gives(&format!("{tool} {files}"), "", expected)?;
        self.gives(tool, &(files.replace(' ', "\n") + "\n"), expected)
    }

    fn gives(&self, line: &str, answers: &str, expected: &str) -> Result<()> {
        self.run(line, answers)?;
        let is_right = self.same("out", expected)?;
        fs::remove_file(self.file("out"))?;
        ensure!(is_right, "`{line}` does not give {expected}");
        Ok(())
    }

    fn run(&self, line: &str, answers: &str) -> Result<()> {
        let mut command = self.tools.command(self.scratch.path(), line);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
        child.stdin.take().context("no pipe")?.write_all(answers.as_bytes())?;
        let output = child.wait_with_output()?;
        let messages = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{}", messages.trim());
        Ok(())
    }

    fn same(&self, one: &str, other: &str) -> Result<bool> {
        Ok(fs::read(self.file(one))? == fs::read(self.file(other))?)
    }

    fn is_in(&self, folder: &str) -> bool {
        std::path::absolute(self.path)
            .is_ok_and(|path| path.parent().is_some_and(|parent| parent.ends_with(folder)))
    }

    fn size(&self, name: &str) -> u64 {
        fs::metadata(self.file(name)).map_or(0, |metadata| metadata.len())
    }

    fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }
}
