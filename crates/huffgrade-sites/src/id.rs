//! What a student is known by. Sites number their users and groups each in its own way, so equal
//! numbers of different kinds say nothing.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdKind {
    CanvasUser,
    /// No sheet has these.
    CanvasAnonymous,
    /// The number of a participant or of a group. Only the worksheet tells which.
    MoodleEntry,
    MoodleParticipant,
    /// By its name.
    MoodleGroup,
    /// The assignment's title and a login, with no mark where one ends.
    BlackboardEntry,
    /// No sheet has these.
    BrightspaceUser,
    Login,
    /// The school's own number: Canvas's SIS User ID, Gradescope's SID.
    SchoolId,
    Email,
    FullName,
}

#[derive(Clone)]
pub struct Id {
    pub kind: IdKind,
    pub value: String,
}

impl Id {
    /// With the value in the form in which those of its kind are compared.
    /// That form is safe to print.
    pub fn new(kind: IdKind, value: &str) -> Id {
        let value = match kind {
            IdKind::Email => value.trim().to_lowercase(),
            IdKind::FullName => whole_name(value),
            _ => value.trim().nfc().collect(),
        };
        Id { kind, value: huffman_words::printable(value.as_bytes()) }
    }
}

impl IdKind {
    /// Whether no two people should share it.
    pub fn is_one_persons(self) -> bool {
        !matches!(self, IdKind::MoodleGroup | IdKind::FullName)
    }

    pub fn in_words(self) -> &'static str {
        match self {
            IdKind::CanvasUser => "Canvas's user ID",
            IdKind::CanvasAnonymous => "Canvas's anonymous ID",
            IdKind::MoodleEntry | IdKind::MoodleParticipant => "Moodle's participant number",
            IdKind::MoodleGroup => "the group's name",
            IdKind::BlackboardEntry | IdKind::Login => "the login",
            IdKind::BrightspaceUser => "Brightspace's user ID",
            IdKind::SchoolId => "the school's ID",
            IdKind::Email => "the email address",
            IdKind::FullName => "the whole name",
        }
    }
}

/// `ann de roe` for `Ann de Roe` and for `de Roe, Ann`.
fn whole_name(name: &str) -> String {
    let (last, first) = name.split_once(',').unwrap_or((name, ""));
    first
        .split_whitespace()
        .chain(last.split_whitespace())
        .join(" ")
        .nfc()
        .collect::<String>()
        .to_lowercase()
}

/// Its letters and digits, in lower case and without accents.
pub fn letters(text: &str) -> String {
    text.nfd().filter(|found| found.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn sorted_letters(text: &str) -> Vec<char> {
    letters(text).chars().sorted_unstable().collect()
}

/// Whether two names have the same letters, with the last name first or last.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let (one, other) = (letters(one), letters(other));
    !one.is_empty() && one.len() == other.len() && other.repeat(2).contains(&one)
}

/// Whether the name in a download could be that of the person whom a sheet calls `in_sheet`.
/// Sites drop punctuation from file names, and old programs spoil what is not ASCII.
pub fn could_be(in_download: &str, in_sheet: &str) -> bool {
    let words = |name: &str| {
        let words = name.split([' ', '_', ',', '\u{A0}', '\t', '\n']).map(letters);
        Vec::from_iter(words.filter(|word| !word.is_empty()))
    };
    let ascii = |name: &str| letters(&String::from_iter(name.nfc().filter(char::is_ascii)));
    let (own, known) = (words(in_download), words(in_sheet));
    let is_among = !own.is_empty() && own.iter().all(|word| known.contains(word));
    let is_spoiled_alike =
        ascii(in_download).contains(char::is_alphabetic) && ascii(in_download) == ascii(in_sheet);
    is_among || is_spoiled_alike
}
