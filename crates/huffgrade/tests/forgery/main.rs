//! Code that makes evidence without having seen it does not compile.

use std::process::{Command, Output};

use huffman_judge::{
    Explanation, FileKind, JudgedFile, Judgement, Reference, Rules, Search, Text, Verdict, judge,
    rule_on,
};

fn compile(attempt: &str) -> Output {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "rustc",
        "--locked",
        "--package",
        "huffgrade",
        "--bin",
        "huffgrade",
        "--profile",
        "check",
        "--",
    ]);
    cargo.args(["--cfg", "forgery", "--cfg", &format!("forgery={attempt:?}")]).output().unwrap()
}

#[test]
#[ignore = "compiles the grader nine times"]
fn slow_no_forgery_compiles() {
    let control = compile("nothing");
    assert!(control.status.success(), "{}", String::from_utf8_lossy(&control.stderr));
    let attempts = include_str!("attempts.rs").split("forgery = \"").skip(1);
    let attempts = Vec::from_iter(attempts.map(|rest| rest.split('"').next().unwrap()));
    assert!(attempts.len() >= 8);
    for attempt in attempts {
        let (error, said) = (&attempt[..5], String::from_utf8(compile(attempt).stderr).unwrap());
        assert!(
            said.contains(&format!("error[{error}]")) && said.contains("attempts.rs"),
            "{attempt}: {said}"
        );
    }
}

#[test]
fn what_can_still_be_assigned_does_not_change_a_decision() {
    let (search, rules) =
        (Search::new(Reference::of_text(Text::of(b"abb"), false)), Rules::default());
    let mut right = judge(FileKind::Code, &rules, &search, b"97\n0\n98\n1\n".into()).unwrap();
    right.judgement.verdict = Verdict::Invalid;
    assert!(rule_on(&rules, &right, Explanation::default()).passed());
    let made_up = JudgedFile::absent(Judgement::new(Verdict::Invalid, ""));
    assert!(rule_on(&rules, &made_up, Explanation::default()).decision().is_none());
}
