//! Why work could not be graded. It never counts against the student.

use std::fmt::Display;

use huffgrade_sites::{CompleteSearch, Unopened};
use huffman_cli::terminal::printable;
use huffman_judge::CannotJudge;

/// Ok if the search for a submission's files was complete.
pub type Searched = Result<CompleteSearch, Reason>;

#[derive(Clone)]
pub struct Reason {
    pub kind: ReasonKind,
    pub sentence: String,
    /// What staff can do about it. Students are not shown this.
    pub remedy: Option<&'static str>,
    /// The few lines of a compiler's output that matter.
    pub lines: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ReasonKind {
    /// Some of the work is damaged, locked or past a limit.
    Unreadable,
    /// Where the work may be is a link, or no regular file.
    NotFollowed,
    /// Something is lacking that staff have to supply.
    SetUp,
    /// The program has the methods of no assignment.
    UnknownAssignment,
    /// The source seems to need a newer JDK.
    NewerJava,
    /// The work was read or run, and that settled nothing.
    Undecided,
}

impl Reason {
    pub fn new(kind: ReasonKind, sentence: impl AsRef<str>) -> Reason {
        let sentence = printable(sentence.as_ref().as_bytes());
        Reason { kind, sentence, remedy: None, lines: Vec::new() }
    }

    pub fn unreadable(name: &str, why: impl Display) -> Reason {
        Reason::new(ReasonKind::Unreadable, format!("{name} cannot be read: {why:#}."))
    }

    /// There if copies of the work earn different marks. Each has its score, which is below 0 if it
    /// was not graded, and its place. The worst comes first.
    pub fn of_rivals(mut copies: impl Iterator<Item = (f64, String)>) -> Option<Reason> {
        let ((worst, one), (best, other)) = (copies.next()?, copies.last()?);
        let places =
            if one == other { format!("both {one}") } else { format!("{one} and {other}") };
        let sentence = format!("Two copies are equally near and earn different marks: {places}.");
        (0.0..best).contains(&worst).then(|| {
            Reason::new(ReasonKind::Undecided, sentence)
                .with_remedy("Take out the one that was not meant, and grade again.")
        })
    }

    pub fn with_remedy(self, remedy: &'static str) -> Reason {
        Reason { remedy: Some(remedy), ..self }
    }

    pub fn for_staff(&self) -> String {
        self.remedy.map_or(self.sentence.clone(), |remedy| format!("{} {remedy}", self.sentence))
    }
}

impl ReasonKind {
    pub fn name(self) -> &'static str {
        match self {
            ReasonKind::Unreadable | ReasonKind::NotFollowed => "unreadable",
            ReasonKind::SetUp => "set-up",
            ReasonKind::UnknownAssignment => "unknown-assignment",
            ReasonKind::NewerJava => "newer-java",
            ReasonKind::Undecided => "undecided",
        }
    }

    pub fn brief(self) -> &'static str {
        match self {
            ReasonKind::Unreadable | ReasonKind::NotFollowed => "it cannot be opened",
            ReasonKind::SetUp => "a fault of the set-up",
            ReasonKind::UnknownAssignment => "it fits no known assignment",
            ReasonKind::NewerJava => "it needs a newer JDK",
            ReasonKind::Undecided => "the grader could not tell",
        }
    }
}

impl From<&Unopened> for Reason {
    fn from(unopened: &Unopened) -> Reason {
        let kind =
            if unopened.is_damage { ReasonKind::Unreadable } else { ReasonKind::NotFollowed };
        Reason::new(kind, &unopened.why)
            .with_remedy("Put its plain files in its place, and grade again.")
    }
}

impl From<CannotJudge> for Reason {
    fn from(why: CannotJudge) -> Reason {
        Reason::new(ReasonKind::Undecided, format!("The file cannot be judged: {why}."))
    }
}

impl From<huffman_core::Error> for Reason {
    fn from(why: huffman_core::Error) -> Reason {
        Reason::new(ReasonKind::Undecided, format!("The right file cannot be made: {why}."))
    }
}
