//! The grader as staff run it.

mod assignments;
mod causes;
mod cells;
mod class;
mod downloads;
mod evidence;
mod false_zeros;
mod files;
mod finding_work;
mod guard;
mod handing_back;
mod headlines;
mod java;
mod machine;
mod moodle;
mod nothing_dropped;
mod outcomes;
mod packed;
mod page_lists;
mod rubric;
mod sandbox;
mod set_up;
mod students;
