//! An output with a second hard link, which is written in place.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::time::Duration;

use huffman_testkit::{Scratch, fixture_bytes};

const PUFF: &str = env!("CARGO_BIN_EXE_puff");

#[test]
fn a_command_waits_for_the_one_that_is_writing() {
    let scratch = Scratch::with(&["lighthouse.hzip"]);
    scratch.write("out", "half written");
    fs::hard_link(scratch.path("out"), scratch.path("twin")).unwrap();
    let writer = File::open(scratch.path("twin")).unwrap();
    writer.lock().unwrap();
    let mut puff = scratch.process(PUFF).args(["lighthouse.hzip", "-o", "out"]).spawn().unwrap();
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(scratch.read("out"), b"half written");
    writer.unlock().unwrap();
    assert!(puff.wait().unwrap().success());
    assert_eq!(scratch.read("twin"), fixture_bytes("lighthouse.txt"));
}

#[test]
fn a_full_disk_leaves_a_sparse_file_whole() {
    let scratch = Scratch::with(&[]);
    let in_own_mounts = |script| {
        let mut command = scratch.process("unshare");
        command.args(["-rm", "sh", "-c", script, PUFF]).output()
    };
    if !in_own_mounts("mount -t tmpfs none .").is_ok_and(|run| run.status.success()) {
        return eprintln!("skipped: no small disk can be mounted here");
    }
    // The disk holds the new text once, but not a second time in the old file's holes.
    let text = fixture_bytes("lighthouse.txt").repeat(800);
    scratch.write("text.hzip", huffman_core::format::hzip::compress(&text, &Default::default()));
    let script = "mkdir disk && mount -t tmpfs -o size=1m none disk && cd disk &&
        printf old > out && truncate -s 900K out && ln out twin && cp out ../before &&
        ! \"$0\" ../text.hzip -f -o out && cmp out ../before";
    let run = in_own_mounts(script).unwrap();
    assert!(run.status.success(), "{run:?}");
    assert!(String::from_utf8_lossy(&run.stderr).contains("No space left"), "{run:?}");
}
