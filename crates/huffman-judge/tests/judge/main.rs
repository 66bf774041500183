//! The judge through its public names.

mod decoding;
mod one_judge;
mod seeds;
