//! Each upload goes into a model of its site's importer, after another marker has changed other cells.
//!
//! Ann and Bo have no grade, and earn 25 and 0. Cy has 24 by hand, and earns 0. Di hands in nothing.

use std::collections::BTreeMap;

use crate::support::{EXPORTED, Flags, TIME, moodle, rows, upload};

/// Each cell by its student's ID and its heading.
type Gradebook = BTreeMap<(String, String), String>;

const CLASS: [(&str, &str); 3] = [("Ann", "1"), ("Bo", "0"), ("Cy", "0")];

struct Site {
    entry: fn(&str, usize) -> String,
    export: &'static str,
    id: &'static str,
    grade: &'static str,
    /// What a colleague changes besides.
    other: &'static str,
    /// Panics where the site would refuse the file, and gives what it stores of a row's cell.
    import: fn(&[String], &[String], &str) -> Option<String>,
}

const CANVAS: Site = Site {
    entry: |name, id| format!("{}x_{id}_90{id}_w.x", name.to_lowercase()),
    export: "Student,ID,SIS User ID,Section,Notes,Quiz (6),HW (7),Current Score
Points Possible,,,,,5,25,(read only)\n\"X, Ann\",1,,A,,,,9\n\"X, Bo\",2,,A,,1,,9\n\"X, Cy\",3,,A,,2,24,9\n\"X, Di\",4,,A,,,,9\n",
    id: "ID",
    grade: "HW (7)",
    other: "Quiz (6)",
    import: |headings, _, cell| {
        assert_eq!(headings[..4], ["Student", "ID", "SIS User ID", "Section"]);
        Some(cell.into())
    },
};

const BLACKBOARD: Site = Site {
    entry: |_, id| format!("HW_{id}_{TIME}_w.x"),
    export: "Last Name,First Name,Username,Quiz [Total Pts: 5 Score] |6,HW [Total Pts: 25 Score] |7
X,Ann,1,,Needs Grading\nX,Bo,2,1,\nX,Cy,3,2,24\nX,Di,4,,\n",
    id: "Username",
    grade: "HW [Total Pts: 25 Score] |7",
    other: "Quiz [Total Pts: 5 Score] |6",
    import: |_, _, cell| Some(cell.into()),
};

const BRIGHTSPACE: Site = Site {
    entry: |name, id| format!("7{id}-9 - 000{id} - {name} X - Oct 10, 2025 922 AM/w.x"),
    export: "OrgDefinedId,Last Name,First Name,Quiz Points Grade,HW Points Grade <Numeric MaxPoints:25>,End-of-Line Indicator
#0001,X,Ann,,,#\n#0002,X,Bo,1,,#\n#0003,X,Cy,2,24,#\n#0004,X,Di,,,#\n",
    id: "OrgDefinedId",
    grade: "HW Points Grade <Numeric MaxPoints:25>",
    other: "Quiz Points Grade",
    import: |headings, row, cell| {
        assert!(!headings.iter().any(|heading| heading.ends_with(" Name")));
        assert_eq!([&headings[headings.len() - 1], &row[row.len() - 1]], ["End-of-Line Indicator", "#"]);
        Some(cell.into())
    },
};

const MOODLE: Site = Site {
    entry: |name, id| moodle(&format!("{name} X_{id}")),
    export: "Identifier,Full name,Status,Grade,Maximum grade,Grade can be changed,Last modified (grade),Feedback comments
Participant 1,Ann X,Submitted,,25,Yes,-,\nParticipant 2,Bo X,Submitted,,25,Yes,\"2 March 2001, 9:05\",See me
Participant 3,Cy X,Submitted,24,25,Yes,\"2 March 2001, 9:05\",\nParticipant 4,Di X,No submission,,25,Yes,-,\n",
    id: "Identifier",
    grade: "Grade",
    other: "Feedback comments",
    import: |headings, row, cell| {
        let date = headings.iter().position(|heading| heading == "Last modified (grade)").unwrap();
        // Bo has a comment and no grade, so a plain 0 is skipped. So is a row with a date that is misread.
        let is_taken = row[date] == EXPORTED && cell != "0" && cell != EXPORTED;
        is_taken.then(|| cell.parse().map_or(cell.into(), |grade: f64| ((grade * 1e5).round() / 1e5).to_string()))
    },
};

fn cells(
    site: &Site,
    sheet: &[u8],
    read: impl Fn(&[String], &[String], &str) -> Option<String>,
) -> Gradebook {
    let table = rows(sheet);
    let id = table[0].iter().position(|heading| heading == site.id).unwrap();
    let mut cells = Gradebook::new();
    for row in &table[1..] {
        for (heading, cell) in table[0].iter().zip(row) {
            cells.extend(
                read(&table[0], row, cell).map(|cell| ((row[id].clone(), heading.clone()), cell)),
            );
        }
    }
    cells
}

fn download(site: &Site) -> Vec<(String, &'static str)> {
    CLASS.iter().zip(1..).map(|(&(name, share), id)| ((site.entry)(name, id), share)).collect()
}

#[test]
fn only_the_meant_grades_change() {
    for site in [CANVAS, BLACKBOARD, BRIGHTSPACE, MOODLE] {
        for regrade in [false, true] {
            let mut book = cells(&site, site.export.as_bytes(), |_, _, cell| Some(cell.into()));
            let ids = book.keys().filter(|(id, heading)| !id.is_empty() && heading == site.id);
            let ids = Vec::from_iter(ids.map(|(id, _)| id.clone()));
            let cell = |student: usize, heading: &str| (ids[student].clone(), heading.to_owned());
            book.extend((0..4).map(|student| (cell(student, site.other), "4".into())));
            book.insert(cell(3, site.grade), "17".into());

            let mut expected = book.clone();
            expected
                .extend([(cell(0, site.grade), "25".into()), (cell(1, site.grade), "0".into())]);
            expected.extend(regrade.then(|| (cell(2, site.grade), "0".into())));
            let flags = Flags { regrade, ..Flags::default() };
            let filled =
                upload(&download(&site), site.export, site.grade.split(' ').next(), flags).unwrap();
            book.extend(cells(&site, &filled.bytes, site.import));
            assert_eq!(book, expected);
            assert_eq!(filled.warnings.concat().contains("has 24 and earned 0"), !regrade);
            assert_eq!(Vec::from_iter(filled.left_students), [2][usize::from(regrade)..]);
        }
    }
}

#[test]
fn moodle_gets_no_row_that_is_reopened_or_no_participants() {
    let sheet =
        MOODLE.export.replace("Ann X,Submitted", "Ann X,Reopened -  - ") + "Total,,,24,,,,\n";
    let filled = upload(&download(&MOODLE), &sheet, None, Flags::default()).unwrap();
    assert_eq!(rows(&filled.bytes)[1..], [["Participant 2", "0.000001", EXPORTED]]);
    assert!(filled.warnings.concat().contains("reopened attempt: Ann X (1) earned 25"));

    let filled = upload(&download(&MOODLE)[2..], &sheet, None, Flags::default()).unwrap();
    assert!(filled.account.ends_with("nothing to upload") && rows(&filled.bytes).len() == 1);
}

#[test]
fn a_sheet_that_lacks_what_its_importer_needs_is_refused() {
    for (site, sheet, column) in [
        (
            MOODLE,
            "Identifier,Full name,Grade,Maximum grade\nParticipant 1,Ann X,,25\n".into(),
            "Last modified",
        ),
        (BRIGHTSPACE, BRIGHTSPACE.export.replace("End-of-Line", "Other"), "End-of-Line"),
    ] {
        let refusal =
            upload(&download(&site), &sheet, site.grade.split(' ').next(), Flags::default())
                .err()
                .unwrap();
        assert!(refusal.to_string().contains(column), "{refusal}");
    }
}
