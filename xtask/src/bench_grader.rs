//! `cargo xtask bench-grader`: a class of 1,000 beside one run of `diff` for each submission.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::{Tools, memory_folder, succeed, timed};

const CLASS: usize = 1000;
const RUNS: usize = 5;
const GRADE: &str = "huffgrade class --reference key -o report";

/// Makes the class from the code of `text`, half of it wrong, and times both ways to grade it.
pub fn run(text: &Path) -> Result<()> {
    let (tools, scratch) = (Tools::build()?, memory_folder()?);
    let folder = scratch.path();
    fs::create_dir(folder.join("key"))?;
    fs::copy(text, folder.join("key/f.txt")).with_context(|| text.display().to_string())?;
    succeed(&mut tools.command(folder, "makecode key/f.txt"))?;
    succeed(&mut tools.command(folder, "makecode --no-eof key/f.txt no-eof"))?;
    let read = |name| fs::read_to_string(folder.join(name));
    let (right, no_eof) = (read("key/f.code")?, read("no-eof")?);
    ensure!(right.lines().count() > 4, "the text needs at least two different bytes");
    for student in 0..CLASS {
        let code = match student % 8 {
            0..=2 => right.clone(),
            3 => right.replace('\n', "\r\n"),
            4 => no_eof.clone(),
            5 => mirrored(&right),
            _ => with_two_symbols_swapped(&right, student),
        };
        fs::create_dir_all(folder.join(format!("class/{student}")))?;
        fs::write(folder.join(format!("class/{student}/f.code")), code)?;
    }

    let (mut grader, mut diff) = (Duration::MAX, Duration::MAX);
    for _ in 0..RUNS {
        grader = grader.min(timed(&mut tools.command(folder, GRADE))?.0);
        let diffs = (0..CLASS).map(|student| {
            let files = ["key/f.code".into(), format!("class/{student}/f.code")];
            Ok(timed(Command::new("diff").args(files).current_dir(folder).stdout(Stdio::null()))?.0)
        });
        diff = diff.min(diffs.sum::<Result<_>>()?);
    }
    let summary = format!("{} of {CLASS} passed", CLASS / 2);
    ensure!(read("report")?.contains(&summary), "the report does not say {summary}");
    println!("{CLASS} submissions, half of them wrong, best of {RUNS}");
    let ratio = grader.div_duration_f64(diff);
    println!("huffgrade {grader:.0?}, diff {diff:.0?}: {ratio:.2}x the time of diff");

    let (with_pages, _) = timed(&mut tools.command(folder, &format!("{GRADE} --feedback pages")))?;
    ensure!(fs::read_dir(folder.join("pages"))?.count() == CLASS + 1, "some pages are missing");
    let ratio = with_pages.div_duration_f64(diff);
    println!("with --feedback {with_pages:.0?}: {ratio:.2}x the time of diff");
    Ok(())
}

fn mirrored(code: &str) -> String {
    let flip = |bits: &str| bits.chars().map(|bit| if bit == '0' { '1' } else { '0' }).collect();
    code.lines()
        .enumerate()
        .map(|(index, line)| if index % 2 == 1 { flip(line) } else { line.to_owned() } + "\n")
        .collect()
}

/// A mistake that no cause explains, so that every cause has to be tried.
fn with_two_symbols_swapped(code: &str, student: usize) -> String {
    let mut lines: Vec<_> = code.lines().collect();
    let leaves = lines.len() / 2;
    let one = student % leaves;
    lines.swap(2 * one, 2 * ((one + 1 + student / leaves % (leaves - 1)) % leaves));
    lines.join("\n") + "\n"
}
