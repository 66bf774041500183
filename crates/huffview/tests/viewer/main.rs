//! `huffview` as users run it.

mod counts;
mod huffview;
