//! `decode` as users run it.

mod corpus;
mod decode;
mod garbage;
