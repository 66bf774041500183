//! The library through its public interface.

mod bit_orders;
mod code_files;
mod containers;
mod fast_against_reference;
mod gzip;
mod joined;
mod lengths;
mod reference_files;
mod sizes;
mod streams;
mod support;
mod symbols;
mod trees;
