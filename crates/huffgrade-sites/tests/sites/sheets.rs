//! Each grade on its own student, in its column, on its scale. A student's one file holds their share
//! of full marks, which stands in for grading.

use anyhow::Result;
use huffgrade_sites::{Filled, Sheet};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{Flags, TIME, moodle, rows, upload};

const WORKSHEET: &str = "Identifier,Full name,Grade,Maximum grade,Notes\n";
const CANVAS: &str = "Student,ID,SIS User ID,Section,HW1 (7),HW10 (8)\n";
const BLACKBOARD: &str = "Last Name,First Name,Username,HW [Total Pts: 25 Score] |134\n";
const BRIGHTSPACE: &str = "OrgDefinedId,Last Name,First Name,HW Points Grade <Numeric MaxPoints:25 Weight:10>,End-of-Line Indicator\n";

/// As [`upload`] for a regrade, but gives the sheet as it would be exported after the upload.
fn fill<Name: AsRef<str>, Share: AsRef<[u8]>>(
    download: &[(Name, Share)],
    sheet: &str,
    column: Option<&str>,
    match_names: bool,
) -> Result<Filled> {
    let sheet = match sheet.split_once('\n') {
        Some((top, rest)) if top.starts_with("Identifier") => {
            format!("{top},Last modified (grade)\n{}", rest.replace('\n', ",-\n"))
        }
        _ => sheet.into(),
    };
    let filled = upload(download, &sheet, column, Flags { match_names, regrade: true })?;
    let (mut table, sent) = (rows(sheet.as_bytes()), rows(&filled.bytes));
    let places = Vec::from_iter(
        sent[0].iter().map(|heading| table[0].iter().position(|it| it == heading).unwrap()),
    );
    let is_written =
        |at: usize| ["HW", "Grade", "Last modified"].iter().any(|it| sent[0][at].starts_with(it));
    for new in &sent[1..] {
        let is_theirs = |old: &&mut Vec<String>| {
            (0..new.len()).all(|at| is_written(at) || old[places[at]] == new[at])
        };
        let old = table.iter_mut().find(is_theirs).unwrap();
        (0..new.len()).for_each(|at| old[places[at]] = new[at].replace("0.000001", "0"));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    table.iter().try_for_each(|row| writer.write_record(row))?;
    Ok(Filled { bytes: writer.into_inner()?, ..filled })
}

fn cells(filled: &Filled, column: usize) -> Vec<String> {
    rows(&filled.bytes)[1..].iter().map(|row| row[column].clone()).collect()
}

fn refusal(result: Result<Filled>) -> String {
    format!("{:#}", result.err().expect("a refusal"))
}

#[test]
fn moodle_teams_go_by_their_names_and_never_by_their_numbers() {
    let teams = [(moodle("Bobs Team_1"), "1"), (moodle("Blue_2"), "0")];
    let sheet = "Identifier,Full name,Group,Grade,Maximum grade
Participant 2,Ann A,Bob's Team,,25\nParticipant 1,Bob B,Blue,,25\nParticipant 3,Cy C,Bob's Team,,25\n";
    assert_eq!(cells(&fill(&teams, sheet, None, false).unwrap(), 3), ["25", "0", "25"]);
    for sheet in [
        format!("{WORKSHEET}Participant 2,Ann A,,25,\nParticipant 1,Bob B,,25,\n"),
        "Identifier,Status,Grade,Maximum grade\nParticipant 2,,,25\nParticipant 1,,,25\n".into(),
    ] {
        assert!(refusal(fill(&teams, &sheet, None, false)).contains("Group column"));
    }
    assert!(
        refusal(fill(&teams, "no,name,hw\n1,Bob B,\n2,Ann A,\n", Some("hw"), false))
            .contains("another kind")
    );
}

#[test]
fn the_sheet_says_where_a_blackboard_title_ends() {
    let logins = |entries: &[&str], logins: &[&str]| {
        let download =
            Vec::from_iter(entries.iter().map(|entry| (format!("{entry}_{TIME}_w.x"), "1")));
        let rows = String::from_iter(logins.iter().map(|login| format!("L,F,{login},\n")));
        fill(&download, &format!("{BLACKBOARD}{rows}"), Some("HW"), false)
    };
    let grades = |entries, rows| cells(&logins(entries, rows).unwrap(), 3);
    assert_eq!(grades(&["HW_john_smith"], &["smith", "john_smith"]), ["", "25"]);
    assert_eq!(
        grades(&["Lab_stu_ann", "Lab_stu_bo"], &["ann", "stu_ann", "stu_bo"]),
        ["", "25", "25"]
    );
    assert!(
        refusal(logins(&["Lab_john_smith"], &["smith", "john_smith"]))
            .contains("john_smith or smith")
    );
    assert!(refusal(logins(&["HW_john_smith"], &["smith"])).contains("none of the students"));
}

#[test]
fn canvas_keeps_its_exempt_students_and_names_a_group() {
    let download = [("aann_1_91_w.x", "1"), ("bbo_2_92_w.x", "1"), ("team_1_3_93_w.x", "0.5")];
    let rows = "\"A, Ann\",1,,s,EX,\n\"B, Bo\",2,,s,N/A,\n\"C, Cy\",3,,s,,\n\"D, Di\",4,,s,,\n";
    let filled =
        fill(&download, &format!("{CANVAS}Points Possible,,,,,9\n{rows}"), Some("HW1"), false)
            .unwrap();
    assert_eq!(cells(&filled, 4), ["", "EX", "N/A", "0.5", ""]);
    let said = filled.warnings.join("\n");
    for warning in [
        "A, Ann (1) has EX",
        "B, Bo (2) has N/A",
        "team_1 seems to be a group",
        "no submission: D, Di (4)",
    ] {
        assert!(said.contains(warning), "{said}");
    }
    assert_eq!(said.matches("a group").count(), 1);
    assert_eq!(
        filled.account,
        "column \"HW1 (7)\", with no maximum, so in points, matched by Canvas's user ID in \"ID\": 1 row filled, 3 left"
    );
}

#[test]
fn the_start_of_a_heading_ends_with_a_word() {
    for (heading, is_found) in
        [("HW10", false), ("HW1.5", false), ("HW1: Trees", true), ("HW1 b", true)]
    {
        assert_eq!(
            Sheet::parse(format!("id,{heading}\n1,\n").as_bytes(), Some("HW1"), None).is_ok(),
            is_found
        );
    }
}

fn gradescope(students: &[(&str, &str, &str)]) -> Vec<(String, String)> {
    let entry = |(at, (name, sid, _)): (usize, &(&str, &str, &str))| {
        format!("submission_{at}:\n  :submitters:\n  - :name: {name}\n    :sid: '{sid}'\n")
    };
    let work = students
        .iter()
        .enumerate()
        .map(|(at, (.., share))| (format!("submission_{at}/w.x"), share.to_string()));
    work.chain([(
        "submission_metadata.yml".into(),
        students.iter().enumerate().map(entry).collect(),
    )])
    .collect()
}

#[test]
fn a_gradescope_download_fills_its_own_sheet_and_canvass() {
    let download = gradescope(&[("Ann A", "2", "1"), ("Bo B", "1", "0.2")]);
    let own = "Name,SID,Email,HW,HW - Max Points\nAnn A,2,,,25.0\nBo B,1,,,\n";
    assert_eq!(cells(&fill(&download, own, Some("HW"), false).unwrap(), 3), ["25", "5"]);
    let canvas =
        format!("{CANVAS}Points Possible,,,,10,9\n\"A, Ann\",1,2,s,,\n\"B, Bo\",2,1,s,,\n");
    assert_eq!(cells(&fill(&download, &canvas, Some("HW1"), false).unwrap(), 4), ["10", "10", "2"]);
}

#[test]
fn brightspace_goes_by_whole_names_that_occur_once() {
    let entry = |who: &str| (format!("{who} - Oct 10, 2025 10:22 AM/w.x"), "1");
    let download = ["1-9 - Ann Lee", "2-9 - Bo Lee", "3-9 - Cy Roe", "4-9 - Cy Roe"].map(entry);
    let sheet = format!(
        "{BRIGHTSPACE}#2,Lee,Ann,,#\n#1,Lee,Bo,,#\n#7,Lee,Bo,,#\n#3,Roe,Cy,,#\n#8,Lee,Ann Mae,,#\n"
    );
    assert!(refusal(fill(&download, &sheet, Some("HW"), false)).contains("--match-names"));
    let filled = fill(&download, &sheet, Some("HW"), true).unwrap();
    assert_eq!(cells(&filled, 3), ["25", "", "", "", ""]);
    assert_eq!(
        filled.warnings.iter().filter(|warning| warning.contains("more than once")).count(),
        2
    );
}

#[test]
fn a_sheet_that_cannot_take_the_grades_is_refused_with_the_way_out() {
    let ann = [(moodle("Ann A_1"), "1")];
    for (sheet, column, way_out) in [
        (
            "Identifier,Full name,Grade,Scale\nParticipant 1,Ann A,,No Yes\n",
            None,
            "grade type to Point",
        ),
        (
            "First name,Last name,ID number,HW,Last downloaded from this course\nAnn,A,1,-,1\n",
            Some("HW"),
            "grading worksheet",
        ),
        (&format!("{CANVAS}\"A, Ann\",1,1,s,,\n"), Some("HW1"), "grading worksheet"),
        (
            &BLACKBOARD.replace("Score", "Percentage").replace('\n', "\nA,Ann,1,\n"),
            Some("HW"),
            "Score",
        ),
    ] {
        assert!(refusal(fill(&ann, sheet, column, false)).contains(way_out), "{sheet}");
    }
    let anonymous = fill(
        &[("anon_1_9_w.x", "1")],
        &format!("{CANVAS}\"A, Ann\",1,1,s,,\n"),
        Some("HW1"),
        false,
    );
    assert!(refusal(anonymous).contains("anonym"));
}

#[test]
fn a_teams_name_is_escaped_and_then_cleaned() {
    let teams = [("Ramp;D_1", "1"), ("RD_2", "0.2"), ("Who__3", "0.4"), ("Who_4", "0")];
    let rows = ["R&D", "RD", "Who?", "Who"].iter().zip(1..);
    let rows = String::from_iter(rows.map(|(team, at)| format!("Participant {at},N,{team},,25\n")));
    let sheet = format!("Identifier,Full name,Group,Grade,Maximum grade\n{rows}");
    let filled = fill(&teams.map(|(who, share)| (moodle(who), share)), &sheet, None, false);
    assert_eq!(cells(&filled.unwrap(), 3), ["25", "5", "10", "0"]);
}

#[test]
fn a_maximum_of_a_thousand_or_more_is_read_rightly_or_refused() {
    let half_of = |maximum: &str, other_grade: &str| {
        let sheet = format!(
            "Nom,Prénom,Username,\"HW [{maximum}] |1\"\nL,F,ann,\nL,G,bo,\"{other_grade}\"\n"
        );
        fill(&[(format!("HW_ann_{TIME}_w.x"), "0.5")], &sheet, Some("HW"), false)
    };
    for (maximum, other_grade, half) in [
        ("Total Pts: 1,200 Score", "", "600"),
        ("Total Pts: up to 1,201 Score", "", "600.5"),
        ("Total Pts: 1.200 Score", "", "0.6"),
        ("Punkte: 1.201 Wertung", "7,50", "600,5"),
        ("Total des pts : 1\u{A0}200 Note", "", "600"),
    ] {
        assert_eq!(cells(&half_of(maximum, other_grade).unwrap(), 3)[0], half, "{maximum}");
    }
    for maximum in ["Punkte: 1.200 Wertung", "Pts: 1,200 Nota"] {
        assert!(refusal(half_of(maximum, "")).contains("whether that means 1200"));
    }
}

#[test]
fn brightspace_goes_by_the_students_number_and_the_real_time() {
    let download = [
        ("1-9 - N0123456 - Ann Lee- 9 October, 2025 1159 PM/w.x", "0"),
        ("1-9 - N0123456 - Ann Lee- 10 October, 2025 1205 AM/w.x", "1"),
        ("2-9 - Ann Lee 101234567- Nov 2, 2025 100 PM/w.x", "0.2"),
        ("2-9 - Ann Lee 101234567- Nov 2, 2025 1230 PM/w.x", "0"),
    ];
    let sheet = format!("{BRIGHTSPACE}#101234567,Lee,Ann,,#\n#N0123456,Lee,Ann,,#\n");
    assert_eq!(cells(&fill(&download, &sheet, Some("HW"), false).unwrap(), 3), ["5", "25"]);
}

#[test]
fn an_id_with_another_rows_name_or_address_fills_neither() {
    let sheet =
        "Name,SID,Email,HW,HW - Max Points\nAnn A,1,a@x,,25\nBo B,2,b@x,,25\nCy C,3,c@x,,25\n";
    let by_name = gradescope(&[("Ann A", "2", "1"), ("Bo B", "2", "0"), ("Cy C", "3", "1")]);
    let mut by_address = gradescope(&[("Cy C", "3", "1"), ("Annie", "2", "1")]);
    by_address[2].1 += "    :email: A@x\n";
    for download in [by_name, by_address] {
        let filled = fill(&download, sheet, Some("HW"), false).unwrap();
        assert_eq!(cells(&filled, 3), ["", "", "25"]);
        assert!(filled.warnings[0].contains("of Bo B (2), and the name or address of Ann A (1)"));
    }
    let canvas = format!("{CANVAS}\"Lee, Ann\",1,,s,,\n\"Roe, Bo\",2,,s,,\n\"Ng, Cy\",3,,s,,\n");
    let filled =
        fill(&[("leeann_2_91_w.x", "1"), ("ngcy_3_92_w.x", "1")], &canvas, Some("HW1"), false);
    assert_eq!(cells(&filled.unwrap(), 4), ["", "", "1"]);
}

/// What a language makes of a worksheet.
struct Language {
    participant: &'static str,
    decimal_mark: &'static str,
    yes: &'static str,
    date: &'static str,
}

const LANGUAGES: [Language; 4] = [
    Language {
        participant: "Participant ",
        decimal_mark: ".",
        yes: "Yes",
        date: "Monday, 2 March 2026, 9:05 AM",
    },
    Language {
        participant: "Osallistuja",
        decimal_mark: ",",
        yes: "Kyllä",
        date: "maanantai 2. maaliskuuta 2026, 09.05",
    },
    Language {
        participant: "مشارك ",
        decimal_mark: "٫",
        yes: "نعم",
        date: "الاثنين، ٢ مارس ٢٠٢٦، ٩:٠٥ ص",
    },
    Language {
        participant: "Người tham gia ",
        decimal_mark: ",",
        yes: "Có",
        date: "Thứ Hai, 2 tháng 3 2026, 9:05 AM",
    },
];
const OPTIONAL_COLUMNS: u32 = 11;

/// Each column with its English heading, for three participants. A bit of `options` adds one.
fn worksheet(options: u32, language: &Language) -> Vec<(&'static str, [String; 3])> {
    let [names, phone, dates, group, marker, scale, workflow, submitted, text, comments, graded] =
        std::array::from_fn(|bit| options >> bit & 1 == 1);
    let Language { participant, decimal_mark, yes, date } = language;
    let (maximum, grade) = (format!("25{decimal_mark}00"), if graded { "3" } else { "" });
    let ids = [2, 1, 3].map(|number| format!("{participant}{number}"));
    let columns = [
        (true, "Identifier", ids.each_ref().map(String::as_str)),
        (names, "Full name", ["Ann Lee", "Bo Roe", "Cy Ng"]),
        (names && phone, "ID number", ["", "", ""]),
        (names && phone, "Phone", ["7", "7", "7"]),
        (true, "Status", ["Submitted -  - "; 3]),
        (dates, "Due date", [date, "-", "-"]),
        (group, "Group", ["Ann", "7", "Ann"]),
        (marker, "Marker", if graded { ["Ann Lee"; 3] } else { [""; 3] }),
        (true, "Grade", [grade; 3]),
        (!scale, "Maximum grade", [&maximum; 3]),
        (scale, "Scale", ["1   2   3"; 3]),
        (workflow, "Marking workflow state", ["Not marked"; 3]),
        (true, "Grade can be changed", [yes; 3]),
        (submitted, "Last modified (submission)", [date, date, "-"]),
        (submitted && text, "Online text", ["", "25", ""]),
        (true, "Last modified (grade)", if graded { [date; 3] } else { ["-"; 3] }),
        (comments, "Feedback comments", [""; 3]),
    ];
    let present = columns.into_iter().filter(|(is_there, ..)| *is_there);
    present.map(|(_, heading, cells)| (heading, cells.map(String::from))).collect()
}

#[test]
fn a_worksheet_with_any_headings_fills_as_in_english() {
    let mut random = fastrand::Rng::with_seed(1952);
    for options in 0..1 << OPTIONAL_COLUMNS {
        let english = (options % 5 == 0).then_some(&LANGUAGES[0]);
        for language in english.into_iter().chain([&LANGUAGES[random.usize(1..LANGUAGES.len())]]) {
            let columns = worksheet(options, language);
            let has = |wanted| columns.iter().any(|(heading, _)| *heading == wanted);
            let mut heading = |english: &str| match language.yes {
                "Yes" => english.to_owned(),
                _ => String::from_iter((0..6).map(|_| random.char('\u{5D0}'..='\u{5EA}'))),
            };
            let mut rows =
                vec![Vec::from_iter(columns.iter().map(|(english, _)| heading(english)))];
            rows.extend(
                (0..3).map(|at| columns.iter().map(|(_, cells)| cells[at].clone()).collect()),
            );
            let sheet =
                String::from_iter(rows.iter().map(|row| format!("\"{}\"\n", row.join("\",\""))));
            let who = match (has("Group"), has("Full name")) {
                (true, _) => ["Ann", "7"],
                (false, true) => ["Ann Lee", "Bo Roe"],
                (false, false) => [language.participant.trim(); 2],
            };
            let download =
                [(moodle(&format!("{}_2", who[0])), "1"), (moodle(&format!("{}_1", who[1])), "0")];
            let filled =
                upload(&download, &sheet, None, Flags { regrade: true, ..Flags::default() });
            if has("Scale") {
                assert!(refusal(filled).contains("on a scale"), "{sheet}");
                continue;
            }
            let filled = filled.unwrap_or_else(|error| panic!("{sheet}: {error}"));
            let filled_rows = if has("Group") { 3 } else { 2 };
            let place =
                |wanted| columns.iter().position(|(heading, _)| *heading == wanted).unwrap();
            let needed = ["Identifier", "Grade", "Last modified (grade)"]
                .map(|heading| rows[0][place(heading)].clone());
            let grades = columns[0].1.iter().zip(["25", "0.000001", "25"]).take(filled_rows);
            let grades =
                grades.map(|(id, grade)| [id, grade, crate::support::EXPORTED].map(String::from));
            assert_eq!(
                crate::support::rows(&filled.bytes),
                Vec::from_iter([needed].into_iter().chain(grades)),
                "{sheet}"
            );
        }
    }
}

/// Everyone's numbers and names come from the same few, so that they collide.
#[derive(Clone, Debug)]
struct Person {
    site_id: usize,
    school_id: usize,
    name: &'static str,
    login: &'static str,
    team: usize,
    handed_in: bool,
}

const SIZE: usize = 5;
const NAMES: [&str; 4] = ["Ann Lee", "Bo Lee", "Ann Roe", "Cy Ng"];
const TEAMS: [&str; 3] = ["Team Lee", "Ann", "2"];
const LOGINS: [&str; SIZE] = ["ann", "stu_ann", "stu_bo", "bo", "2"];

fn people() -> impl Strategy<Value = Vec<Person>> {
    let numbers = || Just(Vec::from_iter(1..=SIZE)).prop_shuffle();
    let traits = prop::collection::vec(
        (prop::sample::select(&NAMES[..]), 0..TEAMS.len(), any::<bool>()),
        SIZE,
    );
    (numbers(), numbers(), traits).prop_map(|(site_ids, school_ids, traits)| {
        let person = |(at, (name, team, handed_in))| Person {
            site_id: site_ids[at],
            school_id: school_ids[at],
            name,
            login: LOGINS[at],
            team,
            handed_in,
        };
        traits.into_iter().enumerate().map(person).collect()
    })
}

const MOODLE_TEAMS: usize = 2;

/// The share that a person has earned, which no other person or team has.
fn share_of(at: usize, person: &Person, site: usize) -> f64 {
    (1 + if site == MOODLE_TEAMS { person.team } else { at }) as f64 / 25.0
}

fn download_of(people: &[Person], site: usize) -> Vec<(String, String)> {
    let present = Vec::from_iter(people.iter().enumerate().filter(|(_, person)| person.handed_in));
    let share = |at: usize| share_of(at, &people[at], site).to_string();
    let entry = |&(at, Person { site_id, name, login, team, .. }): &(usize, &Person)| {
        let path = match site {
            0 => format!("{}_{site_id}_900{at}_w.x", name.replace(' ', "").to_lowercase()),
            1 => moodle(&format!("{name}_{site_id}")),
            MOODLE_TEAMS => moodle(&format!("{}_{}", TEAMS[*team], team + 1)),
            3 => format!("Lab_8_{login}_{TIME}_w.x"),
            _ => format!("{site_id}-9 - {name} - Oct 10, 2025 922 AM/w.x"),
        };
        (path, share(at))
    };
    if site == 5 {
        let owned = Vec::from_iter(
            present
                .iter()
                .map(|&(at, person)| (person.name, person.school_id.to_string(), share(at))),
        );
        return gradescope(&Vec::from_iter(
            owned.iter().map(|(name, sid, share)| (*name, &**sid, &**share)),
        ));
    }
    let mut entries = Vec::from_iter(present.iter().map(entry));
    entries.sort();
    entries.dedup();
    entries
}

/// The grade is in the fourth column, or in Canvas's fifth.
fn sheet_of(people: &[Person], site: usize) -> String {
    let headings = [
        "Student,ID,SIS User ID,Section,HW (7)\nPoints Possible,,,,25\n",
        "Identifier,Full name,Status,HW,Maximum grade\n",
        "Identifier,Full name,Group,HW,Maximum grade\n",
        BLACKBOARD,
        BRIGHTSPACE,
        "Name,SID,Email,HW,HW - Max Points\n",
    ];
    let row = |Person { site_id, school_id, name, login, team, .. }: &Person| {
        let (first, last) = name.split_once(' ').unwrap();
        match site {
            0 => format!("\"{last}, {first}\",{site_id},{school_id},s,\n"),
            1 | MOODLE_TEAMS => format!("Participant {site_id},{name},{},,25\n", TEAMS[*team]),
            3 => format!("{last},{first},{login},\n"),
            4 => format!("#{school_id},{last},{first},,#\n"),
            _ => format!("{name},{school_id},,,25\n"),
        }
    };
    headings[site].to_owned() + &String::from_iter(people.iter().map(row))
}

proptest! {
    #![proptest_config(Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1952),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn each_filled_cell_is_its_own_students_grade(
        people in people(),
        site in 0..6usize,
        other_sheet in prop::option::of(0..6usize),
        match_names: bool,
    ) {
        prop_assume!(people.iter().any(|person| person.handed_in));
        let sheet = sheet_of(&people, other_sheet.unwrap_or(site));
        let Ok(filled) = fill(&download_of(&people, site), &sheet, Some("HW"), match_names) else {
            let must_do = other_sheet.is_none() && ![3, 4].contains(&site);
            prop_assert!(!must_do, "{}", sheet);
            return Ok(());
        };
        let grades = cells(&filled, if other_sheet.unwrap_or(site) == 0 { 4 } else { 3 });
        for (at, (person, grade)) in people.iter().zip(&grades[grades.len() - SIZE..]).enumerate() {
            let own = (25.0 * share_of(at, person, site)).round().to_string();
            let is_due = other_sheet.is_none() && site != 4 && person.handed_in;
            prop_assert!(*grade == own || (grade.is_empty() && !is_due), "{}: {:?}", sheet, grades);
        }
    }
}

#[test]
fn an_id_with_a_control_character_is_shown_as_text() {
    let download = [(moodle("Red_1"), "1"), (moodle("Bl\x1bue_2"), "1")];
    let sheet = "Identifier,Full name,Group,Grade,Maximum grade\nParticipant 7,Ann A,Red,,25\n";
    let filled = fill(&download, sheet, None, false).unwrap();
    let said = filled.account + &filled.warnings.concat();
    assert!(said.contains(r"Bl\x1bue") && !said.contains('\x1b'), "{said}");
}

#[test]
fn every_document_of_a_roster_is_read() {
    let mut download = gradescope(&[("Ann A", "2", "1"), ("Bo B", "1", "0.2")]);
    download[2].1 =
        format!("---\n{}", download[2].1.replace("submission_1", "...\n---\nsubmission_1"));
    let sheet = "Name,SID,Email,HW,HW - Max Points\nAnn A,2,,,25\nBo B,1,,,25\n";
    assert_eq!(cells(&fill(&download, sheet, Some("HW"), false).unwrap(), 3), ["25", "5"]);
    download[2].1 = download[2].1.replace("---\n", "");
    assert_eq!(cells(&fill(&download, sheet, Some("HW"), false).unwrap(), 3), ["25", "5"]);
}

#[test]
fn a_blind_download_may_have_another_word_than_its_sheet() {
    let sheet = "Identifier,Status,Grade,Maximum grade\nΣυμμετέχων131,,,25\nΣυμμετέχων132,,,25\n";
    let download = [(moodle("Συμμετέχοντας_131"), "1"), (moodle("Συμμετέχοντας_132"), "0.2")];
    assert_eq!(cells(&fill(&download, sheet, None, false).unwrap(), 2), ["25", "5"]);
    assert_eq!(cells(&fill(&download[..1], sheet, None, false).unwrap(), 2), ["25", ""]);
}
