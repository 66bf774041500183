//! Every `console` example in the README and the docs prints what it shows.
#![cfg(unix)]

use huffman_testkit::{Scratch, files_in, read, workspace};
use xtask::Tools;

#[test]
fn console_examples_print_what_they_show() {
    std::env::set_current_dir(workspace()).unwrap();
    let (tools, mut examples) = (Tools::of_the_tests(), 0);
    for page in
        files_in(&workspace().join("docs"), "md").into_iter().chain([workspace().join("README.md")])
    {
        let scratch = Scratch::with(&[]);
        assert!(
            scratch
                .process("cp")
                .arg("-R")
                .args(["fixtures", "docs"].map(|folder| workspace().join(folder)))
                .arg(".")
                .status()
                .unwrap()
                .success()
        );
        let text = String::from_utf8(read(&page)).unwrap();
        for block in
            text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap())
        {
            for example in block.split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                let printed = tools
                    .shell(scratch.root(), &format!("exec 2>&1; {command}"))
                    .output()
                    .unwrap()
                    .stdout;
                assert_eq!(
                    String::from_utf8_lossy(&printed).trim_end(),
                    shown.trim_end(),
                    "{}: {command}",
                    page.display()
                );
                examples += 1;
            }
        }
    }
    assert!(examples >= 10, "only {examples} examples were found");
}
