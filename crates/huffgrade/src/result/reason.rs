//! Why work could not be graded. It never counts against the student.

use std::fmt::Display;

use huffgrade_sites::Unopened;
use huffman_cli::terminal::printable;
use huffman_judge::CannotJudge;

#[derive(Clone)]
pub struct Obstacle {
    pub kind: ObstacleKind,
    pub sentence: String,
    /// What staff can do about it. Students are not shown this.
    pub remedy: Option<&'static str>,
    /// The few lines of a compiler's output that matter.
    pub lines: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ObstacleKind {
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

impl Obstacle {
    pub fn new(kind: ObstacleKind, sentence: impl AsRef<str>) -> Obstacle {
        let sentence = printable(sentence.as_ref().as_bytes());
        Obstacle { kind, sentence, remedy: None, lines: Vec::new() }
    }

    pub fn unreadable(name: &str, why: impl Display) -> Obstacle {
        Obstacle::new(ObstacleKind::Unreadable, format!("{name} cannot be read: {why:#}."))
    }

    pub fn with_remedy(self, remedy: &'static str) -> Obstacle {
        Obstacle { remedy: Some(remedy), ..self }
    }

    pub fn for_staff(&self) -> String {
        self.remedy.map_or(self.sentence.clone(), |remedy| format!("{} {remedy}", self.sentence))
    }
}

impl ObstacleKind {
    pub fn name(self) -> &'static str {
        match self {
            ObstacleKind::Unreadable | ObstacleKind::NotFollowed => "unreadable",
            ObstacleKind::SetUp => "set-up",
            ObstacleKind::UnknownAssignment => "unknown-assignment",
            ObstacleKind::NewerJava => "newer-java",
            ObstacleKind::Undecided => "undecided",
        }
    }

    pub fn brief(self) -> &'static str {
        match self {
            ObstacleKind::Unreadable | ObstacleKind::NotFollowed => "it cannot be opened",
            ObstacleKind::SetUp => "a fault of the set-up",
            ObstacleKind::UnknownAssignment => "it fits no known assignment",
            ObstacleKind::NewerJava => "it needs a newer JDK",
            ObstacleKind::Undecided => "the grader could not tell",
        }
    }
}

impl From<&Unopened> for Obstacle {
    fn from(unopened: &Unopened) -> Obstacle {
        let kind =
            if unopened.is_damage { ObstacleKind::Unreadable } else { ObstacleKind::NotFollowed };
        Obstacle::new(kind, &unopened.why)
            .with_remedy("Put its plain files in its place, and grade again.")
    }
}

impl From<CannotJudge> for Obstacle {
    fn from(why: CannotJudge) -> Obstacle {
        Obstacle::new(ObstacleKind::Undecided, format!("The file cannot be judged: {why}."))
    }
}
