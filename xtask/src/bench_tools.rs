//! `cargo xtask bench-tools`: whole processes beside `cat`, `pigz` and `igzip`, with their peak memory.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::{TOOLS, Tools, memory_folder, succeed, timed};

/// Each command line, the file that it makes, and whether that must be the text again.
/// A line with `>` has its standard output sent to the file.
const STEPS: [(&str, &str, bool); 19] = [
    ("cat f.txt >", "copy", true),
    ("makecode f.txt", "f.code", false),
    ("encode f.txt", "f.short", false),
    ("decode f.short", "f.new", true),
    ("huff f.txt", "f.zip", false),
    ("puff f.zip -o back", "back", true),
    ("huff --format hzip f.txt", "f.hzip", false),
    ("puff f.hzip -o back", "back", true),
    ("huffview page f.txt -o f.html", "f.html", false),
    ("huff f.txt -o f.gz", "f.gz", false),
    ("pigz -H -c f.txt >", "pigz.gz", false),
    ("igzip -0 -c f.txt >", "igzip.gz", false),
    ("igzip -1 -T 2 -c f.txt >", "igzip.gz", false),
    ("puff f.gz -o back", "back", true),
    ("pigz -d -c f.gz >", "back", true),
    ("igzip -d -c f.gz >", "back", true),
    ("puff pigz.gz -o back", "back", true),
    ("pigz -d -c pigz.gz >", "back", true),
    ("igzip -d -c pigz.gz >", "back", true),
];

/// Scripts in which `MEASURED` stands before the tool whose memory counts.
const PIPELINES: [(&str, &str); 6] = [
    ("| huff |", "cat f.txt | MEASURED huff | cmp - f.zip"),
    ("| puff |", "cat f.zip | MEASURED puff | cmp - f.txt"),
    ("| huff --format hzip |", "cat f.txt | MEASURED huff --format hzip | cmp - f.hzip"),
    ("| puff | (hzip)", "cat f.hzip | MEASURED puff | cmp - f.txt"),
    ("| huff --format gzip |", "cat f.txt | MEASURED huff --format gzip | cmp - f.gz"),
    ("| puff | (gzip)", "cat f.gz | MEASURED puff | cmp - f.txt"),
];

/// GNU time, which reports the peak resident set in KiB.
const MEASURED: &str = "/usr/bin/time -f %M -o peak";

/// Prints a table for `file` as it is, or repeated to each of these sizes in MiB.
pub fn run(file: &Path, sizes: &[OsString]) -> Result<()> {
    let text = fs::read(file).with_context(|| file.display().to_string())?;
    ensure!(!text.is_empty(), "{} is empty", file.display());
    let sizes = sizes.iter().map(|mib| {
        Ok(mib.to_string_lossy().parse::<usize>().context("a size is a number of MiB")? << 20)
    });
    let sizes = sizes.collect::<Result<Vec<_>>>()?;
    let tools = Tools::build()?;
    for size in if sizes.is_empty() { vec![text.len()] } else { sizes } {
        let scratch = memory_folder()?;
        let mut repeated = BufWriter::new(File::create(scratch.path().join("f.txt"))?);
        (0..size)
            .step_by(text.len())
            .try_for_each(|done| repeated.write_all(&text[..text.len().min(size - done)]))?;
        repeated.flush()?;
        table(&tools, scratch.path(), size)?;
    }
    Ok(())
}

fn table(tools: &Tools, folder: &Path, size: usize) -> Result<()> {
    let runs = ((1 << 30) / size.max(1)).clamp(3, 100);
    println!(
        "\n{size} bytes, best of {runs}\n{:32}{:>10}{:>9}{:>10}{:>12}",
        "", "ms", "vs cat", "peak MiB", "output"
    );
    let is_missing = |peer: &&str| Command::new(peer).arg("--version").output().is_err();
    let missing = Vec::from_iter(["pigz", "igzip"].into_iter().filter(is_missing));
    let can_run = |line: &str| !missing.iter().any(|peer| line.contains(peer));
    let steps: Vec<_> = STEPS.iter().filter(|(line, ..)| can_run(line)).collect();
    let mut best = vec![Duration::MAX; steps.len()];
    // Steps take turns, so that a change in the machine's load touches all alike.
    for run in 0..runs {
        for (&&(line, output, is_text), best) in steps.iter().zip(&mut best) {
            // A virtual machine's host takes back memory that lies free, and is slow to return it.
            // So every step writes into memory that was in use a moment ago.
            fs::copy(folder.join("f.txt"), folder.join(output))?;
            fs::remove_file(folder.join(output))?;
            let (time, succeeded) = timed(&mut command(tools, folder, line, output)?)?;
            ensure!(succeeded, "`{line}` failed");
            *best = time.min(*best);
            if is_text {
                if run == 0 {
                    succeed(Command::new("cmp").args(["f.txt", output]).current_dir(folder))?;
                }
                fs::remove_file(folder.join(output))?;
            }
        }
    }
    for (&&(line, output, _), time) in steps.iter().zip(&best) {
        let script = line.replace('>', &format!("> {output}"));
        let peak = peak(tools, folder, &format!("rm -f {output}; MEASURED {script}"))?;
        let (milliseconds, ratio) = (1e3 * time.as_secs_f64(), time.div_duration_f64(best[0]));
        let (name, size) = (line.trim_end_matches(" >"), fs::metadata(folder.join(output))?.len());
        println!("{name:32}{milliseconds:>10.1}{ratio:>8.2}x{peak:>10}{size:>12}");
    }
    for (name, script) in PIPELINES {
        println!("{name:51}{:>10}", peak(tools, folder, script)?);
    }
    missing.iter().for_each(|peer| println!("{peer} is not installed"));
    Ok(())
}

fn command(tools: &Tools, folder: &Path, line: &str, output: &str) -> Result<Command> {
    let words: Vec<_> = line.split_whitespace().collect();
    if TOOLS.contains(&words[0]) {
        return Ok(tools.command(folder, line));
    }
    let mut command = Command::new(words[0]);
    command.args(&words[1..words.len() - 1]).current_dir(folder);
    command.stdout(File::create(folder.join(output))?);
    Ok(command)
}

fn peak(tools: &Tools, folder: &Path, script: &str) -> Result<String> {
    if !tools.shell(folder, &format!("{MEASURED} true")).output()?.status.success() {
        return Ok("-".into());
    }
    succeed(tools.shell(folder, &script.replace("MEASURED", MEASURED)).stderr(Stdio::null()))?;
    Ok(format!("{:.1}", fs::read_to_string(folder.join("peak"))?.trim().parse::<f64>()? / 1024.0))
}
