//! The library through its public interface.

mod api;
mod bit_orders;
mod code_files;
mod containers;
mod damage;
mod documented;
mod examples;
mod fast_against_reference;
mod gzip;
mod gzip_edges;
mod joined;
mod kernels;
mod lengths;
mod reference_files;
mod sizes;
mod streams;
mod support;
mod symbol_by_symbol;
mod symbols;
mod trees;
#[allow(dead_code, reason = "the tests need only the sizes at which the means change")]
#[path = "../../src/tuning.rs"]
mod tuning;
mod unsorted_tables;
