//! Compile errors that may be the set-up's and not the student's. Only staff can tell, so the work is not graded.

use itertools::Itertools;

use crate::result::{Reason, ReasonKind};

/// What a line that an older `javac` refuses may have, with the version of Java that brought it.
#[rustfmt::skip]
const NEWER_JAVA: [(u32, &[&str]); 8] = [
    (9, &["List.of(", "Map.of(", "Set.of(", "Map.entry(", ".readAllBytes()", ".readNBytes(", ".transferTo("]),
    (10, &["var ", "List.copyOf(", "Map.copyOf(", "Set.copyOf(", ".orElseThrow()"]),
    (11, &[".repeat(", ".isBlank()", ".strip()", ".readString(", ".writeString(", "Path.of(", "Character.toString("]),
    (14, &["yield ", "= switch", "return switch"]),
    (15, &["\"\"\"", ".formatted("]),
    (16, &["record ", " instanceof ", ".toList()"]),
    (21, &[".getFirst()", ".getLast()", ".removeFirst()", ".removeLast()", ".addFirst(", ".addLast(", ".reversed()"]),
    (25, &["IO.println(", "IO.print(", "IO.readln(", "import module ", "void main()"]),
];
/// How `javac` itself says that a source or a class is too new for it.
const TOO_NEW: [&str; 3] =
    ["preview feature", "not supported in -source", "class file has wrong version"];

/// `printed` is what the `javac` of JDK `version` said.
pub fn of_build<'a>(printed: &'a str, version: u32) -> Option<Reason> {
    // Each error is followed by the line that has it.
    let error =
        |(first, line): (&'a str, &'a str)| Some((first.split_once(": error: ")?.1, line.trim()));
    let errors = printed.lines().tuple_windows().filter_map(error).collect_vec();
    if let Some(package) = errors.iter().find_map(|&(error, line)| unknown_package(error, line)) {
        let sentence =
            format!("The program imports the package {package}, which the grader does not have.");
        let reason = Reason::new(ReasonKind::SetUp, sentence);
        return Some(reason.with_remedy("If it is the course's, give it with --support."));
    }
    let is_too_new = TOO_NEW.iter().any(|words| printed.contains(words))
        || errors.iter().any(|(_, line)| needed_version(line) > version);
    is_too_new.then(|| {
        let sentence = format!("The program does not compile with the grader's JDK {version}, and seems to need a newer one.");
        Reason::new(ReasonKind::NewerJava, sentence).with_remedy("Set JAVA_HOME to a newer JDK, or grade it by hand.")
    })
}

fn unknown_package<'a>(error: &'a str, line: &str) -> Option<&'a str> {
    let package = error.strip_prefix("package ")?.strip_suffix(" does not exist")?;
    (line.starts_with("import ") && !package.starts_with("java.")).then_some(package)
}

fn needed_version(line: &str) -> u32 {
    let is_a_switch_rule =
        (line.starts_with("case ") || line.starts_with("default")) && line.contains("->");
    let signs = NEWER_JAVA.iter().filter(|(_, signs)| signs.iter().any(|sign| line.contains(sign)));
    signs.map(|&(version, _)| version).chain(is_a_switch_rule.then_some(14)).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn var_needs_a_newer_jdk_only_than_8() {
        let printed =
            "./A.java:3: error: cannot find symbol\n        var queue = make();\n        ^\n";
        assert!(
            super::of_build(printed, 8).is_some_and(|reason| reason.sentence.contains("JDK 8"))
        );
        assert!(super::of_build(printed, 17).is_none());
    }
}
