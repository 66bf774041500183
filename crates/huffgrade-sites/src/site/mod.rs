//! The course sites. Each is one file that defines a [`Site`], and one entry of [`SITES`].

mod blackboard;
mod brightspace;
mod canvas;
mod definition;
mod gradescope;
pub mod label;
mod moodle;
pub mod plain;

pub use self::definition::{NO_SITE, Site};

/// Of two sites that can read a sheet, the earlier counts. Of two that can read as many names of a
/// download, the later does, since Canvas's names are the least special.
pub const SITES: [&Site; 5] =
    [&canvas::SITE, &blackboard::SITE, &brightspace::SITE, &gradescope::SITE, &moodle::SITE];
