//! The summary, the folder of pages, and the site's own sheet.

use huffman_testkit::{Scratch, fixture_bytes, zipped};
use predicates::prelude::*;
use predicates::str::contains;

const HUFFGRADE: &str = env!("CARGO_BIN_EXE_huffgrade");

/// Student 11 has both files right, 12 has one, and 99 is in no sheet. 13 hands in nothing.
fn class() -> Scratch {
    let scratch = Scratch::with(&[]);
    for file in ["lighthouse.code", "lighthouse.txt", "utf8.code", "utf8.txt"] {
        scratch.write(format!("key/{file}"), fixture_bytes(file));
    }
    let (mut canvas, mut moodle) = (Vec::new(), Vec::new());
    for (name, id, code) in
        [("zoe", 11, "lighthouse"), ("jo", 12, "mistakes/max-heap"), ("new", 99, "lighthouse")]
    {
        for (number, (file, source)) in
            [("lighthouse", code), ("utf8", "utf8")].into_iter().enumerate()
        {
            let content = fixture_bytes(&format!("{source}.code"));
            canvas.push((format!("{name}_{id}_{id}0{number}_{file}.code"), content.clone()));
            moodle.push((format!("{name}_{id}_assignsubmission_file_/{file}.code"), content));
        }
    }
    scratch.write("canvas.zip", zipped(&canvas));
    scratch.write("moodle.zip", zipped(&moodle));
    scratch
}

fn run(scratch: &Scratch, line: &str) -> assert_cmd::assert::Assert {
    scratch.command(HUFFGRADE, &["--reference", "key"]).args(line.split_whitespace()).assert()
}

fn text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8(scratch.read(name)).unwrap()
}

fn sheet(name: &str) -> String {
    String::from_utf8(fixture_bytes(&format!("sheets/{name}.csv"))).unwrap()
}

fn filled(scratch: &Scratch, sheet: impl AsRef<[u8]>, line: &str) -> String {
    scratch.write("sheet.csv", sheet);
    run(scratch, &format!("{line} --regrade --fill sheet.csv -o out.csv")).code(1);
    let upload = text(scratch, "out.csv");
    std::fs::remove_file(scratch.path("out.csv")).unwrap();
    upload
}

fn filled_canvas() -> String {
    "Student,ID,SIS User ID,SIS Login ID,Section,Huffman (4711)
\"Añez, Zoë\",11,0012,zanez,A,25\n\"Doe, Jo\",12,0011,jdoe,A,12.5\n"
        .into()
}

#[test]
fn canvas_from_the_download_to_the_sheet() {
    let scratch = class();
    scratch.write("sheet.csv", sheet("canvas"));
    let mut command =
        scratch.command(HUFFGRADE, &["canvas.zip", "--reference", "key", "--fill", "sheet.csv"]);
    command.args(["-o", "out.csv", "--column", "huffman", "--regrade"]).assert().code(1).stderr(
        contains("jo had the grade 3.00, which is now 12.5")
            .and(contains("new (ID 99) is not in it"))
            .and(contains("no submission: Roe, Al (13)")),
    );
    assert_eq!(text(&scratch, "out.csv"), filled_canvas());
}

#[test]
fn moodle_from_the_download_to_the_sheet() {
    let scratch = class();
    let german =
        "ID;Vollständiger Name;Status;Bewertung;Bestwertung;Zuletzt geändert;Feedback als Kommentar
Teilnehmer/in12;Jo;Abgegeben;;25,00;-;\n";
    for (sheet, upload) in [
        (sheet("moodle"), "Identifier,Grade,Last modified (grade)\nParticipant 11,25,TIME\n"),
        (german.into(), "ID,Bewertung,Zuletzt geändert\nTeilnehmer/in12,12.5,TIME\n"),
    ] {
        scratch.write("sheet.csv", sheet);
        let file = std::fs::File::options().write(true).open(scratch.path("sheet.csv")).unwrap();
        file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000))
            .unwrap();
        let name = format!("{}.csv", &upload[..3]);
        run(&scratch, &format!("moodle.zip --fill sheet.csv -o {name}")).code(1);
        assert_eq!(text(&scratch, &name), upload.replace("TIME", "2001-09-09T01:46:40Z"));
    }
}

#[test]
fn an_output_replaces_only_a_file_of_its_kind() {
    let scratch = class();
    scratch.write("export.csv", sheet("moodle"));
    scratch.write("sheet.csv", sheet("moodle"));
    scratch.write("download.zip", scratch.read("moodle.zip"));
    scratch.write("notes.txt", "Ask Jo: why?\n");
    for (flags, file) in [
        ("-o", "export.csv"),
        ("--format csv -o", "export.csv"),
        ("--format gradescope -o", "notes.txt"),
        ("--fill sheet.csv -o", "export.csv"),
        ("--feedback-zip", "download.zip"),
    ] {
        let before = scratch.read(file);
        run(&scratch, &format!("moodle.zip {flags} {file}"))
            .code(2)
            .stderr(contains("was not replaced"));
        assert!(scratch.read(file) == before, "{flags}");
    }
    for format in [
        "text",
        "json",
        "csv",
        "gradebook",
        "summary",
        "gradescope --single",
        "summary --single",
        "text",
    ] {
        run(&scratch, &format!("moodle.zip -o report --format {format}")).code(predicate::lt(2));
    }
    for _ in 0..2 {
        run(&scratch, "moodle.zip --fill sheet.csv -o out.csv --feedback-zip back.zip").code(1);
    }
}

#[test]
fn a_sheet_is_read_as_people_save_it() {
    let scratch = class();
    let one_assignment = |sheet: String| sheet.replace("Huffman bonus", "Bonus");
    let (plain, expected) = (one_assignment(sheet("canvas")), one_assignment(filled_canvas()));
    let fill = |sheet: Vec<u8>| filled(&scratch, sheet, "canvas.zip --column huffman");
    let with = |text: &str, separator| {
        text.replace(", ", "\0").replace(',', separator).replace('\0', ", ")
    };

    let tabs = format!("\u{FEFF}{}", with(&plain, "\t"));
    let latin1 = plain.chars().map(|found| found as u8).collect();
    let marked = format!("\u{FEFF}{expected}");
    assert_eq!(fill(tabs.encode_utf16().flat_map(u16::to_le_bytes).collect()), marked);
    assert_eq!(fill(latin1), marked);
    assert_eq!(fill(format!("Grades\n\n{plain},,,,,,,\n").into()), expected);
    let european =
        |text: &str| with(text, ";").replace('.', ",").replace('"', "").replace('\n', "\r\n");
    assert_eq!(fill(format!("sep=;\n{}", european(&plain)).into()), european(&expected));
}

#[test]
fn any_other_sheet_needs_one_plain_column_of_ids() {
    let scratch = class();
    let sheet = "name;user;phone;hw\nZoë;11;007;\nJo;12;008;\n";
    assert_eq!(
        filled(&scratch, sheet, "canvas.zip --column hw"),
        "name;user;phone;hw\nZoë;11;007;2\nJo;12;008;1\n"
    );
    for (sheet, complaint) in [
        ("seat,user,hw\n12,11,\n11,12,\n", "could be the students' IDs"),
        ("user,max,hw\n11,n/a,\n12,n/a,\n", "which is no number"),
        ("name,user,hw\nAñez, Zoë,11,5\nJo,12,\n", "more cells than there are headings"),
        ("name,user,hw\nZoe,011,\nJo,012,\n", "no column has most"),
    ] {
        scratch.write("sheet.csv", sheet);
        run(&scratch, "canvas.zip --fill sheet.csv --column hw -o new.csv")
            .code(2)
            .stderr(contains(complaint));
        assert!(!scratch.path("new.csv").exists());
    }
}

#[test]
fn a_sheet_that_cannot_be_filled_is_refused_before_grading() {
    let scratch = class();
    scratch.write("sheet.csv", sheet("canvas"));
    scratch.write("two.csv", sheet("canvas").replace("Huffman (", "Huffman tree ("));
    scratch.write("book.csv", zipped(&[("xl/workbook.xml", "")]));
    std::fs::File::create(scratch.path("huge.csv")).unwrap().set_len(17 << 20).unwrap();
    for (flags, complaint) in [
        ("sheet.csv", "which to fill: \"Huffman (4711)\", \"Huffman bonus (4712)\""),
        ("sheet.csv --column huff", "no column that can be filled"),
        ("two.csv --column huffman", "several columns"),
        ("sheet.csv --column Current", "no column that can be filled"),
        ("book.csv", "save it as CSV"),
        ("huge.csv", "16 MiB"),
    ] {
        run(&scratch, &format!("canvas.zip -o out.csv --fill {flags}"))
            .code(2)
            .stdout("")
            .stderr(contains(complaint));
    }
    scratch.write("sheet.csv", sheet("moodle"));
    run(&scratch, "moodle.zip --fill sheet.csv -o sheet.csv").code(2);
    assert_eq!(text(&scratch, "sheet.csv"), sheet("moodle"));
}

#[test]
fn what_could_not_be_opened_gets_no_zero_in_the_sheet() {
    let scratch = class();
    scratch.write("class/jo_12_assignsubmission_file_/work.rar", "Rar!");
    assert_eq!(
        filled(&scratch, sheet("moodle"), "class"),
        "Identifier,Grade,Last modified (grade)\n"
    );
}

#[test]
fn the_summary_has_a_line_for_each_student_and_then_what_needs_a_look() {
    let scratch = class();
    scratch.write("class/a/lighthouse.code", fixture_bytes("mistakes/max-heap.code"));
    scratch.write("class/b/lighthouse.code", fixture_bytes("lighthouse.code"));
    scratch.write("class/b/utf8.code", fixture_bytes("lighthouse.code"));
    scratch.write("class/c.7z", b"7z\xBC\xAF");
    let summary = "\
student  score  what is wrong
a          0/2  the heaviest trees are merged first (max-heap); a file is missing
b          1/2  the file is invalid
c            -  not graded: it cannot be opened

Full marks: 0 of 3 students
";
    run(&scratch, "class --format summary").code(1).stdout(
        predicates::str::starts_with(summary).and(contains(
            "Needs a look\n  a: did not hand in utf8.code\n  b: no known mistake explains utf8.code\n  c: c.7z cannot be read",
        )),
    );
}

#[test]
fn a_mistake_that_shows_in_several_files_is_told_once() {
    let scratch = class();
    for file in ["lighthouse", "utf8"] {
        scratch.write(format!("mine/{file}.code"), fixture_bytes("no-eof/lighthouse.code"));
        scratch.write(format!("key/{file}.txt"), fixture_bytes("lighthouse.txt"));
        scratch.write(format!("key/{file}.code"), fixture_bytes("lighthouse.code"));
    }
    for format in ["text", "summary"] {
        let once = contains("The tree was built without").count(1);
        run(&scratch, &format!("mine --format {format}"))
            .stdout(once.and(contains("The same shows in utf8.code")));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_summary_is_the_default_on_a_terminal() {
    let scratch = class();
    let mut command = scratch.process(HUFFGRADE);
    command.args(["canvas.zip", "--reference", "key"]);
    assert!(huffman_testkit::terminal::on_terminal(command, |_| ()).1.contains("what is wrong"));
    run(&scratch, "canvas.zip").stdout(predicates::str::starts_with("submission  "));
}

fn pages(scratch: &Scratch) -> Vec<String> {
    let entries = std::fs::read_dir(scratch.path("pages")).unwrap();
    let mut names =
        Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn a_second_run_replaces_only_the_pages_of_its_own_students() {
    let scratch = class();
    scratch.write("pages/jo-12.html", "the staff's own");
    run(&scratch, "canvas.zip --feedback pages").code(1);
    assert_eq!(
        pages(&scratch),
        ["index.html", "jo-12-2.html", "jo-12.html", "new-99.html", "zoe-11.html"]
    );
    scratch.write("pages/kept.html", scratch.read("pages/new-99.html"));

    let names =
        ["..", "index", "NUL", "a b", "a.b"].map(|name| format!("{name}_assignsubmission_file_x"));
    scratch.write("odd.zip", zipped(&names.map(|name| (name, ""))));
    run(&scratch, "odd.zip --feedback pages").code(1);
    let expected = [
        "a-b-2",
        "a-b",
        "index",
        "jo-12-2",
        "jo-12",
        "kept",
        "new-99",
        "student-index",
        "student-nul",
        "student",
        "zoe-11",
    ];
    assert_eq!(pages(&scratch), expected.map(|stem| format!("{stem}.html")));
    assert_eq!(text(&scratch, "pages/jo-12.html"), "the staff's own");
    assert!(text(&scratch, "pages/index.html").contains("href=\"zoe-11.html\""));

    let first = text(&scratch, "pages/a-b.html");
    scratch.write("one.zip", zipped(&[("a.b_assignsubmission_file_x", "")]));
    run(&scratch, "one.zip --feedback pages").code(1);
    assert!(text(&scratch, "pages/a-b.html") == first && pages(&scratch).len() == expected.len());

    scratch.write("pages/index.html", "a course's own");
    run(&scratch, "canvas.zip --feedback pages").code(2).stderr(contains("left alone"));
    assert_eq!(text(&scratch, "pages/index.html"), "a course's own");
}

#[test]
fn a_page_has_nothing_of_another_student_and_can_hide_the_key() {
    let scratch = class();
    run(&scratch, "canvas.zip --feedback pages").code(1);
    let page = text(&scratch, "pages/jo-12.html");
    assert!(
        page.contains("The right tree") && !page.contains("zoe") && !page.contains("index.html")
    );
    run(&scratch, "canvas.zip --feedback pages --hide-expected").code(1);
    let page = text(&scratch, "pages/jo-12.html");
    assert!(
        page.contains("Your tree")
            && !page.contains("The right tree")
            && !page.contains("the right one")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_stops_among_the_pages_says_so_in_the_index() {
    let scratch = class();
    run(&scratch, "canvas.zip --feedback pages").code(1);
    let line = "ulimit -f 1; exec \"$0\" canvas.zip --reference key --feedback pages";
    scratch.command("sh", &["-c", line, HUFFGRADE]).assert().failure();
    assert!(text(&scratch, "pages/index.html").contains("did not finish"));
}

#[cfg(target_os = "linux")]
#[test]
fn an_endless_recipe_or_key_is_refused() {
    let scratch = class();
    scratch.write("big.zip", [0x0B, 0xC0, 0, 0, 0, 1, b'a', 0x10, 0, 0, 0]);
    for flags in [["--run", "/dev/zero"], ["--text", "/dev/zero"], ["--reference", "big.zip"]] {
        scratch
            .command(HUFFGRADE, &["canvas.zip"])
            .args(flags)
            .assert()
            .code(2)
            .stderr(contains("MiB, the limit for a"));
    }
}
