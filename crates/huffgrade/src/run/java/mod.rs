//! The built-in recipe for Java: read each `source`, find the `family` and the `project` that its
//! classes need, and `build` that with the `jdk` and with the staff's `support` or our own drivers.

pub mod build;
mod compiler;
pub mod family;
mod jdk;
mod project;
mod set_up_errors;
mod source;
mod support;

pub use self::jdk::jvm_options;
pub use self::source::is_source;
