//! Any lines, as the names in a download, give students with printable names, who can be looked for in a sheet.
#![no_main]

use huffgrade_sites::Sheet;
use huffman_fuzz::class;

const SHEETS: [&str; 3] = [
    "Student,ID,Section,H (1)\nJo,12,,\n",
    "Identifier,Full name,Group,H,Maximum grade\nParticipant 12,Jo,Red,,25\n",
    "Last Name,First Name,Username,H [Total Pts: 25 Score] |1\nD,Jo,a_b,\nR,Al,b,\n",
];

libfuzzer_sys::fuzz_target!(|names: &str| {
    let Some(mut class) = class::of_names(names.lines()) else { return };
    assert!(!class.submissions.is_empty());
    let sheet = Sheet::parse(
        SHEETS[names.len() % SHEETS.len()].as_bytes(),
        Some("H"),
        Some(std::time::UNIX_EPOCH),
    )
    .unwrap();
    class::fill(sheet, &mut class, true);
    for student in class.students() {
        assert!(!student.name.contains(char::is_control), "{:?}", student.name);
    }
});
