//! `cargo xtask bench-run`: `huffgrade --run java` beside the bare `javac` and `java` calls it makes.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::{Tools, memory_folder, succeed, timed, workspace};

const CLASS: usize = 100;
const JOBS: usize = 2;
const TEXTS: [&str; 5] = ["lighthouse", "lighthouse-crlf", "deep-tree", "all-ties", "ab-ab-cab"];
/// Those that huffgrade gives.
const JVM_FLAGS: &str =
    "-XX:TieredStopAtLevel=1 -Xshare:auto -XX:+UseSerialGC -XX:-UsePerfData -Xmx512m";
const SOURCES: [&str; 5] = [
    "eof/HuffmanTree",
    "tree/Node",
    "support/MakeCode",
    "support/Decode",
    "support/BitInputStream",
];

/// Grades a class of right solutions both ways, two at a time.
pub fn run() -> Result<()> {
    let (tools, scratch, fixtures) =
        (Tools::build()?, memory_folder()?, workspace().join("fixtures"));
    let folder = scratch.path();
    let copy = |name: String, to: &Path| {
        fs::create_dir_all(to)?;
        fs::copy(fixtures.join(&name), to.join(Path::new(&name).file_name().unwrap_or_default()))
    };
    for text in TEXTS {
        for extension in ["txt", "code", "short"] {
            copy(format!("{text}.{extension}"), &folder.join("key"))?;
        }
    }
    for student in 0..CLASS {
        for source in SOURCES {
            copy(format!("java/{source}.java"), &folder.join(format!("class/{student}")))?;
        }
    }

    let line = format!("huffgrade class --run java --reference key --jobs {JOBS} -o report");
    let (grader, passed) = timed(&mut tools.command(folder, &line))?;
    ensure!(passed, "not every right solution passed");
    let start = Instant::now();
    let folder_of = |student| folder.join(format!("class/{student}"));
    let share = |first| (first..CLASS).step_by(JOBS).try_for_each(|it| bare(&folder_of(it)));
    thread::scope(|scope| {
        let threads = Vec::from_iter((0..JOBS).map(|first| scope.spawn(move || share(first))));
        threads.into_iter().try_for_each(|thread| thread.join().expect("no panic"))
    })?;
    let bare = start.elapsed();
    println!("{CLASS} Java submissions, {} texts, {JOBS} at a time", TEXTS.len());
    let ratio = grader.div_duration_f64(bare);
    println!("huffgrade {grader:.1?}, bare calls {bare:.1?}: {ratio:.2}x");
    Ok(())
}

fn bare(folder: &Path) -> Result<()> {
    let flags = JVM_FLAGS.split(' ');
    let mut javac = Command::new("javac");
    javac.args(flags.clone().map(|flag| format!("-J{flag}"))).current_dir(folder);
    succeed(javac.args(["-proc:none", "-nowarn", "-cp", ".", "MakeCode.java", "Decode.java"]))?;
    for text in TEXTS.map(|text| format!("../../key/{text}")) {
        for (class, answers) in [
            ("MakeCode", format!("{text}.txt\nout\n")),
            ("Decode", format!("{text}.short\n{text}.code\nout\n")),
        ] {
            fs::write(folder.join("answers"), answers)?;
            let mut java = Command::new("java");
            java.args(flags.clone()).args(["-cp", ".", class]).current_dir(folder);
            succeed(java.stdin(File::open(folder.join("answers"))?).stdout(Stdio::null()))?;
        }
    }
    Ok(())
}
