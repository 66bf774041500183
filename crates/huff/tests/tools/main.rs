//! `huff` and `puff` as users run them.

mod gzip;
mod habits;
mod huff;
mod in_place;
