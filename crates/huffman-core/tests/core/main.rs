//! The library through its public interface.

mod code_files;
mod containers;
mod fast_against_reference;
mod reference_files;
mod streams;
mod support;
mod trees;
