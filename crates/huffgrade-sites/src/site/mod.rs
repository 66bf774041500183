//! The course sites. Each is one file that implements [`Site`], and one entry of [`SITES`].

mod blackboard;
mod brightspace;
mod canvas;
mod gradescope;
pub mod label;
mod moodle;
pub mod plain;
mod site_trait;

pub use self::site_trait::Site;

/// Of two sites that can read a sheet, the earlier counts. Of two that can read as many names of a
/// download, the later does, since Canvas's names are the least special.
pub static SITES: [&dyn Site; 5] = [
    &canvas::Canvas,
    &blackboard::Blackboard,
    &brightspace::Brightspace,
    &gradescope::Gradescope,
    &moodle::Moodle,
];
