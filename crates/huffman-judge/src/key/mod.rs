//! The answer key: each right code, and its text where there is one.

pub mod reference;
pub mod text;
