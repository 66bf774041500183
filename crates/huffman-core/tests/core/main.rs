//! The library through its public interface.

mod bit_orders;
mod code_files;
mod containers;
mod fast_against_reference;
mod joined;
mod reference_files;
mod streams;
mod support;
mod trees;
