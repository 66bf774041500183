//! A file for each site. It says how the site names the entries of a download, what its sheet looks
//! like, and so what joins the two.

pub mod blackboard;
pub mod brightspace;
pub mod canvas;
pub mod gradescope;
pub mod label;
pub mod moodle;
pub mod plain;
