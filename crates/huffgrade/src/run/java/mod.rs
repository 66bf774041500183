//! The built-in recipe for Java: read each `source`, find the `family` and the `project` that its
//! classes need, and hand that to the `jdk`.

mod family;
pub mod jdk;
mod project;
mod source;
